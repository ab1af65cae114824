"""The units of work of a search."""

from dataclasses import dataclass

from umepi_db.mining.tables import Table


@dataclass(frozen=True)
class Parents:
    """A visited batch, kept until all of its children have been visited."""

    nodes: Table
    ends: Table | None  # None for the empty episode
    rest: Table
    length: int
    is_crowded: bool = False
    """Whether an ancestor had too many episodes below its lone occurrences to list them at once."""


@dataclass(frozen=True)
class Batch:
    """Promising children that wait for their visit."""

    parents: Parents
    children: Table
    first_node: int
    last_node: int
    ends: int
    rest_rows: int
    best_utility: int
    best_ewu: int | None
    share: float
    """An estimate of how much of the whole search lies in and below this batch."""

    @property
    def nodes(self) -> int:
        return self.last_node - self.first_node + 1

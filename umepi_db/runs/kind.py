"""The description of a kind of run. Other code asks a kind what to do, and never tests for its name.

The command line builds its help from the kinds, so neither this file nor a kind may import DuckDB until it searches.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from umepi_db.core.durations import Microseconds
from umepi_db.core.terms import Terms
from umepi_db.runs.request import Request

if TYPE_CHECKING:
    from umepi_db.runs.lifecycle import Search
    from umepi_db.store.datasets import Dataset
    from umepi_db.store.runs import RunRow

R = TypeVar("R", bound=Request)


@dataclass(frozen=True)
class Finding:
    """What a report knows of one episode when it puts it into words."""

    data: "Dataset"
    terms: Terms
    steps: list[list[str]]
    utility: Decimal
    support: int
    sequences: int
    lift: float | None
    swapped_support: int | None
    ordered: bool | None
    median_duration: float


@dataclass(frozen=True)
class Section:
    """A heading in a report, and the text under it. Text between backticks is shown as code."""

    heading: str
    text: str


@dataclass(frozen=True)
class Page:
    """What the report of a run says in the kind's own words."""

    title: str
    headline: str
    verb: str
    """Starts the line that says when the run was made, such as "Mined"."""
    if_empty: Section
    is_ranked_by_utility: bool
    findings: Section | None = None
    """With this, the page starts with a sentence for each episode."""
    sentence: Callable[[Finding], str] | None = None


class Kind(ABC, Generic[R]):
    name: str
    """That of its command and of its method on `Database`, and its value in `runs.kind`."""
    purpose: str
    """One sentence, for the help."""
    request: type[R]

    @abstractmethod
    def search(self, request: R, given: Mapping[str, Any]) -> "Search":
        """The search that answers a request. `given` holds all arguments of the call, options or not."""

    @abstractmethod
    def columns(self, run: "RunRow") -> tuple[str, ...]:
        """The columns that a table of the run's episodes shows."""

    @abstractmethod
    def summary(self, run: "RunRow") -> str:
        """What a complete run found, to follow "Run 1 on 'shop': "."""

    @abstractmethod
    def page(self, run: "RunRow", terms: Terms) -> Page: ...

    def parameters(self, run: "RunRow") -> dict[str, Any]:
        """The keywords that would repeat the run. An option that is newer than the run had its default."""
        stored = run["options"]
        values = {
            name: option.default if stored.get(name) is None else stored[name]
            for name, option in self.request.declared().items()
        }
        return values | {"mtd": Microseconds(run["mtd"])} if run["time_unit"] == "microsecond" else values

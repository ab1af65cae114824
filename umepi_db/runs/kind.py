"""The description of a kind of run. Other code asks a kind what to do, and never tests for its name.

The command line builds its help from the kinds, so neither this file nor a kind may import DuckDB until it searches.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from umepi_db.core.durations import Microseconds
from umepi_db.core.occurrence_rule import DURATIONS
from umepi_db.core.terms import Terms
from umepi_db.runs.page import Page
from umepi_db.runs.request import Request

if TYPE_CHECKING:
    from umepi_db.runs.lifecycle import Search
    from umepi_db.store.runs import RunRow

R = TypeVar("R", bound=Request)

COLUMNS_WITH_LIFT = ("episode_id", "utility", "support", "sequences", "lift", "swapped_support", "ordered", "episode")


@dataclass(frozen=True)
class Phrase:
    """A column of a table for people, which is put into words from those that are stored."""

    heading: str
    columns: tuple[str, ...]
    words: Callable[..., str]
    """Takes their values."""


class Kind(ABC, Generic[R]):
    name: str
    """That of its command and of its method on `Database`, and its value in `runs.kind`."""
    purpose: str
    """One sentence, for the help."""
    dataset_help = "Search this dataset. If you name none, it is the only one, or else the one called default."
    request: type[R]
    own_columns: tuple[str, ...] = ()
    """Those of `all_episodes` that the episodes of other kinds are written without."""
    own_relations: tuple[str, ...] = ()
    """Further public relations that hold rows of its runs."""

    @abstractmethod
    def search(self, request: R, given: Mapping[str, Any]) -> "Search":
        """The search that answers a request. `given` holds all arguments of the call, options or not."""

    @abstractmethod
    def columns(self, run: "RunRow") -> tuple[str | Phrase, ...]:
        """The columns that a table of the run's episodes shows."""

    @abstractmethod
    def summary(self, run: "RunRow") -> str:
        """What a complete run found, to follow "Run 1 on 'shop': "."""

    @abstractmethod
    def page(self, run: "RunRow", terms: Terms) -> Page: ...

    def introduction(self, run: "RunRow") -> list[str]:
        """What a reader must know before the episodes of a complete run, a line at a time."""
        return []

    def parameters(self, run: "RunRow") -> dict[str, Any]:
        """The keywords that would repeat the run. An option that is newer than the run had its default."""
        stored = run["options"]
        values = {
            name: option.default if stored.get(name) is None else stored[name]
            for name, option in self.request.declared().items()
        }
        exact = [name for name in DURATIONS if run["time_unit"] == "microsecond" and values[name] is not None]
        return values | {name: Microseconds(values[name]) for name in exact}

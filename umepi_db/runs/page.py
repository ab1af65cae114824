"""What a kind of run tells the report to say. The reader of a report has not seen the tool, so it names no flag."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from umepi_db.core.terms import Terms

if TYPE_CHECKING:
    from umepi_db.store.datasets import Dataset

MOST_LEADS = 3


@dataclass(frozen=True)
class Finding:
    """What a report knows of one episode when it puts it into words."""

    data: "Dataset"
    terms: Terms
    about_steps: str
    """The run's rules for steps, as `OccurrenceRule.about_steps` gives them."""
    steps: list[list[str]]
    utility: Decimal
    support: int
    sequences: int
    median_duration: float
    completion: float | None
    """How often the other steps followed the first in time, if there are any and that can be told."""
    columns: Mapping[str, Any]
    """Its row of `all_episodes`."""

    @property
    def rearranged(self) -> int:
        """How often its steps come in another order. A run of an earlier format counted only swaps."""
        return self.columns["rearranged_support"] or self.columns["swapped_support"] or 0

    @property
    def is_in_either_order(self) -> bool:
        """Its order is not real, but no other is far more common either."""
        return self.columns["ordered"] is False and self.rearranged < 2 * self.support


@dataclass(frozen=True)
class Section:
    """A heading in a report, and the text under it."""

    heading: str
    text: str = ""


@dataclass(frozen=True)
class Bar:
    size: float
    label: str = ""
    note: str = ""
    colour: int | None = 0
    """A number stands for one thing throughout a page, such as a group. None is grey, for what it is compared with."""


@dataclass(frozen=True)
class Cell:
    text: str = ""
    number: float | None = None
    """Its column sorts by this."""
    bars: Sequence[Bar] = ()


@dataclass(frozen=True)
class Column:
    heading: str
    cell: Callable[[Finding], Cell]
    full_size: float | None = None
    """The size of a bar that fills its room. By default it is that of the largest in the column."""


@dataclass(frozen=True)
class Lead:
    """One of the findings with which a page opens: a figure in large type, and what it means."""

    figure: str
    text: str


@dataclass(frozen=True)
class Findings:
    """How a short list is shown: a few leads, and then a table for each section."""

    sections: Sequence[Section]
    section_of: Callable[[Finding], Section]
    columns: Sequence[Column]
    sentence: Callable[[Finding], str]
    """For the episode that the reader selects."""
    lead: Callable[[Finding], Lead]
    leading: Callable[[list[Finding]], list[Finding]] = lambda findings: findings[:MOST_LEADS]


@dataclass(frozen=True)
class Page:
    title: str
    headline: str
    verb: str
    """Starts the line that says when the run was made, such as "Mined"."""
    if_empty: Section
    is_ranked_by_utility: bool
    findings: Findings | None = None
    introduction: Sequence[str] = ()
    is_about_cases: bool = False
    """Its figures count the run's cases, so the page shows nothing from outside them."""
    then_run: int | None = None
    """The run that its figures call "then"."""

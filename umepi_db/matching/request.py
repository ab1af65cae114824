"""The options of `match`."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from umepi_db.core.checks import count
from umepi_db.core.choices import OccurrenceUtility
from umepi_db.core.durations import Duration
from umepi_db.core.episode_text import text_of
from umepi_db.core.errors import InputError
from umepi_db.core.options import Form, Group, option
from umepi_db.core.spelling import mention
from umepi_db.runs.request import Request, mtd_option, occurrence_utility_option

if TYPE_CHECKING:
    from umepi_db.runs.stored import StoredRun
    from umepi_db.store.base import Session
    from umepi_db.store.datasets import Dataset


def _texts(given: Any, keyword: str) -> tuple[str, ...]:
    """One episode or several, each as text or as a list of steps; or the name of a file."""
    several = [] if given is None else given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return tuple(os.fsdecode(each) if isinstance(each, os.PathLike) else text_of(each) for each in several)


@dataclass(frozen=True, kw_only=True)
class MatchRequest(Request):
    mtd: Duration = mtd_option(f"The default is that of {mention('run')}. Episodes of your own need one.", None)
    episodes: tuple[str, ...] = option(
        Group.QUESTION,
        Form(list[str], "[EPISODE]...", _texts),
        None,
        'Measure these episodes, written like "{A, D} -> B", or like "A + D → B" as in a report. You can also name one '
        "file: a text with an episode on each line, or a table with a column called episode.",
        (),
        is_argument=True,
    )
    run: int | None = option(
        Group.QUESTION,
        Form(int, "ID", count),
        "Episodes of run",
        "Measure the episodes of this run, beside what they were then. The default is the latest complete run.",
    )
    occurrence_utility: OccurrenceUtility | None = occurrence_utility_option(
        None, f" The default is that of {mention('run')}, or else earliest."
    )

    def check_together(self) -> None:
        if self.episodes and self.run is not None:
            raise InputError(f"Give either episodes of your own or {mention('run')}, not both.")

    def basis(self, session: "Session", dataset: str | None) -> "tuple[Dataset, StoredRun | None]":
        from umepi_db.runs.stored import StoredRun  # the help does not pay for the imports
        from umepi_db.store.datasets import current_datasets, find_dataset

        source = None if self.episodes else StoredRun.open(session, self.run)
        if dataset is None and source and source.data.dataset in current_datasets(session):
            dataset = source.data.dataset
        return find_dataset(session, dataset), source

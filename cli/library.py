"""The only ways in which commands reach past the public API: for answers that are shown without becoming frames."""

from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from umepi_db import Database, LoadSummary, Run
    from umepi_db.results.answers import Answers
    from umepi_db.results.waiting import Waiting
    from umepi_db.runs.kind import Kind


def answers_of(database: "Database") -> "Answers":
    return database._answers


def loaded(database: "Database", **given: Any) -> "LoadSummary":
    """What `Database.load` does, before its notes and warnings are spelled for Python."""
    return database._load(**given)


def running(
    database: "Database", kind: "Kind[Any]", given: dict[str, Any]
) -> AbstractContextManager[tuple["Run", "Answers"]]:
    """What the kind's method on `Database` does, with the run's workspace still open for showing the answer."""
    return database._running(kind, given)


def waiting(database: "Database", **given: Any) -> AbstractContextManager[tuple["Waiting", dict[str, int]]]:
    """What `Database.next` does, before the list becomes a frame."""
    return database._waiting(given)

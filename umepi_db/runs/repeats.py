"""Notices an outcome that happens again and again, for which there is a better question."""

from umepi_db.core.spelling import Placeholder, command
from umepi_db.core.wording import counted
from umepi_db.store.snapshot import Snapshot

_MANY = 0.25


def if_it_repeats(snapshot: Snapshot, outcome: str, drawback: str) -> str | None:
    sequences, repeating = snapshot.sql.row("runs/repeats", outcome=outcome)
    if not repeating or repeating < _MANY * sequences:
        return None
    better = command("compare", outcome=outcome, window=Placeholder("D"))
    return (
        f"{outcome!r} happens more than once in {counted(repeating, 'sequence')}, and {drawback}. To find what comes "
        f"before it each time, use {better}."
    )

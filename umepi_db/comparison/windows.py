"""--window: the cases before each outcome, and how well each pick warns of it."""

from collections.abc import Sequence
from typing import Any

from umepi_db.core.durations import LONGEST_MTD, spell_duration
from umepi_db.core.errors import InputError
from umepi_db.core.spelling import settings
from umepi_db.store.snapshot import Snapshot
from umepi_db.tracing.signs import Watch, timed_signs
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer

# Every case is stored with the run, also one that has no event.
MOST_STRETCHES = 20_000_000


def fill_cases(snapshot: Snapshot, watch: Watch) -> float | None:
    """Returns the share of all times that an outcome follows within the window."""
    sql = snapshot.sql.sharing(**watch._asdict())
    sql.create("spans", "comparison/windows:sequences")
    sql.create("outcomes", "comparison/windows:outcomes")
    stretches, usual_rate = sql.row("comparison/windows:sizes")
    if stretches > MOST_STRETCHES:
        raise InputError(
            f"{settings(window=spell_duration(watch.window, snapshot.data.time_unit))} would cut the data into "
            f"{stretches:,} cases, and the most is {MOST_STRETCHES:,}. Choose a longer window, or a slice of the data."
        )
    sql.create("cases", "comparison/windows:cases", yes=watch.outcome, no=f"no {watch.outcome}", latest=LONGEST_MTD)
    return None if usual_rate is None else float(usual_rate)


def sign_columns(
    tracer: Tracer, picks: Sequence[Steps], watch: Watch, usual_rate: float | None
) -> list[dict[str, Any]]:
    """The tracer is that of the whole data, so a sign counts wherever it occurs."""
    columns: list[dict[str, Any]] = [{"times_seen": 0, "times_followed": 0, "usual_rate": usual_rate} for _ in picks]
    for _ in timed_signs(tracer, dict(enumerate(picks)), watch, tracer.layout.last_time):
        for key, seen, followed, warning_time in tracer.sql.rows("tracing/signs:figures"):
            columns[key] |= {"times_seen": seen, "times_followed": followed, "warning_time": warning_time}
    return columns

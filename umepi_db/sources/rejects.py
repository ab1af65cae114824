"""Why rows are set aside, and the error for those that cannot be read."""

from collections.abc import Mapping

from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.wording import amount, counted
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.source import Found
from umepi_db.sources.values.times import LARGEST_TIME, Clock
from umepi_db.sources.values.units import as_decimal

UNREADABLE = (
    "malformed row",
    "unreadable time",
    "time out of range",
    "unreadable quantity",
    "quantity too large",
    "unreadable amount",
    "amount too large",
)
"""One of these fails the load, unless bad rows are skipped."""

REASONS = (
    *UNREADABLE,
    "empty sequence",
    "empty time",
    "empty event",
    "empty quantity",
    "empty amount",
    "quantity of zero or less",
    "negative utility",
)


def by_reason(set_aside: Mapping[str, int]) -> str:
    return "; ".join(f"{reason}: {count:,}" for reason, count in set_aside.items())


def at_stake(sql: Executor, set_aside: Mapping[str, int]) -> list[str]:
    """What the returns and the losses that were set aside are worth, and the flag that counts each."""
    if not set_aside.keys() & {"quantity of zero or less", "negative utility"}:
        return []
    sentences = []
    for is_loss, rows, micros in sql.rows("sources/rejects:at_stake"):
        worth = amount(as_decimal(int(micros)))
        sentences.append(
            f"The total leaves out losses of {worth} in {counted(rows, 'row')}. To count them, load with --losses keep."
            if is_loss
            else f"The total ignores {counted(rows, 'return')} (negative quantities), priced at {worth}. "
            "To take back what was returned, load with --returns net."
        )
    return sentences


def first_unreadable(
    work: Workspace, options: Options, sources: Mapping[int, Found], clock: Clock, count: int
) -> InputError:
    (bad,) = work.records("sources/rejects:first_bad_row", reasons=UNREADABLE)
    source, reason = sources[bad["source_id"]], bad["reason"]
    skip = "set it aside" if count == 1 else f"set all {counted(count, 'unreadable row')} aside"
    if bad["problem"]:
        return InputError(f"{source.place(bad['row'])} {bad['problem']}. Correct it, or {skip} with --skip-bad-rows.")
    role = next(role for role in ("time", "quantity", "amount") if role in reason)
    column = source.columns.get(role) or source.columns.get("utility") or source.columns["unit_utility"]
    fix = ""
    if reason == "time out of range":
        problem = "is outside the years 1 to 9999" if clock.unit else f"is beyond the limit of ±{LARGEST_TIME:,}"
    elif reason == "unreadable time":
        fix = "name its spelling with --time-format, "
        if options.time_format:
            problem = f"does not fit --time-format {options.time_format!r}"
        elif clock.unit:
            problem = "is not a date or timestamp like the others"
        else:
            problem = "is not a whole number, and the column does not hold dates throughout"
            fix = "name its spelling with --time-format (a pattern, epoch or excel), "
    elif "too large" in reason:
        problem = "has more than 19 digits before the decimal mark"
    else:
        problem = "is not a number"
        if "," in bad[role] or "." in bad[role]:
            problem, fix = "is not a number, or not written like the others", "name the decimal mark with --decimal, "
    return InputError(
        f"{source.place(bad['row'])}: {bad[role][:80]!r} in column {column!r} {problem}. "
        f"Correct it, {fix}or {skip} with --skip-bad-rows."
    )

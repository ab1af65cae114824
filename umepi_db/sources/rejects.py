"""What to say of the rows that are set aside, and the error for those that cannot be read."""

import re
from collections.abc import Mapping

from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention, settings
from umepi_db.core.wording import amount, counted
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.source import OpenQuestionError, SourceSummary
from umepi_db.sources.values.macros import UNREADABLE
from umepi_db.sources.values.patterns import likely_format
from umepi_db.sources.values.times import LARGEST_TIME, Clock
from umepi_db.sources.values.units import as_decimal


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
            f"The total leaves out losses of {worth} in {counted(rows, 'row')}. To count them, load with "
            f"{settings(losses='keep')}."
            if is_loss
            else (
                f"The total ignores {counted(rows, 'return')} (negative quantities), priced at {worth}. To take back "
                f"what was returned, load with {settings(returns='net')}."
            )
        )
    return sentences


def first_unreadable(
    work: Workspace, options: Options, sources: Mapping[int, SourceSummary], clock: Clock, skippable: int
) -> InputError:
    """`skippable` counts the unreadable rows, and is 0 if no row would be left without them."""
    (bad,) = work.records("sources/rejects:first_bad_row", reasons=UNREADABLE)
    source, reason = sources[bad["source_id"]], bad["reason"]
    if bad["problem"]:
        cause, fix = (
            f" {bad['problem']}",
            "" if skippable else f"check {mention('input_format')} and {mention('delimiter')}",
        )
    else:
        role = next(role for role in ("time", "quantity", "amount") if role in reason)
        column = source.columns.get(role) or source.columns.get("utility") or source.columns["unit_utility"]
        problem, fix = (
            _wrong_time(bad[role], reason, options, clock) if role == "time" else _wrong_number(bad[role], reason)
        )
        cause = f": {bad[role][:80]!r} in column {column!r} {problem}"
    rows = "it" if skippable == 1 else f"all {counted(skippable, 'unreadable row')}"
    *fixes, last = filter(
        None, ["Correct it", fix, skippable and f"set {rows} aside with {settings(skip_bad_rows=True)}"]
    )
    advice = f"{', '.join(map(str, fixes))}, or {last}" if fixes else last
    message = f"{source.place(bad['row'])}{cause}. {'' if skippable else 'No row can be used. '}{advice}."
    if 0 < skippable <= max(1, 0.05 * sum(each.rows for each in sources.values())):
        doubt = (
            f"{settings(skip_bad_rows=True)} sets aside rows that cannot be read, such as one with this fault: "
            f"{cause.lstrip(': ')}."
        )
        return OpenQuestionError(message, "skip_bad_rows", True, doubt)
    return InputError(message)


def _wrong_time(text: str, reason: str, options: Options, clock: Clock) -> tuple[str, str]:
    """What is wrong with it, and what may mend that."""
    likely = likely_format(text)
    fix = f"name its spelling with {mention('time_format')}"
    if likely and likely != options.time_format:
        fix += f" (it looks like {settings(time_format=likely)})"
    elif not clock.unit:
        fix += " (a pattern, epoch, excel or julian)"
    if reason == "time out of range":
        limit = "is outside the years 1 to 9999" if clock.unit else f"is beyond the limit of ±{LARGEST_TIME:,}"
        return limit, fix if likely else ""
    if re.search(r" \[year \d{4}\]$", text):
        return "is not a day of that year", f"check {mention('year')}"
    if options.time_format:
        return f"does not fit {settings(time_format=options.time_format)}", fix
    if clock.unit:
        return "is not a date or timestamp like the others", fix
    return "is not a whole number, and the column does not hold dates throughout", fix


def _wrong_number(text: str, reason: str) -> tuple[str, str]:
    if "too large" in reason:
        return "has more than 19 digits before the decimal mark", ""
    if "," in text or "." in text:
        return "is not a number, or not written like the others", f"name the decimal mark with {mention('decimal')}"
    return "is not a number", ""

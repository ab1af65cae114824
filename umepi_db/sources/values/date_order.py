"""Decides whether the day or the month comes first in dates such as 03/04/2024."""

import re
from collections.abc import Mapping
from typing import Any

from umepi_db.core.spelling import settings
from umepi_db.sources.source import OpenQuestionError, Remarks, SourceSummary

ORDERS = ("day-first", "month-first", "year-first")

Evidence = dict[str, Any]


def day_first_sources(
    evidence: list[Evidence], given: str | None, sources: Mapping[int, SourceSummary], remarks: Remarks
) -> list[int]:
    evidence = [source for source in evidence if source.get("ordered")]
    orders = {source["source_id"]: _shown_order(source) for source in evidence}
    shown = set(orders.values()) - {None}
    day_first = []
    for source in evidence:
        example, found = source["ordered"], sources[source["source_id"]]
        order = orders[source["source_id"]] or (next(iter(shown)) if len(shown) == 1 else None)
        if given in ORDERS:
            order = given
        elif _may_be_year_first(source, found, order):
            raise OpenQuestionError(
                f"{found.label} has dates such as {example!r}, whose year may come first or last. Say which: "
                f"{settings(time_format='year-first')} or "
                f"{settings(time_format=order or 'day-first')}{'' if order else ' (or month-first)'}.",
                "time_format",
                "year-first",
                f"Dates such as {example!r} could also be {order or 'day-first or month-first'}.",
            )
        # Nobody writes the month first with points and a year.
        elif not order and (not source["either_way"] or re.match(r"\s*\d+\. ?\d+\.", example)):
            order = "day-first"
        if not order:
            likely, other = ORDERS[:2] if _is_likely_day_first(source) else ORDERS[1::-1]
            raise OpenQuestionError(
                f"{found.label} has dates such as {source['either_way']!r}, and none of them shows whether the day or "
                f"the month comes first. Say which: {settings(time_format='day-first')} or "
                f"{settings(time_format='month-first')}.",
                "time_format",
                likely,
                f"Dates such as {source['either_way']!r} could also be {other}.",
            )
        if re.match(r"\s*\d\d[-/]\d\d[-/]\d\d\b", example) and not given:
            remarks.warnings.append(
                f"In {found.label}, dates such as {example!r} were read {order}, with the year last. If the year "
                f"comes first, load again with {settings(time_format='year-first')} and {settings(replace=True)}."
            )
        if source["swapped"]:
            remarks.warnings.append(
                f"{found.label} has some dates as text, such as {example!r}, and each of these has a day after the "
                f"12th. The others, such as {source['swapped']}, never have. A spreadsheet has probably swapped the "
                "day and the month of those, and they were loaded as they are. Load the file as it was exported."
            )
        remarks.notes.append(f"Dates were read {order}.")
        if order == "day-first":
            day_first.append(source["source_id"])
    return day_first


def _shown_order(source: Evidence) -> str | None:
    """The order that most dates insist on. The others are then unreadable."""
    days, months = source["only_day_first"], source["only_month_first"]
    return None if not days and not months else "day-first" if days > months else "month-first"


def _is_likely_day_first(source: Evidence) -> bool:
    may_be_monthly = source["has_several_years"] or (source["has_only_firsts"] and not source["has_clock"])
    if may_be_monthly and source["is_first_field_fixed"] != source["is_second_field_fixed"]:
        return bool(source["is_first_field_fixed"])
    # The wrong order takes days for months, and so spreads the times out. AM and PM point to America.
    spans = source["day_first_span"], source["month_first_span"]
    return bool(spans[0] < spans[1] or (spans[0] == spans[1] and not source["ordered"].upper().endswith("M")))


def _may_be_year_first(source: Evidence, found: SourceSummary, order: str | None) -> bool:
    """Logs write 17/06/09 for June 2017. The sign is that all times then lie closer together.

    A single day shows nothing, and is in doubt only where date and clock have columns of their own, as in logs.
    """
    if source["year_first"] < source["dates"] or not source["has_clock"]:
        return False
    span, usual = source["year_first_span"], source["month_first_span" if order == "month-first" else "day_first_span"]
    return usual is not None and (span < usual or (span == usual and found.time_origin.is_joined))

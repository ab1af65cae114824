"""A run's parameters and its data, as the labelled lines at the top of the page."""

from decimal import Decimal
from typing import Any

from umepi_db.core.durations import spell_duration
from umepi_db.core.episode_text import format_episode
from umepi_db.core.request import options_of
from umepi_db.core.wording import amount, counted, roughly, with_share
from umepi_db.report.findings import rounded
from umepi_db.results.run import is_narrowed
from umepi_db.store.datasets import Dataset

Line = tuple[str, str]


def headline(run: dict[str, Any]) -> str:
    unit = run["time_unit"]
    duration = spell_duration(run["mtd"], unit) if unit == "microsecond" else counted(run["mtd"], unit or "time step")
    return _discovered(run, duration) if run["kind"] == "discover" else _mined(run, duration)


def _mined(run: dict[str, Any], duration: str) -> str:
    text = (
        f"{counted(run['episodes'], 'episode') if run['episodes'] else 'No episode'} with a utility of at least "
        f"{with_share(run['threshold'], run['total_utility'])}, lasting at most {duration}"
    )
    if run["time_budget"] is not None and run["max_length"] is not None:
        text += f", exact among episodes of up to {counted(run['max_length'], 'event')}"
    return text + "."


def _discovered(run: dict[str, Any], duration: str) -> str:
    if not run["episodes"]:
        return f"Nothing {'that passes the filters ' if is_narrowed(run) else ''}beats chance within {duration}."
    verb, subject = ("beats", "It covers") if run["episodes"] == 1 else ("beat", "Together they cover")
    covered, total = run["covered_utility"], run["total_utility"]
    # With losses, a part can be more than the total or less than nothing.
    share = f" ({roughly(float(100 * covered / total))}% of all)" if 0 < covered <= total else ""
    return (
        f"{counted(run['episodes'], 'episode')} {verb} chance within {duration}. "
        f"{subject} a value of {rounded(covered)}{share}, each event counted once."
    )


def parameters(run: dict[str, Any]) -> list[Line]:
    """Every option that has a label and a value. A switch that is off has none."""
    lines = []
    for name, option in options_of(run["kind"]).items():
        value = run[name]
        if not option.label or value is None or value is False or value == []:
            continue
        if name == "mtd":
            value = spell_duration(value, run["time_unit"])
        elif name == "min_util":
            value = f"{amount(Decimal(repr(value)) * 100)}%"
        lines.append((option.label, _spelled(value)))
    return lines


def data_summary(data: Dataset, first: str, last: str) -> list[Line]:
    unit = {None: "integers", "microsecond": "exact instants"}.get(data.time_unit, data.time_unit)
    return [
        ("Total utility", amount(data.total_utility)),
        ("Sequences", f"{data.sequences:,}"),
        ("Time points", f"{data.time_points:,}"),
        ("Event types", f"{data.event_types:,}"),
        ("From", first),
        ("To", last),
        ("Time unit", f"{unit} ({data.timezone})" if data.time_unit and data.timezone else f"{unit}"),
    ]


def provenance(run: dict[str, Any]) -> str:
    return (
        f"{'Discovered' if run['kind'] == 'discover' else 'Mined'} on "
        f"{run['started_at']:%Y-%m-%d at %H:%M} UTC by umepi-db {run['version']}, which examined "
        f"{counted(run['candidates'], 'candidate')} in {run['seconds']:,.2f} s."
    )


def _spelled(value: str | int | float | Decimal | list[str]) -> str:
    if value is True:
        return "yes"
    if isinstance(value, list):
        return ", ".join(format_episode([[name]]) for name in value)
    return value if isinstance(value, str) else amount(Decimal(str(value)))

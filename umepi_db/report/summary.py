"""A run's parameters and its data, as the labelled lines at the top of the page."""

from decimal import Decimal
from typing import Any

from umepi_db.core.durations import spell_duration
from umepi_db.core.episode_text import format_episode
from umepi_db.core.wording import amount, counted
from umepi_db.store.datasets import Dataset

Line = tuple[str, str]

# The scheduler's address is not among them: a report gets passed around.
_PLAIN_PARAMETERS = {
    "top_k": "Top k",
    "max_length": "Max length",
    "starts_with": "Starts with",
    "ends_with": "Ends with",
    "contains": "Contains",
    "exclude": "Excludes",
    "min_length": "Min length",
    "min_support": "Min support",
    "shape": "Shape",
    "occurrence_utility": "Occurrence utility",
    "bound": "Bound",
    "order": "Event order",
    "max_episodes": "Max episodes",
    "timeout": "Timeout in seconds",
    "memory_limit": "Memory limit",
    "threads": "Threads",
    "workers": "Workers",
}


def headline(run: dict[str, Any]) -> str:
    share = f" ({float(100 * run['threshold'] / run['total_utility']):.4g}% of all)" if run["total_utility"] else ""
    unit = run["time_unit"]
    duration = spell_duration(run["mtd"], unit) if unit == "microsecond" else counted(run["mtd"], unit or "time step")
    return (
        f"{counted(run['episodes'], 'episode') if run['episodes'] else 'No episode'} with a utility of at least "
        f"{amount(run['threshold'])}{share}, lasting at most {duration}."
    )


def parameters(run: dict[str, Any]) -> list[Line]:
    """Every parameter that has a value."""
    lines = []
    if run["min_util"] is not None:
        lines.append(("Min utility", f"{amount(Decimal(repr(run['min_util'])) * 100)}%"))
    if run["min_util_abs"] is not None:
        lines.append(("Min utility", amount(run["min_util_abs"])))
    lines.append(("Max duration", spell_duration(run["mtd"], run["time_unit"])))
    return lines + [
        (label, _spelled(run[name])) for name, label in _PLAIN_PARAMETERS.items() if run[name] not in (None, [])
    ]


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
        f"Mined on {run['started_at']:%Y-%m-%d at %H:%M} UTC by umepi-db {run['version']}, which examined "
        f"{counted(run['candidates'], 'candidate')} in {run['seconds']:,.2f} s."
    )


def _spelled(value: str | int | float | list[str]) -> str:
    if isinstance(value, list):
        return ", ".join(format_episode([[name]]) for name in value)
    return value if isinstance(value, str) else amount(Decimal(repr(value)))

"""A run's parameters and its data, as the labelled values on the page."""

from decimal import Decimal

from umepi_db.core.durations import spell_duration
from umepi_db.core.episode_text import format_episode
from umepi_db.core.occurrence_rule import DURATIONS
from umepi_db.core.terms import Terms
from umepi_db.core.wording import amount, counted
from umepi_db.kinds import kind_of
from umepi_db.store.datasets import Dataset
from umepi_db.store.runs import RunRow

Line = tuple[str, str]


def parameters(run: RunRow) -> list[Line]:
    """Every option that has a label and was set. A switch that is off is left out."""
    lines = []
    for name, option in kind_of(run).request.declared().items():
        value = run["options"].get(name)
        if not option.label or value is None or value is False or value == []:
            continue
        if name in ("min_support", "min_sequences") and value == 1:  # it asks for nothing, and `discover` needs more
            continue
        if name in DURATIONS:
            value = spell_duration(value, run["time_unit"])
        elif name == "min_util":
            value = f"{amount(Decimal(repr(value)) * 100)}%"
        lines.append((option.label, _spelled(value)))
    return lines


def data_summary(data: Dataset, terms: Terms, first: str, last: str) -> list[Line]:
    unit = {None: "integers", "microsecond": "exact instants"}.get(data.time_unit, data.time_unit)
    return [
        ("Total utility" if terms.has_amounts else "Events", amount(data.total_utility)),
        (f"{terms.sequence.capitalize()}s", f"{data.sequences:,}"),
        ("Time points", f"{data.time_points:,}"),
        ("Event types", f"{data.event_types:,}"),
        ("From", first),
        ("To", last),
        ("Time unit", f"{unit} ({data.timezone})" if data.time_unit and data.timezone else f"{unit}"),
    ]


def provenance(run: RunRow, verb: str) -> str:
    return (
        f"{verb} on {run['started_at']:%Y-%m-%d at %H:%M} UTC by umepi-db {run['version']}, which examined "
        f"{counted(run['candidates'], 'candidate')} in {run['seconds']:,.2f} s."
    )


def _spelled(value: str | int | float | Decimal | list[str]) -> str:
    if value is True:
        return "yes"
    if isinstance(value, list):
        return ", ".join(format_episode([[name]]) for name in value)
    return value if isinstance(value, str) else amount(Decimal(str(value)))

"""A run's parameters and its data, as the page describes them."""

from collections import Counter
from decimal import Decimal

from umepi_db.core.durations import spell_duration
from umepi_db.core.episode_text import format_episode
from umepi_db.core.occurrence_rule import DURATIONS
from umepi_db.core.slices import data_in_title
from umepi_db.core.terms import Terms
from umepi_db.core.wording import amount, counted
from umepi_db.kinds import kind_of
from umepi_db.report.request import ReportRequest
from umepi_db.report.time_axis import Span
from umepi_db.runs.page import Page
from umepi_db.runs.stored import StoredRun
from umepi_db.store.base import Session
from umepi_db.store.datasets import Dataset
from umepi_db.store.runs import RunRow

_SET_ASIDE = {
    "empty sequence": "with no {sequence}",
    "empty time": "with no time",
    "empty event": "with no event",
    "empty quantity": "with no quantity",
    "empty amount": "with no amount",
    "quantity of zero or less": "with a quantity of zero or less, such as returns",
    "negative utility": "with a negative amount",
}

Facts = dict[str, str]
"""Values by their labels."""


def span_of(session: Session, data: Dataset) -> Span:
    return Span(data.time_unit, *session.row("report/stored:span", **vars(data)))


def about_data(
    session: Session, run: StoredRun, span: Span, page: Page, terms: Terms, request: ReportRequest
) -> list[str]:
    """What the figures are based on, and what they leave out, a sentence or two at a time."""

    def described(each: StoredRun, its_span: Span) -> str:
        first, last = its_span.ends
        who = f"{counted(each.data.sequences, terms.sequence)}, " if each.data.sequences > 1 else ""
        return f"{data_in_title(request.as_shown(each).row)}: {who}from {first} to {last}"

    now, set_aside = described(run, span), _about_rows_set_aside(session, run, terms)
    if not page.then_run:
        return [f"The data is {now}.", *set_aside]
    then = "which has since been removed"
    if session.row("report/stored:has_run", run_id=page.then_run)[0]:
        earlier = StoredRun.open(session, page.then_run)
        then = f"on {described(earlier, span_of(session, earlier.data))}"
    return [f"“Then” is run {page.then_run}, {then}.", f"“Now” is {now}.", *set_aside]


def _about_rows_set_aside(session: Session, run: StoredRun, terms: Terms) -> list[str]:
    whole = {"dataset_id": run.data.parent_id or run.data.dataset_id}
    whole["load_id"] = run.row["parent_load_id"] or run.row["load_id"]
    reasons: Counter[str] = Counter()
    for reason, rows in session.rows("report/stored:set_aside", **whole):
        reasons[_SET_ASIDE.get(reason, "that could not be read").format(sequence=terms.sequence)] += rows
    if not reasons:
        return []
    why = "; ".join(f"{rows:,} {reason}" for reason, rows in reasons.items())
    of_all = " of the whole dataset" if run.data.parent_id else ""
    return [f"No figure includes the {counted(reasons.total(), 'row')}{of_all} that the load set aside: {why}."]


def parameters(run: RunRow) -> Facts:
    """Every option that has a label and was set. A switch that is off is left out."""
    lines = {}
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
        lines[option.label] = _spelled(value)
    return lines


def data_summary(data: Dataset, terms: Terms) -> Facts:
    unit = {None: "integers", "microsecond": "exact instants"}.get(data.time_unit, data.time_unit)
    return {
        "Total value" if terms.has_amounts else "Events": terms.worth(data.total_utility, amount),
        f"{terms.sequence.capitalize()}s": f"{data.sequences:,}",
        "Time points": f"{data.time_points:,}",
        "Event types": f"{data.event_types:,}",
        "Time unit": f"{unit} ({data.timezone})" if data.time_unit and data.timezone else f"{unit}",
    }


def provenance(run: RunRow, verb: str) -> str:
    return (
        f"{verb} on {run['started_at']:%Y-%m-%d at %H:%M} UTC as run {run['run_id']} by umepi-db {run['version']}, "
        f"which examined {counted(run['candidates'], 'candidate')} in {run['seconds']:,.2f} s."
    )


def _spelled(value: str | int | float | Decimal | list[str]) -> str:
    if value is True:
        return "yes"
    if isinstance(value, list):
        return ", ".join(format_episode([[name]]) for name in value)
    return value if isinstance(value, str) else amount(Decimal(str(value)))

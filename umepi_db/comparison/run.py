"""One run of `compare`: make the cases, put them into classes, grow and pick. docs/methods.md explains the choice."""

import itertools
import math
from dataclasses import replace

from umepi_db.comparison import cases, windows
from umepi_db.comparison.classes import Classes
from umepi_db.comparison.evidence import evidence_for_length
from umepi_db.comparison.groups import describe_groups, if_activity_differs, own_columns
from umepi_db.comparison.growth import Growth, cases_of_events
from umepi_db.comparison.picking import Pick, Picker
from umepi_db.comparison.request import CompareRequest
from umepi_db.core.spelling import mention
from umepi_db.runs.budgets import BudgetExceeded, out_of_time, stopped_because
from umepi_db.runs.lifecycle import Job, SearchResult
from umepi_db.runs.ranking import store_ranked
from umepi_db.tracing.crew import Crew
from umepi_db.tracing.lift import measure
from umepi_db.tracing.tracer import Tracer

# There are too few cases if even a perfect difference would give less than this many times the evidence needed.
_HEADROOM = 3


def compare(request: CompareRequest, job: Job) -> SearchResult:
    options = cases.define(request, job)
    try:
        with job.crew() as crew:
            return replace(_search(request, job, crew), options=options)
    except BudgetExceeded as budget:
        remedy = (
            f"Narrow the search with a shorter {mention('mtd')}, a lower {mention('max_length')} or a smaller "
            f"{mention('top_k')}"
        )
        advice = stopped_because(out_of_time(request.timeout), remedy)
        return SearchResult(0, 0, options=options, stopped_by=budget.args[0], advice=advice)


def _search(request: CompareRequest, job: Job, crew: Crew) -> SearchResult:
    picks: list[Pick] = []
    ticks = itertools.count()

    def tick() -> None:
        crew.check_time()
        # The number of picks is not known in advance, so the progress approaches 1 without reaching it.
        job.observer.advance(1 - 0.97 ** next(ticks), len(picks))

    tick()
    resolved, watch = cases.resolve(request, job.snapshot), cases.watch_of(request, job.data)
    whole = Tracer(crew, job.snapshot, job.rule)
    tracer = whole.of_cases("cases")
    classes = Classes(tracer, len(resolved.groups), resolved.groups.index(watch.outcome) if watch else None)
    groups = describe_groups(tracer, resolved.groups)
    sizes = [group["cases"] for group in groups]
    excluded = {tracer.events.numbers[name] for name in request.exclude}
    event_types = max(len(tracer.events.names) - len(excluded), 1)
    needed = evidence_for_length(1, event_types, len(groups))
    # An episode needs the fewest cases if they all lie in the smallest group. That number is halved, because the group
    # can be rarer still within a class.
    least_cases = max(3, int(needed / math.log(sum(sizes) / min(sizes)) / 2))
    usable = {event: n for event, n in cases_of_events(tracer) if n >= least_cases and event not in excluded}
    found = job.work.rows("comparison/classes:most_evidence", margins=classes.margins(tracer, is_split=False))
    comparable, most_evidence = next(iter(found), (0, 0))
    if usable and most_evidence >= needed:
        growth = Growth(classes, request, usable, sizes, 2 * least_cases, event_types)
        picks.extend(itertools.islice(Picker(classes, growth, event_types).picks(tick), request.top_k))
    measured = measure(whole, [classes.episodes[pick.key] for pick in picks])
    columns = own_columns(classes, picks, groups)
    if watch:
        signs = windows.sign_columns(whole, [each.steps for each in measured], watch, resolved.usual_rate)
        columns = [own | more for own, more in zip(columns, signs, strict=True)]
    elif not request.ignore_activity:
        job.observer.warn(if_activity_differs(groups))
    store_ranked(whole, measured, columns, job.observer)
    job.work.create("stored_cases", "comparison/cases:stored")
    if picks and request.outcome is not None and not (request.has_cut_off or watch):
        job.observer.warn(_about_leaks(request.outcome))
    job.observer.advance(1.0, len(picks))
    figures = {
        "groups": groups,
        "left_out": resolved.left_out,
        "comparable_cases": comparable,
        "has_too_few_cases": most_evidence < _HEADROOM * needed,
        "against_the_shares": [
            number
            for number, row in enumerate(columns, 1)
            if row["in_group"] * row["others_size"] <= row["in_others"] * row["group_size"]
        ],
    }
    if watch:
        figures |= {"window": watch.window, "usual_rate": resolved.usual_rate, "first_sign": next(iter(columns), None)}
    return SearchResult(len(picks), len(classes.episodes), figures, tables={"_cases": "stored_cases"})


def _about_leaks(outcome: str) -> str:
    return (
        f"There is no cut-off, so each case runs right up to {outcome!r} or to its own end. The steps that lead "
        "straight into the outcome will top the list, and so will whatever ends the other sequences. To see what "
        f"tells them apart early on, add {mention('first')} with a duration, or leave such steps out with "
        f"{mention('exclude')}."
    )

"""Warnings about a list that is right, but easily misread."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from umepi_db.core.choices import DISCOVER_MIN_LIFT
from umepi_db.core.durations import MICROSECONDS
from umepi_db.core.spelling import Placeholder, command, mention, settings
from umepi_db.core.wording import listed
from umepi_db.discovery.request import DiscoverRequest
from umepi_db.runs.lifecycle import Job
from umepi_db.runtime.executor import Row
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.lift import Figures
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.tracer import Tracer

_NEARLY_ALWAYS = 0.9
_FEW_PICKS = 3
# A user who sets an MTD this long is unlikely to care about gaps of less than a second.
_LONG_WINDOW = 10 * MICROSECONDS["minute"]


def about(
    request: DiscoverRequest, job: Job, tracer: Tracer, picks: Sequence[Figures], orders: Sequence[dict[str, Any]]
) -> Iterator[str]:
    """`orders` holds the columns of the test of an order for each pick."""
    if request.ordered and request.min_lift != DISCOVER_MIN_LIFT:
        yield (
            f"{mention('min_lift')} has no effect beside {settings(ordered=True)}, which tests the order in place of "
            "the lift."
        )
    if picks and request.required_events:
        yield from _anchors_at_the_edge(request, tracer)
    if picks and job.data.time_unit == "microsecond" and job.rule.mtd >= _LONG_WINDOW:
        yield from _bursts(tracer, picks)
    if picks and job.rule.limits_steps and all(len(pick.steps) == 1 for pick in picks):
        yield (
            "Every episode here has one step only, so the rules for steps did not touch it. To list only what comes "
            f"one after another, add {settings(shape='serial')} or {settings(ordered=True)}."
        )
    elif not request.ordered and request.shape != "simultaneous" and job.rule.mtd and request.max_length > 1:
        yield from _suggest_ordered(request, tracer, picks, orders)


def _anchors_at_the_edge(request: DiscoverRequest, tracer: Tracer) -> Iterator[str]:
    anchors = as_list(tracer.events.numbers[name] for name in request.required_events)
    for event, first, last in tracer.sql.rows("discovery/cautions:at_the_edges", events=anchors):
        name = tracer.events.names[event]
        if last >= _NEARLY_ALWAYS:
            yield (
                f"{name!r} nearly always ends its sequence, so whatever is common comes before it, whether or not it "
                "leads there. To see what sets the sequences with it apart from those without, run "
                f"{command('compare', outcome=name)}."
            )
        elif first >= _NEARLY_ALWAYS:
            yield (
                f"{name!r} nearly always starts its sequence, so whatever is common comes after it, whether or not it "
                "follows from it. To see what sets the sequences with it apart from those without, give them as "
                f"groups to {command('compare', groups=Placeholder('FILE'))}."
            )


def _bursts(tracer: Tracer, picks: Sequence[Figures]) -> Iterator[str]:
    events = as_list(sorted({event for pick in picks for event in pick.events}))
    instances, near = Counter[int](), Counter[int]()
    for event, own, own_near in itertools.chain(*tracer.ask(_count_near, events)):
        instances[event] += own
        near[event] += own_near
    in_bursts = [event for event in instances if 2 * near[event] >= instances[event]]
    if len(in_bursts) > 1:
        # Events that also share a step in some pick make the clearest examples, so they are named first.
        shared = Counter(event for pick in picks for step in pick.steps if len(step) > 1 for event in step)
        in_bursts.sort(key=lambda event: (-shared[event], -instances[event], event))
        names = listed([tracer.events.names[event] for event in in_bursts], most=4)
        yield (
            f"{names} mostly lie less than a second from another event. That is probably the order in which one "
            "action was written down, and it splits such an action over several steps and rows. To make these events "
            f"simultaneous, load the data with {settings(time_unit='second')}."
        )


def _count_near(shard: Shard, events: str) -> list[Row]:
    return shard.sql.rows("discovery/cautions:near_others", events=events, gap=MICROSECONDS["second"])


def has_full_windows(tracer: Tracer) -> bool:
    """Whether chance alone would put the two most common events into most windows."""
    points, instances = map(sum, zip(*tracer.ask(_sum_windows), strict=True))
    second_share = min(sorted(tracer.events.counts)[-2:]) / tracer.events.instances
    return bool((1 - second_share) ** (instances / points) <= 0.5)


def _sum_windows(shard: Shard) -> Row:
    return shard.sql.row("discovery/cautions:windows")


def _suggest_ordered(
    request: DiscoverRequest, tracer: Tracer, picks: Sequence[Figures], orders: Sequence[dict[str, Any]]
) -> Iterator[str]:
    tested = [(pick, order) for pick, order in zip(picks, orders, strict=True) if order["ordered"] is not None]
    # An episode that is far ahead of every other order, and failed only because it is rare, does not count here.
    unordered = sum(not order["ordered"] and 2 * order["rearranged_support"] >= pick.support for pick, order in tested)
    if 2 * unordered > len(tested):
        rows = "the one episode" if len(tested) == 1 else f"{unordered:,} of the {len(tested):,} episodes"
        yield (
            f"In {rows} with several steps, the events keep company but come in another order too. To "
            f"search for real orders, add {settings(ordered=True)}."
        )
    # A question about one event often has only one or two answers, so a short list is no sign of a gap there.
    elif len(picks) < (1 if request.required_events else min(_FEW_PICKS, request.top_k)) and has_full_windows(tracer):
        yield (
            "Some events here are in most windows. They cannot have a high lift, even if they always come in one "
            f"order. To search for such orders, add {settings(ordered=True)}."
        )

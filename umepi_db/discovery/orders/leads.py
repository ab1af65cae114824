"""How far an order is ahead of its rivals: the episodes in which one of its events stands elsewhere."""

from collections.abc import Collection

from umepi_db.tracing.order import Weights, swaps_of, weighted_supports
from umepi_db.tracing.steps import Steps, without_each_step
from umepi_db.tracing.tracer import Tracer

# If `A -> B` is real and B is common, then `A -> B -> B` is ahead of its rivals too, by about half as much. Where the
# second B really belongs to the order, the two leads are about equal.
_KEPT_BY_A_REPEAT = 0.8


def leads(tracer: Tracer, episodes: Collection[Steps], weights: Weights | None = None) -> dict[Steps, float]:
    """Each episode's support minus the mean support of one event's rivals. The event with the least lead counts."""
    rivals = {steps: _rivals_of(steps) for steps in episodes}
    traced = sorted({each for steps in episodes for group in ([steps], *rivals[steps]) for each in group})
    supports = weighted_supports(tracer, traced, weights)
    return {
        steps: supports[steps] - max(sum(supports[rival] for rival in group) / len(group) for group in groups)
        for steps, groups in rivals.items()
    }


def with_idle_repeats(tracer: Tracer, episodes: Collection[Steps]) -> set[Steps]:
    """Those in which an event stands twice, although once would do about as well."""
    simpler = {steps: parts for steps in episodes if (parts := without_each_repeat(steps))}
    lead = leads(tracer, set(simpler).union(*simpler.values()))
    return {
        steps for steps, parts in simpler.items() if lead[steps] < _KEPT_BY_A_REPEAT * max(map(lead.__getitem__, parts))
    }


def without_each_repeat(steps: Steps) -> list[Steps]:
    parts = zip(steps, without_each_step(steps), strict=True)
    return [part for step, part in parts if step in part and swaps_of(part)]


def _rivals_of(steps: Steps) -> list[list[Steps]]:
    """For each event, the episodes that result from moving it. For A in `A -> B -> C`, they are BAC and BCA."""
    return [
        sorted({(*rest[:to], step, *rest[to:]) for to in range(len(steps))} - {steps})
        for step, rest in zip(steps, without_each_step(steps), strict=True)
    ]

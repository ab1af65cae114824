"""Warnings that a limit of the search, and not the data, has decided where a list or an episode ends."""

from collections.abc import Collection, Iterable, Sequence

from umepi_db.core.choices import DISCOVER_MAX_LENGTH
from umepi_db.core.spelling import mention
from umepi_db.core.wording import episodes_numbered
from umepi_db.discovery.extensions import Extension
from umepi_db.discovery.giving_way import KEPT_SHARE
from umepi_db.discovery.request import DiscoverRequest
from umepi_db.tracing.lift import Figures
from umepi_db.tracing.steps import Steps, events_of, length

_NO_ROOM = "The search can follow only so many episodes at a time"


def if_rows_are_missing(request: DiscoverRequest, picks: Collection[Steps], passed_over: Iterable[Steps]) -> str | None:
    """Most of what is passed over is a variant of some pick. An episode of quite other events is not."""
    listed = frozenset[int]().union(*map(events_of, picks))
    if len(picks) in (0, request.top_k) or not any(listed.isdisjoint(events_of(steps)) for steps in passed_over):
        return None
    return (
        f"{_NO_ROOM}, and it passed over some that have no event in common with this list. So there may be more to "
        f"find. Leave out events that you have seen with {mention('exclude')}, or widen the search with a higher "
        f"{mention('top_k')}."
    )


def if_picks_go_on(picks: Sequence[Figures], passed_over: Iterable[Extension]) -> str | None:
    """The pick would probably have given way to an extension that was passed over, by an event that the list lacks."""
    above_chance = {pick.steps: pick.support - pick.expected for pick in picks}
    listed = frozenset[int]().union(*(pick.events for pick in picks))
    cut = {
        each.parent
        for each in passed_over
        if each.parent in above_chance
        and each.link.event not in listed
        and each.link.held - each.link.expected >= KEPT_SHARE * above_chance[each.parent]
    }
    if not cut:
        return None
    numbers = [number for number, pick in enumerate(picks, 1) if pick.steps in cut]
    return (
        f"{_NO_ROOM}, so {episodes_numbered(numbers)} may be only a part of something longer. To look closer, name "
        f"one of the events with {mention('contains')}."
    )


def if_picks_are_at_the_limit(request: DiscoverRequest, picks: Iterable[Steps]) -> str | None:
    """Whoever has chosen the limit knows of it."""
    numbers = [number for number, steps in enumerate(picks, 1) if length(steps) == request.max_length]
    if not numbers or request.max_length != DISCOVER_MAX_LENGTH:
        return None
    return (
        f"The search stops at {request.max_length} events, so {episodes_numbered(numbers)} may be only a part of "
        f"something longer. To go further, raise {mention('max_length')}."
    )

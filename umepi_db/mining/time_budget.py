"""--time-budget: the order in which lengths get their turn."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from umepi_db.mining.plan import Plan

_SHARE_OF_SECOND_LENGTH = 0.25
_SHARE_OF_WHOLE_SEARCH = 0.5


@dataclass
class Turn:
    max_length: int | None
    share: float
    """Of the time that is left."""
    is_finished: bool = False
    """Set by whoever takes the turn."""


def turns(plan: Plan) -> Iterator[Turn]:
    """Ends when the whole search has finished, or when a turn that had all the time left has not.

    Two short lengths come first: they make sure of an answer, and give a threshold. A search cannot be resumed, so
    the whole one gets a single long turn. If that is not enough, the lengths go on.
    """
    request, whole = plan.request, plan.max_length
    first = max(2, request.min_length, len(request.required_events))
    for length in itertools.count(first):
        is_whole = whole is not None and length >= whole
        if length == first + 1 and not is_whole:
            yield (second := Turn(length, _SHARE_OF_SECOND_LENGTH))
            yield (unlimited := Turn(whole, _SHARE_OF_WHOLE_SEARCH))
            if unlimited.is_finished:
                return
            if second.is_finished:
                continue
        yield (turn := Turn(whole if is_whole else length, 1.0))
        if is_whole or not turn.is_finished:
            return

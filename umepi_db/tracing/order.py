"""Whether the order of an episode's steps is real. docs/order.md explains the test.

If events came in random order, an episode and its swap would be equally likely to lead in each block of the data,
however popular the events are and whoever the customer is. So each block's difference is a coin toss with a weight.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from umepi_db.runtime.templates import Sql, as_list
from umepi_db.tracing.evidence import evidence, telling_occurrences
from umepi_db.tracing.tracer import Steps, Tracer

# Weights are whole numbers, so that the order of a sum cannot change it.
FULL_WEIGHT = 10_000
# An episode must be this many times as common as each swap. Enough data makes any trifle evident.
_LEAST_LEAD = 1.02

Weights = Callable[[Tracer, Mapping[int, Steps], list[int]], Sql]
"""Gives a query for the `episode`, `start` and `weight` of each occurrence in the traced batch with these keys."""


@dataclass(frozen=True)
class Order:
    support: float
    swaps: dict[Steps, float]
    """The support of each swap, from the first step to the last."""
    evidence: float
    """Against the swap that comes closest."""

    @property
    def swapped_support(self) -> int | None:
        return round(max(self.swaps.values())) if self.swaps else None

    def is_real(self, needed: float, repeats: Mapping[int, float], all_sequences: int) -> bool | None:
        """None if there is no swap. No occurrence can say more than one coin toss."""
        if not self.swaps:
            return None
        most = math.log(2) * telling_occurrences(repeats, all_sequences)
        return min(self.evidence, most) >= needed and self.support >= _LEAST_LEAD * max(self.swaps.values())


def swaps_of(steps: Steps) -> list[Steps]:
    pairs = enumerate(itertools.pairwise(steps))
    return [(*steps[:at], second, first, *steps[at + 2 :]) for at, (first, second) in pairs if first != second]


def orders(tracer: Tracer, episodes: Sequence[Steps], weights: Weights | None = None) -> list[Order]:
    """In the order given. On a sample, they are estimates for the whole."""
    pairs = [(steps, swap) for steps in episodes for swap in swaps_of(steps)]
    keys = {steps: key for key, steps in enumerate(dict.fromkeys(itertools.chain(*pairs)))}
    support = weighted_supports(tracer, keys, weights)
    signed = (
        [at, keys[steps], sign] for at, pair in enumerate(pairs) for steps, sign in zip(pair, (1, -1), strict=True)
    )
    rows = tracer.sql.rows("tracing/order:differences", pairs=as_list(signed)) if pairs else []
    found = dict.fromkeys(pairs, 0.0)
    for at, blocks, squares in rows:
        steps, swap = pairs[at]
        lead = (support[steps] - support[swap]) * tracer.share
        found[steps, swap] = _against_tosses(lead, squares / FULL_WEIGHT**2, blocks) / tracer.share
    return [
        Order(
            support.get(steps, 0.0),
            {swap: support[swap] for swap in swaps_of(steps)},
            min((found[steps, swap] for swap in swaps_of(steps)), default=0.0),
        )
        for steps in episodes
    ]


def weighted_supports(tracer: Tracer, episodes: Iterable[Steps], weights: Weights | None = None) -> dict[Steps, float]:
    """Leaves their weights in each block in `by_block`, under their places in `episodes`."""
    numbered, keep = dict(enumerate(episodes)), tracer.create
    if not numbered:
        return {}
    tracer.whole.create_once("blocks", "tracing/order:blocks")
    plain = tracer.sql.render("tracing/order:plain_weights", full_weight=FULL_WEIGHT)
    for keys in tracer.trace(numbered, None):
        weighted = weights(tracer, numbered, keys) if weights else plain
        keep("by_block", "tracing/order:by_block", weighted=weighted)
        keep = tracer.insert
    found: dict[int, int] = dict(tracer.sql.rows("tracing/order:supports"))
    return {steps: found.get(key, 0) / FULL_WEIGHT / tracer.share for key, steps in numbered.items()}


def _against_tosses(lead: float, squares: float, blocks: int) -> float:
    """The evidence of a lead that is summed over blocks, against a random sign for each.

    For a given sum of squares, luck does best where all blocks differ by as much. They are then plain coin tosses.
    """
    heads = (blocks + lead / math.sqrt(squares / blocks)) / 2
    return evidence(min(heads, blocks), blocks / 2, blocks)

"""Whether the order of an episode's steps is real. docs/order.md explains the test.

The data is cut into blocks, each a stretch of one sequence. If events came in random order, `A -> B` would be ahead
of `B -> A` in a block as often as behind it, however popular A and B are. So each block is like a coin toss, and the
test asks whether heads came up too often. A block counts for more if the difference in it is larger.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from umepi_db.runtime.templates import Sql, as_list
from umepi_db.tracing.evidence import effective_support, evidence
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer

# The weight of an ordinary occurrence. Whole numbers are used so that a sum does not depend on the order of its terms.
FULL_WEIGHT = 10_000
# An episode must be this many times as common as each swap. Otherwise, with enough data, a trivial lead would pass.
_LEAST_LEAD = 1.02

Weights = Callable[[Tracer, Mapping[int, Steps], list[int]], Sql]
"""Takes a traced batch and its keys. Returns a query for the `episode`, `start` and `weight` of each occurrence."""


@dataclass(frozen=True)
class Order:
    support: float
    swaps: dict[Steps, float]
    """The support of each swap, from the first step to the last."""
    evidence: float
    """The evidence that the episode is more common than its swaps. The weakest comparison counts."""

    @property
    def swapped_support(self) -> int | None:
        return round(max(self.swaps.values())) if self.swaps else None

    def is_real(self, needed: float, repeats: Mapping[int, float], all_sequences: int) -> bool | None:
        """None if the episode has no swap."""
        if not self.swaps:
            return None
        # Each occurrence is at best one more toss that came up heads.
        most = math.log(2) * effective_support(repeats, all_sequences)
        return min(self.evidence, most) >= needed and self.support >= _LEAST_LEAD * max(self.swaps.values())


def swaps_of(steps: Steps) -> list[Steps]:
    pairs = enumerate(itertools.pairwise(steps))
    return [(*steps[:at], second, first, *steps[at + 2 :]) for at, (first, second) in pairs if first != second]


def orders(tracer: Tracer, episodes: Sequence[Steps], weights: Weights | None = None) -> list[Order]:
    """Compares each episode with its swaps. If the tracer is a sample, the results are estimates for all the data."""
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
    """Also fills `by_block` with the weight of each episode in each block. Its key there is its index here."""
    numbered, by_block = dict(enumerate(episodes)), tracer.batched_table("by_block")
    if not numbered:
        return {}
    tracer.whole.create_once("blocks", "tracing/order:blocks")
    plain = tracer.sql.render("tracing/order:plain_weights", full_weight=FULL_WEIGHT)
    for keys in tracer.trace(numbered, None):
        weighted = weights(tracer, numbered, keys) if weights else plain
        by_block.add("tracing/order:by_block", weighted=weighted)
    found: dict[int, int] = dict(tracer.sql.rows("tracing/order:supports"))
    return {steps: found.get(key, 0) / FULL_WEIGHT / tracer.share for key, steps in numbered.items()}


def _against_tosses(lead: float, squares: float, blocks: int) -> float:
    """The evidence that `lead`, the sum of the blocks' differences, did not come from giving each a random sign.

    `squares` is the sum of their squares. For a given sum, luck does best if all differences have the same size, so
    that is assumed. The blocks are then plain coin tosses.
    """
    heads = (blocks + lead / math.sqrt(squares / blocks)) / 2
    return evidence(min(heads, blocks), blocks / 2, blocks)

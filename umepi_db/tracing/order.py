"""Whether the order of an episode's steps is real. docs/order.md explains the test.

The data is cut into blocks, each a stretch of one sequence. If events came in random order, `A -> B` would be ahead
of `B -> A` in a block as often as behind it, however popular A and B are. So each block is like a coin toss, and the
test asks whether heads came up too often. A block counts for more if the difference in it is larger.
"""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from umepi_db.runtime.executor import Row
from umepi_db.runtime.templates import Sql, as_list
from umepi_db.tracing.evidence import effective_support, evidence
from umepi_db.tracing.following import trace
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer

# The weight of an ordinary occurrence. Whole numbers are used so that a sum does not depend on the order of its terms.
FULL_WEIGHT = 10_000
# An episode must be this many times as common as each swap. Otherwise, with enough data, a trivial lead would pass.
_LEAST_LEAD = 1.02

Weights = Callable[[Shard], Callable[[Mapping[int, Steps]], Sql]]
"""Readies a shard. What it returns takes a traced batch, and gives a query for the `episode`, `start` and `weight` of
each of the shard's own occurrences."""

_Pair = tuple[Steps, Steps]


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
    support, differences = _weigh(tracer, itertools.chain(*pairs), pairs, weights)
    found = dict.fromkeys(pairs, 0.0)
    for (steps, swap), (blocks, squares) in differences.items():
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
    return _weigh(tracer, episodes, [], weights)[0]


def count_blocks(tracer: Tracer) -> int:
    return sum(tracer.ask(_count_blocks))


def _count_blocks(shard: Shard) -> int:
    return int(shard.sql.row("tracing/order:block_count")[0])


def _weigh(
    tracer: Tracer, episodes: Iterable[Steps], pairs: Sequence[_Pair], weights: Weights | None
) -> tuple[dict[Steps, float], dict[_Pair, tuple[int, int]]]:
    """The support of each episode. And for each pair, the blocks in which it differs and the sum of their squares."""
    keys = {steps: key for key, steps in enumerate(dict.fromkeys(episodes))}
    signed = [
        [at, keys[steps], sign]
        for at, pair in enumerate(dict.fromkeys(pairs))
        for steps, sign in zip(pair, (1, -1), strict=True)
    ]
    supports, blocks, squares = Counter[int](), Counter[int](), Counter[int]()
    for of_episodes, of_pairs in tracer.ask(_weigh_blocks, dict(enumerate(keys)), signed, weights) if keys else ():
        supports.update(dict(of_episodes))
        for at, differing, squared in of_pairs:
            blocks[at] += differing
            squares[at] += squared
    return (
        {steps: supports[key] / FULL_WEIGHT / tracer.share for steps, key in keys.items()},
        {pair: (blocks[at], squares[at]) for at, pair in enumerate(dict.fromkeys(pairs)) if blocks[at]},
    )


def _weigh_blocks(
    shard: Shard, episodes: Mapping[int, Steps], signed: list[list[int]], weights: Weights | None
) -> tuple[list[Row], list[Row]]:
    """A block never lies in two shards, so these sums add up."""
    by_block, plain = (
        shard.batched("by_block"),
        shard.sql.render("tracing/order:plain_weights", full_weight=FULL_WEIGHT),
    )
    weighted = weights(shard) if weights else lambda batch: plain
    for batch in trace(shard, episodes, sums_utility=False):
        by_block.add("tracing/order:by_block", weighted=weighted(batch))
    differences = shard.sql.rows("tracing/order:differences", pairs=as_list(signed)) if signed else []
    return shard.sql.rows("tracing/order:supports"), differences


def _against_tosses(lead: float, squares: float, blocks: int) -> float:
    """The evidence that `lead`, the sum of the blocks' differences, did not come from giving each a random sign.

    `squares` is the sum of their squares. For a given sum, luck does best if all differences have the same size, so
    that is assumed. The blocks are then plain coin tosses.
    """
    heads = (blocks + lead / math.sqrt(squares / blocks)) / 2
    return evidence(min(heads, blocks), blocks / 2, blocks)

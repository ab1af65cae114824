"""Whether the order of an episode's steps is real. docs/methods.md explains the test.

The data is cut into blocks, each a stretch of one sequence. If events came in random order, `A -> B` would be ahead
of `B -> A` in a block as often as behind it, however popular A and B are. So each block is like a coin toss, and the
test asks whether heads came up too often. A block counts for more if the difference in it is larger.

For a longer episode it is not enough to beat its swaps. If A is often logged twice, `A -> A -> B` beats `A -> B -> A`
whatever B is. So it must also beat its reverse, which luck makes just as common even where events come in bursts or at
even intervals. And if `A -> B` is a close pair, `X -> A -> B` beats its swaps and its reverse whatever X is. So it must
also beat its rotations, one of which is `A -> B -> X`.
"""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from umepi_db.runtime.executor import Row
from umepi_db.runtime.templates import Sql, as_list
from umepi_db.tracing.evidence import effective_support, evidence
from umepi_db.tracing.following import trace
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer

# The weight of an ordinary occurrence. Whole numbers are used so that a sum does not depend on the order of its terms.
FULL_WEIGHT = 10_000
# An episode must be this many times as common as a rival. Otherwise, with enough data, a trivial lead would pass.
_LEAST_LEAD = 1.02

Weights = Callable[[Shard], Callable[[Mapping[int, Steps]], Sql]]
"""Readies a shard. What it returns takes a traced batch, and gives a query for the `episode`, `start` and `weight` of
each of the shard's own occurrences."""

_Pair = tuple[Steps, Steps]


@dataclass(frozen=True)
class Order:
    """Both supports are None if the episode has no swap."""

    swapped_support: int | None
    rearranged_support: int | None
    """That of its most common swap, reverse or rotation."""
    needed: float
    is_ahead: bool
    """Whether it beats all of those, with the evidence that is needed."""
    is_cyclic: bool
    """Whether a rotation had to be excused for that."""

    def is_real(self, repeats: Mapping[int, float], all_sequences: int) -> bool | None:
        """None if the episode has no swap."""
        if self.swapped_support is None:
            return None
        # Each occurrence is at best one more toss that came up heads.
        return self.is_ahead and math.log(2) * effective_support(repeats, all_sequences) >= self.needed


def swaps_of(steps: Steps) -> list[Steps]:
    pairs = enumerate(itertools.pairwise(steps))
    return [(*steps[:at], second, first, *steps[at + 2 :]) for at, (first, second) in pairs if first != second]


def rearrangements_of(steps: Steps) -> list[Steps]:
    """Its swaps, its reverse and its rotations. The reverse of `A -> B -> A` is the episode itself."""
    swaps = swaps_of(steps)
    return list(dict.fromkeys([*swaps, steps[::-1], *_rotations(steps).values()])) if swaps else []


def _rotations(steps: Steps) -> dict[int, Steps]:
    """A rotation cuts the episode at one arrow and exchanges the two parts. Its key is the steps before that arrow."""
    rotated = {cut: (*steps[cut:], *steps[:cut]) for cut in range(1, len(steps))}
    return {cut: rotation for cut, rotation in rotated.items() if rotation != steps}


def orders(tracer: Tracer, needed: Mapping[Steps, float], weights: Weights | None = None) -> dict[Steps, Order]:
    """Tests episodes, each given with the evidence that it needs. In a sample, the results are estimates."""
    rivals = {steps: rearrangements_of(steps) for steps in needed}
    support, found = _contests(tracer, [(steps, rival) for steps in rivals for rival in rivals[steps]], weights)

    def beats(steps: Steps, rival: Steps) -> bool:
        return found[steps, rival] >= needed[steps]

    def most_common(episodes: list[Steps]) -> int | None:
        return round(max(support[each] for each in episodes)) if episodes else None

    # One turn of a cycle is level with its rotations, however strict the cycle is. So a rotation that is not beaten is
    # excused if the two steps at its arrow have a real order by themselves.
    doubtful_arrows = {
        steps: [steps[cut - 1 : cut + 1] for cut, rotation in _rotations(steps).items() if not beats(steps, rotation)]
        for steps in needed
        if rivals[steps] and all(beats(steps, rival) for rival in (*swaps_of(steps), steps[::-1]))
    }
    _, of_arrows = _contests(tracer, [(two, two[::-1]) for two in itertools.chain(*doubtful_arrows.values())], weights)
    return {
        steps: Order(
            most_common(swaps_of(steps)),
            most_common(rivals[steps]),
            enough,
            steps in doubtful_arrows and all(of_arrows[two, two[::-1]] >= enough for two in doubtful_arrows[steps]),
            bool(doubtful_arrows.get(steps)),
        )
        for steps, enough in needed.items()
    }


class SwapTest(NamedTuple):
    """The first part of the test, which is enough to steer a search."""

    lead: float
    """Its support minus that of its most common swap."""
    evidence: float
    """That of the weakest comparison."""


def swap_tests(tracer: Tracer, episodes: Sequence[Steps]) -> list[SwapTest]:
    support, found = _contests(tracer, [(steps, swap) for steps in episodes for swap in swaps_of(steps)], None)
    return [
        SwapTest(
            min((support[steps] - support[swap] for swap in swaps_of(steps)), default=0.0),
            min((found[steps, swap] for swap in swaps_of(steps)), default=0.0),
        )
        for steps in episodes
    ]


def _contests(
    tracer: Tracer, pairs: Sequence[_Pair], weights: Weights | None
) -> tuple[dict[Steps, float], dict[_Pair, float]]:
    """The support of each episode. And for each pair, the evidence that its first is more common than its second."""
    support, differences = _weigh(tracer, itertools.chain(*pairs), pairs, weights)
    found = dict.fromkeys(pairs, 0.0)
    for (steps, rival), (blocks, squares) in differences.items():
        if support[steps] >= _LEAST_LEAD * support[rival]:
            lead = (support[steps] - support[rival]) * tracer.share
            found[steps, rival] = _against_tosses(lead, squares / FULL_WEIGHT**2, blocks) / tracer.share
    return support, found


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
    by_block = shard.batched("by_block")
    plain = shard.sql.render("tracing/order:plain_weights", full_weight=FULL_WEIGHT)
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

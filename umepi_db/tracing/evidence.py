"""How much evidence a count gives against luck, and how much is needed.

Evidence of 3 means that luck gives such a result with a probability of at most exp(-3), which is 5%.
"""

import math
from collections.abc import Mapping

# The accepted probability that, of all the episodes of one length that were tried, any passes by luck.
_RISK = 0.05

# Repeats count in full once they are spread over this share of the sequences.
WIDE_SPREAD = 0.1


def evidence_needed(tries: int) -> float:
    """The more episodes are tried, the likelier it is that one of them is lucky, so the more each one needs."""
    return math.log(max(tries, 1) / _RISK)


def evidence(held: float, expected: float, rooms: float) -> float:
    """The evidence if `held` of the rooms hold an event where only `expected` should. This is Hoeffding's bound."""
    if held <= expected:
        return 0.0
    empty = rooms - held
    return held * math.log(held / expected) + (empty * math.log(empty / (rooms - expected)) if empty > 0 else 0)


def effective_support(repeats: Mapping[int, float], all_sequences: int) -> float:
    """An episode's support, with less credit for repeats that come from only a few sequences.

    One wholesaler among 300 customers counts about once, however often it repeats an episode. But if all of 45 devices
    repeat it, every occurrence counts. The rule is that a sequence counts for at most 1 + n / s occurrences, where n
    is the result and s is a tenth of all the sequences. `repeats` is as in `Totals`.
    """
    spread = WIDE_SPREAD * all_sequences
    capped, uncapped = 0.0, sum(times * sequences for times, sequences in repeats.items())
    counted = uncapped
    for times in sorted(repeats, reverse=True):
        if times <= 1 + counted / spread:
            break
        capped, uncapped = capped + repeats[times], uncapped - times * repeats[times]
        # Solves counted = uncapped + capped * (1 + counted / spread). The test above keeps capped below spread.
        counted = (uncapped + capped) / (1 - capped / spread)
    return counted

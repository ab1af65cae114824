"""How much evidence it takes to rule out luck, and how much of it repeats within a few sequences can give.

Evidence e means that luck gives such a result with a probability of at most exp(-e).
"""

import math
from collections.abc import Mapping

# The chance that any of the episodes tried at one length passes by luck.
_RISK = 0.05

# Repeats count in full once they are spread over this share of the sequences.
WIDE_SPREAD = 0.1


def evidence_needed(tries: int) -> float:
    return math.log(max(tries, 1) / _RISK)


def evidence(held: float, expected: float, rooms: float) -> float:
    """That so many of the rooms are filled where fewer are expected. This is Hoeffding's bound."""
    if held <= expected:
        return 0.0
    empty = rooms - held
    return held * math.log(held / expected) + (empty * math.log(empty / (rooms - expected)) if empty > 0 else 0)


def telling_occurrences(repeats: Mapping[int, float], all_sequences: int) -> float:
    """An episode's occurrences, less those with which a few sequences stand far above the others.

    A sequence counts once, and beyond that for no more than its part if all that count were spread evenly over a tenth
    of the sequences. So 45 devices that all repeat an episode count in full, and one wholesaler among 300 customers
    counts once.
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

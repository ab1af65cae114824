"""Tells whether an episode is little more than a part of a longer one.

If `A -> B` is nearly always followed by C, then `A -> B -> C` says it all. `A -> B` then gives way, and is not listed.
"""

from umepi_db.discovery.candidates import Candidate
from umepi_db.tracing.steps import contains

# The longer episode must have this share of the part's support above chance (support minus expected support).
KEPT_SHARE = 0.6
# More is asked of an estimate, because a part that gives way by mistake is gone for good.
_KEPT_SHARE_IN_A_SAMPLE = 0.7


def gives_way(shorter: Candidate, longer: Candidate) -> bool:
    short, long = shorter.figures, longer.figures
    if not short.events <= long.events or short.steps == long.steps:
        return False
    kept = KEPT_SHARE if shorter.tracer.share == longer.tracer.share == 1 else _KEPT_SHARE_IN_A_SAMPLE
    keeps_enough = long.support - long.expected >= kept * (short.support - short.expected)
    return keeps_enough and contains(long.steps, short.steps)

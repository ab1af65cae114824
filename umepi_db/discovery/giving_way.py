"""Tells whether an episode is little more than a part of a longer one."""

from umepi_db.discovery.candidates import Candidate
from umepi_db.tracing.tracer import Steps

# An episode gives way to one that contains it and keeps this share of its support above chance.
KEPT_SHARE = 0.6
# A part that gives way is lost with all of its other occurrences, so an estimate must be clearly above that.
_KEPT_SHARE_IN_A_SAMPLE = 0.7


def gives_way(shorter: Candidate, longer: Candidate) -> bool:
    part, whole = shorter.figures, longer.figures
    if not part.events <= whole.events or part.steps == whole.steps:
        return False
    kept = KEPT_SHARE if shorter.tracer.share == longer.tracer.share == 1 else _KEPT_SHARE_IN_A_SAMPLE
    keeps_enough = whole.support - whole.expected >= kept * (part.support - part.expected)
    return keeps_enough and contains(whole.steps, part.steps)


def contains(whole: Steps, part: Steps) -> bool:
    later_steps = iter(whole)
    return all(any(set(step) <= set(wider) for wider in later_steps) for step in part)

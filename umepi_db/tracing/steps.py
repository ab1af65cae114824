"""An episode as the tracer sees it: steps of numbered events."""

Step = tuple[int, ...]
"""The numbers of a step's events, in ascending order."""

Steps = tuple[Step, ...]


def events_of(steps: Steps) -> frozenset[int]:
    return frozenset(event for step in steps for event in step)


def length(steps: Steps) -> int:
    return sum(map(len, steps))


def contains(longer: Steps, part: Steps) -> bool:
    """Whether `part` is what remains of `longer` when some events, or none, are taken out."""
    later_steps = iter(longer)
    return all(any(set(step) <= set(wider) for wider in later_steps) for step in part)

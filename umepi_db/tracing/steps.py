"""An episode as the tracer sees it: steps of numbered events."""

from collections.abc import Callable, Iterator, Mapping

Step = tuple[int, ...]
"""The numbers of a step's events, in ascending order."""

Steps = tuple[Step, ...]


def events_of(steps: Steps) -> frozenset[int]:
    return frozenset(event for step in steps for event in step)


def length(steps: Steps) -> int:
    return sum(map(len, steps))


def without_each_step(steps: Steps) -> list[Steps]:
    return [(*steps[:at], *steps[at + 1 :]) for at in range(len(steps))]


def contains(longer: Steps, part: Steps) -> bool:
    """Whether `part` is what remains of `longer` when some events, or none, are taken out."""
    later_steps = iter(longer)
    return all(any(set(step) <= set(wider) for wider in later_steps) for step in part)


def batches(
    episodes: Mapping[int, Steps], rows: Callable[[int], float], most_rows: float
) -> Iterator[dict[int, Steps]]:
    """The episodes are sorted, so that those which begin alike get into one batch and share their attempts."""
    batch: dict[int, Steps] = {}
    rows_so_far = 0.0
    for key in sorted(episodes, key=episodes.__getitem__):
        if batch and rows_so_far + rows(key) > most_rows:
            yield batch
            batch, rows_so_far = {}, 0
        batch[key] = episodes[key]
        rows_so_far += rows(key)
    if batch:
        yield batch

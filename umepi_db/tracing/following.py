"""Follows episodes through one shard, a batch at a time. Every question about occurrences starts here."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping

from umepi_db.runtime.templates import Sql, as_list
from umepi_db.tracing.fits import Fits
from umepi_db.tracing.prefix_tree import PrefixTree
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Step, Steps, batches

# If a later step is this many times rarer than the first, attempts are only started near that later step.
_MUCH_RARER = 16


def trace(
    shard: Shard,
    episodes: Mapping[int, Steps],
    *,
    by_rule: bool = False,
    sums_utility: bool = True,
    looking_for: Mapping[int, Iterable[int]] | None = None,
) -> Iterator[dict[int, Steps]]:
    """Puts the occurrences of one batch after another into the table `traced`, and yields each batch.

    The table has `episode`, `sequence`, the time points `start` and `finish`, the `points` of all steps, and `utility`
    in whole units. Only the rows with `is_own` may be counted, since another shard counts the others.

    Steps are at their earliest fits, unless `by_rule` lets the rule choose. Without `sums_utility` tracing is faster,
    but `utility` is meaningless. `looking_for` gives, for a key, further events that will be looked up in `masks`.
    """
    fits = Fits.of(shard)
    for batch in _batches(shard, episodes, lambda steps: _step_to_start_near(shard, steps)):
        sought = {event for key in batch for event in (looking_for or {}).get(key, ())}
        step_numbers = fits.find({(event,) for event in sought}.union(*batch.values()))
        paths = {key: [step_numbers[step] for step in steps] for key, steps in batch.items()}
        fits.mask(sought.union(*(path for path in paths.values() if len(path) > 1)))
        ahead = {key: step_numbers[_step_to_start_near(shard, steps)] for key, steps in batch.items()}
        _find_earliest(shard, paths, ahead, sums_utility=sums_utility)
        if by_rule and shard.rule.takes_best_fit:
            _choose_best_fits(shard, {key: path for key, path in paths.items() if len(path) > 2})
        yield batch


def follow_attempts(shard: Shard, episodes: Mapping[int, Steps], *, sums_utility: bool) -> Iterator[dict[int, Steps]]:
    """Like `trace`, but fills `steps_taken` with each of the shard's own attempts, whether or not it finishes."""
    fits = Fits.of(shard)
    for batch in _batches(shard, episodes, lambda steps: steps[0]):
        step_numbers = fits.find(set().union(*batch.values()))
        fits.mask(step_numbers.values())
        tree, roots, nodes = PrefixTree(), dict[int, int](), list[list[int]]()
        for key, steps in batch.items():
            first, *later = (step_numbers[step] for step in steps)
            path = itertools.accumulate(later, tree.add_one, initial=roots.setdefault(first, -1 - len(roots)))
            nodes += ([key, node, number] for number, node in enumerate(path, 1))
        shard.create(
            "steps_taken",
            "tracing/earliest:steps_taken",
            roots=as_list([node, step, step] for step, node in roots.items()),
            nodes=as_list(node for level in tree.take_new() for node in level),
            steps=as_list(step_numbers.values()),
            episodes=as_list(nodes),
            sums_utility=sums_utility,
        )
        yield batch


def instances_of(shard: Shard, batch: Mapping[int, Steps]) -> Sql:
    """A query for the instances that make up the occurrences in `traced`."""
    events = ([key, at, event] for key, steps in batch.items() for at, step in enumerate(steps, 1) for event in step)
    return shard.sql.render("tracing/instances:of_occurrences", events=as_list(events))


def _most_fits(shard: Shard, step: Step) -> int:
    return min(shard.counts[event] for event in step)


def _step_to_start_near(shard: Shard, steps: Steps) -> Step:
    """Usually the first step, because two episodes can share their attempts only if this step is the same."""
    rarest = min(steps, key=lambda step: _most_fits(shard, step))
    return rarest if _most_fits(shard, rarest) * _MUCH_RARER < _most_fits(shard, steps[0]) else steps[0]


def _batches(shard: Shard, episodes: Mapping[int, Steps], start: Callable[[Steps], Step]) -> Iterator[dict[int, Steps]]:
    rows = {key: _most_fits(shard, start(steps)) * len(steps) for key, steps in episodes.items()}
    return batches(episodes, rows.__getitem__, shard.batch_rows)


def _find_earliest(
    shard: Shard, paths: Mapping[int, list[int]], ahead: Mapping[int, int], *, sums_utility: bool
) -> None:
    """Fills `traced`. `paths` has the numbers of each episode's steps, and `ahead` the step to start near."""
    tree, single, several = PrefixTree(), [], []
    roots: dict[tuple[int, int], int] = {}
    for key, (first, *later) in paths.items():
        if later:
            root = roots.setdefault((first, ahead[key]), -1 - len(roots))
            several.append([key, tree.add(root, later)])
        else:
            single.append([key, first])
    traced = shard.batched("traced")
    if single:
        traced.add("tracing/earliest:single_steps", episodes=as_list(single))
    if several:
        traced.add(
            "tracing/earliest:several_steps",
            roots=as_list([node, *steps] for steps, node in roots.items()),
            nodes=as_list(node for nodes in tree.take_new() for node in nodes),
            episodes=as_list(several),
            steps=as_list({step for path in paths.values() for step in path}),
            sums_utility=sums_utility,
        )


def _choose_best_fits(shard: Shard, paths: Mapping[int, list[int]]) -> None:
    """Moves the middle steps of the occurrences in `traced` to where they are worth most."""
    for index in range(max(map(len, paths.values()), default=0)):
        steps = as_list([key, path[index]] for key, path in paths.items() if index < len(path))
        stage = "next_choices" if index else "first_choices"
        shard.create("choices", f"tracing/best_fits:{stage}", steps=steps, number=index + 1)
        if index >= 2:
            shard.sql.rows("tracing/best_fits:apply", number=index + 1)

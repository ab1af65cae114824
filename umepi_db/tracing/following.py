"""Follows episodes through one shard, a batch at a time. Every question about occurrences starts here."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from umepi_db.runtime.templates import Sql, as_list
from umepi_db.tracing.fits import Fits
from umepi_db.tracing.paths import Paths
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

    Under rules for steps, an empty step in the middle stands for one that is left out. It has no entry in `points`.
    """
    fits, takes_best_fit = Fits.of(shard), by_rule and shard.rule.takes_best_fit
    whole_steps = {key: tuple(filter(None, steps)) for key, steps in episodes.items()}
    for batch in _batches(shard, whole_steps, lambda steps: _step_to_start_near(shard, steps)):
        sought = {event for key in batch for event in (looking_for or {}).get(key, ())}
        step_numbers = fits.find({(event,) for event in sought}.union(*batch.values()))
        numbered = {key: [step_numbers[step] for step in steps] for key, steps in batch.items()}
        fits.mask(sought.union(*(path for path in numbered.values() if len(path) > 1)))
        traced, paths, several = shard.batched("traced"), Paths(), []
        if single := [[key, *path] for key, path in numbered.items() if len(path) == 1]:
            traced.add("tracing/earliest:single_steps", episodes=as_list(single))
        for key in (key for key in batch if len(batch[key]) > 1):
            left_out = episodes[key].index(()) if () in episodes[key] else None
            near = step_numbers[_step_to_start_near(shard, batch[key])]
            several.append([key, paths.add(numbered[key], near, left_out)[-1]])
        if several:
            traced.add(
                _statement(shard, "several_steps"),
                **paths.sql_values(shard.rule),
                episodes=as_list(several),
                sums_utility=sums_utility or takes_best_fit,
                takes_best_fit=takes_best_fit,
                is_minimal=True,
            )
        if takes_best_fit and not shard.rule.limits_steps:
            _choose_best_fits(shard, {key: path for key, path in numbered.items() if len(path) > 2})
        yield batch


def follow_attempts(
    shard: Shard, episodes: Mapping[int, Steps], *, sums_utility: bool
) -> Iterator[dict[int, list[int]]]:
    """Like `trace`, but fills `steps_taken` with each of the shard's own attempts, whether or not it finishes.

    It yields each episode of a batch with the numbers that its steps have in `fits`.
    """
    fits = Fits.of(shard)
    for batch in _batches(shard, episodes, lambda steps: steps[0]):
        step_numbers = fits.find(set().union(*batch.values()))
        fits.mask(step_numbers.values())
        numbered, paths = {key: [step_numbers[step] for step in steps] for key, steps in batch.items()}, Paths()
        nodes = [
            [key, node, number, step]
            for key, path in numbered.items()
            for number, (node, step) in enumerate(zip(paths.add(path, path[0]), path, strict=True), 1)
        ]
        shard.create(
            "steps_taken",
            _statement(shard, "steps_taken"),
            **paths.sql_values(shard.rule),
            episodes=as_list(nodes),
            sums_utility=sums_utility and not shard.rule.limits_steps,
            takes_best_fit=False,
            is_minimal=False,
        )
        yield numbered


def _statement(shard: Shard, name: str) -> str:
    return ("tracing/step_rules:" if shard.rule.limits_steps else "tracing/earliest:") + name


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


def _choose_best_fits(shard: Shard, paths: Mapping[int, list[int]]) -> None:
    """Moves the middle steps of the occurrences in `traced` to where they are worth most."""
    for index in range(max(map(len, paths.values()), default=0)):
        steps = as_list([key, path[index]] for key, path in paths.items() if index < len(path))
        stage = "next_choices" if index else "first_choices"
        shard.create("choices", f"tracing/best_fits:{stage}", steps=steps, number=index + 1)
        if index >= 2:
            shard.sql.rows("tracing/best_fits:apply", number=index + 1)

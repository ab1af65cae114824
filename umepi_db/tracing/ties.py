"""Warns when many attempts look unfinished only because their next step came at the very same time."""

import itertools
from collections import Counter
from collections.abc import Iterable, Mapping

from umepi_db.core.spelling import mention, settings
from umepi_db.core.wording import counted, episodes_numbered
from umepi_db.runtime.executor import Row
from umepi_db.runtime.templates import Query, as_list
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps

# It takes this many of an episode's unfinished attempts, and this share of them.
_FEWEST, _LEAST_SHARE = 5, 0.15
_NO_STEP = -1


def count_ties(shard: Shard, episodes: Mapping[int, Steps], batch: Mapping[int, list[int]]) -> Query:
    """A query for one batch of `follow_attempts`, with the rows that `about_ties` takes."""
    if not shard.has_baskets:
        return shard.sql.query("tracing/ties:none")
    # In `A -> A` the next step always fits where the first does, and that is no second event.
    next_steps = [
        [key, number, _NO_STEP if set(after) & set(step) else path[number]]
        for key, path in batch.items()
        for number, (step, after) in enumerate(itertools.pairwise(episodes[key]), 1)
    ]
    return shard.sql.query("tracing/ties:of_attempts", next_steps=as_list(next_steps))


def about_ties(rows: Iterable[Row], min_gap: int | None) -> str | None:
    """Each row has an `episode_id`, some of its unfinished attempts, and how many of them are tied."""
    unfinished, tied = Counter[int](), Counter[int]()
    for number, own_unfinished, own_tied in rows:
        unfinished[number] += own_unfinished
        tied[number] += own_tied
    numbers = [number for number in sorted(tied) if tied[number] >= max(_FEWEST, _LEAST_SHARE * unfinished[number])]
    if not numbers or min_gap:  # under a least gap, such a step would be too soon anyway
        return None
    attempts = counted(sum(unfinished[number] for number in numbers), "unfinished attempt")
    return (
        f"In {sum(tied[number] for number in numbers):,} of the {attempts} at {episodes_numbered(numbers)}, the next "
        "step did happen, but at the very same time as the step before, so it does not count as later. If those rows "
        f"have an order, load the data with {mention('order_by')} or {settings(row_order=True)}. If they have none, "
        "ask for both in one step, as in {A, B}."
    )

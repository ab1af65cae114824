"""How often episodes occur, in how many sequences, and what they are worth."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from umepi_db.runtime.executor import Row
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.following import trace
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer


class Totals(NamedTuple):
    support: int = 0
    sequences: int = 0
    utility: int = 0
    """In whole units."""
    repeats: Mapping[int, float] = {}
    """For each number of occurrences, how many sequences have that many."""


def totals(
    tracer: Tracer, episodes: Sequence[Steps], *, by_rule: bool = False, sums_utility: bool = True
) -> list[Totals]:
    """The totals of each episode, in the order given. `trace` explains the two keywords."""
    answers = tracer.ask(_count, dict(enumerate(episodes)), by_rule, sums_utility) if episodes else []
    found = add_up(answers)
    return [found.get(key, Totals()) for key in range(len(episodes))]


def _count(shard: Shard, episodes: Mapping[int, Steps], by_rule: bool, sums_utility: bool) -> list[Row]:
    batches = trace(shard, episodes, by_rule=by_rule, sums_utility=sums_utility)
    return [row for batch in batches for row in count_traced(shard, batch)]


def count_traced(shard: Shard, keys: Iterable[int]) -> list[Row]:
    """One shard's part of the totals of these episodes in `traced`."""
    return shard.sql.rows("tracing/totals:of_traced", episodes=as_list(keys))


def add_up(answers: Iterable[list[Row]]) -> dict[int, Totals]:
    """Turns the shards' rows of `tracing/totals:sum_up` into totals. An episode that never occurs is left out."""
    utilities: Counter[int] = Counter()
    repeats: dict[int, Counter[int]] = defaultdict(Counter)
    in_cut_sequences: Counter[tuple[int, int]] = Counter()
    for key, cut_sequence, utility, histogram in itertools.chain(*answers):
        utilities[key] += utility
        if cut_sequence is None:
            repeats[key].update(histogram)
        else:
            in_cut_sequences[key, cut_sequence] += sum(histogram.keys())
    for (key, _), times in in_cut_sequences.items():
        repeats[key][times] += 1
    return {
        key: Totals(sum(times * n for times, n in own.items()), own.total(), utilities[key], dict(sorted(own.items())))
        for key, own in repeats.items()
    }

"""How often episodes occur, in how many sequences, and what they are worth."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from umepi_db.core.choices import OccurrenceUtility
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer


class Totals(NamedTuple):
    support: int = 0
    sequences: int = 0
    utility: int = 0
    """In whole units."""
    repeats: Mapping[int, float] = {}
    """For each number of occurrences, how many sequences have that many."""


def totals(tracer: Tracer, episodes: Sequence[Steps], counting: OccurrenceUtility | None = "earliest") -> list[Totals]:
    """The totals of each episode, in the order given."""
    found: dict[int, Totals] = {}
    for keys in tracer.trace(dict(enumerate(episodes)), counting):
        found |= totals_of_batch(tracer, keys)
    return [found.get(key, Totals()) for key in range(len(episodes))]


def totals_of_batch(tracer: Tracer, keys: Iterable[int]) -> dict[int, Totals]:
    """The totals of these episodes in `traced`. An episode that never occurs is left out."""
    return {key: Totals(*total) for key, *total in tracer.sql.rows("tracing/totals:of_traced", episodes=as_list(keys))}

"""How much of the data's value a list of episodes covers, with each event instance counted once."""

import itertools
from collections.abc import Sequence
from decimal import Decimal

from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer


def coverage(tracer: Tracer, episodes: Sequence[Steps]) -> list[Decimal]:
    """The coverage of the first episode, of the first two, and so on."""
    if not episodes:
        return []
    numbered, claims = dict(enumerate(episodes)), tracer.batched_table("claims")
    for keys in tracer.trace(numbered, tracer.rule.occurrence_utility):
        claims.add("tracing/instances:claims", instances=tracer.instances(numbered, keys))
    gains: dict[int, int] = dict(tracer.sql.rows("tracing/instances:gains"))
    return [tracer.in_data_units(units) for units in itertools.accumulate(gains.get(key, 0) for key in numbered)]

"""How much of the data's value a list of episodes covers, with each event instance counted once."""

import itertools
from collections.abc import Sequence
from decimal import Decimal

from umepi_db.core.choices import OccurrenceUtility
from umepi_db.tracing.tracer import Steps, Tracer


def coverage(tracer: Tracer, episodes: Sequence[Steps], counting: OccurrenceUtility) -> list[Decimal]:
    """For each episode, the utility of the events in its occurrences or in those of an earlier one."""
    if not episodes:
        return []
    numbered, keep = dict(enumerate(episodes)), tracer.create
    for keys in tracer.trace(numbered, counting):
        keep("claims", "tracing/instances:claims", instances=tracer.instances(numbered, keys))
        keep = tracer.insert
    gains: dict[int, int] = dict(tracer.sql.rows("tracing/instances:gains"))
    return [tracer.in_data_units(units) for units in itertools.accumulate(gains.get(key, 0) for key in numbered)]

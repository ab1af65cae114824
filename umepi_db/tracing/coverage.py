"""How much of the data's value a list of episodes covers, with each event instance counted once."""

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal

from umepi_db.tracing.following import instances_of, trace
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer


def coverage(tracer: Tracer, episodes: Sequence[Steps]) -> list[Decimal]:
    """The coverage of the first episode, of the first two, and so on."""
    if not episodes:
        return []
    gains: Counter[int] = Counter()
    for answer in tracer.ask(_gains, dict(enumerate(episodes))):
        gains.update(answer)
    return list(map(tracer.in_data_units, itertools.accumulate(gains[key] for key in range(len(episodes)))))


def _gains(shard: Shard, episodes: Mapping[int, Steps]) -> dict[int, int]:
    claims = shard.batched("claims")
    for batch in trace(shard, episodes, by_rule=True, sums_utility=False):
        claims.add("tracing/instances:claims", instances=instances_of(shard, batch))
    return dict(shard.sql.rows("tracing/instances:gains"))

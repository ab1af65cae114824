"""The instances of episodes that a search asks about again and again. Each shard keeps them in `kept_instances`."""

from collections.abc import Sequence

from umepi_db.tracing.following import instances_of, trace
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps


class KeptInstances:
    def __init__(self, shard: Shard, by_rule: bool) -> None:
        self._shard, self._by_rule = shard, by_rule
        self._table = shard.batched("kept_instances", is_kept=True)
        self._keys: dict[Steps, int] = {}

    @classmethod
    def of(cls, shard: Shard, *, by_rule: bool) -> "KeptInstances":
        return shard.keep("kept_instances", by_rule, lambda: cls(shard, by_rule))

    def keys(self, episodes: Sequence[Steps]) -> list[int]:
        """Their keys in the table, in this shard alone. Those that it lacks are traced first."""
        new = dict(enumerate((steps for steps in dict.fromkeys(episodes) if steps not in self._keys), len(self._keys)))
        for batch in trace(self._shard, new, by_rule=self._by_rule, sums_utility=False):
            self._table.add("tracing/instances:kept", instances=instances_of(self._shard, batch))
        self._keys |= {steps: key for key, steps in new.items()}
        return [self._keys[steps] for steps in episodes]

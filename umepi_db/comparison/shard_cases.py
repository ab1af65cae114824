"""What one shard knows of its cases: how busy each is, which episodes it shows, and so which class it is in."""

from collections.abc import Mapping

from umepi_db.runtime.templates import Sql
from umepi_db.tracing.following import trace
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps


class ShardCases:
    """Episodes have the keys that `Classes` gave them. Whatever a question needs and the shard lacks is made first."""

    def __init__(self, shard: Shard) -> None:
        self._shard = shard
        self._shown = shard.batched("shown", is_kept=True)
        self._traced: set[int] = set()
        self._splits = 0
        shard.sql.create(shard.table("activity"), "comparison/classes:activity")

    @classmethod
    def of(cls, shard: Shard) -> "ShardCases":
        return shard.keep("cases", None, lambda: cls(shard))

    def show(self, episodes: Mapping[int, Steps]) -> None:
        """Makes sure that `shown` has these episodes."""
        new = {key: steps for key, steps in episodes.items() if key not in self._traced}
        for _ in trace(self._shard, new, sums_utility=False):
            self._shown.add("comparison/classes:shown")
        self._traced.update(new)

    def classes(self, picks: Mapping[int, Steps]) -> Sql:
        """The table with each case's class, once split by these picks. They are none, or all that there are so far."""
        unsplit, split = self._shard.table("activity"), self._shard.table("split_classes")
        self.show(picks)
        for key in list(picks)[self._splits :]:
            before = split if self._splits else unsplit
            self._splits += 1
            self._shard.sql.create(
                split, "comparison/classes:split_classes", classes=before, pick=key, number=self._splits
            )
        return split if picks else unsplit

"""Sorts the cases into classes of about equal activity, and compares the groups within each class."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from umepi_db.comparison.evidence import Difference, exact_evidence
from umepi_db.comparison.shard_cases import ShardCases
from umepi_db.runtime.executor import Row
from umepi_db.runtime.templates import Sql, as_list
from umepi_db.tracing.crew import Tables
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer

_numbers = itertools.count()


class Classes:
    """An episode's key is its index in `episodes`."""

    def __init__(self, tracer: Tracer, group_count: int, only_group: int | None) -> None:
        """With `only_group`, it is of no interest what is more common in another one."""
        self.tracer, self.group_count, self._only_group = tracer, group_count, only_group
        self.episodes: list[Steps] = []
        self.picks: dict[int, Steps] = {}
        """The episodes that have split the classes, by their keys."""
        self._keys: dict[Steps, int] = {}
        # With two groups one target is enough, since an episode that is rarer in one is more common in the other.
        self._targets = list(range(group_count)) if group_count > 2 else [0]
        self._margins: dict[tuple[Tracer, int], Sql] = {}
        self._differences: dict[tuple[Tracer, int], dict[int, list[Difference]]] = defaultdict(dict)
        """Both are kept by tracer, and by the number of picks that had split the classes."""

    def margins(self, tracer: Tracer, *, is_split: bool) -> Sql:
        """The table with the size of each class, and its members of each target, in all the cases or in a sample."""
        picks = self.picks if is_split else {}
        if (tracer, len(picks)) not in self._margins:
            table = self._margins[tracer, len(picks)] = Sql(f"margins_{next(_numbers)}")
            with tracer.gather(_class_sizes, picks) as sql:
                sql.create(table, "comparison/classes:margins", targets=self._targets, share=tracer.share)
        return self._margins[tracer, len(picks)]

    def split_by(self, pick: int) -> None:
        """From here on, a difference must show among the cases with the pick, or among those without it."""
        self.picks[pick] = self.episodes[pick]

    def add(self, episodes: Iterable[Steps]) -> list[int]:
        """Gives keys to the episodes that are new, and returns those of all that were given."""
        episodes = list(episodes)
        new = dict(enumerate((each for each in dict.fromkeys(episodes) if each not in self._keys), len(self.episodes)))
        self.episodes += new.values()
        self._keys |= {steps: key for key, steps in new.items()}
        return [self._keys[steps] for steps in episodes]

    def differences(
        self, keys: Iterable[int], *, is_split: bool, sample: Tracer | None = None
    ) -> dict[int, list[Difference]]:
        """For each episode, a difference for each group in which it is more common than expected."""
        keys, tracer = list(keys), sample or self.tracer
        known = self._differences[tracer, len(self.picks) if is_split else 0]
        new: dict[int, list[Difference]] = {key: [] for key in keys if key not in known}
        for key, *sums in sorted(self._rows(tracer, "sums", new, is_split)):
            difference = Difference(*sums)
            is_more = difference.excess > 0 or (self.group_count == 2 and difference.excess)
            if is_more and self._only_group in (None, self.group_of(difference)):
                new[key].append(difference)
        known |= new
        return {key: known[key] for key in keys}

    def exact_evidence(self, asked: Sequence[tuple[int, Difference]], *, is_split: bool) -> list[float]:
        tables = defaultdict(list)
        for key, target, _, *table in sorted(self._rows(self.tracer, "tables", {key for key, _ in asked}, is_split)):
            tables[key, target].append(tuple(table))
        return [exact_evidence(tables[key, each.target], is_more=each.excess > 0) for key, each in asked]

    def group_of(self, difference: Difference) -> int:
        """The group in which the episode is more common."""
        return difference.target if difference.excess > 0 else 1

    def _rows(self, tracer: Tracer, stage: str, keys: Iterable[int], is_split: bool) -> list[Row]:
        if not (episodes := {key: self.episodes[key] for key in keys}):
            return []
        margins = self.margins(tracer, is_split=is_split)
        with tracer.gather(_showing, episodes, self.picks if is_split else {}) as sql:
            return sql.rows(f"comparison/classes:{stage}", margins=margins)


def _class_sizes(shard: Shard, picks: Mapping[int, Steps]) -> Tables:
    classes = ShardCases.of(shard).classes(picks)
    return {"class_sizes": shard.sql.query("comparison/classes:class_sizes", classes=classes)}


def _showing(shard: Shard, episodes: Mapping[int, Steps], picks: Mapping[int, Steps]) -> Tables:
    cases = ShardCases.of(shard)
    cases.show(episodes)
    query = shard.sql.query("comparison/classes:showing", episodes=as_list(episodes), classes=cases.classes(picks))
    return {"showing": query}

"""Keeps the cases in classes of like with like, and tests episodes across those."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from umepi_db.comparison.evidence import Difference, exact_evidence
from umepi_db.runtime.statements import Row
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.tracer import Steps, Tracer


class Classes:
    """Episodes are known by their place in `episodes`. The table `shown` has the cases of each."""

    def __init__(self, tracer: Tracer, groups: Sequence[str]) -> None:
        self.tracer = tracer
        self.episodes: list[Steps] = []
        self.keys: dict[Steps, int] = {}
        self.groups = len(groups)
        # With two groups, less in the first is more in the second.
        self.targets = list(range(len(groups))) if len(groups) > 2 else [0]
        tracer.create("activity", "comparison/classes:activity", groups=groups)
        tracer.create("classes", "comparison/classes:first_classes")
        self._fill_margins()

    def _fill_margins(self) -> None:
        self.tracer.create("margins", "comparison/classes:margins", targets=self.targets)

    def split_by(self, pick: int) -> None:
        """From here on, a difference must show among the cases with the pick, or among those without it."""
        self.tracer.create("classes", "comparison/classes:split_classes", pick=pick)
        self._fill_margins()

    def add(self, episodes: Iterable[Steps]) -> list[int]:
        """Traces those that are new. Returns the keys of all."""
        episodes, keep = list(episodes), self.tracer.insert if self.episodes else self.tracer.create
        new = dict(enumerate((steps for steps in episodes if steps not in self.keys), len(self.episodes)))
        for _ in self.tracer.trace(new):
            keep("shown", "comparison/classes:shown")
            keep = self.tracer.insert
        self.episodes += new.values()
        self.keys |= {steps: key for key, steps in new.items()}
        return [self.keys[steps] for steps in episodes]

    def differences(self, keys: Iterable[int], *, is_split: bool) -> dict[int, list[Difference]]:
        """For each episode, one for each group in which it could be said to be more common."""
        found: dict[int, list[Difference]] = defaultdict(list)
        for key, *sums in sorted(self._rows("sums", keys, is_split)):
            if (difference := Difference(*sums)).excess > 0 or (self.groups == 2 and difference.excess):
                found[key].append(difference)
        return found

    def exact_evidence(self, asked: Sequence[tuple[int, Difference]], *, is_split: bool) -> list[float]:
        tables = defaultdict(list)
        for key, target, _, *table in sorted(self._rows("tables", {key for key, _ in asked}, is_split)):
            tables[key, target].append(tuple(table))
        return [exact_evidence(tables[key, each.target], is_more=each.excess > 0) for key, each in asked]

    def group_of(self, difference: Difference) -> int:
        """The one in which the episode is more common."""
        return difference.target if difference.excess > 0 else 1

    def _rows(self, stage: str, keys: Iterable[int], is_split: bool) -> list[Row]:
        if not (keys := list(keys)):
            return []
        return self.tracer.sql.rows(f"comparison/classes:{stage}", episodes=as_list(keys), is_split=is_split)

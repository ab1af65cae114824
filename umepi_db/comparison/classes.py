"""Sorts the cases into classes of about equal activity, and compares the groups within each class."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from umepi_db.comparison.evidence import Difference, exact_evidence
from umepi_db.runtime.statements import Row
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer


class Classes:
    """An episode's key is its index in `episodes`. The table `shown` lists the cases that show each episode."""

    def __init__(self, tracer: Tracer, groups: Sequence[str]) -> None:
        self.tracer = tracer
        self.episodes: list[Steps] = []
        self._keys: dict[Steps, int] = {}
        self.group_count = len(groups)
        # With two groups one target is enough, since an episode that is rarer in one is more common in the other.
        self._targets = list(range(len(groups))) if len(groups) > 2 else [0]
        self._shown = tracer.batched_table("shown")
        tracer.create("activity", "comparison/classes:activity", groups=groups)
        tracer.create("classes", "comparison/classes:first_classes")
        self._fill_margins()

    def _fill_margins(self) -> None:
        self.tracer.create("margins", "comparison/classes:margins", targets=self._targets)

    def split_by(self, pick: int) -> None:
        """From here on, a difference must show among the cases with the pick, or among those without it."""
        self.tracer.create("classes", "comparison/classes:split_classes", pick=pick)
        self._fill_margins()

    def add(self, episodes: Iterable[Steps]) -> list[int]:
        """Traces the episodes that are new, and returns the keys of all that were given."""
        episodes = list(episodes)
        new = dict(enumerate((steps for steps in episodes if steps not in self._keys), len(self.episodes)))
        for _ in self.tracer.trace(new):
            self._shown.add("comparison/classes:shown")
        self.episodes += new.values()
        self._keys |= {steps: key for key, steps in new.items()}
        return [self._keys[steps] for steps in episodes]

    def differences(self, keys: Iterable[int], *, is_split: bool) -> dict[int, list[Difference]]:
        """For each episode, a difference for each group in which it is more common than expected."""
        found: dict[int, list[Difference]] = defaultdict(list)
        for key, *sums in sorted(self._rows("sums", keys, is_split)):
            if (difference := Difference(*sums)).excess > 0 or (self.group_count == 2 and difference.excess):
                found[key].append(difference)
        return found

    def exact_evidence(self, asked: Sequence[tuple[int, Difference]], *, is_split: bool) -> list[float]:
        tables = defaultdict(list)
        for key, target, _, *table in sorted(self._rows("tables", {key for key, _ in asked}, is_split)):
            tables[key, target].append(tuple(table))
        return [exact_evidence(tables[key, each.target], is_more=each.excess > 0) for key, each in asked]

    def group_of(self, difference: Difference) -> int:
        """The group in which the episode is more common."""
        return difference.target if difference.excess > 0 else 1

    def _rows(self, stage: str, keys: Iterable[int], is_split: bool) -> list[Row]:
        if not (keys := list(keys)):
            return []
        return self.tracer.sql.rows(f"comparison/classes:{stage}", episodes=as_list(keys), is_split=is_split)

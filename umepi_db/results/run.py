"""A stored run, as the Python API hands it out."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from umepi_db.core.checks import count
from umepi_db.core.choices import DEFAULT_LIMIT
from umepi_db.core.durations import Duration
from umepi_db.core.options import describing
from umepi_db.core.password_guard import guarded
from umepi_db.core.quantities import Number
from umepi_db.core.slices import data_of
from umepi_db.core.spelling import for_python
from umepi_db.core.wording import counted
from umepi_db.kinds import kind_of
from umepi_db.results.answers import Answers
from umepi_db.results.notebook import as_html
from umepi_db.results.preview import preview
from umepi_db.runs.limits import CLIENT_HELP, ClusterLimits, Limits
from umepi_db.runtime.executor import StageTime
from umepi_db.store.base import Store
from umepi_db.store.runs import RunRow

if TYPE_CHECKING:
    import distributed
    import polars


class Run:
    """One search and its episodes. Get one from `Database.run`, or from a search such as `Database.mine`."""

    def __init__(
        self, store: Store, row: RunRow, warnings: Sequence[str] = (), profile: Sequence[StageTime] = ()
    ) -> None:
        self._store, self._row, self._kind = store, row, kind_of(row)
        self.run_id: int = row["run_id"]
        self.kind: str = self._kind.name
        self.dataset: str = row["dataset"]
        self.status: str = row["status"]
        self.episode_count: int = row["episodes"]
        self.candidates: int = row["candidates"]
        self.seconds: float = row["seconds"]
        self.threshold: Decimal = row["threshold"]
        self.total_utility: Decimal = row["total_utility"]
        self.covered_utility: Decimal | None = row["covered_utility"]
        self.parameters: dict[str, Any] = self._kind.parameters(row)
        self.warnings = tuple(map(for_python, warnings))
        self.profile = tuple(profile)

    def episodes(self) -> "polars.DataFrame":
        """The episodes, in the order of `episode_id`."""
        with Answers(self._store).episodes(self.run_id) as result:
            return result.frame()

    @guarded
    def rules(self, min_confidence: Number = 0) -> "polars.DataFrame":
        """Each split of each episode, most confident first.

        Args:
            min_confidence: The least confidence of a rule, such as 0.6 or "60%".
        """
        with Answers(self._store).rules(self.run_id, min_confidence) as result:
            return result.frame()

    def occurrences(self, episode_id: int) -> "polars.DataFrame":
        """The minimal occurrences of one episode, in the data that the run was mined on.

        Args:
            episode_id: The episode's place in this run, from 1.
        """
        with Answers(self._store).occurrences(self.run_id, count(episode_id, "episode_id")) as result:
            return result.frame()

    @describing(ClusterLimits.declared(), client=CLIENT_HELP)
    @guarded
    def next(
        self,
        *,
        as_of: str | int | date | None = None,
        dataset: str | None = None,
        lapsed: bool = False,
        within: Duration | None = None,
        backtest: bool = False,
        timeout: Duration | float | None = None,
        memory_limit: str | None = None,
        threads: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        client: "distributed.Client | None" = None,
    ) -> "polars.DataFrame":
        """Who is part-way through an episode, with their next step, its deadline, and the chance that they complete.

        Args:
            as_of: The moment to look from. Later events are ignored. Default: the last time in the data.
            dataset: Look in this dataset as it is now, not in the run's data.
            lapsed: List those whose latest attempt ran out of time, in place of those who are still under way.
            within: Give the chance of completing within this time from now, or by the deadline if that is sooner.
            backtest: In place of the list, replay several earlier moments, and count what then happened.
            {options}
        """
        with Answers(self._store).waiting(locals() | {"run": self.run_id}) as waiting:
            return waiting.frame()

    @describing(Limits.declared())
    @guarded
    def features(
        self,
        *,
        timeout: Duration | float | None = None,
        memory_limit: str | None = None,
        threads: int | None = None,
    ) -> "polars.DataFrame":
        """A row for each sequence, or each case of a comparison, and a column of counts for each episode.

        Args:
            {options}
        """
        with Answers(self._store).features(self.run_id, Limits.read(locals())) as result:
            return result.frame()

    def __str__(self) -> str:
        if self.status != "complete":
            return f"Run {self.run_id} on {data_of(self._row)}: {self.status}."
        effort = f"{counted(self.candidates, 'candidate')}, {self.seconds:.2f} s"
        verdict = f"Run {self.run_id} on {data_of(self._row)}: {self._kind.summary(self._row)}; {effort}."
        return "\n".join([*self._kind.introduction(self._row), verdict])

    def __repr__(self) -> str:
        return f"<{self}>"

    def _repr_html_(self) -> str:
        if not self.episode_count:
            return as_html(str(self), None)
        with Answers(self._store).episodes(self.run_id, DEFAULT_LIMIT) as result:
            return as_html(str(self), preview(result, DEFAULT_LIMIT))

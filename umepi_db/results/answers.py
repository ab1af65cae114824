"""The questions that a store answers. `Database` turns each answer into a frame, and the command line into text."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from umepi_db import cluster
from umepi_db.core.episode_text import Episode
from umepi_db.core.errors import InputError
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.core.quantities import Number, parse_share
from umepi_db.core.slices import Slice, data_of
from umepi_db.core.spelling import DB, command, mention
from umepi_db.kinds import KINDS, kind_of
from umepi_db.kinds.sentences import within_mtd
from umepi_db.results.labelled import with_labels
from umepi_db.results.result import TABLE, Result, hold, reading
from umepi_db.results.user_sql import Parameters, user_query
from umepi_db.runs.limits import ClusterLimits, Limits
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.workspace import Workspace, workspace
from umepi_db.store.base import Session, Store
from umepi_db.store.datasets import labels_of
from umepi_db.store.runs import find_run

if TYPE_CHECKING:
    from umepi_db.results.explain import Explained
    from umepi_db.results.waiting import Waiting

_RUN_COLUMNS = (
    "run_id",
    "dataset",
    "status",
    "episodes",
    "threshold",
    "top_k",
    "mtd",
    "time_unit",
    "candidates",
    "kind",
)
_RATE_COLUMNS = ("completion_rate", "completed", "attempts")
_RULE_COLUMNS = ("confidence", "support", "utility", "antecedent", "consequent")
_NO_ARROWS = ", because it has no episode of two steps or more"


@dataclass(frozen=True)
class Answers:
    """Each answer holds the database open for as long as its `with` lasts."""

    _store: Store
    _work: Workspace | None = None
    """A workspace to use in place of a new one, which would take a tenth of the time of a small run."""

    @contextlib.contextmanager
    def datasets(self) -> Iterator[Result]:
        with reading(self._store, self._work) as session:
            yield self._listing(session, "results/answers:datasets")

    @contextlib.contextmanager
    def runs(self) -> Iterator[Result]:
        with reading(self._store, self._work) as session:
            result = self._listing(session, "results/answers:runs")
            in_use = session.records("results/answers:options_in_use", result=TABLE)[0]
            yield replace(result, shown=(*_RUN_COLUMNS, *(name for name in in_use if in_use[name])))

    @contextlib.contextmanager
    def episodes(self, run: int | None, first: int | None = None) -> Iterator[Result]:
        with reading(self._store, self._work) as session:
            stored = StoredRun.open(session, run)
            row = stored.row
            foreign = [name for kind in KINDS.values() if kind is not kind_of(row) for name in kind.own_columns]
            query = session.render(
                "results/answers:episodes", run_id=row["run_id"], last=first or row["episodes"], foreign=foreign
            )
            names = session.render("results/spmf:names_in_run", run_id=row["run_id"], **vars(stored.data))
            result = with_labels(hold(session, query), labels_of(session, row["dataset_id"]))
            yield replace(result, event_names=names, whole_count=row["episodes"], shown=kind_of(row).columns(row))

    @contextlib.contextmanager
    def rules(self, run: int | None, min_confidence: Number) -> Iterator[Result]:
        least = parse_share(min_confidence, "min_confidence")
        if least > 1 or least.denominator > 10**20:
            raise InputError(
                f"{mention('min_confidence')} takes a share up to 100% with at most 20 decimals, not {min_confidence}."
            )
        with reading(self._store, self._work) as session:
            row = find_run(session, run)
            run_id = row["run_id"]
            values = {"numerator": least.numerator, "denominator": least.denominator}
            result = hold(session, session.render("results/answers:rules", run_id=run_id, **values))
            (has_attempts,) = session.row("results/answers:has_attempts", result=TABLE)
            shown = ("episode_id", *(_RATE_COLUMNS if has_attempts else ()), *_RULE_COLUMNS)
            result = with_labels(replace(result, shown=shown), labels_of(session, row["dataset_id"]))
            warning = None
            if not result.count():
                cause = f" that reach {mention('min_confidence')}" if least else _NO_ARROWS
                warning = f"Run {run_id} has no rules{cause}."
            elif not has_attempts:
                warning = (
                    f"Run {run_id} did not count attempts, and confidence can understate how often the rest follows. "
                    f"For the completion rates, run {command('match', run=run_id)} first."
                )
            on_slice = f" on {data_of(row)}" if Slice.settle(row) else ""
            is_limited = on_slice or OccurrenceRule.of_run(row).limits_steps
            note = f"Run {run_id}{on_slice} counted {within_mtd(row)}." if is_limited else None
            yield replace(result, warning=warning, note=note)

    def sql(
        self, query: str, parameters: Parameters, *, write: bool
    ) -> contextlib.AbstractContextManager[Result | None]:
        return user_query(self._store, query, parameters, write=write)

    def explain(self, episode: Episode | int, **basis: Any) -> "contextlib.AbstractContextManager[Explained]":
        from umepi_db.results.explain import explain

        return explain(self._store, episode, **basis)

    @contextlib.contextmanager
    def waiting(self, given: Mapping[str, Any]) -> "Iterator[Waiting]":
        """`given` holds the arguments of `Database.next`."""
        from umepi_db.results.waiting import Question, who_is_waiting  # only this answer pays for the import

        limits = ClusterLimits.read(given)
        hire = cluster.hire_for(limits, given.get("client"))
        with workspace(memory_limit=limits.memory_limit, threads=limits.threads) as work:
            yield who_is_waiting(self._store, work, Question.read(given), limits, hire)

    @contextlib.contextmanager
    def features(self, run: int | None, limits: Limits) -> Iterator[Result]:
        from umepi_db.results.feature_table import feature_table

        with workspace(memory_limit=limits.memory_limit, threads=limits.threads) as work:
            yield feature_table(self._store, work, run, limits)

    @contextlib.contextmanager
    def occurrences(self, run: int, episode_id: int) -> Iterator[Result]:
        from umepi_db.results.occurrences import occurrences_of

        with workspace() as work:
            yield occurrences_of(self._store, work, run, episode_id)

    def _listing(self, session: Session, stage: str) -> Result:
        """Warns if there is no store, because an empty list from a mistyped path would look like an answer."""
        result, label = hold(session, session.render(stage)), self._store.label
        if not session.stands_in:
            return result
        problem = f"{label} holds no umepi-db data" if self._store.exists() else f"There is no database at {label}"
        return replace(result, warning=f"{problem}. Run {command('load')} first, or check {DB}.")

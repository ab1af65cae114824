"""Finds who is part-way through an episode and how likely they are to complete it, or who has dropped out."""

import functools
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from umepi_db.core.durations import MICROSECONDS
from umepi_db.core.episode_text import format_episode
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.matching.chances import MOMENTS, Course, earlier_moments, prepare_histories, work_out_chances
from umepi_db.runtime.executor import Executor, Row
from umepi_db.runtime.templates import Sql
from umepi_db.store.snapshot import Snapshot
from umepi_db.tracing.attempts import timed_attempts
from umepi_db.tracing.crew import Crew, Tables
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.signs import Watch, timed_signs
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.ties import about_ties, count_ties
from umepi_db.tracing.tracer import tracer_for

_FOR_OPEN = ("step_sums", "furthest", "moves", "gaps", "earlier")
_FOR_LAPSED = ("step_sums", "latest")


@dataclass(frozen=True)
class Outlook:
    """A run's episodes in some data. With a `watch` they are warning signs, and their next step is its outcome."""

    crew: Crew
    snapshot: Snapshot
    rule: OccurrenceRule
    episodes: Sequence[dict[str, Any]]
    """Rows of `_episodes`."""
    watch: Watch | None
    within: int | None

    @functools.cached_property
    def courses(self) -> dict[int, Course]:
        """For each episode that one can be part-way through."""
        if watch := self.watch:
            return {
                row["episode_id"]: Course({len(row["steps"]): [watch.outcome]}, watch.window) for row in self.episodes
            }
        return {
            row["episode_id"]: Course(dict(enumerate(row["steps"][1:], 1)), self.rule.longest(len(row["steps"])))
            for row in self.episodes
            if len(row["steps"]) > 1
        }

    def fill_waiting(self, moment: int, *, lapsed: bool = False, warns_of_ties: bool = True) -> str | None:
        """Nothing after the `moment` counts. Returns a warning."""
        ties: list[Row] = []
        counts_ties = warns_of_ties and not self.watch
        names = (_FOR_LAPSED if lapsed else _FOR_OPEN) + (("ties",) if counts_ties else ())
        self.snapshot.work.create("waiting", "matching/next:no_rows")
        for number, (sql, courses) in enumerate(self._gathered(moment, names)):
            sql.create("step_figures", "matching/next:step_figures")
            if not lapsed:
                if number == 0:
                    prepare_histories(sql)
                work_out_chances(sql, courses, self._within, self.crew.check_time)
            sql.insert("waiting", "matching/next:" + ("lapsed" if lapsed else "open"))
            ties += sql.rows("tracing/ties:gathered") if counts_ties else []
        return about_ties(ties, self.rule.min_gap)

    def fill_completed(self, moment: int) -> None:
        """With the attempts that were completed by the `moment`."""
        self.snapshot.work.create("completed", "matching/backtest:no_completions")
        for sql, _ in self._gathered(moment, ("completions",)):
            sql.insert("completed", "matching/backtest:named_completions")

    def rows(self) -> Sql:
        """A query for the answer, once `waiting` is filled."""
        courses, work = self.courses, self.snapshot.work
        texts = [
            {"episode_id": key, "episode": row["episode"], "steps_done": done, "next_step": format_episode([step])}
            for row in self.episodes
            if (key := row["episode_id"]) in courses
            for done, step in courses[key].next_steps.items()
        ]
        work.create("step_texts", "matching/next:texts", texts=json.dumps(texts))
        self.define_timestamps()
        return work.render("matching/next:rows")

    def define_timestamps(self) -> None:
        """Creates the macro `timestamp_of`."""
        unit, zone = self.snapshot.data.time_unit, self.snapshot.data.timezone
        self.snapshot.work.rows(
            "matching/next:macros", time_unit=unit, timezone=zone, width=MICROSECONDS.get(unit or "")
        )

    @property
    def _longest(self) -> int:
        return self.watch.window if self.watch else self.rule.mtd

    @property
    def _within(self) -> int | None:
        """None if it leaves every attempt all of its time."""
        return self.within if self.within is not None and self.within < self._longest else None

    def _gathered(self, moment: int, names: Sequence[str]) -> Iterator[tuple[Executor, dict[int, Course]]]:
        """For each batch of episodes, the tables that have these names: `ties`, or those of matching/attempts.sql."""
        if not (courses := self.courses):
            return
        episodes = [row for row in self.episodes if row["episode_id"] in courses]
        tracer, numbered = tracer_for(self.crew, self.snapshot, self.rule, episodes, until=moment)
        first_time, longest = tracer.layout.first_time, self._longest
        values = {
            "moment": moment,
            "within": self._within,
            "moments": earlier_moments(courses, first_time, moment),
            "moment_count": MOMENTS,
            "wide_time": Sql("BIGINT" if max(abs(first_time), abs(moment), longest) < 2**60 else "HUGEINT"),
        }
        if self.watch:
            sql = tracer.sql.sharing(
                **values, mtd=longest, shard=Sql("main"), cut_sequences=[], has_cut_sequences=False
            )
            for batch in timed_signs(tracer, numbered, self.watch, moment):
                tables = {name: sql.query(f"matching/attempts:{name}") for name in names}
                yield sql.sharing(**tables), {key: courses[key] for key in batch}
            return
        for batch in tracer.batches(numbered, lambda key: len(numbered[key])):
            with tracer.gather(_sum_up_attempts, batch, names, values) as gathered:
                yield gathered.sharing(**values), {key: courses[key] for key in batch}


def _sum_up_attempts(
    shard: Shard, episodes: Mapping[int, Steps], names: Sequence[str], values: dict[str, Any]
) -> Tables:
    tables = {name: shard.batched(name) for name in names}
    for batch in timed_attempts(shard, episodes, values["moment"]):
        for name, table in tables.items():
            table.add(count_ties(shard, episodes, batch) if name == "ties" else f"matching/attempts:{name}", **values)
    return {name: table.name for name, table in tables.items()}

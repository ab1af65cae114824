"""Finds who is part-way through an episode and how likely they are to complete it, or who has dropped out."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from umepi_db.core.durations import MICROSECONDS
from umepi_db.core.episode_text import format_episode
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.runtime.templates import Sql
from umepi_db.store.snapshot import Snapshot
from umepi_db.tracing.attempts import timed_attempts
from umepi_db.tracing.crew import Crew, Tables
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.ties import about_ties, count_ties
from umepi_db.tracing.tracer import Tracer


def waiting(
    crew: Crew,
    snapshot: Snapshot,
    rule: OccurrenceRule,
    episodes: Sequence[dict[str, Any]],
    moment: int,
    *,
    lapsed: bool,
) -> tuple[Sql, str | None]:
    """A query for the rows, and a warning. `episodes` are rows of `_episodes`. Nothing after the `moment` counts."""
    data, sql, ties = snapshot.data, snapshot.work, []
    sql.create("waiting", "matching/next:no_rows")
    if steps := {row["episode_id"]: row["steps"] for row in episodes if len(row["steps"]) > 1}:
        tracer = Tracer(crew, snapshot, rule, steps.values(), until=moment)
        numbered = {key: tracer.events.numbered(each) for key, each in steps.items()}
        for batch in tracer.batches(numbered, lambda key: len(numbered[key])):
            with tracer.gather(_sum_up_attempts, batch, moment, lapsed) as gathered:
                gathered.create("step_figures", "matching/next:step_figures")
                gathered.insert("waiting", "matching/next:" + ("lapsed" if lapsed else "open"), moment=moment)
                ties += gathered.rows("tracing/ties:gathered")
    texts = [
        {
            "episode_id": row["episode_id"],
            "episode": row["episode"],
            "steps_done": done,
            "next_step": format_episode([step]),
        }
        for row in episodes
        for done, step in enumerate(row["steps"][1:], 1)
    ]
    sql.create("step_texts", "matching/next:texts", texts=json.dumps(texts))
    clock = {"time_unit": data.time_unit, "timezone": data.timezone, "width": MICROSECONDS.get(data.time_unit or "")}
    return sql.render("matching/next:rows", **clock), about_ties(ties, rule.min_gap)


def _sum_up_attempts(shard: Shard, episodes: Mapping[int, Steps], moment: int, lapsed: bool) -> Tables:
    names = ("step_sums", "latest") if lapsed else ("step_sums", "furthest", "moves")
    tables = {name: shard.batched(name) for name in names}
    ties = shard.batched("ties")
    for batch in timed_attempts(shard, episodes, moment):
        ties.add(count_ties(shard, episodes, batch))
        for name, table in tables.items():
            table.add("matching/attempts:" + name, moment=moment)
    return {name: table.name for name, table in tables.items()} | {"ties": ties.name}

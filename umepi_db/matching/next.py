"""Finds who is part-way through an episode and how likely they are to complete it, or who has dropped out."""

import json
from collections.abc import Sequence
from typing import Any

from umepi_db.core.durations import MICROSECONDS
from umepi_db.core.episode_text import format_episode
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.runtime.templates import Sql
from umepi_db.store.snapshot import Snapshot
from umepi_db.tracing.attempts import timed_attempts
from umepi_db.tracing.tracer import Tracer


def waiting(
    snapshot: Snapshot, rule: OccurrenceRule, episodes: Sequence[dict[str, Any]], moment: int, *, lapsed: bool
) -> Sql:
    """A query for the rows, from the snapshot in the workspace and a run's rows of `_episodes`."""
    data, sql = snapshot.data, snapshot.work.sharing(moment=moment)
    sql.rows("matching/next:forget_later")
    sql.create("waiting", "matching/next:no_rows")
    steps = {row["episode_id"]: row["steps"] for row in episodes if len(row["steps"]) > 1}
    if steps:
        tracer = Tracer(snapshot, rule, steps.values())
        for _ in timed_attempts(tracer, {key: tracer.numbered(each) for key, each in steps.items()}, moment):
            tracer.create("remaining", "matching/next:remaining")
            tracer.sql.insert("waiting", "matching/next:" + ("lapsed" if lapsed else "open"), moment=moment)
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
    return sql.render("matching/next:rows", mtd=rule.mtd, **clock)

"""The figures that describe the groups, and the picks in each group."""

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from umepi_db.comparison.classes import Classes
from umepi_db.comparison.picking import Pick
from umepi_db.comparison.shard_cases import ShardCases
from umepi_db.core.spelling import settings
from umepi_db.core.wording import roughly
from umepi_db.runtime.executor import Row
from umepi_db.tracing.following import trace
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer

_MUCH_BUSIER = 1.5


def describe_groups(tracer: Tracer, names: Sequence[str]) -> list[dict[str, Any]]:
    cases, events, points = Counter[int](), Counter[int](), Counter[int]()
    for group, *sums in itertools.chain(*tracer.ask(_activity), tracer.sql.rows("comparison/cases:empty_by_group")):
        for counter, own in zip((cases, events, points), sums, strict=True):
            counter[group] += own
    return [
        {
            "name": name,
            "cases": cases[group],
            "events": round(events[group] / cases[group], 3),
            "time_points": round(points[group] / cases[group], 3),
        }
        for group, name in enumerate(names)
    ]


def if_activity_differs(groups: Sequence[dict[str, Any]]) -> str | None:
    quiet, *_, busy = sorted(groups, key=lambda group: group["events"])
    if busy["events"] < _MUCH_BUSIER * quiet["events"]:
        return None
    return (
        f"Cases of {busy['name']!r} have {roughly(busy['events'] / quiet['events'])} times as many events as those of "
        f"{quiet['name']!r}, and only cases that are about equally busy were compared. If being busier is part of what "
        f"you are looking for, add {settings(ignore_activity=True)}."
    )


def own_columns(classes: Classes, picks: Sequence[Pick], groups: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """The columns that only a comparison has."""
    tracer, all_cases = classes.tracer, sum(group["cases"] for group in groups)
    group_of = {pick.key: pick.group for pick in picks}
    cases, utility = Counter[tuple[int, bool]](), Counter[tuple[int, bool]]()
    answers = tracer.ask(_counts, {key: classes.episodes[key] for key in group_of}) if picks else []
    for key, group, own_cases, own_utility in itertools.chain(*answers):
        cases[key, group == group_of[key]] += own_cases
        utility[key, group == group_of[key]] += own_utility
    return [
        {
            "group_name": groups[pick.group]["name"],
            "in_group": cases[pick.key, True],
            "group_size": groups[pick.group]["cases"],
            "in_others": cases[pick.key, False],
            "others_size": all_cases - groups[pick.group]["cases"],
            "utility_in_group": f"{tracer.in_data_units(utility[pick.key, True]):f}",
            "utility_in_others": f"{tracer.in_data_units(utility[pick.key, False]):f}",
            "odds_ratio": float(f"{pick.odds_ratio:.6g}"),
        }
        for pick in picks
    ]


def _activity(shard: Shard) -> list[Row]:
    ShardCases.of(shard)
    return shard.sql.rows("comparison/classes:groups")


def _counts(shard: Shard, episodes: Mapping[int, Steps]) -> list[Row]:
    ShardCases.of(shard)
    return [row for _ in trace(shard, episodes, by_rule=True) for row in shard.sql.rows("comparison/classes:counts")]

"""Gives each open attempt its chance, from how earlier ones ended and from the history of its own sequence."""

import json
from collections.abc import Callable, Mapping
from typing import NamedTuple

from umepi_db.matching.regression import forecast
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import as_list

# The lists of this many earlier moments are learnt from.
MOMENTS = 16
# A step is learnt only if this many of those rows completed and as many did not, and from about this many at most.
_FEWEST_ROWS, _MOST_ROWS = 10, 20_000
# "Recent" and "lately" reach back this many times as far as an episode may take.
_RECENT, _LATELY = 3, 12


class Course(NamedTuple):
    """What attempts at one episode wait for."""

    next_steps: dict[int, list[str]]
    """By the number of steps done."""
    span: int
    """The most time that an attempt can take."""


def earlier_moments(courses: Mapping[int, Course], first_time: int, moment: int) -> str:
    """For each episode: the latest moment whose attempts are all over, and the time back to each one before it.

    They leave out the first quarter of the data, in which the histories are much shorter than today's.
    """
    spans = {key: course.span for key, course in courses.items() if first_time <= moment - course.span}
    return as_list(
        [key, moment - span, max(3 * (moment - span - first_time) // (4 * MOMENTS), 1)] for key, span in spans.items()
    )


def prepare_histories(sql: Executor) -> None:
    """Fills `seen_points`, which serves every batch of episodes at one moment."""
    sql.create("seen_points", "matching/chances:points")


def work_out_chances(
    sql: Executor, courses: Mapping[int, Course], within: int | None, check_time: Callable[[], None]
) -> None:
    """Fills `known` and `adjusted_at_all` from what the shards have gathered, and with `within` `adjusted_soon` too."""
    sql = sql.sharing(fewest_rows=_FEWEST_ROWS, most_rows=_MOST_ROWS, recent=_RECENT, lately=_LATELY)
    ids: dict[tuple[str, ...], int] = {}
    steps = [
        {
            "episode": key,
            "step": done,
            "next_id": ids.setdefault(tuple(names), len(ids)),
            "names": names,
            "span": course.span,
        }
        for key, course in courses.items()
        for done, names in course.next_steps.items()
    ]
    sql.create("next_steps", "matching/chances:next_steps", steps=json.dumps(steps))
    for table in ("listed", "bases", "known"):
        sql.create(table, f"matching/chances:{table}")
    sql.rows("matching/regression:macros")
    sql.create("examples", "matching/chances:examples", soon=False)
    forecast(sql, "adjusted_at_all", check_time)
    # A chance within some time is a share of the whole chance, so that it can never be the greater one.
    if within:
        sql.create("examples", "matching/chances:examples", soon=True)
        forecast(sql, "adjusted_soon", check_time)

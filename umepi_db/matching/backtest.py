"""Replays `next` at earlier moments, and counts what then happened."""

from typing import NamedTuple

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention
from umepi_db.core.wording import counted, duration_in_words, roughly
from umepi_db.matching.next import Outlook
from umepi_db.runtime.templates import Sql

_DATES = 5


class Scores(NamedTuple):
    """Summed over all the moments."""

    attempts: int
    forecast: float
    completed: int
    top_tenth: int
    by_chance: float
    by_count: float
    at_random: float


def replay(outlook: Outlook, first_time: int, moment: int) -> Sql:
    """A query with a row for each earlier moment. They lie in the later half of the data, and are settled by now."""
    work, data = outlook.snapshot.work, outlook.snapshot.data
    longest = max(course.span for course in outlook.courses.values())
    horizon = min(longest, outlook.within or longest)
    latest = moment - horizon
    if latest < first_time:
        raise InputError(
            f"{mention('backtest')} needs more data than the {duration_in_words(horizon, data.time_unit)} that a "
            f"forecast looks ahead. Look less far with {mention('within')}."
        )
    # Lists that lay closer together than the horizon would count the same completions twice.
    spacing = max(horizon, 1) * max((latest - first_time) // (2 * _DATES * max(horizon, 1)), 1)
    moments = [each for each in range(latest, latest - _DATES * spacing, -spacing) if 2 * each >= first_time + latest]
    outlook.define_timestamps()
    outlook.fill_completed(moment)
    for each in reversed(moments):
        outlook.fill_waiting(each, warns_of_ties=False)
        write = work.create if each == moments[-1] else work.insert
        write("scores", "matching/backtest:score", moment=each, until=each + horizon)
    return Sql("FROM scores ORDER BY as_of_time")


def in_words(scores: Scores) -> list[str]:
    if not scores.attempts:
        return ["No attempt was open at any of these moments, so there is nothing to judge."]
    return [
        f"Of {counted(scores.attempts, 'attempt')} in all, {roughly(scores.forecast)} were forecast to complete, and "
        f"{scores.completed:,} did.",
        f"Of the {scores.top_tenth:,} in the top tenth, {roughly(scores.by_chance)} completed when ranked by chance, "
        f"{roughly(scores.by_count)} when ranked by how often they showed the next step lately, and "
        f"{roughly(scores.at_random)} with no ranking.",
        "Each list used only the data up to its moment. But episodes that a search found were chosen on all of its "
        "data, so they may do less well in future.",
    ]


def if_the_count_wins(scores: Scores) -> str | None:
    if scores.by_count <= scores.by_chance:
        return None
    return (
        f"The simple count ranked better than the chance here, with {roughly(scores.by_count)} completions against "
        f"{roughly(scores.by_chance)}. To use it, sort the list by its column times_lately. A small lead may be luck."
    )

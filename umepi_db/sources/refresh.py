"""--replace-since: which loads may use it, and the time that it names."""

from datetime import datetime

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention, settings
from umepi_db.core.wording import counted
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.given_times import Calendar, read_time
from umepi_db.sources.source import SourceSummary
from umepi_db.store.appending import Timeline
from umepi_db.store.loading import Fitted, Target


def read_since(
    work: Workspace, target: Target, timeline: Timeline, source: SourceSummary, first: int, shown: int | datetime
) -> int:
    """In the dataset's time units. The load's `first` time, which a message gives as `shown`, must not be earlier."""
    text, option = str(target.replace_since), mention("replace_since")
    if why_not := _why_not_replaceable(timeline, source):
        raise InputError(f"{option} cannot be used with {source.label}, because {why_not}")
    calendar = Calendar(target.dataset, timeline.time_unit, timeline.timezone)
    since = read_time(work, calendar, text, "replace_since")
    if timeline.time_unit not in (None, "microsecond"):
        (start,) = work.row("sources/given_times:only_timestamp")
        read_time(work, calendar._replace(time_unit="microsecond"), text, "replace_since")
        if work.row("sources/given_times:only_timestamp") != (start,):
            raise InputError(
                f"Dataset {target.dataset!r} counts time in {timeline.time_unit}s, and {text} lies inside one, so the "
                f"lines before it cannot be told from those after it. Use "
                f"{settings(replace_since=_spelled(start))}, and load the rows from that time on."
            )
    if first < since:
        (rows,) = work.row("sources/staging:rows_before", since=since)
        raise InputError(
            f"This load has {counted(rows, 'row')} from before {text}, the first at {_spelled(shown)}. They would be "
            f"counted beside the stored rows of that time. Leave them out, or give {option} an earlier time."
        )
    return since


def _why_not_replaceable(timeline: Timeline, source: SourceSummary) -> str | None:
    if timeline.continues_time:
        return f"its times are only the numbers of its lines. Load all the files with {settings(replace=True)}."
    if source.has_new_keys:
        return (
            "its sequences get new keys in each load, so they would not continue the stored ones. Load all the files "
            f"with {settings(replace=True)}"
            + (f", and name their key with {mention('sequence')}." if source.has_columns else ".")
        )
    return None


def about_overlap(fitted: Fitted, timeline: Timeline, source: SourceSummary, first: int | datetime) -> str | None:
    """A customer may really buy the same thing twice in a day, so no row is ever dropped for looking like another."""
    if not fitted.inside or _why_not_replaceable(timeline, source):
        return None
    repeats = (
        f", and {fitted.repeated:,} of them repeat a stored event with the same sequence, time and quantity"
        if fitted.repeated
        else ", though none repeats a stored event"
    )
    return (
        f"This load has {counted(fitted.inside, 'event')} inside the period that the dataset held already{repeats}. "
        "All were added. If the load has every row from its first time on, run it again with "
        f"{settings(replace_since=_spelled(first))}, so that each counts once."
    )


def _spelled(time: int | datetime) -> str:
    return str(time).removesuffix(" 00:00:00")

"""Reads times that refer to a dataset, such as that of --as-of, in any spelling that `load` reads without options."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention
from umepi_db.runtime.templates import Sql
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.source import OpenQuestionError, Remarks, SourceSummary
from umepi_db.sources.values import NUMBER_MARK
from umepi_db.sources.values.amounts import read_numbers
from umepi_db.sources.values.macros import create_macros
from umepi_db.sources.values.times import Clock, TimeReader
from umepi_db.store.datasets import Dataset


class Calendar(NamedTuple):
    """All that must be known of a dataset to read a time, for one that is not stored yet."""

    dataset: str
    time_unit: str | None
    timezone: str | None


def read_time(work: Workspace, data: Dataset | Calendar, text: str, keyword: str) -> int:
    """In the dataset's time units. A time inside one of them counts as its start."""
    create_macros(work)
    option = mention(keyword)
    value = work.render("sources/given_times:value", text=text)
    read_times(work, data, value, {0: SourceSummary(0, option)}, lambda text: option)
    return int(work.row("sources/given_times:only_time")[0])


def read_times(
    work: Workspace,
    data: Dataset | Calendar,
    texts: Sql,
    sources: Mapping[int, SourceSummary],
    place_of: Callable[[str], str],
) -> None:
    """Fills `times` from `texts`, which is as `TimeReader` takes it. An error starts with the place of its text."""

    def unreadable(text: str, fix: str = "") -> InputError:
        form = "a date or a timestamp, such as 2024-01-31 or 2024-01-31T09:30" if data.time_unit else "a whole number"
        shown = text.lstrip(NUMBER_MARK)[:60]
        return InputError(
            f"{place_of(text)}: cannot read {shown!r} as a time of {data.dataset!r}. {fix or f'Write {form}.'}"
        )

    options, remarks = Options(time_format=None if data.time_unit else "integer"), Remarks()
    times = TimeReader(work, texts, options, sources, remarks)
    try:
        times.read_spellings()
        read_numbers(work, (), options, sources, remarks)
        times.settle(Clock(data.time_unit, data.timezone))
    except InputError as error:  # only `load` has the options that would settle it
        (text,) = work.row("sources/given_times:least_plain", has_calendar=bool(data.time_unit))
        is_mixed = isinstance(error, OpenQuestionError) and error.option == "timezone"
        raise unreadable(text, "Give all times a UTC offset, or none." if is_mixed else "") from None
    for (text,) in work.rows("sources/given_times:first_unreadable"):
        raise unreadable(text)

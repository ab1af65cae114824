"""Reads the logs of web servers: common and combined, as Apache and nginx write them, and W3C, as IIS does."""

import re
from collections.abc import Sequence
from dataclasses import replace

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention
from umepi_db.runtime.templates import Sql
from umepi_db.sources import cells
from umepi_db.sources.files.decode import Text
from umepi_db.sources.readers.lines import number_lines, sample_of_table
from umepi_db.sources.source import Source, SourceSummary

MOST_FIELDS = 1000
MOST_LAYOUTS = 100

_HOST = r"[\w.:%\[\]-]+"
_TIME = r"\d\d?/\w{3}/\d{4}(?::\d\d){3}(?: [+-]\d{4})?"
_START = rf'^(?:({_HOST}:\d+) )?({_HOST})(?:, {_HOST})* (\S+) ([^\[\]"]+) \[({_TIME})\] "'
_QUOTED = r'"((?:[^"\\]|\\.)*)"'
# Old servers did not escape a quote in the request. Others add fields at the end, in which quotes must pair up.
_LINE = rf'{_START}(.*?)" (\d{{3}}|-) (\d+|-)(?: {_QUOTED} {_QUOTED})?(?:\s(?:[^"]|"[^"]*")*)?$'
_GROUPS = ("host", "client", "identity", "user", "time", "request", "status", "bytes", "referrer", "agent")
_COLUMNS = ("client identity user time method path query protocol status bytes referrer agent host").split()  # noqa: SIM905


def recognises_access_log(source: Source, text: Text) -> bool:
    """The first line may be the end of one that was cut, so the second decides as well."""
    return _may_be_a_log(source) and any(
        re.match(_START, line[:2000]) for line in text.head().lstrip().split("\n", 2)[:2]
    )


def recognises_w3c_log(source: Source, text: Text) -> bool:
    """Some programs put the same directive over fields with commas, which are CSV."""
    directives = re.match(r"\s*(?:#.*\n)*", text.head())
    return _may_be_a_log(source) and bool(directives and re.search(r"(?m)^#Fields:[^,\n]*$", directives[0]))


def _may_be_a_log(source: Source) -> bool:
    """Not if the user gives --no-header or --delimiter, which ask for the file to be read as a table."""
    return source.holds_events and not (source.options.no_header or source.options.delimiter)


def read_access_log(source: Source, text: Text) -> SourceSummary:
    number_lines(source, text.path)
    source.work.create("entries", "sources/readers/web_logs:access_lines", pattern=_LINE, groups=_GROUPS)
    return _take_entries(source.with_defaults(sequence="client", time="time", event="path"), _COLUMNS)


def read_w3c_log(source: Source, text: Text) -> SourceSummary:
    number_lines(source, text.path)
    layouts = source.work.rows("sources/readers/web_logs:directives", most=MOST_LAYOUTS + 1)
    names = list(dict.fromkeys(name for (line,) in layouts for name in line.removeprefix("#Fields:").split()))
    if not names:
        raise InputError(
            f"{source.label} has no line that lists its fields after #Fields:. Check {mention('input_format')}."
        )
    if len(names) > MOST_FIELDS or len(layouts) > MOST_LAYOUTS:
        raise InputError(
            f"{source.label} is past the limit of {MOST_FIELDS:,} fields, in {MOST_LAYOUTS} different lists of them."
        )
    source.work.create("entries", "sources/readers/web_logs:w3c_lines", names=names)
    is_local = any(re.match(r"(?i)#Time Format: *local", line) for line in text.head().split("\n"))
    return _take_entries(source, names).timed(is_utc=not is_local)


def _take_entries(source: Source, names: Sequence[str]) -> SourceSummary:
    work = source.work
    work.drop("lines")
    values = work.render("sources/readers/web_logs:values")
    columns = source.choose(names, lambda: sample_of_table(source, "entries", values))
    texts = {column: work.render("sources/readers/web_logs:field", place=column.at + 1) for column in columns}
    found = cells.take(source, Sql("entries"), texts, row=Sql("number"), problem=Sql("problem"))
    work.drop("entries")
    return replace(found, row_noun="line")

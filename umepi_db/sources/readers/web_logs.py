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

_IPV6 = r"(?:[0-9a-fA-F]{4}|0|64)?(?::[0-9a-fA-F]{0,4}){2,7}(?:\.\d+){0,3}(?:%[\w.-]+)?"
_IP = rf"(?:\d+\.\d+\.\d+\.\d+|{_IPV6})"
_ADDRESS = rf"(?:{_IP}|\[{_IPV6}\]|(?:[\w-]+\.)+[A-Za-z][\w-]*|localhost)(?::\d+)?"
_NAME = r"(?:[\w.-]+(?::\d+)?|unix:)"
_WORD = r"[\w.:%\[\]-]+"
_PROXIES = rf"(?:, ?{_WORD})*"
_USER = r'(?:""|(?:[^"\\]|\\.)+)'

# The head of a line is what comes before its time: a prefix, the client, the identity and the user. A prefix and a user
# may have any number of words, so the client is the last address that leaves room for the other two, or the last name
# before a hyphen. Outside of brackets, a prefix has nothing that separates or quotes the fields of a table.
_PREFIX = r'(?:[^,;\t"\[\x1b]|\x1b\[|\[(?:[^\[\]\\]|\\.)*\])*' + "[ \N{BOM}]"
_FROM_GREP = r'[^\s,;"|:]+:(?:\d+:)??'
_HEAD = rf"(?:{_PREFIX})?(?:{_FROM_GREP})??((?:{_ADDRESS}{_PROXIES} \S+|{_NAME}(?:, {_WORD})* -) {_USER})"
_HEAD_OF_ANY_CLIENT = rf'{_WORD}(?:, {_WORD})* \S+ [^":]+'

_TIME = r'\[(\d\d?/\w{3}/\d{4}(?::\d\d){3}(?: [+-]\d{4})?)\] "'
_QUOTED = r'"((?:[^"\\]|\\.)*)"'
# Old servers escaped no quote. Others add fields at the end, in which quotes must pair up, with or without escapes.
_FURTHER = r'(?:[^"]|"[^"]*")*|(?:[^"]|"(?:[^"\\]|\\.)*")*'
_LINE = rf'^(.+?) {_TIME}([^"]*(?:"[^"]*)*?)" (\d{{3}}|-) (\d+|-)(?: {_QUOTED} {_QUOTED})?(?:\s(?:{_FURTHER}))?$'
_COLUMN_NAME = r'(?:[^,;\t|"]*|"[^"]*")'
_COLUMNS = ("client identity user time method path query protocol status bytes referrer agent host").split()  # noqa: SIM905


def recognises_access_log(source: Source, text: Text) -> bool:
    """The first line may be the end of one that was cut, so the second decides as well, unless it follows a header."""
    first, second, *_ = (line[:2000].rstrip() for line in f"{text.head().lstrip()}\n".split("\n", 2))
    header = re.fullmatch(rf"(?!#){_COLUMN_NAME}(?:([,;\t|]){_COLUMN_NAME})+", first)
    lines = [first] if header and header[1] in second else [first, second]
    return _may_be_a_log(source) and any(map(_starts_as_a_log, lines))


def _starts_as_a_log(line: str) -> bool:
    time = re.search(f" {_TIME}", line)
    return bool(time and re.fullmatch(f"{_HEAD}|{_HEAD_OF_ANY_CLIENT}", line[: time.start()]))


def recognises_w3c_log(source: Source, text: Text) -> bool:
    """Some programs put the same directive over fields with commas, which are CSV."""
    directives = re.match(r"\s*(?:#.*\n)*", text.head())
    return _may_be_a_log(source) and bool(directives and re.search(r"(?m)^#Fields:[^,\n]*$", directives[0]))


def _may_be_a_log(source: Source) -> bool:
    """Not if the user gives --no-header or --delimiter, which ask for the file to be read as a table."""
    return source.holds_events and not (source.options.no_header or source.options.delimiter)


def read_access_log(source: Source, text: Text) -> SourceSummary:
    number_lines(source, text.path)
    second_word = r"\S+" if _leads_with_clients(text.head()) else "-"
    source.work.create(
        "entries",
        "sources/readers/web_logs:access_lines",
        pattern=_LINE,
        leading_client=f"(?:{_IP}{_PROXIES} {second_word}|{_ADDRESS}{_PROXIES} -) {_USER}",
        prefixed_client=f"^{_HEAD}$",
        any_client=_HEAD_OF_ANY_CLIENT,
        visitor=rf"^({_IP}|\[{_IPV6}\]|[\w.-]+|[^ ,]+)(?::\d+)?{_PROXIES} (\S+) (.+)",
        host=rf"(?:^|[ :])({_ADDRESS}|[A-Za-z][\w-]*:\d+|^[\w-]+) $",
        two_lines=rf"(?:\[\d\d?/\w{{3}}/.*| \[[^\]]*|^{_IP} -(?: -.*)?{_IP} - .*){_TIME}",
    )
    return _take_entries(source.with_defaults(sequence="client", time="time", event="path"), _COLUMNS)


def _leads_with_clients(lines: str) -> bool:
    """Two addresses may be a server and its client, or a client and its proxy. Clients are those that vary more."""
    leading = re.findall(rf"(?m)^({_IP}) [^-]", lines)
    return bool(leading) and len(set(leading)) > len(set(re.findall(rf"[^,] ({_IP})(?::\d+)? - ", lines)))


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

"""The formats that a file can have. A new one is a reader and a line in `FORMATS`, and a name in `INPUT_FORMATS`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention, settings
from umepi_db.sources.files.decode import Text, decoded
from umepi_db.sources.files.locate import File, content_of, plainly_named
from umepi_db.sources.readers import (
    arrow,
    delimited,
    duckdb_tables,
    json_records,
    lines,
    parquet,
    spmf,
    sqlite,
    web_logs,
    workbook,
    xes,
)
from umepi_db.sources.readers.reshaping import through_query
from umepi_db.sources.source import Source, SourceSummary, blaming


@dataclass(frozen=True)
class BinaryFormat:
    """Its reader gets the bytes as they are."""

    read: Callable[[Source, File], SourceSummary]
    recognises: Callable[[File], bool]
    is_database: bool = False
    has_sheets: bool = False


@dataclass(frozen=True)
class TextFormat:
    """Its reader gets UTF-8."""

    read: Callable[[Source, Text], SourceSummary]
    noun: str
    """Completes "Cannot read it as ..."."""
    recognises: Callable[[Source, Text], bool] = lambda source, text: False
    names_its_columns: bool = True


FORMATS: dict[str, BinaryFormat | TextFormat] = {
    "csv": (_CSV := TextFormat(delimited.read, "CSV", names_its_columns=False)),
    "tsv": TextFormat(delimited.read_tabbed, "CSV", names_its_columns=False),
    "parquet": BinaryFormat(parquet.read, parquet.recognises),
    "arrow": BinaryFormat(arrow.read, arrow.recognises),
    "json": TextFormat(json_records.read, "JSON", json_records.recognises),
    "jsonl": TextFormat(json_records.read_lines, "JSON"),
    "xlsx": BinaryFormat(workbook.read, workbook.recognises, has_sheets=True),
    "xes": BinaryFormat(xes.read, xes.recognises),
    "access-log": TextFormat(web_logs.read_access_log, "an access log", web_logs.recognises_access_log),
    "w3c": TextFormat(web_logs.read_w3c_log, "a W3C log", web_logs.recognises_w3c_log),
    "spmf": TextFormat(spmf.read, "an SPMF file", spmf.recognises, names_its_columns=False),
    "lines": TextFormat(lines.read, "lines of text"),
    "duckdb": BinaryFormat(duckdb_tables.read_file, duckdb_tables.recognises, is_database=True),
    "sqlite": BinaryFormat(sqlite.read, sqlite.recognises, is_database=True),
}
"""By their names for --input-format. Without it, a file has the first binary format that recognises it, else the first
such text format, else CSV."""


def read_file(source: Source, path: Path) -> SourceSummary:
    file = content_of(source, path)
    named = FORMATS.get(source.options.input_format or "")
    binary = (each for each in FORMATS.values() if isinstance(each, BinaryFormat) and each.recognises(file))
    format = named or next(binary, None)
    _check_applies(source, file, format if isinstance(format, BinaryFormat) else None)
    if not isinstance(format, BinaryFormat):
        text = decoded(source, plainly_named(source, file.path))
        return through_query(source, lambda source: _read_text(source, text, format))
    if format.is_database:
        return format.read(source, file)
    return through_query(source, lambda source: format.read(source, file))


def _read_text(source: Source, text: Text, named: TextFormat | None) -> SourceSummary:
    likely = (each for each in FORMATS.values() if isinstance(each, TextFormat) and each.recognises(source, text))
    format = named or next(likely, _CSV)
    if source.options.no_header and format.names_its_columns:
        raise _no_header_refusal(source)
    with blaming(f"{source.label} as {format.noun}"):
        found = format.read(source, text)
    return replace(found, fingerprint=text.fingerprint, warnings=text.warnings + found.warnings)


def _no_header_refusal(source: Source) -> InputError:
    return InputError(
        f"{source.label} names its own columns. {settings(no_header=True)} applies to CSV files and spreadsheets."
    )


def _check_applies(source: Source, file: File, format: BinaryFormat | None) -> None:
    options = source.options
    if options.table and not (format and format.is_database):
        raise source.not_a_database()
    if options.sheet and not (format and format.has_sheets):
        raise InputError(
            f"{source.label} is not a spreadsheet, so {source.caller.mention('sheet')} does not apply to it."
        )
    if options.no_header and format and not format.has_sheets:
        raise _no_header_refusal(source)
    if format and format.is_database:
        source.check_database_is_welcome()
        if not format.recognises(file):
            raise InputError(
                f"{source.label} is not a {options.input_format} database. Check {mention('input_format')}."
            )

"""Chooses a format from the name of an output file, and refuses a name whose format we cannot write."""

import importlib.util
from pathlib import Path

from umepi_db.core.choices import Format
from umepi_db.core.errors import InputError, missing_extra
from umepi_db.core.spelling import Placeholder, command, mention
from umepi_db.runtime import compression

_FORMATS: dict[str, Format] = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".tab": "tsv",
    ".json": "json",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".parquet": "parquet",
    ".parq": "parquet",
    ".pq": "parquet",
    ".xlsx": "xlsx",
    ".spmf": "spmf",
}
_PAGES = {".htm", ".html"}
_DATABASES = {".db", ".ddb", ".duckdb", ".sqlite", ".sqlite3"}
_UNSUPPORTED = {
    *(".numbers", ".ods", ".xls", ".xlsb", ".xlsm", ".xltx"),
    *(".arrow", ".arrows", ".avro", ".feather", ".h5", ".hdf5", ".ipc", ".orc", ".pickle", ".pkl"),
    *(".accdb", ".dbf", ".dta", ".mat", ".mdb", ".npy", ".npz", ".rdata", ".rds", ".sas7bdat", ".sav"),
    *(".arff", ".psv", ".sql", ".toml", ".xes", ".xml", ".yaml", ".yml"),
    *(".doc", ".docx", ".jpeg", ".jpg", ".odt", ".pdf", ".png", ".pptx", ".rtf", ".svg", ".tex"),
    *(".7z", ".br", ".lz", ".lz4", ".lzma", ".lzo", ".rar", ".snappy", ".sz", ".tar", ".tbz2", ".tgz", ".txz", ".z"),
    *compression.SUFFIXES,  # a file that is compressed twice
}


def choose_format(asked: Format | None, output: Path | None, default: Format) -> Format:
    """The format that was asked for, else the one that the name says. A name that says nothing gets `default`."""
    suffix = _suffix(output) if output and not asked else ""
    if suffix in _UNSUPPORTED | _PAGES | _DATABASES:
        other_way = (
            f" For a database, use {command('export', to=Placeholder('TARGET'))}." if suffix in _DATABASES else ""
        )
        other_way += " For a page, use `report`." if suffix in _PAGES else ""
        raise InputError(
            f"Cannot write {output}: {mention('output')} makes no {suffix} files. End the name with .csv, .tsv, "
            ".json, .jsonl, .parquet, .xlsx or .spmf, then .gz, .zst, .bz2, .xz or .zip if you like; or give "
            f"{mention('format')}.{other_way}"
        )
    format = asked or _FORMATS.get(suffix, default)
    if format == "xlsx" and importlib.util.find_spec("xlsxwriter") is None:
        raise missing_extra("Writing a workbook", "excel")
    return format


def check_page_name(output: Path) -> None:
    if (suffix := _suffix(output)) in _UNSUPPORTED | _DATABASES | _FORMATS.keys():
        raise InputError(
            f"Cannot write {output}: a report is a web page, not a {suffix} file. End the name with .html."
        )


def _suffix(output: Path) -> str:
    return compression.plain_name(output).suffix.lower()

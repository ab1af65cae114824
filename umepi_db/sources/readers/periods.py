"""Reads the periods of pandas from Arrow and Parquet, which store each as its ordinal: a count of periods from 1970."""

import re
from collections.abc import Mapping
from dataclasses import replace

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.runtime.templates import Sql, identifier, render
from umepi_db.sources.columns import Column
from umepi_db.sources.sample import Sample
from umepi_db.sources.source import Source

Frequencies = Mapping[int, str | None]
"""For the position of a column, the frequency of its periods, such as `Q-NOV`, if it holds any."""

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
_SPELLINGS = {
    "year": "Y A YE", "quarter": "Q QE", "month": "M ME", "week": "W", "business_day": "B", "day": "D",
    "hour": "h H", "minute": "min T", "second": "s S", "millisecond": "ms L", "microsecond": "us U",
    "nanosecond": "ns N",
}  # fmt: skip
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}


def frequency(name: str, details: str | None) -> str | None:
    """That of an extension type of Arrow, if it is one of periods."""
    if name != "pandas.period":
        return None
    found = re.search(r'"freq"\s*:\s*"([^"]+)"', details or "")
    return found[1] if found else "?"


def extension(metadata: Mapping[bytes, bytes]) -> tuple[str, str]:
    """The name and the details of the extension type that an Arrow field's metadata gives it."""
    name, details = (metadata.get(b"ARROW:extension:" + key, b"") for key in (b"name", b"metadata"))
    return name.decode(errors="replace"), details.decode(errors="replace")


def as_text(
    source: Source, relation: duckdb.DuckDBPyRelation, columns: list[Column], frequencies: Frequencies
) -> duckdb.DuckDBPyRelation:
    """The relation has these columns under their aliases."""
    for column in columns:
        if spelled := frequencies.get(column.at):
            alias = identifier(column.alias)
            if not (text := _text(alias, spelled, as_start=column.kind == "time")):
                raise InputError(
                    f"Column {column.name!r} of {source.label} holds periods of the frequency {spelled!r}, which is "
                    "not known. Convert them to timestamps first."
                )
            relation = relation.project(f"* REPLACE ({text} AS {alias})")
    return relation


def in_sample(source: Source, sample: Sample, frequencies: Frequencies) -> Sample:
    """With the start of each period in place of its ordinal, so that the column is taken for a time."""
    rows = [list(row) for row in sample.rows]
    for at, spelled in frequencies.items():
        if spelled and rows and at < len(rows[0]) and (text := _text(Sql("ordinal"), spelled, as_start=True)):
            (starts,) = source.work.row("sources/readers/periods:sample", text=text, ordinals=[row[at] for row in rows])
            for row, start in zip(rows, starts, strict=True):
                row[at] = start or ""
    return replace(sample, rows=rows)


def _text(ordinal: Sql, spelled: str, *, as_start: bool) -> Sql | None:
    """A multiple, as in `5min`, makes a period longer, but its ordinal still counts single units."""
    spelling, _, end = spelled.lstrip("0123456789").partition("-")
    unit = _UNITS.get(spelling)
    ends = _WEEKDAYS if unit == "week" else _MONTHS
    if not unit or (end and end not in ends):
        return None
    early = len(ends) - 1 - ends.index(end) if end else 0
    return render(
        f"sources/readers/periods:{unit}", ordinal=Sql(f"CAST({ordinal} AS BIGINT)"), early=early, as_start=as_start
    )

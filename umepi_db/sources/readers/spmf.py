"""Reads SPMF's formats: `item item:total:utility utility`, or plain `item item`, one time point a line."""

import re
from dataclasses import replace

from umepi_db.core.checks import flag_of
from umepi_db.core.errors import InputError
from umepi_db.core.wording import counted
from umepi_db.runtime.templates import Sql
from umepi_db.sources import cells
from umepi_db.sources.files.decode import Text
from umepi_db.sources.files.locate import named_format
from umepi_db.sources.readers.lines import number_lines
from umepi_db.sources.roles import ROLES, Column
from umepi_db.sources.source import Found, Source

_LINE = re.compile(r"[^,;:]+:[-\d. \t]+:[-\d. \t]+|[-\d \t]+", re.ASCII)


def recognises(source: Source, text: Text) -> bool:
    if source.is_price_list or source.options.delimiter or named_format(source):
        return False
    lines = (line.strip() for line in text.head().split("\n"))
    first = next((line for line in lines if line and line[0] not in "#%@"), "")
    return bool(_LINE.fullmatch(first))


def read(source: Source, text: Text) -> Found:
    for name in (*ROLES, "time_unit", "time_format", "timezone"):
        if name != "unit_utility" and getattr(source.options, name):
            raise InputError(
                f"{source.label} is an SPMF file, whose time is its line number and which has no columns, so "
                f"{flag_of(name)} does not apply. If it is a table, name its format with --input-format."
            )
    work = source.work
    number_lines(source, text.path)
    work.create("spmf_lines", "sources/readers/spmf:lines")
    with_utilities, first_plain, totals_off, first_off = work.row("sources/readers/spmf:checks")
    columns = [Column("time", 0, "line number"), Column("event", 1, "item")]
    if with_utilities:
        columns.append(Column("utility", 2, "utility"))
    items = work.render("sources/readers/spmf:items", lines_before=source.lines_before)
    texts = {column: Sql(column.role) for column in columns}
    found = cells.take(source, items, texts, row=Sql("number"), problem=Sql("problem"))
    work.drop("lines", "spmf_lines")
    found = replace(found, row_noun="line", spmf_lines=text.lines + text.trailing_blanks)
    warnings = []
    if with_utilities and first_plain:
        warnings.append(f"{found.place(first_plain)} has no utilities, unlike others. Such items count 1 each.")
    if totals_off:
        warnings.append(
            f"On {counted(totals_off, 'line')} the total is not the sum of the utilities, first in "
            f"{found.place(first_off)}. The utilities were used."
        )
    return replace(found, warnings=tuple(warnings))

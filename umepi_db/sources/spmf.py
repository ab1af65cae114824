"""Reads SPMF's formats: `item item:total:utility utility`, or plain `item item`, one time point a line."""

import re

from umepi_db.core.errors import InputError
from umepi_db.core.wording import counted
from umepi_db.runtime.templates import Sql
from umepi_db.sources.intake import Intake
from umepi_db.sources.options import flag
from umepi_db.sources.roles import ROLES
from umepi_db.sources.text import Text, number_lines

_LINE = re.compile(r"[^,;:]+:[-\d. \t]+:[-\d. \t]+|[-\d \t]+", re.ASCII)


def looks_like_spmf(head: str) -> bool:
    lines = (line.strip() for line in head.split("\n"))
    first = next((line for line in lines if line and line[0] not in "#%@"), "")
    return bool(_LINE.fullmatch(first))


def read_spmf(intake: Intake, text: Text) -> None:
    for name in (*ROLES, "time_unit", "time_format", "timezone"):
        if name != "unit_utility" and getattr(intake.options, name):
            raise InputError(
                f"{intake.label} is an SPMF file, whose time is its line number and which has no columns, so "
                f"{flag(name)} does not apply. If it is a table, name its format with --input-format."
            )
    work, warnings = intake.work, intake.remarks.warnings
    intake.row_noun, intake.spmf_lines = "line", text.lines + text.trailing_blanks
    number_lines(intake, text.path)
    work.create("spmf_lines", "load/spmf_lines")
    with_utilities, first_plain, totals_off, first_off = work.row("load/spmf_checks")
    intake.columns = {"time": "line number", "event": "item"} | ({"utility": "utility"} if with_utilities else {})
    if with_utilities and first_plain:
        warnings.append(f"{intake.place(first_plain)} has no utilities, unlike others. Such items count 1 each.")
    if totals_off:
        warnings.append(
            f"On {counted(totals_off, 'line')} the total is not the sum of the utilities, first in "
            f"{intake.place(first_off)}. The utilities were used."
        )
    cells = {"row": "number", "problem": "problem"} | {role: role for role in intake.columns}
    intake.take(
        work.render("load/spmf_items", lines_before=intake.lines_before),
        {name: Sql(column) for name, column in cells.items()},
    )
    work.drop("lines", "spmf_lines")

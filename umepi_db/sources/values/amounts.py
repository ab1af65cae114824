"""Reads numbers as people write them. The decimal mark of a column is decided on all of its values."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention, settings
from umepi_db.runtime.templates import Sql, identifier
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.source import OpenQuestionError, Remarks, SourceSummary

_CODES = (
    "USD EUR GBP JPY CNY RMB CHF CAD AUD NZD SEK NOK DKK PLN CZK HUF RON RUB UAH TRY INR IDR KRW BRL MXN ZAR SGD HKD "
    "TWD THB VND PHP MYR ILS AED SAR kr Kr Fr zł Kč Ft lei Rs Rp TL 円 元"
)
_CURRENCY = r"[A-Z]{0,2}\p{Sc}|(?:" + "|".join(_CODES.split()) + r")\.?"

Evidence = dict[str, Any]


class Numbers(NamedTuple):
    """A column of numbers in a table of cells, and the role that they get in the table `numbers`."""

    table: str
    cell: str
    role: str


def read_numbers(
    work: Workspace, given: Sequence[Numbers], options: Options, sources: Mapping[int, SourceSummary], remarks: Remarks
) -> None:
    """Fill the table `numbers`, with the given ones and with the time_readings that have no value yet."""
    written = (
        work.render("sources/values/amounts:written", cells=identifier(table), cell=identifier(cell), role=role)
        for table, cell, role in given
    )
    work.create("number_readings", "sources/values/amounts:readings", written=Sql("\n".join(written)))
    columns = work.records("sources/values/amounts:evidence")
    if any(column["unread"] for column in columns):
        work.rows("sources/values/spelled_numbers", currency=_CURRENCY)
        columns = work.records("sources/values/amounts:evidence")
    comma_columns = []
    for column in columns:
        source = sources[column["source_id"]]
        if _decimal_mark(source, options.decimal, column, columns, remarks) == ",":
            comma_columns.append(f"{source.source_id}:{column['role']}")
            if column["only_comma"] or column["either_way"]:
                remarks.notes.append("The decimal mark is a comma.")
    currencies = sorted({currency for column in columns for currency in column["currencies"] or ()})
    if len(currencies) > 1:
        remarks.warnings.append(
            f"Amounts are marked with several currencies ({', '.join(currencies)}). They were added up unconverted."
        )
    work.create("numbers", "sources/values/amounts:numbers", comma_columns=comma_columns)
    work.drop("number_readings")


def _shown_by(columns: list[Evidence]) -> str | None:
    """The mark that most values insist on. The others are then unreadable."""
    point, comma = (sum(column[count] for column in columns) for count in ("only_point", "only_comma"))
    return None if not point and not comma else "," if comma > point else "."


def _decimal_mark(
    source: SourceSummary, given: str | None, column: Evidence, columns: list[Evidence], remarks: Remarks
) -> str:
    if not source.has_columns:
        return "."
    if given and not source.is_price_list:
        return given
    same_source = [other for other in columns if other["source_id"] == source.source_id]
    same_role = [other for other in columns if other["role"] == column["role"] and other["source_id"] >= 0]
    if mark := _shown_by([column]) or given:
        return mark
    if not (example := column["either_way"]):
        return "."
    for others in (same_source, [] if source.is_price_list else same_role):
        marks = {_shown_by([other]) for other in others} - {None}
        if len(marks) == 1:
            return marks.pop() or "."
    # Where the comma is the decimal mark, spreadsheets put semicolons between fields.
    if "." in example and source.delimiter != ";":
        return "."
    if "," in example and source.delimiter == ",":
        remarks.warnings.append(
            f"In {source.label}, the comma in {example!r} was read as a thousands separator. If it is a decimal mark, "
            f"load again with {settings(decimal=',')} and {settings(replace=True)}."
        )
        return "."
    raise OpenQuestionError(
        f"{source.label} has numbers such as {example!r}, and nothing in it shows whether that mark separates "
        f"thousands or decimals. Name the decimal mark: {settings(decimal='.')} or {settings(decimal=',')}",
        "decimal",
        "," if source.delimiter == ";" else ".",
        f"Nothing shows whether the mark in {example!r} separates thousands or decimals: check {mention('decimal')}.",
    )

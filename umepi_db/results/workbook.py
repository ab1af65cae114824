"""Writes a result as an Excel workbook. Text stays text, and so does any value that Excel would change."""

import contextlib
import functools
import math
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from umepi_db.core.errors import InputError
from umepi_db.results.columns import ColumnType, as_text, is_number
from umepi_db.results.result import TABLE, Result
from umepi_db.runtime.statements import logged

# Excel's own limits.
_MOST_ROWS = 1_048_575
_MOST_COLUMNS = 16_384
_LONGEST_TEXT = 32_767
_MOST_DIGITS = 15
_FIRST_DATE = datetime(1900, 3, 1)

_BATCH = 10_000
_WIDEST_COLUMN = 60
_OTHER_FORMATS = "Write .csv or .parquet in its place."


def write_workbook(result: Result, path: Path) -> None:
    columns, rows = result.columns, result.count()
    if rows > _MOST_ROWS or len(columns) > _MOST_COLUMNS:
        raise InputError(
            f"A sheet holds {_MOST_ROWS:,} rows of {_MOST_COLUMNS:,} columns, and this result has {rows:,} of "
            f"{len(columns):,}. {_OTHER_FORMATS}"
        )
    options = {"constant_memory": True, "tmpdir": str(path.parent), "use_zip64": True}
    try:
        with xlsxwriter.Workbook(path, options) as book:
            _Sheet(book, columns).fill(result)
    except FileCreateError as error:
        raise error.args[0] from None  # the OSError that says why


class _Sheet:
    def __init__(self, book: xlsxwriter.Workbook, columns: dict[str, ColumnType]) -> None:
        self._sheet = book.add_worksheet()
        self._columns = columns
        self._plain, self._bold = book.add_format(), book.add_format({"bold": True})
        self._dates = {
            "date": book.add_format({"num_format": "yyyy-mm-dd"}),
            "timestamp": book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        }

    def fill(self, result: Result) -> None:
        texts = ", ".join(as_text(name, column_type) for name, column_type in self._columns.items())
        with logged("result", query := f"SELECT {texts} FROM {TABLE}"):
            cursor = result.session.connection.execute(query)
        writers = [self._writer(column_type) for column_type in self._columns.values()]
        widths = [len(name) for name in self._columns]
        self._sheet.set_row(0, None, self._bold)
        for column, name in enumerate(self._columns):
            self._text(0, column, name)
        row = 0
        while batch := cursor.fetchmany(_BATCH):
            for cells in batch:
                row += 1
                for column, text in enumerate(cells):
                    if text is not None:
                        writers[column](row, column, text)
                        widths[column] = max(widths[column], len(text))
        for column, width in enumerate(widths):
            self._sheet.set_column(column, column, min(width, _WIDEST_COLUMN) + 2)
        self._sheet.freeze_panes(1, 0)

    def _writer(self, column_type: ColumnType) -> Callable[[int, int, str], None]:
        if column_type.id in ("float", "double"):
            return self._float
        if is_number(column_type):
            return self._exact_number
        if column_type.id in self._dates:
            return functools.partial(self._time, column_type.id)
        return self._boolean if column_type.id == "boolean" else self._text

    def _text(self, row: int, column: int, text: str) -> None:
        if len(text) > _LONGEST_TEXT:
            raise InputError(
                f"A cell holds {_LONGEST_TEXT:,} characters, and {list(self._columns)[column]!r} has {len(text):,} "
                f"in row {row:,}. {_OTHER_FORMATS}"
            )
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own XML
            self._sheet.write_rich_string(row, column, text[0], self._plain, text[1:])
        else:
            self._sheet.write_string(row, column, text)

    def _float(self, row: int, column: int, text: str) -> None:
        if math.isfinite(number := float(text)):
            self._sheet.write_number(row, column, number)
        else:
            self._text(row, column, text)

    def _exact_number(self, row: int, column: int, text: str) -> None:
        if len(text.replace(".", "").strip("-0")) <= _MOST_DIGITS:
            self._sheet.write_number(row, column, float(text))
        else:
            self._text(row, column, text)

    def _time(self, type_id: str, row: int, column: int, text: str) -> None:
        with contextlib.suppress(ValueError):  # infinity, or a year that Python cannot count
            if (time := datetime.fromisoformat(text)) >= _FIRST_DATE and not time.microsecond % 1000:
                self._sheet.write_datetime(row, column, time, self._dates[type_id])
                return
        self._text(row, column, text)

    def _boolean(self, row: int, column: int, text: str) -> None:
        self._sheet.write_boolean(row, column, text == "true")

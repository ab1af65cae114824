"""How a load may be asked to read its sources, each option declared once.

The flags of `load` and their checks are derived from `Options`. A new option also needs its keyword on `Database.load`.
"""

# ruff: noqa: RUF009  # the defaults are dataclass fields, made by helpers

import codecs
import csv
import functools
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from umepi_db.core.checks import count, text
from umepi_db.core.choices import SET_ASIDE, EmptyAmount, Losses, Returns
from umepi_db.core.errors import InputError, did_you_mean
from umepi_db.core.options import SWITCH, Form, Group, choice, option, options_of
from umepi_db.core.spelling import mention, settings

TIME_UNITS = ("second", "minute", "hour", "day", "week", "month")
INPUT_FORMATS = (
    "csv", "tsv", "parquet", "arrow", "json", "jsonl", "xlsx", "xes", "access-log", "w3c", "spmf", "lines", "duckdb",
    "sqlite",
)  # fmt: skip
"""Each has a reader in `umepi_db.sources.readers.formats`, which is too slow to import for a page of help."""

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "pipe": "|"}


class MissingRolesError(InputError):
    """A source has no column for a role, and these options would likely read it.

    `doubts` say what else might, and `table` has the lines that show the first rows as those options read them.
    """

    def __init__(
        self, cause: str, likely: Mapping[str, object], doubts: Iterable[str] = (), table: Iterable[str] = ()
    ) -> None:
        self.cause, self.likely, self.doubts = cause, dict(likely), tuple(doubts)
        super().__init__(" ".join([cause, *self.doubts, f"Likely: {settings(**self.likely)}"]))
        indented = [f"  {line}" for line in table]
        self.preview = ("The first rows would be read like this:", *indented) if indented else ()
        if indented:
            self.add_note("\n".join(self.preview))


def one_of(value: object, keyword: str, names: Collection[str]) -> str:
    """In any letter case."""
    name = text(value, keyword)
    if name.lower() not in names:
        raise InputError(
            f"{mention(keyword)} takes one of {', '.join(names)}; not {name!r}.{did_you_mean(name, names)}"
        )
    return name.lower()


def _codec(value: object, keyword: str) -> str:
    name = text(value, keyword)
    try:
        "a".encode(name)  # refuses the codecs that are not text encodings, such as base64
        return codecs.lookup(name).name
    except (LookupError, ValueError) as error:
        raise InputError(
            f"{mention(keyword)} takes a name such as utf-8, utf-16, cp1252 or shift_jis, not {name!r}."
        ) from error


def _delimiter(value: object, keyword: str) -> str:
    name = text(value, keyword)
    delimiter = _DELIMITER_NAMES.get(name.lower(), name)
    if len(delimiter) != 1 or delimiter in '"\r\n\0':
        raise InputError(f"{mention(keyword)} takes one character, or `tab`, not {name!r}.")
    return delimiter


def _decimal_mark(value: object, keyword: str) -> str:
    if (mark := text(value, keyword)) not in (".", ","):
        raise InputError(f"{mention(keyword)} takes '.' or ',', not {mark!r}.")
    return mark


def _column_names(value: object, keyword: str) -> tuple[str, ...]:
    """One text or several, each of which may list names with commas. A name with a comma goes in double quotes."""
    texts = value if isinstance(value, list | tuple) else [value]
    try:
        names = [
            name.strip() for each in texts for name in next(csv.reader([text(each, keyword)], skipinitialspace=True))
        ]
    except csv.Error:
        names = [""]
    if not all(names):
        raise InputError(f"{mention(keyword)} takes the names of columns, such as store,category; not {value!r}.")
    return tuple(dict.fromkeys(names))


def _option(group: Group, form: Form, help: str, default: Any = None) -> Any:
    return option(group, form, None, help, default)


def _column(help: str) -> Any:
    return _option(Group.COLUMNS, Form(str, "COLUMN", text), help)


def _policy(choices: Any, help: str) -> Any:
    """What to do with a kind of row that is set aside by default."""
    return _option(Group.ROWS, choice(choices), f"{help} The default is {SET_ASIDE}.", SET_ASIDE)


@dataclass(frozen=True)
class Options:
    """Checked before anything is read."""

    time: str | None = _column(
        "This column says when: it holds integers, dates or timestamps. To join two columns, write Date,Time. The "
        "default is the column called time."
    )
    event: str | None = _column(
        "This column says what happened. To join two columns, write tag,state. The default is the column called event."
    )
    sequence: str | None = _column(
        "This column says to whom it happened: a customer, a machine or a visit. The default is the column called "
        "sequence. Without one, all rows form one sequence."
    )
    quantity: str | None = _column(
        "This column says how many. The default is the column called quantity. Without one, each row counts as 1."
    )
    unit_utility: str | None = _column(
        "This column holds the value of one unit, such as a price. The default is the column called unit_utility. "
        "Without one, each unit is worth 1."
    )
    utility: str | None = _column(
        "This column holds the value of the whole row. The default is the column called utility, if there is one."
    )
    label: str | None = _column("This column holds a readable name for each event, such as a product's description.")
    keep: tuple[str, ...] = _option(
        Group.COLUMNS,
        Form(list[str], "COLUMNS", _column_names),
        f"Keep these columns with each line, such as store,category. A search can then use them in {mention('where')} "
        f"and {mention('by')}, and the table lines shows them.",
        (),
    )
    order_by: str | None = _option(
        Group.TIMES,
        Form(str, "COLUMN", text),
        "Where rows of one sequence share a time, let them follow each other in the order of this column. By default "
        "they count as simultaneous.",
    )
    row_order: bool = _option(
        Group.TIMES,
        SWITCH,
        "Where rows of one sequence share a time, let them follow each other as they stand in the source.",
        False,
    )
    time_unit: str | None = _option(
        Group.TIMES,
        Form(str, "UNIT", functools.partial(one_of, names=TIME_UNITS)),
        "Count events as simultaneous if they fall in the same second, minute, hour, day, week or month. By default, "
        "times stay exact, or take the unit of the dataset that you append to.",
    )
    table: str | None = _option(
        Group.DATA,
        Form(str, "NAME", text),
        "Read this table or view from a database. A name without a schema follows the database's search path.",
    )
    query: str | None = _option(
        Group.DATA,
        Form(str, "SQL", text),
        "Read the result of this SELECT. For a database, write it in that database's dialect. A file or a frame is "
        "the table called source.",
    )
    input_format: str | None = _option(
        Group.FILE,
        Form(str, "FORMAT", functools.partial(one_of, names=INPUT_FORMATS)),
        f"Read the file as one of {', '.join(INPUT_FORMATS)}. By default, its name and content decide.",
    )
    encoding: str | None = _option(
        Group.FILE, Form(str, "NAME", _codec), "Read text in this encoding, such as cp1252 or shift_jis."
    )
    delimiter: str | None = _option(
        Group.FILE,
        Form(str, "CHAR", _delimiter),
        "This character separates the fields, or the items of a basket. For a tab, write tab.",
    )
    decimal: str | None = _option(
        Group.FILE, Form(str, "CHAR", _decimal_mark), "This is the decimal mark: a point or a comma."
    )
    time_format: str | None = _option(
        Group.TIMES,
        Form(str, "FORMAT", text),
        "Say how times are written: day-first, month-first, year-first, integer, excel, julian, epoch, epoch_ms, "
        "epoch_us, epoch_ns, or a pattern such as '%d/%m/%Y'.",
    )
    timezone: str | None = _option(
        Group.TIMES,
        Form(str, "ZONE", text),
        "Use this zone, such as Europe/Berlin, for days and for times without an offset. The default is the zone of "
        "the dataset that you append to, or else that of the time column, or else UTC.",
    )
    year: int | None = _option(
        Group.TIMES,
        Form(int, "YEAR", functools.partial(count, most=9999)),
        "If times are written without a year, this is the year of the first row. It goes up at each New Year.",
    )
    sheet: str | None = _option(
        Group.DATA, Form(str, "NAME", text), "Read this sheet of a workbook. Give its name, or its number from 1."
    )
    no_header: bool = _option(
        Group.FILE, SWITCH, "Read the first row as data. You then name the columns by their number from 1.", False
    )
    sequence_per_file: bool = _option(Group.COLUMNS, SWITCH, "Make each file a sequence of its own.", False)
    fill_down: bool = _option(
        Group.ROWS, SWITCH, "Let a row with no time take its time and its sequence from the row above.", False
    )
    skip_bad_rows: bool = _option(
        Group.ROWS,
        Form(bool, None, lambda value, _: bool(value)),
        "Set aside the rows that cannot be read, and load the others.",
        False,
    )
    empty_amount: EmptyAmount = _policy(EmptyAmount, "With zero, a row with no amount is an event that is worth 0.")
    returns: Returns = _policy(
        Returns, "With net, a negative quantity takes back the latest purchases of that event in that sequence."
    )
    losses: Losses = _policy(Losses, "With keep, negative utilities stay and count against their episodes.")

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> "Options":
        """`given` holds each option as the user wrote it. The result has each in its one spelling."""
        declared = options_of(cls)
        options = cls(**{name: declared[name].form.read(given[name], name) for name in cls.given_in(given)})
        options._check_together()
        return options

    @classmethod
    def given_in(cls, arguments: Mapping[str, Any]) -> list[str]:
        """The options that the user set, even if to their default."""
        given = {name: declared for name, declared in options_of(cls).items() if arguments[name] is not None}
        return [name for name, declared in given.items() if arguments[name] is not declared.default]

    def adding(self, more: Mapping[str, Any]) -> "Options":
        options = replace(self, **more)
        options._check_together()
        return options

    def _check_together(self) -> None:
        if self.table and self.query:
            raise InputError(f"Give {mention('table')} or {mention('query')}, not both.")
        if self.utility and self.unit_utility:
            raise InputError(
                f"Give {mention('utility')} (each row's total) or {mention('unit_utility')} (per unit of quantity), "
                "not both."
            )
        if self.order_by and self.row_order:
            raise InputError(f"Give {mention('order_by')} or {settings(row_order=True)}, not both.")
        if self.sequence and self.sequence_per_file:
            raise InputError(f"Give {mention('sequence')} or {settings(sequence_per_file=True)}, not both.")

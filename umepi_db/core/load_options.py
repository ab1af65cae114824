"""How a load may be asked to read its sources, each option declared once.

The flags of `load` and their checks are derived from `Options`. A new option also needs its keyword on `Database.load`.
"""

# ruff: noqa: RUF009  # the defaults are dataclass fields, made by helpers

import codecs
import functools
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from umepi_db.core.checks import check_choice, count, switch, text
from umepi_db.core.choices import EmptyAmount, Losses, Returns
from umepi_db.core.errors import InputError, did_you_mean
from umepi_db.core.options import Form
from umepi_db.core.spelling import flag_of, settings

TIME_UNITS = ("second", "minute", "hour", "day", "week", "month")
INPUT_FORMATS = (
    "csv", "tsv", "parquet", "arrow", "json", "jsonl", "xlsx", "xes", "access-log", "w3c", "spmf", "duckdb", "sqlite"
)  # fmt: skip
"""Each has a reader in `umepi_db.sources.readers.formats`, which is too slow to import for a page of help."""

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "pipe": "|"}


class MissingRolesError(InputError):
    """A source has no column for a role, and these options would likely read it. `doubts` say what else might."""

    def __init__(self, cause: str, likely: Mapping[str, object] | None = None, doubts: Iterable[str] = ()) -> None:
        self.cause, self.likely, self.doubts = cause, dict(likely or {}), tuple(doubts)
        super().__init__(" ".join([cause, *self.doubts, f"Likely: {settings(**self.likely)}"]) if likely else cause)


def one_of(value: object, flag: str, names: Collection[str]) -> str:
    """In any letter case."""
    name = text(value, flag)
    if name.lower() not in names:
        raise InputError(f"{flag} takes one of {', '.join(names)}; not {name!r}.{did_you_mean(name, names)}")
    return name.lower()


def _codec(value: object, flag: str) -> str:
    name = text(value, flag)
    try:
        "a".encode(name)  # refuses the codecs that are not text encodings, such as base64
        return codecs.lookup(name).name
    except (LookupError, ValueError) as error:
        raise InputError(f"{flag} takes a name such as utf-8, utf-16, cp1252 or shift_jis, not {name!r}.") from error


def _delimiter(value: object, flag: str) -> str:
    name = text(value, flag)
    delimiter = _DELIMITER_NAMES.get(name.lower(), name)
    if len(delimiter) != 1 or delimiter in '"\r\n\0':
        raise InputError(f"{flag} takes one character, or `tab`, not {name!r}.")
    return delimiter


def _decimal_mark(value: object, flag: str) -> str:
    if (mark := text(value, flag)) not in (".", ","):
        raise InputError(f"{flag} takes '.' or ',', not {mark!r}.")
    return mark


def _option(form: Form, help: str, default: Any = None) -> Any:
    return field(default=default, metadata={"form": form, "help": help})


def _text_option(metavar: str, help: str) -> Any:
    return _option(Form(str, metavar, text), help)


def _policy(choices: Any, help: str) -> Any:
    """What to do with a kind of row that is set aside by default."""
    return _option(Form(choices, None, functools.partial(check_choice, choices=choices)), help, "set-aside")


@dataclass(frozen=True)
class Options:
    """Checked before anything is read."""

    time: str | None = _text_option("COLUMN", "Integers, dates or timestamps; Date,Time joins two. Default: time.")
    event: str | None = _text_option("COLUMN", "What happened; tag,state joins two. Default: event.")
    sequence: str | None = _text_option("COLUMN", "The customer, machine or visit. Default: sequence.")
    quantity: str | None = _text_option("COLUMN", "How many. Default: quantity, else 1.")
    unit_utility: str | None = _text_option("COLUMN", "The value of one. Default: unit_utility, else 1.")
    utility: str | None = _text_option("COLUMN", "The value of the whole row. Default: utility.")
    label: str | None = _text_option("COLUMN", "A readable name for each event, such as a product's description.")
    time_unit: str | None = _option(
        Form(str, "UNIT", functools.partial(one_of, names=TIME_UNITS)),
        "second, minute, hour, day, week or month: times in one unit are simultaneous.",
    )
    table: str | None = _text_option("NAME", "The table or view to read from a database.")
    query: str | None = _text_option("SQL", "The query to read from a database.")
    input_format: str | None = _option(
        Form(str, "FORMAT", functools.partial(one_of, names=INPUT_FORMATS)),
        f"One of {', '.join(INPUT_FORMATS)}. Default: what the content shows.",
    )
    encoding: str | None = _option(Form(str, "NAME", _codec), "The text encoding, such as cp1252 or shift_jis.")
    delimiter: str | None = _option(Form(str, "CHAR", _delimiter), "The character between fields, or tab.")
    decimal: str | None = _option(Form(str, "CHAR", _decimal_mark), "The decimal mark: a point or a comma.")
    time_format: str | None = _text_option(
        "FORMAT",
        "day-first, month-first, year-first, integer, excel, julian, epoch, epoch_ms, epoch_us, epoch_ns, or a pattern "
        "such as '%d/%m/%Y'.",
    )
    timezone: str | None = _text_option("ZONE", "The zone of days, and of times without an offset. Default: UTC.")
    year: int | None = _option(
        Form(int, "YEAR", functools.partial(count, most=9999)), "The year of the first row, where times have none."
    )
    sheet: str | None = _text_option("NAME", "The sheet of a workbook, by name or by number from 1.")
    no_header: bool = _option(Form(bool, None, switch), "The first row is data. Name columns by number from 1.", False)
    sequence_per_file: bool = _option(Form(bool, None, switch), "Each file is a sequence of its own.", False)
    fill_down: bool = _option(
        Form(bool, None, switch), "A row with no time continues the row above, and takes its time and sequence.", False
    )
    skip_bad_rows: bool = _option(Form(bool, None, lambda value, _: bool(value)), "Set unreadable rows aside.", False)
    empty_amount: EmptyAmount = _policy(EmptyAmount, "zero: a row with no amount is an event that is worth 0.")
    returns: Returns = _policy(Returns, "net: a negative quantity takes back the latest purchases of its event.")
    losses: Losses = _policy(Losses, "keep: negative utilities stay, and add up with the others.")

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> "Options":
        """`given` holds each option as the user wrote it. The result has each in its one spelling."""
        options = cls(
            **{
                option.name: option.metadata["form"].read(given[option.name], flag_of(option.name))
                for option in fields(cls)
                if given[option.name] is not option.default
            }
        )
        options._check_together()
        return options

    def adding(self, more: Mapping[str, Any]) -> "Options":
        options = replace(self, **more)
        options._check_together()
        return options

    def _check_together(self) -> None:
        if self.table and self.query:
            raise InputError("Give --table or --query, not both.")
        if self.utility and self.unit_utility:
            raise InputError("Give --utility (each row's total) or --unit-utility (per unit of quantity), not both.")
        if self.sequence and self.sequence_per_file:
            raise InputError("Give --sequence or --sequence-per-file, not both.")

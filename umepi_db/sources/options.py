"""The options of a load, checked before anything is read."""

import codecs
import dataclasses
from dataclasses import dataclass

from umepi_db.core.errors import InputError, did_you_mean

TIME_UNITS = ("second", "minute", "hour", "day", "week", "month")
INPUT_FORMATS = ("csv", "tsv", "parquet", "json", "jsonl", "xlsx", "spmf", "duckdb", "sqlite")

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "pipe": "|"}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


@dataclass(frozen=True)
class Options:
    time: str | None = None
    event: str | None = None
    sequence: str | None = None
    quantity: str | None = None
    unit_utility: str | None = None
    utility: str | None = None
    time_unit: str | None = None
    table: str | None = None
    query: str | None = None
    input_format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    time_format: str | None = None
    timezone: str | None = None
    sheet: str | None = None
    skip_bad_rows: bool = False
    year: int | None = None
    no_header: bool = False
    sequence_per_file: bool = False
    empty_amount: str = "set-aside"
    returns: str = "set-aside"
    losses: str = "set-aside"

    def checked(self) -> "Options":
        """The same options in their one spelling."""
        for name, value in vars(self).items():
            if (
                name not in ("skip_bad_rows", "year", "no_header", "sequence_per_file")
                and value is not None
                and not (isinstance(value, str) and value)
            ):
                raise InputError(f"{flag(name)} takes text that is not empty, not {value!r}.")
        if self.table and self.query:
            raise InputError("Give --table or --query, not both.")
        if self.utility and self.unit_utility:
            raise InputError("Give --utility (each row's total) or --unit-utility (per unit of quantity), not both.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal takes '.' or ',', not {self.decimal!r}.")
        delimiter = self.delimiter and _DELIMITER_NAMES.get(self.delimiter.lower(), self.delimiter)
        if delimiter and (len(delimiter) != 1 or delimiter in '"\r\n\0'):
            raise InputError(f"--delimiter takes one character, or `tab`, not {self.delimiter!r}.")
        return dataclasses.replace(
            self,
            delimiter=delimiter,
            encoding=self.encoding and _codec(self.encoding),
            time_unit=self.time_unit and _one_of("time_unit", self.time_unit, TIME_UNITS),
            input_format=self.input_format and _one_of("input_format", self.input_format, INPUT_FORMATS),
        )


def _one_of(name: str, value: str, choices: tuple[str, ...]) -> str:
    if value.lower() not in choices:
        raise InputError(
            f"{flag(name)} takes one of {', '.join(choices)}; not {value!r}.{did_you_mean(value, choices)}"
        )
    return value.lower()


def _codec(encoding: str) -> str:
    try:
        "a".encode(encoding)  # refuses the codecs that are not text encodings, such as base64
        return codecs.lookup(encoding).name
    except (LookupError, ValueError) as error:
        raise InputError(
            f"--encoding takes a name such as utf-8, utf-16, cp1252 or shift_jis, not {encoding!r}."
        ) from error

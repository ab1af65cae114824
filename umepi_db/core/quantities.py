"""Reads shares and amounts as users write them, exactly."""

import re
from decimal import Decimal
from fractions import Fraction

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention, settings

Number = str | int | float | Decimal

_NUMBER = r"(?:\d{1,32}(?:\.\d{0,40})?|\.\d{1,40})(?:[eE][+-]?\d{1,2})?"
_LARGEST = 10**31


def split_number(value: object) -> tuple[Fraction | None, str]:
    """The number that a value starts with, and what follows it. A float is read as it prints."""
    if isinstance(value, int) and abs(value) > _LARGEST:
        return None, ""
    found = re.fullmatch(rf"({_NUMBER}) *(%|[A-Za-z]*)", str(value).strip(), re.ASCII)
    if not found or Fraction(found[1]) > _LARGEST:
        return None, ""
    return Fraction(found[1]), found[2].lower()


def shown(value: object) -> str:
    return "so large a number" if isinstance(value, int) and abs(value) > _LARGEST else repr(str(value)[:60])


def parse_share(value: Number, keyword: str = "min_util") -> Fraction:
    number, suffix = split_number(value)
    if number is None or suffix not in ("", "%") or number > 10**6:
        raise InputError(f"{mention(keyword)} takes a share such as 0.88% or 0.0088, not {shown(value)}.")
    if suffix:
        return number / 100
    if number > 1:
        text = str(value).strip()
        given, percentage = (settings(**{keyword: each}) for each in (value, f"{text}%"))
        amount = f", or {settings(min_util_abs=value)} for an amount in the data's own units"
        raise InputError(
            f"{given} is more than the whole. Write {percentage} for a percentage"
            f"{amount if keyword == 'min_util' else ''}."
        )
    return number


def parse_amount(value: Number, keyword: str = "min_util_abs") -> Fraction:
    number, suffix = split_number(value)
    if number is None or suffix:
        advice = f" For a share, use {mention('min_util')}." if suffix == "%" else ""
        raise InputError(
            f"{mention(keyword)} takes an amount of 0 or more, such as 2500.50, not {shown(value)}.{advice}"
        )
    return number


def parse_factor(value: Number, keyword: str) -> float:
    number, suffix = split_number(value)
    if number is None or suffix or number < 1:
        raise InputError(f"{mention(keyword)} takes a factor of 1 or more, such as 1.5, not {shown(value)}.")
    return float(number)

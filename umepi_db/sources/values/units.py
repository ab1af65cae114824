"""Amounts as whole numbers of their last decimal, and the limits on them."""

from dataclasses import dataclass
from decimal import Decimal

from umepi_db.core.errors import InputError
from umepi_db.core.wording import amount, counted
from umepi_db.runtime.templates import Sql

LARGEST_UNITS = 2**63 - 1
"""The limit on one event's gain or loss at one time point, counted in the last decimal that the load needs."""
MOST_DECIMALS = 6


@dataclass(frozen=True)
class Sizes:
    """Describes the `units` and the `quantity` of a table of rows."""

    decimals: int
    total: int
    gross: int
    """The total without signs. No sum of units is further from zero."""
    quantity_decimals: int
    most_quantity: int
    """No sum of quantities is larger."""


def millionths_in(decimals: int) -> int:
    """How many millionths make one of the last of these decimals."""
    return int(10 ** (MOST_DECIMALS - decimals))


def integer_type(largest: int) -> Sql:
    """128-bit arithmetic is several times slower, so it is used only where it is needed."""
    return Sql("BIGINT" if largest <= LARGEST_UNITS // 2 else "HUGEINT")


def as_decimal(units: int, decimals: int = MOST_DECIMALS) -> Decimal:
    """Built from text, because arithmetic would round to the caller's decimal context."""
    return Decimal(f"{units}e-{decimals}")


def too_much(subject: str, decimals: int) -> InputError:
    return InputError(
        f"{subject} is beyond the limit, which with {counted(decimals, 'decimal')} is "
        f"{amount(as_decimal(LARGEST_UNITS, decimals))}. Give the amounts in a larger unit, or with fewer decimals."
    )

"""How numbers read in messages."""

from decimal import Decimal


def amount(value: Decimal | int) -> str:
    """With thousands separators, without trailing zeros, and never rounded."""
    text = f"{Decimal(value):,f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"

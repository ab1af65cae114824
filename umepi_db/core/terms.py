"""The words in which a dataset is spoken of."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from umepi_db.core.wording import rounded

# Any other column name may be an abbreviation or a word of another language, and its sequences stay "sequences".
_NOUNS = {
    "account", "application", "basket", "block", "buyer", "card", "cart", "case", "claim", "client", "contract",
    "conversation", "customer", "device", "document", "driver", "employee", "host", "household", "incident",
    "invoice", "job", "learner", "loan", "machine", "member", "order", "page", "patient", "player", "project",
    "receipt", "request", "sensor", "server", "session", "shipment", "shopper", "site", "station", "store", "student",
    "subject", "subscriber", "ticket", "trace", "transaction", "trip", "user", "vehicle", "visit", "visitor",
}  # fmt: skip
_OF_A_KEY = frozenset(("id", "no", "nr", "num", "number", "key", "code", "name", "uuid", "ref", "concept"))


@dataclass(frozen=True)
class Terms:
    sequence: str = "sequence"
    """What one sequence is, such as "customer". An s makes its plural."""
    has_amounts: bool = True
    """Without them each event is worth 1, and to speak of value would mislead."""
    unit: str | None = None
    """What the amounts are in, such as £ or kg."""

    def worth(self, value: Decimal, spell: Callable[[Decimal], str] = rounded) -> str:
        """With its unit. Only the sign of a currency goes in front."""
        if self.unit and unicodedata.category(self.unit[-1]) == "Sc":
            return f"{'-' * (value < 0)}{self.unit}{spell(abs(value))}"
        return f"{spell(value)} {self.unit or ''}".rstrip()

    @property
    def value_heading(self) -> str:
        return ("Value" if self.has_amounts else "Events") + (f" ({self.unit})" if self.unit else "")


def sequence_noun(column: str | None) -> str:
    """`CustomerID`, `customer_no` and `customers` all give "customer"."""
    words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", column or "")]
    named = [word for word in words if word not in _OF_A_KEY]
    spellings = (named[-1], named[-1].removesuffix("s"), named[-1].removesuffix("id")) if named else ()
    return next((word for word in spellings if word in _NOUNS), "sequence")

"""Guesses the quantity, and the price or the total. What the numbers show counts for more than their names."""

import itertools
import math
from collections.abc import Sequence

from umepi_db.sources.guessing.profiles import NUMERIC, Profile, determines

NAMES = {
    "quantity": {
        "quantity": 100,
        "qty|units( sold)?|number of .*|(.* )?(quantity|qty)( ordered| sold| purchased)?": 80,
        "menge|anzahl|stuck(zahl)?|cantidad|unidades|quantite|qte|quantita|quantidade|aantal|antal|ilosc": 80,
    },
    "unit_utility": {
        "unit utility": 100,
        "unit (price|profit|cost)|price (each|per unit)": 80,
        "(item |line item |product |sales? )?price( (usd|eur|gbp))?": 80,
        "(einzel|stuck)?preis|(prix|precio|prezzo|preco)( unit.*)?|valor unit.*|(stuk)?prijs|pris|cena": 80,
    },
    "utility": {
        "utility": 100,
        "(line|net) (revenue|sales|amount|total)": 85,
        "(total |gross )?(revenue|sales|amount|total)( amount| value| price| usd| eur| gbp)?": 80,
        "(gesamt)?(betrag|summe)|gesamt(preis)?|umsatz|montant( \\w+)?|import[eo]|totale|totaal|bedrag|valor total": 80,
        "(total |gross )?profit( amount| usd| eur| gbp)?": 70,
        "(dollar )?value|valor|cost|margin|gross|brutto|netto": 50,
    },
}
SURELY_A_TOTAL = 80
_MOST_COLUMNS, _MOST_ROWS = 15, 200


def is_amount(column: Profile) -> bool:
    return column.kind in NUMERIC and any(map(column.name_score, NAMES.values()))


def amount_score(role: str, column: Profile, sequence: Profile | None, point: Profile) -> int:
    """`point` tells the time points apart."""
    score = column.name_score(NAMES[role]) if column.kind in (*NUMERIC, None) else 0
    # The total of an order or of a case, repeated on each of its rows, would be counted many times.
    if score and role == "utility" and any(key and determines(key, column, least=3) for key in (sequence, point)):
        return 0
    return score


def quantity_and_total(columns: Sequence[Profile]) -> tuple[Profile, Profile] | None:
    """Two columns such that the first times some price is the second, whatever they are called."""
    numeric = [each for each in columns if each.kind in NUMERIC][:_MOST_COLUMNS]
    products = [(pair, total) for pair in itertools.combinations(numeric, 2) for total in numeric if total not in pair]
    found = [(pair, total) for pair, total in products if _is_product(*pair, total)]
    if not found:
        return None
    pair, total = max(found, key=lambda each: each[1].name_score(NAMES["utility"]))
    # Of the two factors, the quantity is the one that is called so, or else is whole, or else is smaller.
    quantity = max(
        pair,
        key=lambda each: (
            each.name_score(NAMES["quantity"]) - each.name_score(NAMES["unit_utility"]),
            all(number.is_integer() for number in each.numbers if number),
            -sum(filter(None, each.numbers)),
        ),
    )
    return (quantity, total) if quantity.kind == "integer" or quantity.name_score(NAMES["quantity"]) else None


def _is_product(one: Profile, other: Profile, total: Profile) -> bool:
    rows = itertools.islice(zip(one.numbers, other.numbers, total.numbers, strict=True), _MOST_ROWS)
    telling = [(a * b, c) for a, b, c in rows if a and b and c and 1 not in (a, b)]
    fitting = sum(math.isclose(product, written, rel_tol=0.002, abs_tol=0.011) for product, written in telling)
    return bool(telling) and fitting >= 0.9 * len(telling)


def grows_with_quantity(amount: Profile, quantity: Profile, event: Profile) -> bool | None:
    """Whether it is a line's total, as lines of one event with different quantities tell. None if they do not."""
    latest: dict[str, tuple[float, float]] = {}
    votes = []
    for name, worth, count in zip(event.cells, amount.numbers, quantity.numbers, strict=True):
        if name and worth and count and worth > 0 < count < math.inf:
            if (before := latest.get(name)) and before[1] != count:
                change = math.log(worth) - math.log(before[0])
                votes.append(abs(change - math.log(count) + math.log(before[1])) < abs(change))
            latest[name] = worth, count
    share = sum(votes) / len(votes) if votes else 0.5
    return True if share >= 0.7 else False if share <= 0.3 else None

"""Tells a header from a row of data, and a table from lines of baskets."""

import itertools
import re
from collections import Counter

from umepi_db.sources.guessing.profiles import NUMERIC, is_no_value, kind_of, profiles_of
from umepi_db.sources.sample import Rows
from umepi_db.sources.values.patterns import EPOCHS, likely_format


def starts_with_data(rows: Rows) -> bool:
    """Whether the first row has times, or numbers wherever the rows under it have."""
    columns = [column for column in profiles_of(rows[0], rows[1:]) if not is_no_value(column.name)]
    kinds = [(kind_of(column.name), column.kind) for column in columns]
    numeric = [own in NUMERIC for own, below in kinds if below in NUMERIC]
    has_time = any(own == below in ("date", "clock") for own, below in kinds) or any(
        likely_format(column.name) in EPOCHS and column.kind in NUMERIC for column in columns
    )
    return has_time or (bool(numeric) and all(numeric))


def has_basket_header(lines: Rows) -> bool:
    """Whether the first line only numbers the places of a basket: `Item 1,Item 2`, or `0,1,2` above names."""
    names = [cell.strip() for cell in lines[0] if cell.strip()]
    places = [re.fullmatch(r"(?i)(item|product|column|col|v|)[ _]?(\d{1,4})", name) for name in names]
    numbers = [int(place[2]) for place in places if place]
    if len(names) < 2 or numbers not in (list(range(len(names))), list(range(1, len(names) + 1))):
        return False
    items = {cell.strip() for line in lines[1:] for cell in line[len(lines[0]) - len(names) :]} - {""}
    return bool(items) and not any(item in names or item.isdigit() for item in items)


def first_basket_field(lines: Rows) -> int | None:
    """If the lines are baskets, where their items start: at 1 after a number or a date, else at 0."""
    lines = [[cell.strip() for cell in line] for line in lines if any(map(str.strip, line))]
    if len(lines) < 2:
        return None
    is_headed = has_basket_header(lines)
    lines = lines[is_headed:]
    first, *others = (column.kind for column in profiles_of([""] * max(map(len, lines)), lines))
    kinds = {"text" if kind == "code" else kind for kind in others} - {None}
    start = int(first == "date" or (first == "integer" and kinds == {"text"}))
    if not (kinds <= {"text"} or (kinds == {"integer"} and first == "integer")):
        return None
    baskets = [list(itertools.takewhile(bool, line[start:])) for line in lines]
    sizes = Counter(map(len, baskets))
    has_gaps = any(any(line[start + len(basket) :]) for line, basket in zip(lines, baskets, strict=True))
    is_ragged = max(sizes) == 1 > start or max(sizes.values()) <= 0.7 * len(baskets)
    # A table keeps each value to its column, while an item may stand anywhere in a basket.
    places = Counter(item for item, _ in {(item, at) for basket in baskets for at, item in enumerate(basket)})
    items_move = kinds == {"text"} and sum(count > 1 for count in places.values()) > 0.3 * len(places)
    are_baskets = is_ragged and items_move if first == "date" else is_headed or is_ragged or items_move
    return start if are_baskets and not has_gaps else None

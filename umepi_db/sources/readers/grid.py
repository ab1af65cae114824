"""Finds the header among the first rows of a CSV file or a sheet."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from umepi_db.sources.guessing.layouts import first_basket_field, starts_with_data
from umepi_db.sources.sample import Rows
from umepi_db.sources.source import Source

HEADER_ROWS = 100
_NUMBER = re.compile(r"\s*[-+$€£]?\s*[.,]?\d[\d.,' ]*[$€£]?\s*")


@dataclass(frozen=True)
class Header:
    names: Sequence[str]
    rows: int
    """How many rows come before the data."""
    fit: int
    first_rows: Rows = ()
    is_written: bool = True
    """If not, the names are made up, and a row that equals them is data."""


def find_header(source: Source, rows: Sequence[Sequence[str]]) -> Header | None:
    """The first row that names the wanted columns; else the likeliest, so that the error can list its names."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    if not any(filled):
        return None
    if source.options.no_header:
        return _numbered(source, [row for row, count in zip(rows, filled, strict=True) if count])
    # Rows vote with their cells, so that titles and headings do not outvote a short table.
    usual = max(reversed(filled), key=lambda count: count * filled.count(count))
    comments = _comments_above(rows)
    best = (-1, False, 0)
    for at, row in enumerate(rows):
        if filled[at]:
            is_wide = filled[at] >= usual and at >= comments
            fit = source.fit(row)
            # Under a plausible header, a cell that happens to name a role is data.
            best = max(best, (fit if fit == 2 or (is_wide and not best[1]) else 0, is_wide, -at))
            if fit == 2:
                break
    fit, at = best[0], -best[2]
    if source.is_price_list and fit < 2 and len(rows[at]) == 2 and _NUMBER.fullmatch(rows[at][1]):
        return Header(["event", source.options.unit_utility or "unit_utility"], at, 1)
    # A header is less full than its rows if a column has no name, such as the index that pandas and R write. So are the
    # rows under it that have an empty cell.
    for above in (before for before in reversed(range(at)) if filled[before] and fit < 2):
        if 2 * filled[above] >= usual and _is_header_of(rows[above], rows[above + 1 :]):
            fit, at = source.fit(rows[above]), above
            break
        if 2 * filled[above] < usual or not starts_with_data(rows[above:]):
            break
        at = above
    widths = Counter(len(row) for row in rows if row)
    is_ragged = 2 * max(widths.values()) < widths.total()
    is_in_doubt = not fit and source.holds_events and not _is_header_of(rows[at], rows[at + 1 :])
    if is_in_doubt and (is_ragged or first_basket_field(rows) is not None):
        # This is no table, so the error is about all of its lines.
        at = next(at for at, count in enumerate(filled) if count)
    return Header(rows[at], at + 1, fit, rows[at + 1 :])


def _comments_above(rows: Rows) -> int:
    """How many of the first rows start with #. The last of them is the header if data follows it."""
    count = next((at for at, row in enumerate(rows) if row and not row[0].startswith("#")), 0)
    return count and count - starts_with_data(rows[count:])


def _is_header_of(row: Sequence[str], below: Rows) -> bool:
    is_title = sum(bool(cell.strip()) for cell in row) == 1 and bool(row[0].strip())
    below = [each for each in below if any(each)]
    return bool(below) and not is_title and starts_with_data(below) and not starts_with_data([row, *below])


def _numbered(source: Source, rows: Sequence[Sequence[str]]) -> Header:
    """As wide as most rows are, or as wide as a longer row that has a wanted column."""
    widths = Counter(map(len, rows))
    names = [str(at + 1) for at in range(max(widths))]
    usual = max(widths, key=lambda width: (widths[width], width))
    width = max([usual, *(int(name) for name in source.wanted.given_names() if name in names)])
    return Header(names[:width], 0, 0, rows, is_written=False)

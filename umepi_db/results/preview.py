"""The first rows of a result as text, for a terminal or a notebook."""

from collections.abc import Sequence
from dataclasses import dataclass

from umepi_db.results.columns import as_text, is_number
from umepi_db.results.result import TABLE, Result
from umepi_db.runtime.templates import identifier

_PERCENTAGE = "printf('%.4g%%', 100 * {})"
_ROUNDED = {"utility_share": _PERCENTAGE, "confidence": _PERCENTAGE, "lift": "printf('%.2f', {})"}
_EPISODE_TEXTS = ("episode", "antecedent", "consequent")


@dataclass(frozen=True)
class Preview:
    headings: list[str]
    is_number: list[bool]
    rows: list[tuple[str | None, ...]]
    total: int


def preview(result: Result, limit: int | None, columns: Sequence[str] | None = None) -> Preview:
    """With `columns`, a chosen view of one of our own relations, in which ratios are rounded for reading."""
    kinds, columns = result.columns, columns or result.shown
    names = list(columns or kinds)
    texts = [
        _ROUNDED[name].format(identifier(name)) if columns and name in _ROUNDED else as_text(name, kinds[name])
        for name in names
    ]
    query = f"SELECT {', '.join(texts)} FROM {TABLE} LIMIT $1"
    rows = result.session.execute("result", query, [limit])
    labelled = [bool(columns) and name in _EPISODE_TEXTS for name in names]
    rows = [
        tuple(result.labels.in_episode(cell) if is_text else cell for cell, is_text in zip(row, labelled, strict=True))
        for row in rows
    ]
    return Preview(names, [is_number(kinds[name]) for name in names], rows, result.count())

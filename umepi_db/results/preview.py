"""The first rows of a result as text, for a terminal or a notebook."""

from collections.abc import Sequence
from dataclasses import dataclass

from umepi_db.core.choices import RunKind
from umepi_db.results.columns import as_text, is_number
from umepi_db.results.result import TABLE, Result
from umepi_db.runtime.templates import identifier

_SHARES = ("utility_share", "confidence")


@dataclass(frozen=True)
class Preview:
    headings: list[str]
    is_number: list[bool]
    rows: list[tuple[str | None, ...]]
    total: int


def preview(result: Result, limit: int | None, columns: Sequence[str] | None = None) -> Preview:
    """With `columns`, a chosen view of one of our own relations, in which shares read as percentages."""
    kinds = result.columns
    names = list(columns or kinds)
    texts = [
        f"printf('%.4g%%', 100 * {identifier(name)})" if columns and name in _SHARES else as_text(name, kinds[name])
        for name in names
    ]
    query = f"SELECT {', '.join(texts)} FROM {TABLE} LIMIT $1"
    rows = result.session.connection.execute(query, [limit]).fetchall()
    return Preview(names, [is_number(kinds[name]) for name in names], rows, result.count())


def episode_columns(kind: RunKind | None) -> tuple[str, ...]:
    """Those that a table of a run's episodes shows."""
    if kind == "discover":
        return ("episode_id", "utility", "support", "sequences", "lift", "episode")
    return ("episode_id", "utility", "utility_share", "support", "episode")

"""The first rows of a result as text, for a terminal or a notebook."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from umepi_db.results.columns import as_text, is_number
from umepi_db.results.labelled import EPISODE_TEXTS
from umepi_db.results.result import TABLE, Result
from umepi_db.runs.kind import Phrase
from umepi_db.runtime.templates import identifier

_PERCENTAGE = "printf('%.4g%%', 100 * {})"
_FACTOR = "printf('%.2f', {})"
_ROUNDED = {
    "utility_share": _PERCENTAGE,
    "confidence": _PERCENTAGE,
    "completion_rate": _PERCENTAGE,
    "chance": "printf('%.1f%%', 100 * {})",
    "expected_utility": _FACTOR,
    "remaining_utility": _FACTOR,
    **{
        f"{name}_timestamp": "replace({}::VARCHAR, ' 00:00:00', '')"
        for name in ("start", "deadline", "last", "due", "as_of")
    },
    **dict.fromkeys(("forecast", "by_chance", "by_count", "at_random"), "printf('%.1f', {})"),
    "lift": _FACTOR,
    "odds_ratio": _FACTOR,
}


@dataclass(frozen=True)
class Preview:
    headings: list[str]
    is_number: list[bool]
    rows: list[tuple[str | None, ...]]
    total: int


def preview(result: Result, limit: int | None, columns: Sequence[str] | None = None) -> Preview:
    """Ratios are rounded and labels are shown only if we chose the columns, here or in `result.shown`.

    The result of a user's own SQL is shown as it is, whatever its columns are called.
    """
    types, chosen = result.columns, columns or result.shown
    shown = list(chosen or types)
    ours = [column for column in chosen or () if column != result.kept_column]

    def selected(column: str | Phrase) -> str:
        if isinstance(column, Phrase):
            return f"row({', '.join(map(identifier, column.columns))})"
        return (
            _ROUNDED[column].format(identifier(column))
            if column in ours and column in _ROUNDED
            else as_text(column, types[column])
        )

    def worded(column: str | Phrase, cell: Any) -> Any:
        if isinstance(column, Phrase):
            return column.words(*cell)
        if column in ours and column == "event":
            return result.labels.of(cell)
        return result.labels.in_episode(cell) if column in ours and column in EPISODE_TEXTS else cell

    rows = result.session.execute("result", f"SELECT {', '.join(map(selected, shown))} FROM {TABLE} LIMIT $1", [limit])
    return Preview(
        [column.heading if isinstance(column, Phrase) else column for column in shown],
        [isinstance(column, str) and is_number(types[column]) for column in shown],
        [tuple(map(worded, shown, row)) for row in rows],
        result.count(),
    )

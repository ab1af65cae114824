"""A run as a notebook shows it."""

import html
from collections.abc import Sequence

from umepi_db.results.preview import Preview


def as_html(summary: str, episodes: Preview | None) -> str:
    body = "".join(f"<p>{html.escape(line)}</p>" for line in summary.split("\n"))
    if episodes:
        head = _row("th", episodes.headings, episodes.is_number)
        rows = "".join(_row("td", cells, episodes.is_number) for cells in episodes.rows)
        body += f"<table><thead>{head}</thead><tbody>{rows}</tbody></table>"
        if episodes.total > len(episodes.rows):
            body += f"<p>The first {len(episodes.rows)}; <code>.episodes()</code> gives all.</p>"
    # The classes keep a notebook from reading dollar signs in names as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def _row(tag: str, cells: Sequence[str | None], is_number: Sequence[bool]) -> str:
    aligned = zip(cells, ("right" if each else "left" for each in is_number), strict=True)
    parts = (f'<{tag} style="text-align:{side}">{html.escape(cell or "")}</{tag}>' for cell, side in aligned)
    return f"<tr>{''.join(parts)}</tr>"

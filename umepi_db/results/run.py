"""A stored run, as the Python API hands it out."""

import html
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from umepi_db.core.checks import count
from umepi_db.core.choices import DEFAULT_LIMIT, RunKind
from umepi_db.core.durations import Microseconds, spell_duration
from umepi_db.core.errors import InputError
from umepi_db.core.quantities import Number
from umepi_db.core.request import options_of
from umepi_db.core.wording import amount, counted
from umepi_db.results.answers import Answers
from umepi_db.results.preview import episode_columns, preview
from umepi_db.results.result import hold, reading
from umepi_db.runtime.executor import StageTime
from umepi_db.store import schema
from umepi_db.store.base import Store
from umepi_db.store.runs import find_run

if TYPE_CHECKING:
    import polars


class Run:
    """One search and its episodes. Get one from `Database.mine` or `Database.run`."""

    def __init__(
        self, store: Store, row: dict[str, Any], warnings: Sequence[str] = (), profile: Sequence[StageTime] = ()
    ) -> None:
        self._store = store
        self._time_unit: str | None = row["time_unit"]
        self.run_id: int = row["run_id"]
        self.kind: RunKind = row.get("kind") or "mine"
        self.dataset: str = row["dataset"]
        self.status: str = row["status"]
        self.episode_count: int = row["episodes"]
        self.candidates: int = row["candidates"]
        self.seconds: float = row["seconds"]
        self.threshold: Decimal = row["threshold"]
        self.total_utility: Decimal = row["total_utility"]
        self.parameters: dict[str, Any] = _parameters(row)
        self.warnings = tuple(warnings)
        self.profile = tuple(profile)

    def episodes(self) -> "polars.DataFrame":
        """The episodes, best first."""
        with Answers(self._store).episodes(self.run_id) as result:
            return result.frame()

    def rules(self, min_confidence: Number = 0) -> "polars.DataFrame":
        """Each split of each episode, most confident first."""
        with Answers(self._store).rules(self.run_id, min_confidence) as result:
            return result.frame()

    def occurrences(self, episode_id: int) -> "polars.DataFrame":
        """The minimal occurrences of one episode, in the data that the run was mined on."""
        episode_id = count(episode_id, "episode_id")
        with reading(self._store) as session:
            if episode_id > find_run(session, self.run_id)["episodes"]:
                raise InputError(f"Run {self.run_id} has {counted(self.episode_count, 'episode')}, not {episode_id:,}.")
            episode = schema.stored_episode(self.run_id, episode_id, session.relation)
            return hold(session, schema.minimal_occurrences(episode, session.relation)).frame()

    def __str__(self) -> str:
        if self.status != "complete":
            return f"Run {self.run_id} on {self.dataset!r}: {self.status}."
        share = f" ({100 * self.threshold / self.total_utility:.4g}% of all)" if self.total_utility else ""
        return (
            f"Run {self.run_id} on {self.dataset!r}: {counted(self.episode_count, 'episode')} with utility of at least "
            f"{amount(self.threshold)}{share} within MTD {spell_duration(self.parameters['mtd'], self._time_unit)}; "
            f"{counted(self.candidates, 'candidate')}, {self.seconds:.2f} s."
        )

    def __repr__(self) -> str:
        return f"<{self}>"

    def _repr_html_(self) -> str:
        summary = f"<p>{html.escape(str(self))}</p>"
        if not self.episode_count:
            return summary
        with Answers(self._store).episodes(self.run_id, DEFAULT_LIMIT) as result:
            shown = preview(result, DEFAULT_LIMIT, episode_columns(self.kind))

        def row(tag: str, cells: Sequence[str | None]) -> str:
            aligned = zip(cells, ("right" if is_number else "left" for is_number in shown.is_number), strict=True)
            parts = (f'<{tag} style="text-align:{side}">{html.escape(cell or "")}</{tag}>' for cell, side in aligned)
            return f"<tr>{''.join(parts)}</tr>"

        body = "".join(row("td", cells) for cells in shown.rows)
        more = f"<p>The first {len(shown.rows)}; <code>.episodes()</code> gives all.</p>"
        # The classes keep a notebook from reading dollar signs in names as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore">{summary}<table><thead>{row("th", shown.headings)}</thead>'
            f"<tbody>{body}</tbody></table>{more if shown.total > len(shown.rows) else ''}</div>"
        )


def _parameters(row: dict[str, Any]) -> dict[str, Any]:
    """The keywords that would repeat the run. An option that is newer than the run had its default."""
    values = {
        name: option.default if row.get(name) is None else row[name]
        for name, option in options_of(row.get("kind")).items()
    }
    return values | {"mtd": Microseconds(row["mtd"])} if row["time_unit"] == "microsecond" else values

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
from umepi_db.core.wording import counted, with_share
from umepi_db.results.answers import Answers
from umepi_db.results.preview import episode_columns, preview
from umepi_db.results.result import hold, reading
from umepi_db.runtime.executor import StageTime
from umepi_db.store import schema
from umepi_db.store.base import Store
from umepi_db.store.runs import find_run

if TYPE_CHECKING:
    import polars

_FILTERS = ("min_support", "min_sequences", "contains", "exclude", "starts_with", "ends_with", "shape")


class Run:
    """One search and its episodes. Get one from `Database.mine`, `Database.discover` or `Database.run`."""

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
        self.covered_utility: Decimal | None = row.get("covered_utility")
        self.parameters: dict[str, Any] = _parameters(row)
        self.warnings = tuple(warnings)
        self.profile = tuple(profile)

    def episodes(self) -> "polars.DataFrame":
        """The episodes, in the order of `episode_id`."""
        with Answers(self._store).episodes(self.run_id) as result:
            return result.frame()

    def rules(self, min_confidence: Number = 0) -> "polars.DataFrame":
        """Each split of each episode, most confident first.

        Args:
            min_confidence: The least confidence of a rule, such as 0.6 or "60%".
        """
        with Answers(self._store).rules(self.run_id, min_confidence) as result:
            return result.frame()

    def occurrences(self, episode_id: int) -> "polars.DataFrame":
        """The minimal occurrences of one episode, in the data that the run was mined on.

        Args:
            episode_id: The episode's place in this run, from 1.
        """
        episode_id = count(episode_id, "episode_id")
        with reading(self._store) as session:
            if episode_id > find_run(session, self.run_id)["episodes"]:
                raise InputError(f"Run {self.run_id} has {counted(self.episode_count, 'episode')}, not {episode_id:,}.")
            episode = schema.stored_episode(self.run_id, episode_id, session.relation)
            return hold(session, schema.minimal_occurrences(episode, session.relation)).frame()

    def __str__(self) -> str:
        if self.status != "complete":
            return f"Run {self.run_id} on {self.dataset!r}: {self.status}."
        mtd = f"within MTD {spell_duration(self.parameters['mtd'], self._time_unit)}"
        finding = self._discovered(mtd) if self.kind == "discover" else self._mined(mtd)
        effort = f"{counted(self.candidates, 'candidate')}, {self.seconds:.2f} s"
        return f"Run {self.run_id} on {self.dataset!r}: {finding}; {effort}."

    def _mined(self, mtd: str) -> str:
        least = with_share(self.threshold, self.total_utility)
        finding = f"{counted(self.episode_count, 'episode')} with utility of at least {least} {mtd}"
        if self.parameters["time_budget"] is not None and (longest := self.parameters["max_length"]) is not None:
            finding += f", exact among episodes of up to {counted(longest, 'event')}"
        return finding

    def _discovered(self, mtd: str) -> str:
        lift = f"with a lift of {self.parameters['min_lift']:g} or more"
        if not self.episode_count:
            return (
                f"nothing {'that passes the filters ' if is_narrowed(self.parameters) else ''}beats chance {mtd} {lift}"
            )
        verb, subject = ("beats", "It covers") if self.episode_count == 1 else ("beat", "Together they cover")
        covered = with_share(self.covered_utility or Decimal(0), self.total_utility)
        return (
            f"{counted(self.episode_count, 'episode')} {verb} chance {mtd} {lift}. "
            f"{subject} a utility of {covered}, each event counted once"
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


def is_narrowed(parameters: dict[str, Any]) -> bool:
    """Whether a filter kept a `discover` run from looking at everything."""
    options = options_of("discover")
    return any(parameters[name] not in (options[name].default, []) for name in _FILTERS)


def _parameters(row: dict[str, Any]) -> dict[str, Any]:
    """The keywords that would repeat the run. An option that is newer than the run had its default."""
    values = {
        name: option.default if row.get(name) is None else row[name]
        for name, option in options_of(row.get("kind")).items()
    }
    return values | {"mtd": Microseconds(row["mtd"])} if row["time_unit"] == "microsecond" else values

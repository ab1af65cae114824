"""Where an episode occurs, what each event adds and how it compares with chance, for any episode, mined or not."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from umepi_db.core.checks import check_choice, count, text
from umepi_db.core.choices import OccurrenceUtility
from umepi_db.core.durations import Duration
from umepi_db.core.episode_text import Episode, format_episode, text_of
from umepi_db.core.errors import InputError
from umepi_db.core.labels import Labels
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.core.slices import Slice
from umepi_db.core.spelling import mention
from umepi_db.results.asked_episode import read_asked
from umepi_db.results.occurrences import find_occurrences_and_events
from umepi_db.results.result import TABLE, Result, hold
from umepi_db.runs.budgets import crew_within
from umepi_db.runs.mtd_advice import missing_mtd
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.templates import Sql, identifier
from umepi_db.runtime.workspace import workspace
from umepi_db.store.base import Session, Store
from umepi_db.store.datasets import Dataset, find_dataset
from umepi_db.store.runs import RunRow, latest_run_on
from umepi_db.store.slices import fetch_kept_values, fetch_slice
from umepi_db.tracing.lift import measure
from umepi_db.tracing.order import rearrangements_of, swaps_of
from umepi_db.tracing.totals import totals
from umepi_db.tracing.tracer import Tracer

if TYPE_CHECKING:
    import polars


@dataclass(frozen=True)
class Explanation:
    """An episode's worth, and where it comes from."""

    episode: str
    steps: list[list[str]]
    utility: Decimal
    support: int
    occurrences: "polars.DataFrame" = field(repr=False)
    """One row for each minimal occurrence."""
    contributions: "polars.DataFrame" = field(repr=False)
    """One row for each event of each minimal occurrence."""
    sequences: int = 0
    lift: float | None = None
    """Support over the largest expected support. None for one event, or where nothing is expected."""
    expected_supports: list[dict[str, float]] = field(default_factory=list)
    """For each step and event, the support if that event came by chance. Empty for one event."""
    median_gaps: list[float] = field(default_factory=list)
    """The median time from each step to the next, in the dataset's time units. Empty without an occurrence."""
    swaps: dict[str, int] = field(default_factory=dict)
    """The support of each episode in which two neighbouring steps have changed places."""
    rearrangements: dict[str, int] = field(default_factory=dict)
    """The same for its swaps, its reverse and its rotations, all of which a real order must beat."""
    usual_gaps: list[tuple[float, float]] = field(default_factory=list)
    """Like `median_gaps`, the times between which eight in ten lie."""
    breakdown: "polars.DataFrame | None" = field(default=None, repr=False)
    """With `by`: one row for each event and each value of that column, with the lines behind them."""


@dataclass(frozen=True)
class Explained:
    """An episode's contributions, still in the workspace, and how they were counted."""

    steps: list[list[str]]
    dataset: Dataset
    rule: OccurrenceRule
    utility: Decimal
    support: int
    sequences: int
    lift: float | None
    expected_supports: list[dict[str, float]]
    swaps: dict[str, int]
    rearrangements: dict[str, int]
    minimal_occurrences: Sql
    contributions: Result
    labels: Labels = field(default_factory=Labels)
    note: str | None = None
    """How the user's text was understood, where that is not plain."""
    by_column: Sql | None = None
    """A query for the breakdown by a kept column, if one was asked for."""

    @property
    def episode(self) -> str:
        return format_episode(self.steps)

    def event_totals(self) -> dict[tuple[int, str], Decimal]:
        """By step and event."""
        rows = self.contributions.session.rows("results/explain:event_totals", result=TABLE)
        return {(step, event): utility for step, event, utility in rows}

    def gaps(self) -> list[tuple[float, float, float]]:
        """From each step to the next: the time of the quickest tenth, the median, and that of the slowest tenth."""
        return self.contributions.session.rows("results/explain:gaps", result=TABLE)

    def first_contributions(self, occurrences: int) -> list[tuple[Any, ...]]:
        return self.contributions.session.rows("results/explain:first_contributions", result=TABLE, limit=occurrences)

    def breakdown(self) -> Result | None:
        """It takes the place of the contributions, so ask for it last."""
        if not self.by_column:
            return None
        result = hold(self.contributions.session, self.by_column)
        shown = tuple(result.columns)
        return replace(result, shown=shown, labels=self.labels, kept_column=shown[1])

    def explanation(self) -> Explanation:
        contributions, gaps = self.contributions.frame(), self.gaps()
        occurrences = hold(self.contributions.session, self.minimal_occurrences).frame()
        breakdown = self.breakdown()
        return Explanation(
            episode=self.episode,
            steps=self.steps,
            utility=self.utility,
            support=self.support,
            occurrences=occurrences,
            contributions=contributions,
            sequences=self.sequences,
            lift=self.lift,
            expected_supports=self.expected_supports,
            median_gaps=[median for _, median, _ in gaps],
            usual_gaps=[(short, long) for short, _, long in gaps],
            swaps=self.swaps,
            rearrangements=self.rearrangements,
            breakdown=breakdown.frame() if breakdown else None,
        )


@contextlib.contextmanager
def explain(
    store: Store,
    episode: Episode | int,
    *,
    run: int | None,
    dataset: str | None,
    mtd: Duration | None,
    occurrence_utility: OccurrenceUtility | None,
    by: str | None,
) -> Iterator[Explained]:
    asked = count(episode, "episode_id") if hasattr(episode, "__index__") else text_of(episode)
    if occurrence_utility is not None:
        check_choice(occurrence_utility, "occurrence_utility", OccurrenceUtility)
    with workspace() as work:
        with store.reading(work) as session:
            data, basis = _basis(session, run, dataset, has_mtd=mtd is not None)
            source = basis or latest_run_on(session, None)
            # On today's data, an episode that is asked for by its number keeps the slice of its run.
            is_numbered = dataset is not None and str(asked).strip().isdigit()
            snapshot = fetch_slice(session, data, Slice.settle(source if source and is_numbered else {}))
            steps, note = read_asked(session, asked, snapshot, source)
            column = None if by is None else fetch_kept_values(session, snapshot, text(by, "by"))
        rule = OccurrenceRule.settle({"mtd": mtd, "occurrence_utility": occurrence_utility}, data.time_unit, basis)
        with crew_within(work) as crew:
            tracer = Tracer(crew, snapshot, rule, [steps])
            explained = _explained(tracer, steps, snapshot.data)
        by_column = _by_column(tracer, steps, column.name) if column else None
        yield replace(explained, labels=snapshot.labels, note=note, by_column=by_column)


def _by_column(tracer: Tracer, steps: list[list[str]], name: str) -> Sql:
    names = {"column": identifier(name), "lines": identifier("line_count" if name.lower() == "lines" else "lines")}
    return tracer.sql.render("results/explain:by_column", events=[event for step in steps for event in step], **names)


def _explained(tracer: Tracer, steps: list[list[str]], data: Dataset) -> Explained:
    numbered = tracer.events.numbered(steps)
    (figures,) = measure(tracer, [numbered])
    expected: list[dict[str, float]] = [{} for _ in steps] if figures.links else []
    for link in figures.links:
        expected[link.step - 1][tracer.events.names[link.event]] = link.expected_support
    rivals = rearrangements_of(numbered)
    supports = {
        rival: (format_episode(tracer.events.named(rival)), total.support)
        for rival, total in zip(rivals, totals(tracer, rivals, sums_utility=False), strict=True)
    }
    find_occurrences_and_events(tracer, {0: numbered})
    contributions = hold(tracer.sql, tracer.sql.render("results/explain:contributions"))
    (utility,) = tracer.sql.row("results/explain:utility", result=TABLE)
    return Explained(
        steps=steps,
        dataset=data,
        rule=tracer.rule,
        utility=utility,
        support=figures.support,
        sequences=figures.sequences,
        lift=figures.lift,
        expected_supports=expected,
        swaps=dict(supports[swap] for swap in swaps_of(numbered)),
        rearrangements=dict(supports.values()),
        minimal_occurrences=tracer.sql.render("results/occurrences:of_one_episode"),
        contributions=contributions,
    )


def _basis(session: Session, run: int | None, dataset: str | None, *, has_mtd: bool) -> tuple[Dataset, RunRow | None]:
    """The data to look in, and the run whose settings apply where none are given."""
    if run is not None and dataset is not None:
        raise InputError(
            f"{mention('run')} explains on the data of that run, {mention('dataset')} on today's data. Use one of them."
        )
    if run is not None or (dataset is None and latest_run_on(session, None)):
        stored = StoredRun.open(session, run, complete=False)
        return stored.data, stored.row
    data = find_dataset(session, dataset)
    basis = latest_run_on(session, data)
    if not basis and not has_mtd:
        raise missing_mtd(session, data)
    return data, basis

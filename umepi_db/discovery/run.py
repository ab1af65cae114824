"""One run of `discover`: grow and test, give way, pick. docs/discover.md explains the choice."""

import itertools
import json
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from umepi_db.core.episode_text import format_episode
from umepi_db.core.request import Request
from umepi_db.discovery import advice
from umepi_db.discovery.chance import Bar
from umepi_db.discovery.growth import Growth
from umepi_db.discovery.picking import Picker
from umepi_db.discovery.scope import Scope, length
from umepi_db.mining.budgets import BudgetExceeded, deadline
from umepi_db.mining.lifecycle import Observer, Outcome, conduct
from umepi_db.results.lift import Figures, totals
from umepi_db.results.tracing import Tracer
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.base import Store
from umepi_db.store.datasets import Dataset

# The share of the progress that growing takes.
_GROWING = 0.9


def discover(store: Store, dataset: str | None, request: Request, observer: Observer) -> dict[str, Any]:
    def job(work: Workspace, data: Dataset, mtd: int) -> Outcome:
        figures: dict[str, Any] = {"episodes": 0, "candidates": 0, "threshold": Decimal(0)}
        try:
            with deadline(request.timeout, work.connection) as check_time:
                # Joins keep the sides that the SQL gives them: DuckDB cannot tell how many rows an unnest yields.
                work.tune(disabled_optimizers="join_order,build_side_probe_side")
                _search(Tracer(work, data, mtd), data, request, observer, check_time, figures)
        except BudgetExceeded as budget:
            (flag,) = budget.args
            return Outcome(figures, flag, advice.after_stop(request, flag))
        return Outcome(figures)

    return conduct(store, dataset, request, observer, job)


def _search(
    tracer: Tracer,
    data: Dataset,
    request: Request,
    observer: Observer,
    check_time: Callable[[], None],
    figures: dict[str, Any],
) -> None:
    """Fills `ranked_episodes` and the run's `figures`, of which a stopped run has only the candidates so far."""
    assert request.top_k and request.max_length, "both have defaults"
    bar = Bar(request.min_lift, request.min_support, request.min_sequences, data.sequences)
    scope = Scope(request, tracer, bar.least_support)
    growth = Growth(tracer, scope, bar, request.top_k)
    picks: list[Figures] = []

    def tick(share_done: float) -> None:
        figures["candidates"] = len(growth.tested)
        check_time()
        observer.advance(share_done, len(picks))

    tick(0.0)
    growth.grow(request.max_length, lambda share: tick(_GROWING * share))
    picker = Picker(tracer, growth.beating(bar), scope.anchors, request.occurrence_utility)
    for pick in itertools.islice(picker.picks(bar), request.top_k):
        picks.append(pick)
        if len(picks) > request.max_episodes:
            raise BudgetExceeded("max-episodes")
        tick(_GROWING + (1 - _GROWING) * len(picks) / (request.top_k + 1))
    if not picks:
        observer.warn(advice.after_nothing_found(request, tracer, bar, growth))
    covered = picker.covered_utility()
    _rank_episodes(tracer, picks)
    observer.advance(1.0, len(picks))
    figures.update(episodes=len(picks), candidates=len(growth.tested), covered_utility=tracer.in_data_units(covered))


def _rank_episodes(tracer: Tracer, picks: Sequence[Figures]) -> None:
    prefixes = sorted({pick.steps[:cut] for pick in picks for cut in range(1, len(pick.steps))})
    supports = {steps: total[0] for steps, total in zip(prefixes, totals(tracer, prefixes), strict=True)}
    episodes = []
    for number, pick in enumerate(picks, 1):
        steps, utility = tracer.named(pick.steps), tracer.in_data_units(pick.utility)
        excess = Fraction(utility) * (1 - Fraction(pick.expected) / pick.support)
        episodes.append(
            {
                "episode_id": number,
                "episode": format_episode(steps),
                "steps": steps,
                "length": length(pick.steps),
                "utility": f"{utility:f}",
                "support": pick.support,
                "prefix_supports": [supports.get(pick.steps[:cut], 0) for cut in range(len(steps))],
                "sequences": pick.sequences,
                "lift": pick.lift,
                "excess_utility": f"{Decimal(f'{round(excess * 10**6)}E-6'):f}",
            }
        )
    tracer.sql.create("ranked_episodes", "discovery/ranked_episodes", episodes=json.dumps(episodes))

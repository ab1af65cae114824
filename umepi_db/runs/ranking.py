"""Turns traced episodes into the table that a run publishes."""

import json
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from umepi_db.core.episode_text import format_episode
from umepi_db.runs.lifecycle import Observer
from umepi_db.tracing.attempts import settled_attempts
from umepi_db.tracing.lift import Figures
from umepi_db.tracing.order import orders
from umepi_db.tracing.ties import about_ties
from umepi_db.tracing.totals import totals
from umepi_db.tracing.tracer import Tracer


def order_columns(tracer: Tracer, picks: Sequence[Figures], needed: Sequence[float]) -> list[dict[str, Any]]:
    """The columns of the test of an order for each episode, given the evidence that each needs."""
    tested = orders(tracer, {pick.steps: enough for pick, enough in zip(picks, needed, strict=True)})
    return [
        {
            "swapped_support": order.swapped_support,
            "rearranged_support": order.rearranged_support,
            "ordered": order.is_real(pick.repeats, tracer.all_sequences),
            "evidence_needed": order.needed,
        }
        for pick in picks
        for order in [tested[pick.steps]]
    ]


def store_ranked(tracer: Tracer, picks: Sequence[Figures], more: Sequence[dict[str, Any]], observer: Observer) -> None:
    """Fills `ranked_episodes`, in the order given. `more` holds further columns for each.

    The picks were measured at their earliest fits, and are valued here by the rule of the run.
    """
    prefixes = sorted({pick.steps[:cut] for pick in picks for cut in range(1, len(pick.steps))})
    supports = {
        steps: total.support
        for steps, total in zip(prefixes, totals(tracer, prefixes, sums_utility=False), strict=True)
    }
    attempts, ties = settled_attempts(tracer, [pick.steps for pick in picks])
    observer.warn(about_ties(((key + 1, *counts) for key, *counts in ties), tracer.rule.min_gap))
    if tracer.rule.takes_best_fit:
        valued = totals(tracer, [pick.steps for pick in picks], by_rule=True)
        picks = [replace(pick, utility=total.utility) for pick, total in zip(picks, valued, strict=True)]
    episodes = []
    for number, pick in enumerate(picks, 1):
        steps, utility = tracer.events.named(pick.steps), tracer.in_data_units(pick.utility)
        excess = Fraction(utility) * (1 - Fraction(pick.expected) / max(pick.support, 1))
        episodes.append(
            {
                "episode_id": number,
                "episode": format_episode(steps),
                "steps": steps,
                "length": sum(map(len, steps)),
                "utility": f"{utility:f}",
                "support": pick.support,
                "prefix_supports": [supports.get(pick.steps[:cut], 0) for cut in range(len(steps))],
                "attempts": attempts[number - 1],
                "sequences": pick.sequences,
                "lift": pick.lift,
                "excess_utility": f"{Decimal(f'{round(excess * 10**6)}E-6'):f}",
            }
            | more[number - 1]
        )
    tracer.events.sql.create("ranked_episodes", "runs/ranked_episodes", episodes=json.dumps(episodes))

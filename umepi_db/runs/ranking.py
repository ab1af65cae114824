"""Turns traced episodes into the table that a run publishes."""

import json
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from umepi_db.core.episode_text import format_episode
from umepi_db.tracing.lift import Figures, totals
from umepi_db.tracing.tracer import Tracer


def store_ranked(tracer: Tracer, picks: Sequence[Figures]) -> None:
    """Fills `ranked_episodes`, in the order given."""
    prefixes = sorted({pick.steps[:cut] for pick in picks for cut in range(1, len(pick.steps))})
    supports = {steps: total[0] for steps, total in zip(prefixes, totals(tracer, prefixes, None), strict=True)}
    episodes = []
    for number, pick in enumerate(picks, 1):
        steps, utility = tracer.named(pick.steps), tracer.in_data_units(pick.utility)
        excess = Fraction(utility) * (1 - Fraction(pick.expected) / pick.support)
        episodes.append(
            {
                "episode_id": number,
                "episode": format_episode(steps),
                "steps": steps,
                "length": sum(map(len, steps)),
                "utility": f"{utility:f}",
                "support": pick.support,
                "prefix_supports": [supports.get(pick.steps[:cut], 0) for cut in range(len(steps))],
                "sequences": pick.sequences,
                "lift": pick.lift,
                "excess_utility": f"{Decimal(f'{round(excess * 10**6)}E-6'):f}",
            }
        )
    tracer.sql.create("ranked_episodes", "runs/ranked_episodes", episodes=json.dumps(episodes))

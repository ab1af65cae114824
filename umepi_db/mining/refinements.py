"""What options and pruning rules change in the paper's steps.

The statements at the top of sql/mine know nothing of them. A refinement is a SQL file whose parts are named for the
rows that they refine, such as `on_extensions`. Each part reads those `{{rows}}`, and yields them changed or fewer.
"""

from typing import Literal

from umepi_db.mining.plan import Plan

Hook = Literal[
    "on_events",  # the events, before they become 1-episodes
    "on_next_step",  # ends, before their serial extensions
    "on_extensions",  # extensions with their EWU
    "on_weighed",  # extensions, before the EWU test adds them up
    "on_children",  # the children that pass it
    "on_members",  # the extensions that make one batch, before they are sorted into moSets
    "on_ends",  # the moSets
    "on_candidates",  # the batch's nodes
    "on_results",  # those that reach the threshold
]


def refinements(plan: Plan, length: int) -> list[str]:
    """The files that apply to nodes of one length, in the order in which they apply."""
    request = plan.request
    applies = {
        "options/step_rules": plan.rule.limits_steps,
        "options/max_utility": plan.looks_back,
        "pruning/length": plan.max_length,
        "pruning/empty_rests": plan.is_tuned,
        "pruning/later_ends": not plan.extends_every_end,
        "options/starts_with": request.starts_with is not None,
        "options/required_events": request.required_events,
        # A closed episode may be longer than its depth says.
        "options/min_length": length < request.min_length and not request.closed,
        "options/no_repeat": request.no_repeat,
        "pruning/closed": request.closed,
        "options/min_sequences": request.min_sequences > 1,
        "options/sequences": plan.has_sequences and request.min_sequences == 1,
        "pruning/last_level": length == plan.max_length,
        "options/losses": plan.dataset.has_losses,
    }
    return [file for file, does_apply in applies.items() if does_apply]


def first_end_is_best(plan: Plan, length: int) -> bool:
    """Whether no later end of a start can have a higher EWU.

    It can if every end makes serial extensions, if a length limit counts only part of the first end's
    rest, or if the first end has a loss. The last two matter only where a simultaneous extension can follow.
    """
    if plan.extends_every_end:
        return False
    has_no_later_ends = length == plan.max_length or plan.request.shape == "serial"
    return has_no_later_ends or not (plan.max_length or plan.dataset.has_losses)

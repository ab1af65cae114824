"""What to tell the user when a run may explode, was stopped, or found nothing."""

from decimal import Decimal

from umepi_db.core.wording import amount, counted
from umepi_db.mining.found import Found
from umepi_db.mining.plan import Plan
from umepi_db.runtime.executor import Executor

# A window of fewer events has at most 511 subsets.
_HARMLESS_WINDOW = 10


def before_search(sql: Executor, plan: Plan) -> str | None:
    """Once one window is worth the threshold, so is nearly every large subset of it."""
    request = plan.request
    if request.top_k or request.min_support > 1 or request.shape == "serial":
        return None
    rows = sql.rows("prepare/heavy_windows", threshold=plan.threshold, harmless_size=_HARMLESS_WINDOW)
    if not rows:
        return None
    places = "; ".join(
        f"{f'sequence {sequence!r}, ' if sequence else ''}time {time} "
        f"({size:,} events worth {amount(plan.in_data_units(units))})"
        for sequence, time, size, units, _ in rows
    )
    windows = rows[0][-1]
    return (
        f"{counted(windows, 'window')} {'passes' if windows == 1 else 'pass'} the threshold alone, starting at "
        f"{places}{'; and more' if windows > len(rows) else ''}. Most large subsets of such a window are episodes "
        "too, so the result may explode. To avoid that, use --min-support 2, --max-length or --top-k."
    )


def after_stop(plan: Plan, found: Found, budget: str) -> str:
    request = plan.request
    if budget == "timeout":
        cause = f"it ran out of time after {request.timeout:g} s, with {counted(found.episodes, 'episode')} so far"
    elif request.top_k and found.episodes <= request.max_episodes:
        cause = f"more than {found.count - found.episodes:,} episodes tie at rank {request.top_k:,}"
    else:
        cause = f"there are more than {counted(request.max_episodes, 'episode')}"
    remedies = [
        "a smaller --top-k" if request.top_k else "--top-k 100, a higher threshold",
        "--min-support 2" if request.min_support == 1 else "a higher --min-support",
        "--max-length 3" if request.max_length is None else "a lower --max-length",
    ]
    return (
        f"{cause}. It is recorded as stopped, without episodes, because those found first "
        f"are not the best. Narrow the search with {', '.join(remedies)} or a shorter --mtd; or raise --{budget}."
    )


def after_nothing_found(plan: Plan) -> str:
    request = plan.request
    threshold = Decimal(plan.min_utility.numerator) / plan.min_utility.denominator
    filters = plan.has_filters or request.exclude
    if not threshold:
        return "No episode passes the filters. Loosen them, or try a longer --mtd."
    return (
        f"No episode reaches the threshold, which comes to {amount(threshold)} of a total utility of "
        f"{amount(plan.dataset.total_utility)}. Try --top-k 20 to see what the best are worth, or else a lower "
        f"threshold{', looser filters' if filters else ''} or a longer --mtd."
    )

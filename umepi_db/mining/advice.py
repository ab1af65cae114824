"""What to tell the user when a run may explode, does not end, was stopped, or found nothing."""

import bisect
import time
from decimal import Decimal

from umepi_db.core.spelling import mention, settings
from umepi_db.core.wording import amount, counted
from umepi_db.mining.plan import Plan
from umepi_db.mining.walk.found import FoundEpisodes
from umepi_db.runs.budgets import if_one_sequence, out_of_time
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql

# A window of fewer events has at most 511 subsets.
_HARMLESS_WINDOW = 10
PATIENCE_SECONDS = 10.0
# An end is in sight if it is no further off than 30 times the time so far: five minutes, after ten seconds.
_HALVES_IN_SIGHT = 60


def before_search(sql: Executor, plan: Plan, windows: Sql) -> str | None:
    """Once one window is worth the threshold, so is nearly every large subset of it."""
    request = plan.request
    if request.top_k or plan.least_support > 1 or request.closed or request.shape == "serial":
        return None
    rows = sql.rows(
        "mine/finish/advice:heavy_windows", windows=windows, threshold=plan.threshold, harmless_size=_HARMLESS_WINDOW
    )
    if not rows:
        return None
    places = "; ".join(
        f"{f'sequence {sequence!r}, ' if sequence else ''}time {time} "
        f"({size:,} events worth {amount(plan.in_data_units(units))})"
        for sequence, time, size, units, _ in rows
    )
    count, closed = rows[0][-1], "" if plan.rule.limits_steps else f"{settings(closed=True)}, "
    return (
        f"{counted(count, 'window')} {'passes' if count == 1 else 'pass'} the threshold alone, starting at "
        f"{places}{'; and more' if count > len(rows) else ''}. Most large subsets of such a window are episodes too, "
        f"so the result may explode. To avoid that, use {closed}{settings(min_support=2)}, "
        f"{mention('max_length')} or {mention('top_k')}.{if_one_sequence(plan.dataset)}"
    )


class Patience:
    """Runs out once, when a search has gone on for a while and its recent pace promises many times as long again."""

    def __init__(self, started: float) -> None:
        self._started = started
        self._due: float | None = started + PATIENCE_SECONDS
        self._progress = [(started, 0.0)]
        """Each moment at which the share that is done changed."""

    def allow_for(self, seconds_to_prepare: float) -> None:
        """A new search begins. Data that takes long to prepare is large, and is given a few times as long."""
        now = time.monotonic()
        self._progress = [(now, 0.0)]
        if self._due is not None:
            self._due = max(self._due, now + 10 * seconds_to_prepare)

    def has_run_out(self, share_done: float) -> bool:
        now = time.monotonic()
        if self._due is None:
            return False
        if share_done != self._progress[-1][1]:
            self._progress.append((now, share_done))
        if now < self._due:
            return False
        # Progress comes in lumps, so the pace is that of the later half of the time so far.
        half = (now - self._started) / 2
        share_then = self._progress[max(bisect.bisect(self._progress, (now - half, 1.0)) - 1, 0)][1]
        return (share_done - share_then) * _HALVES_IN_SIGHT <= 1 - share_done

    def explain(self, plan: Plan, cause: str | None) -> str | None:
        """None for as long as there is no cause to name."""
        if not cause:
            self._due = time.monotonic() + 1
            return None
        self._due = None
        return f"There is no end in sight. {cause} {_for_any_cause(plan)}"


def after_stop(plan: Plan, found: FoundEpisodes, budget: str, obstacle: str | None) -> str:
    request = plan.request
    remedy = f"{obstacle or ''} {_for_any_cause(plan)}".lstrip()
    if budget == "timeout":
        cause = f"{out_of_time(request.timeout)}, with {counted(found.episodes, 'episode')} so far"
    elif budget == "time_budget":
        cause = f"not even the first length was finished within {request.time_budget:g} s"
        remedy = f"Try a shorter {mention('mtd')}.{if_one_sequence(plan.dataset)}"
    elif request.top_k and found.episodes <= request.max_episodes:
        cause = f"more than {found.count - found.episodes:,} episodes tie at rank {request.top_k:,}"
        remedy = obstacle or f"Try another {mention('top_k')}."
    else:
        cause = f"there are more than {counted(request.max_episodes, 'episode')}"
        fewer = f"a smaller {mention('top_k')}" if request.top_k else f"{settings(top_k=100)} or a higher threshold"
        remedy = f"{obstacle or ''} You can ask for fewer with {fewer}.{if_one_sequence(plan.dataset)}".lstrip()
    return (
        f"{cause}. It is recorded as stopped, without episodes, because those found first are not the best. "
        f"{remedy} Or raise {mention(budget)}."
    )


def after_time_budget(max_length: int, cause: str | None) -> str:
    return f"The budget did not reach to episodes of more than {max_length} events. {cause or ''}".rstrip()


def _for_any_cause(plan: Plan) -> str:
    flags = settings(time_budget="20s") if plan.request.top_k else settings(top_k=20, time_budget="20s")
    one = if_one_sequence(plan.dataset)
    return f"With {flags} you get the exact answer up to the length that fits that time.{one}"


def after_nothing_found(plan: Plan) -> str:
    if not plan.min_utility:
        floor = " and is worth 0 or more" if plan.min_utility == 0 and plan.dataset.has_losses else ""
        return f"No episode passes the filters{floor}. Loosen them, or try a longer {mention('mtd')}."
    threshold = Decimal(plan.min_utility.numerator) / plan.min_utility.denominator
    return (
        f"No episode reaches the threshold, which comes to {amount(threshold)} of a total utility of "
        f"{amount(plan.dataset.total_utility)}. Try {settings(top_k=20)} to see what the best are worth, or else a "
        f"lower threshold{', looser filters' if plan.filters or plan.request.exclude else ''} or a longer "
        f"{mention('mtd')}."
    )

"""Drops event types from the whole search."""

import itertools

from umepi_db.runtime.executor import Executor

# Dropping events makes windows lighter, which drops more events. A round that drops less than this is not used.
_WORTHWHILE_ROUND = 0.1


def prune_globally(sql: Executor, threshold: int) -> None:
    """Narrows `promising_events` and weighs them. Keeps `windows` in step."""
    for round_number in itertools.count():
        sql.create("still_promising", "mine/pruning/globally:promising", threshold=threshold)
        rows_before, rows = sql.row("mine/pruning/globally:rows")
        is_worthwhile = rows < rows_before * (1 - _WORTHWHILE_ROUND)
        if is_worthwhile or round_number == 0:  # the first round gives the events their weights
            sql.execute("copy", "CREATE OR REPLACE TABLE promising_events AS FROM still_promising")
            if rows < rows_before:
                sql.create("windows", "mine/prepare/windows:weigh")
        if not is_worthwhile:
            return

"""Drops event types from the whole search."""

import itertools

from umepi_db.mining.walk.tables import Tables
from umepi_db.mining.windows import Weighed

# Dropping events makes windows lighter, which drops more events. A round that drops less than this is not used.
WORTHWHILE_ROUND = 0.1


def prune_globally(tables: Tables, weighed: Weighed, threshold: int) -> Weighed:
    """The promising event types, each with its weight, and their windows."""
    for round_number in itertools.count():
        promising = tables.create("pruning/globally:promising", **vars(weighed), threshold=threshold)
        rows_before, rows = tables.sql.row("mine/pruning/globally:rows", windows=weighed.windows, promising=promising)
        is_worthwhile = rows < rows_before * (1 - WORTHWHILE_ROUND)
        if is_worthwhile or round_number == 0:  # the first round gives the events their weights
            weighed = Weighed.of(tables, promising) if rows < rows_before else Weighed(promising, weighed.windows)
        if not is_worthwhile:
            break
    return weighed

"""Runs the command line with one optimisation of the miner switched off: python -m benchmarks.switches NAME mine ..."""

import sys
from collections.abc import Callable

from umepi_db.cli.main import main
from umepi_db.mining import level, plan, search, top_k
from umepi_db.mining.pruning import closed, globally, length, locally, lone_occurrences, lookahead
from umepi_db.mining.walk import cores, stack, tables
from umepi_db.runtime.executor import Executor

NEVER = 10**15
Switch = Callable[[], None]


def setting(owner: object, name: str, value: object) -> Switch:
    getattr(owner, name)  # a name that is out of date must fail
    return lambda: setattr(owner, name, value)


def returning(owner: object, name: str, value: object) -> Switch:
    return setting(owner, name, lambda *_, **__: value)


def with_arguments(owner: object, name: str, **fixed: object) -> Switch:
    function = getattr(owner, name)
    return setting(owner, name, lambda *given, **named: function(*given, **named | fixed))


def without_refinement(file: str) -> Switch:
    refinements = level.refinements
    return setting(level, "refinements", lambda *given: [each for each in refinements(*given) if each != file])


def without_statement(stage: str, table: str) -> Switch:
    """The statement yields one of the tables that it reads."""
    create = tables.Tables.create
    return setting(
        tables.Tables, "create", lambda self, name, **read: read[table] if name == stage else create(self, name, **read)
    )


def with_value(stage: str, **fixed: object) -> Switch:
    render = Executor.render
    return setting(
        Executor, "render", lambda self, name, **values: render(self, name, **values | (fixed if name == stage else {}))
    )


def without_rows(stage: str) -> Switch:
    rows = Executor.rows
    return setting(Executor, "rows", lambda self, name, **values: [] if name == stage else rows(self, name, **values))


SWITCHES: dict[str, Switch] = {
    "nothing": lambda: None,
    "global pruning": with_value("mine/pruning/globally:promising", threshold=0),
    "further rounds of global pruning": setting(globally, "WORTHWHILE_ROUND", 1),
    "local pruning": returning(locally, "is_worth_pruning", False),
    "further rounds of local pruning": setting(locally, "ROUND_SHARE", 0),
    "dropping nodes in local pruning": without_statement("pruning/locally:of_promising_nodes", "promising"),
    "projecting very long rests sooner": setting(locally, "VERY_LONG_REST", NEVER),
    "lookahead": setting(lookahead, "MANY_ENDS", NEVER),
    "lookahead in place of local pruning": returning(lookahead.Lookahead, "replaces_local_pruning", False),
    "lone occurrences": returning(lone_occurrences, "is_worth_listing", False),
    "length: the peak of a window": without_refinement("pruning/length"),
    "length: the gains of events": with_value("mine/pruning/length:by_gains", threshold=0),
    "length: the gains of children": setting(length, "children_by_gains", lambda _, children: children),
    "length: the largest of a rest": returning(length, "is_worth_summing_largest", False),
    "the last level": without_refinement("pruning/last_level"),
    "empty rests": without_refinement("pruning/empty_rests"),
    "later ends": without_refinement("pruning/later_ends"),
    "first ends": returning(level, "first_end_is_best", False),
    "closed: a sample of occurrences": setting(closed, "MANY_ENDS", NEVER),
    "top-k: single events": without_rows("mine/prepare/top_k:kth_best_event"),
    "top-k: heavy windows": without_rows("mine/prepare/top_k:heavy_windows"),
    "top-k: short episodes": setting(top_k.TopKStart, "_from_short_episodes", lambda _, seed: seed),
    "top-k: a sample": setting(top_k, "SAMPLE_FROM", NEVER),
    "top-k: cutting batches late": with_arguments(search, "cut", threshold_may_rise=False),
    "best children first": with_value("mine/walk/batches:numbered", best_first=False),
    "several threads on the stack": setting(stack, "_MOST_THREADS", 1),
    "one thread on small data": setting(cores, "_SMALL_DATA", 0),
    "a table of offsets": setting(plan, "SHORT_RANGE", 0),
    "reading only a batch's parents": setting(tables.Tables, "of_parents", lambda _, ends, batch: ends),
    "reading only a batch's events": setting(tables.Tables, "of_events", lambda _, rest, events: rest),
    "sums in floating point": setting(plan, "EXACT_IN_FLOATING_POINT", 0),
    "grouping in arrays": returning(tables.Tables, "expect", None),
    "planning as written": returning(Executor, "plan_as_written", None),
}

if __name__ == "__main__":
    SWITCHES[sys.argv.pop(1)]()
    main()

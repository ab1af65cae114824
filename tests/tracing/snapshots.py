"""A tracer on given rows, and random cases for it."""

import contextlib

import cases

import umepi_db
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.runs.budgets import crew_within
from umepi_db.runtime.workspace import workspace
from umepi_db.store.datasets import find_dataset
from umepi_db.store.snapshot import Snapshot
from umepi_db.tracing.tracer import Tracer


@contextlib.contextmanager
def traced(db, mtd, occurrence_utility="earliest", **step_rules):
    with workspace() as work:
        with db._store.reading(work) as session:
            snapshot = Snapshot.fetch(session, find_dataset(session, None))
        with crew_within(work) as crew:
            yield Tracer(crew, snapshot, OccurrenceRule(mtd, occurrence_utility, **step_rules))


@contextlib.contextmanager
def loaded(rows, **options):
    with umepi_db.connect() as db:
        cases.load(db, rows, **options)
        yield db


def random_episodes(rng, rows, occurring, count):
    """Some that occur, and some drawn blindly, which mostly do not."""
    events = sorted({row[2] for row in rows})
    blind = [
        tuple(tuple(sorted(rng.sample(events, rng.randint(1, min(2, len(events)))))) for _ in range(rng.randint(1, 4)))
        for _ in range(10)
    ]
    return rng.sample(sorted(occurring), min(count, len(occurring))) + blind

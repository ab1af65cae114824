"""A tracer on given rows, and random cases for it."""

import contextlib

import cases

import umepi_db
from umepi_db.results.result import reading
from umepi_db.store import snapshot
from umepi_db.store.datasets import find_dataset
from umepi_db.tracing.tracer import Tracer


@contextlib.contextmanager
def traced(db, mtd):
    with reading(db._store) as session:
        data = find_dataset(session, None)
        snapshot.fetch(session, data)
        yield Tracer(session.work, data, mtd)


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

"""Questions about what a store holds."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from umepi_db._errors import InputError
from umepi_db.mining.quantities import Number, parse_share
from umepi_db.results.result import Result, hold, reading
from umepi_db.store.base import Store
from umepi_db.store.runs import find_run


@contextlib.contextmanager
def datasets(store: Store) -> Iterator[Result]:
    with reading(store) as session:
        yield hold(session, session.render("results/datasets"))


@contextlib.contextmanager
def runs(store: Store) -> Iterator[Result]:
    with reading(store) as session:
        yield hold(session, session.render("results/runs"))


@contextlib.contextmanager
def episodes(store: Store, run: int | None, first: int | None = None) -> Iterator[Result]:
    with reading(store) as session:
        row = find_run(session, run)
        query = session.render("results/episodes", run_id=row["run_id"], last=first or row["episodes"])
        names = session.render("results/names_in_run", run_id=row["run_id"])
        yield replace(hold(session, query), event_names=names, whole_count=row["episodes"])


@contextlib.contextmanager
def rules(store: Store, run: int | None, min_confidence: Number) -> Iterator[Result]:
    least = parse_share(min_confidence, "--min-confidence")
    if least > 1 or least.denominator > 10**20:
        raise InputError(f"--min-confidence takes a share up to 100% with at most 20 decimals, not {min_confidence}.")
    with reading(store) as session:
        values = {"numerator": least.numerator, "denominator": least.denominator}
        yield hold(session, session.render("results/rules", run_id=find_run(session, run)["run_id"], **values))

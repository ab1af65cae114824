"""A new kind of run, made as CONTRIBUTING.md says, needs no change to the store or to any other command."""

import json
from dataclasses import dataclass
from decimal import Decimal

import pytest
import typer
from conftest import EVENTS, UTILITIES
from typer.testing import CliRunner

import umepi_db
from umepi_db.cli.search import search_command
from umepi_db.core.options import EVENT, Group, option
from umepi_db.kinds import KINDS
from umepi_db.runs.kind import Kind
from umepi_db.runs.lifecycle import SearchResult
from umepi_db.runs.page import Page, Section
from umepi_db.runs.ranking import store_ranked
from umepi_db.runs.request import Request
from umepi_db.tracing.lift import measure
from umepi_db.tracing.tracer import Tracer


@dataclass(frozen=True, kw_only=True)
class AgainRequest(Request):
    event: str = option(Group.QUESTION, EVENT, "Repeated event", "The event that comes again.", "A")


class Again(Kind):
    name, purpose, request = "again", "Count how often an event comes again.", AgainRequest

    def search(self, request, given):
        def search(job):
            with job.crew() as crew:
                tracer = Tracer(crew, job.snapshot, job.rule)
                store_ranked(
                    tracer, measure(tracer, [tracer.events.numbered([[request.event]] * 2)]), [{}], job.observer
                )
            return SearchResult(1, 1, {"weight": Decimal("1.50")})

        return search

    def columns(self, run):
        return ("support", "episode")

    def summary(self, run):
        return f"{run['options']['event']} weighs {run['figures']['weight']}"

    def page(self, run, terms):
        return Page("Once more", self.summary(run), "Counted", Section("Never", ""), is_ranked_by_utility=False)


@pytest.fixture
def counted_again(tmp_path, monkeypatch):
    monkeypatch.setitem(KINDS, "again", Again())
    db = umepi_db.connect(tmp_path / "again.duckdb")
    db.load(EVENTS, utilities=UTILITIES)
    app = typer.Typer()
    app.command()(search_command(KINDS["again"]))
    done = CliRunner().invoke(app, ["--mtd", "3", "--event", "B", "--db", tmp_path / "again.duckdb"])
    assert done.stdout.split()[:2] == ["support", "episode"], done.exception
    return db


def test_every_command_works_on_a_new_kind(counted_again, tmp_path):
    db, run = counted_again, counted_again.run()
    assert (run.kind, run.parameters["event"]) == ("again", "B")
    assert "B weighs 1.50" in str(run)
    assert len(run.occurrences(1)) == db.explain("B -> B").support == run.episodes()["support"][0] > 0
    assert db.sql("SELECT options->>'event', figures->>'weight', top_k FROM runs").rows() == [("B", "1.50", None)]
    assert db.export(to=tmp_path / "out.sqlite", occurrences=True)["umepi_rules"] == 1
    db.report(tmp_path / "run.html")
    assert all(text in (tmp_path / "run.html").read_text() for text in ("Once more", "Repeated event", "Counted on"))


def test_a_kind_that_this_release_lacks_is_not_taken_for_another(counted_again, monkeypatch):
    monkeypatch.delitem(KINDS, "again")
    with pytest.raises(umepi_db.ResourceError, match="made by `again`"):
        counted_again.run()
    assert counted_again.runs()["kind"].to_list() == ["again"]
    assert counted_again.drop(run=1) == [1]


def test_options_are_stored_as_json_and_in_the_columns_that_they_had(example):
    example.mine(min_util_abs="47.5", mtd=2, exclude="C")
    stored = example.runs().row(0, named=True)
    options = json.loads(stored["options"])
    assert (options["min_util_abs"], options["exclude"], options["mtd"]) == ("47.500000", ["C"], 2)
    assert (stored["min_util_abs"], stored["exclude"], stored["mtd"]) == (Decimal("47.5"), ["C"], 2)

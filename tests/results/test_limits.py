"""The limits on time, memory and threads reach all work that traces, also where it makes no run."""

import cases
import pytest
from conftest import EVENTS, UTILITIES
from facts import assert_mentions

import umepi_db
from umepi_db.runtime import workspace
from umepi_db.tracing.shard import Shard

SETTINGS = "SELECT current_setting('threads'), current_setting('memory_limit')"
WORK = {
    "next": lambda db, folder, **limits: db.run(1).next(**limits),
    "features": lambda db, folder, **limits: db.run(1).features(**limits),
    "export": lambda db, folder, **limits: db.export(to=folder / "out.duckdb", run=1, occurrences=True, **limits),
    "match": lambda db, folder, **limits: db.match(run=1, dataset="later", **limits),
}


@pytest.fixture
def mined(example):
    """`mine` stores no lift, so `match` must trace in both datasets."""
    example.mine(top_k=20, mtd=2, min_length=2)
    cases.load(example, [("x", 1, "A", 1), ("x", 2, "B", 1)], dataset="later")
    return example


def after_each_shard(monkeypatch, action):
    build = Shard.__init__
    monkeypatch.setattr(Shard, "__init__", lambda self, *given: (build(self, *given), action(self))[0])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("work", WORK)
def test_all_tracing_shares_one_duckdb_with_the_given_limits(mined, tmp_path, monkeypatch, work):
    seen, opened, private = [], [], workspace._private_duckdb
    after_each_shard(monkeypatch, lambda shard: seen.extend(shard.sql.execute("test", SETTINGS)))
    monkeypatch.setattr(workspace, "_private_duckdb", lambda *given: (opened.append(given[1]), private(*given))[1])
    WORK[work](mined, tmp_path, memory_limit="300MiB", threads=3)
    assert seen == [(3, "300.0 MiB")] * (2 if work == "match" else 1)
    assert opened.count({"memory_limit": "300MiB", "threads": 3}) == 1


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("work", WORK)
def test_the_timeout_stops_a_statement_on_the_data_that_the_run_saw(mined, tmp_path, monkeypatch, work):
    def never_finish(shard):
        if shard.instances > 2:
            shard.sql.execute("test", "SELECT sum(hash(i)) FROM range(1000000000000) numbers (i)")

    after_each_shard(monkeypatch, never_finish)
    with pytest.raises(umepi_db.RunStoppedError) as stopped:
        WORK[work](mined, tmp_path, timeout=0.5)
    assert_mentions(str(stopped.value), "out of time", "timeout")
    assert not (tmp_path / "out.duckdb").exists()


@pytest.mark.parametrize("command", [["next"], ["export", "--occurrences", "--to", "out.duckdb"]])
def test_the_flags(cli, command):
    cli("load", EVENTS, "--utilities", UTILITIES)
    cli("mine", "--top-k", 5, "--mtd", 2)
    assert "--timeout" in cli(*command, "--timeout", "0.000001", code=3).stderr
    assert "--memory-limit" in cli(*command, "--memory-limit", "lots", code=2).stderr
    cli(*command, "--timeout", "1min", "--memory-limit", "500MB", "--threads", 1)

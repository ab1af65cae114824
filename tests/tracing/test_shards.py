"""How the data is divided changes no answer. The tests against the oracles force small shards too."""

import cases
import pytest
import shards
from discovery.planted import MTD
from report.conftest import content_of

import umepi_db
from umepi_db.tracing.order import count_blocks

from .answers import CHAIN, shared_answers, shop
from .snapshots import loaded, traced

ROWS, GROUPS = shop()


def own_answers(db, folder):
    """Those of the commands that only read a run."""
    run, explained = db.run(1), db.explain(CHAIN, run=1)
    db.report(folder / "run.html", run=1)
    content = content_of(folder / "run.html")
    return {
        "explain": (str(explained), explained.contributions.to_dicts(), explained.occurrences.to_dicts()),
        "features": [run.features().to_dicts(), db.run(4).features().to_dicts()],
        "report": {
            name: part for name, part in content.items() if name in ("shortList", "funnels", "traces", "episodes")
        },
    }


@pytest.fixture(scope="module")
def in_one_shard(tmp_path_factory):
    with loaded(ROWS) as db:
        return shared_answers(db, GROUPS, threads=1) | own_answers(db, tmp_path_factory.mktemp("one"))


@pytest.mark.parametrize(("instances", "threads"), [(len(ROWS) // 2 + 1, 1), (len(ROWS) // 5, 3)])
def test_no_answer_depends_on_shards_or_threads(in_one_shard, monkeypatch, tmp_path, instances, threads):
    shards.small_shards(monkeypatch, instances)
    with loaded(ROWS[::-1]) as db:
        assert shared_answers(db, GROUPS, threads=threads) | own_answers(db, tmp_path) == in_one_shard


def test_a_long_sequence_is_cut_and_each_block_is_counted_once(monkeypatch):
    with loaded([row for row in ROWS if row[0] == "long"]) as db:
        with traced(db, MTD) as tracer:
            blocks = count_blocks(tracer)
        shards.small_shards(monkeypatch, 1000)
        with traced(db, MTD) as tracer:
            assert max(tracer.ask(lambda shard: shard.instances)) < tracer.events.instances / 1.5
            assert count_blocks(tracer) == blocks > 100


def test_less_memory_makes_smaller_shards_and_the_same_list(db):
    cases.load(db, [(f"{copy} {key}", *rest) for copy in range(10) for key, *rest in ROWS])
    plenty, little = (db.match([CHAIN], mtd=MTD, threads=2, memory_limit=limit) for limit in ("2GB", "80MB"))
    built = [
        next(cost.calls for cost in run.profile if cost.stage == "tracing/shard:timeline") for run in (plenty, little)
    ]
    assert built[0] == 1 < built[1]
    assert plenty.episodes().drop("run_id").equals(little.episodes().drop("run_id"))


def test_the_timeout_stops_the_threads_of_all_shards(db, monkeypatch):
    cases.load(db, ROWS)
    shards.small_shards(monkeypatch, 100)
    with pytest.raises(umepi_db.RunStoppedError):
        db.discover(mtd=500, threads=2, timeout=0.3)
    assert db.runs()["status"].item() == "stopped: timeout"

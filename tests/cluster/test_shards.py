"""The commands that trace, with their shards on real worker processes."""

import os
import random
import signal

import cases
import oracle
import pytest
import shards
from conftest import EVENTS, UTILITIES
from discovery.planted import MTD
from tracing.answers import CHAIN, shared_answers, shop

import umepi_db

from .conftest import jobs

ROWS, GROUPS = shop()

# Runs on a worker, whose job is the only one there.
HELD = """[
    (name, shard.instances)
    for job in __import__("distributed").Worker._instances.copy().pop().plugins.values() if hasattr(job, "keeper")
    for name, shard in job.keeper._shards.items()
]"""


@pytest.fixture
def client(shared_client, monkeypatch):
    shards.small_shards(monkeypatch, len(ROWS) // 4)
    shared_client.wait_for_workers(2)
    return shared_client


def test_a_cluster_gives_the_answers_of_one_thread(db, shared_client, monkeypatch):
    cases.load(db, ROWS)
    alone = shared_answers(db, GROUPS, threads=1)
    shards.small_shards(monkeypatch, len(ROWS) // 3)
    assert shared_answers(db, GROUPS, client=shared_client) == alone
    assert (shared_client.status, jobs(shared_client)) == ("running", [])


def test_the_workers_follow_the_rules_for_steps_and_the_order_of_ties(db, shared_client, monkeypatch):
    rng = random.Random(5)
    rows = cases.with_ties(rng, [(key, time, rng.choice("ABCD"), 2) for key in "uvwxyz" for time in range(14)])
    rule = {"mtd": 3, "max_gap": 1, "without": ["A"]}
    cases.load(db, rows)
    shards.small_shards(monkeypatch, len(rows) // 3)
    expected = oracle.mine(rows, top_k=30, max_length=4, **rule)
    assert cases.answer(db.mine(top_k=30, max_length=4, **rule, client=shared_client)) == expected
    matched = db.match(run=1, client=shared_client)
    assert cases.answer(matched) == expected
    for lapsed in (False, True):
        assert matched.next(lapsed=lapsed, client=shared_client).rows() == matched.next(lapsed=lapsed).rows() != []


def test_a_worker_holds_only_its_own_shards(db, client):
    cases.load(db, ROWS)
    held = {}
    db.match([CHAIN], mtd=MTD, client=client, progress=lambda *_: held.update(client.run(eval, HELD, {})))
    first, second = map(dict, held.values())
    assert first and second and not first.keys() & second.keys()
    assert max(sum(first.values()), sum(second.values())) < 0.8 * len(ROWS)


@pytest.mark.parametrize("command", ["discover", "compare"])
def test_a_lost_worker_loses_nothing_and_counts_nothing_twice(db, client, command):
    cases.load(db, ROWS)
    options = {"mtd": MTD, "max_length": 3} | ({"groups": GROUPS} if command == "compare" else {})
    alone = getattr(db, command)(**options).episodes().drop("run_id")
    victims = [next(iter(client.run(os.getpid).values()))]

    def kill_one(share, episodes):
        if episodes and victims:  # the shards now hold tables that they made for earlier questions
            os.kill(victims.pop(), signal.SIGKILL)

    run = getattr(db, command)(**options, client=client, progress=kill_one)
    assert victims == []
    assert run.episodes().drop("run_id").equals(alone)


def test_amounts_beyond_64_bits_travel_exactly(db, client, monkeypatch):
    cases.load(db, [(key, time, event, 2**63 - 1) for key in "xyz" for time, event in enumerate("AB")])
    shards.small_shards(monkeypatch, 2)
    assert db.match(["A -> B"], mtd=1, client=client).episodes()["utility"].item() == 6 * (2**63 - 1)


def test_the_timeout_reaches_the_workers(db, client):
    cases.load(db, ROWS)
    with pytest.raises(umepi_db.RunStoppedError):
        db.discover(mtd=500, client=client, timeout=0.5)
    assert (db.runs()["status"].item(), jobs(client)) == ("stopped: timeout", [])


def test_the_flags(cli, client):
    cli("load", EVENTS, "--utilities", UTILITIES)
    for command in (["match", "A -> B -> C", "--mtd", 3], ["next"], ["discover", "--mtd", 2]):
        assert cli(*command, "--scheduler", client.scheduler.address).stdout == cli(*command).stdout
    assert cli("next", "--run", 1, "--workers", 1).stdout == cli("next", "--run", 1).stdout != ""
    assert "--workers" in cli("next", "--workers", 1, "--scheduler", client.scheduler.address, code=2).stderr

"""A real Dask scheduler and worker processes, on loopback."""

import contextlib
import os
import random
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import oracle
import pytest
from cases import answer, load, random_filters, random_rows, repeated_baskets, threshold_on_an_episode, with_losses
from conftest import ENDLESS, EVENTS, UTILITIES, start_searching, wide_basket

import umepi_db

from .conftest import jobs, local_cluster

distributed = pytest.importorskip("distributed", reason="needs the extra umepi-db[cluster]")
psutil = pytest.importorskip("psutil")

from umepi_db.cluster import clients, coordinator  # noqa: E402
from umepi_db.mining.walk import batches  # noqa: E402


@pytest.fixture
def client(shared_client, monkeypatch):
    """Every task visits one small batch, so that subtrees are split at every depth."""
    monkeypatch.setattr(coordinator, "SHORTEST_TASK_SECONDS", 0)
    monkeypatch.setattr(coordinator, "BUSY_TASK_SECONDS", 0)
    monkeypatch.setattr(coordinator, "_TASK_SHARE_OF_WORK", 0)
    monkeypatch.setattr(batches, "BATCH_ROWS", 150)
    shared_client.wait_for_workers(2)
    shared_client.run(exec, "from umepi_db.mining.walk import batches; batches.BATCH_ROWS = 150", {})
    return shared_client


def tasks(run):
    return next(cost.calls for cost in run.profile if cost.stage == "cluster: all tasks")


@pytest.mark.parametrize("seed", range(8))
def test_against_the_oracle(db, client, seed):
    rng = random.Random(seed)
    rows = random_rows(rng)
    options = {"mtd": 3, "occurrence_utility": rng.choice(["earliest", "max"])}
    options |= random_filters(rng, rows) if seed % 4 == 0 else {}
    options |= {"top_k": 9} if seed % 2 else {"min_util_abs": threshold_on_an_episode(rng, rows, options)}
    load(db, rows)
    assert answer(db.mine(**options, client=client)) == oracle.mine(rows, **options)
    assert (client.status, jobs(client)) == ("running", [])


@pytest.mark.parametrize(
    "options",
    [
        {"closed": True, "min_util_abs": 4},
        {"closed": True, "top_k": 6, "occurrence_utility": "max", "bound": "opt"},
        {"no_repeat": True, "min_sequences": 2, "top_k": 40},
        {"top_k": 5, "time_budget": "1h"},
    ],
)
def test_filters_and_losses(db, client, options):
    rng = random.Random(11)
    rows = with_losses(rng, repeated_baskets(rng) + repeated_baskets(rng))
    load(db, rows, losses="keep")
    assert answer(db.mine(**options, mtd=2, client=client)) == oracle.mine(rows, **options, mtd=2) != []


def test_amounts_beyond_64_bits_travel_exactly(db, client):
    rows = [("x", time, event, 2**63 - 1 - time) for time in range(4) for event in "AB"]
    load(db, rows)
    assert answer(db.mine(min_util="0.5", mtd=2, client=client)) == oracle.mine(rows, min_util="0.5", mtd=2)


def test_killing_a_worker_changes_nothing(example, client):
    alone = example.mine(min_util="30%", mtd=3)
    victims = [next(iter(client.run(os.getpid).values()))]

    def kill_one(share, episodes):
        if episodes and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    run = example.mine(min_util="30%", mtd=3, client=client, progress=kill_one)
    assert (victims, answer(run)) == ([], answer(alone))
    assert tasks(run) > 10


@pytest.mark.parametrize(
    ("budget", "status"), [({"max_episodes": 100}, "max-episodes"), ({"timeout": 1, "max_episodes": 10**15}, "timeout")]
)
def test_budgets(db, client, budget, status):
    db.load(wide_basket())
    with pytest.raises(umepi_db.RunStoppedError):
        db.mine(min_util="5%" if status == "max-episodes" else "50%", mtd=0, client=client, **budget)
    assert (db.runs()["status"].item(), jobs(client)) == (f"stopped: {status}", [])


def test_scheduler_address_and_cleaning_up_after_a_killed_client(cli, client):
    address = client.scheduler.address
    umepi_db.connect("episodes.duckdb").load(wide_basket(), dataset="wide")
    with start_searching(*ENDLESS, "--scheduler", address):
        while not jobs(client):
            time.sleep(0.05)
    cli("load", EVENTS, "--utilities", UTILITIES)
    assert "180 episodes" in cli("mine", "--min-util", "50%", "--mtd", "3", "--scheduler", address).stderr
    assert jobs(client) == []


def test_workers_flag(cli):
    cli("load", EVENTS, "--utilities", UTILITIES)
    done = cli("mine", "--min-util", "50%", "--mtd", "2", "--workers", "2")
    assert done.stderr.startswith("Run 1 on 'default': 5 episodes")
    assert len(done.stderr.splitlines()) == 1


def test_ctrl_c_stops_a_local_cluster(cli, tmp_path):
    db = umepi_db.connect("episodes.duckdb")
    db.load(wide_basket())
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with start_searching(*ENDLESS, "--workers", "2", start_new_session=True, env=environment) as process:
        while not list(tmp_path.glob(".umepi-db-scratch-*/.umepi-db-scratch-*")):  # until a worker is searching
            time.sleep(0.05)
        workers = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        assert process.wait(2) == 130
        assert "Traceback" not in process.stderr.read()
    psutil.wait_procs(workers, timeout=5)
    assert not [worker for worker in workers if worker.is_running() and worker.status() != psutil.STATUS_ZOMBIE]
    assert cli("runs", "--format", "jsonl", env=environment).stdout == ""
    assert list(tmp_path.glob(".umepi-db-scratch-*")) == []  # a slow clean-up is left to the next command


def test_an_unreachable_scheduler(example, monkeypatch):
    monkeypatch.setattr(clients, "CONNECT_SECONDS", 0.5)
    with socket.socket() as ours:  # bound but not listening, so nothing else can be there
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(umepi_db.ResourceError, match="No Dask scheduler answered"):
            example.mine(top_k=1, mtd=1, scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


def test_a_scheduler_that_dies_in_mid_run(db, tmp_path):
    db.load(wide_basket())
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    dask, address = Path(sys.executable).with_name("dask"), f"tcp://127.0.0.1:{port}"
    listen = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with contextlib.ExitStack() as stack:
        for arguments in (["worker", address, "--nthreads", "1", "--no-nanny"], ["scheduler", "--port", str(port)]):
            options = {"stderr": subprocess.DEVNULL, "env": os.environ | {"TMPDIR": str(tmp_path)}}
            process = stack.enter_context(subprocess.Popen([dask, *arguments, *listen], **options))
            stack.callback(process.kill)

        def kill_scheduler_soon(share, episodes):
            if list(tmp_path.glob(".umepi-db-scratch-*")):  # the worker has begun a task
                process.kill()

        with pytest.raises(umepi_db.ResourceError, match="Lost the connection"):
            db.mine(min_util="50%", mtd=0, max_episodes=10**15, scheduler=address, progress=kill_scheduler_soon)
    assert db.runs().is_empty()


@pytest.mark.parametrize(
    ("package", "words"),
    [("raise ModuleNotFoundError('umepi_db')", "has no umepi-db"), ("__version__ = '0.0.7'", "has umepi-db 0.0.7")],
)
def test_a_worker_without_this_release(example, tmp_path, package, words):
    (tmp_path / "umepi_db.py").write_text(package)
    with local_cluster(1) as cluster, distributed.Client(cluster, set_as_default=False) as client:
        client.run(exec, f"import sys; sys.path.insert(0, {str(tmp_path)!r})", {})
        with pytest.raises(umepi_db.ResourceError, match=f"worker tcp://127.0.0.1:.* {words}"):
            example.mine(top_k=1, mtd=1, client=client)


def test_a_cluster_without_workers(example, monkeypatch):
    monkeypatch.setattr(clients, "WORKER_WAIT_SECONDS", 0.1)
    with local_cluster(0) as cluster, pytest.raises(umepi_db.ResourceError, match="no workers"):
        example.mine(top_k=1, mtd=1, scheduler=cluster.scheduler_address)


def test_a_missing_extra(example, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(umepi_db.ResourceError, match=r"umepi-db\[cluster\]"):
        example.mine(top_k=1, mtd=1, workers=2)

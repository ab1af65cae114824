import contextlib
import functools
import gc
import gzip
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import polars as pl
import pytest
from hypothesis import HealthCheck, settings
from shortcuts.fork_server import ForkServer
from shortcuts.parsing import parsing_once
from shortcuts.recycling import recycled_duckdbs

import umepi_db

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
EVENTS = ROOT / "examples" / "events.csv"
UTILITIES = ROOT / "examples" / "utilities.csv"
COMMAND = str(Path(sys.executable).with_name("umepi-db"))


@pytest.fixture(scope="session", autouse=True)
def _recycling(pytestconfig):
    with contextlib.nullcontext() if pytestconfig.getoption("fresh") else recycled_duckdbs():
        yield


@pytest.fixture(autouse=True)
def _parsing(pytestconfig):
    with contextlib.nullcontext() if pytestconfig.getoption("fresh") else parsing_once():
        yield


@pytest.fixture(scope="session")
def run_command(pytestconfig):
    if pytestconfig.getoption("fresh") or sys.platform != "linux":
        yield functools.partial(subprocess.run, capture_output=True, text=True)
        return
    with contextlib.closing(ForkServer()) as server:
        yield server.run


@pytest.fixture
def db():
    with umepi_db.connect() as database:
        yield database


@pytest.fixture
def example(db):
    """The paper's running example, in memory."""
    db.load(EVENTS, utilities=UTILITIES)
    return db


@pytest.fixture(scope="session")
def mined_bytes(tmp_path_factory):
    """A database file with the paper's events and one run, for tests that each need a copy."""
    path = tmp_path_factory.mktemp("mined") / "episodes.duckdb"
    db = umepi_db.connect(path)
    db.load(EVENTS)
    db.mine(top_k=3, mtd=2)
    return path.read_bytes()


@pytest.fixture
def cli(tmp_path, monkeypatch, run_command):
    """Runs the real command in an empty folder, and checks its exit code."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("UMEPI_DB", raising=False)

    def run(*arguments, code=0, **options):
        done = run_command([COMMAND, *map(str, arguments)], **options)
        assert done.returncode == code, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


def unpack_fixture(name, folder):
    """A copy of a database that a release wrote."""
    path = folder / f"{name}.duckdb"
    path.write_bytes(gzip.decompress((FIXTURES / f"{name}.duckdb.gz").read_bytes()))
    return path


def recorded_contents(name):
    """What that release read from it: each relation's columns, and its rows as text."""
    return json.loads(gzip.decompress((FIXTURES / f"{name}.json.gz").read_bytes()))


_OLD_CLIENT = """
import duckdb, json, sys
assert duckdb.__version__.startswith("1.")
with duckdb.connect(sys.argv[1]) as connection:
    print(json.dumps([connection.execute(query).fetchall() for query in sys.argv[2:]]))
"""


@pytest.fixture
def old_client():
    """Runs statements on a file in a real DuckDB 1.x, and returns the rows of each."""
    if "UMEPI_TEST_OLD_DUCKDB" not in os.environ:
        pytest.skip("UMEPI_TEST_OLD_DUCKDB names no DuckDB 1.x")

    def run(path, *queries):
        environment = os.environ | {"PYTHONPATH": os.environ["UMEPI_TEST_OLD_DUCKDB"]}
        command = [sys.executable, "-c", _OLD_CLIENT, path, *queries]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


def wide_basket():
    return pl.DataFrame({"time": 1, "event": [f"e{number}" for number in range(80)]})


# On the wide basket, a search that no test will see the end of.
ENDLESS = ("--min-util", "50%", "--mtd", "0", "--max-episodes", "2000000000")


@contextlib.contextmanager
def start_searching(*arguments, **options):
    """A `mine` process whose search is under way: the warning about a heavy window comes just before it."""
    with subprocess.Popen([COMMAND, "mine", *arguments], stderr=subprocess.PIPE, text=True, **options) as process:
        try:
            first = next(line for line in process.stderr if not line.startswith("Using the dataset"))
            assert "threshold alone" in first
            time.sleep(0.3)
            yield process
        finally:
            process.kill()


def _fail_if_skipped_in_ci(report):
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"CI skips nothing. {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_if_skipped_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_if_skipped_in_ci((yield))


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run one case of each test that needs no other process")
    parser.addoption("--fresh", action="store_true", help="take none of the shortcuts in tests/shortcuts")


def pytest_collection_finish():
    # The modules and tests stay to the end, so the garbage collector need not walk through them again and again.
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_collection_modifyitems(config, items):
    if not config.getoption("quick"):
        return
    chosen = {}
    for item in items:
        needs_a_process = {"run_command", "browser", "old_client"} & set(item.fixturenames)
        is_long = item.path.parent.name == "cluster" or item.path.name in ("test_processes.py", "test_postgres.py")
        # Only the engine's property tests can be told to try fewer examples.
        is_fuzzing = hasattr(item.obj, "hypothesis") and item.path.name != "test_engine.py"
        # The loader has half of all tests, and each of its files starts with the ordinary cases.
        has_enough = "sources" in item.path.parts and sum(path == item.path for path, _ in chosen) >= 2
        if not (needs_a_process or is_long or is_fuzzing or has_enough):
            chosen.setdefault((item.path, item.originalname), item)
    config.hook.pytest_deselected(items=[item for item in items if item not in chosen.values()])
    items[:] = chosen.values()

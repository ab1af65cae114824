"""The two promises: released names keep working, and released databases keep opening.

Never change what is in `fixtures/`. Each release adds a list of its new public names, and each format a database.
"""

import inspect
import json
import os
import subprocess
import sys

import duckdb
import polars as pl
import pytest
import typer
from conftest import EVENTS, FIXTURES, UTILITIES, recorded_contents, unpack_fixture
from report.conftest import content_of

import umepi_db
from umepi_db.cli.main import app

RELATIONS = ["datasets", "events", "rejects", "runs", "all_episodes", "episodes", "episode_events", "rules"]


def public_surface(db):
    """Every promised name, as one line of text each."""
    summary, run = db.load(EVENTS, utilities=UTILITIES), db.mine(top_k=1, mtd=2)
    explanation = db.explain("A")
    lines = [f"umepi_db.{name}" for name in umepi_db.__all__]
    for instance in (db, run, summary, explanation, run.profile[0]):
        for name in (name for name in dir(instance) if not name.startswith("_")):
            lines.append(where := f"{type(instance).__name__}.{name}")
            if inspect.ismethod(member := getattr(instance, name)):
                for position, parameter in enumerate(inspect.signature(member).parameters.values()):
                    place = "keyword" if parameter.kind == parameter.KEYWORD_ONLY else position
                    default = "required" if parameter.default is parameter.empty else repr(parameter.default)
                    lines.append(f"{where}({parameter.name}): {place}, {default}")
    for name, command in typer.main.get_command(app).commands.items():
        lines += [f"umepi-db {name} {flag}" for parameter in command.params for flag in parameter.opts]
    for relation in (*RELATIONS, "labels", "cases", "lines", "occurrences(1, 1)", "occurrence_events(1)"):
        lines += [f"{relation}.{column} {kind}" for column, kind, *_ in db.sql(f"describe from {relation}").rows()]
    lines += [f"RunStoppedError.{name}" for name in vars(umepi_db.RunStoppedError("")) if not name.startswith("_")]
    lines += [f"umepi_db.connect({name})" for name in inspect.signature(umepi_db.connect).parameters]
    frames = {"contributions": explanation.contributions, "next": run.next(), "features": run.features()}
    return lines + [f"{name}.{column}" for name, frame in frames.items() for column in frame.columns]


def as_text(relation, columns):
    selected = ", ".join(f'"{name}"::VARCHAR' for name in columns)
    return f"SELECT {selected} FROM umepi.{relation} ORDER BY ALL"


def contents(connection, recorded=None):
    """Everything that a client can read, as text; or only the relations and columns that a release recorded."""
    relations = recorded or [*RELATIONS, "occurrences(1, 2)", "occurrences(2, 1)", "occurrences(4, 1)"]
    result = {}
    for relation in relations:
        names = recorded[relation]["columns"] if recorded else connection.sql(f"FROM umepi.{relation}").columns
        rows = connection.execute(as_text(relation, names)).fetchall()
        result[relation] = {"columns": names, "rows": [list(row) for row in rows]}
    return result


@pytest.fixture
def format_1(tmp_path):
    return unpack_fixture("format-1", tmp_path)


def released_names():
    return {name for path in FIXTURES.glob("public-*.json") for name in json.loads(path.read_text())}


def test_released_names_are_still_there(db):
    assert sorted(released_names() - set(public_surface(db))) == []


def test_every_public_relation_is_pinned(example):
    stored = example.sql("select table_name from information_schema.tables where table_schema = 'umepi'")
    public = {name for name in stored["table_name"] if not name.startswith("_")}
    assert public - {name.partition(".")[0] for name in released_names()} == set()


def test_every_public_name_is_pinned(db):
    assert sorted(set(public_surface(db)) - released_names()) == []


def test_a_format_1_database_opens_whole(format_1):
    expected = recorded_contents("format-1")
    db = umepi_db.connect(format_1)
    assert db.run(1).occurrences(2)["utility"].to_list() == [22, 27]
    with duckdb.connect(format_1) as connection:
        assert contents(connection, expected) == expected
    db.load(EVENTS, utilities=UTILITIES, replace=True)
    run = db.mine(min_util="50%", mtd=2)
    assert (run.run_id, run.episodes()["utility"].to_list()) == (5, [51, 49, 49, 48, 47])


def test_a_format_2_database_opens_whole(tmp_path):
    """It holds netted returns, losses, and runs that are discovered, closed, stopped and within a time budget."""
    path, expected = unpack_fixture("format-2", tmp_path), recorded_contents("format-2")
    with duckdb.connect(path) as connection:
        assert contents(connection, expected) == expected
    db = umepi_db.connect(path)
    assert db.run(1).kind == "discover"
    db.report(tmp_path / "run.html", run=1)
    shown = content_of(tmp_path / "run.html")["shortList"]
    headings = {shown["sections"][each["section"]]["heading"] for each in shown["findings"]}
    assert headings == {"At the same time", "In an order that was not tested"}
    for run in map(db.run, (2, 4)):
        again = db.mine(dataset=run.dataset, **run.parameters)
        assert again.episodes().drop("run_id").equals(run.episodes().drop("run_id"))


@pytest.fixture
def format_3(tmp_path):
    """The garden shop with labels, and a small dataset with losses. Each was appended to.

    Run 1 was discovered before a return of the append took back one of its sales. Runs 2 to 4 are mined, of which 3
    was stopped, and run 5 is discovered with `ordered`. Runs 6 to 8 compare groups, an outcome and two periods. Runs 9
    and 10 match given episodes and those of run 1.
    """
    return unpack_fixture("format-3", tmp_path)


def test_a_format_3_database_opens_whole(format_3):
    expected, db = recorded_contents("format-3"), umepi_db.connect(format_3)
    with duckdb.connect(format_3) as connection:
        assert contents(connection, expected) == expected
    kinds = ["discover", "mine", "mine", "mine", "discover", "compare", "compare", "compare", "match", "match"]
    assert [db.run(run_id).kind for run_id in db.runs()["run_id"]] == kinds
    db.sql("SELECT 1", write=True)
    with duckdb.connect(format_3) as connection:
        assert contents(connection, expected) == expected


@pytest.mark.filterwarnings("ignore:Dataset 'garden' has been appended to")
@pytest.mark.parametrize("run_id", [1, 4, 7, 10])
def test_each_kind_of_format_3_run_can_be_put_to_work(format_3, tmp_path, run_id):
    db, untouched = umepi_db.connect(format_3), format_3.read_bytes()
    run = db.run(run_id)
    best = run.episodes().row(0, named=True)
    explained = db.explain(best["episode"], run=run_id)
    assert (explained.utility, explained.support) == (best["utility"], best["support"])
    db.report(tmp_path / "run.html", run=run_id)
    label = db.sql("SELECT label FROM labels WHERE event = ?", [best["steps"][0][0]]).item()
    assert label in (tmp_path / "run.html").read_text()
    written = db.export(to=tmp_path / "out.sqlite", run=run_id, occurrences=True)
    assert written["umepi_occurrences"] == run.episodes()["support"].sum()
    assert set(run.next(lapsed=True)["episode_id"]) == set(run.rules()["episode_id"])
    assert format_3.read_bytes() == untouched


@pytest.mark.parametrize("run_id", [2, 4, 9, 10])
def test_the_exact_runs_of_format_3_can_be_repeated(format_3, run_id):
    db = umepi_db.connect(format_3)
    run = db.run(run_id)
    again = getattr(db, run.kind)(dataset=run.dataset, **run.parameters)
    exact = ["episode", "utility", "support", "sequences", "swapped_support"]
    assert (again.run_id, again.episodes()[exact].rows()) == (11, run.episodes()[exact].rows())


def test_a_format_3_dataset_remembers_its_returns_and_its_key(format_3):
    db = umepi_db.connect(format_3)
    groups = pl.DataFrame({"customer": ["C001", "C002"], "group": ["trade", "home"], "town": ["Ely", "Rye"]})
    run_id = db.compare(dataset="garden", mtd="30d", groups=groups).run_id
    assert db.sql("SELECT sequence FROM cases WHERE run_id = ? ORDER BY ALL", [run_id]).rows() == [("C001",), ("C002",)]
    late = pl.DataFrame({"sequence": ["C001"], "time": ["2025-06-01"], "event": ["P01"]})
    assert "earlier than a return" in " ".join(db.load(late, dataset="garden", append=True).warnings)


@pytest.fixture
def format_4(tmp_path):
    """The garden shop with kept columns and netted returns, fines in the order of their rows, and alarms of pumps.

    Runs 1 and 2, which is on a slice, were made before a refresh replaced some of their lines. Runs 3 and 5 have rules
    for steps. Run 4 matches run 1 on a slice, run 6 is discovered with `ordered`, and run 7 has warning signs.
    """
    return unpack_fixture("format-4", tmp_path)


def test_a_format_4_database_opens_whole(format_4):
    expected, db = recorded_contents("format-4"), umepi_db.connect(format_4)
    db.sql("SELECT 1", write=True)
    with duckdb.connect(format_4) as connection:
        assert contents(connection, expected) == expected
    run = db.run(3)
    again = db.mine(dataset=run.dataset, **run.parameters)
    assert again.episodes().drop("run_id").equals(run.episodes().drop("run_id"))


@pytest.mark.filterwarnings("ignore:Dataset 'garden'")
@pytest.mark.parametrize("run_id", range(1, 8))
def test_each_kind_of_format_4_run_can_be_put_to_work(format_4, tmp_path, run_id):
    db = umepi_db.connect(format_4)
    best = db.run(run_id).episodes().row(0, named=True)
    explained = db.explain(1, run=run_id)
    assert (explained.utility, explained.support) == (best["utility"], best["support"])
    db.report(tmp_path / "run.html", run=run_id)
    assert best["steps"][0][0] in (tmp_path / "run.html").read_text()


def test_a_format_4_dataset_remembers_how_it_was_loaded(format_4):
    db = umepi_db.connect(format_4)
    row = {"customer": "C001", "day": "2026-01-05", "code": "P01", "product": "Axe", "quantity": 2, "price": 7}
    summary = db.load(pl.DataFrame([row | {"category": "Tools", "store": "Ely"}]), dataset="garden", append=True)
    assert summary.first_rows[0]["utility"] == 14
    assert db.sql("SELECT event FROM lines WHERE store = 'Ely'").item() == "P01"


@pytest.mark.parametrize("format", ["format-3", "format-4"])
def test_a_duckdb_1_client_reads_a_released_file(tmp_path, old_client, format):
    expected = recorded_contents(format)
    assert old_client(
        unpack_fixture(format, tmp_path), *(as_text(name, expected[name]["columns"]) for name in expected)
    ) == [relation["rows"] for relation in expected.values()]


def test_a_newer_format_is_refused_and_left_alone(cli, format_1):
    with duckdb.connect(format_1) as connection:
        connection.execute("UPDATE umepi._format SET version = 99")
    before = format_1.read_bytes()
    for arguments in (["runs"], ["load", EVENTS, "--replace"], ["sql", "--write", "select 1"], ["drop", "--run", "1"]):
        assert "newer umepi-db (format 99" in cli(*arguments, "--db", format_1, code=1).stderr
    assert format_1.read_bytes() == before


def test_new_files_keep_the_oldest_storage_version(tmp_path):
    db = umepi_db.connect(tmp_path / "new.duckdb")
    db.load(EVENTS, utilities=UTILITIES)
    db.mine(min_util="50%", mtd=2)
    assert int.from_bytes((tmp_path / "new.duckdb").read_bytes()[12:20], "little") == 64  # DuckDB 1.0's number


@pytest.mark.skipif("UMEPI_TEST_OLD_DUCKDB" not in os.environ, reason="UMEPI_TEST_OLD_DUCKDB names no DuckDB 1.x")
@pytest.mark.parametrize("mtd", [0, 3])
def test_a_duckdb_1_client_reads_everything(tmp_path, mtd):
    path = tmp_path / "new.duckdb"
    db = umepi_db.connect(path)
    db.load(EVENTS, utilities=UTILITIES)
    for occurrence_utility in ("earliest", "max", "earliest", "max"):
        db.mine(top_k=30, mtd=mtd, occurrence_utility=occurrence_utility)
    script = (
        f"import duckdb, json, sys\nRELATIONS = {RELATIONS}\n{inspect.getsource(as_text)}{inspect.getsource(contents)}"
        "print(json.dumps([duckdb.__version__, contents(duckdb.connect(sys.argv[1], read_only=True))]))"
    )
    environment = os.environ | {"PYTHONPATH": os.environ["UMEPI_TEST_OLD_DUCKDB"]}
    version, seen = json.loads(subprocess.check_output([sys.executable, "-c", script, path], env=environment))
    assert version.startswith("1.")
    with duckdb.connect(path) as connection:
        assert seen == contents(connection)

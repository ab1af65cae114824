"""--replace-since gives what one load of the right rows would, and no earlier run changes."""

import datetime
import io
import random
from decimal import Decimal

import polars as pl
import pyarrow as pa
import pytest
from conftest import unpack_fixture
from sales import ROLES, contents, random_sales, stored_rows

import umepi_db
from umepi_db import InputError

LINES = "SELECT id, store, round(quantity, 4), round(utility, 4) FROM lines WHERE dataset = ? ORDER BY ALL"


@pytest.mark.parametrize("seed", range(16))
def test_refreshes_give_what_one_load_would_and_earlier_runs_stay(db, seed):
    rng = random.Random(seed)
    options = ROLES | {"returns": "net", "losses": "keep"}
    options |= {"keep": "id,store"} if seed % 2 else {}
    options |= {"order_by": "turn"} if seed % 3 == 0 else {}
    truth, runs = random_sales(seed, with_returns=True, with_losses=True), {}
    db.load(truth, **options)
    for night in range(1, 4):
        if rng.random() < 0.7:
            run = db.mine(top_k=5, max_length=2, mtd=2, dataset="default")
            runs[run.run_id] = run.episodes(), db.sql(f"FROM occurrence_events({run.run_id})")
        since = rng.randrange(11)
        later = random_sales(100 * night + seed, 40, with_returns=rng.random() < 0.7).filter(pl.col("day") >= since)
        later = later.with_columns(pl.col("id") + 1000 * night)
        truth = pl.concat([truth.filter(pl.col("day") < since), later])
        for _ in range(rng.randint(1, 2)):
            db.load(later, append=True, replace_since=since)
        db.load(truth, dataset="whole", replace=True, **options)
        assert contents(db) == contents(db, "whole")
        if "keep" in options:
            assert db.sql(LINES, ["default"]).rows() == db.sql(LINES, ["whole"]).rows()
    refreshed, whole = (db.mine(top_k=5, max_length=3, mtd=3, dataset=name) for name in ("default", "whole"))
    assert refreshed.episodes().drop("run_id").equals(whole.episodes().drop("run_id"))
    for run_id, (episodes, events) in runs.items():
        assert db.sql(f"FROM occurrence_events({run_id})").equals(events)
        assert db.explain(1, run=run_id).utility == episodes["utility"][0]


@pytest.mark.parametrize("keep", [None, "store"])
def test_nights_add_only_their_changed_rows_and_dropping_the_runs_gives_them_back(db, keep):
    sales, options = random_sales(1, 600, with_returns=True), ROLES | {"returns": "net", "keep": keep}
    sales = sales.with_columns(day=pl.col("id") // 6)
    db.load(sales.filter(pl.col("day") < 94), **options)
    for day in range(94, 100):
        db.load(sales.filter(pl.col("day").is_between(day - 1, day)), append=True, replace_since=day - 1)
        db.mine(top_k=1, mtd=0)
    with umepi_db.connect() as whole:
        whole.load(sales, **options)
        assert stored_rows(whole)["_events"] < stored_rows(db)["_events"] < 1.5 * stored_rows(whole)["_events"]
        for run in range(1, 7):
            db.drop(run=run)
        assert stored_rows(db) | {"_returns": 0} == stored_rows(whole) | {"_returns": 0}


def mugs(*rows):
    return pl.DataFrame(rows, schema=["sequence", "time", "event", "quantity", "unit_utility"], orient="row")


def test_a_return_that_is_corrected_away_gives_its_sale_back(db):
    db.load(
        mugs(("ann", 1, "mug", 3, 2), ("ann", 2, "mug", -1, 2), ("ann", 9, "mug", -2, 2), ("bo", 8, "cup", 1, 5)),
        returns="net",
    )
    summary = db.load(mugs(("ann", 9, "mug", -1, 2)), append=True, replace_since=5)
    assert db.sql("SELECT sequence, time, quantity, utility FROM events").rows() == [("ann", 1, 1, 2)]
    assert (summary.replaced_lines, summary.replaced_utility, summary.returned_quantity) == (1, 5, 1)
    assert "replaced 1 stored line, worth 5" in str(summary)


def test_returns_that_an_earlier_release_netted_are_not_undone(db):
    db.load(mugs(("ann", 1, "mug", 3, 2), ("ann", 6, "mug", -1, 2)), returns="net")
    db.sql("UPDATE _loads SET reading = NULL; DELETE FROM _returns", write=True)  # as format 3 left them
    with pytest.raises(InputError, match="did not record which sales they took back"):
        db.load(mugs(("ann", 7, "mug", 1, 2)), append=True, replace_since=6)
    assert db.load(mugs(("ann", 7, "mug", 1, 2)), append=True, replace_since=7).total_utility == 6


def test_the_first_write_to_an_earlier_format_may_be_a_refresh(tmp_path):
    with umepi_db.connect(unpack_fixture("format-1", tmp_path)) as db:
        name = db.sql("SELECT dataset FROM datasets WHERE time_unit IS NULL AND sequences = 1 LIMIT 1").item()
        before = db.sql("FROM occurrences(1, 1)")
        db.load(
            pl.DataFrame({"time": [3], "event": "Z", "store": 7}),
            dataset=name,
            append=True,
            replace_since=3,
            keep="store",
        )
        assert db.sql("SELECT event, store FROM lines WHERE dataset = ? AND time >= 3", [name]).rows() == [("Z", 7)]
        assert db.sql("FROM occurrences(1, 1)").equals(before)


def test_a_search_keeps_its_data_if_a_refresh_overtakes_it(db):
    sales = random_sales(2)
    db.load(sales, keep="store", **ROLES)
    for where in (None, "store = 7"):
        refreshes = [sales.filter(pl.col("day") >= 3).with_columns(pl.col("price") * (2 if where else 3))]

        def refresh(*_, refreshes=refreshes):
            while refreshes:
                db.load(refreshes.pop(), append=True, replace_since=3)

        run = db.match("s0 -> s1", mtd=3, where=where, progress=refresh)
        assert db.explain(1).utility == run.episodes()["utility"][0] > 0
        assert db.sql(f"SELECT sum(utility) FROM occurrence_events({run.run_id})").item() == db.explain(1).utility


def test_a_refresh_twice_lists_its_rejects_and_counts_its_labels_once(db):
    def day(time, label, rows):
        return pl.DataFrame({"time": time, "event": ["a"] * rows + [None], "name": label})

    db.load(day(1, "Apple", 3), label="name")
    for _ in range(2):
        db.load(day(2, "Aple", 2), append=True, replace_since=2)
    assert db.sql("SELECT (SELECT count(*) FROM rejects), label FROM labels").rows() == [(2, "Apple")]


DAYS = pl.DataFrame({"time": [datetime.date(2025, 1, day) for day in (1, 5, 9)], "event": "a"})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"replace_since": "2025-01-05"}, "needs `append=True`"),
        ({"replace_since": "2025-01-06", "append": True}, "2 rows from before 2025-01-06, the first at 2025-01-01"),
        ({"replace_since": "2024-12-31 12:00", "append": True}, "lies inside one.*replace_since='2024-12-31'"),
        ({"replace_since": "soon", "append": True}, "cannot read 'soon' as a time"),
    ],
)
def test_a_refresh_that_would_lose_or_double_rows_is_refused(db, options, message):
    db.load(DAYS)
    before = contents(db)
    with pytest.raises(InputError, match=message):
        db.load(DAYS, **options)
    assert contents(db) == before


@pytest.mark.parametrize(("text", "cause"), [("1 2:3:1 2\n", "numbers of its lines"), ("1 -1 2 -1 -2\n", "new keys")])
def test_sources_without_times_or_keys_of_their_own_cannot_be_refreshed(db, text, cause):
    db.load(io.StringIO(text), input_format="spmf")
    with pytest.raises(InputError, match=cause):
        db.load(io.StringIO(text), append=True, replace_since=1)


def test_an_overlapping_append_keeps_every_row_and_names_the_remedy(db):
    db.load(DAYS)
    later = pl.DataFrame({"time": [datetime.date(2025, 1, day) for day in (7, 9, 11)], "event": "a"})
    (warning,) = db.load(later, append=True).warnings
    assert (
        "2 events inside the period" in warning and "1 of them" in warning and "replace_since='2025-01-07'" in warning
    )
    assert db.datasets()["total_utility"][0] == 6
    summary = db.load(later, append=True, replace_since=datetime.date(2025, 1, 7))
    assert (summary.total_utility, summary.warnings) == (5, ())
    assert db.load(later.with_columns(pl.col("time").dt.offset_by("1mo")), append=True).warnings == ()


def test_next_says_when_its_data_is_behind(db, recwarn):
    db.load(random_sales(1, 150), keep="store", **ROLES)
    runs = [db.match("s0 -> never", mtd=5, where=where) for where in (None, "store = 7")]
    assert all(len(run.next(as_of=5)) for run in runs) and not recwarn.list
    db.load(random_sales(2, 150).with_columns(pl.col("day") + 12), append=True)
    for run in runs:
        assert run.next(dataset="default")["start_time"].min() >= 12 and not recwarn.list
        with pytest.warns(match="appended to or replaced since run.*dataset='default'"):
            run.next()


SEMICOLONS = "who;when;what;n;each\nann;01/02/2025;mug;3;2,5\n"
FLAGS = {"sequence": "who", "time": "when", "event": "what", "quantity": "n", "unit_utility": "each"}
FLAGS |= {"time_format": "day-first", "returns": "net"}


def test_an_append_needs_no_flags_and_those_that_are_given_win(cli, tmp_path):
    (tmp_path / "1.csv").write_text(SEMICOLONS)
    cli("load", "1.csv", *(word for name, value in FLAGS.items() for word in ("--" + name.replace("_", "-"), value)))
    for day, flags, total in (
        ("02", [], "5"),
        ("03", ["--returns", "set-aside"], "6"),
        ("04", ["--event", "who"], "6"),
    ):
        text = f"who;when;what;n;each\nann;{day}/02/2025;mug;-1;2,5\n" + f"bo;{day}/02/2025;cup;1;{int(day == '03')}\n"
        assert f"total utility {total}\n" in cli("load", "-", "--append", *flags, input=text).stderr
    assert (
        cli("sql", "select max(timestamp)::date as day from events", "--format", "csv").stdout.split()[1]
        == "2025-02-04"
    )


@pytest.mark.parametrize("as_source", [lambda frame: frame, lambda frame: pa.table(frame).to_reader()])
def test_an_append_from_another_kind_of_source_keeps_the_roles_but_not_the_format(db, tmp_path, as_source):
    (tmp_path / "1.csv").write_text(SEMICOLONS)
    db.load(tmp_path / "1.csv", delimiter=";", **FLAGS)
    later = pl.DataFrame({"who": ["ann"], "when": datetime.date(2025, 3, 1), "what": "mug", "n": -1, "each": 2.5})
    assert db.load(as_source(later), append=True).total_utility == 5


def test_an_append_that_needs_no_memory_means_what_it_always_did(db):
    def sale(time):
        return pl.DataFrame({"time": [time], "event": "a", "amount": 10})

    db.load(sale(1), utility="amount")
    summary = db.load(sale(2), append=True)
    assert summary.total_utility == 11 and "loaded with `utility='amount'`" in summary.warnings[0]
    assert db.load(sale(2), append=True, replace_since=2).total_utility == 20


def test_a_remembered_column_that_is_missing_is_named(db):
    db.load(random_sales(1), **ROLES)
    db.load(random_sales(1), keep="store", dataset="kept", **ROLES)
    for dataset in ("default", "kept"):
        with pytest.raises(InputError, match=r"no column 'price'.*was loaded with that column"):
            db.load(random_sales(2).drop("price"), append=True, dataset=dataset)
    usual = random_sales(2).rename({"day": "time", "sku": "event"})
    assert db.load(usual, append=True).columns["unit_utility"] == "price"


def test_a_dataset_with_kept_columns_prefers_its_memory_but_takes_a_plain_table_too(db):
    db.load(pl.DataFrame({"time": [1], "event": "a", "amount": 10, "store": 7}), utility="amount", keep="store")
    assert db.load(pl.DataFrame({"time": [2], "event": "a", "amount": 10, "store": 8}), append=True).warnings == ()
    plain = pl.DataFrame({"time": [3], "event": "a"})
    assert "These lines have no value for 'store'." in db.load(plain, append=True).warnings
    assert db.sql("SELECT utility, store FROM lines ORDER BY time").rows() == [(10, 7), (10, 8), (1, None)]
    with pytest.raises(InputError, match="no column 'amount'"):
        db.load(plain, append=True, replace_since=3)


def test_a_price_list_is_remembered_if_it_is_a_file(db, tmp_path):
    prices = pl.DataFrame({"event": ["a"], "unit_utility": [2.5]})
    prices.write_csv(tmp_path / "prices.csv")
    for name, utilities in (("file", tmp_path / "prices.csv"), ("frame", prices)):
        db.load(pl.DataFrame({"t": [1], "event": "a"}), time="t", utilities=utilities, dataset=name)
    later = pl.DataFrame({"t": [2], "event": "a"})
    assert db.load(later, append=True, dataset="file").total_utility == Decimal(5)
    with pytest.raises(InputError, match="took its prices from a frame"):
        db.load(later, append=True, dataset="frame")

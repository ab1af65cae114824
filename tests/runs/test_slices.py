"""A run with --where or --by gives what a load of just those lines would, and every reader of it sees that slice."""

from collections import Counter

import duckdb
import polars as pl
import pytest
from sales import ROLES, random_sales, stored_rows

import umepi_db
from umepi_db import InputError

SLICES = [
    ("store < 50", None),
    (None, "category"),
    ("sequence in (from members) and event <> 's1'", "store"),
    ("time = min(time) over (partition by sequence, category, store) -- the first", "category"),
]


@pytest.fixture
def shop(db):
    db.load(random_sales(1, 150), keep="id,category,store", **ROLES)
    db.sql("CREATE TABLE members AS SELECT unnest(['c0', 'c2']) AS customer", write=True)
    return db


def everything_about(db, run):
    figures = [
        run.episodes(),
        run.rules(),
        run.features(),
        run.next(as_of=8),
        db.sql(f"FROM occurrence_events({run.run_id})"),
    ]
    explained = db.explain(1, run=run.run_id)
    return (
        [frame.drop("run_id", strict=False).rows() for frame in figures],
        explained.lift,
        run.threshold,
        run.total_utility,
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(8))
def test_a_slice_equals_a_load_of_its_lines(db, seed):
    where, by = SLICES[seed % 4]
    options = {"losses": "keep"} | ({"order_by": "turn"} if seed >= 4 else {})
    sales = random_sales(seed, 120, with_returns=True, with_losses=True)
    db.load(sales.filter(pl.col("day") < 6), keep="id,turn,category,store", returns="net", **ROLES, **options)
    db.load(sales.filter(pl.col("day") >= 6), append=True)
    db.sql("CREATE TABLE members AS SELECT unnest(['c0', 'c2']) AS customer", write=True)
    lines = db.sql(f"FROM (SELECT *, ({where or 'true'}\n) AS is_in FROM lines) WHERE is_in")
    db.load(lines, dataset="part", event=by or "event", **options)
    questions = [
        lambda **data: db.mine(top_k=8, min_length=2, max_length=3, mtd=2, **data),
        lambda **data: db.match(db.run().episodes()["episode"], mtd=3, adjacent=True, **data),
    ]
    for ask in questions:
        loaded, sliced = ask(dataset="part"), ask(dataset="default", where=where, by=by)
        assert everything_about(db, sliced) == everything_about(db, loaded)
    assert sliced.next(dataset="default").equals(loaded.next())
    assert db.datasets()["dataset"].to_list() == ["default", "part"]


def test_a_run_keeps_its_slice_and_match_cuts_it_anew(shop):
    run = shop.mine(top_k=3, min_length=2, mtd=1, where="sequence in (from members)", by="category")
    seen = shop.sql("FROM occurrence_events(1)"), shop.explain(1, by="store").breakdown
    shop.sql("DELETE FROM members WHERE customer = 'c0'", write=True)
    shop.load(random_sales(2, 150), append=True, replace_since=0)
    again = shop.match(run=1)
    assert (again.parameters["where"], again.parameters["by"]) == (run.parameters["where"], "category")
    assert set(shop.sql("FROM occurrence_events(2)")["sequence"]) == {"c2"}
    assert shop.match(run=1, where="true").total_utility == shop.datasets()["total_utility"][0]
    shop.drop(dataset="default")
    assert shop.sql("FROM occurrence_events(1)").equals(seen[0])
    assert shop.explain(1, run=1, by="store").breakdown.equals(seen[1])
    for run_id in (1, 2, 3):
        shop.drop(run=run_id)
    assert not any(stored_rows(shop).values())


def test_runs_that_see_the_same_lines_share_them(shop):
    whole = stored_rows(shop)
    shop.mine(top_k=1, mtd=1, where="store = 7")
    with_one = stored_rows(shop)
    shop.discover(mtd=2, where="store < 8")
    assert stored_rows(shop) == with_one != whole
    shop.drop(run=1)
    assert stored_rows(shop) == with_one
    shop.drop(run=2)
    assert stored_rows(shop) == whole


def test_a_dataset_without_kept_columns_can_be_sliced_too(example):
    assert (
        example.mine(top_k=1, mtd=2, where="time <= 2").total_utility
        == example.sql("SELECT sum(utility) FROM events WHERE time <= 2").item()
    )


def test_lines_without_a_value_are_counted(db):
    db.load(pl.DataFrame({"time": [1, 2, 3, 4], "event": "a", "brand": ["x", None, " ", "y"]}), keep="brand")
    run = db.match("x -> y", mtd=5, by="brand")
    assert (run.total_utility, run.warnings) == (2, ("Left out 2 lines (50%) with no value for 'brand'.",))
    with pytest.raises(InputError, match=r"No line of 'default' \(where time = 2\) has a value for 'brand'"):
        db.mine(top_k=1, mtd=1, by="brand", where="time = 2")


MISTAKES = [
    ({"where": "stor = 7"}, "column 'stor'.*Did you mean 'store'"),
    ({"where": "brand = 'x'"}, "keep='id,category,store,brand'"),
    ({"where": "customer = 'c1'"}, "called 'sequence'"),
    ({"by": "categry"}, "Did you mean 'category'"),
    ({"by": "sku"}, "called 'event'"),
    ({"where": "store = 8"}, "No line of 'default' meets"),
    ({"where": "store"}, "true or false"),
    ({"where": "store = 'north'"}, "does not work.*north"),
    ({"where": "sum(utility) > 5"}, "needs a window"),
    ({"where": "sequence in (from membres)"}, "membres"),
    ({"where": "store ="}, "one SQL condition"),
    ({"where": "true; drop table members"}, "one SQL condition"),
    ({"where": "true) or (true"}, "one SQL condition"),
    ({"where": "true, false"}, "one SQL condition"),
    ({"where": "store = ?"}, "does not work"),
    ({"where": "nextval('counter') > 0"}, "may only read"),
    ({"where": "exists (from checkpoint())"}, "cannot call 'checkpoint'"),
    ({"where": "exists (from query('from enable_logging()'))"}, "cannot call 'query'"),
    ({"where": ""}, "not empty"),
]


@pytest.mark.parametrize("in_a_file", [True, False])
def test_a_bad_slice_is_explained_and_writes_nothing(tmp_path, in_a_file):
    with umepi_db.connect(tmp_path / "shop.duckdb" if in_a_file else None) as db:
        db.load(random_sales(1), keep="id,category,store", **ROLES)
        db.sql("CREATE TABLE members AS SELECT 'c0' AS customer; CREATE SEQUENCE counter", write=True)
        for options, message in MISTAKES:
            with pytest.raises(InputError, match=message):
                db.mine(top_k=1, mtd=1, **options)
        assert db.runs().is_empty()
        assert db.sql("SELECT nextval('counter') FROM members", write=True).item() == 1


def test_a_condition_reads_files_earlier_runs_and_its_own_lines(shop, tmp_path):
    (tmp_path / "stores.csv").write_text("store\n7\n")
    total = shop.mine(top_k=1, mtd=0, where="store = 7").total_utility
    shop.load(random_sales(5), dataset="other", keep="id,store", **ROLES)
    for where in (
        f"store in (from '{tmp_path / 'stores.csv'}')",
        "id in (select id from lines where store = 7)",
        "store = 7 and exists (from occurrences(1, 1))",
    ):
        assert shop.mine(top_k=1, mtd=0, where=where).total_utility == total


@pytest.mark.parametrize("ordered", [False, True])
def test_explain_by_counts_each_line_once(db, ordered):
    sales = random_sales(3, 200)
    sales = sales.unique(["customer", "day", "sku"], keep="first", maintain_order=True) if ordered else sales
    db.load(sales, keep="store,turn", order_by="turn" if ordered else None, **ROLES)
    db.match("s0 -> s0 -> s1", mtd=4, where="store <> 12")
    explained = db.explain(1, by="store")
    used, expected = set(explained.contributions.select("sequence", "time", "event").rows()), Counter()
    assert len(used) < len(explained.contributions)
    for line in sales.filter(pl.col("store") != 12).iter_rows(named=True):
        if (line["customer"], line["day"], line["sku"]) in used:
            expected[line["sku"], line["store"]] += 1
    found = {(event, store): lines for event, store, lines, _ in explained.breakdown.rows()}
    assert found == expected
    if ordered:  # the second of two lines at one time is not behind the episode
        db.load(
            pl.DataFrame({"time": 1, "event": list("abb"), "id": [1, 2, 3]}), keep="id", row_order=True, dataset="ties"
        )
        assert db.explain("a -> b", dataset="ties", mtd=0, by="id").breakdown["id"].to_list() == [1, 2]
    single = db.explain("s1", by="turn")
    assert single.breakdown["utility"].sum() == single.utility


def test_a_kept_column_gives_the_groups(db):
    rows = [(f"c{n}", time, "ab"[n % 2] if time else "x", "ab"[n % 2], time) for n in range(60) for time in (0, 1)]
    sales = pl.DataFrame(rows, schema=["sequence", "time", "event", "segment", "visit"], orient="row")
    db.load(sales, keep="segment,visit")
    by_table = db.compare(mtd=1, groups=sales.select("sequence", "segment").unique()).episodes().drop("run_id")
    assert len(by_table) and db.compare(mtd=1, groups="segment").episodes().drop("run_id").equals(by_table)
    assert db.compare(mtd=1, groups="segment", where="sequence <> 'c0'").episodes()["group_size"].min() == 29
    with pytest.raises(InputError, match="changes within 60 sequences: 'c0' has both '0' and '1'"):
        db.compare(mtd=1, groups="visit")


def test_every_command_names_the_slice_and_text_stays_text(cli, tmp_path):
    sales = random_sales(1, 150).with_columns(note=pl.lit("=1+1\x1b[2J"))
    sales.write_csv(tmp_path / "sales.csv")
    roles = [word for name, value in ROLES.items() for word in ("--" + name.replace("_", "-"), value)]
    assert "'store' (numbers)" in cli("load", "sales.csv", *roles, "--keep", "category,store", "--keep", "note").stderr
    named = "(by category, where store < 50 and '</script>' <> '')"
    search = ["match", "k0 -> k1", "--mtd", "3", "--by", "category", "--where", "store < 50 and '</script>' <> ''"]
    for command in (search, ["rules"], ["next"], ["explain", "1"], ["explain", "1", "--dataset", "default"], ["match"]):
        done = cli(*command)
        assert named in done.stdout + done.stderr
    assert "store < 50" in cli("runs").stdout
    cli("report", "--output", "run.html")
    page = (tmp_path / "run.html").read_text()
    assert "by category, where store" in page and "'</script>'" not in page
    assert "\x1b" not in cli("explain", "1", "--by", "note").stdout
    assert "'=1+1" in cli("explain", "1", "--by", "note", "--format", "csv").stdout


def test_files_carry_the_labels_of_the_screen(db, tmp_path):
    sales = random_sales(1).with_columns(name=pl.col("sku").replace({"s0": "Mug, large", "s1": "Cup"}))
    db.load(sales, label="name", keep="category", **ROLES)
    run = db.match(["s0 -> s1", "s2"], mtd=9)
    db.export(tmp_path / "run.csv")
    assert pl.read_csv(tmp_path / "run.csv")["episode_label"].to_list() == ['"Mug, large" -> Cup', "s2"]
    db.export(to=tmp_path / "out.duckdb")
    assert set(db.next(as_of=5, to=tmp_path / "out.duckdb")["next_step_label"]) == {"Cup"}
    with duckdb.connect(tmp_path / "out.duckdb") as out:
        query = "SELECT DISTINCT e.episode_label = n.episode_label, consequent_label FROM umepi_episodes e"
        assert out.sql(f"{query} JOIN umepi_next n USING (episode) JOIN umepi_rules USING (episode)").fetchall() == [
            (True, "Cup")
        ]
    assert "episode_label" in run.episodes().columns
    assert "episode_label" not in db.match("k0", mtd=1, by="category").episodes().columns

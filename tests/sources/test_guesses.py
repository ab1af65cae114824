"""The suggested options are the right ones, and they load."""

import io
import random
import shlex
import sqlite3
from datetime import datetime, timedelta

import duckdb
import polars as pl
import pytest
from facts import assert_mentions

from umepi_db import InputError
from umepi_db.core.load_options import MissingRolesError
from umepi_db.core.spelling import as_arguments, for_command_line
from umepi_db.sources.guessing.forgotten import about_sequence
from umepi_db.sources.guessing.layouts import first_basket_field
from umepi_db.sources.guessing.options import likely_options
from umepi_db.sources.guessing.reshapes import likely_reshape
from umepi_db.sources.roles import ROLES
from umepi_db.sources.sample import Sample


def suggested(load, source, **options):
    """The error, after its options have been seen to load."""
    with pytest.raises(MissingRolesError) as raised:
        load(source, **options)
    if not hasattr(source, "read"):
        load(source, **options | raised.value.likely)
    return raised.value


def flags(error):
    return shlex.join(as_arguments(error.likely))


def cases(count=300):
    """A log in order of time, in which each case takes a few steps."""
    chance, rows = random.Random(1), []
    for case in range(count):
        time = datetime(2024, 3, 1) + timedelta(hours=case)
        for step in ["open", *chance.sample(["check", "call", "pay", "wait"], 2), "close"]:
            time += timedelta(minutes=chance.randrange(1, 600))
            rows.append({"key": f"K-{case}", "when": time, "step": step, "team": chance.choice(["red", "blue"])})
    return pl.DataFrame(rows).sort("when").with_row_index("row")


TABLES = {
    "an index with no name": (
        ",timestamp,user,action\n0,2024-03-14 09:00,u1,open\n1,2024-03-14 09:01,u1,buy\n",
        "--sequence user --time timestamp --event action",
    ),
    "a time with no name": (
        ",user,action\n2024-03-14 09:00,u1,open\n2024-03-14 09:01,u1,buy\n",
        "--sequence user --time 1 --event action",
    ),
    "a key that repeats, and one that does not": (
        "Session ID,Vorgang,Zeit,Status\ns1,A1,14.03.2024 09:00,neu\ns2,A2,14.03.2024 09:01,neu\n"
        "s3,A1,14.03.2024 09:05,fertig\n",
        "--sequence Vorgang --time Zeit --event Status",
    ),
    "an order with steps is a case": (
        "Order,User,Activity,Start\n1,ann,open,2024-03-14\n1,bob,ship,2024-03-15\n2,ann,open,2024-03-16\n",
        "--sequence Order --time Start --event Activity",
    ),
    "an order with lines is not": (
        "Order,User,Item,Date\n1,ann,tea,2024-03-14\n1,ann,jam,2024-03-14\n2,ann,tea,2024-03-16\n3,bob,tea,2024-03-16\n",
        "--sequence User --time Date --event Item",
    ),
    "a constant is no event": (
        "Date,Event Type,Dish\n2024-03-14,Payment,Soup\n2024-03-15,Payment,Pie\n",
        "--time Date --event Dish",
    ),
    "a row's id is no event": (
        "event_id,ts,status\n1,5,up\n2,6,down\n3,9,up\n",
        "--time ts --event status",
    ),
    "a key with gaps": (
        "ts,user_id,anonymous_id,event\n1,,a,open\n2,,a,look\n3,7,a,buy\n4,7,a,pay\n5,,b,open\n",
        "--sequence anonymous_id --time ts --event event",
    ),
    "each clock has its own date": (
        "End Date,End Time,Start Date,Start Time,Alarm\n2024-03-15,01:00,2024-03-14,23:00,P1\n",
        "--time 'Start Date,Start Time' --event Alarm",
    ),
    "a date with no telling name": (
        "Tag;Uhrzeit;Meldung\n14.03.2024;09:00;Tür\n",
        "--time Tag,Uhrzeit --event Meldung",
    ),
    "the finest time": (
        "date,logged,birth_time,event\n2024-03-14,2024-03-14T09:00:01,1980-01-01 10:00,A\n",
        "--time logged --event event",
    ),
    "not the time of the export": (
        "pulled,day,event\n2024-04-01 09:00,2024-03-14,A\n2024-04-01 09:00,2024-03-15,B\n",
        "--time day --event event",
    ),
    "milliseconds": ("day,createdAt,type\n3,1710407101000,A\n", "--time createdAt --event type --time-format epoch_ms"),
    "a calendar in parts": (
        "year,month,day,hour,item\n2024,3,14,9,tea\n",
        "--time year,month,day,hour --event item --time-format '%Y %m %d %H'",
    ),
    "seconds of a recording": ("t,action\n0.25,A\n1.5,B\n", "--time t --event action --time-format epoch"),
    "days that lie close together": (
        "date,item\n01/03/2024,A\n02/03/2024,B\n",
        "--time date --event item --time-format day-first",
    ),
    "an open decimal mark": (
        "date;item;total\n2024-03-14;A;1,250\n",
        "--time date --event item --utility total --decimal ,",
    ),
    "a funnel": (
        "ts,page,revenue\n1,home,\n2,pay,9\n",
        "--time ts --event page --utility revenue --empty-amount zero",
    ),
    "lines that continue an order": (
        "Customer,Date,Product\nAcme,2024-03-14,Desk\n,,Chair\nBirch,2024-03-15,Desk\n",
        "--sequence Customer --time Date --event Product --fill-down",
    ),
    "a bad row": (
        "date,item\n2024-03-14,A\nsoon,B\n2024-03-15,B\n",
        "--time date --event item --skip-bad-rows",
    ),
    "a label": (
        "date,Customer Name,Product ID,Category,Product Name\n2024-03-14,Ann,7,Food,Tea\n2024-03-15,Ann,8,Food,Jam\n",
        "--sequence 'Customer Name' --time date --event 'Product ID' --label 'Product Name'",
    ),
    "the first of each month": (
        "date,item\n01/01/2024,A\n01/02/2024,B\n01/03/2024,A\n",
        "--time date --event item --time-format day-first",
    ),
    "the first of each month in America": (
        "date,item\n1/1/24,A\n2/1/24,B\n3/1/24,A\n",
        "--time date --event item --time-format month-first",
    ),
    "the fifth of each month": (
        "date,item\n11/05/2023,A\n12/05/2023,B\n01/05/2024,A\n",
        "--time date --event item --time-format month-first",
    ),
    "a few busy days of January": (
        "date,item\n01/02/2024 09:15,A\n01/03/2024 10:00,B\n",
        "--time date --event item --time-format month-first",
    ),
    "a price that is a total": (
        "day,item,qty,price\n1,tea,1,4.10\n2,tea,3,12.00\n3,jam,2,6.00\n4,jam,4,11.50\n",
        "--time day --event item --quantity qty --utility price",
    ),
    "an amount that is a price": (
        "day,item,qty,amount\n1,tea,1,4.00\n2,tea,3,4.00\n3,jam,2,3.00\n4,jam,4,2.90\n",
        "--time day --event item --quantity qty --unit-utility amount",
    ),
    "a total with a discount in it": (
        "day,item,qty,price,total\n1,tea,2,4.00,7.20\n2,jam,3,3.00,9.00\n",
        "--time day --event item --quantity qty --utility total",
    ),
    "the total of an order": (
        "day,item,qty,price,total\n1,a,2,4,17\n1,b,3,3,17\n2,a,1,4,15\n2,b,1,3,15\n2,c,4,2,15\n",
        "--time day --event item --quantity qty --unit-utility price",
    ),
    "amounts whose names say nothing": (
        "day;item;hinta;kpl;yht\n1;tea;4,50;2;9,00\n2;jam;3,10;1;3,10\n3;jam;3,10;3;9,30\n",
        "--time day --event item --quantity kpl --utility yht",
    ),
    "a header with a gap, above rows with gaps": (
        ",userid,itemid,other,created\n0,2,5,NULL,1710407101\n1,2,6,2,1710407161\n2,3,5,NULL,1710407221\n",
        "--sequence userid --time created --event itemid --time-format epoch",
    ),
    "a header with a gap, above a first row with an empty cell": (
        ",user,page,ref,ts\n0,u1,home,,2024-03-14\n1,u1,cart,x,2024-03-15\n"
        "2,u2,home,y,2024-03-14\n3,u2,pay,y,2024-03-16\n",
        "--sequence user --time ts --event page",
    ),
    "no header, and a first row with a gap": (
        "u1,open,NA,1710407101\nu1,buy,7,1710407161\nu2,open,8,1710407221\nu2,buy,9,1710407281\n",
        "--no-header --sequence 1 --time 4 --event 2 --time-format epoch",
    ),
    "more comments than rows": (
        "# Monitor, version 2, 2024-04-02\n#\n#\n#\n# a, b\nWhen,Alarm\n2024-03-14,P1\n2024-03-15,P2\n",
        "--time When --event Alarm",
    ),
    "the start and the end of a step": (
        "what,case,event_status,ts\nscan,1,started,1\nscan,1,finished,2\ntest,1,started,3\ntest,1,finished,4\n",
        "--sequence case --time ts --event what",
    ),
    "a key that has a date of its own": (
        "Vorhaben,Bearbeiter,Status,Datum,Frist\nAhorn,Eva,neu,2024-03-01,2024-06-01\nBuche,Eva,neu,2024-03-02,2024-07-01\n"
        "Ahorn,Max,offen,2024-03-03,2024-06-01\nBuche,Max,offen,2024-03-04,2024-07-01\nAhorn,Eva,zu,2024-03-05,2024-06-01\n",
        "--sequence Vorhaben --time Datum --event Status",
    ),
    "an id that is the event": (
        "ts,id,message\n1,70,a is up\n2,15,b is slow\n3,70,c is up\n4,15,d is slow\n5,70,e is up\n",
        "--time ts --event id",
    ),
    "an id that is the sequence": (
        "ts,id,colour\n1,70,red\n2,15,red\n3,70,blue\n4,15,green\n5,70,red\n",
        "--sequence id --time ts --event colour",
    ),
    "an id that is a basket": (
        "id,ts,name\n1,5,tea\n1,5,jam\n2,7,tea\n2,7,rye\n3,9,jam\n3,9,tea\n",
        "--sequence id --time ts --event name",
    ),
    "numbered baskets": ("Receipt No,Item\n7,tea\n7,jam\n8,tea\n", "--time 'Receipt No' --event Item"),
    "dates in another language": (
        "jour,client,plat\n14 févr. 2024,a,thé\n2 août 2024,a,riz\n",
        "--sequence client --time jour --event plat",
    ),
    "a message is no label": (
        "ts,EventId,Message\n1,E1,port 1\n2,E1,port 2\n3,E2,gone\n",
        "--time ts --event EventId",
    ),
}


@pytest.mark.parametrize("kind", TABLES)
def test_tables(load, kind):
    content, expected = TABLES[kind]
    assert flags(suggested(load, load.write("data.csv", content))) == expected


def test_a_weak_guess_says_what_else_it_could_be(load):
    content = (
        "date,user,session,page,action\n01/03/2024,u,s,home,view\n02/03/2024,u,s,cart,buy\n02/03/2024,v,t,cart,buy\n"
    )
    event, sequence, dates = map(for_command_line, suggested(load, load.write("data.csv", content)).doubts)
    assert_mentions(event, "--event", "'page'")
    assert_mentions(sequence, "--sequence", "'session'")
    assert_mentions(dates, "'01/03/2024'", "month-first")


def test_what_does_not_load_is_not_suggested(load):
    with pytest.raises(InputError, match=r"does not load.*'soon'") as raised:
        load.text("when,what\nsoon,A\nsoon,B\n")
    assert type(raised.value) is InputError


def sources(load, frame):
    """The same rows in each form that has a reader of its own."""
    folder = load.folder
    for name in ("csv", "parquet", "ndjson", "ipc", "excel"):
        getattr(frame, f"write_{name}")(folder / f"data.{name}")
        yield folder / f"data.{name}", {}
    with duckdb.connect(folder / "data.duckdb") as file:
        file.execute("CREATE TABLE t AS FROM read_parquet(?)", [str(folder / "data.parquet")])
    yield folder / "data.duckdb", {"table": "t"}
    frame.to_pandas().to_sql("t", database := sqlite3.connect(folder / "data.sqlite"), index=False)
    database.close()
    yield folder / "data.sqlite", {"table": "t"}
    for source in (frame, frame.to_pandas(), frame.to_arrow()):
        yield source, {}


def test_every_kind_of_source_is_guessed_by_its_values(load):
    frame = cases(30).rename({"key": "a", "when": "b", "step": "c"}).drop("team")
    streams = [(io.StringIO(frame.write_csv()), {}), (frame.lazy(), {}), (duckdb.from_arrow(frame.to_arrow()), {})]
    for source, options in [*sources(load, frame), *streams]:
        assert flags(suggested(load, source, **options)) == "--sequence a --time b --event c"


def test_a_large_file_is_sampled_all_over(load):
    frame = cases(6000).rename({"key": "ref", "step": "activity"}).sort("activity", "when")
    assert (path := load.write("data.csv", frame.write_csv())).stat().st_size > 1_000_000
    assert suggested(load, path, sequence="ref").likely == {"time": "when", "event": "activity"}


def test_a_forgotten_sequence_is_named_in_every_kind_of_source(load):
    for source, options in sources(load, cases(30).rename({"key": "Work ref."})):
        (warning,) = load(source, time="when", event="step", **options).warnings
        assert "sequence='Work ref.'" in warning


def test_a_stream_is_not_used_up_by_looking_for_a_sequence(load):
    table = cases(30).rename({"key": "case_id"}).to_arrow()
    for source in (table.to_reader(), duckdb.from_arrow(table.to_reader())):
        summary = load(source, time="when", event="step")
        assert summary.rows == 120 and "sequence='case_id'" in summary.warnings[0]


@pytest.mark.parametrize(
    "column",
    [
        pl.col("row").alias("user_id"),
        pl.lit("m1").alias("machine"),
        pl.col("team"),
        (pl.col("row") % 3 + 200).alias("status_code"),
        (pl.col("row") % 7 / 2).alias("weight"),
        (pl.col("step").str.len_chars().cast(pl.String) + "x").alias("group_id"),
    ],
    ids=lambda column: column.meta.output_name(),
)
def test_other_columns_are_not_taken_for_a_sequence(load, column):
    assert load(cases(30).select(column, time="when", event="step")).warnings == ()


@pytest.mark.parametrize(
    ("content", "expected", "first_time"),
    [
        ("tea,jam,\nrye,,\nrye,tea,oats\n", "--delimiter ,", 1),
        ("tea;jam\njam;rye\nrye;tea\n", "--delimiter ';'", 1),
        ("0,tea,jam,\n1,rye,,\n2,rye,tea,oats\n", "--delimiter , --time 1", 0),
        ("Item 1,Item 2,Item 3\ntea,jam,\nrye,,\nrye,tea,oats\n", "--delimiter ,", 2),
        (",0,1,2\n0,tea,jam,\n1,rye,,\n2,rye,tea,oats\n", "--delimiter , --time 1", 0),
        ("1970-01-02,tea,jam\n1970-01-03,rye\n1970-01-04,rye,tea,jam\n", "--delimiter , --time 1", 1),
    ],
)
@pytest.mark.parametrize("is_stream", [False, True])
def test_baskets(load, content, expected, first_time, is_stream):
    path = load.write("data.csv", content)
    error = suggested(load, io.StringIO(content) if is_stream else path)
    assert flags(error) == f"--input-format spmf {expected}"
    load(path, **error.likely)
    assert load.events("time, event")[:2] == [(first_time, "jam"), (first_time, "tea")]


def test_a_count_before_each_basket_is_no_time(load):
    assert "Remove it" in load.refusal("2,tea,jam,\n1,rye,,\n3,rye,tea,oats\n")


def test_postgres_is_guessed_by_its_values(load, postgres):
    postgres.execute(
        "CREATE TABLE t AS SELECT 'K-' || n % 9 AS a, now() + n * interval '1 hour' AS b, chr(97 + n % 4) AS c, "
        "ARRAY[n] AS d FROM generate_series(1, 60) AS n"
    )
    for options in ({"table": "t"}, {"query": "SELECT * FROM t -- all"}):
        assert flags(suggested(load, postgres.url, **options)) == "--sequence a --time b --event c"


NAMES = [
    "",
    "time",
    "Date",
    "Time",
    "hour",
    "year",
    "month",
    "day",
    "user",
    "order id",
    "item",
    "sku",
    "name",
    "price",
    "3",
]
VALUES = [
    "",
    "-",
    "7",
    "1.5",
    "\u0663",
    "1e999",
    "9" * 400,
    "09:00",
    "2024-03-14",
    "1/2/24",
    "Mar",
    "A1",
    "a b",
    "[",
    "\0",
]


def test_no_table_breaks_the_guessing():
    chance, guessed = random.Random(4), 0
    for _ in range(1500):
        names = chance.choices(NAMES, k=chance.randint(2, 7))
        pools = [chance.sample(VALUES, chance.randint(1, 3)) for _ in names]
        rows = [list(map(chance.choice, pools))[: chance.randint(0, 30)] for _ in range(chance.choice([0, 1, 3, 25]))]
        sample = Sample(rows, chance.choice(["whole", "spread", "start"]))
        for guess in likely_options(names, sample, [*ROLES, "label"], {}):
            assert guess.options["event"] in names
            guessed += 1
        warning = about_sequence(names, sample, {"time": (0,), "event": (0, 1)})
        assert not warning or "headings" in warning or any(f"Column {name!r}" in warning for name in names[2:])
        assert not (reshape := likely_reshape(names, rows, ",")) or "source" in reshape.options["query"]
        assert first_basket_field([names, *rows]) in (None, 0, 1)
    assert guessed > 500


def test_ids_before_baskets_are_pointed_out(load):
    assert "such as 'T2' are ids" in load.refusal("T1,rye,tea\nT2,rye,tea,jam\nT3,tea\n")


def test_a_key_is_known_by_the_time_that_starts_again(load):
    rows = ["1,A,red", "5,B,red", "2,A,blue", "3,B,blue"]
    assert "sequence='x'" in load.text("\n".join(["time,event,x", *rows])).warnings[0]
    assert not load.text("\n".join(["time,event,x", "4,A,red", "3,B,red", "2,A,blue", "1,B,blue"])).warnings


def test_an_amount_is_no_event(load):
    assert "Likely" not in load.refusal("date,qty,price\n2024-03-14,1,5\n2024-03-15,2,7\n")

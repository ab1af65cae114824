"""--query over files, and the queries that are suggested for layouts that are not one row for each event."""

import csv
import gzip
import io
import json

import duckdb
import openpyxl
import polars as pl
import pytest
from facts import assert_mentions

import umepi_db
from umepi_db import InputError
from umepi_db.core.load_options import MissingRolesError

WHO_WHEN_WHAT = "sequence, coalesce(timestamp::DATE::VARCHAR, time::VARCHAR), event, utility"


def pasted(load, path):
    with pytest.raises(MissingRolesError) as raised:
        load(path)
    assert "query" in raised.value.likely
    load(path, **raised.value.likely)
    return "; ".join(" ".join(row) for row in load.events(WHO_WHEN_WHAT))


def test_a_query_that_names_files_needs_no_database(tmp_path):
    (sales := tmp_path / "sales.csv").write_text("day,item\n1,tea\n2,jam\n")
    with umepi_db.connect(path := tmp_path / "new.duckdb") as db:
        for options, facts in [
            ({"table": "sales"}, ["no database"]),
            ({"query": "FROM sales"}, ["sales", "no database"]),
            ({"query": "FROM cells"}, ["cells", "no database"]),
            ({"query": f"COPY (SELECT 1) TO '{tmp_path}/out.csv'"}, ["one SELECT"]),
            ({"query": f"FROM '{sales}'"}, ["the query has no column 'time'", "time='day'"]),
        ]:
            with pytest.raises(InputError) as raised:
                db.load(**options)
            assert_mentions(str(raised.value), *facts)
        assert sorted(tmp_path.iterdir()) == [sales]
        summary = db.load(query=f"SELECT day AS time, item AS event FROM '{sales}' WHERE day > 1;")
        assert summary.first_rows == ({"time": 2, "event": "jam", "utility": 1},) and path.exists()


def test_every_kind_of_table_is_the_source_of_a_query(load):
    frame = pl.DataFrame({"Day": [1, 2, 3], "Item name": ["007", "thé", "jam"], "paid": [1.5, 2.25, None]})
    files = [load.write("old.csv", ("Sales\n\n" + frame.write_csv(separator=";")).encode("cp1252"))]
    for name in ("csv", "parquet", "ndjson", "json", "ipc", "excel"):
        getattr(frame, f"write_{name}")(path := load.folder / f"data.{name}")
        files.append(path)
    others = [io.StringIO(frame.write_csv()), frame, frame.to_pandas(), frame.to_arrow(), duckdb.from_arrow(frame)]
    query = 'SELECT Day::INT * 2 AS time, "Item name" AS event, paid AS utility FROM source WHERE paid IS NOT NULL'
    for source in [*files, *others]:
        load(source, query=query)
        assert load.events() == [(2, "007", "1.5"), (4, "thé", "2.25")]


def test_the_lists_of_a_typed_source_reach_the_query_as_json(load):
    frame = pl.DataFrame({"day": [1, 2], "lines": [[{"sku": "tea"}, {"sku": "jam"}], [{"sku": "tea"}]]})
    frame.write_parquet(path := load.folder / "orders.parquet")
    with pytest.raises(MissingRolesError) as raised:
        load(path)
    for source in (path, frame, frame.to_pandas(), frame.to_arrow()):
        load(source, **raised.value.likely)
        assert load.events("time, event") == [(1, "jam"), (1, "tea"), (2, "tea")]


def test_a_query_can_filter_an_access_log_or_take_lines_apart(load):
    line = '192.0.2.1 - - [14/Mar/2024:09:05:09 +0000] "GET /{} HTTP/1.1" {} 5\n'
    log = line.format("cart", 200) + line.format("gone", 404)
    load.text(log, "a.log", query="SELECT time, path AS event FROM source WHERE status = '200'")
    assert load.events("event") == ["/cart"]
    query = "SELECT line[2:2] AS time, line[5:] AS event FROM source"
    load.text('[1] a, "b\n[2] c\n', "b.log", input_format="lines", query=query)
    assert load.events("time, event") == [(1, 'a, "b'), (2, "c")]


def test_a_malformed_row_is_not_lost_behind_a_query(load):
    content, query = "time,event\n1,A\n2,B,extra\n3,C\n", "FROM source"
    assert_mentions(load.refusal(content, query=query), "row 3", "3 fields")
    assert load.text(content, query=query, skip_bad_rows=True).set_aside == {"malformed row": 1}
    assert load.events("event") == ["A", "C"]


@pytest.mark.parametrize(
    ("query", "fact"),
    [("SELECT 1 AS time", "FROM source"), ("DROP VIEW source", "one SELECT"), ("SELECT dya FROM source", "dya")],
)
def test_a_wrong_query_is_explained(load, query, fact):
    assert fact in load.refusal("day,item\n1,A\n", query=query)


def test_each_file_goes_through_the_query_and_an_append_remembers_it(load):
    first, second, third = (load.write(f"{at}.csv", f"a,b\n{at},x\n") for at in (1, 2, 3))
    load([first, second], query="SELECT a AS time, upper(b) AS event FROM source")
    load(third, append=True)
    assert load.events("time, event") == [(1, "X"), (2, "X"), (3, "X")]


REPORT = """Sales by customer
Spring

,Date,Item,Qty,Amount
Ann,,,,
,2024-03-14,tea,2,8.00
,2024-03-20,jam,1,5.00
Total for Ann,,,3,13.00
Bob,,,,
,2024-03-15,tea,1,4.00
Total for Bob,,,1,4.00
"""
SOLD = "Ann 2024-03-14 tea 8; Ann 2024-03-20 jam 5; Bob 2024-03-15 tea 4"
STATES = "1 1 a 1; 1 2 a 1; 1 3 b 1; 2 1 b 1; 2 3 a 1"
SPADE = "1 10 5 1; 1 10 7 1; 1 20 7 1; 2 10 9 1"
LAYOUTS = {
    "headings in a column of their own": (REPORT, SOLD),
    "headings among the dates": (
        "Date;Item;Amount\nAnn;;\n2024-03-14;tea;8\n2024-03-20;jam;5\nTotal;;13\nBob;;\n2024-03-15;tea;4\n",
        SOLD,
    ),
    "days as headings": (
        "Customer,Item,Amount\n2024-03-14,,\nAnn,tea,8\n2024-03-15,,\nBob,tea,4\n2024-03-20,,\nAnn,jam,5\n",
        SOLD,
    ),
    "a state for each step": ("id,week 1,week 2,week 3\n1,a,a,b\n2,b,,a\n", STATES),
    "a state for each of many steps": (
        f"id,{','.join(f's{at}' for at in range(1, 13))}\n1,a,a,b{',' * 9}\n2,b,,a{',' * 9}\n",
        STATES,
    ),
    "a state for each year": ("person,2021,2022,2023\nann,a,b,b\n", "ann 2021 a 1; ann 2022 b 1; ann 2023 b 1"),
    "an amount for each month": (
        "Customer,Product,2024-01,2024-02,2024-03\nAnn,tea,4,,6\nBob,jam,,5,\n",
        "Ann 2024-01-01 tea 4; Ann 2024-03-01 tea 6; Bob 2024-02-01 jam 5",
    ),
    "amounts with a total beside them, zeros, and months as a spreadsheet writes them": (
        "Customer,Product,Jan-24,Feb-24,Mar-24,Amount\nAnn,tea,4,0.00,6,10\nBob,jam,NA,5,0,5\n",
        "Ann 2024-01-01 tea 4; Ann 2024-03-01 tea 6; Bob 2024-02-01 jam 5",
    ),
    "a count for each event": (
        "Date,Customer,tea,jam,rye\n2024-03-14,Ann,2,,1\n2024-03-15,Ann,0,3,\n",
        "Ann 2024-03-14 rye 1; Ann 2024-03-14 tea 2; Ann 2024-03-15 jam 3",
    ),
    "lines side by side": (
        "Date,Customer,Item 1,Qty 1,Price 1,Item 2,Qty 2,Price 2\n2024-03-14,Ann,tea,2,4,jam,1,5\n"
        "2024-03-15,Ann,rye,1,3,,,\n",
        "Ann 2024-03-14 jam 5; Ann 2024-03-14 tea 8; Ann 2024-03-15 rye 3",
    ),
    "products as headings": (
        ",Date,Customer,Memo,Amount\ntea,,,,\n,2024-03-14,Ann,a,8\n,2024-03-15,Bob,b,4\n,,,,12\n"
        "jam,,,,\n,2024-03-20,Ann,a,5\n,,,,5\n",
        SOLD,
    ),
    "a date for each event": (
        "ticket,opened,solved,closed\nT1,2024-03-14,2024-03-15,2024-03-17\nT2,2024-03-16,,\n",
        "T1 2024-03-14 opened 1; T1 2024-03-15 solved 1; T1 2024-03-17 closed 1; T2 2024-03-16 opened 1",
    ),
    "SPADE": ("1 10 2 5 7\n1 20 1 7\n2 10 1 9\n", SPADE),
    "SPADE with tabs and a header": ("sid\teid\tSIZE\titems\n1\t10\t2\t5\t7\n1\t20\t1\t7\n2\t10\t1\t9\n", SPADE),
    "SPADE with commas": ("1,10,2,5,7\n1,20,1,7\n2,10,1,9\n", SPADE),
    "orders with lists of lines": (
        json.dumps(
            [
                {"customer": who, "date": day, "taxes": [{"rate": 1}], "lines": [{"sku": what, "total": paid}]}
                for who, day, what, paid in map(str.split, SOLD.split("; "))
            ]
        ),
        SOLD,
    ),
    "baskets as lists": (
        '{"user": "a", "day": 1, "items": ["tea", "jam"]}\n{"user": "a", "day": 2, "items": ["tea"]}\n',
        "a 1 jam 1; a 1 tea 1; a 2 tea 1",
    ),
    "names that SQL must quote": (
        'id,"it\'s ""$$1","it\'s ""$$2","it\'s ""$$3"\n1,a,a,b\n2,b,,a\n',
        STATES,
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gets_a_query_that_reads_it(load, layout):
    content, expected = LAYOUTS[layout]
    assert pasted(load, load.write("data.txt", content)) == expected


def test_a_row_under_a_heading_is_not_lost_for_an_empty_cell(load):
    assert pasted(load, load.write("data.csv", REPORT + ",,rye,1,2.00\n")) == SOLD
    assert [reason for _, reason in load.rejects()] == ["empty time"]


def test_a_report_in_a_workbook_gets_the_same_query(load):
    book = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(REPORT)):
        book.active.append([cell or None for cell in row])
    book.save(path := load.folder / "report.xlsx")
    assert pasted(load, path) == SOLD


def test_each_row_of_a_long_report_keeps_its_heading(load):
    groups = (f"c{key},,\n" + "".join(f",{day},e{key}\n" for day in range(1, 4)) for key in range(60_000))
    pasted(load, load.write("long.csv", "customer,day,item\n" + "".join(groups)))
    assert load.rows("SELECT count(*), bool_and(sequence[2:] = event[2:]) FROM umepi.events") == [(180_000, True)]


def test_a_report_that_loads_as_one_sequence_is_pointed_out(load):
    summary = load.text(REPORT, time="Date", event="Item")
    assert_mentions(summary.warnings[-1], "grouped under headings", "query=", "sequence='heading'")


@pytest.mark.parametrize(
    "content",
    [
        "date,action,arg1,arg2,arg3\n2024-03-14,open,a,b,c\n2024-03-15,close,a,b,c\n",
        '{"ts": 1, "state": "open", "labels": [{"name": "a"}]}\n{"ts": 2, "state": "shut", "labels": []}\n',
        '{"ts": 1, "event_name": "view", "params": [{"name": "a"}]}\n{"ts": 2, "event_name": "buy", "params": []}\n',
    ],
)
def test_a_table_that_has_its_events_gets_no_query(load, content):
    with pytest.raises(MissingRolesError) as raised:
        load.text(content, "data.txt")
    assert "query" not in raised.value.likely


def test_baskets_of_numbers_are_not_taken_for_spade(load):
    assert load.text("1 2 1 9\n1 3 2 8\n", "a.txt").rows == 8
    assert load.text("1 10 2 5 7\n1 20 1 7\n", "a.txt", input_format="spmf").rows == 9


@pytest.mark.parametrize("wrap", ["{}", '{{"rows": {}}}'])
@pytest.mark.parametrize("pack", [bytes, lambda content: gzip.compress(content, 1)])
def test_json_may_be_one_long_line(load, wrap, pack):
    records = json.dumps([{"time": time, "event": "A", "note": "x" * 9000} for time in range(2000)])
    assert load.text(pack(wrap.format(records).encode()), "data.json").rows == 2000


def test_the_array_with_the_events_is_found_among_others(load):
    users = [{"id": key, "name": "Ann"} for key in range(9)]
    events = [{"at": {"time": time}, "kind": {"type": kind}} for time, kind in enumerate("ABA")]
    content = json.dumps({"users": users, "data": {"events": events}})
    with pytest.raises(MissingRolesError) as raised:
        load.text(content, "data.json")
    load.text(content, "data.json", **raised.value.likely)
    assert load.events("time, event") == [(0, "A"), (1, "B"), (2, "A")]
    twice = json.dumps({"old": events, "new": events})
    assert "several arrays" in load.refusal(twice, "data.json", **raised.value.likely)

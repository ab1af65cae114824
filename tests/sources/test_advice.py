"""What a load that fails, or loses rows, tells the user to do."""

import os
import shlex
import subprocess
import sys
from datetime import date
from pathlib import Path

import duckdb
import pytest

from umepi_db.cli.load import _advice
from umepi_db.core.load_options import MissingRolesError
from umepi_db.core.spelling import as_arguments


@pytest.mark.parametrize(
    ("content", "likely"),
    [
        (
            "InvoiceNo,Description,StockCode,Quantity,InvoiceDate,UnitPrice,CustomerID\n1,Tea,85A,6,2010-12-01,2.5,17\n",
            "--sequence CustomerID --time InvoiceDate --event StockCode --unit-utility UnitPrice --label Description",
        ),
        (
            "Row ID,Ship Date,Order Date,Customer Name,Product Name,Sales\n1,1/13/2024,1/12/2024,Ann,Desk,$4.50\n",
            "--sequence 'Customer Name' --time 'Order Date' --event 'Product Name' --utility Sales"
            " --time-format month-first",
        ),
        (
            "LineId,Month,Date,Time,Content,EventId\n1,Jun,14,15:16:01,up,E1\n",
            f"--time Month,Date,Time --event EventId --year {date.today().year}",
        ),
        ("Date,Time,EventId\n081109,203615,E1\n", "--time Date,Time --event EventId --time-format '%y%m%d %H%M%S'"),
        ("ts,userid,action\n1700000000,u1,buy\n", "--sequence userid --time ts --event action --time-format epoch"),
        ("2024-03-01,c1,scone\n2024-03-02,c1,latte\n", "--no-header --sequence 2 --time 1 --event 3"),
    ],
)
def test_likely_columns(load, content, likely):
    with pytest.raises(MissingRolesError) as raised:
        load.text(content)
    assert shlex.join(as_arguments(raised.value.likely)).replace(" --quantity Quantity", "") == likely


def test_the_command_runs_as_it_is_pasted(tmp_path):
    with duckdb.connect(tmp_path / "it's $HOME.db") as source:
        source.execute("""CREATE TABLE t AS SELECT DATE '2024-03-01' "Order's Date", 'tea' "$Product", 2 "-x" """)
    arguments = ["it's $HOME.db", "--query", "FROM t -- all\nLIMIT 9", "--utility", "-x", "--dataset", "a b"]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def run(command):
        environment = os.environ | {"PATH": path}
        return subprocess.run(["bash", "-c", command], cwd=tmp_path, env=environment, capture_output=True, text=True)

    refused = run(shlex.join(["umepi-db", "load", *arguments, "--db", "out.duckdb"]))
    assert refused.returncode == 2
    assert run(refused.stderr.splitlines()[-1]).returncode == 0
    with duckdb.connect(tmp_path / "out.duckdb") as file:
        assert file.sql("SELECT dataset, event, utility FROM umepi.events").fetchall() == [("a b", "tea", 2)]


@pytest.mark.parametrize(
    "url",
    ["postgresql://ann:s3%40cret@db/shop?sslmode=require", "postgresql://ann@db/shop?password=s3&sslmode=require"],
)
def test_the_command_holds_no_password(url):
    hint, command = _advice([url], {"table": "sales"})
    assert "PGPASSWORD" in hint
    assert command == "  umepi-db load 'postgresql://ann@db/shop?sslmode=require' --table sales"


@pytest.mark.parametrize("content", ["tea,jam\nrye\nrye,tea,oats\n", "tea jam\nrye\nrye tea oats\n", "tea\njam\n"])
def test_baskets_are_not_asked_for_a_time_column(load, content):
    assert "input_format='spmf'" in (message := load.refusal(content)) and "time=" not in message


@pytest.mark.parametrize("skip", [False, True])
def test_skipping_is_not_advised_when_every_row_is_bad(load, skip):
    message = load.refusal("time,event\nsoon,A\nlater,B\n", skip_bad_rows=skip)
    assert "time_format=" in message and "skip_bad_rows=True" not in message


def test_lines_are_not_asked_for_a_time_column_in_an_append(load):
    load.text("time,event\n2024-03-01,A\n")
    assert "time=" not in load.refusal("7 8\n", "data.txt", append=True)


def test_empty_amounts_can_be_zero(load):
    content = "time,event,quantity,unit_utility\n1,browse,,\n2,view,,9\n3,cart,2,n/a\n4,pay,0.5,9\n"
    assert "3 rows with no amount" in (warning := load.text(content).warnings[-1]) and "empty_amount='zero'" in warning
    assert load.text(content, empty_amount="zero").warnings == ()
    assert load.events("time, quantity, utility") == [(1, "1", "0"), (2, "1", "0"), (3, "2", "0"), (4, "0.5", "4.5")]
    assert "is not a number" in load.refusal(content + "5,view,,abc\n", empty_amount="zero")

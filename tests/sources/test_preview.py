"""The first rows are shown as they were understood, after a load and beside a suggested command."""

import traceback
from datetime import datetime
from decimal import Decimal

import pytest

from umepi_db.core.load_options import MissingRolesError

SALES = (
    "Day,Customer,SKU,Name,Qty,Price\n14/03/2024,,P1,Tea,1,2\n15/03/2024, ann ,P2,Jam,0.5,3.10\n"
    "01/04/2024,bob,P1,Tea,-1,2\n02/04/2024,bob,P1,,3,2\n13/03/2024,cy,P1,Tea,1,2\n03/04/2024,cy,P2,Jam,1,3\n"
)
ROLES = {"time": "Day", "event": "SKU", "sequence": "Customer", "quantity": "Qty", "unit_utility": "Price"}


@pytest.mark.parametrize("returns", ["set-aside", "net"])
def test_they_are_the_first_usable_sales_in_the_order_of_the_source(load, returns):
    rows = load.text(SALES, **ROLES, label="Name", returns=returns).first_rows
    assert list(rows[0]) == ["sequence", "time", "event", "label", "quantity", "utility"]
    assert [tuple(row.values()) for row in rows] == [
        ("ann", datetime(2024, 3, 15), "P2", "Jam", Decimal("0.5"), Decimal("1.55")),
        ("bob", datetime(2024, 4, 2), "P1", None, 3, 6),
        ("cy", datetime(2024, 3, 13), "P1", "Tea", 1, 2),
    ]


def test_only_roles_that_have_a_column_are_shown_and_long_names_are_cut(load):
    summary = load.text(f"time,event\n0,{'x' * 500}\n")
    assert summary.first_rows == ({"time": 0, "event": "x" * 500, "utility": 1},)
    assert str(summary).split("\n")[3].split() == ["0", "x" * 37 + "...", "1"]


def test_appended_lines_show_the_time_that_they_get(load):
    load.text("7 8\n9\n", "a.txt")
    assert load.text("5\n", "b.txt", append=True).first_rows[0]["time"] == 3


def test_a_suggestion_shows_what_its_load_will_show(load):
    with pytest.raises(MissingRolesError) as raised:
        load.text(SALES)
    _, *table = (line.split() for line in raised.value.preview)
    summary = str(load.text(SALES, **raised.value.likely))
    assert table[1:] == [line.split() for line in summary.split("\n")[3:6]]
    assert raised.value.preview[-1] in "".join(traceback.format_exception(raised.value))

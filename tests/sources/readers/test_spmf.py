"""SPMF's utility and transaction files."""

import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from umepi_db import InputError

FILE = "@CONVERTED_FROM_TEXT\n@ITEM=1=green tea\n# a comment\n1 2:7:3 4\n\n% another\n2  3\t2 : 4.5 : 1 2.5 1 \n"
EXPECTED = [(4, "2", "4"), (4, "green tea", "3"), (7, "2", "2"), (7, "3", "2.5")]


@pytest.mark.parametrize(
    "content", [FILE, FILE.replace("\n", "\r\n"), "\ufeff" + FILE.rstrip(), gzip.compress(FILE.encode())], ids=range(4)
)
def test_time_is_the_physical_line(load, content):
    assert load.text(content, "data.txt").warnings == ()
    assert load.events() == EXPECTED


def test_plain_transactions_count_one_each_or_take_utilities(load):
    assert "by frequency" in str(load.text("1 2 2\n3\n", "data.dat"))
    assert load.events() == [(1, "1", "1"), (1, "2", "2"), (2, "3", "1")]
    load.text("1 2 2\n3\n", "data.dat", utilities=load.write("prices.txt", "1 10\n2 20\n3 30\n"))
    assert load.events() == [(1, "1", "10"), (1, "2", "40"), (2, "3", "30")]


def test_a_point_in_a_utility_is_always_a_decimal_point(load):
    load.text("1:1.234:1.234\n", "data.txt", decimal=",")
    assert load.events("utility") == ["1.234"]


def test_lines_go_on_across_files_and_appends(load):
    load([load.write("a.txt", "1:1:1\n\n"), load.write("b.txt", "2:1:1\n")])
    assert load.text("3:1:1\n", "c.txt", append=True).first_time == 4
    assert load.events("time, event") == [(1, "1"), (3, "2"), (4, "3")]


@pytest.mark.parametrize(
    ("line", "warning"), [("1 2:9:1 1", "the total is not the sum"), ("1 2", "line 2 has no utilities")]
)
def test_odd_lines_get_a_warning(load, line, warning):
    summary = load.text(f"1:5:5\n{line}\n", "data.txt")
    assert warning in summary.warnings[0]
    assert summary.total_utility == 7


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 2:3:3", "line 2 has 2 items but 1 utilities"),
        ("1 2:3", "line 2 is not `items:total:utilities`"),
        ("1:x:1", "line 2 has a total that is not a number"),
        ("1 2:1:1 x", "line 2 has a utility that is not a number"),
        ("1 -1 2 -1 -2", "sequence database"),
    ],
)
def test_bad_lines(load, line, cause):
    assert cause in load.refusal(f"1:5:5\n{line}\n", "data.txt")
    load.text(f"1:5:5\n{line}\n", "data.txt", skip_bad_rows=True)
    assert ([row for row, _ in load.rejects()], load.events()) == ([2], [(1, "1", "5")])


def test_options_for_tables_are_refused(load):
    assert "--sequence does not apply" in load.refusal(FILE, "data.txt", sequence="x")
    assert "utilities of its own" in load.refusal(FILE, "data.txt", utilities=load.write("prices.csv", "1,1\n"))


PIECES = [
    "1",
    "23",
    "-1",
    " ",
    ":",
    "\n",
    "\r",
    "\t",
    "#",
    "@ITEM=1=",
    ".",
    "e9",
    "9" * 20,
    '"',
    "é",
    "1 2:3:1 2\n",
    "inf",
]


@settings(max_examples=25)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text_loads_or_is_an_input_error(load, text):
    try:
        summary = load.text("7:1:1\n" + text, "data.txt", skip_bad_rows=True)
    except InputError as error:
        assert "beyond the limit" in str(error)
    else:
        assert summary.first_time == 1 and summary.total_utility >= 1

"""SPMF's utility and transaction files."""

import gzip

import pytest
from facts import assert_mentions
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
        ("1 2:3:3", ("line 2", "2 items", "1 utilit")),
        ("1 2:3", ("line 2", "`items:total:utilities`")),
        ("1:x:1", ("line 2", "a total", "not a number")),
        ("1 2:1:1 x", ("line 2", "a utility", "not a number")),
        ("1 -1 2 -1 -2", "sequence database"),
    ],
)
def test_bad_lines(load, line, cause):
    assert_mentions(load.refusal(f"1:5:5\n{line}\n", "data.txt"), cause)
    load.text(f"1:5:5\n{line}\n", "data.txt", skip_bad_rows=True)
    assert ([row for row, _ in load.rejects()], load.events()) == ([2], [(1, "1", "5")])


def test_options_for_tables_are_refused(load):
    assert "sequence=` does not apply" in load.refusal(FILE, "data.txt", sequence="x")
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


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("@ITEM=7=tea\n7 8|10 \n# 9|15\n8 | 20\n", {}),
        ("@ITEM=7=tea\n7 8:2:1 1:10\n\n8:1:1:20 \n", {}),
        ("tea,8|10\n8|20\n", {"delimiter": ","}),
    ],
)
def test_lines_with_times(load, content, options):
    assert load.text(content, "data.txt", **options).warnings == ()
    assert load.events() == [(10, "8", "1"), (10, "tea", "1"), (20, "8", "1")]
    assert load.text("7|5\n", "more.txt", append=True).first_time == 5


def test_times_may_be_epochs(load):
    assert str(load.text("7|1700000000\n", "data.txt", time_format="epoch").first_time) == "2023-11-14 22:13:20"


def test_sequences_stay_apart_across_files_and_appends(load):
    files = [load.write(f"{item}.txt", f"{item} -1 -2\n") for item in (1, 2)]
    assert load(files).sequences == 2
    for item in (3, 4):
        assert load.text(f"{item} -1 -2\n", "1.txt", append=True).sequences == item


@pytest.mark.parametrize(
    ("first", "line", "cause"),
    [
        ("7|1", "8", "has no time"),
        ("7", "8|1", "has a time"),
        ("7 -1 -2", "7 8", "has no -1 or -2"),
        ("7 -1 -2", "7 -1 -2 8 -1 -2", "is not itemsets"),
        ("7 -1 -2", "1 -3 7 -1 -2", "is not itemsets"),
        ("7 -1 -2", "7(2) -1 -2", "is not itemsets"),
        ("<1> 7 -1 -2", "<1> 7 -1 8 -1 -2", "has an itemset without a <time>"),
        ("7[1] -1 -2", "7[1] 8 -1 -2", "has an item whose utility is missing"),
    ],
)
def test_a_line_of_another_kind_is_bad(load, first, line, cause):
    assert f"line 2 {cause}" in load.refusal(f"{first}\n{line}\n", "data.txt", input_format="spmf")


ITEMSETS = st.dictionaries(st.integers(1, 12).map(str), st.integers(1, 99), min_size=1, max_size=3)


@settings(max_examples=15)
@given(
    st.lists(st.lists(ITEMSETS, min_size=1, max_size=3), min_size=1, max_size=3),
    st.booleans(),
    st.booleans(),
    st.sampled_from([" -1 -2", " -1 -2  ", " -2", "\t-1"]),
)
def test_sequences_are_read_back(load, sequences, is_timed, has_utilities, end):
    lines, expected = ["@CONVERTED_FROM_TEXT"], []
    for itemsets in sequences:
        written = []
        for position, itemset in enumerate(itemsets, 1):
            time = 7 * position if is_timed else position
            words = [f"{item}[{value}]" if has_utilities else item for item, value in itemset.items()]
            written.append(" ".join([f"<{time}>"] * is_timed + words))
            key = str(len(lines) + 1)
            expected += [(key, time, item, str(value if has_utilities else 1)) for item, value in itemset.items()]
        total = sum(sum(itemset.values()) for itemset in itemsets)
        lines.append(" -1 ".join(written) + end + f" SUtility:{total}" * has_utilities)
    assert load.text("\n".join(lines), "data.txt").warnings == ()
    assert load.events("sequence, time, event, utility") == sorted(expected)


@settings(max_examples=30)
@given(
    st.sampled_from(["7 -1 -2\n", "<1> 7[1] -1 -2\n", "7|1\n", "7:1:1:1\n"]),
    st.lists(st.sampled_from([*PIECES, " -1 ", " -2", "|", "<", ">", "<3>", "[", "]", "5[2]", ",", "SUtility:"])),
    st.sampled_from([None, ","]),
)
def test_any_text_after_a_line_of_any_kind(load, first, pieces, delimiter):
    try:
        load.text(first + "".join(pieces), "x", input_format="spmf", delimiter=delimiter, skip_bad_rows=True)
    except InputError as error:
        assert "beyond the limit" in str(error)
    else:
        assert (1, "7") in load.events("time, event")


def test_baskets_with_a_delimiter(load):
    content = '# a comment\noat milk; "salt; fine" ;;\n#1 pencil;ratio 1:2;5" nail\n'
    load.text(content, input_format="spmf", delimiter=";")
    assert load.events("time, event") == [
        (2, "oat milk"), (2, "salt; fine"), (3, "#1 pencil"), (3, '5" nail'), (3, "ratio 1:2"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("firsts", "sign"),
    [(range(10), "only rises"), ([5, 5, 5, 2, 2, 9, 9, 9], "repeats in runs"), ([1, 1, 2, 2, 1, 1, 2, 2], None)],
)
def test_rows_of_numbers_that_are_no_baskets(load, firsts, sign):
    content = "".join(f"{first} {40 + at}\n" for at, first in enumerate(firsts))
    warnings = load.text(content, "data.txt").warnings
    assert (sign in warnings[0] and "no_header=True" in warnings[0]) if sign else not warnings
    load.text(content, "data.txt", no_header=True, time="1", event="2")
    assert load.events("event, time") == [(str(40 + at), first) for at, first in enumerate(firsts)]

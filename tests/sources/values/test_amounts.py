"""Amounts are exact, and the rows that carry none are set aside."""

import decimal
from decimal import Decimal

import pytest
from facts import assert_mentions
from hypothesis import given, settings
from hypothesis import strategies as st

from umepi_db import InputError


def amounts(*texts, delimiter=","):
    return f"time{delimiter}event{delimiter}utility\n" + "".join(
        f'{time}{delimiter}A{delimiter}"{text}"\n' for time, text in enumerate(texts)
    )


def utilities(load):
    return [utility for _, utility in load.events("time, utility")]


@pytest.mark.parametrize(
    "spellings",
    [
        {"$1,234.50": "1234.5", "1,000": "1000", "1 234.5": "1234.5", "1'234.5": "1234.5", "12,34,567": "1234567"},
        {"+.5": "0.5", "5.": "5", "1.5E3": "1500", "25e-2": "0.25", "-0.00": "0", "\uff13\uff0e\uff15": "3.5"},
        {"1.234,50 €": "1234.5", "1.000": "1000", "1\u202f234,5": "1234.5", "€ 0,125": "0.125", "2,500": "2.5"},
        {"USD 12.5": "12.5", "3 USD": "3"},
        {"1.234": "1.234", "7": "7"},
    ],
)
def test_spellings(load, spellings):
    assert load.text(amounts(*spellings)).warnings == ()
    assert utilities(load) == list(spellings.values())


def test_spellings_of_negative_and_missing_amounts(load):
    summary = load.text(amounts("1", "-5", "(5.00)", "5-", "-$5", "$-5", "\u22125", "", " ", "NULL", "n/a", "NaN"))
    assert summary.set_aside == {"negative utility": 6, "empty amount": 5}


def test_what_is_no_number_is_unreadable(load):
    bad = ["abc", "about 3", "5%", "inf", "1.2.3", "1,23.5", "--1", "(5", "0x10", "1_000", "#DIV/0!", ".", "5k", "1 2"]
    assert load.text(amounts("1.5", *bad), skip_bad_rows=True).set_aside == {"unreadable amount": len(bad)}


@pytest.mark.parametrize(("text", "by_point", "by_comma"), [("1.234", "1.234", "1234"), ("1,234", "1234", "1.234")])
def test_an_ambiguous_mark_needs_the_flag(load, text, by_point, by_comma):
    content = amounts(text, "7", delimiter=";")
    assert "decimal=" in load.refusal(content)
    for mark, expected in ((".", by_point), (",", by_comma)):
        load.text(content, decimal=mark)
        assert utilities(load) == [expected, "7"]


def test_thousands_in_a_comma_file_are_assumed_aloud(load):
    assert "thousands separator" in load.text(amounts("1,234")).warnings[0]
    assert utilities(load) == ["1234"]


def test_another_column_settles_the_mark(load):
    load.text("time;event;quantity;unit_utility\n1;A;1.200;0,5\n")
    assert utilities(load) == ["600"]


def test_one_column_has_one_mark(load):
    message = load.refusal(amounts("1.5", "2.5", "3,5"))
    assert "line 4: '3,5'" in message and "decimal=" in message


def test_several_currencies_get_a_warning(load):
    assert "($, €)" in load.text(amounts("$1", "€1")).warnings[0]


def test_more_than_six_decimals_are_rounded_with_a_warning(load):
    assert "rounded to six decimals" in load.text(amounts("0.1234565", "0.30000000000000004", "1e-9")).warnings[0]
    assert utilities(load) == ["0.123457", "0.3", "0"]
    assert "in 1 row" in load.text("time,event,quantity,unit_utility\n1,A,0.0015,0.001\n").warnings[0]
    assert utilities(load) == ["0.000002"]


def test_rows_add_up_and_keep_the_fewest_decimals(load):
    load.text("time,event,quantity,unit_utility\n1,A,0.5,2.50\n1, A,1,0.25\n2,B,3,0\n3,C,-1,0.12345\n")
    assert load.events("event, quantity, utility") == [("A", "1.5", "1.5"), ("B", "3", "0")]
    assert load.rows("SELECT decimals FROM umepi._loads") == [(1,)]
    assert load.rows("SELECT point_id, event_id, units FROM umepi._events ORDER BY 1") == [(0, 0, 15), (1, 1, 0)]


def test_rows_are_set_aside_by_reason(load):
    summary = load.text(
        "sequence,time,event,quantity,unit_utility\n"
        "s,1,A,1,1\n,1,A,1,1\ns,,A,1,1\ns,1, ,1,1\ns,1,A,,1\ns,1,A,1,\n"
        "s,1,A,0,1\ns,1,A,-1,-1\ns,1,A,1,-1\nx,Total,,9,9\n"
    )
    empty = [f"empty {role}" for role in ("sequence", "time", "event", "quantity", "amount")]
    reasons = [*empty, "quantity of zero or less", "quantity of zero or less", "negative utility", "empty event"]
    assert load.rejects() == list(enumerate(reasons, 3))
    assert (summary.rows, summary.sequences, summary.total_utility) == (10, 1, 1)
    assert_mentions(summary.warnings[0], "9 rows", "(empty event: 2", "quantity of zero or less: 2")
    assert load.rows('SELECT record FROM umepi.rejects WHERE "row" = 10') == [
        ("sequence=s, time=1, event=A, quantity=1, unit_utility=-1",)
    ]


def test_the_limits_are_exact(load):
    largest = str(2**63 - 1)
    with decimal.localcontext(prec=3):
        summary = load.text(amounts(largest, largest))
    assert (summary.total_utility, utilities(load)) == (2**64 - 2, [largest, largest])
    load.text(amounts("9223372036854.775807"))
    assert utilities(load) == ["9223372036854.775807"]
    load.text(f"time,event,quantity,unit_utility\n1,A,{10**18},0.000001\n1,A,{9 * 10**18},0\n")
    assert load.events("quantity, utility") == [(str(10**19), str(10**12))]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (amounts(2**63), ("9,223,372,036,854,775,808", "beyond the limit")),
        (amounts(10**18, "0.5"), ("1 decimal", "922,337,203,685,477,580.7")),
        (f"time,event,utility\n1,A,{2**62}\n1,A,{2**62}\n", "beyond the limit"),
        (amounts("1e999"), ("line 2", "'1e999'", "column 'utility'", "19 digits")),
        (f"time,event,quantity,unit_utility\n1,A,{2**62},{2**62}\n", "beyond the limit"),
        (f"time,event,quantity,unit_utility\n1,A,{2**62}.000001,{2**62}.000001\n", "beyond the limit"),
        ("time,event,quantity,unit_utility\n" + f"1,A,{9 * 10**18},{9 * 10**18}\n" * 9, "beyond the limit"),
    ],
    ids=range(7),
)
def test_past_the_limits(load, content, cause):
    assert_mentions(load.refusal(content), cause)


@settings(max_examples=8)
@given(st.lists(st.from_regex(r"[0-9]{1,9}(\.[0-9]{0,25})?([eE](-[0-9]{1,2}|\+?[0-3]))?", fullmatch=True), min_size=20))
def test_numbers_round_as_pythons_decimal_does(load, texts):
    load.text(amounts(*texts), decimal=".")
    expected = [Decimal(text).quantize(Decimal("1e-6"), decimal.ROUND_HALF_UP) for text in texts]
    assert list(map(Decimal, utilities(load))) == expected


@settings(max_examples=15)
@given(st.lists(st.text("0123456789.,-+eE ()$€'\x1f\u0663x", max_size=30), min_size=10))
def test_any_text_is_an_amount_or_is_set_aside(load, texts):
    try:
        summary = load.text(amounts("1", *texts), skip_bad_rows=True)
    except InputError as error:
        assert "beyond the limit" in str(error)
    else:
        assert summary.time_points + sum(summary.set_aside.values()) == len(texts) + 1


@pytest.mark.parametrize("amount", ["'-10.50", "'-$10.50", "\u2019-10.5", "'-10,50 €", "'(10.50)"])
def test_an_apostrophe_that_guards_a_sign(load, amount):
    load.text(f"time;event;quantity;utility\n1;A;'+3;{amount}\n2;A;'-1;\n", returns="net", losses="keep")
    assert load.events("quantity, utility") == [("2", "-7")]

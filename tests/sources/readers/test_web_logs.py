"""The logs of web servers."""

import gzip

import pytest
from facts import assert_mentions
from hypothesis import given, settings
from hypothesis import strategies as st

from umepi_db import InputError

STAMP = "[14/Mar/2024:09:05:01 +0100]"
COMMON = f'192.0.2.1 - - {STAMP} "GET /cart?id=7 HTTP/1.1" 200 512'
COMBINED = COMMON + ' "-" "Browser/1.0 (X11; Linux)"'
OTHER = COMBINED.replace("/cart?id=7", "/home")
W3C = (
    "#Software: Web server\n#Fields: date time c-ip cs-uri-stem time-taken\n"
    "2024-03-14 09:05:01 192.0.2.1 /home 15\n2024-03-14 09:05:09 192.0.2.1 /cart 20\n"
)
W3C_ROLES = {"time": "date,time", "event": "cs-uri-stem", "sequence": "c-ip"}


@pytest.mark.parametrize(
    "line",
    [
        COMMON,
        COMBINED,
        COMBINED + ' "198.51.100.7" 0.003',
        "shop.example:443 " + COMBINED,
        COMBINED.replace("- -", "- ann lee"),
        COMBINED.replace("Linux", r"\"Linux\""),
        COMBINED.replace("id=7", 'q="a b"'),
        COMMON.replace(" HTTP/1.1", "").replace("512", "-"),
    ],
)
def test_access_logs_need_no_flags(load, line):
    summary = load.text(gzip.compress(f"{line}\r\n\r\n".encode()), "access.log.2.gz")
    assert load.events("sequence, timestamp::VARCHAR, event") == [("192.0.2.1", "2024-03-14 08:05:01", "/cart")]
    assert (summary.rows, summary.warnings) == (1, ())


def test_other_fields_can_play_a_role(load):
    lines = [COMBINED.replace("192.0.2.1", "2001:db8::1"), COMMON.replace("200 512", "304 -")]
    load.text("\n".join(lines), "access", event="method,path,status", utility="bytes")
    assert load.events("sequence, event, utility") == [
        ("192.0.2.1", "GET /cart 304", "0"),
        ("2001:db8::1", "GET /cart 200", "512"),
    ]


@pytest.mark.parametrize("request_", ["-", "", r"\x16\x03\x01"])
def test_a_request_with_no_path_has_no_event(load, request_):
    load.text(f'{COMMON}\n192.0.2.1 - - {STAMP} "{request_}" 400 0\n', "access")
    assert load.rejects() == [(2, "empty event")]


def test_a_line_that_is_cut_anywhere_costs_no_other(load):
    cuts = [COMBINED[:end] for end in range(1, len(COMBINED))]
    summary = load.text("".join(f"{cut}\n{OTHER}\n" for cut in cuts), "access", skip_bad_rows=True)
    assert summary.rows == 2 * len(cuts)
    # A cut in or just after the size, or after the referrer, leaves a line that is whole as far as anyone can tell.
    assert load.events("event, utility") == [("/cart", "6"), ("/home", str(len(cuts)))]


def test_a_cut_line_that_runs_into_the_next_is_malformed(load):
    assert_mentions(load.refusal(f"{OTHER}\n{COMMON[:55]}{OTHER}\n", "access"), "line 2", "two lines")


def test_a_log_can_still_be_read_as_a_table(load):
    load.text(COMMON, "access", no_header=True, time="4,5", event="7")
    assert load.events("event") == ["200"]
    load.text(f"time,event,raw\n1,A,{COMMON}\n", "table")
    assert load.events("event") == ["A"]


def test_w3c_fields_may_change_and_times_are_in_utc(load):
    more = '#Fields: cs-uri-stem date time c-ip\n"/a b" 2024-03-14 09:06:00 192.0.2.2\n/c\t2024-03-14\t09:07:00\t-\n'
    summary = load.text(W3C + more, "iis", **W3C_ROLES, timezone="Europe/Berlin")
    assert load.events("sequence, timestamp::TIME::VARCHAR, event") == [
        ("192.0.2.1", "10:05:01", "/home"),
        ("192.0.2.1", "10:05:09", "/cart"),
        ("192.0.2.2", "10:06:00", "/a b"),
    ]
    assert summary.set_aside == {"empty sequence": 1}


def test_w3c_logs_get_a_suggestion(load):
    assert load.refusal(W3C, "iis").endswith("Likely: `sequence='c-ip', time='date,time', event='cs-uri-stem'`")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (W3C + "2024-03-14 09:\n", ("line 5", "2 fields", "#Fields names 5")),
        ("x\n" + W3C, ("line 1", "before", "#Fields")),
        ("a b\n", "no line that lists its fields"),
        ("#Fields: " + " ".join(map(str, range(1001))), "limit of 1,000 fields"),
    ],
    ids=range(4),
)
def test_bad_w3c_logs(load, content, cause):
    assert_mentions(load.refusal(content, "iis", input_format="w3c", **W3C_ROLES), cause)


@settings(max_examples=30)
@given(
    st.booleans(), st.lists(st.tuples(st.integers(0, 200), st.integers(0, 9), st.text(' "\\[]?-\t:/é9', max_size=3)))
)
def test_a_damaged_line_is_one_row(load, is_w3c, changes):
    whole, options = (W3C, W3C_ROLES) if is_w3c else (f"{OTHER}\n{OTHER}\n", {})
    line = whole.splitlines()[-1]
    damaged = [f"9{line[: at % len(line)]}{text}{line[at % len(line) + cut :]}\n" for at, cut, text in changes]
    try:
        summary = load.text(whole + "".join(damaged), "log", skip_bad_rows=True, timezone="UTC", **options)
        assert summary.rows == 2 + len(damaged)
    except InputError as error:
        assert "dates such as" in str(error)

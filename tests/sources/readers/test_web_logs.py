"""The logs of web servers."""

import gzip
import itertools
import json
import random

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

PREFIXES = [
    "",
    "Mar 14 09:05:09 web1 nginx: ",
    "<190>Mar  4 09:05:09 10.0.0.5 nginx[71]: ",
    "Mar 14 09:05:09 10.0.0.5 ",
    "<190>1 2024-03-14T09:05:09.003Z 10.0.0.5 nginx - - - ",
    "<190>1 2024-03-14T09:05:09Z 2001:db8::5 - - - - \N{BOM}",
    '<190>1 2024-03-14T09:05:09+01:00 web1.example nginx 71 - [origin ip="10.0.0.5" tags="a,b\\]"] ',
    "web_1  | ",
    "\x1b[36mweb-1  |\x1b[0m ",
    "2024-03-14T09:05:09.123456789Z stdout F ",
    "[pod/web-5d9/nginx] ",
    "/var/log/access.log.1:",
    "old logs/access.log:17:",
]
HOSTS = ["", "shop.example", "shop.example:443", "web1:80", "10.0.0.9:80", "[2001:db8::9]:443"]
CLIENTS = {
    "192.0.2.1": "192.0.2.1",
    "192.0.2.2:51234": "192.0.2.2",
    "2001:db8::1": "2001:db8::1",
    "2001:db8::8080": "2001:db8::8080",
    "2001:db8::2:51234": "2001:db8::2",
    "[2001:db8::3]:443": "[2001:db8::3]",
    "::1": "::1",
    "::ffff:192.0.2.3": "::ffff:192.0.2.3",
    "fe80::1%eth0": "fe80::1%eth0",
    "crawl-7.bot.example": "crawl-7.bot.example",
    "pc7.example:51234": "pc7.example",
    "laptop": "laptop",
    "unix:": "unix:",
    "192.0.2.4, 10.0.0.1, 10.0.0.2": "192.0.2.4",
    "192.0.2.5:51234,10.0.0.1": "192.0.2.5",
    "2001:db8::4, unknown": "2001:db8::4",
}
USERS = ["-", '""', "ann", "Ann Lee", "Ann van der Lee", "app[bot]", "Ann [HR]", "a[b", "ann@shop.example", r"AD\ann"]
TARGETS = {
    "/cart": "/cart",
    "/cart?next=http://a.example/b": "/cart",
    "/to/http://a.example/b": "/to/http://a.example/b",
    "http://shop.example/pay?x=1": "/pay",
    "https://[2001:db8::9]:8443?x=1": "/",
}
ENDINGS = ["", ' "-" "B"', r' "-" "B \"7\"" "size=5\""', r' "-" "B" "C:\"', ' "-" "B" "198.51.100.7, 10.0.0.1" 0.003']


def line_from(head):
    return COMMON.replace("192.0.2.1 - -", head)


@pytest.mark.parametrize(
    "line",
    [
        COMMON,
        COMBINED,
        COMBINED + ' "198.51.100.7" 0.003',
        "shop.example:443 " + COMBINED,
        "10.0.0.9 " + COMBINED,
        *(prefix + COMBINED for prefix in PREFIXES[1:]),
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


def test_lines_are_read_as_they_were_written(load):
    choose, lines, written = random.Random(1).choice, [], []
    for number, (prefix, host, client) in enumerate(itertools.product(PREFIXES, HOSTS, CLIENTS)):
        user, target = choose(USERS), choose(list(TARGETS))
        head = f"{prefix}{host and host + ' '}{client} - {user}"
        lines.append(f'{head} {STAMP} "GET {target} HTTP/1.1" 200 {number}{choose(ENDINGS)}')
        who = "" if user in ("-", '""') else f" {user}"
        written.append((CLIENTS[client], f"{number} {TARGETS[target]}{who}"))
    load.text("\n".join(lines), "access", event="bytes,path,user")
    assert set(load.events("sequence, event")) == set(written)


@pytest.mark.parametrize("prefix", ["", "Mar 14 09:05:09 web1 nginx: ", "access.log:"])
def test_the_host_is_kept(load, prefix):
    lines = [f"{prefix}{host} {COMMON}" for host in HOSTS[1:]] + [prefix + COMMON.replace("/cart", "http://a.example/")]
    load.text("\n".join(lines), "access", event="host")
    assert set(load.events("event")) == {*HOSTS[1:], "a.example"}


@pytest.mark.parametrize(
    "head",
    [
        "{} 10.0.0.9 - -",
        "10.0.0.9 {} - -",
        "10.0.0.9 nginx: {} - -",
        "{} shop.example - -",
        "{} shop.example Ann Lee",
        "{} - Ann - Lee",
        "{} - - 10.0.0.9",
        "web_1  | {} ident Ann Lee",
    ],
)
def test_other_fields_beside_the_client_are_not_taken_for_it(load, head):
    load.text("\n".join(line_from(head.format(f"192.0.2.{number}")) for number in (1, 2)), "access")
    assert load.events("sequence") == ["192.0.2.1", "192.0.2.2"]


@pytest.mark.parametrize("client", ["9f86d081", "192.0.2.xxx", "2001:db8:xxxx::1"])
def test_a_client_may_be_disguised(load, client):
    load.text(line_from(f"{client} ident ann"), "access")
    assert load.events("sequence") == [client]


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


@pytest.mark.parametrize("prefix", PREFIXES)
def test_no_cut_in_or_after_the_time_hides_in_the_prefix_of_the_next_line(load, prefix):
    joined = [f"{prefix}{COMBINED[:end]}{prefix}{OTHER}" for end in range(COMBINED.index("[") + 1, len(COMBINED))]
    summary = load.text("\n".join([*[prefix + OTHER] * 200, *joined]), "access", skip_bad_rows=True)
    assert (load.events("event, utility"), len(load.rejects())) == ([("/home", "200")], len(joined))
    assert summary.rows == 200 + len(joined)


@pytest.mark.parametrize("line", ["192.0.2.7 - - " + OTHER, "192.0.2.7 -" + OTHER, COMMON + r' "-" "B \"7\"'])
def test_other_cuts_are_malformed(load, line):
    assert_mentions(load.refusal(f"{OTHER}\n{line}\n", "access"), "line 2")


@pytest.mark.parametrize("prefix", PREFIXES[:2])
@pytest.mark.parametrize(
    "table",
    [
        "time,event,raw\n1,A,{line}\n",
        "raw,time,event\n{line},1,A\n",
        'raw,time,event\n"{doubled}",1,A\n',
        '"time";"event";"raw"\n1;A;{line}\n',
        "time\tevent\traw\n1\tA\t{line}\n",
        "time|event|raw\n1|A|{line}\n",
        '{{"raw": {json}, "time": 1, "event": "A"}}\n',
        '[\n{{"raw": {json}, "time": 1, "event": "A"}}]\n',
    ],
)
def test_a_table_that_quotes_a_line_is_no_log(load, table, prefix):
    line = prefix + COMMON
    load.text(table.format(line=line, doubled=line.replace('"', '""'), json=json.dumps(line)), "table")
    assert load.events("event") == ["A"]


def test_a_log_may_start_anywhere_in_a_line(load):
    for start in range(20, len(COMBINED), 9):
        load.text(f"{COMBINED[start:]}\n" + f"{PREFIXES[1]}{OTHER}\n" * 3, "access", skip_bad_rows=True)
        assert load.events("event, utility") == [("/home", "3")]


def test_a_log_can_still_be_read_as_a_table(load):
    load.text(COMMON, "access", no_header=True, time="4,5", event="7")
    assert load.events("event") == ["200"]


def test_w3c_fields_may_change_and_times_are_in_utc(load):
    more = '#Fields: cs-uri-stem date time c-ip\n"/a b" 2024-03-14 09:06:00 192.0.2.2\n/c\t2024-03-14\t09:07:00\t-\n'
    summary = load.text(W3C + more, "iis", **W3C_ROLES, timezone="Europe/Berlin")
    assert load.events("sequence, timestamp::TIME::VARCHAR, event") == [
        ("192.0.2.1", "10:05:01", "/home"),
        ("192.0.2.1", "10:05:09", "/cart"),
        ("192.0.2.2", "10:06:00", "/a b"),
    ]
    assert summary.set_aside == {"empty sequence": 1}


@pytest.mark.parametrize("agent", ['"B/5.0"+x', 'B/"5.0"', 'B"', '"B"+"x"'])
def test_an_unquoted_w3c_field_may_hold_quotes(load, agent):
    load.text(f"#Fields: time a b c\n1 {agent} 200 {agent}\n", "iis", event="a,b,c")
    assert load.events("event") == [f"{agent} 200 {agent}"]


def test_w3c_logs_get_a_suggestion(load):
    assert load.refusal(W3C, "iis").endswith("Likely: `sequence='c-ip', time='date,time', event='cs-uri-stem'`")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (W3C + "2024-03-14 09:\n", ("line 5", "2 fields", "#Fields names 5")),
        (W3C + '2024-03-14 09:06:00 192.0.2.1 /pay "a""b', ("line 5", "inside quotes")),
        ("x\n" + W3C, ("line 1", "before", "#Fields")),
        ("a b\n", "no line that lists its fields"),
        ("#Fields: " + " ".join(map(str, range(1001))), "limit of 1,000 fields"),
    ],
    ids=range(5),
)
def test_bad_w3c_logs(load, content, cause):
    assert_mentions(load.refusal(content, "iis", input_format="w3c", **W3C_ROLES), cause)


@settings(max_examples=30)
@given(
    st.booleans(),
    st.sampled_from(PREFIXES),
    st.lists(st.tuples(st.integers(0, 200), st.integers(0, 9), st.text(' "\\[]?-\t:/é9,|', max_size=3))),
)
def test_a_damaged_line_is_one_row(load, is_w3c, prefix, changes):
    whole, options = (W3C, W3C_ROLES) if is_w3c else (f"{prefix}{OTHER}\n" * 2, {})
    line = whole.splitlines()[-1]
    damaged = [f"9{line[: at % len(line)]}{text}{line[at % len(line) + cut :]}\n" for at, cut, text in changes]
    try:
        summary = load.text(whole + "".join(damaged), "log", skip_bad_rows=True, timezone="UTC", **options)
        assert summary.rows == 2 + len(damaged)
    except InputError as error:
        assert "dates such as" in str(error)

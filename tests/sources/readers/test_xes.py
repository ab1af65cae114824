"""XES event logs."""

import gzip
from datetime import datetime

import pytest
from facts import assert_mentions
from hypothesis import given, settings
from hypothesis import strategies as st

from umepi_db import InputError

LOG = """<?xml version="1.0" encoding="UTF-8" ?>
<!-- written by a tool -->
<log xes.version="1.0" xmlns="http://www.xes-standard.org/">
<extension name="Concept" prefix="concept" uri="concept.xesext"/>
<global scope="event"><string key="concept:name" value="__INVALID__"/><float key="cost" value="99"/></global>
<classifier name="Activity" keys="concept:name"/><string key="concept:name" value="the log"/>
<trace><string key="concept:name" value="k&amp;1"/>
<event><string key="concept:name" value="Prüfung"><string key="concept:name" value="nested"/></string>
  <list key="parts"><values><float key="cost" value="77"/></values></list><float key="cost" value="1.234E3"/>
  <container key="bill"><int key="net" value="5"/></container>
  <date key="time:timestamp" value="2024-03-01T11:00:00.000+01:00"/></event>
<event><date key="time:timestamp" value="2024-03-01T12:00:00Z"/></event>
<string key="region" value="north"/></trace>
</log>
"""


def log(*traces):
    return "<log>" + "".join(f"<trace>{trace}</trace>" for trace in traces) + "</log>"


def named(name, key="concept:name"):
    return f'<string key="{key}" value="{name}"/>'


def event(name, more=""):
    return f"<event>{named(name)}{more}</event>"


@pytest.mark.parametrize(
    "content",
    [
        LOG,
        gzip.compress(LOG.encode()),
        LOG.replace("UTF-8", "UTF-16").encode("utf-16"),
        LOG.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        LOG.replace("<", "<x:").replace("<x:/", "</x:").replace("<x:?", "<?").replace("<x:!", "<!"),
    ],
    ids=range(5),
)
def test_only_an_events_own_attributes_count(load, content):
    load.text(content, "log", utility="cost", decimal=",")
    assert load.events("sequence, timestamp, event, utility") == [("k&1", datetime(2024, 3, 1, 10), "Prüfung", "1234")]
    assert load.rejects() == [(12, "empty event")]


@pytest.mark.parametrize("sequence", ["region", "case:region"])
def test_attributes_of_traces_and_containers(load, sequence):
    load.text(LOG, "log.xes", sequence=sequence, utility="bill.net")
    assert load.events("sequence, utility") == [("north", "5")]


def test_each_trace_is_a_sequence_whatever_its_name(load):
    content = log(named("1") + event("A") + event("B"), named("1") + event("C"), event("D"), event("E"))
    assert "sequence='case:concept:name'" in load.text(content, "log.xes").warnings[0]
    assert load.events("event, sequence, time") == [
        ("A", "1", 1), ("B", "1", 2), ("C", "1 (trace 2)", 1), ("D", "(trace 3)", 1), ("E", "(trace 4)", 1),
    ]  # fmt: skip
    assert load.text(log(named("1") + event("F")), "log.xes", append=True).sequences == 5


def test_transitions_can_be_told_apart(load):
    content = log("".join(event("A", named(step, "lifecycle:transition")) for step in ("start", "complete")))
    assert "event='concept:name+lifecycle:transition'" in load.text(content, "log.xes").warnings[0]
    load.text(content, "log.xes", event="concept:name+lifecycle:transition")
    assert load.events("time, event") == [(1, "A+start"), (2, "A+complete")]


def test_more_events_than_one_batch(load):
    assert load.text(log(event("A") * 2500, event("B") * 2500), "log.xes").time_points == 5000


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<!DOCTYPE log [<!ENTITY a "aaaa">]>' + log(event("&a;")), "never expanded"),
        ('<!DOCTYPE log SYSTEM "log.dtd">' + log(event("&a;")), "never expanded"),
        (LOG[:-30], ("line 13", "not valid XML", "cut short")),
        ('<?xml version="1.0"?><orders/>', "only an XES <log>"),
        ('<?xml version="1.0" encoding="nonesuch"?><log/>', "encoding"),
        ("<log>" + "<a>" * 200, "limit of 100"),
        (log(event("A" * 9_500_000)), "limit of 8,000,000 bytes"),
        (log(event("A", "".join(named(1, key) for key in range(10_001)))), "limit of 10,000"),
        (log(event("A", event("B"))), "<event> inside <event>"),
        (log(""), "has no events"),
    ],
    ids=range(10),
)
def test_refusals(load, content, cause):
    assert_mentions(load.refusal(content, "log.xes"), cause)


PIECES = ["", "<event>", "</event>", "<trace/>", "<event/>", event("B"), named(""), "&", '"', "\0", "<list>", "é", "<"]


@settings(max_examples=40)
@given(st.lists(st.tuples(st.integers(0, LOG.count("<")), st.sampled_from(PIECES)), max_size=3))
def test_any_damage_loads_or_is_an_input_error(load, edits):
    tags = LOG.replace("<", "\1<").split("\1")
    for at, piece in edits:
        tags[at] = piece
    try:
        load.text("".join(tags), "log.xes", input_format="xes")
    except InputError as error:
        assert "log.xes" in str(error) or "No row can be used" in str(error)
    else:
        assert "the log" not in load.events("event") and "__INVALID__" not in load.events("event")

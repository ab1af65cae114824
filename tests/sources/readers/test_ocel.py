"""Object-centric logs are refused, in each of their formats."""

import contextlib
import json
import sqlite3

import pytest

EVENT = {"id": "e1", "type": "pay", "time": "2024-03-14T09:00:00Z", "relationships": [{"objectId": "o1"}]}
VERSION_1 = {"ocel:events": {"e1": {"ocel:activity": "pay", "ocel:timestamp": "2024-03-14"}}, "ocel:objects": {}}
VERSION_2 = {"events": [EVENT], "objects": [{"id": "o1", "type": "order"}], "objectTypes": [], "eventTypes": []}
TABLE = "ocel:eid,ocel:timestamp,ocel:activity,ocel:type:order\ne1,2024-03-14,pay,['o1']\n"


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(VERSION_1),
        json.dumps(VERSION_1, indent=1),
        json.dumps(VERSION_2),
        json.dumps(VERSION_2, indent=1),
        '<log><global scope="log"/><events><event><string key="activity" value="pay"/></event></events></log>',
        '<?xml version="1.0"?><log><object-types/><events/></log>',
        TABLE,
    ],
    ids=range(7),
)
def test_files(load, content):
    assert "flatten" in load.refusal(content, "log")


def test_sqlite(load):
    with contextlib.closing(sqlite3.connect(load.folder / "log.db")) as database:
        for table in ("event", "event_object", "event_map_type", "object_map_type"):
            database.execute(f"CREATE TABLE {table} AS SELECT 1 AS time, 'A' AS event")
    content = (load.folder / "log.db").read_bytes()
    assert "OCEL" in load.refusal(content) and "OCEL" in load.refusal(content, table="event")
    assert load.text(content, query="SELECT * FROM event").rows == 1


def test_a_table_loads_once_its_sequence_is_named(load):
    assert load.text(TABLE, time="ocel:timestamp", event="ocel:activity", sequence="ocel:type:order").rows == 1

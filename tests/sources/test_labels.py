"""--label, and an event that is joined from several columns."""

import polars as pl
import pytest

from umepi_db import InputError
from umepi_db.sources import staging
from umepi_db.store import loading

SALES = "time,event,quantity,name\n1,85A,1,Mug\n2, 85A ,1, Mug \n3,85A,1,mug\n4,85A,0,wet\n5,007,1,\n6,9,1,Tea\n"


@pytest.fixture
def staged_labels(monkeypatch):
    """What the latest load had staged when it was published."""
    rows, publish = [], loading.publish

    def spy(store, work, *arguments, **options):
        rows[:] = work.connection.execute('SELECT event, label, "rows" FROM staged_labels ORDER BY ALL').fetchall()
        return publish(store, work, *arguments, **options)

    monkeypatch.setattr(loading, "publish", spy)
    return rows


def test_labels_are_trimmed_and_counted_over_the_rows_that_are_kept(load, staged_labels):
    assert load.text(SALES, label="Name").columns["label"] == "name"
    assert staged_labels == [("85A", "Mug", 2), ("85A", "mug", 1), ("9", "Tea", 1)]
    assert load.events("DISTINCT event") == ["007", "85A", "9"]


def test_a_column_called_label_is_not_taken_unasked(load, staged_labels):
    assert "label" not in load.text("time,event,label\n1,A,anomaly\n").columns
    assert staged_labels == []


def test_every_kind_of_source_has_labels(load, staged_labels):
    frame = pl.DataFrame({"time": [1], "event": ["A"], "name": [7.0]})
    frame.write_parquet(load.folder / "a.parquet")
    frame.write_excel(load.folder / "a.xlsx")
    frame.write_ndjson(load.folder / "a.jsonl")
    frame.write_ipc(load.folder / "a.arrow")
    for source in (frame, frame.to_pandas(), *load.folder.glob("a.*")):
        load(source, label="name")
        assert staged_labels == [("A", "7", 1)]


def test_a_label_does_not_make_a_file_new(load):
    load.text(SALES)
    assert "count it twice" in load.refusal(SALES, label="name", append=True)


def test_labels_are_checked(load):
    assert "Check `label=" in load.refusal(SALES, label="nmae")
    assert "label=` does not apply" in load.refusal("7 8\n", "a.txt", label="name")
    assert "changed nothing" in load.text("time,event,name\n1,A, \n", label="name").warnings[0]
    assert "Check `label=" in load.text("time,event,name\n1,A,x\n2,A,y\n3,A,z\n", label="name").warnings[0]
    with pytest.raises(InputError, match="NUL"):
        load(pl.DataFrame({"time": [1], "event": ["A"], "name": ["a\0"]}), label="name")


@pytest.mark.parametrize(
    ("content", "options", "column"),
    [
        ("time,event,Customer ID\n1,A,c\n", {"sequence": "customer_id"}, "Customer ID"),
        ("time,event\n1,A\n", {}, None),
        ("time,event\n1,A\n", {"sequence_per_file": True}, None),
        ("7 -1 -2\n", {}, None),
        ('<log><trace><event><string key="concept:name" value="A"/></event></trace></log>', {}, None),
    ],
)
def test_the_staged_load_knows_its_sequence_column(load, monkeypatch, content, options, column):
    staged, stage = [], staging.Stager.stage
    monkeypatch.setattr(staging.Stager, "stage", lambda *arguments: staged.append(stage(*arguments)) or staged[-1])
    load.text(content, "data", **options)
    assert staged[-1].load.sequence_column == column


def test_an_event_of_several_columns(load):
    rows = "time,tag,state\n1,P1,HIGH\n2, P1 ,NULL\n3,P1,\n4,,\n"
    for content in (rows, rows + "time,tag,state\n"):
        assert load.text(content, event="tag, State").columns["event"] == "tag,state"
        assert load.events("time, event") == [(1, "P1 HIGH"), (2, "P1 NULL"), (3, "P1")]
        assert load.rejects() == [(5, "empty event")]
    load(pl.DataFrame({"time": [1], "tag": [7.0], "on": [True]}), event="on,tag")
    assert load.events("event") == ["true 7"]


def test_a_column_with_a_comma_in_its_name_wins(load):
    load.text("time;a;b;a,b\n1;x;y;z\n", event="a,b")
    assert load.events("event") == ["z"]

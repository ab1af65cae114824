"""--fill-down: a row with no time continues the row above."""

import polars as pl
import pytest
from facts import assert_mentions

ORDERS = "sequence,time,event\nann,1,desk\n,,chair\n ,n/a,lamp\nbob,2,desk\n,,rug\n"
FILLED = [("ann", 1, "chair"), ("ann", 1, "desk"), ("ann", 1, "lamp"), ("bob", 2, "desk"), ("bob", 2, "rug")]
COLUMNS = "sequence, time, event"


def test_rows_take_the_time_and_the_sequence(load):
    frame = pl.read_csv(ORDERS.encode(), infer_schema=False)
    for source in (load.write("a.csv", ORDERS), load.write("a.jsonl", frame.write_ndjson()), frame):
        summary = load(source, fill_down=True)
        assert load.events(COLUMNS) == FILLED
        assert_mentions(" ".join(summary.notes), "3 rows with no time", "row above")
        assert not summary.warnings


def test_without_the_flag_it_is_advised(load):
    assert "no time in 3 rows" in (warning := load.text(ORDERS).warnings[-1]) and "fill_down=True" in warning
    assert "fill_down=True" not in str(load.text("sequence,time,event\na,1,A\n,2,B\na,,\n").warnings)


def test_a_guests_order_is_not_given_to_the_customer_above(load):
    load.text(ORDERS + ",3,sofa\n,,vase\n", fill_down=True)
    assert (load.events(COLUMNS), load.rejects()) == (FILLED, [(7, "empty sequence"), (8, "empty sequence")])


def test_a_written_sequence_is_not_overwritten(load):
    load.text("sequence,time,event\nann,1,A\nbob,,B\n,,C\n", fill_down=True)
    assert load.events(COLUMNS) == [("ann", 1, "A"), ("bob", 1, "B"), ("bob", 1, "C")]


def test_nothing_is_taken_across_files_or_across_a_malformed_row(load):
    files = [load.write("a.csv", "time,event\n1,A\n2,B,x\n,C\n3,D\n"), load.write("b.csv", "time,event\n,E\n4,F\n")]
    summary = load(files, fill_down=True, skip_bad_rows=True)
    assert load.events("event") == ["A", "D", "F"]
    assert summary.set_aside == {"empty time": 2, "malformed row": 1}


@pytest.mark.parametrize("half", [",10:00", "2024-03-15,"])
def test_half_a_joined_time_is_not_filled(load, half):
    load.text(f"day,clock,event\n2024-03-14,09:00,A\n,,B\n{half},C\n,,D\n", time="day,clock", fill_down=True)
    assert load.events("timestamp::VARCHAR, event") == [("2024-03-14 09:00:00", "A"), ("2024-03-14 09:00:00", "B")]
    assert load.rejects() == [(4, "empty time"), (5, "empty time")]


def test_the_order_of_rows_holds_in_a_large_source(load):
    rows = pl.int_range(300_000, eager=True)
    frame = pl.select(time=pl.when(rows % 3 == 0).then(rows), event=rows % 3)
    load(frame, fill_down=True, threads=2)
    assert load.rows("SELECT count(*), count(DISTINCT time), max(utility) FROM umepi.events") == [(300_000, 100_000, 1)]

"""A missing MTD is suggested from the data, and a run says which dataset it uses."""

import os
import shlex
from datetime import datetime, timedelta

import polars as pl
import pytest
from conftest import EVENTS
from facts import assert_mentions

import umepi_db
from umepi_db.core.errors import MissingMtdError

MINUTE, DAY = timedelta(minutes=1), timedelta(days=1)


def people(offsets, apart, start=datetime(2024, 1, 1)):
    """Eight of them, each starting a little after the one before."""
    rows = [(person, start + person * apart + offset, "A") for person in range(8) for offset in offsets]
    return pl.DataFrame(rows, ["customer", "time", "event"], orient="row")


@pytest.mark.parametrize(
    ("frame", "unit", "likely", "reason"),
    [
        (people([0 * DAY, 20 * DAY, 42 * DAY, 99 * DAY], DAY), "day", "30d", r"same customer.*\b22 days"),
        (people([0 * DAY, 20 * DAY, 42 * DAY, 99 * DAY], DAY), None, "30d", r"same customer.*\b22 days"),
        (people([0 * DAY, 21 * DAY, 42 * DAY, 99 * DAY], DAY), "week", "4w", "3 weeks"),
        (people([0 * DAY, 125 * DAY, 250 * DAY, 600 * DAY], 0 * DAY), "month", "6mo", "4 months"),
        (people([0 * DAY, 400 * DAY], DAY), "day", "500d", "400 days"),
        (people([0 * MINUTE, MINUTE, 18 * MINUTE], DAY), None, "30min", "customers.*no more than 18 minutes"),
        (people([0 * MINUTE, MINUTE, 70 * MINUTE], DAY), "second", "2h", "no more than 1.17 hours"),
        (people([0, 330, 9000], 1, start=0), None, "500", "330 time steps"),
        (people(range(60), 1000, start=0), None, "2", "at most 1 time step apart"),
        (people([0 * DAY], DAY), None, "0", "no customer.*one time point"),
        (people([-3 * 10**18, 3 * 10**18], 0, start=0), None, str(2**63 - 1), "median gap"),
    ],
)
def test_the_suggestion_fits_the_data_and_is_accepted(db, frame, unit, likely, reason):
    db.load(frame, sequence="customer", time_unit=unit)
    with pytest.raises(MissingMtdError, match=reason) as raised:
        db.match("A")
    assert f"`mtd={likely!r}`" in str(raised.value) and "--" not in str(raised.value)
    assert db.explain("A", mtd=likely).support == len(frame)


@pytest.mark.parametrize(
    "arguments",
    [
        ["mine", "--top-k=2", "--exclude", "it's $HOME"],
        ["discover", "--format", "csv"],
        ["compare", "--split", "4"],
        ["match", "--", "-x -> B"],
        ["explain", "A + B → B"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_the_command_to_paste_keeps_the_other_flags_and_runs(cli, arguments):
    frame = pl.DataFrame({"time": range(8), "event": ["-x", "B", "it's $HOME", "A"] * 2})
    umepi_db.connect("my shop.duckdb").load(frame)
    refused = cli(*arguments, code=2, env=os.environ | {"UMEPI_DB": "my shop.duckdb"})
    *explanation, command = refused.stderr.splitlines()
    assert refused.stdout == "" and "--mtd" in explanation[0] and "1 time step apart" in explanation[1]
    _, *words = shlex.split(command)
    at = words.index("--mtd")
    assert (words[:at] + words[at + 4 :], words[at : at + 4]) == (arguments, ["--mtd", "2", "--db", "my shop.duckdb"])
    cli(*words)


def test_the_command_to_paste_holds_no_password(cli):
    cli("load", EVENTS)
    said = cli("compare", "--groups=postgresql://ann:secret@db/shop", code=2).stderr
    assert "PGPASSWORD" in said and said.endswith("  umepi-db compare --groups=postgresql://ann@db/shop --mtd 2\n")


def test_it_is_named_also_where_none_can_be_suggested(cli):
    said = cli("discover", code=2).stderr
    assert "no dataset" in said and "You also need --mtd" in said
    assert "--mtd" not in cli("match", code=2).stderr


def test_a_run_names_its_dataset_first_where_there_are_several(cli):
    db, mine = umepi_db.connect("episodes.duckdb"), ["mine", "--top-k", "1", "--mtd", "1", "--format", "json"]
    db.load(EVENTS)
    db.load(EVENTS, replace=True)
    assert "Using" not in cli(*mine).stderr
    db.load(EVENTS, dataset="b")
    done = cli(*mine)
    assert_mentions(done.stderr.splitlines()[0], "Using", "'default'", "one of 2", "--dataset")
    assert done.stdout.startswith("[")
    cli(*mine, "--dataset", "b")
    assert cli("match").stderr.startswith("Using the dataset 'b'")

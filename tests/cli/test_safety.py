"""Passwords in the wrong place, narrow terminals, and Windows by simulation."""

import io
import sys
from pathlib import Path

import polars as pl
import pytest

import umepi_db
from umepi_db.cli import output
from umepi_db.store import file

URL = "postgresql://ann:open%2Fsesame@localhost/shop"


@pytest.mark.parametrize(
    "arguments",
    [
        ["runs", URL],
        [URL],
        ["runs", "ann:opensesame@localhost"],
        ["runs", "password=opensesame"],
        ["sql", "select 1", "--output", URL],
        ["sql", "select 1", "--output", "ann:open/sesame@localhost/shop"],
        ["runs", f"--db={URL}"],
        ["mine", "--top-k", URL],
        ["runs", "postgresql//ann:open sesame@localhost/shop"],
        ["runs", "postgresql://ann:open", "sesame@localhost/shop"],
        ["runs", "host=db password='open sesame'"],
        ["runs", "--db", "postgresql//ann:open sesame@localhost/shop"],
        ["sql", "--file=postgresql://ann:open//sesame it's@localhost/shop"],
    ],
)
def test_no_password_is_echoed(cli, arguments):
    done = cli(*arguments, code=2)
    assert "sesame" not in done.stderr + done.stdout


class Terminal(io.TextIOWrapper):
    def isatty(self):
        return True


def shown(monkeypatch, line):
    monkeypatch.setattr(sys, "stdout", terminal := Terminal(io.BytesIO(), "latin-1"))
    with output.Destination("table", None, None).deferred() as emit:
        emit.lines([line])
    return terminal.buffer.getvalue()


def test_a_terminal_that_lacks_a_letter_shows_its_number(monkeypatch):
    assert shown(monkeypatch, "\xe9 \u8336") == b"\xe9 \\u8336\n"


def test_windows_line_ends_do_not_show(monkeypatch):
    write_text = Path.write_text
    monkeypatch.setattr(Path, "write_text", lambda *given, **how: write_text(*given, **{"newline": "\r\n"} | how))
    assert shown(monkeypatch, "tea") == b"tea\n"


def test_a_file_that_windows_has_locked_is_left_to_the_retry(tmp_path, monkeypatch):
    def locked(path):
        raise PermissionError(13, "The process cannot access the file")

    database = umepi_db.connect(tmp_path / "a.duckdb")
    database.load(pl.DataFrame({"time": [1], "event": ["A"]}))
    monkeypatch.setattr(file, "is_duckdb", locked)
    assert database.load(pl.DataFrame({"time": [2], "event": ["B"]}), append=True).time_points == 2

"""No password is shown, stored or made a name, in whichever argument it was given."""

import io
import logging
import traceback
from pathlib import Path

import pytest
from conftest import EVENTS

import umepi_db
from umepi_db import InputError
from umepi_db.cli.pasting import to_paste
from umepi_db.core.addresses import Passwords, is_address

PASSWORDS = ["sesame", "open sesame", "sesame@sesame", "sesame:/%sesame", "sesame'\"\\sesame", "sesamé,//ö\tsesame"]
# Each is refused before any connection is made.
MISTYPED = [
    "postgresql//u:{}@host/db",
    "postgresql:/u:{}@host/db",
    "postgresql:u:{}@host/db.duckdb",
    "mysql://u:{}@host/db",
    "u:{}@host/my db",
    "host=db password={} user=u",
]
CALLS = {
    "database": lambda db, text: umepi_db.connect(text),
    "database as a path": lambda db, text: umepi_db.connect(Path(text)),
    "source": lambda db, text: db.load([text], dataset="new"),
    "utilities": lambda db, text: db.load(EVENTS, utilities=text, dataset="new"),
    "table": lambda db, text: db.load(table=text, dataset="new"),
    "groups": lambda db, text: db.compare(groups=text, mtd=1),
    "scheduler": lambda db, text: db.run().next(scheduler=text),
    "where": lambda db, text: db.mine(top_k=1, mtd=1, where=text),
    "query": lambda db, text: db.sql(text),
    "to": lambda db, text: db.export(to=text),
    "to of next": lambda db, text: db.next(to=text),
    "output": lambda db, text: db.export(text),
    "page": lambda db, text: db.report(Path(text)),
}
ORDINARY = [
    "ann@example.com",
    "mailto:ann@example.com",
    "Re: ask ann@example.com",
    "09:05",
    "2024-03-14T09:05:09@shop.duckdb",
    r"C:\Users\ann@corp\shop.csv",
    "postgres/shop.duckdb",
    "SELECT '09:05', 'ann@example.com'",
]


@pytest.mark.parametrize("password", PASSWORDS)
@pytest.mark.parametrize("address", MISTYPED)
def test_the_whole_password_is_hidden(address, password):
    text = address.format(password)
    passwords = Passwords([text])
    assert is_address(text)
    assert "sesam" not in passwords.hide(f"{text} {text!r} {Path(text)} {to_paste('', ['load', text])}")
    assert passwords.hide(text).endswith("*** user=u" if "=" in address else "***" + address.partition("{}")[2])


@pytest.mark.parametrize("argument", CALLS)
def test_a_mistyped_address_is_refused_without_a_trace(example, argument, tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    example.mine(top_k=1, mtd=1)
    caplog.set_level(logging.DEBUG, "umepi_db")
    for address, password in zip(MISTYPED, PASSWORDS, strict=True):
        with pytest.raises(InputError) as raised:
            CALLS[argument](example, address.format(password))
        assert "sesam" not in "".join(traceback.format_exception(raised.value)) + caplog.text
    assert (list(tmp_path.iterdir()), len(example.datasets()), len(example.runs())) == ([], 1, 1)


@pytest.mark.parametrize("text", ORDINARY)
def test_ordinary_text_stays_as_it_is(text):
    assert not is_address(text) and not Passwords([text])
    assert "***" not in to_paste("", ["compare", f"--groups={text}"])[1]


def test_files_and_folders_that_exist_may_be_called_anything(example, tmp_path):
    (folder := tmp_path / "a:b@c").mkdir()
    example.mine(top_k=1, mtd=1)
    assert example.export(to=folder / "out.duckdb")["umepi_runs"] == 1
    with umepi_db.connect(folder / "new.duckdb") as database:
        assert database.load(EVENTS, dataset="ann@example.com").rows > 0


def test_a_name_is_refused_only_if_it_is_plainly_an_address(db):
    with pytest.raises(InputError, match="does not take the address") as raised:
        db.load(EVENTS, dataset="postgresql//u:sesame@host/db")
    assert "sesame" not in str(raised.value)
    assert db.load(EVENTS, dataset="sales:eu@2024").dataset == "sales:eu@2024"


def test_events_and_sql_may_hold_a_login(db):
    page = "http://ann:sesame@shop.example/"
    db.load(io.StringIO(f"time,event\n1,{page}\n"))
    db.mine(top_k=1, mtd=1, contains=page)
    assert db.sql(f"SELECT event FROM episode_events WHERE event = '{page}'").item() == page


def test_a_port_is_no_password():
    assert not Passwords(["postgresql://db:5432/shop?user=ann@corp", "tcp://[::1]:8786", "tcp://db:8786", "ann@corp"])

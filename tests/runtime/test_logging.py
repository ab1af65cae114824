import logging
import re

import pytest
from conftest import EVENTS

import umepi_db
from umepi_db.runtime import executor


def test_each_statement_is_logged_as_it_ran(example, caplog):
    with caplog.at_level(logging.DEBUG, "umepi_db"):
        run = example.mine(top_k=1, mtd=2)
    logged = [re.match(r"-- (.+) took [\d.]+ s\n", message)[1] for message in caplog.messages]
    assert [logged.count(cost.stage) >= cost.calls for cost in run.profile] == [True] * len(run.profile)
    assert not any("{{" in message for message in caplog.messages)


def test_verbose_shows_statements_and_keeps_names_from_driving_the_terminal(cli):
    assert "took" not in cli("load", EVENTS).stderr
    done = cli("sql", "select '\x1b[2J' as a", "--verbose", "--format", "csv")
    assert re.search(r"-- your SQL took [\d.]+ s\nselect '\\x1b\[2J' as a;", done.stderr)
    assert "\x1b" not in done.stderr


def test_an_unexpected_error_names_its_stage(example, monkeypatch, caplog):
    render = executor.render
    monkeypatch.setattr(
        executor,
        "render",
        lambda stage, **values: "FROM lost" if stage == "mine/candidates" else render(stage, **values),
    )
    with caplog.at_level(logging.DEBUG, "umepi_db"), pytest.raises(umepi_db.ResourceError) as failure:
        example.mine(min_util="50%", mtd=2)
    assert "in the stage mine/candidates: Catalog Error" in str(failure.value)
    assert any(message.startswith("-- mine/candidates failed after") for message in caplog.messages)

"""Shares, amounts, durations and episode text: the right value, or an UmepiError and nothing else."""

import contextlib
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from umepi_db import InputError, UmepiError
from umepi_db.core.durations import parse_mtd, parse_timeout, spell_duration
from umepi_db.core.episode_text import format_episode, parse_episode
from umepi_db.core.quantities import parse_amount, parse_share

UNITS = [None, "microsecond", "second", "minute", "hour", "day", "week", "month"]
numberlike = st.one_of(
    st.text(),
    st.text("0123456789.eE+-% _dminosuhw٣", max_size=12),
    st.from_regex(r"[0-9]{1,45}(\.[0-9]{0,45})?(e-?[0-9]{1,4})?(%|d|min|mo|us)?", fullmatch=True),
    st.integers(),
    st.just(10**5000),
    st.floats(),
    st.decimals(),
    st.timedeltas(),
    st.none(),
    st.booleans(),
)


@pytest.mark.parametrize(
    ("text", "share"),
    [
        ("0.88%", "0.0088"),
        (" 50 % ", "1/2"),
        (0.0088, "0.0088"),
        (1e-5, "1e-5"),
        (1, "1"),
        ("150%", "3/2"),
        (".5", "1/2"),
    ],
)
def test_shares(text, share):
    assert parse_share(text) == Fraction(share)


@pytest.mark.parametrize(
    ("text", "unit", "units"),
    [
        (4, None, 4),
        ("30d", "day", 30),
        ("30", "day", 30),
        ("48h", "day", 2),
        ("1w", "hour", 168),
        ("1.5h", "minute", 90),
        ("2 weeks", "week", 2),
        ("3mo", "month", 3),
        ("90s", "microsecond", 90_000_000),
        (0, "microsecond", 0),
    ],
)
def test_durations(text, unit, units):
    assert parse_mtd(text, unit) == units
    assert parse_mtd(spell_duration(units, unit), unit) == units


@pytest.mark.parametrize(
    ("text", "unit", "spelling"),
    [
        ("30d", None, "mtd=30`."),
        ("90min", "day", "mtd='1d'"),
        ("30d", "week", "mtd='5w'"),
        ("30d", "month", "mtd='1mo'"),
        ("2mo", "day", "mtd='60d'"),
        ("30", "microsecond", "mtd='30s'"),
        ("2.5", None, "mtd=3"),
        ("15m", "minute", "'min' or 'mo'"),
        ("-1", None, "30d"),
    ],
)
def test_a_duration_that_does_not_fit_shows_the_right_spelling(text, unit, spelling):
    with pytest.raises(InputError) as error:
        parse_mtd(text, unit)
    assert spelling in str(error.value)


@settings(max_examples=500)
@given(numberlike, st.sampled_from(UNITS))
def test_fuzz_numbers(value, unit):
    for parse in (parse_share, parse_amount, parse_timeout, lambda value: parse_mtd(value, unit)):
        with contextlib.suppress(UmepiError):
            assert parse(value) >= 0


names = st.text(st.one_of(st.sampled_from('{},"-> \t\n'), st.characters()), min_size=1, max_size=6)


@settings(max_examples=300)
@given(st.lists(st.lists(names, min_size=1, max_size=3, unique=True).map(sorted), min_size=1, max_size=3))
def test_episode_text_round_trips(steps):
    assert parse_episode(format_episode(steps)) == steps


@settings(max_examples=500)
@given(st.one_of(st.text(), st.text('{},"-> AB\n')))
def test_fuzz_episode_text(text):
    with contextlib.suppress(UmepiError):
        steps = parse_episode(text)
        assert parse_episode(format_episode(steps)) == steps


@pytest.mark.parametrize("text", ["", "A ->", "-> A", "{}", "{A, A}", "A, B", '"A', '"A" B', "{A -> B}"])
def test_unreadable_episodes(text):
    with pytest.raises(InputError, match="Cannot read the episode"):
        parse_episode(text)

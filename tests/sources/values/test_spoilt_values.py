"""Values that an export or a spreadsheet has dressed up or spoilt."""

import random
from datetime import date, datetime, timedelta

import pytest
from facts import assert_mentions


def log(*times):
    return "time|event\n" + "".join(f"{time}|e{at:03}\n" for at, time in enumerate(times))


MONTHS = {
    "{day}. {month} 2024 um 09:05 Uhr": "Januar Februar März April Mai Juni Juli August September Okt Nov Dezember",
    "Mo., {day}. {month} 2024 09:05": "Jän. Feb. Mrz. Apr. Mai Jun. Jul. Aug. Sept. Okt. Nov. Dez.",
    "mardi {day} {month} 2024 à 09h05": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "mar, {day} de {month} de 2024, 9:05": "enero feb marzo abril mayo junio julio agosto septiembre oct nov diciembre",
    "{day}-{month}-24 09:05": "gen feb mar apr mag giu lug ago set ott nov dic",
    "terça-feira, {day} de {month} de 2024 às 09:05": "jan. fev. março abr. maio jun. jul. ago. set. out. nov. dez.",
    "{day} {month} 2024 om 09:05": "jan feb mrt apr mei jun jul aug sep okt nov dec",
    "lør. {day}. {month} 2024 kl. 09:05": "januari februar marts april maj juni juli augusti sep. oktober nov. des.",
    "{day} {month} 2024, 09:05": "sty lut mar kwi maj cze lip sie wrz PAŹ lis grudnia",
    "{month} {day}, 2024 @ 09:05:00.000": "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
}


@pytest.mark.parametrize("pattern", MONTHS)
def test_names_of_months(load, pattern):
    load.text(log(*(pattern.format(day=2 * at, month=name) for at, name in enumerate(MONTHS[pattern].split(), 1))))
    assert load.events("timestamp") == [datetime(2024, month, 2 * month, 9, 5) for month in range(1, 13)]


@pytest.mark.parametrize(
    "text", ["14 jui 2024", "14. lip 2024.", "14 ma 2024", "31 févr. 2024", "14 marmot 2024", "by 3 May 2024"]
)
def test_a_month_that_is_in_doubt_is_not_read(load, text):
    assert repr(text) in load.refusal(log("1 mars 2024", "2 mars 2024", text))


def test_no_spelling_breaks_the_reading_of_dates(load):
    chance = random.Random(3)
    words = ["14", "1er", "2024", "24", "de", "à", "@", "août", "mar", "MÄRZ", "lip", "09:05", "9h05", "Uhr", "é", "º"]
    glue = [" ", " ", ". ", ", ", "-", "/", ""]
    texts = [
        "".join(chance.choice(words) + chance.choice(glue) for _ in range(chance.randint(1, 6))) for _ in range(3000)
    ]
    good = [date(2024, 1, 1) + timedelta(days) for days in range(400)]
    summary = load.text(log(*texts, *good), time_format="day-first", timezone="UTC", skip_bad_rows=True)
    assert 0 < summary.set_aside["unreadable time"] < len(texts)


@pytest.mark.parametrize("text_format", ["%d/%m/%Y", "%m/%d/%Y %H:%M"])
@pytest.mark.parametrize("days", [range(10, 15), range(0, 360, 7)])
def test_dates_that_a_spreadsheet_has_half_swapped(load, text_format, days):
    dates = [date(2024, 3, 1) + timedelta(day) for day in days]
    spoilt = [day.strftime(text_format if day.day > 12 else "%Y-%d-%m") for day in dates]
    assert_mentions(load.text(log(*spoilt)).warnings[0], "swapped the day and the month")
    mixed = [day.strftime(text_format if at % 2 else "%Y-%m-%d") for at, day in enumerate(dates)]
    assert not load.text(log(*mixed)).warnings


@pytest.mark.parametrize(
    ("times", "time_format", "is_rounded"),
    [
        (["1.71041E+12", "1710407101000"], "epoch_ms", True),
        (["1,71041E+09"], "epoch", True),
        (["1.7104E+12"], None, True),
        (["1710410000000", "1710420000000"], "epoch_ms", True),
        (["1.710407101E+12"], "epoch_ms", False),
        (["1710374400000", "1710460800000"], "epoch_ms", False),
        (["1700000000"], "epoch", False),
    ],
)
def test_times_that_a_spreadsheet_has_rounded(load, times, time_format, is_rounded):
    warnings = load.text(log(*times), time_format=time_format).warnings
    assert [times[0] in warning and "rounded" in warning for warning in warnings] == [True] * is_rounded


@pytest.mark.parametrize(
    ("strays", "facts"),
    [
        (["2099-01-01"], ["1 row", "2099-01-01"]),
        (["1970-01-01", "1970-01-01"], ["2 rows", "1970-01-01"]),
        (["1900-01-01", "2099-12-31"], ["2 rows", "2099-12-31"]),
        (["9999-12-31"], ["1 row", "9999-12-31"]),
        (["2026-01-01"], None),
        (["2099-01-01"] * 30, None),
    ],
)
def test_a_time_that_lies_far_from_the_others(load, strays, facts):
    warnings = load.text(log(*strays, *(date(2024, 1, 1) + timedelta(day) for day in range(300)))).warnings
    assert len(warnings) == bool(facts)
    for warning in warnings:
        assert_mentions(warning, *facts)


@pytest.mark.parametrize(
    ("zone", "facts"),
    [("IST", ["UTC+05:30 all year"]), ("cst", ["UTC-06:00 in January", "UTC-05:00 in July"]), ("EST", ["all year"])],
)
def test_a_short_name_of_a_zone_says_how_it_was_taken(load, zone, facts):
    assert_mentions(load.text(log("2024-07-01 12:00"), timezone=zone).warnings[0], *facts)
    assert not load.text(log("2024-07-01 12:00"), timezone="CET").warnings


@pytest.mark.parametrize("key", ["-", "(not set)", "Unknown", "undefined", "0"])
def test_a_sequence_that_stands_for_nobody(load, key):
    keys = [*[key] * 30, *range(1, 30)]
    (warning,) = load.text("sequence,time,event\n" + "".join(f"{k},{at},A\n" for at, k in enumerate(keys))).warnings
    assert repr(key) in warning


def test_an_ordinary_key_or_event_is_no_placeholder(load):
    assert not load.text("sequence,time,event\n" + "".join(f"{at % 9},{at},unknown\n" for at in range(50))).warnings


@pytest.mark.parametrize("spell", ['="{}"'.format, '"=""{}"""'.format])
def test_text_that_is_written_as_a_formula(load, spell):
    rows = [("time", "event", "utility", "shop"), ("2024-03-14", "007", "1.50", "01")]
    load.text("".join(",".join(map(spell, row)) + "\n" for row in rows) + '2024-03-15,=1+2,2,a="b"\n', keep="shop")
    assert load.events("event, utility") == [("007", "1.5"), ("=1+2", "2")]
    assert load.rows("SELECT shop FROM umepi.lines ORDER BY 1") == [("01",), ('a="b"',)]


def test_a_blank_line_changes_no_backslash(load):
    chance, compared = random.Random(5), 0
    for _ in range(25):
        names = ["".join(chance.choices(["a", " b", "\\", "\\\\", '\\"x', '"'], k=3)) for _ in range(3)]
        cells = [f"x{name}" if chance.random() < 0.5 else '"x{}"'.format(name.replace('"', '""')) for name in names]
        lines = [f"{at},{cell}\n" for at, cell in enumerate(cells)]
        load.text("time,event\n" + "\n".join(lines))
        assert load.events("time, event") == [(at, f"x{name}") for at, name in enumerate(names)]
        compared += any('\\"x' in name for name in names)
    assert compared > 5

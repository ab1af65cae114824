"""What a reader sees and does: the message, a phone, a printer, the keyboard and the mouse."""

import re

import pytest
from facts import assert_mentions, numbers_in

import umepi_db
from umepi_db.cli.example import SALES

from .conftest import frame
from .reading import ranks, rows

PHONE = {"width": 390, "height": 800}
STEPS = [f"Registration of the {word} examination" for word in ("first", "second", "third", "fourth", "fifth")]


@pytest.fixture(scope="module")
def garden(tmp_path_factory):
    with umepi_db.connect() as db:
        columns = {"sequence": "customer", "time": "day", "event": "product", "unit_utility": "price"}
        db.load(SALES, **columns, time_unit="day", returns="net")
        db.discover(mtd="30d")
        db.report(path := tmp_path_factory.mktemp("garden") / "run.html", unit="£")
    return path


@pytest.fixture
def log(db):
    """It has no amounts. In each case of its first path, the first step happens twice."""
    paths = [[STEPS[0], *STEPS]] * 60 + [[f"other{number}"] * 2 for number in range(200)]
    rows = [(case, time, name) for case, path in enumerate(paths) for time, name in enumerate(path)]
    db.load(frame(rows, ("sequence", "time", "event")))
    return db


def test_it_opens_with_what_is_at_stake(visit, garden):
    page = visit(garden)
    assert numbers_in(page.inner_text("#headline")) == ["7", "30", "63,621", "52.6%", "6", "5"]
    assert page.locator(".lead .figure").all_text_contents() == ["£24,681", "£13,509", "£11,256"]
    assert_mentions(page.locator(".lead").first.inner_text(), "57 of 400 customers", "24.4 times", "£23,668", "71%")
    assert page.locator("#flow .flow-arrow").all_inner_texts()[:2] == ["↓ 81%", "↓ 88%"]
    page.locator(".lead button").nth(2).click()
    assert page.inner_text("#selected-title") == "Episode 3"


def test_the_largest_order_leads_even_among_larger_baskets(visit, db, written):
    baskets = [(f"{name}{key}", 1, name + side, 9) for name in "abcd" for key in range(40) for side in "12"]
    orders = [(f"o{key}", time, name, 1) for key in range(40) for time, name in enumerate("xy")]
    db.load(frame(baskets + orders, ("sequence", "time", "event", "utility")))
    db.discover(mtd=1)
    assert visit(written(db)).locator(".lead .steps").all_inner_texts()[2:] == ["x → y"]


def test_orders_stand_apart_and_each_bar_is_its_rows_value(visit, garden):
    page = visit(garden)
    sections = [
        section.locator("tbody button").all_inner_texts() for section in page.locator("#episodes section").all()
    ]
    assert sections == [["1", "2", "4", "6", "7"], ["3"], ["5"]]
    assert rows(page, "episodes")[0][2:] == ["24,681", "57", "57", "24.4\N{MULTIPLICATION SIGN}", "17 days"]
    widths = [bar.bounding_box()["width"] for bar in page.locator("#episodes .bar span").all()]
    values = [int(row[2].replace(",", "")) for row in rows(page, "episodes")]
    assert [width / widths[0] for width in widths] == pytest.approx([value / values[0] for value in values], abs=0.01)


def test_no_page_gives_advice_on_flags_or_speaks_of_value_without_amounts(visit, log, written):
    groups = frame([(case, "ill" if case < 70 else "well") for case in range(260)], ("sequence", "group"))
    runs = [
        log.discover(mtd=9),
        log.discover(mtd=9, min_lift=1e6),
        log.mine(top_k=30, mtd=9),
        log.mine(min_util="100%", mtd=0),
        log.match(run=1),
        log.compare(groups=groups, mtd=9, ignore_activity=True),
        log.compare(groups=groups, mtd=9),
    ]
    for run in runs:
        text = visit(written(log, run=run.run_id, unit="£")).inner_text("body")
        assert not re.findall(r"(?i)--\w|umepi-db [a-z]|worth|valu|purchas|buy|bought|£|NaN|undefined|null", text)


def test_starts_and_occurrences_are_told_apart(visit, log, written):
    log.match([[STEPS[:1], STEPS[1:2]], [STEPS[1:2], STEPS[2:3]]], mtd=9)
    page = visit(written(log))
    assert_mentions(page.inner_text("#both-counts"), "120 starts", "60 occurrences")
    page.locator("#episodes tbody tr").nth(1).click()
    assert page.inner_text("#both-counts") == ""


def test_a_group_keeps_its_colour(visit, db, written):
    for names in ("xy", "xyz"):
        groups = [(case, names[case % len(names)]) for case in range(600)]
        events = [(case, 1, name + "!" if case % 7 < 3 else "other") for case, name in groups]
        db.load(frame(events, ("sequence", "time", "event")), replace=True)
        db.compare(mtd=1, groups=frame(groups, ("sequence", "group")))
        colours = visit(written(db)).eval_on_selector_all(
            ".bars > *",
            "bars => bars.map(bar => [bar.querySelector('bdi').textContent, "
            "getComputedStyle(bar.querySelector('.bar span')).borderTopColor])",
        )
        labels, shades = map(set, zip(*colours, strict=True))
        assert len(colours) > len(set(map(tuple, colours))) == len(labels) == len(shades)


def test_on_a_phone_a_path_runs_down_and_no_word_is_broken(visit, log, written):
    log.match([[[step] for step in STEPS]], mtd=9)
    page = visit(written(log))
    page.set_viewport_size(PHONE)
    page.reload()
    boxes = [step.bounding_box() for step in page.locator("#flow .step").all()]
    assert len({box["x"] for box in boxes}) == 1 and len({box["y"] for box in boxes}) == len(STEPS)
    lines_of_words = page.eval_on_selector_all(
        "#rules .event",
        """events => events.flatMap(({ firstChild: text }) => [...text.data.matchAll(/\\S+/g)].map(word => {
            const range = new Range();
            range.setStart(text, word.index);
            range.setEnd(text, word.index + word[0].length);
            return range.getClientRects().length;
        }))""",
    )
    assert set(lines_of_words) == {1}
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_choosing_an_event_shows_the_list_that_it_filters(visit, garden):
    page = visit(garden)
    page.set_viewport_size(PHONE)
    page.locator("#events").get_by_role("button", name="Tongs").click()
    assert ranks(page) == [3]
    assert 0 < page.locator("#episodes tbody tr").bounding_box()["y"] < PHONE["height"] - 50


def test_print_keeps_arrows_and_bars_without_backgrounds(visit, garden):
    page = visit(garden)
    page.emulate_media(media="print", color_scheme="dark")
    page.evaluate("document.querySelectorAll('*').forEach(node => { node.style.background = 'none' })")
    for selector in ("#episodes .bar", "#episodes .arrow", "#flow .arrow"):
        part = page.locator(selector).first
        drawn = part.screenshot()
        part.evaluate("node => { node.style.opacity = 0 }")
        assert drawn != part.screenshot(), selector
    assert not page.is_visible("#search")
    assert page.evaluate("getComputedStyle(document.body).color") == "rgb(27, 34, 48)"


def test_the_focus_follows_enter_and_comes_back(visit, garden):
    page = visit(garden)
    page.locator("#episodes").get_by_role("button", name="4", exact=True).focus()
    page.keyboard.press("Enter")
    assert page.inner_text(":focus") == "Episode 4"
    page.keyboard.press("Escape")
    assert page.inner_text(":focus") == "4"


@pytest.mark.parametrize("table", ["episodes", "rules"])
@pytest.mark.parametrize("width", [390, 1360])
def test_the_next_button_stays_under_the_pointer(visit, example_report, table, width):
    page = visit(example_report)
    page.set_viewport_size({"width": width, "height": 800})
    button, places = page.locator(f"#{table}").get_by_role("button", name="Next"), []
    for _ in range(8):
        button.click()
        places.append(button.bounding_box())
    assert places == places[:1] * 8


def test_dragging_copies_an_episode_and_selects_nothing(visit, garden):
    page = visit(garden)
    events = page.locator("#episodes tbody tr", has_text="Topsoil").locator(".event")
    events.last.scroll_into_view_if_needed()
    first, last = events.first.bounding_box(), events.last.bounding_box()
    page.mouse.move(first["x"] + 1, first["y"] + 5)
    page.mouse.down()
    page.mouse.move(last["x"] + last["width"] - 1, last["y"] + 5)
    page.mouse.up()
    assert page.evaluate("String(getSelection())") == "Raised bed + Topsoil → Seed potatoes"
    assert page.inner_text("#selected-title") == "Episode 1"


def test_the_search_reads_what_the_page_draws(visit, garden):
    page = visit(garden)
    for query, found in {
        "Hose ↔ Sprinkler": [5],
        "Sprinkler ↔ Hose": [5],
        "Sprinkler -> Hose": [5],
        "Barbecue+Tongs": [3],
        "Raised bed+Topsoil → Seed potatoes": [4],
        "Heater -> Greenhouse": [],
    }.items():
        page.fill("#search", query)
        assert ranks(page) == found, query

"""The page in headless Chromium."""

import itertools
from datetime import datetime

from facts import assert_mentions

from umepi_db.report import content

from .conftest import frame
from .reading import bars, facts, ranks, rows, sort_by

HOSTILE = [
    '</script><script>console.error("ran")</script>',
    '<img src=x onerror="console.error(1)">',
    "<!--<script>",
    "a -> b",
    '{x, "y"}',
    "it's &amp; \\u003c ${style} $script",
    "=1+1",
    "__proto__",
    "\x1b[31mred\u202e",
]
SHOWN = [*HOSTILE[:-1], "\\x1b[31mred\\u202e"]


def test_shows_the_run(visit, mined, example_report):
    page = visit(example_report)
    episodes = mined.run().episodes().rows(named=True)
    assert_mentions(page.inner_text("#headline"), "916 episodes", "at least 28.2", "30%")
    assert facts(page, "data").items() >= {"Total value": "94", "Time points": "6"}.items()
    assert_mentions(page.inner_text("#about-data"), "from 1 to 6")
    assert facts(page, "parameters").items() >= {"Min utility": "30%", "Max duration": "3"}.items()
    assert "Min support" not in facts(page, "parameters")
    assert [(row[1], int(row[2]), int(row[4])) for row in rows(page, "episodes")] == [
        (episode["steps"], episode["utility"], episode["support"]) for episode in episodes[:15]
    ]
    total = sum(episode["utility"] for episode in episodes)
    events = []
    for event, own_utility in {"D": 24, "E": 21, "A": 9, "B": 30, "C": 10}.items():
        holding = [episode["utility"] for episode in episodes if event in episode["episode"]]
        events.append([event, f"{sum(holding) / total:.1%}", str(len(holding)), str(own_utility)])
    assert rows(page, "events") == events

    rules = mined.rules().sort("confidence", "support", "episode_id", "split", descending=[False, True, False, False])
    for _ in ("descending", "ascending"):
        sort_by(page, "rules", "Confidence")
    assert page.inner_text("#rules .pager .note") == f"1\N{EN DASH}10 of {len(rules):,}"
    assert [[*row[1:3], row[5]] for row in rows(page, "rules")] == [
        [rule["antecedent_steps"], rule["consequent_steps"], f"{rule['confidence']:.1%}"]
        for rule in rules.head(10).rows(named=True)
    ]


def test_search(visit, mined, example_report):
    page = visit(example_report)
    episodes = mined.run().episodes()["steps"].to_list()

    def holds(event, steps):
        return any(event in step for step in steps)

    def b_then_a(steps):
        return any("B" in step and holds("A", steps[index + 1 :]) for index, step in enumerate(steps))

    for query, matches in {
        "c": lambda steps: holds("C", steps),
        "C, E": lambda steps: holds("C", steps) and holds("E", steps),
        "C E": lambda steps: holds("C", steps) and holds("E", steps),
        "{A, B}": lambda steps: any({"A", "B"} <= set(step) for step in steps),
        '{A, "B': lambda steps: any({"A", "B"} <= set(step) for step in steps),
        "A + B": lambda steps: any({"A", "B"} <= set(step) for step in steps),
        '"A" + "B"': lambda steps: any({"A", "B"} <= set(step) for step in steps),
        "C +": lambda steps: holds("C", steps),
        "B -> A": b_then_a,
        "B → A": b_then_a,
        "A+B": lambda steps: any({"A", "B"} <= set(step) for step in steps),
        "B ↔ A": lambda steps: any("A" in a and "B" in b for a, b in itertools.permutations(steps, 2)),
        "C ->": lambda steps: holds("C", steps),
    }.items():
        page.fill("#search", query)
        expected = [rank for rank, steps in enumerate(episodes, 1) if matches(steps)]
        assert page.inner_text("#matches") == f"{len(expected)} of 916 episodes", query
        assert ranks(page) == expected[:15], query
        assert page.inner_text("#selected-title") == f"Episode {expected[0]}"

    page.fill("#search", "no such event")
    assert ranks(page) == rows(page, "rules") == rows(page, "events") == []
    assert_mentions(page.inner_text("#episodes"), "No episode", "search")
    page.fill("#search", "")
    assert page.inner_text("#matches") == "916 episodes"


def test_sort_page_and_select(visit, mined, example_report):
    page = visit(example_report)
    by_support = mined.run().episodes().sort("support", "episode_id", descending=[True, False])["episode_id"].to_list()
    sort_by(page, "episodes", "Times")
    assert ranks(page) == by_support[:15]

    page.locator("#episodes tbody tr").first.click()
    occurrences = mined.run().occurrences(by_support[0]).sort("utility", "start_time", descending=[True, False])
    assert page.inner_text("#selected-title") == f"Episode {by_support[0]}"
    assert [tuple(map(int, row)) for row in rows(page, "occurrences")] == (
        occurrences.select("start_time", "end_time", "utility").rows()
    )
    assert bars(page) == {str(start): 1 for start in occurrences["start_time"]}
    page.select_option("#measure", "utility")
    assert bars(page) == {str(start): utility for start, utility in occurrences.select("start_time", "utility").rows()}

    page.locator("#episodes").get_by_role("button", name="Next").click()
    assert ranks(page) == by_support[15:30]
    sort_by(page, "episodes", "Value")
    sort_by(page, "episodes", "Value")
    assert ranks(page)[:2] == [916, 915]

    rank, position = page.evaluate(
        """() => {
            const chart = Chart.getChart("scatter");
            const { x, y } = chart.getDatasetMeta(0).data.at(-1);
            return [chart.data.datasets[0].data.at(-1).episode.rank, { x, y }];
        }"""
    )
    page.click("#scatter", position=position)
    page.get_by_role("heading", name=f"Episode {rank}", exact=True).wait_for()
    assert rank != by_support[0]
    assert page.inner_text("#episodes [aria-current] button") == str(rank)


def test_keyboard_in_a_narrow_window(visit, example_report):
    page = visit(example_report)
    page.set_viewport_size({"width": 360, "height": 700})
    page.reload()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for key in ["Tab"] * 4 + ["Enter"]:  # the search box, Previous, Next, and then the heading of the ranks
        page.keyboard.press(key)
    assert page.inner_text("#episodes [aria-sort=ascending]") == "#"
    for key in ["Tab"] * 4 + ["ArrowDown"] * 15:
        page.keyboard.press(key)
    assert page.inner_text("#selected-title") == "Episode 16"
    assert page.inner_text(":focus") == "16"


def test_names_stay_text(visit, db, written):
    data = [(name, 1, name, 100 - index) for index, name in enumerate(HOSTILE)]
    db.load(frame(data, ("sequence", "time", "event", "utility")), dataset=HOSTILE[0])
    db.mine(min_util_abs=1, mtd=0, exclude=[HOSTILE[1]])
    page = visit(written(db))
    mined_names = [name for name in SHOWN if name != HOSTILE[1]]
    assert HOSTILE[0] in page.title()
    assert HOSTILE[0] in page.inner_text("h1")
    assert "<img src=x" in facts(page, "parameters")["Excludes"]
    assert [row[1] for row in rows(page, "episodes")] == [[[name]] for name in mined_names]
    assert (page.locator("script").count(), page.locator("img").count()) == (3, 0)
    for index, name in enumerate(mined_names):
        page.fill("#search", "")
        page.locator("#events tbody button").nth(index).dispatch_event("click")
        assert [row[1] for row in rows(page, "episodes")] == [[[name]]]
        assert rows(page, "occurrences")[0][0] == name


def test_large_amounts_and_times_are_exact(visit, db, written):
    db.load(frame([(2**53 + 1, "a", 2**53 + 1), (2**53 + 3, "b", 2**53 + 2)]))
    db.mine(min_util_abs=1, mtd=2)
    page = visit(written(db))
    assert [row[2] for row in rows(page, "episodes")] == [f"{n:,}" for n in (2**54 + 3, 2**53 + 2, 2**53 + 1)]
    assert rows(page, "occurrences") == [[str(2**53 + 1), str(2**53 + 3), f"{2**54 + 3:,}"]]
    assert bars(page) == {str(2**53 + 1): 1}
    assert facts(page, "data")["Total value"] == f"{2**54 + 3:,}"


def test_timestamps_and_sequences(visit, db, written):
    days = [("ann", 1, 3, "2.50"), ("bob", 1, 7, "1.25"), ("bob", 6, 30, "4")]
    data = [(who, datetime(2024, month, day, 9), "tea", price) for who, month, day, price in days]
    db.load(frame(data, ("sequence", "time", "event", "utility")), time_unit="day")
    db.mine(top_k=1, mtd="7d")
    page = visit(written(db))
    assert page.inner_text("#timeline-title") == "Occurrences starting per week"
    assert bars(page) == {"2024-01-01": 2, "2024-06-24": 1}
    assert rows(page, "occurrences")[:2] == [
        ["bob", "2024-06-30", "2024-06-30", "4.00"],
        ["ann", "2024-01-03", "2024-01-03", "2.50"],
    ]
    assert facts(page, "selected-facts")["Sequences"] == "2"
    assert "no rules" in page.inner_text("#rules")


def test_an_empty_run(visit, example, written):
    example.mine(min_util="100%", mtd=0)
    page = visit(written(example))
    assert_mentions(page.inner_text("#headline"), "No episode", "at least 94")
    assert "found nothing" in page.inner_text("#empty h2")
    assert not page.is_visible("#search")


def test_says_what_it_leaves_out(visit, mined, written, monkeypatch):
    monkeypatch.setattr(content, "MOST_EPISODES", 100)
    monkeypatch.setattr(content, "MOST_TRACED_EPISODES", 10)
    monkeypatch.setattr(content, "MOST_LISTED_OCCURRENCES", 1)
    page = visit(written(mined))
    assert_mentions(page.inner_text("#about-data"), "best 100", "other 816", "best 10 episodes")
    assert len(rows(page, "occurrences")) == 1
    page.locator("#episodes tbody tr").nth(11).click()
    assert not page.is_visible("#timeline")
    assert_mentions(page.inner_text("#untraced"), "best 10 episodes")


def test_no_arrow_where_there_is_no_order(visit, db, written):
    long = [f"a_step_with_a_rather_long_name_{number}" for number in range(8)]
    habits = [["tea", "milk"]] * 60 + [["milk", "tea"]] * 55 + [long] * 60 + [[f"other{n}"] * 2 for n in range(200)]
    data = [(case, time, name) for case, habit in enumerate(habits) for time, name in enumerate(habit)]
    db.load(frame(data, ("sequence", "time", "event")))
    db.discover(mtd=9, min_lift=1.1)
    page = visit(written(db))
    assert "% of all events" in page.inner_text("#headline")
    assert_mentions(page.inner_text("#headline"), "2 with several steps", "1 shows a real order")
    page.locator("#episodes tbody tr", has_text="tea").click()
    assert_mentions(page.inner_text("#selected-sentence"), "either order", "occur 55 times")
    assert page.locator("#episodes tr:has-text('tea') .arrow").all_inner_texts() == ["↔ "]
    assert page.locator("#flow .event").all_text_contents() == long


def test_discovered_names_stay_text(visit, db, written):
    pairs = list(itertools.pairwise(HOSTILE))[::2]
    data = [(f"{pair}{n}", time, name, 1) for pair in pairs for n in range(20) for time, name in enumerate(pair)]
    db.load(frame(data, ("sequence", "time", "event", "utility")))
    db.discover(mtd=1)
    page = visit(written(db))
    assert sorted(page.locator("#flow .event").all_text_contents()) == sorted(HOSTILE[:8])
    assert (page.locator("script").count(), page.locator("img").count()) == (3, 0)


def test_finding_nothing_is_a_finding(visit, example, written):
    example.discover(mtd=1)
    page = visit(written(example))
    assert_mentions(page.inner_text("#headline"), "Nothing beats chance", "1 time step")
    assert "stands out from chance" in page.inner_text("#empty h2")


def test_a_total_that_is_not_positive_has_no_shares(visit, db, written):
    db.load(frame([(1, "a", 5), (2, "b", -2), (9, "c", -7)]), losses="keep")
    db.mine(top_k=4, mtd=1)
    page = visit(written(db))
    assert "%" not in page.inner_text("#headline") + page.inner_text("#episodes") + page.inner_text("#selected")
    utilities = db.run().episodes()["utility"]
    assert [int(row[2]) for row in rows(page, "episodes")] == list(utilities)


def test_a_loss_has_a_bar_of_another_colour(visit, db, written):
    habits = [("a", "b", 5), ("c", "d", -4), ("e", "f", 0)]
    data = [(f"{x}{n}", time, name, u) for x, y, u in habits for n in range(30) for time, name in enumerate((x, y))]
    db.load(frame(data, ("sequence", "time", "event", "utility")), losses="keep")
    db.discover(mtd=1)
    page = visit(written(db))
    assert [row[2] for row in rows(page, "episodes")] == ["300", "0", "-240"]
    page.locator("#episodes tbody tr", has=page.locator(".bar .loss")).click()
    assert "They lose 240 in all" in page.inner_text("#selected-sentence")
    assert page.is_visible("#about-shares")


def test_a_comparison_has_a_sentence_and_two_bars_for_each_row(visit, db, written):
    data = [(case, 1, "tea" if case % 10 < (8 if case < 100 else 1) else "milk", 2) for case in range(300)]
    db.load(frame(data, ("sequence", "time", "event", "utility")))
    db.compare(
        mtd=1,
        groups=frame([(case, HOSTILE[0] if case < 100 else "kept") for case in range(300)], ("sequence", "group")),
    )
    page = visit(written(db))
    assert_mentions(page.inner_text("#headline"), "1 episode", "1 time step", "group apart", "how busy")
    assert_mentions(page.inner_text("#introduction"), "'kept' has 200 cases")
    assert_mentions(page.inner_text("#leads"), "90% of “kept”", f"20% of “{HOSTILE[0]}”")
    captions = page.locator(".bars .caption > *").all_text_contents()
    assert captions == [HOSTILE[0], "20% (20 of 100)", "kept", "90% (180 of 200)"]
    assert [row[1] for row in rows(page, "occurrences")].count("kept") > 0
    assert not page.is_visible("#flow-card")
    page.set_viewport_size({"width": 360, "height": 700})
    page.reload()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_funnel_of_an_episode_and_then_beside_now(visit, db, written):
    visits = {"a": [(1, "visit"), (2, "cart"), (5, "pay")], "b": [(1, "visit"), (4, "cart")], "c": [(9, "visit")]}
    db.load(frame([(key, *each) for key, own in visits.items() for each in own], ("sequence", "time", "event")))
    db.match(["visit -> cart -> pay", "lost -> pay", "pay"], mtd=4)
    page = visit(written(db))
    assert rows(page, "funnel") == [
        [[["visit"]], "3", "", "1", ""],
        [[["cart"]], "2", "100%", "", "2 time steps1 to 3 time steps"],
        [[["pay"]], "1", "50%", "", "3 time steps"],
    ]
    for rank, has_funnel in (("2", True), ("3", False)):
        page.locator("#episodes").get_by_role("button", name=rank, exact=True).click()
        assert page.is_visible("#funnel") == has_funnel
    assert "NaN" not in page.inner_text("main")
    db.match(run=1)
    page = visit(written(db))
    assert page.locator(".bars .caption bdi").all_text_contents() == ["then", "now"] * 3
    assert "too little data" in page.inner_text("#selected-sentence")


def test_an_episode_that_never_occurs_has_no_lift(visit, db, written):
    db.load(frame([(1, "visit", 1), (2, "pay", 1)]))
    db.match(["lost -> pay", "visit -> pay"], mtd=4)
    page = visit(written(db))
    assert {row[0]: row[3] for row in rows(page, "episodes")} == {"1": "", "2": "2\N{MULTIPLICATION SIGN}"}


def test_one_traced_episode_is_not_counted(visit, mined, written, monkeypatch):
    monkeypatch.setattr(content, "MOST_TRACED_ROWS", 1)
    assert_mentions(visit(written(mined)).inner_text("#about-data"), "the best episode only")

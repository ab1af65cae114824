"""--time-budget, and the advice on a search that does not end. No test here depends on the machine's speed."""

import pytest
from cases import answer, load
from facts import assert_mentions

from umepi_db import InputError, RunStoppedError
from umepi_db.mining import advice, obstacles, run
from umepi_db.runs.budgets import BudgetExceeded

CYCLE = [("x", time, "ABC"[time % 3], 1) for time in range(150)]
QUESTION = {"top_k": 20, "min_length": 2, "min_support": 3}
# One customer buys the same 60 things every week. Two hundred others buy two each.
WHOLESALER = [("big", 7 * week, f"e{event:02}", 9 + week * event % 5) for week in range(4) for event in range(60)] + [
    (f"c{customer}", day, f"e{(customer + day) % 3:02}", 1) for customer in range(200) for day in (0, 1)
]
ONE_ORDER = [("big", 1, f"e{event:02}", 1) for event in range(60)] + [("small", 1, "e00", 1)]


@pytest.fixture
def finishes_up_to(monkeypatch):
    """Makes the time run out on any search beyond a length. Returns the turns that were taken."""

    def limit(longest, budget="time_budget"):
        search, taken = run._Mining._search, []

        def limited(self, plan, seed=None):
            taken.append((plan.max_length, seed))
            if plan.request.time_budget and (plan.max_length or 99) > longest:
                raise BudgetExceeded(budget)
            search(self, plan, seed)

        monkeypatch.setattr(run._Mining, "_search", limited)
        return taken

    return limit


def test_an_easy_question_finishes_whole(example):
    budgeted = example.mine(top_k=5, mtd=3, time_budget="1h")
    assert answer(budgeted) == answer(example.mine(top_k=5, mtd=3))
    assert (budgeted.parameters["max_length"], budgeted.parameters["time_budget"]) == (None, 3600)
    assert "exact among" not in str(budgeted)
    assert budgeted.warnings == ()


@pytest.mark.parametrize("options", [{}, {"closed": True}, {"no_repeat": True, "occurrence_utility": "max"}])
def test_the_last_finished_length_is_stored_as_complete(example, finishes_up_to, options):
    finishes_up_to(4)
    budgeted = example.mine(top_k=5, mtd=3, time_budget="1h", **options)
    limited = example.mine(top_k=5, mtd=3, max_length=4, **options)
    assert (answer(budgeted), budgeted.threshold) == (answer(limited), limited.threshold)
    assert example.runs().select("status", "max_length").row(0) == ("complete", 4)
    assert_mentions(str(budgeted), "exact among", "4 events")


def test_each_length_starts_from_the_threshold_before(example, finishes_up_to):
    two, three, four = (example.mine(top_k=5, mtd=3, max_length=length).threshold for length in (2, 3, 4))
    taken = finishes_up_to(4)
    example.mine(top_k=5, mtd=3, time_budget="1h")
    assert taken == [(2, None), (3, two), (None, three), (4, three), (5, four)]


def test_lengths_stay_between_the_limits_that_were_asked_for(example, finishes_up_to):
    taken = finishes_up_to(9)
    assert example.mine(top_k=5, mtd=3, min_length=3, max_length=4, time_budget="1h").parameters["max_length"] == 4
    assert [length for length, _ in taken] == [3, 4]


def test_a_budget_too_short_for_any_length_stops_the_run(example):
    with pytest.raises(RunStoppedError, match="raise `time_budget="):
        example.mine(top_k=5, mtd=3, time_budget="1us")
    assert example.runs()["status"].to_list() == ["stopped: time-budget"]


@pytest.mark.parametrize("other", ["timeout", "max_episodes"])
def test_the_other_budgets_still_stop_the_run(example, finishes_up_to, other):
    finishes_up_to(3, other)
    with pytest.raises(RunStoppedError, match=f"`{other}=`"):
        example.mine(top_k=5, mtd=3, time_budget="1h", timeout="1h")


def test_a_budget_needs_top_k(example):
    with pytest.raises(InputError, match="time_budget=` needs `top_k="):
        example.mine(min_util="50%", mtd=3, time_budget="20s")


def test_a_real_budget_ends_an_endless_search(db):
    load(db, CYCLE)
    budgeted = db.mine(**QUESTION, mtd=90, time_budget="6s")
    assert answer(budgeted) == answer(db.mine(**QUESTION, mtd=90, max_length=budgeted.parameters["max_length"]))


def advice_on(db, monkeypatch, **question):
    """What is said of a search once it has looked at 5,000 candidates; the run is then stopped."""
    heard, searches = [], []
    tick = run._Mining._tick

    def hear(message):
        if "no end in sight" in message:
            heard.append(message)
            raise BudgetExceeded("timeout")

    monkeypatch.setattr(run._Mining, "_tick", lambda self, share: (searches.append(self), tick(self, share)))
    monkeypatch.setattr(advice.Patience, "has_run_out", lambda *_: searches[-1]._found.candidates > 5_000)
    with pytest.raises(RunStoppedError) as stop:
        db.mine(**question, on_warning=hear, timeout="1h", threads=1, max_episodes=10**9)
    monkeypatch.undo()
    return heard[0], str(stop.value)


def test_repeating_events_are_named(db, monkeypatch):
    load(db, CYCLE)
    for message in advice_on(db, monkeypatch, **QUESTION, mtd=90):
        assert all(word in message for word in ("'A'", "no_repeat=True", "time_budget="))
        assert "min_support=" not in message
    assert db.mine(**QUESTION, mtd=90, no_repeat=True).episode_count == 12


def test_a_long_search_that_ends_in_repeats_says_so(db, monkeypatch):
    monkeypatch.setattr(obstacles, "LONG_SEARCH", 10)
    load(db, CYCLE[:40])
    assert "no_repeat=True" in db.mine(**QUESTION, mtd=9).warnings[0]
    assert db.mine(**QUESTION, mtd=9, no_repeat=True).warnings == ()


def test_the_few_sequences_are_named(db, monkeypatch):
    load(db, WHOLESALER)
    for message in advice_on(db, monkeypatch, min_util_abs=1500, min_support=3, mtd=1):
        assert "sequence 'big'" in message
        assert "min_sequences=4` " in message
    assert db.mine(**QUESTION, mtd=1, min_sequences=4).status == "complete"


def test_a_single_window_is_named(db, monkeypatch):
    load(db, ONE_ORDER)
    for message in advice_on(db, monkeypatch, min_util_abs=30, mtd=0):
        assert all(word in message for word in ("'big'", "min_support=2", "closed=True"))
    assert db.mine(min_util_abs=30, mtd=0, closed=True).episodes()["length"].to_list() == [60]


@pytest.mark.parametrize(
    ("share_at", "runs_out_at"),
    [
        pytest.param(lambda second: 0.5, 10, id="stuck"),
        pytest.param(lambda second: 0.1 + second / 10_000, 10, id="creeping"),
        pytest.param(lambda second: min(second, 20) / 100, 38, id="stuck later"),
        pytest.param(lambda second: second / 120, None, id="slow and steady"),
        pytest.param(lambda second: second // 4 / 30, None, id="in lumps"),
    ],
)
def test_patience_runs_out_only_without_an_end_in_sight(monkeypatch, share_at, runs_out_at):
    patience = advice.Patience(started=0)

    def has_run_out(second):
        monkeypatch.setattr(advice.time, "monotonic", lambda: second)
        return patience.has_run_out(share_at(second))

    assert next(filter(has_run_out, range(1, 100)), None) == runs_out_at

"""The engine against the oracle, on seeded random data."""

import os
import random
from decimal import Decimal
from itertools import combinations
from unittest import mock

import oracle
import pytest
from cases import (
    answer,
    load,
    random_filters,
    random_rows,
    random_step_rules,
    repeated_baskets,
    threshold_on_an_episode,
    with_losses,
    with_ties,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import umepi_db
from umepi_db.mining import plan, top_k
from umepi_db.mining.pruning import closed, length, locally, lone_occurrences, lookahead
from umepi_db.mining.walk import batches, tables

# Raise it for a longer hunt: UMEPI_TEST_EXAMPLES=1000 pytest tests/mining/test_engine.py
EXAMPLES = int(os.environ.get("UMEPI_TEST_EXAMPLES", "24"))
seeded = given(st.integers(0, 2**32).map(random.Random))


def check(rng, rows, options):
    """Small data would never take the paths that large data does, so the sizes that choose them are drawn too."""
    batch_rows = rng.choice([40, 200, 10**6, 10**6, 10**6])
    always_prune = rng.random() < 0.7
    with (
        mock.patch.multiple(batches, BATCH_ROWS=batch_rows, BATCH_ROWS_PER_REST_ROW=0),
        mock.patch.multiple(
            locally,
            FEW_REST_ROWS=0,
            LONG_REST=0 if always_prune else 2,
            SMALL_BASKET=0 if always_prune else 1.5,
            WORTHWHILE_SHARE=0.99 if always_prune else 0.5,
            ROUND_SHARE=rng.choice([0.5, 0.99]),
            WORTHWHILE_ROWS=rng.choice([0, 10**6]),
        ),
        mock.patch.multiple(
            lookahead,
            MANY_ENDS=rng.choice([0, 0, 10**6]),
            ENDS_PER_EVENT=0,
            SHORT_REST=0,
            HOPELESS=rng.choice([2, 1000]),
            WORTHWHILE_SHARE=rng.choice([0, 0.4]),
        ),
        mock.patch.multiple(plan, EXACT_IN_FLOATING_POINT=rng.choice([0, 2**53])),
        mock.patch.multiple(tables, MANY_ROWS=rng.choice([0, 10**6])),
        mock.patch.multiple(plan, SHORT_RANGE=3),
        mock.patch.multiple(length, FEW_ENDS=rng.choice([0, 4, 100])),
        mock.patch.multiple(closed, SAMPLE=1, MANY_ENDS=rng.choice([0, 10**6])),
        mock.patch.multiple(lone_occurrences, MOST_CHOICES=rng.choice([5, 10**6, 10**6]), FEW_ENDS=rng.choice([2, 9])),
        mock.patch.multiple(
            top_k,
            PILOT_EVENTS=rng.randint(1, 4),
            SAMPLE_FROM=rng.choice([0, 10**6]),
            SAMPLE_STRIDE=2,
            SAMPLE_BLOCK=3,
            SAMPLE_SUPPORT=1,
            GUESS_PERCENT=rng.choice([50, 150]),
        ),
        umepi_db.connect() as db,
    ):
        load(db, rows, losses="keep")
        run = db.mine(**options, threads=rng.choice([1, 2]))
        assert answer(run) == oracle.mine(rows, **options), (rows, options)
        occurrences = oracle.minimal_occurrences(rows, options["mtd"], **oracle.step_rules(options))
        for steps, sequences in run.episodes().select("steps", "sequences").rows():
            assert sequences == len({occurrence[0] for occurrence in occurrences[tuple(map(tuple, steps))]})
        for steps, support in run.rules().select("antecedent_steps", "antecedent_support").rows():
            assert support == len(occurrences[tuple(map(tuple, steps))])


def random_basics(rng):
    return {"mtd": rng.choice([0, 1, 2, 3, 3, 4]), "occurrence_utility": rng.choice(["earliest", "earliest", "max"])}


@settings(max_examples=EXAMPLES)
@seeded
def test_threshold_exactly_on_an_episode(rng):
    rows, options = random_rows(rng), random_basics(rng)
    check(rng, rows, options | {"min_util_abs": threshold_on_an_episode(rng, rows, options)})


@settings(max_examples=EXAMPLES)
@seeded
def test_episodes_that_occur_once(rng):
    """Many events and one short sequence, so that most nodes have a lone occurrence and a few events repeat."""
    rows = [
        ("x", time, event, rng.choice([0, 1, 2, 3, 5, 9]))
        for time in range(rng.randint(2, 6))
        for event in rng.sample("ABCDEFGHI", rng.randint(1, 3))
    ]
    options = random_basics(rng)
    check(rng, rows, options | {"min_util_abs": threshold_on_an_episode(rng, rows, options)})


@settings(max_examples=EXAMPLES)
@seeded
def test_episodes_that_occur_alike(rng):
    rows, options = repeated_baskets(rng), random_basics(rng)
    check(rng, rows, options | random_question(rng, rows, options))


@settings(max_examples=EXAMPLES * 2)
@seeded
def test_filters(rng):
    rows = random_rows(rng)
    options = random_basics(rng) | random_filters(rng, rows)
    check(rng, rows, options | {"min_util_abs": threshold_on_an_episode(rng, rows, options)})


@settings(max_examples=EXAMPLES)
@seeded
def test_top_k_with_ties_filters_and_thresholds(rng):
    rows = random_rows(rng)
    options = random_basics(rng) | (random_filters(rng, rows) if rng.random() < 0.5 else {})
    if rng.random() < 0.3:
        options["min_util"] = rng.choice([Decimal("0.1"), Decimal("0.35")])
    check(rng, rows, options | {"top_k": rng.choice([1, 2, 3, 7, 20, 100])})


@settings(max_examples=EXAMPLES)
@seeded
def test_every_bound_and_order(rng):
    rows = random_rows(rng)
    options = random_basics(rng) | (random_filters(rng, rows) if rng.random() < 0.5 else {})
    wanted = {"top_k": 5} if rng.random() < 0.3 else {"min_util_abs": threshold_on_an_episode(rng, rows, options)}
    variant = {
        "bound": rng.choice(["auto", "baseline", "opt", "opt-prime"]),
        "order": rng.choice(["ewu-asc", "ewu-desc", "lexicographic", "occurrence"]),
    }
    check(rng, rows, options | wanted | variant)


@settings(max_examples=EXAMPLES * 2)
@seeded
def test_closed(rng):
    rows = random_rows(rng) if rng.random() < 0.5 else repeated_baskets(rng)
    options = random_basics(rng) | (random_filters(rng, rows) if rng.random() < 0.5 else {}) | {"closed": True}
    check(rng, rows, options | random_question(rng, rows, options))


@settings(max_examples=EXAMPLES * 2)
@seeded
def test_losses(rng):
    rows = with_losses(rng, random_rows(rng) if rng.random() < 0.7 else repeated_baskets(rng))
    options = random_basics(rng) | (random_filters(rng, rows) if rng.random() < 0.5 else {})
    check(rng, rows, options | random_question(rng, rows, options))


@settings(max_examples=EXAMPLES)
@seeded
def test_length_limits(rng):
    rows = random_rows(rng) if rng.random() < 0.5 else repeated_baskets(rng)
    options = random_basics(rng) | {"max_length": rng.randint(3, 7)}
    check(rng, rows, options | random_question(rng, rows, options))


@settings(max_examples=EXAMPLES * 2)
@seeded
def test_rules_for_steps(rng):
    rows = random_rows(rng) if rng.random() < 0.8 else repeated_baskets(rng)
    rows = with_losses(rng, rows) if rng.random() < 0.25 else rows
    rows = with_ties(rng, rows) if (has_ties := rng.random() < 0.3) else rows
    options = random_basics(rng) | {"mtd": rng.randint(1, 2 if has_ties else 5)}
    options |= random_step_rules(rng, rows, options["mtd"]) | (random_filters(rng, rows) if rng.random() < 0.4 else {})
    options |= {"closed": False} | ({"shape": "any"} if options.get("shape") == "simultaneous" else {})
    check(rng, rows, options | random_question(rng, rows, options) | {"bound": "auto"})


@settings(max_examples=EXAMPLES // 2)
@seeded
def test_points_that_share_a_time(rng):
    rows = with_ties(rng, random_rows(rng))
    options = (
        random_basics(rng) | {"mtd": rng.randint(0, 1)} | (random_filters(rng, rows) if rng.random() < 0.7 else {})
    )
    check(rng, rows, options | random_question(rng, rows, options))


def random_question(rng, rows, options):
    bound = {"bound": rng.choice(["baseline", "opt", "opt-prime"])} if rng.random() < 0.2 else {}
    if rng.random() < 0.5:
        return bound | {"top_k": rng.choice([1, 3, 7, 20, 100])}
    return bound | {"min_util_abs": max(0, threshold_on_an_episode(rng, rows, options))}


@settings(max_examples=EXAMPLES // 2)
@seeded
def test_occurrences_rules_and_explain(rng):
    rows = random_rows(rng)
    options = random_basics(rng) | (random_filters(rng, rows) if rng.random() < 0.5 else {})
    expected = oracle.minimal_occurrences(rows, options["mtd"], options["occurrence_utility"])
    with umepi_db.connect() as db:
        half = len(rows) // 2
        for part in filter(None, (rows[:half], rows[half:])):
            load(db, part, append=True)
        run = db.mine(**options, top_k=15)
        episodes = [episode for episode, _, _ in answer(run)]
        stored = db.sql(
            "select episode_id, sequence, start_time, end_time, o.utility"
            " from episodes e, occurrences(e.run_id, e.episode_id) o order by all"
        )
        assert stored.rows() == [(rank, *row) for rank, episode in enumerate(episodes, 1) for row in expected[episode]]

        rules = run.rules().sort("episode_id", "split").select("antecedent", "consequent", "antecedent_support")
        assert rules.rows() == [
            (oracle.text(episode[:split]), oracle.text(episode[split:]), len(expected[episode[:split]]))
            for episode in episodes
            for split in range(1, len(episode))
        ]

        episode = rng.choice(sorted(expected))
        explained = db.explain(oracle.text(episode))
        assert explained.occurrences.select("sequence", "start_time", "end_time", "utility").rows() == expected[episode]
        assert (explained.utility, explained.support) == (
            sum(row[3] for row in expected[episode]),
            len(expected[episode]),
        )


@pytest.mark.parametrize("batch_rows", [1, 3])
def test_batches_of_a_few_rows(db, batch_rows):
    rows = [
        ("x", time, event, time % 3) for time, events in enumerate(["AB", "A", "BC", "AB", "C"]) for event in events
    ]
    load(db, rows)
    with mock.patch.multiple(batches, BATCH_ROWS=batch_rows, BATCH_ROWS_PER_REST_ROW=0):
        assert answer(db.mine(mtd=2, min_util_abs=5)) == oracle.mine(rows, mtd=2, min_util_abs=5)


def test_a_later_end_can_be_worth_more_than_a_length_limit_allows_the_first(db):
    load(db, [("x", 1, "A", 1), ("x", 2, "B", 0), ("x", 3, "B", 100), ("x", 3, "C", 100)])
    run = db.mine(min_util_abs=201, mtd=2, max_length=3, order="lexicographic")
    assert run.episodes()["episode"].to_list() == ["A -> {B, C}"]


def test_a_long_episode(db):
    load(db, [("x", time, f"e{time:03}", 1) for time in range(150)])
    (episode,) = db.mine(mtd=200, min_util="100%").episodes()["steps"].to_list()
    assert episode == [[f"e{time:03}"] for time in range(150)]


@given(st.lists(st.integers(0, 9), max_size=7).map(sorted), st.integers(1, 140))
def test_kth_smallest_subset_sum(values, k):
    sums = sorted(sum(subset) for size in range(len(values) + 1) for subset in combinations(values, size))
    assert top_k.kth_smallest_subset_sum(values, k) == (sums[k - 1] if k <= len(sums) else None)

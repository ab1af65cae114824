import random

import cases
import pytest

import umepi_db
from umepi_db.tracing.steps import contains

from .planted import MTD, noise, plant, steps_of

CHAIN = (("a",), ("b", "c"), ("d",))
PAIR = (("p", "q"),)
LOOP = (("open",), ("work",), ("open",))
CAUSES = [(("heat",), ("alarm",)), (("dust",), ("alarm",))]
RARE = (("e30",), ("rare",))


@pytest.fixture(scope="module")
def shop():
    rng = random.Random(2)
    rows = noise(rng) + plant(rng, CHAIN, 90, utility=20) + plant(rng, PAIR, 40) + plant(rng, LOOP, 30, utility=1)
    rows += plant(rng, CAUSES[0], 30, utility=0) + plant(rng, CAUSES[1], 15, utility=0)
    rows += [*plant(rng, RARE, 3, utility=0, missed=0), ("s1", 1, "once", 1)]
    with umepi_db.connect() as db:
        cases.load(db, rows)
        yield db


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"top_k": 2}, [CHAIN, PAIR]),
        ({"min_support": 50}, [CHAIN]),
        ({"min_sequences": 50}, [CHAIN]),
        ({"exclude": "b", "top_k": 1}, [(("a",), ("c",), ("d",))]),
        ({"shape": "simultaneous"}, [(("b", "c"),), PAIR]),
        ({"ends_with": "alarm"}, CAUSES),
        ({"starts_with": "dust"}, CAUSES[1:]),
        ({"starts_with": "alarm"}, []),
        ({"starts_with": "b"}, [CHAIN[1:]]),
        ({"ends_with": "c"}, [CHAIN[:2]]),
        ({"contains": "c"}, [CHAIN]),
        ({"contains": ["d", "a"]}, [CHAIN]),
        ({"starts_with": "a", "ends_with": "d", "contains": "c"}, [CHAIN]),
        ({"starts_with": "d", "ends_with": "a"}, []),
        ({"starts_with": "open", "ends_with": "open"}, [LOOP]),
    ],
)
def test_filters(shop, options, expected):
    assert steps_of(shop.discover(mtd=MTD, **options)) == expected


def test_shape_length_and_lift_are_honoured(shop):
    serial = steps_of(shop.discover(mtd=MTD, shape="serial", max_length=2))
    assert serial
    assert {tuple(map(len, steps)) for steps in serial} == {(1, 1)}
    lifts = shop.discover(mtd=MTD).episodes()["lift"]
    assert shop.discover(mtd=MTD, min_lift=lifts.median()).episodes()["lift"].min() >= lifts.median() > lifts.min()


def test_a_rare_event_needs_less_evidence_when_it_is_asked_about(shop):
    assert RARE not in steps_of(shop.discover(mtd=MTD))
    assert steps_of(shop.discover(mtd=MTD, ends_with="rare")) == [RARE]


@pytest.mark.parametrize(
    ("options", "advice"), [({"max_length": 1}, "leaves nothing to test"), ({"contains": "once"}, "happens once,")]
)
def test_a_flag_that_leaves_nothing_is_named(shop, options, advice):
    run = shop.discover(mtd=MTD, **options)
    assert run.episode_count == 0
    assert advice in run.warnings[0]
    assert ("the filters" in str(run)) == ("contains" in options)


@pytest.mark.parametrize(("budget", "flag"), [({"timeout": 0.001}, "timeout"), ({"max_episodes": 1}, "max-episodes")])
def test_a_budget_stops_the_run(shop, budget, flag):
    with pytest.raises(umepi_db.RunStoppedError, match=f"raise `{flag.replace('-', '_')}=`") as stopped:
        shop.discover(mtd=MTD, **budget)
    run = shop.run(stopped.value.run_id)
    assert (run.status, run.episode_count, run.covered_utility) == (f"stopped: {flag}", 0, None)


def test_progress_rises_to_the_end(shop):
    heard = []
    run = shop.discover(mtd=MTD, progress=lambda *report: heard.append(report))
    assert heard == sorted(heard)
    assert (heard[0], heard[-1]) == ((0, 0), (1, run.episode_count))


def test_an_interrupt_stores_nothing(shop):
    def interrupt(share, _):
        if share:
            raise KeyboardInterrupt

    before = len(shop.runs())
    with pytest.raises(KeyboardInterrupt):
        shop.discover(mtd=MTD, progress=interrupt)
    assert len(shop.runs()) == before


def test_containment_keeps_order_and_steps_apart():
    assert contains(((1,), (2, 3), (4,)), ((3,), (4,)))
    assert not contains(((1,), (2, 3), (4,)), ((4,), (1,)))
    assert not contains(((1,), (2, 3), (4,)), ((2,), (3,)))
    assert not contains(((1,), (2,)), ((1, 2),))

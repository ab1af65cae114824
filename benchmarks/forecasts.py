"""How good the chances of `next` are on real data, and how long it takes."""

import bisect
import functools
import itertools
import random
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

import umepi_db

from .bench import SHOP_FLAGS, Bench, table

_EPOCH = date(1970, 1, 1).toordinal()
_COUNTED_DAYS = 180


class _Trial(NamedTuple):
    file: str
    mtd: int
    episodes: list[tuple[str, str]]
    days: Sequence[int]


def _days(*dates: str) -> list[int]:
    return [date.fromisoformat(each).toordinal() - _EPOCH for each in dates]


_GROCERIES = [
    ("BABY FOODS", "DIAPERS & DISPOSABLES"),
    ("FLUID MILK PRODUCTS", "COLD CEREAL"),
    ("CAT FOOD", "CAT LITTER"),
    ("PASTA SAUCE", "DRY NOODLES/PASTA"),
    ("COFFEE", "COFFEE"),
    ("BAG SNACKS", "BEERS/ALES"),
    ("EGGS", "BATH TISSUES"),
    ("SOFT DRINKS", "FLUID MILK PRODUCTS"),
]
_TRIALS = [
    _Trial("journey.csv", 14, _GROCERIES, (200, 260, 320)),
    _Trial(
        "logs/loans.csv",
        30,
        [("A_SUBMITTED", "A_APPROVED"), ("O_SENT", "O_SENT_BACK"), ("A_ACCEPTED", "A_CANCELLED")],
        _days("2011-12-15", "2012-01-10", "2012-02-05"),
    ),
    _Trial(
        "logs/helpdesk.csv",
        30,
        [("Assign seriousness", "Resolve ticket"), ("Take in charge ticket", "Resolve ticket")],
        _days("2011-09-01", "2012-03-01", "2012-09-01", "2013-03-01", "2013-09-01"),
    ),
]


def run(bench: Bench) -> None:
    trials = _TRIALS[:1] if bench.is_generated else _TRIALS
    headings = ["data", "rows", "forecast", "completed", "AUC of `chance`", "of `base_chance`", "of the count"]
    table([*headings, "Brier score", "of `base_chance`"], (_judge(bench, trial) for trial in trials))
    if not bench.is_generated:
        _time(bench)


def _judge(bench: Bench, trial: _Trial) -> list[object]:
    rows = list(_outcomes(bench, trial))
    happened = [row["happened"] for row in rows]
    ranks = [_auc([row[name] for row in rows], happened) for name in ("chance", "base_chance", "count")]
    errors = [sum((row[name] - row["happened"]) ** 2 for row in rows) / len(rows) for name in ("chance", "base_chance")]
    sizes = (len(rows), round(sum(row["chance"] for row in rows)), sum(happened))
    return [trial.file.removeprefix("logs/"), *map("{:,}".format, sizes), *map("{:.3f}".format, ranks + errors)]


def _outcomes(bench: Bench, trial: _Trial) -> Iterator[dict[str, Any]]:
    """The rows of `next`, each with what then happened. That is worked out here, and not by the product."""
    is_by_date = trial.file != "journey.csv"
    with umepi_db.connect() as db, warnings.catch_warnings(action="ignore"):
        db.load(bench.data(trial.file), time_unit="day" if is_by_date else None)
        matched, times = db.match([[[a], [b]] for a, b in trial.episodes], mtd=trial.mtd), defaultdict(list)
        for sequence, event, time in db.sql("SELECT sequence, event, time FROM events ORDER BY time").iter_rows():
            times[sequence, event].append(time)
        for day in trial.days:
            for row in matched.next(as_of=date.fromordinal(day + _EPOCH) if is_by_date else day).iter_rows(named=True):
                own = times[row["sequence"], trial.episodes[row["episode_id"] - 1][1]]
                before, now, deadline = (bisect.bisect(own, t) for t in (day - _COUNTED_DAYS, day, row["deadline"]))
                yield row | {"happened": deadline > now, "count": now - before}


def _auc(scores: list[float], happened: list[bool]) -> float:
    """The share of pairs in which the one that completed has the higher score. A tie counts half."""
    wins, below = 0.0, 0
    for _, tied in itertools.groupby(sorted(zip(scores, happened, strict=True)), lambda pair: pair[0]):
        outcomes = [outcome for _, outcome in tied]
        wins += sum(outcomes) * (below + outcomes.count(False) / 2)
        below += outcomes.count(False)
    return wins / (below * sum(happened))


def _time(bench: Bench) -> None:
    """Episodes of the commonest products have the most attempts, and so take longest."""
    benches = [*filter(None, [bench.earlier()]), bench]
    bench.load(bench.data("online_retail.csv"), *SHOP_FLAGS)
    commonest = "SELECT event FROM events GROUP BY event ORDER BY count(*) DESC, event LIMIT 50"
    events, rng = umepi_db.connect(bench.db).sql(commonest)["event"].to_list(), random.Random(1)
    episodes = bench.scratch / "episodes.txt"
    episodes.write_text("\n".join(" -> ".join(rng.sample(events, rng.choice([2, 3]))) for _ in range(500)))
    for each in benches:
        each.load(bench.data("online_retail.csv"), *SHOP_FLAGS)
        each.run("match", episodes, "--mtd", "30d")
        each.db.replace(each.scratch / "loaded.duckdb")
    times = bench.alternate(*(functools.partial(each.run, "next") for each in benches))
    table(["", *([bench.options.against] * (len(benches) - 1)), "now"], [["`next` for 500 episodes", *times]])

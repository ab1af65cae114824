"""What the searches find where the right answer is known: nothing, or orders that were planted."""

import csv
import random
from concurrent.futures import ProcessPoolExecutor

import polars as pl

import umepi_db

from . import made_up
from .bench import Bench, table

_SEEDS, _SEQUENCES = 30, 400


def luck(bench: Bench) -> None:
    """Counts the seeds on which a search lists anything, or calls any order real."""
    with ProcessPoolExecutor() as pool:
        table(
            [f"of {_SEEDS} seeds", "`discover`", "`discover --ordered`", "`compare`", "`ordered` in `match`"],
            (
                [shape, *map(sum, zip(*pool.map(_false_finds, [shape] * _SEEDS, range(_SEEDS)), strict=True))]
                for shape in made_up.WITH_NOTHING
            ),
        )


def _false_finds(shape: str, seed: int) -> list[bool]:
    rng = random.Random(seed)
    rows = pl.DataFrame(
        sorted(set(made_up.WITH_NOTHING[shape](rng, _SEQUENCES))), ["sequence", "time", "event"], orient="row"
    )
    groups = rows.select("sequence", group=pl.col("sequence") % 2).unique()
    names = rows["event"].unique().sort().to_list()
    asked = sorted({" -> ".join(rng.choices(names, k=rng.randint(2, 3))) for _ in range(100)})
    with umepi_db.connect() as db:
        db.load(rows, threads=1)
        return [
            db.discover(mtd=made_up.MTD, threads=1).episode_count > 0,
            db.discover(mtd=made_up.MTD, ordered=True, threads=1).episode_count > 0,
            db.compare(mtd=made_up.MTD, groups=groups, threads=1).episode_count > 0,
            db.match(asked, mtd=made_up.MTD, threads=1).episodes()["ordered"].any(),
        ]


def orders(bench: Bench) -> None:
    """Ten datasets with one to ten planted orders, 55 in all."""
    sides = {"this release": bench} | ({bench.options.against: earlier} if (earlier := bench.earlier()) else {})
    found, listed, seconds = (dict.fromkeys(sides, 0.0) for _ in range(3))
    for count in range(1, 11):
        rows, planted = made_up.planted_orders(random.Random(count), count)
        with (path := bench.scratch / "orders.csv").open("w", newline="") as file:
            csv.writer(file).writerows([("sequence", "time", "event"), *rows])
        for name, side in sides.items():
            side.load(path)
            seconds[name] += side.run("discover", "--ordered", "--mtd", 100).seconds
            episodes = [[event for (event,) in steps] for steps, _ in side.episodes()]
            found[name] += sum(order in episodes for order in planted)
            listed[name] += len(episodes)
    table(
        ["", "found of 55", "rows", "takes"],
        ([name, f"{found[name]:.0f}", f"{listed[name]:.0f}", f"{seconds[name]:.0f} s"] for name in sides),
    )

"""`discover` and `compare` on real logs and sales, and with --against beside an earlier commit."""

import functools
import statistics
from pathlib import Path

from . import generate
from .bench import SHOP_FLAGS, Bench, measure, table

# The data, and the command without its MTD.
_MAIN = [
    ("journey.csv", "discover", "30"),
    ("logs/loans.csv", "discover", "30d"),
    ("online_retail.csv", "discover", "30d"),
    ("online_retail.csv", "compare --split 2011-09-01", "30d"),
]
_OTHERS = [
    ("logs/sepsis.csv", "discover", "7d"),
    ("logs/hdfs.csv", "discover", "400"),
    ("logs/clicks.csv", "discover", "30min"),
    ("logs/alarms_sample.csv", "discover", "60"),
    ("groceries.csv", "discover", "7"),
    ("logs/sepsis.csv", "discover --ordered", "7d"),
    ("logs/loans.csv", "discover --ordered", "30d"),
    ("logs/loans.csv", "compare --outcome A_APPROVED --first 2d", "30d"),
]
_GENERATED = [("groceries.csv", "discover", "7"), ("groceries.csv", "compare --split 350", "7")]


def generated(bench: Bench, name: str, rows: int) -> Path:
    path = bench.scratch / f"{name}.csv"
    measure(*generate.rows_command(name, path, rows))
    return path


def run(bench: Bench) -> None:
    earlier = bench.earlier()
    headings = ["data", "command", "takes"]
    headings += [bench.options.against, "times as fast", "coverage, against its list"] if earlier else []
    for questions in [_GENERATED] if bench.is_generated else [_MAIN, _OTHERS]:
        ratios: list[float] = []
        table(headings, (_row(bench, earlier, ratios, *question) for question in questions))
        if ratios:
            print(f"Geometric mean: {statistics.geometric_mean(ratios):.2f} times as fast.\n")


def _row(bench: Bench, earlier: Bench | None, ratios: list[float], file: str, command: str, mtd: str) -> list[object]:
    sides = [bench, earlier] if earlier else [bench]
    for side in sides:
        side.load(bench.data(file), *(SHOP_FLAGS if file == "online_retail.csv" else ()))
    now, *then = bench.alternate(*(functools.partial(side.run, *command.split(), "--mtd", mtd) for side in sides))
    row: list[object] = [Path(file).stem, f"`{command} --mtd {mtd}`", now]
    if then:
        ratios.append(then[0].seconds / now.seconds)
        ours, theirs = (float(side.read("runs")[0]["covered_utility"] or 0) for side in sides)
        row += [then[0], f"{ratios[-1]:.2f}", f"{ours / theirs:.0%}" if theirs else ""]
    return row

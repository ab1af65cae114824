"""`discover` on logs with few event types and on sales, beside an earlier commit; and on large generated data."""

import functools
from collections.abc import Iterator
from pathlib import Path

from . import generate
from .bench import SHOP_FLAGS, Bench, Measurement, measure, table

_REAL = [
    ("logs/sepsis.csv", (), "7d"),
    ("logs/loans.csv", (), "30d"),
    ("online_retail.csv", SHOP_FLAGS, "30d"),
    ("logs/hdfs.csv", (), "400"),
    ("logs/clicks.csv", (), "30min"),
    ("logs/alarms_sample.csv", (), "60"),
]


def generated(bench: Bench, name: str, rows: int) -> Path:
    path = bench.scratch / f"{name}.csv"
    measure(*generate.rows_command(name, path, rows))
    return path


def run(bench: Bench) -> None:
    earlier = bench.earlier()
    headings = ["data, MTD", "`discover`", "`--ordered`"]
    headings += [bench.options.against, "times as fast", "coverage, against its list"] if earlier else []
    table(headings, (_row(bench, earlier, *workload) for workload in _workloads(bench)))


def _workloads(bench: Bench) -> Iterator[tuple[Path, tuple[str, ...], str]]:
    if bench.is_generated:
        yield generated(bench, "logs", 200_000), (), "10"
    else:
        yield from ((bench.data(name), flags, mtd) for name, flags, mtd in _REAL)
    yield bench.data("groceries.csv"), (), "7"


def _row(bench: Bench, earlier: Bench | None, source: Path, flags: tuple[str, ...], mtd: str) -> list[object]:
    sides = [bench, earlier] if earlier else [bench]
    for side in sides:
        side.load(source, *flags)
    plain = (functools.partial(side.run, "discover", "--mtd", mtd) for side in sides)
    ordered, now, *then = bench.alternate(lambda: bench.run("discover", "--mtd", mtd, "--ordered"), *plain)
    row: list[object] = [f"{source.stem.removeprefix('all-')}, {mtd}", now, ordered]
    if then:
        ours, theirs = (float(side.read("runs")[0]["covered_utility"]) for side in sides)
        row += [then[0], f"{then[0].seconds / now.seconds:.1f}", f"{ours / theirs:.0%}" if theirs else "both empty"]
    return row


def scale(bench: Bench) -> None:
    def timed(name: str, rows: int, mtd: int) -> Measurement:
        bench.load(generated(bench, name, rows), "--memory-limit", "2GB")
        return bench.run("discover", "--mtd", mtd, "--memory-limit", "2GB")

    def tenfold(label: str, name: str, mtd: int) -> list[object]:
        small, large = (timed(name, rows, mtd) for rows in (bench.options.rows // 10, bench.options.rows))
        return [label, small, large, f"{large.seconds / small.seconds:.1f}"]

    shapes = [("one sequence, 2,000 time points in a window", "long", 2000), ("five cycles interleaved", "cycles", 10)]
    table(["a million rows", "`discover`"], ([label, timed(name, 1_000_000, mtd)] for label, name, mtd in shapes))
    table(
        ["data", f"{bench.options.rows // 10:,} rows", f"{bench.options.rows:,} rows", "ratio"],
        (
            tenfold(*case)
            for case in (("a log with 20 event types", "logs", 10), ("sales of 20,000 products", "sales", 7))
        ),
    )

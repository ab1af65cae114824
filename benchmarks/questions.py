"""The questions that analysts ask, and with --against the same at an earlier commit."""

import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from . import generate
from .bench import Bench, table
from .loading import SHOP_FLAGS

_FIRST_QUESTION = "--top-k 20 --mtd 30d --min-length 2 --min-support 3"
PUBLIC = [
    ("online_retail.csv", None, "--top-k 20 --mtd 30d --min-length 2 --min-support 40"),
    ("online_retail.csv", None, f"{_FIRST_QUESTION} --max-length 4"),
    ("online_retail.csv", None, "--top-k 100 --mtd 14d --max-length 3"),
    ("foodmart.txt", 1000, "--top-k 10 --mtd 4 --max-length 10"),
]
GENERATED = [("groceries.csv", None, "--top-k 20 --mtd 7 --min-length 2 --min-support 3")]


def run(bench: Bench) -> None:
    earlier, ratios = bench.earlier(), []

    def rows() -> Iterator[list[object]]:
        for name, lines, flags in GENERATED if bench.is_generated else PUBLIC + GENERATED:
            contenders = [earlier, bench] if earlier else [bench]
            source = _source(bench, name, lines)
            for contender in contenders:
                contender.load(source, *(SHOP_FLAGS if name == "online_retail.csv" else ()))
            taken = bench.alternate(*(lambda each=each, flags=flags: each.mine(*flags.split()) for each in contenders))
            row = [name + (f", first {lines:,}" if lines else ""), f"`{flags}`", *taken]
            if earlier:
                if earlier.episodes() != bench.episodes():
                    sys.exit(f"{name} {flags}: the two commits disagree")
                ratios.append(taken[0].seconds / taken[1].seconds)
                row.append(f"{ratios[-1]:.1f}x")
            yield row

    table(["data", "flags", *([bench.options.against, "`mine`", "faster"] if earlier else ["`mine`"])], rows())
    if ratios:
        print(f"Geometric mean: {statistics.geometric_mean(ratios):.1f} times faster. All episodes agree.\n")
    if not bench.is_generated:
        bench.load(bench.data("online_retail.csv"), *SHOP_FLAGS)
        taken = bench.mine(*_FIRST_QUESTION.split(), "--time-budget", "20s")
        print(f"`{_FIRST_QUESTION} --time-budget 20s`: length {bench.read('runs')[-1]['max_length']} in {taken}.")


def _source(bench: Bench, name: str, lines: int | None) -> Path:
    if name != "groceries.csv":
        return bench.data(name, lines)
    generate.groceries(bench.scratch / name)
    return bench.scratch / name

"""The questions that analysts ask, and with --against the same at an earlier commit."""

import functools
import statistics
import sys
from collections.abc import Iterator

from .bench import Bench, Question, table

_FIRST_QUESTION = "--top-k 20 --mtd 30d --min-length 2 --min-support 3"
_ON_GROCERIES = "--top-k 20 --mtd 7 --min-length 2 --min-support 3"
PUBLIC = [
    Question("online_retail.csv", "--top-k 20 --mtd 30d --min-length 2 --min-support 40"),
    Question("online_retail.csv", f"{_FIRST_QUESTION} --max-length 4"),
    Question("online_retail.csv", "--top-k 100 --mtd 14d --max-length 3"),
    Question("foodmart.txt", "--top-k 10 --mtd 4 --max-length 10", lines=1000),
    Question("journey.csv", _ON_GROCERIES),
    Question("journey.csv", f"{_ON_GROCERIES} --max-length 4"),
    Question("journey.csv", "--top-k 50 --mtd 3 --min-length 2"),
    Question("journey.csv", "--min-util 3% --mtd 7"),
]
GENERATED = [Question("groceries.csv", _ON_GROCERIES)]


def run(bench: Bench) -> None:
    earlier, ratios = bench.earlier(), []

    def rows() -> Iterator[list[object]]:
        for question in GENERATED if bench.is_generated else PUBLIC + GENERATED:
            contenders = [earlier, bench] if earlier else [bench]
            for contender in contenders:
                contender.load_question(question)
            taken = bench.alternate(*(functools.partial(each.mine, *question.flags.split()) for each in contenders))
            row: list[object] = [*question.cells, *taken]
            if earlier:
                if earlier.episodes() != bench.episodes():
                    sys.exit(f"{question}: the two commits disagree")
                ratios.append(taken[0].seconds / taken[1].seconds)
                row.append(f"{ratios[-1]:.2f}x")
            yield row

    table(["data", "flags", *([bench.options.against, "`mine`", "faster"] if earlier else ["`mine`"])], rows())
    if ratios:
        print(f"Geometric mean: {statistics.geometric_mean(ratios):.1f} times faster. All episodes agree.\n")
    if not bench.is_generated:
        hurried = Question("online_retail.csv", f"{_FIRST_QUESTION} --time-budget 20s")
        bench.load_question(hurried)
        taken = bench.mine(*hurried.flags.split())
        print(f"`{hurried.flags}`: length {bench.read('runs')[-1]['max_length']} in {taken}.")

"""What each optimisation of the miner gains: the time of a run without it, against the time with it."""

import functools
import os
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace

from . import questions
from .bench import Bench, Question, table

_SWITCHED = (sys.executable, "-m", "benchmarks.switches")

# Each question, with the optimisations in switches.py that it shows best.
PUBLIC = {
    Question("retail.txt", "--min-util 1% --mtd 2"): [
        "global pruning",
        "further rounds of global pruning",
        "a table of offsets",
    ],
    Question("retail.txt", "--min-util 2% --mtd 4"): [
        "first ends",
        "empty rests",
        "reading only a batch's parents",
        "planning as written",
        "several threads on the stack",
    ],
    Question("retail.txt", "--min-util 0.2% --mtd 1"): ["dropping nodes in local pruning"],
    Question("retail.txt", "--min-util 1% --mtd 2 --closed"): ["closed: a sample of occurrences"],
    Question("retail.txt", "--top-k 100 --mtd 2"): ["top-k: a sample"],
    Question("retail.txt", "--top-k 1000 --mtd 4", lines=1000): ["top-k: heavy windows"],
    Question("retail.txt", "--top-k 100 --mtd 4 --min-support 5", lines=1000): ["top-k: short episodes"],
    Question("ecommerce.txt", "--min-util 1% --mtd 4"): ["local pruning"],
    Question("ecommerce.txt", "--top-k 10 --mtd 4 --min-support 2"): ["further rounds of local pruning"],
    Question("ecommerce.txt", "--min-util 0.6% --mtd 4"): ["projecting very long rests sooner"],
    Question("foodmart.txt", "--min-util 0.86% --mtd 4", lines=1000): ["lone occurrences"],
    Question("foodmart.txt", "--top-k 10 --mtd 4 --max-length 10", lines=1000): [
        "length: the largest of a rest",
        "one thread on small data",
    ],
    Question("bms.txt", "--min-util 0.01% --mtd 4"): ["sums in floating point"],
    Question("logs/hdfs.csv", "--top-k 20 --mtd 400 --max-length 5"): ["later ends"],
    Question("online_retail.csv", "--top-k 20 --mtd 30d --min-length 2 --min-support 3 --max-length 4"): [
        "length: the peak of a window",
        "length: the gains of events",
        "length: the gains of children",
        "top-k: cutting batches late",
    ],
    Question("online_retail.csv", "--top-k 100 --mtd 14d --max-length 3"): ["best children first"],
    Question("online_retail.csv", "--top-k 1000 --mtd 30d --max-length 2"): [
        "the last level",
        "reading only a batch's events",
    ],
    Question("online_retail.csv", "--top-k 100 --mtd 30d --max-length 1"): ["top-k: single events"],
    Question("journey.csv", "--top-k 20 --mtd 7 --min-length 2 --min-support 3"): ["lookahead", "grouping in arrays"],
    Question("journey.csv", "--top-k 20 --mtd 7 --min-length 2 --min-support 3 --max-length 4"): [
        "lookahead in place of local pruning",
    ],
}
GENERATED = {questions.GENERATED[0]: ["lookahead", "grouping in arrays"]}
_NEED_SEVERAL_CORES = ["several threads on the stack", "one thread on small data"]


def run(bench: Bench) -> None:
    if sys.platform != "linux":
        sys.exit("This suite pins processes to a core, which needs Linux.")

    def rows() -> Iterator[list[object]]:
        for question, switches in (GENERATED if bench.is_generated else PUBLIC).items():
            bench.load_question(question)
            for switch in switches:
                ratio = _by_turns if switch in _NEED_SEVERAL_CORES else _on_one_core
                yield [switch, *question.cells, f"{ratio(bench, switch, question.flags.split()):.2f}"]

    table(["switched off", "data", "flags", "times as long"], rows())


def _on_one_core(bench: Bench, switch: str, flags: list[str]) -> float:
    """Both run at once on one core, so that the machine's slow moments hit both alike. CPU times are compared."""

    def start(name: str, file: str) -> "subprocess.Popen[bytes]":
        db = shutil.copy(bench.scratch / "loaded.duckdb", bench.scratch / file)
        command = [*_SWITCHED, name, "mine", *flags, "--threads", "1", "--db", db]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        os.sched_setaffinity(process.pid, [min(os.sched_getaffinity(0))])
        return process

    ratios = []
    for _ in range(bench.options.repeats):
        with start("nothing", "with.duckdb") as with_it, start(switch, "without.duckdb") as without:
            ratios.append(_cpu_seconds(without) / _cpu_seconds(with_it))
    return statistics.median(ratios)


def _cpu_seconds(process: "subprocess.Popen[bytes]") -> float:
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 3):  # a search that explodes ends at --max-episodes
        sys.exit(f"{process.args!r} failed")
    return usage.ru_utime + usage.ru_stime


def _by_turns(bench: Bench, switch: str, flags: list[str]) -> float:
    contenders = [replace(bench, command=(*_SWITCHED, name)) for name in ("nothing", switch)]
    with_it, without = bench.alternate(*(functools.partial(each.mine, *flags) for each in contenders))
    return without.seconds / with_it.seconds

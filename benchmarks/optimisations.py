"""What each optimisation of the miner gains: the time of a run without it, against the time with it."""

import functools
import os
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace

from .bench import Bench, Question, table
from .questions import GENERATED

_SWITCHED = (sys.executable, "-m", "benchmarks.switches")

# Each question, with the optimisations in switches.py that it shows best.
PUBLIC: dict[Question, list[str]] = {}
_NEED_SEVERAL_CORES = ["several threads on the stack", "one thread on small data"]


def run(bench: Bench) -> None:
    def rows() -> Iterator[list[object]]:
        for question, switches in ({GENERATED[0]: ["nothing", "lookahead"]} if bench.is_generated else PUBLIC).items():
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
    if status:
        sys.exit(f"{process.args!r} failed")
    return usage.ru_utime + usage.ru_stime


def _by_turns(bench: Bench, switch: str, flags: list[str]) -> float:
    contenders = [replace(bench, command=(*_SWITCHED, name)) for name in ("nothing", switch)]
    with_it, without = bench.alternate(*(functools.partial(each.mine, *flags) for each in contenders))
    return without.seconds / with_it.seconds

"""One worker against two, how evenly the work splits, and what that split implies for more workers."""

import re
import statistics
from collections import defaultdict

from .bench import Bench, Measurement, table
from .peer import GENERATED, PUBLIC


def run(bench: Bench) -> None:
    workload = (GENERATED if bench.is_generated else PUBLIC)[-1]
    bench.load_workload(workload)
    figures: dict[tuple[int, str], list[float]] = defaultdict(list)

    def on_workers(workers: int) -> Measurement:
        done = bench.mine(*workload.flags, "--workers", workers, "--profile")
        for stage, seconds, calls in re.findall(r"^cluster: (.+?) +([\d.]+) +(\d+)", done.stderr, re.MULTILINE):
            figures[workers, stage].append(float(seconds))
            figures[workers, f"{stage}, calls"].append(int(calls))
        return done

    def median(workers: int, stage: str) -> float:
        return statistics.median(figures[workers, stage])

    def on_one_thread() -> Measurement:
        done = bench.mine(*workload.flags, "--threads", 1, "--profile")
        # The stages that tasks take over: all of sql/mine but preparing and finishing.
        stages = re.findall(r"^mine/(?!prepare|finish|pruning/globally)\S+ +([\d.]+)", done.stderr, re.MULTILINE)
        figures[0, "search"].append(sum(map(float, stages)))
        return done

    alone, _, *processes = bench.alternate(
        lambda: bench.mine(*workload.flags), on_one_thread, lambda: on_workers(1), lambda: on_workers(2)
    )
    one_thread = median(0, "search")
    print(f"{workload}. Without Dask: {alone.seconds:.2f} s. Its search on one thread: {one_thread:.2f} s.\n")
    rows = [
        [
            workers,
            f"{process.seconds:.2f} s",
            f"{median(workers, 'elapsed'):.2f} s",
            f"{median(workers, 'all tasks, calls'):.0f}",
            f"{median(workers, 'all tasks'):.2f} s ({median(workers, 'all tasks') / one_thread:.2f}x one thread)",
            f"{median(workers, 'longest task') / median(workers, 'all tasks'):.1%}",
            f"{median(workers, 'longest chain of tasks'):.2f} s",
        ]
        for workers, process in enumerate(processes, 1)
    ]
    table(["workers", "whole process", "search", "tasks", "work in tasks", "longest task", "longest chain"], rows)
    print(
        f"Two workers against one: {processes[0].seconds / processes[1].seconds:.2f} times as fast as a whole process, "
        f"{median(1, 'elapsed') / median(2, 'elapsed'):.2f} in the search."
    )
    # Tasks are cut finer when there are more threads to feed. These share the cores, which stretches all times alike.
    on_workers(8)
    work, chain = median(8, "all tasks"), median(8, "longest chain of tasks")
    tasks = median(8, "all tasks, calls")
    print(f"Cut for 8 workers: {tasks:.0f} tasks, of which the longest chain is {chain / work:.1%}.")
    for workers in (8, 64):  # Brent's bounds on any schedule that leaves no worker idle while a task waits
        least, most = work / ((work - chain) / workers + chain), work / max(work / workers, chain)
        print(f"Projection for {workers} workers: {least:.1f} to {most:.1f} times as fast as those tasks in a row.")

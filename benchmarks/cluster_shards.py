"""The commands that trace, on one thread and on two worker processes, and what their tasks imply for more workers."""

import contextlib
import time
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any
from unittest import mock

import umepi_db
from umepi_db.runtime.executor import Profile, StageTime
from umepi_db.runtime.parcels import PackedTable
from umepi_db.tracing import crew

from .bench import Bench, table
from .shards import LOG, random_episodes
from .short_lists import generated

_TASKS, _CHAIN, _ELAPSED = "cluster: all tasks", "cluster: longest chain of tasks", "cluster: elapsed"


def run(bench: Bench) -> None:
    import distributed

    bench.load(generated(bench, LOG.name, rows := bench.options.rows // 4))
    db = umepi_db.connect(bench.db)
    commands: dict[str, Callable[..., object]] = {
        "discover": lambda **how: db.discover(mtd=LOG.mtd, **how),
        "compare": lambda **how: db.compare(mtd=LOG.mtd, split=str(LOG.middle), **how),
        "match": lambda **how: db.match(random_episodes(LOG), mtd=LOG.mtd, **how),
        "next": lambda **how: db.run().next(as_of=LOG.middle, **how),
    }
    print(f"A generated log of {rows:,} rows.\n")
    headings = ["command", "one thread", "its work in shards", "2 workers", "their work in tasks", "8 workers", "64"]
    with distributed.Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        table(headings, ([f"`{name}`", *_cells(command, client)] for name, command in commands.items()))


def _cells(command: Callable[..., object], client: object) -> list[str]:
    with _timed() as alone:
        command(threads=1)
    with _timed() as shared:
        command(client=client)
    # A large cluster would cut the shards this fine.
    with _timed() as fine, mock.patch.object(crew, "_LARGEST_SHARD", crew._SMALLEST_SHARD):
        command(client=client)
    work, chain = fine[_TASKS], fine[_CHAIN]
    unshared = fine["all"] - fine[_ELAPSED] + fine["sending"] + fine["runtime/parcels:unpack"]
    return [
        f"{alone['all']:.1f} s",
        f"{alone['shards']:.1f} s",
        f"{shared['all']:.1f} s",
        f"{shared[_TASKS]:.1f} s ({shared[_TASKS] / alone['shards']:.2f} times)",
        # Brent's bounds on any schedule that leaves no worker idle while a task waits.
        *(f"{unshared + max(work / n, chain):.0f} to {unshared + (work - chain) / n + chain:.0f} s" for n in (8, 64)),
    ]


@contextlib.contextmanager
def _timed() -> Iterator[dict[str, float]]:
    """The seconds of each stage, of this process's work in shards, of packing them, and of it all."""
    seconds: Any = Counter()
    add = Profile.add

    def timing(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def timed(*given: Any, **named: Any) -> Any:
            started = time.perf_counter()
            result = function(*given, **named)
            seconds[name] += time.perf_counter() - started
            return result

        return timed

    def add_here_too(profile: Profile, cost: StageTime) -> None:
        seconds[cost.stage] += cost.seconds
        add(profile, cost)

    with (
        mock.patch.object(Profile, "add", add_here_too),
        mock.patch.object(crew.Keeper, "answer", timing("shards", crew.Keeper.answer)),
        mock.patch.object(PackedTable, "of", timing("sending", PackedTable.of)),
    ):
        started = time.perf_counter()
        yield seconds
        seconds["all"] = time.perf_counter() - started

"""What kept columns, slices and nightly refreshes cost, on the real groceries."""

import functools
import statistics
import time
from dataclasses import replace
from pathlib import Path

import umepi_db

from . import journey
from .bench import SHOP_FLAGS, Bench, Measurement, table

_KEEP = ("--keep", "product,department,store")
_SEARCH = ("mine", "--mtd", 7, "--top-k", 10, "--max-length", 2)
_SLICES = [
    ("store = 367", None),
    (None, "department"),
    ("store <> 367", "department"),
    ("time = min(time) over (partition by sequence, event)", None),
]
_NIGHTS, _DAYS_AGAIN = 100, 3


def run(bench: Bench) -> None:
    source = bench.scratch / "lines.csv"
    journey.purchases().write_csv(str(source))
    if earlier := bench.earlier():
        files = {"the real groceries": (source,)}
        files |= {} if bench.is_generated else {"online_retail.csv": (bench.data("online_retail.csv"), *SHOP_FLAGS)}
        rows = ([name, *_loads([earlier, bench], *load)] for name, load in files.items())
        table(["`load` without `--keep`", bench.options.against, "now"], rows)
    table(["`load`", "takes"], [[f"`{' '.join(_KEEP)}`", *_loads([bench], source, *_KEEP)]])
    table(
        ["slice", "on the slice", "on a load of its lines", "the file grows by"],
        map(functools.partial(_slice, bench), _SLICES),
    )
    table(
        ["kept columns", "a night takes", "before", f"after {_NIGHTS} nights", "loaded at once"],
        [_nights(bench, keep) for keep in (None, _KEEP[1])],
    )


def _size(path: Path) -> str:
    return f"{path.stat().st_size / 1e6:.1f} MB"


def _loads(benches: list[Bench], source: Path, *flags: object) -> list[str]:
    times = benches[0].alternate(*(functools.partial(each.load, source, *flags) for each in benches))
    return [f"{taken.seconds:.2f} s, a file of {_size(each.db)}" for taken, each in zip(times, benches, strict=True)]


def _slice(bench: Bench, asked: tuple[str | None, str | None]) -> list[object]:
    where, by = asked
    flags = [*["--where", where] * bool(where), *["--by", by] * bool(by)]
    apart = replace(bench, scratch=bench.scratch / "apart")
    apart.scratch.mkdir(exist_ok=True)
    lines = journey.purchases().project(f"*, {where or 'true'} AS is_chosen").filter("is_chosen")
    lines.write_csv(str(apart.scratch / "lines.csv"))
    apart.load(apart.scratch / "lines.csv", "--event", by or "event")

    def on_the_slice() -> Measurement:
        return bench.run(*_SEARCH, *flags)

    sliced, loaded = bench.alternate(on_the_slice, lambda: apart.run(*_SEARCH))
    assert bench.episodes() == apart.episodes()
    growth = bench.db.stat().st_size - (bench.scratch / "loaded.duckdb").stat().st_size
    return [
        f"`{' '.join(map(str, flags))}`",
        f"{sliced.seconds:.2f} s",
        f"{loaded.seconds:.2f} s",
        f"{growth / 1e6:.1f} MB",
    ]


def _nights(bench: Bench, keep: str | None) -> list[object]:
    """Each night brings a new day and the days before it again, and makes a run."""
    sales, nightly, whole = journey.purchases().pl(), bench.scratch / "nightly.duckdb", bench.scratch / "whole.duckdb"
    last, seconds = sales["time"].max(), []
    for path, until in ((whole, last), (nightly, last - _NIGHTS)):
        path.unlink(missing_ok=True)
        umepi_db.connect(path).load(sales.filter(sales["time"] <= until), keep=keep)
    before, db = _size(nightly), umepi_db.connect(nightly)
    for today in range(last - _NIGHTS + 1, last + 1):
        started, since = time.perf_counter(), today - _DAYS_AGAIN
        db.load(sales.filter(sales["time"].is_between(since, today)), append=True, replace_since=since)
        seconds.append(time.perf_counter() - started)
        db.mine(top_k=5, max_length=1, mtd=0)
    assert db.datasets().drop("loaded_at").equals(umepi_db.connect(whole).datasets().drop("loaded_at"))
    return [keep or "none", f"{statistics.median(seconds):.2f} s", before, _size(nightly), _size(whole)]

"""`discover` beside a question for `mine`, on ten times the rows, and whether its list holds on other customers."""

from pathlib import Path

import duckdb

import umepi_db

from . import generate
from .bench import COMMAND, SHOP_FLAGS, Bench, Measurement, measure, table

_YARDSTICK = ("--top-k", 20, "--min-length", 2, "--min-support", 3, "--max-length", 3)
_HOLDS_FROM = 1.3

# Each copy of a customer is a customer of its own.
TENFOLD = """
SELECT * EXCLUDE (copy) REPLACE ({sequence} || '-' || copy AS {sequence})
FROM read_csv($source, all_varchar = true), range(10) copies (copy)
"""
_HALF = "FROM read_csv($source, all_varchar = true) WHERE md5_number({sequence}) % 2 = $half"


def run(bench: Bench) -> None:
    if bench.is_generated:
        source, flags, sequence, mtd = bench.scratch / "sales.csv", (), "sequence", "7"
        measure(*generate.rows_command("sales", source, 500_000))
    else:
        source, flags, sequence, mtd = bench.data("online_retail.csv"), SHOP_FLAGS, "CustomerID", "30d"  # type: ignore[assignment]

    def derived(name: str, query: str, **parameters: object) -> Path:
        path = bench.scratch / f"{name}.csv"
        duckdb.sql(query.format(sequence=sequence), params={"source": str(source), **parameters}).write_csv(str(path))
        return path

    def loaded(path: Path) -> Path:
        database = path.with_suffix(".duckdb")
        measure(COMMAND, "load", path, *flags, "--db", database)
        return database

    def discover(database: Path) -> Measurement:
        return measure(COMMAND, "discover", "--mtd", mtd, "--db", database)

    once, tenfold = loaded(source), loaded(derived("tenfold", TENFOLD))
    yardstick, small, large = bench.alternate(
        lambda: measure(COMMAND, "mine", "--mtd", mtd, *_YARDSTICK, "--db", once),
        lambda: discover(once),
        lambda: discover(tenfold),
    )
    table(
        [f"{source.name.removeprefix('all-')}, MTD {mtd}", "takes", "against `discover`"],
        [
            [name, taken, f"{taken.seconds / small.seconds:.2f}"]
            for name, taken in (
                (f"`mine {' '.join(map(str, _YARDSTICK))}`", yardstick),
                ("`discover`", small),
                ("`discover`, ten times the rows", large),
            )
        ],
    )
    first, second = (loaded(derived(f"half-{half}", _HALF, half=half)) for half in (0, 1))
    table(
        ["discovered on", "episodes", f"lift of {_HOLDS_FROM} or more on the other half", "lowest lift there"],
        (_held_out(*case, mtd) for case in (("one half", first, second), ("the other", second, first))),
    )


def _held_out(name: str, seen: Path, unseen: Path, mtd: str) -> list[object]:
    with umepi_db.connect(seen) as searched, umepi_db.connect(unseen) as other:
        episodes = searched.discover(mtd=mtd).episodes()["episode"]
        lifts = [other.explain(episode, dataset="default", mtd=mtd).lift or 0 for episode in episodes]
    return [name, len(lifts), sum(lift >= _HOLDS_FROM for lift in lifts), f"{min(lifts):.2f}" if lifts else ""]

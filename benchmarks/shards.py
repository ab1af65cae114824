"""The commands that trace, on generated data of growing size and within a memory limit. Each is run once."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from .bench import Bench, Measurement, measure, table
from .short_lists import generated

_LIMIT = ("--memory-limit", "2GB")
_COMMANDS = ("discover", "compare", "match", "next")


@dataclass(frozen=True)
class Shape:
    name: str
    mtd: int
    middle: int
    """A time in the middle of every sequence."""
    events: tuple[str, ...]


LOG = Shape("logs", 10, 10, (*(f"e{number}" for number in range(15)), *(f"stage{number}" for number in range(5))))
SALES = Shape("sales", 7, 75, tuple(map(str, range(1, 21))))


def random_episodes(shape: Shape) -> list[str]:
    rng = random.Random(1)
    return [" -> ".join(rng.sample(shape.events, rng.randint(2, 4))) for _ in range(30)]


def _arguments(bench: Bench, shape: Shape, command: str) -> list[object]:
    """`next` reads the latest run."""
    own: dict[str, list[object]] = {
        "discover": ["--mtd", shape.mtd],
        "compare": ["--mtd", shape.mtd, "--split", shape.middle],
        "match": ["--mtd", shape.mtd, *random_episodes(shape)],
        "next": ["--as-of", shape.middle, "--output", bench.scratch / "next.parquet"],
    }
    return [command, *own[command]]


def _in_turn(bench: Bench, shape: Shape, rows: int, commands: Iterable[str]) -> Iterator[Measurement]:
    """`load`, and then the commands, all on one database."""
    bench.db.unlink(missing_ok=True)
    source = generated(bench, shape.name, rows)
    yield measure(*bench.command, "load", source, *_LIMIT, "--db", bench.db)
    source.unlink()
    for command in commands:
        yield measure(*bench.command, *_arguments(bench, shape, command), *_LIMIT, "--db", bench.db)


def tenfold(bench: Bench) -> None:
    sizes = bench.options.rows // 10, bench.options.rows

    def rows(shape: Shape) -> Iterator[list[object]]:
        (folder := bench.scratch / shape.name).mkdir()
        sides = zip((Bench(bench.options, folder), bench), sizes, strict=True)
        taken = (_in_turn(side, shape, size, _COMMANDS) for side, size in sides)
        for command, small, large in zip(("load", *_COMMANDS), *taken, strict=True):
            yield [shape.name, f"`{command}`", small, large, f"{large.seconds / small.seconds:.1f}"]

    headings = ["data", "command", *(f"{size:,} rows" for size in sizes), "ratio"]
    table(headings, (row for shape in (LOG, SALES) for row in rows(shape)))


def shapes(bench: Bench) -> None:
    def row(label: str, name: str, rows: int, mtd: int) -> list[object]:
        bench.load(generated(bench, name, rows), *_LIMIT)
        taken = bench.run("discover", "--mtd", mtd, *_LIMIT)
        first = next((f"`{each['episode']}`, {each['support']:,} times" for each in bench.read("export")), "none")
        return [label, f"{rows:,}", taken, first]

    most = bench.options.rows
    cases = [
        ("a log in which 40 cases have a valuable episode", "rare", most, 10),
        ("one sequence, 2,000 time points in a window", "long", most // 20, 2000),
        ("the same", "long", most // 2, 2000),
        ("five cycles of five events, interleaved", "cycles", most // 20, 10),
    ]
    table(["data", "rows", "`discover`", "its first row"], (row(*case) for case in cases))


def largest(bench: Bench) -> None:
    rows, commands = 5 * bench.options.rows, ("discover", "next")
    table(
        ["data", "command", f"{rows:,} rows"],
        (
            [shape.name, f"`{command}`", taken]
            for shape in (LOG, SALES)
            for command, taken in zip(("load", *commands), _in_turn(bench, shape, rows, commands), strict=True)
        ),
    )

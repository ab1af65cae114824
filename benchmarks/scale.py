"""Generated sales of growing size, loaded and mined within a memory limit. Each is run once."""

from . import generate
from .bench import Bench, measure, table

_LIMIT = ("--memory-limit", "2GB")


def run(bench: Bench) -> None:
    sizes = [bench.options.rows // 100, bench.options.rows // 10, bench.options.rows]
    table(["rows", "sequences", "`load`", "`mine`", "episodes"], (_row(bench, rows) for rows in sizes))


def _row(bench: Bench, rows: int) -> list[object]:
    source = bench.scratch / "sales.csv"
    measure(*generate.rows_command("sales", source, rows))
    load = bench.load(source, *_LIMIT)
    mine = bench.mine("--min-util", "1%", "--mtd", 7, *_LIMIT)
    return [f"{rows:,}", f"{bench.read('datasets')[0]['sequences']:,}", load, mine, bench.read("runs")[-1]["episodes"]]

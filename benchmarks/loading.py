"""Start-up, and `load` against DuckDB's own CREATE TABLE AS."""

import sys
from pathlib import Path

from . import generate
from .bench import COMMAND, SHOP_FLAGS, Bench, Measurement, measure, table

_EXAMPLES = Path(__file__).parent.parent / "examples"
_CREATE_TABLE_AS = (
    "import duckdb, sys; duckdb.connect(sys.argv[1]).execute('CREATE TABLE t AS FROM read_csv(?)', [sys.argv[2]])"
)


def run(bench: Bench) -> None:
    bench.load(_EXAMPLES / "events.csv", "--utilities", _EXAMPLES / "utilities.csv")
    usage, example = bench.alternate(
        lambda: measure(COMMAND, "--help"), lambda: bench.mine("--min-util", "50%", "--mtd", 2)
    )
    table(["command", "takes"], [["`umepi-db --help`", usage], ["`mine` on the paper's example", example]])

    if bench.is_generated:
        source, flags = bench.scratch / "sales.csv", ()
        measure(*generate.rows_command("sales", source, 500_000))
    else:
        source, flags = bench.data("online_retail.csv"), SHOP_FLAGS  # type: ignore[assignment]
    tenfold = bench.scratch / "tenfold.csv"
    header, rows = source.read_bytes().split(b"\n", 1)
    tenfold.write_bytes(header + b"\n" + rows * 10)

    def compare(name: str, path: Path) -> list[object]:
        def create_table_as() -> Measurement:
            (bench.scratch / "plain.duckdb").unlink(missing_ok=True)
            return measure(sys.executable, "-c", _CREATE_TABLE_AS, bench.scratch / "plain.duckdb", path)

        plain, ours = bench.alternate(create_table_as, lambda: bench.load(path, *flags))
        return [name, plain, ours, f"{ours.seconds / plain.seconds:.2f}"]

    files = {source.name.removeprefix("all-"): source, "its rows ten times": tenfold}
    table(["file", "`CREATE TABLE AS`", "`load`", "ratio"], (compare(*file) for file in files.items()))

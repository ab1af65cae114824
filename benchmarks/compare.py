"""`compare` on three real questions, and on ten times the rows."""

from pathlib import Path

import duckdb

from .bench import SHOP_FLAGS, Bench, Measurement, table
from .discover import TENFOLD
from .short_lists import generated

_INCIDENT = """
SELECT sequence, if(min(time)::DATE BETWEEN '2024-05-19' AND '2024-06-07', 'incident', 'rest') AS "group"
FROM read_csv($source)
GROUP BY sequence
"""


def run(bench: Bench) -> None:
    def derived(name: str, query: str, source: Path) -> Path:
        duckdb.sql(query, params={"source": str(source)}).write_csv(str(path := bench.scratch / f"{name}.csv"))
        return path

    def timed(source: Path, load_flags: tuple[str, ...], *flags: object) -> Measurement:
        bench.load(source, *load_flags)
        return bench.alternate(lambda: bench.run("compare", *flags))[0]

    if bench.is_generated:
        shop, flags, key, question = generated(bench, "sales", 400_000), (), "sequence", ("--mtd", "7", "--split", "75")
        rows = []
    else:
        shop, flags, key = bench.data("online_retail.csv"), SHOP_FLAGS, "CustomerID"  # type: ignore[assignment]
        question = ("--mtd", "30d", "--split", "2011-09-01")
        hdfs, labels, clicks = (bench.data(f"logs/{name}.csv") for name in ("hdfs", "hdfs_groups", "clicks"))
        visits = derived("visits", _INCIDENT, clicks)
        rows = [
            ["hdfs, anomalies", timed(hdfs, (), "--mtd", 400, "--groups", labels)],
            ["clicks, the incident", timed(clicks, (), "--mtd", "30min", "--groups", visits)],
        ]
    rows.append([f"the shop, `{' '.join(question)}`", timed(shop, flags, *question)])
    tenfold = derived("tenfold", TENFOLD.format(sequence=key), shop)
    table(["question", "takes"], [*rows, ["the shop, ten times the rows", timed(tenfold, flags, *question)]])

"""What it costs not to know the threshold, and how soon a search that explodes is stopped."""

from .bench import Bench, table
from .loading import SHOP_FLAGS

PUBLIC = [
    ("foodmart.txt", 1000, 1003, "--mtd 4"),
    ("retail.txt", 1000, 1000, "--mtd 4"),
    ("ecommerce.txt", None, 10, "--mtd 4 --min-support 2"),
    ("retail.txt", None, 100, "--mtd 2"),
    ("online_retail.csv", None, 50, "--mtd 30d --max-length 3 --min-support 10"),
]
GENERATED = [("even.txt", None, 100, "--mtd 4"), ("skewed.txt", None, 100, "--mtd 2")]


def run(bench: Bench) -> None:
    cases = GENERATED if bench.is_generated else PUBLIC
    table(["data", "flags", "`--top-k`", "given the threshold", "ratio"], (_compare(bench, *case) for case in cases))
    if not bench.is_generated:
        bench.load(bench.data("bms.txt"))
        explosion = bench.mine("--min-util", "0.01%", "--mtd", 4, may_stop=True)
        print(f"bms, 0.01%, MTD 4: {bench.read('runs')[-1]['status']} after {explosion}")


def _compare(bench: Bench, name: str, lines: int | None, k: int, flags: str) -> list[object]:
    bench.load(bench.data(name, lines), *(SHOP_FLAGS if name.endswith(".csv") else ()))
    top_k = [*flags.split(), "--top-k", k]
    bench.mine(*top_k)
    given = [*flags.split(), "--min-util-abs", bench.read("runs")[-1]["threshold"]]
    unknown, known = bench.alternate(lambda: bench.mine(*top_k), lambda: bench.mine(*given))
    data = name + (f", first {lines:,}" if lines else "")
    return [data, f"`--top-k {k} {flags}`", unknown, known, f"{unknown.seconds / known.seconds:.2f}"]

"""What it costs not to know the threshold, and how soon a search that explodes is stopped."""

from .bench import Bench, Question, table

PUBLIC = [
    Question("foodmart.txt", "--top-k 1003 --mtd 4", lines=1000),
    Question("retail.txt", "--top-k 1000 --mtd 4", lines=1000),
    Question("ecommerce.txt", "--top-k 10 --mtd 4 --min-support 2"),
    Question("retail.txt", "--top-k 100 --mtd 2"),
    Question("online_retail.csv", "--top-k 50 --mtd 30d --max-length 3 --min-support 10"),
]
GENERATED = [Question("even.txt", "--top-k 100 --mtd 4"), Question("skewed.txt", "--top-k 100 --mtd 2")]


def run(bench: Bench) -> None:
    cases = GENERATED if bench.is_generated else PUBLIC
    table(["data", "flags", "`--top-k`", "given the threshold", "ratio"], (_compare(bench, case) for case in cases))
    if not bench.is_generated:
        bench.load(bench.data("bms.txt"))
        explosion = bench.mine("--min-util", "0.01%", "--mtd", 4, may_stop=True)
        print(f"bms, 0.01%, MTD 4: {bench.read('runs')[-1]['status']} after {explosion}")


def _compare(bench: Bench, question: Question) -> list[object]:
    bench.load_question(question)
    _, _, *others = top_k = question.flags.split()
    bench.mine(*top_k)
    given = [*others, "--min-util-abs", bench.read("runs")[-1]["threshold"]]
    unknown, known = bench.alternate(lambda: bench.mine(*top_k), lambda: bench.mine(*given))
    return [*question.cells, unknown, known, f"{unknown.seconds / known.seconds:.2f}"]

"""The paper's experiments: its bounds as minUtil, MTD and the data's size vary, and its event orders. One run each."""

import csv
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from .bench import Bench, Workload

BOUNDS = {bound: ["--bound", bound] for bound in ("baseline", "opt", "opt-prime", "auto")}
ORDERS = {
    order: ["--bound", "opt-prime", "--order", order]
    for order in ("occurrence", "lexicographic", "ewu-desc", "ewu-asc")
}
_MEASURES = {"seconds": "time (s)", "megabytes": "peak memory (MB)", "candidates": "candidates"}


@dataclass(frozen=True)
class Experiment:
    base: Workload
    varies: str
    values: tuple[str, ...] | tuple[int, ...]
    variants: dict[str, list[str]]

    @property
    def title(self) -> str:
        fixed = {"min_util": self.base.min_util, "mtd": f"MTD {self.base.mtd}"}
        name = self.base.file if self.varies == "lines" else self.base.data_name
        return f"{name}\n{', '.join(text for setting, text in fixed.items() if setting != self.varies)}"


@dataclass(frozen=True)
class Point:
    variant: str
    value: str | int
    status: str
    seconds: float
    megabytes: float
    candidates: int
    episodes: int


def _experiments(generated: bool) -> list[Experiment]:
    sparse, sparse_shares = Workload("foodmart", 1000, "0.9%", 4), ("0.91%", "0.9%", "0.89%", "0.88%", "0.87%")
    skewed, skewed_shares = Workload("retail", 1000, "2%", 4), ("2.2%", "2.1%", "2%", "1.9%", "1.8%")
    if generated:
        sparse, sparse_shares = Workload("even", 1000, "2%", 4), ("2.4%", "2.2%", "2%", "1.8%", "1.6%")
        skewed, skewed_shares = Workload("skewed", 1000, "4%", 4), ("5%", "4.5%", "4%", "3.5%", "3%")
    return [
        Experiment(sparse, "min_util", sparse_shares, BOUNDS),
        Experiment(skewed, "min_util", skewed_shares, BOUNDS),
        Experiment(skewed, "mtd", (1, 2, 3, 4, 5, 6), BOUNDS),
        Experiment(skewed, "lines", (4000, 8000, 16000, 24000), BOUNDS),
        Experiment(skewed, "min_util", skewed_shares, ORDERS),
    ]


def run(bench: Bench) -> None:
    results = [(experiment, _measure(bench, experiment)) for experiment in _experiments(bench.is_generated)]
    folder: Path = bench.options.output
    folder.mkdir(parents=True, exist_ok=True)
    rows = [
        {"experiment": experiment.title.replace("\n", "; "), "varies": experiment.varies} | asdict(point)
        for experiment, points in results
        for point in points
    ]
    with (folder / "paper.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    _plot(results, folder / "paper.png", bench.options.time_limit)
    print(f"Wrote {folder / 'paper.png'} and {folder / 'paper.csv'}.")


def _measure(bench: Bench, experiment: Experiment) -> list[Point]:
    points = []
    for position, value in enumerate(experiment.values):
        workload = replace(experiment.base, **{experiment.varies: value})  # type: ignore[arg-type]
        if position == 0 or experiment.varies == "lines":
            bench.load_workload(workload)
        for variant, flags in experiment.variants.items():
            done = bench.mine(*workload.flags, *flags, "--timeout", bench.options.time_limit, may_stop=True)
            row = bench.read("runs")[-1]
            points.append(
                Point(variant, value, row["status"], done.seconds, done.megabytes, row["candidates"], row["episodes"])
            )
            print(f"{workload}, {variant}: {row['status']}, {done}, {row['candidates']:,} candidates", flush=True)
        counts = {point.episodes for point in points if point.value == value and point.status == "complete"}
        if len(counts) > 1:
            raise SystemExit(f"{workload}: the variants disagree")
    return points


def _plot(results: list[tuple[Experiment, list[Point]]], path: Path, time_limit: int) -> None:
    from matplotlib.figure import Figure  # the extra [benchmarks]

    figure = Figure(figsize=(3.1 * len(results), 8), layout="constrained")
    for column, (experiment, points) in zip(figure.subplots(3, len(results)).T, results, strict=True):
        for axes, (measure, label) in zip(column, _MEASURES.items(), strict=True):
            for number, variant in enumerate(experiment.variants):
                own = [point for point in points if point.variant == variant]
                values = [str(point.value) for point in own]
                complete = [getattr(point, measure) if point.status == "complete" else None for point in own]
                stopped = [None if point.status == "complete" else getattr(point, measure) for point in own]
                axes.plot(values, complete, "o-", color=f"C{number}", label=variant, markersize=4)
                axes.plot(values, stopped, "x", color=f"C{number}", markersize=8)
            axes.set(ylabel=label, yscale="log" if measure == "candidates" else "linear")
            axes.set_ylim(bottom=None if measure == "candidates" else 0)
        column[0].set_title(experiment.title, fontsize=10)
        column[0].legend(fontsize=8)
        column[-1].set_xlabel({"min_util": "minUtil", "mtd": "MTD", "lines": "time points"}[experiment.varies])
    figure.suptitle(f"A cross is a run that was stopped, at {time_limit} s or a million episodes: it would need more.")
    figure.savefig(path, dpi=80)

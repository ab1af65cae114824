"""`mine` under gaps beside the PyPI package seq2pat, on a question that both can answer.

The question is which chains of two or more events occur in some number of sequences, with every gap within limits.
seq2pat is GPL: it is run in a process of its own, and is no part of this project.
"""

import importlib.util
import json
import sys
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from . import generate
from .bench import Bench, measure, table

_WHOLE_SEQUENCE = 10**9

_PEER = """
import json, sys
import pandas as pd
from sequential.seq2pat import Attribute, Seq2Pat
source, least, most, sequences, result = sys.argv[1], *map(int, sys.argv[2:5]), sys.argv[5]
lists = pd.read_csv(source, dtype={"event": str}).groupby("sequence").agg(list)
miner = Seq2Pat(lists["event"].tolist(), max_span=None)
miner.add_constraint(least <= Attribute(lists["time"].tolist()).gap() <= most)
json.dump([pattern[:-1] for pattern in miner.get_patterns(sequences)], open(result, "w"))
"""


@dataclass(frozen=True)
class Chains:
    file: str
    min_gap: int
    max_gap: int
    min_sequences: int

    @property
    def flags(self) -> list[object]:
        rules = ["--min-gap", self.min_gap, "--max-gap", self.max_gap, "--mtd", _WHOLE_SEQUENCE]
        return [*rules, "--min-sequences", self.min_sequences, "--min-length", 2, "--min-util-abs", 1]


GENERATED = [Chains("visits", 0, 60, 300), Chains("visits", 0, 120, 30), Chains("visits", 30, 300, 100)]
PUBLIC = [Chains("logs/clicks.csv", 0, 120, 30), Chains("logs/loans.csv", 60, 86_400, 300)]


def run(bench: Bench) -> None:
    if not importlib.util.find_spec("sequential"):
        sys.exit("This suite needs seq2pat: run `pip install seq2pat`.")
    questions = GENERATED if bench.is_generated else GENERATED + PUBLIC
    headings = ["data", "gaps in seconds", "least sequences", "episodes", "seq2pat", "`mine`", "times as fast"]
    table([*headings, "with `load`"], (_compare(bench, question) for question in questions))


def _compare(bench: Bench, question: Chains) -> list[object]:
    source, result = _in_seconds(bench, question.file), bench.scratch / "seq2pat.json"
    limits = question.min_gap, question.max_gap, question.min_sequences
    theirs, load, ours = bench.alternate(
        lambda: measure(sys.executable, "-c", _PEER, source, *limits, result),
        # seq2pat knows no simultaneous events. It takes those of one time in the order of their rows.
        lambda: bench.load(source, "--row-order"),
        lambda: bench.mine(*question.flags),
    )
    found = sorted([event for (event,) in steps] for steps, _ in bench.episodes())
    if found != sorted(json.loads(result.read_text())):
        sys.exit(f"{question}: the two tools disagree")
    ratios = (f"{theirs.seconds / seconds:.1f}" for seconds in (ours.seconds, ours.seconds + load.seconds))
    gaps = f"{question.min_gap:,} to {question.max_gap:,}"
    return [Path(question.file).stem, gaps, question.min_sequences, f"{len(found):,}", theirs, ours, *ratios]


def _in_seconds(bench: Bench, name: str) -> Path:
    path = bench.scratch / "seconds.csv"
    if name == "visits":
        generate.visits(path)
    else:
        rows = pl.read_csv(bench.data(name), try_parse_dates=True).with_columns(pl.col("time").dt.epoch("s"))
        rows.with_columns(pl.col("time") - pl.min("time")).sort("sequence", "time", maintain_order=True).write_csv(path)
    return path

"""What every suite needs: its data, and the time and memory of whole processes."""

import argparse
import compileall
import gzip
import itertools
import json
import shutil
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import generate, journey

COMMAND = Path(sys.executable).with_name("umepi-db")
_ROOT = Path(__file__).parent.parent

SHOP_FLAGS = (
    *("--sequence", "CustomerID", "--time", "InvoiceDate", "--time-unit", "day"),
    *("--event", "StockCode", "--quantity", "Quantity", "--unit-utility", "UnitPrice"),
)
_NOT_IN_THE_FOLDER = {"journey.csv": journey.write, "groceries.csv": generate.groceries}

# A process inherits its parent's peak memory, so each is started from this small one.
_LAUNCHER = """
import os, subprocess, sys, time
started = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(time.perf_counter() - started, megabytes, os.waitstatus_to_exitcode(status))
"""


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    stopped: bool = False
    stderr: str = ""

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


@dataclass(frozen=True)
class Workload:
    file: str
    lines: int | None
    min_util: str
    mtd: int

    @property
    def data_name(self) -> str:
        return self.file + (f", first {self.lines:,}" if self.lines else "")

    @property
    def flags(self) -> list[str]:
        return ["--min-util", self.min_util, "--mtd", str(self.mtd)]

    def __str__(self) -> str:
        return f"{self.data_name}, {self.min_util}, MTD {self.mtd}"


@dataclass(frozen=True)
class Question:
    file: str
    flags: str
    lines: int | None = None

    @property
    def cells(self) -> list[str]:
        return [self.file + (f", first {self.lines:,}" if self.lines else ""), f"`{self.flags}`"]


def measure(*command: object, may_stop: bool = False) -> Measurement:
    done = subprocess.run([sys.executable, "-Sc", _LAUNCHER, *map(str, command)], capture_output=True, text=True)
    seconds, megabytes, code = done.stdout.split() or ("0", "0", "1")
    if code != "0" and not (may_stop and code == "3"):
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return Measurement(float(seconds), float(megabytes), code == "3", done.stderr)


def table(headings: list[str], rows: Iterable[Iterable[object]]) -> None:
    """Each row is printed as soon as it has been measured."""
    for row in itertools.chain([headings, ["---"] * len(headings)], rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()


@dataclass(frozen=True)
class Bench:
    options: argparse.Namespace
    scratch: Path
    command: tuple[object, ...] = (COMMAND,)

    def earlier(self) -> "Bench | None":
        """The commit that --against names, on the packages that are installed here, with a database of its own."""
        if not self.options.against:
            return None
        folder = self.scratch / "earlier"
        archive = subprocess.check_output(["git", "archive", self.options.against, "umepi_db", "cli", "sql"], cwd=_ROOT)
        folder.mkdir()
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        for package in ("cli", "sql"):
            (folder / package).rename(folder / "umepi_db" / package)
        compileall.compile_dir(folder, quiet=1)
        (folder / "main.py").write_text("from umepi_db.cli.main import main\nmain()\n")
        return Bench(self.options, folder, (sys.executable, folder / "main.py"))

    @property
    def is_generated(self) -> bool:
        return self.options.data is None

    @property
    def db(self) -> Path:
        return self.scratch / "bench.duckdb"

    def data(self, name: str, lines: int | None = None) -> Path:
        """An unpacked copy of a data set, cut to a number of lines."""
        target = self.scratch / f"{lines or 'all'}-{Path(name).name}"
        if target.exists():
            return target
        if name in _NOT_IN_THE_FOLDER:
            _NOT_IN_THE_FOLDER[name](target)
        elif self.is_generated:
            generate.baskets(target, *generate.SHAPES[Path(name).stem], lines)
        else:
            plain, packed = self.options.data / name, self.options.data / f"{name}.gz"
            if not (plain.exists() or packed.exists()):
                sys.exit(f"{self.options.data} holds neither {name} nor {name}.gz")
            with plain.open("rb") if plain.exists() else gzip.open(packed) as source, target.open("wb") as copy:
                copy.writelines(itertools.islice(source, lines))
        return target

    def load(self, source: Path, *flags: object) -> Measurement:
        self.db.unlink(missing_ok=True)
        loaded = measure(*self.command, "load", source, *flags, "--db", self.db)
        shutil.copy(self.db, self.scratch / "loaded.duckdb")
        return loaded

    def load_workload(self, workload: Workload) -> Measurement:
        return self.load(self.data(f"{workload.file}.txt", workload.lines))

    def load_question(self, question: Question) -> Measurement:
        flags = SHOP_FLAGS if question.file == "online_retail.csv" else ()
        return self.load(self.data(question.file, question.lines), *flags)

    def mine(self, *flags: object, may_stop: bool = False) -> Measurement:
        return self.run("mine", *flags, may_stop=may_stop)

    def run(self, command: str, *flags: object, may_stop: bool = False) -> Measurement:
        """On the database as it was right after loading."""
        shutil.copy(self.scratch / "loaded.duckdb", self.db)
        return measure(*self.command, command, *flags, "--db", self.db, may_stop=may_stop)

    def read(self, command: str) -> list[dict[str, Any]]:
        text = subprocess.check_output([*self.command, command, "--format", "jsonl", "--db", self.db], text=True)
        return [json.loads(line, parse_float=str) for line in text.splitlines()]

    def episodes(self) -> list[tuple[list[list[str]], Any]]:
        return sorted((row["steps"], row["utility"]) for row in self.read("export"))

    def alternate(self, *contenders: Callable[[], Measurement]) -> list[Measurement]:
        """Medians. Taking turns spreads a machine's slow moments over all contenders."""
        rounds = [[contender() for contender in contenders] for _ in range(self.options.repeats)]
        return [
            Measurement(statistics.median(m.seconds for m in runs), statistics.median(m.megabytes for m in runs))
            for runs in zip(*rounds, strict=True)
        ]

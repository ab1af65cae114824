"""What a dataset remembers of how it was loaded, so that an append needs no flags."""

import json
import os
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from umepi_db.core.addresses import is_address
from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.options import Group, options_of
from umepi_db.core.spelling import mention, settings
from umepi_db.sources.source import SourceSummary
from umepi_db.store.datasets import Dataset

# A year would be wrong in the next one. The others belong to the dataset itself, and every append inherits them.
_FORGOTTEN = ("year", "time_unit", "timezone", "keep")
_AMOUNTS = {"utility", "unit_utility", "utilities"}
# Giving one of these overrules what is remembered of the others.
_RIVALS = (_AMOUNTS, {"table", "query"}, {"order_by", "row_order"}, {"sequence", "sequence_per_file"})
_PACKED = (".gz", ".zst", ".bz2", ".xz", ".zip")


@dataclass(frozen=True)
class Reading:
    """What to read, and how."""

    source: object
    utilities: object
    options: Options
    remembered: frozenset[str] = frozenset()
    """The options that come from the dataset."""

    def as_json(self) -> str:
        usual = Options()
        options = {
            name: value
            for name, value in vars(self.options).items()
            if name not in _FORGOTTEN and value != getattr(usual, name)
        }
        if self.utilities is not None:
            is_file = isinstance(self.utilities, str | os.PathLike) and Path(self.utilities).expanduser().is_file()
            options["utilities"] = str(Path(self.utilities).expanduser().resolve()) if is_file else None  # type: ignore[arg-type]
        return json.dumps({"source": _kind_of(self.source), "options": options})

    def keeping_as(self, known: Dataset) -> "Reading":
        """With the columns that the dataset keeps, unless it names its own."""
        if self.options.keep or not known.kept:
            return self
        options = replace(self.options, keep=tuple(column.asked for column in known.kept))
        return replace(self, options=options, remembered=self.remembered | {"keep"})

    def as_remembered(self, known: Dataset, given: Collection[str]) -> "Reading":
        """With the options of the dataset's first load, where they are not among those `given`."""
        memory = json.loads(known.reading or '{"source": null, "options": {}}')
        overruled = {*given, *(name for rivals in _RIVALS if not rivals.isdisjoint(given) for name in rivals)}
        if memory["source"] != _kind_of(self.source):  # a delimiter or a table means nothing in another kind of source
            overruled |= {
                name for name, option in options_of(Options).items() if option.group in (Group.FILE, Group.DATA)
            }
        taken = {name: value for name, value in memory["options"].items() if name not in overruled}
        remembered = self.remembered | taken.keys()
        utilities = taken.pop("utilities", self.utilities)
        return Reading(self.source, utilities, self.options.adding(taken), frozenset(remembered))

    def check_has_prices(self) -> None:
        if "utilities" in self.remembered and not (self.utilities and Path(str(self.utilities)).is_file()):
            origin = f"{self.utilities}, which is no longer there" if self.utilities else "a frame or a stream"
            raise InputError(f"The dataset took its prices from {origin}. Give them again with {mention('utilities')}.")


def _kind_of(source: object) -> str:
    """Sources of one kind are likely to be written in the same way."""
    first = source[0] if isinstance(source, list | tuple) and source else source
    if not isinstance(first, str | os.PathLike):
        return "object" if first is not None and not isinstance(first, list | tuple) else "own database"
    if is_address(name := os.fsdecode(first)):
        return "server"
    path = Path(name.lower())
    return "file" + (path.with_suffix("") if path.suffix in _PACKED else path).suffix


def about_lost_amounts(known: Dataset, reading: Reading, source: SourceSummary) -> str | None:
    """An append that can be read by its own flags is read so, even if the dataset was loaded with more."""
    earlier = json.loads(known.reading or "{}").get("options", {})
    has_amounts = reading.utilities is not None or not _AMOUNTS.isdisjoint(source.columns)
    lost = set() if has_amounts else _AMOUNTS
    lost = lost | (set() if {"quantity", "utility"} & source.columns.keys() else {"quantity"})
    if not (flags := {name: value for name, value in earlier.items() if name in lost and value}):
        return None
    return (
        f"The dataset was loaded with {settings(**flags)}. This append could be read without that, so it was, and its "
        f"rows may have the wrong amounts. To correct them, run it again with {mention('replace_since')}, which always "
        "reads as the first load did."
    )

"""Stores rows that Python has read, by way of a scratch CSV file."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from umepi_db.core.load_options import Options
from umepi_db.runtime.templates import identifier
from umepi_db.sources import cells
from umepi_db.sources.columns import Column
from umepi_db.sources.readers.lines import csv_relation
from umepi_db.sources.sample import Sample
from umepi_db.sources.source import Source, SourceSummary


@dataclass(frozen=True)
class SampledTable:
    """A sample that stands in for its source while a suggested command is tried."""

    label: str
    names: Sequence[str]
    sample: Sample
    options: Options
    """Those of the load, with the roles that the source's format has by default."""


def take_rows(source: Source, columns: Sequence[Column], rows: Iterable[Sequence[object]]) -> SourceSummary:
    """Each row is its number, its problem, and then a value for each column."""
    carrier = source.scratch("rows")
    with carrier.open("w", encoding="utf-8", errors="replace", newline="") as file:
        file.write("rows\n")  # DuckDB takes the first line end that it sees for all, even one inside quotes
        csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_ALL).writerows(rows)
    names = ["row", "problem", *(column.alias for column in columns)]
    relation = csv_relation(source, carrier, names, delimiter=",", quote='"', skip=1)
    texts = {column: identifier(column.alias) for column in columns}
    return cells.take(source, relation, texts, row=identifier("row"), problem=identifier("problem"))

"""How DuckDB reads a UTF-8 file: as fields of a known dialect, or as whole lines."""

from dataclasses import replace
from pathlib import Path

from umepi_db.runtime.templates import Sql, identifier, literal
from umepi_db.sources import cells
from umepi_db.sources.files.decode import LONGEST_LINE, Text
from umepi_db.sources.sample import MOST_ROWS, RUN_ROWS, Sample, sample_of
from umepi_db.sources.source import Source, SourceSummary


def csv_relation(source: Source, path: Path, columns: list[str], *, delimiter: str, quote: str, skip: int = 0) -> Sql:
    return source.work.render(
        "sources/readers/lines:read_csv",
        path=str(path),
        columns=Sql("{" + ", ".join(f"{literal(name)}: 'VARCHAR'" for name in columns) + "}"),
        delimiter=delimiter,
        quote=quote,
        skip=skip,
        longest_line=2 * LONGEST_LINE,
        buffer=4 * LONGEST_LINE,
    )


def number_lines(source: Source, path: Path) -> None:
    """Fill the table `lines`."""
    relation = csv_relation(source, path, ["line"], delimiter="\x01\x02\x03\x04", quote="")
    source.work.create("lines", "sources/readers/lines:numbered_lines", relation=relation)


def read(source: Source, text: Text) -> SourceSummary:
    """One column, called `line`, for a query to take apart."""
    number_lines(source, text.path)
    columns = source.choose(["line"], lambda: sample_of_table(source, "lines", Sql("[line]")))
    found = cells.take(source, Sql("lines"), dict.fromkeys(columns, Sql("line")), row=Sql("number"))
    source.work.drop("lines")
    return replace(found, row_noun="line")


def sample_of_table(source: Source, table: str, values: Sql) -> Sample:
    """Runs of rows from all over a table of the workspace. `values` is the list of a row's texts, or NULL."""
    sql = source.work.sharing(table=identifier(table))
    stride = -(-sql.row("sources/readers/lines:count")[0] // MOST_ROWS)
    rows = sql.rows("sources/readers/lines:sample", values=values, run=RUN_ROWS, stride=stride)
    return sample_of((texts for (texts,) in rows if texts), is_spread=stride > 1)

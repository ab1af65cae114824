"""How DuckDB reads a UTF-8 file: as fields of a known dialect, or as whole lines."""

from pathlib import Path

from umepi_db.runtime.templates import Sql, literal
from umepi_db.sources.files.decode import LONGEST_LINE
from umepi_db.sources.source import Source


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

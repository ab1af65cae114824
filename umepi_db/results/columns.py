"""A result's columns, as every writer sees them."""

import duckdb

from umepi_db.runtime.templates import identifier

Kind = duckdb.sqltypes.DuckDBPyType


def as_text(name: str, kind: Kind) -> str:
    """SQL for a column as people read it: no trailing zeros on amounts, and JSON for what is nested."""
    column = identifier(name)
    if kind.id == "decimal":
        return rf"regexp_replace({column}::VARCHAR, '(\.[0-9]*[1-9])0+$|\.0+$', '\1')"
    if kind.id in ("list", "array", "struct", "map"):
        return f"to_json({column})::VARCHAR"
    return f"{column}::VARCHAR"


def is_number(kind: Kind) -> bool:
    return kind.id in ("decimal", "float", "double") or kind.id.endswith(("int", "integer"))

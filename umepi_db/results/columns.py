"""A result's columns, as every writer sees them."""

import duckdb

from umepi_db.runtime.templates import identifier

ColumnType = duckdb.sqltypes.DuckDBPyType


def as_text(name: str, column_type: ColumnType) -> str:
    """SQL for a column as people read it: no trailing zeros on amounts, and JSON for what is nested."""
    column = identifier(name)
    if column_type.id == "decimal":
        return rf"regexp_replace({column}::VARCHAR, '(\.[0-9]*[1-9])0+$|\.0+$', '\1')"
    if column_type.id in ("list", "array", "struct", "map"):
        return f"to_json({column})::VARCHAR"
    return f"{column}::VARCHAR"


def is_number(column_type: ColumnType) -> bool:
    return column_type.id in ("decimal", "float", "double") or column_type.id.endswith(("int", "integer"))

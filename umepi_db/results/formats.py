"""Writes a result as CSV, TSV, JSON, JSON Lines, Parquet, a workbook or SPMF text. Amounts keep every digit."""

import json
import re
from collections.abc import Callable
from pathlib import Path

from umepi_db.core.choices import Format
from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention, settings
from umepi_db.results.columns import ColumnType, as_text, is_number
from umepi_db.results.result import TABLE, Result
from umepi_db.runtime.output_files import replacing
from umepi_db.runtime.templates import Sql, identifier, literal

# Text that a spreadsheet would run as a formula. A plain signed number is not.
_FORMULA = r"^(\s*[=+@-]|[\t\r])"
_SIGNED_NUMBER = r"[+-][0-9]+(\.[0-9]+)?"


def write(result: Result, format: Format, output: Path) -> None:
    """The file appears whole or not at all."""
    session = result.session
    with replacing(output) as draft:
        path = str(draft)
        match format:
            case "parquet":
                session.rows("runtime/parquet:write", table=_select(result, _for_parquet), path=path)
            case "csv" | "tsv":
                delimiter = "," if format == "csv" else "\t"
                session.rows("results/write:delimited", query=_select(result, _for_csv), path=path, delimiter=delimiter)
            case "xlsx":
                from umepi_db.results.workbook import write_workbook  # needs an extra

                write_workbook(result, draft)
            case "jsonl":
                session.rows("results/write:lines", query=Sql(f"SELECT {_json_object(result)} FROM {TABLE}"), path=path)
            case "json":
                session.rows("results/write:lines", query=_json_array(result), path=path)
            case "spmf":
                session.rows("results/write:lines", query=_spmf_lines(result), path=path)
            case _:
                raise InputError(
                    f"{mention('format')} takes csv, tsv, json, jsonl, parquet, xlsx or spmf here, not {format!r}."
                )


def _select(result: Result, expression: Callable[[str, ColumnType], str]) -> Sql:
    columns = (expression(name, column_type) for name, column_type in result.columns.items())
    return Sql(f"(SELECT {', '.join(columns)} FROM {TABLE})")


def _for_parquet(name: str, column_type: ColumnType) -> str:
    column = identifier(name)
    # DuckDB would write a 128-bit integer, such as a sum of supports, as a rounded double.
    return f"{column}::DECIMAL(38, 0) AS {column}" if column_type.id.endswith("hugeint") else column


def _for_csv(name: str, column_type: ColumnType) -> str:
    text = as_text(name, column_type)
    if not is_number(column_type):
        is_formula = (
            f"regexp_matches({text}, {literal(_FORMULA)}) AND NOT regexp_full_match({text}, {literal(_SIGNED_NUMBER)})"
        )
        text = f"CASE WHEN {is_formula} THEN '''' || {text} ELSE {text} END"
    heading = "'" + name if re.match(_FORMULA, name) else name
    return f"{text} AS {identifier(heading)}"


def _json_object(result: Result) -> str:
    def value(name: str, column_type: ColumnType) -> str:
        column = identifier(name)
        if column_type.id in ("float", "double"):  # JSON has no NaN and no infinity
            return f"CASE WHEN isfinite({column}) THEN {column}::VARCHAR END"
        return as_text(name, column_type) if column_type.id == "decimal" else f"to_json({column})::VARCHAR"

    members = [
        f"{literal(json.dumps(name) + ': ')}, coalesce({value(name, column_type)}, 'null')"
        for name, column_type in result.columns.items()
    ]
    return "concat('{', " + ", ', ', ".join(members) + ", '}')"


def _json_array(result: Result) -> Sql:
    if not (rows := result.count()):
        return Sql("SELECT '[]'")
    before, after = "if(position = 1, '[', ' ')", f"if(position = {rows}, ']', ',')"
    numbered = f"SELECT {_json_object(result)} AS object, row_number() OVER () AS position FROM {TABLE}"
    return Sql(f"SELECT concat({before}, object, {after}) FROM ({numbered})")


def _spmf_lines(result: Result) -> Sql:
    columns, session = result.columns, result.session
    if str(columns.get("steps")) != "VARCHAR[][]" or "utility" not in columns:
        raise InputError(
            f"{settings(format='spmf')} writes episodes, so the result needs their columns `steps` and `utility`."
        )
    names = result.event_names or session.render("results/spmf:names_in_result", result=TABLE)
    return session.render(
        "results/spmf:lines",
        result=TABLE,
        event_numbers=session.render("results/spmf:event_numbers", names=names),
        utility=Sql(as_text("utility", columns["utility"])),
    )

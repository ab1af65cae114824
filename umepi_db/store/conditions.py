"""The user's SQL in --where: what it may be, where it finds its tables, and what to say when it fails."""

import contextlib
import json
import re
from collections.abc import Iterator
from typing import Any

import duckdb

from umepi_db.core.errors import InputError, did_you_mean
from umepi_db.core.spelling import mention, settings
from umepi_db.core.wording import listed
from umepi_db.runtime.failures import is_about_the_input, whole_message
from umepi_db.runtime.templates import identifier, literal
from umepi_db.store.base import Session
from umepi_db.store.datasets import Dataset
from umepi_db.store.kept import LINE_COLUMNS

# A read-only transaction guards the database, but other table functions can write files or change settings.
_ONLY_READS = re.compile(r"read_\w+|parquet_scan|range|generate_series|unnest|json_each|json_tree")
_EXAMPLE = "such as \"store = 7 and timestamp >= '2025-03-01'\""


def check_is_one_expression(store: Session, condition: str) -> None:
    """Text that closes the bracket of the first form cannot also stand in the second, which has none."""
    for form in ("SELECT (\n{}\n)", "SELECT CASE WHEN\n{}\nTHEN 1 END"):
        tree = json.loads(store.work.row("store/slices:syntax", query=form.format(condition))[0])
        if tree["error"] or len(tree["statements"]) != 1:
            cause = (
                f" DuckDB says: {tree['error_message'].splitlines()[0]}." if tree.get("error_type") == "parser" else ""
            )
            raise InputError(f"{mention('where')} takes one SQL condition, {_EXAMPLE}.{cause}")
    if others := {name for name in _table_functions(tree) if not _ONLY_READS.fullmatch(name)}:
        for name in sorted(others - {name for (name,) in store.rows("store/slices:table_macros")}):
            raise InputError(
                f"{mention('where')} may only read tables and files, so it cannot call {name[:60]!r}. Store what you "
                "need as a table first."
            )


def _table_functions(tree: Any) -> Iterator[str]:
    if isinstance(tree, dict) and tree.get("type") == "TABLE_FUNCTION":
        yield tree["function"].get("function_name", "").lower()
    for branch in tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else ():
        yield from _table_functions(branch)


@contextlib.contextmanager
def evaluating(store: Session, data: Dataset) -> Iterator[None]:
    """The public tables and the user's own need no prefix, and DuckDB's complaints become the user's error."""
    path = ",".join([store.place, identifier(store.catalog, "main")])
    ((home,),) = store.execute("settings", "SELECT current_setting('search_path')")
    store.execute("settings", f"SET search_path = {literal(path)}")
    try:
        yield
    except duckdb.Error as error:
        if not is_about_the_input(error):
            raise
        raise _explained(error, data) from error
    store.execute("settings", f"SET search_path = {literal(home)}")


def _explained(error: duckdb.Error, data: Dataset) -> InputError:
    said = whole_message(error)
    if missing := re.search(
        r'Referenced column "(.+?)" (?:was )?not found|"lines" does not have a column named "(.+?)"', said
    ):
        return no_such_column(missing[1] or missing[2], data, "where", LINE_COLUMNS)
    if "GROUP BY clause" in said and '"dataset"' in said:
        said = "A sum or a count needs a window, as in sum(utility) over (partition by sequence) > 100."
    elif "read-only" in said:
        said = "It would change the database, and a condition may only read."
    return InputError(f"The condition of {mention('where')} does not work. {said.split(' Candidate ')[0][:400]}")


def no_such_column(name: str, data: Dataset, keyword: str, also: tuple[str, ...] = ()) -> InputError:
    """The option with this `keyword` takes the kept columns, and `also` these."""
    names, name = [*also, *(column.name for column in data.kept)], name[:100]
    roles = json.loads(data.reading or "{}").get("options", {})
    for role in ("sequence", "time", "event", "quantity", "utility"):
        if role in also and str(roles.get(role)).lower() == name.lower():
            own = "timestamp" if role == "time" and data.time_unit else role
            return InputError(
                f"Column {name!r} of the source is called {own!r} in {data.dataset!r}. Use that name in "
                f"{mention(keyword)}."
            )
    choices = f" It can use {listed(names, most=40)}." if names else ""
    quotes = " Text goes in single quotes." if keyword == "where" else ""
    keep = settings(keep=",".join([*(column.asked for column in data.kept), name]))
    return InputError(
        f"{mention(keyword)} names the column {name!r}, which {data.dataset!r} does not have."
        f"{did_you_mean(name, names)}{choices}{quotes} If the source has this column, load it again with {keep} and "
        f"{settings(replace=True)}."
    )

"""Gives a result the labels that the screen shows, as further columns for files and frames."""

import json
from dataclasses import replace

from umepi_db.core.labels import Labels
from umepi_db.results.result import TABLE, Result
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql, identifier

EPISODE_TEXTS = ("episode", "antecedent", "consequent", "next_step")


def with_labels(result: Result, labels: Labels) -> Result:
    add_label_columns(result.session, TABLE, labels)
    return replace(result, labels=labels)


def add_label_columns(sql: Executor, table: Sql, labels: Labels) -> None:
    """`episode` gets an `episode_label`, and so on. Data without labels gets no column."""
    for name in sql.connection.sql(f"FROM {table}").columns if labels else ():
        if name in EPISODE_TEXTS:
            statements = sql.sharing(table=table, column=identifier(name))
            texts = {text: labels.in_episode(text) for (text,) in statements.rows("results/labelled:texts")}
            labelled = statements.query(
                "results/labelled:with_column", name=identifier(f"{name}_label"), texts=json.dumps(texts)
            )
            sql.execute("labels", f"CREATE OR REPLACE {'TEMPORARY ' * (table == TABLE)}TABLE {table} AS {labelled}")

"""Runs the user's own SQL, with the public relations in reach without their prefix."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence

import duckdb
from duckdb import StatementType

from umepi_db.core.errors import InputError
from umepi_db.results.result import Result, hold
from umepi_db.runtime.failures import first_line, is_about_the_input
from umepi_db.runtime.templates import identifier, literal
from umepi_db.runtime.workspace import workspace
from umepi_db.store import schema
from umepi_db.store.base import Session, Store, transaction

Parameters = Sequence[object] | Mapping[str, object] | None

# A read-only transaction refuses changes to the database. These would write elsewhere, or end that transaction.
_WRITING = {"ATTACH", "COPY", "COPY_DATABASE", "DETACH", "EXPORT", "TRANSACTION"}


@contextlib.contextmanager
def user_query(store: Store, query: str, parameters: Parameters, *, write: bool) -> Iterator[Result | None]:
    """The result of the last statement, if it has one. With `write`, all statements succeed or none does."""
    if not isinstance(query, str):
        raise InputError(f"A query is text, not {type(query).__name__}.")
    literal(query)  # refuses what cannot be SQL text
    with workspace() as work, store.opened(work, write=write, as_client=True) as session:
        _bring_into_reach(session, store, write=write)
        try:
            result = _run(session, query, parameters, write)
        except duckdb.Error as error:
            with contextlib.suppress(duckdb.Error):
                session.connection.execute("ROLLBACK")
            if not is_about_the_input(error):
                raise
            if not write and "read-only" in first_line(error):
                raise _needs_write() from error
            raise InputError(" ".join(str(error).split("\n\nLINE ")[0].split())) from error
        yield result


def _bring_into_reach(session: Session, store: Store, *, write: bool) -> None:
    """New tables go to the first schema on the path, so a write puts the user's own first."""
    schemas = ["main"]
    if version := schema.stored_format(session, session.catalog, store.label):
        if write:
            with transaction(session):
                schema.migrate(session, session.catalog, version, catalog_is_named_umepi=store.is_named_umepi())
        else:
            session.read_as_migrated(version)
        schemas = ["main", "umepi"] if write else ["umepi", "main"]
    path = ",".join(identifier(session.catalog, name) for name in schemas)
    session.connection.execute(f"SET search_path = {literal(path)}")


def _run(session: Session, query: str, parameters: Parameters, write: bool) -> Result | None:
    connection = session.connection
    statements = connection.extract_statements(query)
    if not statements:
        raise InputError("The query is empty. Give SQL as an argument, with --file, or on standard input.")
    if not write and any(statement.type.name in _WRITING for statement in statements):
        raise _needs_write()
    in_one_transaction = all(statement.type != StatementType.TRANSACTION for statement in statements)
    if in_one_transaction:
        connection.execute("BEGIN" if write else "BEGIN READ ONLY")
    for statement in statements[:-1]:
        connection.execute(statement).fetchall()
    answer = connection.sql(statements[-1], params=parameters)
    result = None
    is_select = statements[-1].type == StatementType.SELECT
    if answer is not None and (is_select or (answer.columns != ["Success"] and len(answer))):
        connection.register("_umepi_answer", answer)
        result = hold(session, "FROM _umepi_answer")
    if in_one_transaction:
        connection.execute("COMMIT")
    return result


def _needs_write() -> InputError:
    return InputError("This SQL would write, and `sql` is read-only unless you add --write. For a file, use --output.")

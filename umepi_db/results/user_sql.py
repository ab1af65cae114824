"""Runs the user's own SQL, with the public relations in reach without their prefix."""

import contextlib
import re
from collections.abc import Iterator, Mapping, Sequence

import duckdb
from duckdb import StatementType

from umepi_db.core.errors import InputError
from umepi_db.core.journal import current_journal
from umepi_db.core.spelling import either, settings
from umepi_db.results.result import Result, hold
from umepi_db.runtime.failures import first_line, is_about_the_input, whole_message
from umepi_db.runtime.statements import logged
from umepi_db.runtime.templates import Sql, identifier, literal
from umepi_db.runtime.workspace import workspace
from umepi_db.store import schema
from umepi_db.store.base import Session, Store

Parameters = Sequence[object] | Mapping[str, object] | None

# A read-only transaction refuses changes to the database. These would write elsewhere, or end that transaction.
_WRITING = {"ATTACH", "COPY", "COPY_DATABASE", "DETACH", "EXPORT", "TRANSACTION"}
_MAY_WRITE_FILES = {"ATTACH", "COPY", "EXPORT"}
_OUTCOME = "the changes of the SQL were stored"


class _NeedsRealName(Exception):
    """In a file called umepi.duckdb, `umepi.runs` works only under an alias, and `umepi.main.sales` only without."""


@contextlib.contextmanager
def user_query(store: Store, query: str, parameters: Parameters, *, write: bool) -> Iterator[Result | None]:
    """The result of the last statement, if it has one. With `write`, all statements succeed or none does."""
    if not isinstance(query, str):
        raise InputError(f"A query is text, not {type(query).__name__}.")
    literal(query)  # refuses what cannot be SQL text
    with workspace() as work:
        for aliased in (True, False):
            with (
                contextlib.suppress(_NeedsRealName),
                store.opened(work, write=write, as_client=True, aliased=aliased) as session,
            ):
                with _blaming_the_query(write):
                    result = _run(store, session, query, parameters, write)
                yield result
                return


@contextlib.contextmanager
def _blaming_the_query(write: bool) -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        if not is_about_the_input(error):
            raise
        if not write and "read-only" in first_line(error):
            raise _needs_write() from error
        raise InputError(whole_message(error)) from error


def _run(store: Store, session: Session, query: str, parameters: Parameters, write: bool) -> Result | None:
    connection, version = session.connection, store.format_of(session)
    statements = connection.extract_statements(query)
    if not statements:
        raise InputError(
            "The query is empty." + either(" Give SQL as an argument, with --file, or on standard input.", "")
        )
    if not write and any(statement.type.name in _WRITING for statement in statements):
        raise _needs_write()
    in_one_transaction = all(statement.type != StatementType.TRANSACTION for statement in statements)
    path = _search_path(session, version, write)
    try:
        session.execute("transaction", "BEGIN" if write else "BEGIN READ ONLY")
        if write and version:
            store.migrate(session, version)
        if not in_one_transaction:
            session.commit()
            current_journal().meanwhile(_OUTCOME, "What the SQL had committed by then is stored, and the rest is not.")
        elif any(statement.type.name in _MAY_WRITE_FILES for statement in statements):
            current_journal().meanwhile(
                _OUTCOME, "No table was changed, but any file that the SQL wrote is still there."
            )
        session.execute("settings", f"SET search_path = {literal(','.join(path))}")
        result = _execute(session, statements, parameters)
        if in_one_transaction:
            session.outcome = _OUTCOME if write else None
            session.commit()
    except duckdb.Error as error:
        with contextlib.suppress(duckdb.Error):
            session.execute("transaction", "ROLLBACK")
        is_aliased = store.is_named_umepi() and session.catalog.lower() != "umepi"
        if is_aliased and in_one_transaction and re.search(r"""(?i)(catalog|schema) ["']?umepi\b""", str(error)):
            raise _NeedsRealName from error
        raise
    return result


def _search_path(session: Session, version: int, write: bool) -> list[str]:
    """New tables go to the first schema on the path, so a write puts the user's own first.

    A read sees a store of an earlier format as it will be once migrated.
    """
    theirs, ours = identifier(session.catalog, "main"), identifier(session.catalog, "umepi")
    if not version:
        return [theirs]
    if write:
        return [theirs, ours]
    taken = {name for (name,) in session.rows("store/catalog:names", catalog=session.catalog, schema="main")}
    if "lines" in taken and version == schema.FORMAT_VERSION:  # it was theirs before we had a view of that name
        theirs_alone = Sql(f"FROM {theirs}.lines")
        session.rows("store/schema:view", view=Sql(f"{schema.TEMPORARY}.lines"), query=theirs_alone, temporary=True)
    if version < schema.FORMAT_VERSION:
        if session.is_private and taken.isdisjoint(schema.view_names()):
            # A second schema called umepi answers to the prefix too. The file is first, to stay the current database.
            place = session.scratch_schema("umepi")
            schema.show_as_migrated(session, session.catalog, version, place)
            return [theirs, place, ours]
        # A temporary view would hide the user's table of its name, even from `main.name`.
        schema.show_as_migrated(session, session.catalog, version, schema.TEMPORARY, without=taken)
    return [ours, theirs]


def _execute(session: Session, statements: Sequence[duckdb.Statement], parameters: Parameters) -> Result | None:
    connection = session.connection
    for statement in statements[:-1]:
        with logged("your SQL", statement.query):
            connection.execute(statement).fetchall()
    with logged("your SQL", statements[-1].query, parameters):
        answer = connection.sql(statements[-1], params=parameters)
    is_select = statements[-1].type == StatementType.SELECT
    if answer is None or not (is_select or (answer.columns != ["Success"] and len(answer))):
        return None
    connection.register("_umepi_answer", answer)
    return hold(session, "FROM _umepi_answer")


def _needs_write() -> InputError:
    for_a_file = either("use --output", "write the frame that it returns")
    return InputError(
        f"This SQL would write, and `sql` is read-only unless you add {settings(write=True)}. For a file, {for_a_file}."
    )

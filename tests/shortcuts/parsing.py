"""Parses a statement once, however many tests run it. DuckDB still binds, plans and runs it each time."""

import contextlib
import functools
import re
import threading
from unittest import mock

import duckdb

_execute = duckdb.DuckDBPyConnection.execute
_parser, _parser_lock = duckdb.connect(config={"threads": 1}), threading.Lock()
_hashes_seen = set()

# DuckDB rewrites other statements while it parses them, by what the connection holds.
_PLAIN_TYPES = {"ALTER", "COPY", "CREATE", "DELETE", "DROP", "INSERT", "SELECT", "UPDATE"}
_PIVOT = re.compile(r"(?i)\bpivot")
# These settings change what a text means, so a test that has changed one must parse on its own connection.
_CHANGES_THE_PARSER = re.compile(r"integer_division(?! = False)|preserve_identifier_case")


@functools.lru_cache(maxsize=4096)
def _parsed(text):
    """Nothing, if the text is better left to its connection."""
    try:
        with _parser_lock:
            statements = [] if _PIVOT.search(text) else _parser.extract_statements(text)
    except duckdb.Error:
        return []
    return statements if all(statement.type.name in _PLAIN_TYPES for statement in statements) else []


@contextlib.contextmanager
def parsing_once():
    """For the length of one test."""
    parsers_agree = True

    def execute(connection, query, parameters=None):
        nonlocal parsers_agree
        if isinstance(query, str) and parsers_agree:
            parsers_agree = not _CHANGES_THE_PARSER.search(query)
            # Most statements of a search run only once, and are not worth keeping.
            if hash(query) in _hashes_seen and (statements := _parsed(str(query))):
                *earlier, query = statements
                for statement in earlier:
                    _execute(connection, statement)
            else:
                _hashes_seen.add(hash(query))
        return _execute(connection, query, parameters)

    with mock.patch.object(duckdb.DuckDBPyConnection, "execute", execute):
        yield

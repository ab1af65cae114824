"""Lends emptied in-memory DuckDBs in place of new ones.

Starting a DuckDB takes 20 ms, and every call of the library starts at least one. Under `recycled_duckdbs`,
`duckdb.connect()` without a path returns a new connection to a DuckDB that nobody else is using. Closing that
connection closes its cursors, detaches every database and restores the settings. A DuckDB that cannot be restored
is thrown away.
"""

import contextlib
import weakref
from collections import defaultdict
from unittest import mock

import duckdb

_Connection = duckdb.DuckDBPyConnection
# Kept from before any test replaces them.
_connect, _close, _execute = duckdb.connect, _Connection.close, _Connection.execute

# Any other option, such as a memory limit, gets a new DuckDB.
_SET_AT_THE_START = {"autoinstall_known_extensions", "python_enable_replacements", "threads"}
_SET_FOR_EACH_LOAN = {"temp_directory"}
# Settings that RESET is known to restore.
_RESTORABLE = {"TimeZone", "asof_loop_join_threshold", "checkpoint_threshold", "disabled_optimizers", "temp_directory"}
# These follow from checkpoint_threshold and threads.
_DERIVED = {"wal_autocheckpoint", "worker_threads", "write_buffer_row_group_memory_limit"}


class _Recyclable:
    def __init__(self, config, shelf):
        self.shelf = shelf
        self._own = _connect(config=config)
        self._as_new = self._settings()

    def lend(self, config):
        for name, value in config.items():
            _execute(self._own, f"SET GLOBAL {name} = ?", [value])
        return self._own.cursor()

    def take_back(self):
        with contextlib.suppress(duckdb.Error):
            if self._restore_settings():
                self._empty()
                self.shelf.append(self)
                return
        _close(self._own)

    def _settings(self):
        return dict(_execute(self._own, "SELECT name, value FROM duckdb_settings()").fetchall())

    def _restore_settings(self):
        """An extension that was loaded shows as new settings. DuckDB refuses to reset a folder that it spilled to."""
        changed = {name for name, _ in self._settings().items() - self._as_new.items()} - _DERIVED
        if not changed <= _RESTORABLE | {"threads"}:
            return False
        for name in changed:
            reset = f"SET threads = {self._as_new[name]}" if name == "threads" else f"RESET GLOBAL {name}"
            _execute(self._own, reset)
        return True

    def _empty(self):
        attached = _execute(self._own, "SELECT database_name FROM duckdb_databases() WHERE NOT internal").fetchall()
        detach = "".join('DETACH "' + name.replace('"', '""') + '";' for (name,) in attached)
        # On a cursor, because USE would show in the settings of our own connection.
        _execute(
            self._own.cursor(),
            f"""ATTACH ':memory:' AS "while.emptying"; USE "while.emptying"; {detach}
            ATTACH ':memory:' AS memory; USE memory; DETACH "while.emptying";
            SET enable_external_file_cache = false; RESET enable_external_file_cache""",
        )


@contextlib.contextmanager
def recycled_duckdbs():
    shelves, lent = defaultdict(list), weakref.WeakKeyDictionary()

    def connect(*arguments, **options):
        config = options.get("config", {})
        if arguments or options.keys() - {"config"} or config.keys() - _SET_AT_THE_START - _SET_FOR_EACH_LOAN:
            return _connect(*arguments, **options)
        at_the_start = {name: value for name, value in config.items() if name in _SET_AT_THE_START}
        shelf = shelves[frozenset(at_the_start.items())]
        try:
            engine = shelf.pop()
        except IndexError:
            engine = _Recyclable(at_the_start, shelf)
        connection = engine.lend({name: value for name, value in config.items() if name in _SET_FOR_EACH_LOAN})
        lent[connection] = engine
        return connection

    def close(connection, *_):
        _close(connection)
        if engine := lent.pop(connection, None):
            engine.take_back()

    with mock.patch.object(duckdb, "connect", connect), mock.patch.multiple(_Connection, close=close, __exit__=close):
        yield

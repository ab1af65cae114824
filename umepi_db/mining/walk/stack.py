"""Runs a search depth-first on a stack of batches, so that its depth is not limited by Python's own stack.

Several threads take from the one stack, each with its own connection. A batch is usually too small for DuckDB to
spread one statement over the cores, and DuckDB releases the interpreter lock while it works.
"""

import contextlib
import queue
import threading
from collections.abc import Callable
from typing import Protocol

import duckdb

from umepi_db.mining.walk.batches import Batch, Takers
from umepi_db.mining.walk.cores import Cores
from umepi_db.mining.walk.tables import Tables
from umepi_db.runtime.executor import Executor, set_if_known

# Memory grows with each thread. Beyond this many, further cores are left to DuckDB.
_MOST_THREADS = 8
_TICK_SECONDS = 0.05


class Tree(Protocol):
    """What a stack walks."""

    event_rows: int

    def first_batches(self, tables: Tables, takers: Takers) -> list[Batch]: ...

    def visit(self, tables: Tables, batch: Batch, takers: Takers) -> list[Batch]: ...


class Stack:
    def __init__(self, sql: Executor, search: Tree) -> None:
        self.tables = Tables(sql, queue.SimpleQueue())
        self.batches: list[Batch] = []
        self.share_done = 0.0
        self._search = search
        self._threads = 1
        self._busy = 0
        self._failure: BaseException | None = None
        self._changed = threading.Condition()
        self._ended = threading.Event()

    def push(self, batches: list[Batch]) -> None:
        self.batches.extend(reversed(batches))

    def visit_next(self) -> None:
        """One step on the calling thread, for callers that decide themselves when to stop."""
        self._visit(self.tables, self._take())

    def search_all(self, cores: Cores, tick: Callable[[float], None]) -> None:
        self._threads = min(cores.count, _MOST_THREADS)
        cores.fit(self.tables.sql, self._search.event_rows)
        try:
            self.push(self._search.first_batches(self.tables, self._takers))
            self._run(tick)
        finally:
            # On a connection of its own, because a deadline may be interrupting this one.
            with contextlib.suppress(duckdb.Error), self.tables.sql.connection.cursor() as cursor:
                Tables(self.tables.sql.on(cursor), self.tables.spent).drop_spent()

    def _takers(self) -> int:
        return max(1, self._threads - max(self._busy - 1, 0) - len(self.batches))

    def _run(self, tick: Callable[[float], None]) -> None:
        """Visit every batch. The calling thread only waits, so it is free to report, time out or be interrupted."""
        cursors = [self.tables.sql.connection.cursor() for _ in range(self._threads)]
        threads = [threading.Thread(target=self._work, args=[cursor], daemon=True) for cursor in cursors]
        try:
            for thread in threads:
                thread.start()
            # Not Thread.join: when Ctrl-C interrupts it, Python takes the thread for finished.
            while not self._ended.wait(_TICK_SECONDS):
                tick(self.share_done)
        except BaseException as failure:
            self._fail(failure)
        for thread in threads:
            while thread.is_alive():
                if self._failure:
                    for cursor in cursors:
                        cursor.interrupt()
                thread.join(_TICK_SECONDS)
        for cursor in cursors:
            cursor.close()
        self.batches.clear()
        if self._failure:
            raise self._failure

    def _work(self, cursor: duckdb.DuckDBPyConnection) -> None:
        tables = Tables(self.tables.sql.on(cursor), self.tables.spent)
        try:
            set_if_known(cursor, "SESSION", enable_progress_bar=False)
            while self._visit(tables, self._take()):
                pass
        except BaseException as failure:
            self._fail(failure)

    def _take(self) -> Batch | None:
        with self._changed:
            self._changed.wait_for(lambda: self.batches or not self._busy or self._failure)
            if self._failure or not self.batches:
                self._ended.set()
                return None
            self._busy += 1
            return self.batches.pop()

    def _visit(self, tables: Tables, batch: Batch | None) -> bool:
        tables.drop_spent()
        if batch is None:
            return False
        children = self._search.visit(tables, batch, self._takers)
        with self._changed:
            self._busy -= 1
            self.push(children)
            if not children:
                self.share_done += batch.share
            self._changed.notify_all()
        return True

    def _fail(self, failure: BaseException) -> None:
        with self._changed:
            self._failure = self._failure or failure
            self._ended.set()
            self._changed.notify_all()

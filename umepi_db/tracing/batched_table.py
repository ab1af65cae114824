"""A table that is filled a batch at a time."""

from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql


class BatchedTable:
    """The first batch decides the columns, and replaces any earlier table of this name. Later ones are appended."""

    def __init__(self, sql: Executor, name: Sql) -> None:
        self._sql, self._name = sql, name
        self._exists = False

    def add(self, stage: str, /, **values: object) -> int:
        """Returns the number of rows that were added."""
        write = self._sql.insert if self._exists else self._sql.create
        rows = write(self._name, stage, **values)
        self._exists = True
        return rows

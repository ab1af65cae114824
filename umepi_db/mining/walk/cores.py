"""How many threads DuckDB puts on one statement."""

from dataclasses import dataclass

from umepi_db.runtime.executor import Executor

# On fewer rows, waking DuckDB's own threads for each statement costs more than they save.
_SMALL_DATA = 100_000


@dataclass(frozen=True)
class Cores:
    count: int
    """What the run may use."""

    @classmethod
    def of(cls, work: Executor) -> "Cores":
        return cls(work.threads)

    def fit(self, work: Executor, rows: int) -> None:
        """For the statements that follow, which read about this many rows."""
        if (wanted := 1 if rows < _SMALL_DATA else self.count) != work.threads:
            work.execute("settings", f"SET threads = {wanted}")

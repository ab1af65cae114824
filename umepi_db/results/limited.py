"""Applies the user's limits to work that reads a run, and makes none."""

import contextlib
from collections.abc import Iterator

from umepi_db.core.errors import RunStoppedError
from umepi_db.core.spelling import mention
from umepi_db.runs.budgets import BudgetExceeded, crew_within, out_of_time
from umepi_db.runs.limits import Limits
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.workspace import Workspace
from umepi_db.tracing.crew import Crew, Hire


@contextlib.contextmanager
def limited_crew(work: Workspace, run: StoredRun, limits: Limits, hire: Hire | None = None) -> Iterator[Crew]:
    try:
        with crew_within(work, limits.timeout, hire) as crew:
            yield crew
    except BudgetExceeded:
        raise RunStoppedError(
            f"Looking for the episodes of run {run.run_id} was stopped: {out_of_time(limits.timeout)}. Nothing was "
            f"written. Use a run with fewer episodes, or raise {mention('timeout')}.",
            run.run_id,
        ) from None

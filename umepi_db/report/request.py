"""How a report was asked to look."""

from dataclasses import dataclass, replace

from umepi_db.core.checks import text
from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention, settings
from umepi_db.runs.stored import StoredRun


@dataclass(frozen=True)
class ReportRequest:
    title: str | None = None
    unit: str | None = None
    anonymous: bool = False

    def __post_init__(self) -> None:
        for keyword, value in (("title", self.title), ("unit", self.unit)):
            if value is not None:
                text(value, keyword)

    def as_shown(self, run: StoredRun) -> StoredRun:
        """A run's options can name sequences too, as in `--where "sequence = 'C14'"`."""
        if not self.anonymous:
            return run
        by = (run.row["by"] or "").casefold()
        if by in ("sequence", (run.data.sequence_column or "sequence").casefold()):
            raise InputError(
                f"Run {run.run_id} was made with {settings(by=run.row['by'])}, so its events are the names of its "
                f"sequences, which {mention('anonymous')} would have to leave out."
            )
        hidden = {"where": "a condition holds"} if run.row["where"] else {}
        return replace(run, row=run.row | hidden | {"options": run.row["options"] | hidden})

"""What the statements that read values share: some macros, and the reasons for which a row is set aside."""

from umepi_db.runtime.templates import Sql, literal
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.values import MISSING

UNREADABLE = (
    "malformed row",
    "unreadable time",
    "time out of range",
    "unreadable quantity",
    "quantity too large",
    "unreadable amount",
    "amount too large",
)
"""One of these fails the load, unless bad rows are skipped."""

_REASONS = (
    *UNREADABLE,
    "empty sequence",
    "empty time",
    "empty event",
    "empty quantity",
    "empty amount",
    "quantity of zero or less",
    "negative utility",
)


def create_macros(work: Workspace) -> None:
    work.rows("sources/values/macros", reasons=_REASONS, missing=Sql(", ".join(map(literal, MISSING))))

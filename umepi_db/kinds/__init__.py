"""The kinds of run. CONTRIBUTING.md says how to add one."""

from typing import TYPE_CHECKING, Any

from umepi_db.core.errors import ResourceError
from umepi_db.kinds.compare import Compare
from umepi_db.kinds.discover import Discover
from umepi_db.kinds.match import Match
from umepi_db.kinds.mine import Mine
from umepi_db.runs.kind import Kind

if TYPE_CHECKING:
    from umepi_db.store.runs import RunRow

KINDS: dict[str, Kind[Any]] = {kind.name: kind for kind in (Discover(), Compare(), Mine(), Match())}


def kind_of(run: "RunRow") -> Kind[Any]:
    name = run["kind"] or Mine.name  # the first release had no other kind, and did not record it
    if name not in KINDS:
        raise ResourceError(
            f"Run {run['run_id']} was made by `{name}` of umepi-db {run['version']}, and this release does not have "
            "that command. Upgrade umepi-db to read it."
        )
    return KINDS[name]

"""Work on a Dask cluster. Private.

`mine` shares out its search (`coordinator.py`), and the other commands their data (`crew.py`). Dask is optional and
slow to import, so nothing here imports it until a cluster is asked for.
"""

import functools
import importlib.util
from typing import TYPE_CHECKING

from umepi_db.core.addresses import Passwords
from umepi_db.core.errors import InputError, missing_extra
from umepi_db.core.spelling import mention
from umepi_db.runs.limits import ClusterLimits

if TYPE_CHECKING:
    import distributed

    from umepi_db.tracing.crew import Hire


def is_asked_for(limits: ClusterLimits, client: "distributed.Client | None") -> bool:
    choices = sum(choice is not None for choice in (limits.workers, limits.scheduler, client))
    if choices > 1:
        raise InputError(
            f"{mention('workers')} starts a cluster, and {mention('scheduler')} or a client names an existing one. Use "
            "one."
        )
    if limits.scheduler and Passwords([str(limits.scheduler)]):
        raise InputError(f"{mention('scheduler')} takes an address such as tcp://host:8786, which has no password.")
    if choices and importlib.util.find_spec("distributed") is None:
        raise missing_extra("Working on a cluster", "cluster")
    return bool(choices)


def hire_for(limits: ClusterLimits, client: "distributed.Client | None") -> "Hire | None":
    """None if no cluster is asked for."""
    if not is_asked_for(limits, client):
        return None
    from umepi_db.cluster.crew import cluster_crew

    return functools.partial(cluster_crew, limits, client)

"""The search on a Dask cluster. Private."""

import functools
import importlib.util
from typing import TYPE_CHECKING

from umepi_db.core.errors import InputError, missing_extra
from umepi_db.core.spelling import mention
from umepi_db.mining.request import MineRequest
from umepi_db.mining.run import Searcher

if TYPE_CHECKING:
    import distributed


def on_cluster(request: MineRequest, client: "distributed.Client | None") -> Searcher:
    if sum(choice is not None for choice in (request.workers, request.scheduler, client)) > 1:
        raise InputError(
            f"{mention('workers')} starts a cluster, and {mention('scheduler')} or a client names an existing one. "
            "Use one."
        )
    if importlib.util.find_spec("distributed") is None:
        raise missing_extra("Mining on a cluster", "cluster")
    from umepi_db.cluster.coordinator import cluster_search

    return functools.partial(cluster_search, request, client)

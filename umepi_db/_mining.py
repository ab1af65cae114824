"""The `mine` method of `Database`."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from umepi_db._choices import DEFAULT_MAX_EPISODES, Bound, OccurrenceUtility, Order, Shape
from umepi_db._with_store import WithStore
from umepi_db.mining.quantities import Duration, Number, parse_amount, parse_share, parse_timeout
from umepi_db.mining.request import Request, count, event_name, event_names
from umepi_db.mining.run import Observer, Searcher, mine, search_here
from umepi_db.results.run import Run

if TYPE_CHECKING:
    import distributed


class Mining(WithStore):
    def mine(
        self,
        *,
        mtd: Duration,
        dataset: str | None = None,
        min_util: Number | None = None,
        min_util_abs: Number | None = None,
        top_k: int | None = None,
        min_length: int = 1,
        max_length: int | None = None,
        min_support: int = 1,
        contains: str | Iterable[str] | None = None,
        exclude: str | Iterable[str] | None = None,
        starts_with: str | None = None,
        ends_with: str | None = None,
        shape: Shape = "any",
        occurrence_utility: OccurrenceUtility = "earliest",
        bound: Bound = "auto",
        order: Order = "ewu-asc",
        max_episodes: int = DEFAULT_MAX_EPISODES,
        timeout: Duration | float | None = None,
        memory_limit: str | None = None,
        threads: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        client: "distributed.Client | None" = None,
        progress: Callable[[float, int], None] | None = None,
        on_warning: Callable[[str], None] | None = None,
    ) -> Run:
        """Find the high-utility episodes of a dataset and store them. The keywords mirror the flags of `umepi-db mine`.

        `progress` is called with the share of the search that is done and the episodes so far. `on_warning` hears
        each of `Run.warnings` as it arises. If a budget runs out, the run is stored as stopped and
        `RunStoppedError` is raised. With `workers`, `scheduler` or a `client`, the search runs on Dask.
        """
        request = Request(
            mtd=mtd,
            min_util=None if min_util is None else parse_share(min_util),
            min_util_abs=None if min_util_abs is None else parse_amount(min_util_abs),
            top_k=None if top_k is None else count(top_k, "--top-k"),
            min_length=count(min_length, "--min-length"),
            max_length=None if max_length is None else count(max_length, "--max-length"),
            min_support=count(min_support, "--min-support"),
            contains=event_names(contains, "--contains"),
            exclude=event_names(exclude, "--exclude"),
            starts_with=None if starts_with is None else event_name(starts_with, "--starts-with"),
            ends_with=None if ends_with is None else event_name(ends_with, "--ends-with"),
            shape=shape,
            occurrence_utility=occurrence_utility,
            bound=bound,
            order=order,
            max_episodes=count(max_episodes, "--max-episodes"),
            timeout=None if timeout is None else parse_timeout(timeout),
            memory_limit=memory_limit,
            threads=threads,
            workers=None if workers is None else count(workers, "--workers", most=1024),
            scheduler=scheduler,
        )
        observer = Observer(progress, on_warning)
        searcher: Searcher = search_here
        if (workers, scheduler, client) != (None, None, None):
            from umepi_db.cluster import on_cluster  # Dask is optional, and slow to import

            searcher = on_cluster(request, client)
        row = mine(self._store, dataset, request, searcher, observer)
        return Run(self._store, row, observer.warnings, observer.profile)

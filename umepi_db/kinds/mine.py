"""`mine`: every episode above a value, or the most valuable ones."""

import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from umepi_db import cluster
from umepi_db.core.slices import data_in_title
from umepi_db.core.terms import Terms
from umepi_db.core.wording import amount, counted, duration_in_words, with_share
from umepi_db.kinds.sentences import about_steps, within_mtd
from umepi_db.mining.request import MineRequest
from umepi_db.runs.kind import Kind
from umepi_db.runs.page import Page, Section

if TYPE_CHECKING:
    from umepi_db.runs.lifecycle import Search
    from umepi_db.store.runs import RunRow

_IF_EMPTY = Section(
    "This run found nothing",
    "No episode reaches the threshold within the time allowed and passes the filters.",
)


class Mine(Kind[MineRequest]):
    name = "mine"
    purpose = "Find the most valuable episodes, or all that reach a value, and miss none."
    request = MineRequest

    def search(self, request: MineRequest, given: Mapping[str, Any]) -> "Search":
        from umepi_db.mining.run import Searcher, mine, search_here

        searcher: Searcher = search_here
        if cluster.is_asked_for(request, given.get("client")):
            from umepi_db.cluster.coordinator import cluster_search

            searcher = functools.partial(cluster_search, request, given.get("client"))
        return functools.partial(mine, request, searcher)

    def columns(self, run: "RunRow") -> tuple[str, ...]:
        return ("episode_id", "utility", "utility_share", "support", "episode")

    def summary(self, run: "RunRow") -> str:
        return (
            f"{counted(run['episodes'], 'episode')} with utility of at least {_threshold(run)} "
            f"{within_mtd(run)}{_reach(run)}"
        )

    def page(self, run: "RunRow", terms: Terms) -> Page:
        found = counted(run["episodes"], "episode") if run["episodes"] else "No episode"
        longest = duration_in_words(run["mtd"], run["time_unit"]) + about_steps(run)
        size, _, share = _threshold(run).partition(" ")
        least = f"with a value of at least {terms.worth(run['threshold'], amount)} {share}"
        least = (least if terms.has_amounts else f"whose occurrences hold at least {size} events {share}").rstrip()
        return Page(
            title=f"The {'most valuable' if terms.has_amounts else 'largest'} episodes in {data_in_title(run)}",
            headline=f"{found} {least}, lasting at most {longest}{_reach(run)}.",
            verb="Mined",
            if_empty=_IF_EMPTY,
            is_ranked_by_utility=True,
        )


def _threshold(run: "RunRow") -> str:
    return with_share(run["threshold"], run["total_utility"])


def _reach(run: "RunRow") -> str:
    """How far a run got within its time budget."""
    if run["time_budget"] is None or run["max_length"] is None:
        return ""
    return f", exact among episodes of up to {counted(run['max_length'], 'event')}"

"""`discover`: a short list of episodes that beat chance."""

import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from umepi_db.core.options import Group
from umepi_db.core.slices import data_in_title
from umepi_db.core.terms import Terms
from umepi_db.core.wording import counted, roughly, with_share
from umepi_db.discovery.request import DiscoverRequest
from umepi_db.kinds import measured
from umepi_db.kinds.sentences import if_full, within_mtd, within_words
from umepi_db.runs.kind import COLUMNS_WITH_LIFT, Kind
from umepi_db.runs.page import Page, Section

if TYPE_CHECKING:
    from umepi_db.runs.lifecycle import Search
    from umepi_db.store.runs import RunRow

_IF_NOTHING_BEATS_CHANCE = Section(
    "No pattern stands out from chance",
    "That is a finding. Nothing that the search looked at happens clearly more often than busy sequences and popular "
    "events would explain. There may still be weaker or slower patterns, or orders among common events.",
)
_IF_NO_ORDER = Section(
    "No order stands out from luck",
    "That is a finding. Events may well keep company, but in what the search looked at, none came before another more "
    "often than luck explains. There may still be rare or slower orders.",
)
_IF_EMPTY_BECAUSE = {
    "flags": Section(
        "Nothing was tested", "The options of this run leave no episode to test, so it says nothing about the data."
    ),
    "min_lift": Section(
        "The patterns are weaker than was asked for",
        "Some episodes do happen more often than luck explains, but by less than this search asked for.",
    ),
    "short_data": Section(
        "The data is too short to tell",
        "Orders are compared in separate sequences or stretches of time, and the data has too few of them. There may "
        "still be real orders.",
    ),
}


class Discover(Kind[DiscoverRequest]):
    name = "discover"
    purpose = "Pick a short list of valuable episodes that are more common than chance would make them."
    request = DiscoverRequest

    def search(self, request: DiscoverRequest, given: Mapping[str, Any]) -> "Search":
        from umepi_db.discovery.run import discover

        return functools.partial(discover, request)

    def columns(self, run: "RunRow") -> tuple[str, ...]:
        return COLUMNS_WITH_LIFT

    def summary(self, run: "RunRow") -> str:
        within = within_mtd(run) + _least_lift(run)
        if not run["episodes"]:
            return f"{self._nothing(run)} {within}"
        covered = with_share(run["covered_utility"], run["total_utility"])
        cover = f"{_they_cover(run)} a utility of {covered}, each event counted once"
        return f"{_found(run)} {within}. {cover}{_real_orders(run)}{if_full(run)}"

    def page(self, run: "RunRow", terms: Terms) -> Page:
        return Page(
            title=f"{'Orders' if _seeks_orders(run) else 'Patterns'} in {data_in_title(run)}",
            headline=self._headline(run, terms),
            verb="Discovered",
            if_empty=_IF_EMPTY_BECAUSE.get(
                run["figures"].get("empty_because"), _IF_NO_ORDER if _seeks_orders(run) else _IF_NOTHING_BEATS_CHANCE
            ),
            is_ranked_by_utility=False,
            findings=measured.findings(terms, within_words(run), tells_lift=not _seeks_orders(run)),
        )

    def _headline(self, run: "RunRow", terms: Terms) -> str:
        within = within_words(run)
        if not run["episodes"]:
            return f"{self._nothing(run).capitalize()} {within}{_least_lift(run)}."
        covered, total = run["covered_utility"], run["total_utility"]
        # With losses, a part can be more than the total or less than nothing.
        share = f"{roughly(float(100 * covered / total))}% of all" if 0 < covered <= total else ""
        value = f"a value of {terms.worth(covered)}{f' ({share})' if share else ''}"
        part = value if terms.has_amounts else f"{share} events"
        cover = f"{_they_cover(run)} {part}, each event counted once"
        no_order = ". None has one step after another" if run["figures"].get("tested_orders") == 0 else ""
        return f"{_found(run)} {within}. {cover}{_real_orders(run) or no_order}{if_full(run)}."

    def _nothing(self, run: "RunRow") -> str:
        if _seeks_orders(run):
            return f"no real order {self._narrowed(run)}was found"
        return f"nothing {self._narrowed(run)}beats chance"

    def _narrowed(self, run: "RunRow") -> str:
        """An empty list says less if a filter kept the search from looking at everything."""
        given = self.parameters(run)
        is_narrowed = any(
            option.group is Group.FILTER and name != "max_length" and given[name] not in (option.default, [])
            for name, option in self.request.declared().items()
        )
        return "that passes the filters " if is_narrowed else ""


def _seeks_orders(run: "RunRow") -> bool:
    return bool(run["options"].get("ordered"))


def _least_lift(run: "RunRow") -> str:
    return "" if _seeks_orders(run) else f" with a lift of {run['min_lift']:g} or more"


def _found(run: "RunRow") -> str:
    is_one = run["episodes"] == 1
    if _seeks_orders(run):
        return f"{counted(run['episodes'], 'episode')} {'has' if is_one else 'have'} a real order"
    return f"{counted(run['episodes'], 'episode')} {'beats' if is_one else 'beat'} chance"


def _they_cover(run: "RunRow") -> str:
    return "It covers" if run["episodes"] == 1 else "Together they cover"


def _real_orders(run: "RunRow") -> str:
    """A further sentence, or nothing if there is no order to speak of."""
    real, tested = run["figures"].get("real_orders"), run["figures"].get("tested_orders")
    if not tested or _seeks_orders(run):
        return ""
    if tested == 1:
        return f". The one with several steps shows {'a' if real else 'no'} real order"
    how_many = (
        "all show" if real == tested else "none shows" if not real else f"{real:,} show{'s' if real == 1 else ''}"
    )
    return f". Of the {tested:,} with several steps, {how_many} a real order"

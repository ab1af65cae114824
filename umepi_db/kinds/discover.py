"""`discover`: a short list of episodes that beat chance."""

import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from umepi_db.core.durations import spell_duration
from umepi_db.core.options import Group
from umepi_db.core.wording import counted, duration_in_words, rough_duration, roughly, rounded, with_share
from umepi_db.discovery.request import DiscoverRequest
from umepi_db.runs.kind import Finding, Kind, Page, Section

if TYPE_CHECKING:
    from umepi_db.runs.lifecycle import Search
    from umepi_db.store.runs import RunRow

_IF_EMPTY = Section(
    "Chance explains what was seen",
    "That is a finding. How busy each sequence is and how popular each event is could account for what comes together "
    "and what follows what. A weaker or slower pattern may show with more data, a lower `--min-lift` or another "
    "`--mtd`.",
)
_FINDINGS = Section(
    "What beats chance",
    "Events joined by + happen at the same time, and an arrow means later. A sequence is one customer, case or "
    "machine. Coverage is the value of the events in this episode and those above it, each counted once.",
)


class Discover(Kind[DiscoverRequest]):
    name = "discover"
    purpose = "Pick a short list of valuable episodes that beat chance, and store it as a run."
    request = DiscoverRequest

    def search(self, request: DiscoverRequest, given: Mapping[str, Any]) -> "Search":
        from umepi_db.discovery.run import discover

        return functools.partial(discover, request)

    def columns(self, run: "RunRow") -> tuple[str, ...]:
        return ("episode_id", "utility", "support", "sequences", "lift", "episode")

    def summary(self, run: "RunRow") -> str:
        within = f"within MTD {spell_duration(run['mtd'], run['time_unit'])} with a lift of {run['min_lift']:g} or more"
        if not run["episodes"]:
            return f"nothing {self._narrowed(run)}beats chance {within}"
        found, they_cover = _found(run)
        covered = with_share(run["covered_utility"], run["total_utility"])
        return f"{found} {within}. {they_cover} a utility of {covered}, each event counted once"

    def page(self, run: "RunRow") -> Page:
        return Page(
            title=f"Patterns in “{run['dataset']}” (run {run['run_id']})",
            headline=self._headline(run),
            verb="Discovered",
            if_empty=_IF_EMPTY,
            is_ranked_by_utility=False,
            findings=_FINDINGS,
            sentence=_sentence,
        )

    def _headline(self, run: "RunRow") -> str:
        within = f"within {duration_in_words(run['mtd'], run['time_unit'])}"
        if not run["episodes"]:
            return f"Nothing {self._narrowed(run)}beats chance {within}."
        (found, they_cover), covered, total = _found(run), run["covered_utility"], run["total_utility"]
        # With losses, a part can be more than the total or less than nothing.
        share = f" ({roughly(float(100 * covered / total))}% of all)" if 0 < covered <= total else ""
        return f"{found} {within}. {they_cover} a value of {rounded(covered)}{share}, each event counted once."

    def _narrowed(self, run: "RunRow") -> str:
        """An empty list says less if a filter kept the search from looking at everything."""
        given = self.parameters(run)
        is_narrowed = any(
            option.group is Group.FILTER and name != "max_length" and given[name] not in (option.default, [])
            for name, option in self.request.declared().items()
        )
        return "that passes the filters " if is_narrowed else ""


def _found(run: "RunRow") -> tuple[str, str]:
    verb, they_cover = ("beats", "It covers") if run["episodes"] == 1 else ("beat", "Together they cover")
    return f"{counted(run['episodes'], 'episode')} {verb} chance", they_cover


def _sentence(finding: Finding) -> str:
    """It stands under the episode's steps, and so does not name them."""
    data, has_steps = finding.data, len(finding.steps) > 1
    text = f"These {'come in this order' if has_steps else 'come together'} {counted(finding.support, 'time')}"
    if data.sequences > 1:
        text += f", in {finding.sequences:,} of {data.sequences:,} sequences"
    if finding.lift is not None:
        text += f": {roughly(finding.lift)} times as often as by chance"
    text += f". They {'lose' if finding.utility < 0 else 'are worth'} {rounded(abs(finding.utility))} in all"
    if has_steps:
        text += f", and typically take {rough_duration(finding.median_duration, data.time_unit)} from first to last"
    return text + "."

"""`compare`: the episodes that set one group apart."""

import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from umepi_db.comparison.request import CompareRequest
from umepi_db.core.terms import Terms
from umepi_db.core.wording import counted, percent, roughly, rounded
from umepi_db.kinds.sentences import within_mtd, within_words
from umepi_db.runs.kind import Bar, Finding, Kind, Page, Phrase, Section

if TYPE_CHECKING:
    from umepi_db.runs.lifecycle import Search
    from umepi_db.store.runs import RunRow

_MOST_GROUPS_NAMED = 8
_WHY_LEFT_OUT = {
    "no_group": ("sequence", "with no group"),
    "unknown_sequence": ("row", "of the groups with no sequence in the dataset"),
    "empty_group": ("row", "of the groups with an empty group"),
    "early_outcome": ("sequence", "that had the outcome before the cut-off"),
    "data_ends": ("sequence", "for which the data ends too soon to know the group"),
    "no_event": ("case", "with no event"),
}
_FINDINGS = Section(
    "What sets the groups apart",
    "Events joined by + happen at the same time, and an arrow means later. The bars give the share of the cases that "
    "show an episode at least once. Only cases that are about equally busy were compared with each other, and each row "
    "adds something to those above it. A difference is not a cause.",
)
_IF_NOTHING = Section(
    "Nothing differs beyond activity",
    "That is a finding. One group may well be busier, but among cases that are about equally busy no event and no "
    "episode is clearly more common in it. A small or slow difference may show with more cases or another `--mtd`.",
)
_IF_TOO_FEW = Section(
    "There are too few cases to tell",
    "Only cases that are about equally busy are compared with each other, and too few of them have a counterpart in "
    "another group. The groups may still differ.",
)


class Compare(Kind[CompareRequest]):
    name = "compare"
    purpose = "Find the episodes that set one group, outcome or period apart."
    request = CompareRequest
    own_columns = (
        *("group_name", "in_group", "group_size", "in_others", "others_size"),
        *("utility_in_group", "utility_in_others", "odds_ratio"),
    )
    own_relations = ("cases",)

    def search(self, request: CompareRequest, given: Mapping[str, Any]) -> "Search":
        from umepi_db.comparison.run import compare

        return functools.partial(compare, request)

    def columns(self, run: "RunRow") -> tuple[str | Phrase, ...]:
        return ("episode_id", "odds_ratio", Phrase("seen", self.own_columns[:5], _seen), "episode")

    def introduction(self, run: "RunRow") -> list[str]:
        figures = run["figures"]
        groups = sorted(figures["groups"], key=lambda group: -group["cases"])
        lines = [
            f"The group {group['name']!r} has {counted(group['cases'], 'case')}, with {roughly(group['events'])} "
            f"events at {roughly(group['time_points'])} time points on average."
            for group in groups[:_MOST_GROUPS_NAMED]
        ]
        if smaller := groups[_MOST_GROUPS_NAMED:]:
            lines.append(
                f"{sum(group['cases'] for group in smaller):,} more are in {counted(len(smaller), 'smaller group')}."
            )
        left_out = [
            f"{counted(figures['left_out'][key], noun)} {why}"
            for key, (noun, why) in _WHY_LEFT_OUT.items()
            if key in figures["left_out"]
        ]
        if left_out:
            lines.append(f"Left out: {'; '.join(left_out)}.")
        if 2 * figures["comparable_cases"] < sum(group["cases"] for group in groups):
            lines.append(
                f"Only {counted(figures['comparable_cases'], 'case')} could be compared with an equally busy one of "
                "another group."
            )
        return lines

    def summary(self, run: "RunRow") -> str:
        return _verdict(run, within_mtd(run))

    def page(self, run: "RunRow", terms: Terms) -> Page:
        verdict = _verdict(run, within_words(run))
        return Page(
            title=f"Differences in “{run['dataset']}” (run {run['run_id']})",
            headline=f"{verdict[0].upper()}{verdict[1:]}.",
            verb="Compared",
            if_empty=_IF_TOO_FEW if run["figures"]["has_too_few_cases"] else _IF_NOTHING,
            is_ranked_by_utility=False,
            findings=_FINDINGS,
            sentence=_sentence,
            bars=functools.partial(_bars, [group["name"] for group in run["figures"]["groups"]]),
            bars_heading="Share of the cases",
            introduction=self.introduction(run),
        )


def _verdict(run: "RunRow", within: str) -> str:
    if run["episodes"]:
        verb = "sets" if run["episodes"] == 1 else "set"
        return f"{counted(run['episodes'], 'episode')} {within} {verb} a group apart, beyond how busy it is"
    if run["figures"]["has_too_few_cases"]:
        return f"there are too few cases to tell whether any episode {within} sets a group apart"
    return f"nothing {within} differs between the groups, beyond how busy they are"


def _seen(group_name: str, in_group: int, group_size: int, in_others: int, others_size: int) -> str:
    return f"in {percent(in_group / group_size)} of {group_name} and {percent(in_others / others_size)} of the others"


def _sentence(finding: Finding) -> str:
    row = finding.columns
    own, others = row["in_group"] / row["group_size"], row["in_others"] / row["others_size"]
    seen = _seen(f"“{row['group_name']}”", *(row[name] for name in Compare.own_columns[1:5]))
    # A quiet group can have less of an episode in all, and still more than its activity explains.
    among = "Among" if own > others else "Yet among"
    odds = f"the odds of it are {roughly(row['odds_ratio'])} times as high there"
    return f"Seen {seen}. {among} cases that are about equally busy, {odds}."


def _bars(groups: list[str], finding: Finding) -> list[Bar]:
    row = finding.columns
    rest = [name for name in groups if name != row["group_name"]]

    def bar(label: str, side: str) -> Bar:
        shown, size = row[f"in_{side}"], row[f"{side}_size"]
        worth = f", worth {rounded(row[f'utility_in_{side}'])}" if finding.terms.has_amounts else ""
        return Bar(label, shown / size, f"{shown:,} of {size:,}{worth}")

    return [bar(row["group_name"], "group"), bar(rest[0] if len(rest) == 1 else "the others", "others")]

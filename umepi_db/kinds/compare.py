"""`compare`: the episodes that set one group apart."""

import functools
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from umepi_db.comparison.request import CompareRequest
from umepi_db.core.slices import data_in_title
from umepi_db.core.terms import Terms
from umepi_db.core.wording import counted, episodes_numbered, percent, roughly, rounded
from umepi_db.kinds import signs
from umepi_db.kinds.sentences import if_full, within_mtd, within_words
from umepi_db.runs.kind import Kind, Phrase
from umepi_db.runs.page import Bar, Cell, Column, Finding, Findings, Lead, Page, Section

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
_WHY_THEY_DISAGREE = (
    "The shares count all cases, and the groups differ in how busy theirs are. The odds ratio allows for that."
)
_HOW_TO_READ = (
    "The bars give the share of the cases that show an episode at least once. {}. A difference is not a cause."
)


class _Wording(NamedTuple):
    """What depends on whether activity was allowed for."""

    among: str
    beyond: str
    """This has a slot for "it is" or "they are"."""
    how_to_read: str
    if_nothing: Section
    if_too_few: Section


_LIKE_WITH_LIKE = _Wording(
    "among cases that are about equally busy",
    ", beyond how busy {}",
    _HOW_TO_READ.format("The odds compare only cases that are about equally busy"),
    Section(
        "Nothing differs beyond activity",
        "That is a finding. One group may well be busier, but among cases that are about equally busy no event and no "
        "episode is clearly more common in it. There may still be a small or a slow difference.",
    ),
    Section(
        "There are too few cases to tell",
        "Only cases that are about equally busy are compared with each other, and too few of them have a counterpart "
        "in another group. The groups may still differ.",
    ),
)
_ALL_TOGETHER = _Wording(
    "among all cases, however busy",
    ", with no allowance for how busy {}",
    _HOW_TO_READ.format("A busier group shows more of everything"),
    Section(
        "Nothing differs",
        "That is a finding. No event and no episode is clearly more common in one group.",
    ),
    Section("There are too few cases to tell", "The groups may still differ."),
)


def _wording(run: "RunRow") -> _Wording:
    return _ALL_TOGETHER if run["options"].get("ignore_activity") else _LIKE_WITH_LIKE


class Compare(Kind[CompareRequest]):
    name = "compare"
    purpose = "Find the episodes that set one group, outcome or period apart."
    request = CompareRequest
    own_columns = (
        *("group_name", "in_group", "group_size", "in_others", "others_size"),
        *("utility_in_group", "utility_in_others", "odds_ratio"),
        *signs.COLUMNS,
    )
    own_relations = ("cases",)

    def search(self, request: CompareRequest, given: Mapping[str, Any]) -> "Search":
        from umepi_db.comparison.run import compare

        return functools.partial(compare, request)

    def columns(self, run: "RunRow") -> tuple[str | Phrase, ...]:
        if signs.has_signs(run):
            return signs.columns(run)
        seen = Phrase("seen", self.own_columns[:5], functools.partial(_seen, run, str))
        return ("episode_id", "odds_ratio", seen, "episode")

    def introduction(self, run: "RunRow") -> list[str]:
        if signs.has_signs(run):
            return [*signs.introduction(run), *signs.about_the_first(run)]
        lines = self._about_groups(run)
        if numbers := run["figures"].get("against_the_shares"):
            which = episodes_numbered(numbers)
            lines.append(f"For {which}, the shares and the odds ratio point different ways. {_WHY_THEY_DISAGREE}")
        return lines

    def _about_groups(self, run: "RunRow") -> list[str]:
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
        return (signs.verdict if signs.has_signs(run) else _verdict)(run, within_mtd(run))

    def page(self, run: "RunRow", terms: Terms) -> Page:
        if signs.has_signs(run):
            return signs.page(run)
        verdict, wording = _verdict(run, within_words(run)), _wording(run)
        return Page(
            title=f"Differences in {data_in_title(run)}",
            headline=f"{verdict[0].upper()}{verdict[1:]}.",
            verb="Compared",
            if_empty=wording.if_too_few if run["figures"]["has_too_few_cases"] else wording.if_nothing,
            is_ranked_by_utility=False,
            findings=_findings(run, terms),
            is_about_cases=True,
            introduction=self._about_groups(run),
        )


def _verdict(run: "RunRow", within: str) -> str:
    beyond = _wording(run).beyond
    if run["episodes"]:
        verb = "sets" if run["episodes"] == 1 else "set"
        return (
            f"{counted(run['episodes'], 'episode')} {within} {verb} a group apart{beyond.format('it is')}{if_full(run)}"
        )
    if run["figures"]["has_too_few_cases"]:
        return f"there are too few cases to tell whether any episode {within} sets a group apart"
    return f"nothing {within} differs between the groups{beyond.format('they are')}"


def _other_side(run: "RunRow", group_name: str, quote: Callable[[str], str] = str) -> str:
    rest = [group["name"] for group in run["figures"]["groups"] if group["name"] != group_name]
    return quote(rest[0]) if len(rest) == 1 else "the others"


def _seen(run: "RunRow", quote: Callable[[str], str], group_name: str, *counts: int) -> str:
    in_group, group_size, in_others, others_size = counts
    others = f"{percent(in_others / others_size)} of {_other_side(run, group_name, quote)}"
    return f"in {percent(in_group / group_size)} of {quote(group_name)} and {others}"


def _sentence(run: "RunRow", finding: Finding) -> str:
    row, quote = finding.columns, "“{}”".format
    seen = _seen(run, quote, *(row[name] for name in Compare.own_columns[:5]))
    seen += finding.about_steps if finding.steps[1:] else ""
    odds = f"the odds of it are {roughly(row['odds_ratio'])} times as high in {quote(row['group_name'])}"
    among = _wording(run).among
    if row["in_group"] * row["others_size"] > row["in_others"] * row["group_size"]:
        return f"Seen {seen}. {among.capitalize()}, {odds}."
    return f"Seen {seen}. Yet {among}, {odds}. {_WHY_THEY_DISAGREE}"


def _findings(run: "RunRow", terms: Terms) -> Findings:
    sections = {
        group["name"]: Section(f"Typical of “{group['name']}”", _wording(run).how_to_read)
        for group in run["figures"]["groups"]
    }
    return Findings(
        sections=list(sections.values()),
        section_of=lambda finding: sections[finding.columns["group_name"]],
        columns=[
            Column("Share of the cases", functools.partial(_shares, run), full_size=1),
            Column("Odds", _odds),
            *[Column(f"{terms.value_heading} in the group", _value)] * terms.has_amounts,
        ],
        sentence=functools.partial(_sentence, run),
        lead=functools.partial(_lead, run),
    )


def _shares(run: "RunRow", finding: Finding) -> Cell:
    """A group has one colour throughout. Of two groups, the same one always comes first."""
    row, names = finding.columns, [group["name"] for group in run["figures"]["groups"]]

    def bar(label: str, side: str, colour: int | None) -> Bar:
        shown, size = row[f"in_{side}"], row[f"{side}_size"]
        return Bar(shown / size, label, f"{percent(shown / size)} ({shown:,} of {size:,})", colour)

    place, has_two = names.index(row["group_name"]), len(names) == 2
    own = bar(row["group_name"], "group", place)
    others = bar(_other_side(run, row["group_name"]), "others", 1 - place if has_two else None)
    return Cell(number=own.size, bars=[others, own] if has_two and place else [own, others])


def _odds(finding: Finding) -> Cell:
    return Cell(f"{roughly(finding.columns['odds_ratio'])}\N{MULTIPLICATION SIGN}", finding.columns["odds_ratio"])


def _value(finding: Finding) -> Cell:
    return Cell(rounded(finding.columns["utility_in_group"]), float(finding.columns["utility_in_group"]))


def _lead(run: "RunRow", finding: Finding) -> Lead:
    row = finding.columns
    shares = percent(row["in_group"] / row["group_size"]), percent(row["in_others"] / row["others_size"])
    return Lead(" against ".join(shares), _sentence(run, finding))

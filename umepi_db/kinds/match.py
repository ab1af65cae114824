"""`match`: given episodes, measured on a dataset."""

import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from umepi_db.core.slices import data_in_title
from umepi_db.core.spelling import mention
from umepi_db.core.terms import Terms
from umepi_db.core.wording import counted, episodes_numbered, roughly
from umepi_db.kinds import measured
from umepi_db.kinds.sentences import within_mtd, within_words
from umepi_db.matching.request import MatchRequest
from umepi_db.matching.verdicts import HOLDS, TOO_FEW
from umepi_db.runs.kind import COLUMNS_WITH_LIFT, Kind, Phrase
from umepi_db.runs.page import MOST_LEADS, Bar, Cell, Column, Finding, Findings, Lead, Page, Section

if TYPE_CHECKING:
    from umepi_db.runs.lifecycle import Search
    from umepi_db.store.runs import RunRow

# A longer list is shown as a table, like that of `mine`.
_MOST_IN_WORDS = 500
_LOST, _HOLDING = Section("No longer hold"), Section("Still hold")
_UNSURE, _UNJUDGED = Section("Too little data to tell"), Section("Then and now")
_VERDICTS = {
    HOLDS: "It still holds.",
    TOO_FEW: "There is too little data to tell whether it still holds.",
    "gone": "It no longer holds.",
    "much rarer": "It no longer holds: it is less than half as common as it was.",
    "down to chance": "It no longer holds: chance now explains it.",
    "order lost": "It no longer holds: its order has faded.",
}
_NO_VERDICT = {
    "comparison": (
        "There is no verdict, because they were chosen to set groups apart, and these figures take all groups "
        "together. To see whether the groups still differ, compare them again"
    ),
    "other_rule": (
        "There is no verdict, because that run counted occurrences by another rule, so its figures would differ even "
        "on the same data"
    ),
}


class Match(Kind[MatchRequest]):
    name = "match"
    purpose = "Measure episodes of your own, or see whether those of a run still hold."
    dataset_help = (
        f"Measure on this dataset. If you name none, it is that of {mention('run')} as it is now, or else the only "
        "one, or else the one called default."
    )
    request = MatchRequest
    own_columns = ("rate", "then_rate", "then_lift", "then_ordered", "verdict")

    def search(self, request: MatchRequest, given: Mapping[str, Any]) -> "Search":
        from umepi_db.matching.run import match

        return functools.partial(match, request)

    def columns(self, run: "RunRow") -> tuple[str | Phrase, ...]:
        if not _source(run):
            return COLUMNS_WITH_LIFT
        headings = {"rate": "per 1,000 events", "lift": "lift", "ordered": "ordered"}
        changes = (Phrase(heading, (f"then_{name}", name), _then_and_now) for name, heading in headings.items())
        verdict = () if run["figures"].get("no_verdict") else ("verdict",)
        return ("episode_id", "support", *changes, *verdict, "episode")

    def summary(self, run: "RunRow") -> str:
        return _found(run, within_mtd(run))

    def page(self, run: "RunRow", terms: Terms) -> Page:
        findings = _THEN_AND_NOW if _source(run) else measured.findings(terms, within_words(run), tells_lift=True)
        return Page(
            title=f"Episodes measured on {data_in_title(run)}",
            headline=_found(run, within_words(run)) + ".",
            verb="Measured",
            if_empty=Section("There was nothing to measure", "The run that was given has no episodes."),
            is_ranked_by_utility=False,
            findings=findings if run["episodes"] <= _MOST_IN_WORDS else None,
            then_run=_source(run),
        )


def _source(run: "RunRow") -> int | None:
    source: int | None = run["options"].get("run")
    return source


def _found(run: "RunRow", within: str) -> str:
    total, verdicts, absent = run["episodes"], run["figures"]["verdicts"], run["figures"]["absent"]
    if not _source(run):
        never = f", of which {absent:,} never {'occurs' if absent == 1 else 'occur'}" if absent else ""
        return f"{counted(total, 'episode')} measured {within}{never}"
    if why := run["figures"].get("no_verdict"):
        return f"{counted(total, 'episode')} of run {_source(run)} measured {within}. {_NO_VERDICT[why]}"
    holding, unsure = len(verdicts.get(HOLDS, ())), len(verdicts.get(TOO_FEW, ()))
    verb = "holds" if holding == 1 else "hold"
    text = f"{holding:,} of the {counted(total, 'episode')} of run {_source(run)} still {verb} {within}"
    if lost := sorted(
        number for word, numbers in verdicts.items() if word not in (HOLDS, TOO_FEW) for number in numbers
    ):
        text += f". {episodes_numbered(lost).capitalize()} no longer hold{'' if lost[1:] else 's'}"
    return text + (f". For {unsure:,} there is too little data to tell" if unsure else "")


def _then_and_now(then: float | bool | None, now: float | bool | None) -> str:
    def spelled(value: float | bool | None) -> str:
        return "none" if value is None else ("no", "yes")[value] if isinstance(value, bool) else roughly(value)

    return "" if then is None and now is None else f"{spelled(then)}, now {spelled(now)}"


def _section_of(finding: Finding) -> Section:
    return {None: _UNJUDGED, HOLDS: _HOLDING, TOO_FEW: _UNSURE}.get(finding.columns["verdict"], _LOST)


def _sentence(finding: Finding) -> str:
    now = measured.sentence(finding, tells_lift=True)
    return " ".join(filter(None, [_VERDICTS.get(finding.columns["verdict"]), now]))


def _rates(finding: Finding) -> Cell:
    then, now = finding.columns["then_rate"], finding.columns["rate"]
    return Cell(number=now, bars=[Bar(then, "then", roughly(then), None), Bar(now, "now", roughly(now))])


def _lead(finding: Finding) -> Lead:
    then, now = finding.columns["then_rate"], finding.columns["rate"]
    change = f"{100 * (now / then - 1):+,.0f}%" if then else "New" if now else "Never seen"
    text = f"In 1,000 events it occurred {roughly(then)} times then, and occurs {roughly(now)} times now."
    return Lead(change, f"{_VERDICTS.get(finding.columns['verdict'], '')} {text}".strip())


_THEN_AND_NOW = Findings(
    sections=(_LOST, _HOLDING, _UNSURE, _UNJUDGED),
    section_of=_section_of,
    columns=[
        Column("In 1,000 events", _rates),
        Column("Times now", lambda finding: Cell(f"{finding.support:,}", finding.support)),
        Column(
            "What changed", lambda finding: Cell(finding.columns["verdict"] if _section_of(finding) is _LOST else "")
        ),
    ],
    sentence=_sentence,
    lead=_lead,
    leading=lambda findings: sorted(findings, key=lambda each: _section_of(each) is not _LOST)[:MOST_LEADS],
)

"""`match`: given episodes, measured on a dataset."""

import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from umepi_db.core.slices import data_in_title
from umepi_db.core.spelling import mention
from umepi_db.core.terms import Terms
from umepi_db.core.wording import counted, episodes_numbered, roughly
from umepi_db.kinds.sentences import ABOUT_STEPS, in_words, within_mtd, within_words
from umepi_db.matching.request import MatchRequest
from umepi_db.matching.verdicts import HOLDS, TOO_FEW
from umepi_db.runs.kind import COLUMNS_WITH_LIFT, Bar, Finding, Kind, Page, Phrase, Section

if TYPE_CHECKING:
    from umepi_db.runs.lifecycle import Search
    from umepi_db.store.runs import RunRow

# A longer list is shown as a table, like that of `mine`.
_MOST_IN_WORDS = 500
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
        findings = Section("The episodes", f"{ABOUT_STEPS} Coverage is what this episode and those above it hold.")
        if _source(run):
            findings = Section("Then and now", f"{ABOUT_STEPS} The bars allow for the size of each dataset.")
        return Page(
            title=f"Episodes measured on {data_in_title(run)} (run {run['run_id']})",
            headline=_found(run, within_words(run)) + ".",
            verb="Measured",
            if_empty=Section("There was nothing to measure", "The run that was given has no episodes."),
            is_ranked_by_utility=False,
            findings=findings if run["episodes"] <= _MOST_IN_WORDS else None,
            sentence=_sentence,
            bars=_bars if _source(run) else None,
            bars_heading="How common",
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


def _sentence(finding: Finding) -> str:
    now = in_words(finding, tells_lift=True) if finding.support else "This does not occur."
    return " ".join(filter(None, [_VERDICTS.get(finding.columns["verdict"]), now]))


def _bars(finding: Finding) -> list[Bar]:
    rates = {"now": finding.columns["rate"], "then": finding.columns["then_rate"]}
    return [
        Bar(when, rate and rate / max(rates.values()), f"{roughly(rate)} in 1,000 events")
        for when, rate in rates.items()
    ]

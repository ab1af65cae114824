"""How a run of `compare --window` reads: its episodes are warning signs of an outcome."""

import functools
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from umepi_db.core.slices import data_in_title
from umepi_db.core.wording import counted, duration_in_words, percent, rough_duration, times
from umepi_db.kinds.sentences import if_full, within_words
from umepi_db.runs.kind import Phrase
from umepi_db.runs.page import Bar, Cell, Column, Finding, Findings, Lead, Page, Section

if TYPE_CHECKING:
    from umepi_db.store.runs import RunRow

COLUMNS = ("times_seen", "times_followed", "follow_rate", "usual_rate", "warning_time")

_SIGNS = Section("Warning signs", "Each row adds something to those above it. A sign is not a cause.")
_IF_NOTHING = Section(
    "Nothing warns of the outcome",
    "That is a finding. No event and no episode is clearly more common before the outcome than at quiet times of the "
    "same sequence. There may still be signs that come earlier.",
)
_IF_TOO_FEW = Section(
    "There are too few outcomes to tell",
    "The time before an outcome is compared only with quiet times of the same sequence, and there are too few of both.",
)


def has_signs(run: "RunRow") -> bool:
    return "window" in run["figures"]


def columns(run: "RunRow") -> tuple[str | Phrase, ...]:
    return (
        "episode_id",
        Phrase("came before", ("in_group", "group_size"), _share_of),
        Phrase("outcome followed", ("times_followed", "times_seen"), _share_of),
        Phrase(
            "warning", ("warning_time",), lambda time: "" if time is None else rough_duration(time, run["time_unit"])
        ),
        "episode",
    )


def _share_of(part: int, whole: int) -> str:
    return f"{percent(part / whole)} of {whole:,}" if whole else ""


def introduction(run: "RunRow") -> list[str]:
    outcome, window, figures = run["options"]["outcome"], _window(run), run["figures"]
    sizes = {group["name"] == outcome: group["cases"] for group in figures["groups"]}
    lines = [
        f"{outcome!r} happened {times(sizes[True])}. The {window} before each were compared with quiet times of the "
        f"same sequence, {sizes[False]:,} in all."
    ]
    if figures["usual_rate"] is not None:
        lines.append(f"At any time, the chance that it follows within {window} is {percent(figures['usual_rate'])}.")
    return lines


def about_the_first(run: "RunRow") -> list[str]:
    """The table's first row as a sentence, which also explains how to read the others."""
    return [f"Episode 1: {sentence(run, first, repr)}"] if (first := run["figures"].get("first_sign")) else []


def verdict(run: "RunRow", within: str) -> str:
    outcome = repr(run["options"]["outcome"])
    if run["episodes"]:
        verb = "warns" if run["episodes"] == 1 else "warn"
        return f"{counted(run['episodes'], 'episode')} {within} {verb} of {outcome}{if_full(run)}"
    if run["figures"]["has_too_few_cases"]:
        return f"there are too few cases to tell whether any episode {within} warns of {outcome}"
    return f"no episode {within} warns of {outcome}"


def page(run: "RunRow") -> Page:
    def in_words(finding: Finding) -> str:
        return sentence(run, finding.columns, "“{}”".format)

    headline = verdict(run, within_words(run))
    return Page(
        title=f"Warning signs in {data_in_title(run)}",
        headline=f"{headline[0].upper()}{headline[1:]}.",
        verb="Compared",
        if_empty=_IF_TOO_FEW if run["figures"]["has_too_few_cases"] else _IF_NOTHING,
        is_ranked_by_utility=False,
        findings=Findings(
            sections=[_SIGNS],
            section_of=lambda finding: _SIGNS,
            columns=[
                Column("Outcomes that it came before", functools.partial(_share, "in_group", "group_size"), 1),
                Column("Followed by the outcome", functools.partial(_share, "times_followed", "times_seen"), 1),
                Column("Typical warning", _warning),
            ],
            sentence=in_words,
            lead=lambda finding: Lead(f"{_share('in_group', 'group_size', finding).text} outcomes", in_words(finding)),
        ),
        is_about_cases=True,
        introduction=introduction(run),
    )


def sentence(run: "RunRow", row: Mapping[str, Any], quote: Callable[[str], str]) -> str:
    outcome, window = quote(run["options"]["outcome"]), _window(run)
    share = percent(row["in_group"] / row["group_size"])
    text = f"It came before {share} of the {times(row['group_size'])} that {outcome} happened."
    if row["times_seen"]:
        text += (
            f" In {percent(row['times_followed'] / row['times_seen'])} of the {times(row['times_seen'])} that it was "
            f"seen, {outcome} followed within {window}, against {percent(row['usual_rate'] or 0)} at any time."
        )
    if row["warning_time"] is not None:
        text += f" The warning is typically {rough_duration(row['warning_time'], run['time_unit'])}."
    return text


def _share(part: str, whole: str, finding: Finding) -> Cell:
    row = finding.columns
    if not row[whole]:
        return Cell()
    return Cell(_share_of(row[part], row[whole]), row[part] / row[whole], [Bar(row[part] / row[whole])])


def _warning(finding: Finding) -> Cell:
    time = finding.columns["warning_time"]
    return Cell() if time is None else Cell(rough_duration(time, finding.data.time_unit), time)


def _window(run: "RunRow") -> str:
    return duration_in_words(run["figures"]["window"], run["time_unit"])

"""How a report shows episodes with their value, lift and order, as `discover` and `match` measure them."""

import functools
import sys

from umepi_db.core.terms import Terms
from umepi_db.core.wording import percent, rough_duration, roughly, rounded, times
from umepi_db.kinds.sentences import in_words
from umepi_db.runs.page import MOST_LEADS, Bar, Cell, Column, Finding, Findings, Lead, Section

_IN_ORDER = Section("One after another", "These come in this order clearly more often than in any other.")
_TOGETHER = Section("At the same time", "These happen together, so none of them leads to another.")
_NEAR = Section("Close in time, in no clear order", "These happen near each other, but this order does not stand out.")
_UNTESTED, _ALONE, _NEVER = Section("In an order that was not tested"), Section("Single events"), Section("Never seen")


def findings(terms: Terms, within: str, *, tells_lift: bool) -> Findings:
    """`within` is the most time that an episode may take, in words."""
    return Findings(
        sections=(_IN_ORDER, _TOGETHER, _NEAR, _UNTESTED, _ALONE, _NEVER),
        section_of=_section_of,
        columns=[
            *[Column(terms.value_heading, _value)] * terms.has_amounts,
            Column("Times", _times),
            Column(f"{terms.sequence.capitalize()}s", _sequences),
            *[Column("Against chance", _lift)] * tells_lift,
            Column("Typical time", _duration),
        ],
        sentence=functools.partial(sentence, tells_lift=tells_lift),
        lead=functools.partial(_lead, within, tells_lift=tells_lift),
        leading=_leading,
    )


def sentence(finding: Finding, *, tells_lift: bool) -> str:
    return in_words(finding, tells_lift=tells_lift) if finding.support else "This does not occur."


def _section_of(finding: Finding) -> Section:
    if not finding.support:
        return _NEVER
    if len(finding.steps) == 1:
        return _TOGETHER if finding.steps[0][1:] else _ALONE
    return {True: _IN_ORDER, False: _NEAR, None: _UNTESTED}[finding.columns["ordered"]]


def _value(finding: Finding) -> Cell:
    return Cell(rounded(finding.utility), float(finding.utility), [Bar(float(finding.utility))])


def _times(finding: Finding) -> Cell:
    return Cell(f"{finding.support:,}", finding.support, [] if finding.terms.has_amounts else [Bar(finding.support)])


def _sequences(finding: Finding) -> Cell:
    return Cell(f"{finding.sequences:,}", finding.sequences) if finding.data.sequences > 1 else Cell()


def _lift(finding: Finding) -> Cell:
    if (lift := finding.columns["lift"]) is not None:
        return Cell(f"{roughly(lift)}\N{MULTIPLICATION SIGN}", lift)
    # No lift is stored where chance would never give the episode.
    is_infinite = finding.support and sum(map(len, finding.steps)) > 1
    return Cell("\N{INFINITY}", sys.float_info.max) if is_infinite else Cell()


def _duration(finding: Finding) -> Cell:
    if len(finding.steps) == 1 or not finding.support:
        return Cell()
    return Cell(rough_duration(finding.median_duration, finding.data.time_unit), finding.median_duration)


def _leading(findings: list[Finding]) -> list[Finding]:
    """The largest, and among them the largest order. A shop's baskets would otherwise crowd out its few orders."""
    ranked = [each for each in findings if each.support]
    ranked.sort(key=lambda each: -(abs(each.utility) if each.terms.has_amounts else each.support))
    order = [each for each in ranked if _section_of(each) is _IN_ORDER][:1]
    others = [each for each in ranked if each not in order][: MOST_LEADS - len(order)]
    return [each for each in ranked if each in order or each in others]


def _lead(within: str, finding: Finding, *, tells_lift: bool) -> Lead:
    data, terms, row = finding.data, finding.terms, finding.columns
    where = f" in {finding.sequences:,} of {data.sequences:,} {terms.sequence}s" if data.sequences > 1 else ""
    lift = f", which is {roughly(row['lift'])} times as often as by chance" if tells_lift and row["lift"] else ""
    often = f" {times(finding.support)}" if terms.has_amounts else ""
    sentences = [f"Seen{often}{where}{lift}."] if often or where or lift else []
    if tells_lift and terms.has_amounts and 0 < (row["excess_utility"] or 0) < finding.utility:
        sentences.append(f"Of its value, {terms.worth(row['excess_utility'])} is beyond what chance would give.")
    if _section_of(finding) is _IN_ORDER and finding.completion is not None:
        sentences.append(f"After the first step, {percent(finding.completion)} go on to the end {within}.")
    elif _section_of(finding) is _NEAR:
        sentences.append("Their order is not clear.")
    return Lead(terms.worth(finding.utility) if terms.has_amounts else times(finding.support), " ".join(sentences))

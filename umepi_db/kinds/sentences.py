"""One episode in plain words, for a reader who has not seen the tool."""

from umepi_db.core.wording import counted, rough_duration, roughly, rounded
from umepi_db.runs.kind import Finding


def in_words(finding: Finding, *, tells_lift: bool) -> str:
    """It stands under the episode's steps, and so does not name them."""
    data, times, swapped = finding.data, counted(finding.support, "time"), finding.columns["swapped_support"]
    where = f", in {finding.sequences:,} of {data.sequences:,} {finding.terms.sequence}s" if data.sequences > 1 else ""
    factor = finding.columns["lift"] if tells_lift else None
    lift = "" if factor is None else f": {roughly(factor)} times as often as by chance"
    if len(finding.steps) == 1:
        sentences = [f"{'These come together' if finding.steps[0][1:] else 'This happens'} {times}{where}{lift}"]
    elif finding.columns["ordered"] is False:
        sentences = [f"These come close together {times}{where}{lift}", _in_either_order(finding)]
    else:
        sentences = [f"These come in this order {times}{where}{lift}"]
        if swapped is not None:
            sentences.append(f"{_swapped(finding).capitalize()} they {_so_often(finding)}")
    facts = []
    if finding.terms.has_amounts:
        facts.append(f"{'lose' if finding.utility < 0 else 'are worth'} {rounded(abs(finding.utility))} in all")
    if len(finding.steps) > 1:
        facts.append(f"typically take {rough_duration(finding.median_duration, data.time_unit)} from first to last")
    if facts:
        sentences.append(f"They {', and '.join(facts)}")
    return ". ".join(sentences) + "."


def _in_either_order(finding: Finding) -> str:
    counts = f"{_swapped(finding)} they {_so_often(finding)}"
    if 2 * (finding.columns["swapped_support"] or 0) >= finding.support:
        return f"They come in either order: {counts}"
    return f"They may come in either order: {counts}, but the evidence is too thin to rule out luck"


def _swapped(finding: Finding) -> str:
    return "the other way round" if len(finding.steps) == 2 else "with two steps swapped"


def _so_often(finding: Finding) -> str:
    if not finding.columns["swapped_support"]:
        return "never occur"
    return f"occur {'' if len(finding.steps) == 2 else 'up to '}{counted(finding.columns['swapped_support'], 'time')}"

"""What several kinds of run say alike, in words for a reader who has not seen the tool."""

import functools
from typing import TYPE_CHECKING

from umepi_db.core.durations import spell_duration
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.core.wording import duration_in_words, rough_duration, roughly, times
from umepi_db.runs.page import Finding

if TYPE_CHECKING:
    from umepi_db.store.runs import RunRow


def within_mtd(run: "RunRow") -> str:
    spell = functools.partial(spell_duration, time_unit=run["time_unit"])
    return f"within MTD {spell(run['mtd'])}{OccurrenceRule.of_run(run).about_steps(spell)}"


def within_words(run: "RunRow") -> str:
    return f"within {duration_in_words(run['mtd'], run['time_unit'])}{about_steps(run)}"


def about_steps(run: "RunRow") -> str:
    return OccurrenceRule.of_run(run).about_steps(functools.partial(duration_in_words, time_unit=run["time_unit"]))


def if_full(run: "RunRow") -> str:
    """A further sentence, if a short list has as many rows as it may."""
    return ". The list is full, so there may be more" if run["episodes"] == run["top_k"] else ""


def in_words(finding: Finding, *, tells_lift: bool) -> str:
    """One episode. It stands under the episode's steps, and so does not name them."""
    data, often, swapped = finding.data, times(finding.support), finding.columns["swapped_support"]
    where = f", in {finding.sequences:,} of {data.sequences:,} {finding.terms.sequence}s" if data.sequences > 1 else ""
    factor = finding.columns["lift"] if tells_lift else None
    lift = "" if factor is None else f": {roughly(factor)} times as often as by chance"
    if len(finding.steps) == 1:
        sentences = [f"{'These come together' if finding.steps[0][1:] else 'This happens'} {often}{where}{lift}"]
    elif finding.is_in_either_order:
        sentences = [f"These come close together{finding.about_steps} {often}{where}{lift}", _in_either_order(finding)]
    else:
        sentences = [f"These come in this order{finding.about_steps} {often}{where}{lift}"]
        if finding.columns["ordered"] is False:
            sentences.append(f"They come {_rearranged(finding)} more often: {times(finding.rearranged)}")
        elif swapped is not None:
            sentences.append(f"{_swapped(finding).capitalize()} they {_so_often(finding, swapped)}")
    facts = []
    if finding.terms.has_amounts:
        facts.append(
            f"{'lose' if finding.utility < 0 else 'are worth'} {finding.terms.worth(abs(finding.utility))} in all"
        )
    if len(finding.steps) > 1:
        facts.append(f"typically take {rough_duration(finding.median_duration, data.time_unit)} from first to last")
    if facts:
        sentences.append(f"They {', and '.join(facts)}")
    return ". ".join(sentences) + "."


def _in_either_order(finding: Finding) -> str:
    if finding.steps == finding.steps[::-1]:
        return "The steps are the same from either end, so they show no direction"
    counts = f"{_rearranged(finding)} they {_so_often(finding, finding.rearranged)}"
    if 2 * finding.rearranged >= finding.support:
        return f"They come in either order: {counts}"
    return f"They may come in either order: {counts}, but the evidence is too thin to rule out luck"


def _swapped(finding: Finding) -> str:
    return "the other way round" if len(finding.steps) == 2 else "with two steps swapped"


def _rearranged(finding: Finding) -> str:
    return "the other way round" if len(finding.steps) == 2 else "in another order"


def _so_often(finding: Finding, support: int) -> str:
    if not support:
        return "never occur"
    most = "" if len(finding.steps) == 2 else "at most " if support == 1 else "up to "
    return f"occur {most}{times(support)}"

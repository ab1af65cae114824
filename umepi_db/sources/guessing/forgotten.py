"""Warns of a load that names no sequence, though its source seems to have one."""

from umepi_db.core.spelling import settings
from umepi_db.sources.columns import Roles
from umepi_db.sources.guessing.profiles import joined, profiles_of
from umepi_db.sources.guessing.reshapes import under_headings
from umepi_db.sources.guessing.sequences import sequence_score
from umepi_db.sources.sample import Sample

_WORTH_A_WARNING = 44


def about_sequence(names: list[str], sample: Sample, roles: Roles) -> str | None:
    columns = profiles_of(names, sample.rows)
    time, event = (joined([columns[at] for at in roles[role]]) for role in ("time", "event"))
    unused = [each for each in columns if not any(each.at in places for places in roles.values())]
    scores = {each: sequence_score(each, time, event, sample, columns) for each in unused}
    if likely := [each for each, score in scores.items() if score >= _WORTH_A_WARNING and names.count(each.name) < 2]:
        key = max(likely, key=lambda each: scores[each] * each.filled).name
        sign, fix = f"Column {key!r} looks like a customer, a machine or a case", settings(sequence=key)
    elif grouped := under_headings(columns):
        sign, fix = "The rows seem to be grouped under headings", settings(**grouped.options, sequence="heading")
    else:
        return None
    return (
        f"{sign}, but all rows were loaded as one sequence, so a pattern can mix the events of several. To keep them "
        f"apart, load again with {fix} and {settings(replace=True)}."
    )

"""Guesses the event, which must vary, and the label that names it."""

from umepi_db.sources.guessing import sequences
from umepi_db.sources.guessing.profiles import ENOUGH_ROWS, KEY, Profile, determines
from umepi_db.sources.sample import Sample

_THINGS = (
    "product|item|article|action|alarm|page|activity|event|error|fault|drug|medication|diagnosis|procedure|operation"
    "|task|step|tag|screen|movie|song|track|artikel|produkt|aktivität|ereignis|producto|produit"
)
_NAMES = {
    "case .*": 10,
    "event|concept name|activity( name)?|event (type|name)|action": 100,
    f"stock code|(.* )?sku|({_THINGS}) {KEY}": 90,
    f"(.* )?({_THINGS})( ({KEY}|name))?|line item name|(.* )?(uri stem|url|uri|path)": 80,
    f"(.* )?({_THINGS}) (description|title|template)|description|status|state|what|message|code|name": 60,
    f"(.* )?(status|state|description|category|type|method)|({_THINGS}) .*": 50,
}
_LABEL = f"(.* )?(description|desc|name|title|label|template|text|message|bezeichnung|{_THINGS})"


def event_score(column: Profile, key: Profile | None, sample: Sample) -> float:
    """`key` is the column that looks most like the sequence. What stays the same within a case is not its event."""
    is_fixed_within_a_case = key and len(column.cells) >= ENOUGH_ROWS and (column is key or determines(key, column))
    return _own_score(column, sample) * (0.3 if is_fixed_within_a_case else 1)


def _own_score(column: Profile, sample: Sample) -> float:
    if column.kind in ("date", "clock", "nested"):
        return 0
    score: float = column.name_score(_NAMES)
    rows = column.counts.total()
    if not score:
        score = {"text": 42, "code": 38, "integer": 10}.get(column.kind or "", 0)
        score *= 0.25 if column.name_score(sequences.NAMES) else 1
        if rows >= ENOUGH_ROWS:  # an event is neither mostly one value, like a country, nor always new, like a message
            score *= 1 - 0.4 * max(max(column.counts.values()) / rows, (len(column.counts) / rows) ** 3)
    elif column.kind == "number":
        score *= 0.3
    if rows > 1 and max(column.counts.values()) > (0.9 * rows if rows >= ENOUGH_ROWS else rows - 1):
        return score * (0.1 if column.is_constant and sample.extent != "start" else 0.45)
    if not column.repeats and rows >= (3 if column.is_called(f"(event |row )?{KEY}") else ENOUGH_ROWS):
        return score * 0.3  # it numbers the rows
    # In a file with no header, the key usually comes before the event.
    return score and score + (column.at / 100 if column.name.isdigit() else 0)


def label_score(column: Profile, event: Profile) -> float:
    """A label is text that goes one to one with an event that is a code."""
    is_code = event.kind in ("code", "integer") or event.is_called(f".*({KEY}|sku|tag)")
    if not is_code or column.kind not in ("text", None) or column.name_score(sequences.NAMES):
        return 0
    goes_with_it = determines(event, column)
    if goes_with_it is False or len(column.counts) < 0.6 * len(event.counts) * column.filled:
        return 0
    if column.is_called(_LABEL):
        return 80
    return 40 if goes_with_it and determines(column, event) and len(column.cells) >= ENOUGH_ROWS else 0

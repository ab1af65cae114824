"""Guesses the event, which must vary, and the label that names it."""

from umepi_db.sources.guessing import sequences
from umepi_db.sources.guessing.profiles import ENOUGH_ROWS, KEY, Profile, determines
from umepi_db.sources.sample import Sample

_THINGS = (
    "product|item|article|action|alarm|page|activity|event|error|fault|drug|medication|diagnosis|procedure|operation"
    "|task|step|stage|tag|screen|movie|song|track|artikel|produkt|aktivitat|ereignis|producto|produit|prodotto|produto"
    "|articulo|articolo"
)
NAMES = {
    "case .*|(from|old|previous|prior) .*": 10,
    "event|concept name|activity( name)?|event (type|name)|action": 100,
    f"stock code|(.* )?(sku|asin|ean|upc|gtin|isbn)|({_THINGS}) {KEY}": 90,
    f"(.* )?({_THINGS})( ({KEY}|name|service|bezeichnung|nummer))?|line item name|(.* )?(uri stem|url|uri|path)": 80,
    "heading": 70,
    f"(.* )?({_THINGS}) (description|title|template)|description|status|state|what|message|code|name|title": 60,
    f"(.* )?(status|state|description|category|type|method)|({_THINGS}) .*|(to|new) value": 50,
}
_LABEL = f"(.* )?(description|desc|name|title|label|template|text|message|bezeichnung|{_THINGS})"
_PHASE = "(?i)(start|begin|complete?|end|finish|schedule?|assign|suspend|resume?)(ed)?"
_ROWS_TO_RECUR = 5


def event_score(column: Profile, sample: Sample) -> float:
    if column.kind in ("date", "clock", "nested"):
        return 0
    score: float = column.name_score(NAMES)
    rows = column.counts.total()
    if not score:
        score = 45 if column.words == "id" else {"text": 42, "code": 38, "integer": 10}.get(column.kind or "", 0)
        score *= 0 if column.name_score(sequences.NAMES) else 0.25 if column.is_called(sequences.CASE_NAME) else 1
        if rows >= ENOUGH_ROWS:  # an event is neither mostly one value, like a country, nor always new, like a message
            score *= 1 - 0.4 * max(max(column.counts.values()) / rows, (len(column.counts) / rows) ** 3)
    elif column.kind == "number":
        score *= 0.3
    elif score < 80 and column.mostly(_PHASE):  # it says which part of an event a row is
        score *= 0.5
    if rows > 1 and max(column.counts.values()) > (0.9 * rows if rows >= ENOUGH_ROWS else rows - 1):
        return score * (0.1 if column.is_constant and sample.extent != "start" else 0.45)
    enough = 2 if column.is_called(f"(event |row )?{KEY}") else _ROWS_TO_RECUR if score < 80 else ENOUGH_ROWS
    if not column.repeats and rows >= enough:
        return score * 0.3  # it numbers the rows, or is free text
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

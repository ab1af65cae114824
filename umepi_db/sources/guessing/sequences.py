"""Guesses the sequence: a key that repeats, such as a customer or a case."""

import itertools
from collections import Counter
from collections.abc import Sequence

from umepi_db.sources.guessing.profiles import ENOUGH_ROWS, KEY, Profile, determines, values_by_key
from umepi_db.sources.sample import Sample

_KEYED = f"( ({KEY}|name))?"
_PEOPLE = (
    "customer|cust|client|user|member|patient|subject|account|visitor|player|student|shopper|buyer|household|person"
    "|who|uid|kunden?|cliente|usuario|klant|klient|kontrahent"
)
_THINGS = "session|visit|machine|device|host|node|unit|asset|station|vehicle|turbine|sensor|sequence|run|block"
_CASES = (
    "order|invoice|transaction|basket|receipt|cart|ticket|incident|claim|application|loan|request|bill|opportunity"
    "|deal|lead|issue"
)
CASE_NAME = f"(.* )?({_CASES}){_KEYED}"
_SCORE_OF_ANY_ID = 55
NAMES = {
    f"sequence|case concept name|(case|trace){_KEYED}": 100,
    f"(.* )?({_PEOPLE})( pseudo| unique)? {KEY}|{KEY} ({_PEOPLE})|(.* )?(distinct|anonymous) id": 90,
    f"(.* )?({_PEOPLE})( (full )?name| e mail)?|(.* )?e mail( ad+ress?e?)?": 87,
    "(.* )?(c|client|remote|source|src) (ip|addr|address)|ip( address)?": 87,
    f"(.* )?({_THINGS}) {KEY}|(?!unit$)({_THINGS})( name)?|computer": 80,
    "heading": 70,
}
"""These names count even where there is no sample of values."""
_NOT_A_KEY = (
    "(.* )?(product|item|article|stock|sku|category|brand|event|error|alarm|status|state|level|type|version|template"
    "|row|line|index|unnamed|zip|post|postal|age|port|size|bytes|year|month|week|day|hour|price|cost|amount|total"
    "|quantity|qty|count|value|duration|protocol|agent|url|uri|path|page|query|referr?er|asin|ean|upc|gtin|isbn)"
    "( .*|id|code|no)?"
)


def sequence_score(column: Profile, time: Profile, event: Profile, sample: Sample, every: Sequence[Profile]) -> float:
    """`every` column of the source."""
    by_name = column.name_score(NAMES)
    if not sample.rows:
        return by_name or (45 if column.is_called(CASE_NAME) else 0)
    if column.kind in (None, "date", "clock", "nested") or (column.kind == "number" and not by_name):
        return 0
    if column.is_constant or not column.repeats:
        return _unproven_score(column, by_name, sample)
    has_times = spans_time(column, time)
    if by_name:
        return by_name if has_times else 0.8 * by_name
    if column.is_called(CASE_NAME):
        # An order whose steps have times of their own is a case. One whose lines share a time is only a basket.
        return 92 if has_times else 45
    # With no name to go by, the data must show sequences: several rows in each, with events that vary.
    is_mostly_alone = sample.extent == "whole" and 2 * list(column.counts.values()).count(1) > column.counts.total()
    goes_with_event = determines(column, event, least=3) or determines(event, column, least=ENOUGH_ROWS // 2)
    if column.is_called(_NOT_A_KEY) or is_mostly_alone or goes_with_event:
        return 0
    by_values = max(
        _SCORE_OF_ANY_ID if column.is_called(f"(.* )?{KEY}|.{{3,}}(id|nr|nummer)") else 0,
        _shape_score(column, time),
        50 if has_times and _has_a_date_of_its_own(column, every) else 0,
    )
    # Among keys with no telling name, the one that tells more rows apart is the likelier.
    return (by_values + min(len(column.counts), 100) / 25) * (1 if has_times else 0.7)


def _unproven_score(column: Profile, by_name: int, sample: Sample) -> float:
    """For a column that has one value, or none twice. Rows outside the sample may yet show that it is a key."""
    may_differ_later = sample.extent == "start" if column.is_constant else sample.extent != "whole"
    if may_differ_later:
        return 0.7 * by_name
    if len(column.cells) >= ENOUGH_ROWS:
        return 0
    return 0.3 * by_name or (21 if column.is_constant and column.name.isdigit() and column.kind == "code" else 0)


def _has_a_date_of_its_own(column: Profile, every: Sequence[Profile]) -> bool:
    """A customer has a date of birth, and a case has a date by which it is due."""
    return any(each.kind == "date" and not each.is_constant and determines(column, each, least=3) for each in every)


def spans_time(column: Profile, time: Profile) -> bool:
    """Whether most of the values that repeat do so at several times."""
    repeated = values_by_key(column, time)
    return 2 * sum(len(times) > 1 for times in repeated) >= len(repeated)


def _shape_score(column: Profile, time: Profile) -> int:
    # A `name` may be that of a product or of a case. The rows of a case tend to stand together.
    runs = sum(1 for key, _ in itertools.groupby(column.cells) if key)
    if _comes_in_runs(column, time) or (column.words == "name" and 5 * runs < len(column.cells)):
        return 50
    if column.kind in ("code", "address"):
        return 45
    is_like_an_id = column.kind == "integer" and len({len(value) for value in column.examples}) == 1
    return 42 if is_like_an_id and len(column.counts) >= 10 and len(column.examples[0]) > 3 else 5


def _comes_in_runs(column: Profile, time: Profile) -> bool:
    """Whether the rows are sorted by it, so that the time starts again where its value changes."""
    if not time.mostly(r"\d{4}-.*|\d+"):  # other times do not sort as text
        return False
    rows = [
        (key, (len(moment), moment)) for key, moment in zip(column.cells, time.cells, strict=True) if key and moment
    ]
    steps = Counter((one[0] != other[0], other[1] < one[1]) for one, other in itertools.pairwise(rows))
    changes, keys = steps[True, True] + steps[True, False], len(column.counts)
    is_in_order = steps[False, True] <= 0.1 * steps[False, False]
    if keys < 10:
        return steps[True, True] > 0 and changes < 1.2 * keys and is_in_order
    return steps[True, True] > 0 and (changes < 1.2 * keys or (changes < 0.2 * len(rows) and is_in_order))

"""What a sample shows of each column."""

import functools
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from umepi_db.sources.sample import Rows
from umepi_db.sources.values import MISSING, months
from umepi_db.sources.values.patterns import CLOCK

ENOUGH_ROWS = 20
"""In fewer rows, values may all differ, or nearly all agree, by chance."""
KEY = "(id|no|nr|num|number|key|uuid|guid|ref|hash|code)"
NUMERIC = ("integer", "number")

_MONTH = f"({'|'.join(months.NUMBERS)})"
_KINDS = {
    "clock": CLOCK,
    "date": (
        rf"(?i)\[?(\d{{1,4}}[-/.]\d\d?[-/.]\d{{2,4}}(?!\.?\d)|\d{{4}}[-/.]\d\d?[-/.]\d(?!\.?\d)|\d{{8}}[-t _]\d\d?:?\d"
        rf"|\d\d?[-/.]\d\d? \d\d?:\d\d|\d\d-\d\d$|\d{{4}}-[01]\d$|\d{{4}}[年년]|\\?/date\("
        rf"|([\w-]{{2,13}}[.,]* )?({_MONTH}[-. ]+\d|\d\d?(st|nd|rd|th|er|\.)?( de)?[-/ ]{_MONTH}\b)).*"
    ),
    "integer": r"-?\d+(\.0)?",
    "address": r"\d+(\.\d+){3}|\S+@\S+\.\w+",
    "number": r"[-+('$€£¥\s]*[.,]?\d[\d.,'\s]*([eE][-+]?\d+)?[-)$€£\s]*|[A-Z]{3} -?[\d.,]+|-?[\d.,]+ [A-Z]{3}",
    "month": f"(?i){_MONTH}",
    "nested": r"(?s)\{.*|\[\s*([\]\[{'\"].*)",
    "code": r"\S*\d\S*",
    "text": r"(?s).*",
}
_NO_VALUE = {"", "-", *MISSING}


def is_no_value(text: str) -> bool:
    return text.strip().lower() in _NO_VALUE


def kind_of(text: str) -> str:
    plain = _without_accents(text.strip()[:100])
    return next(kind for kind, shape in _KINDS.items() if re.fullmatch(shape, plain))


def _without_accents(text: str) -> str:
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text)))


def _number(text: str) -> float | None:
    """Roughly: the last mark is the decimal one, unless it is a comma before three digits."""
    digits = re.sub(r"[^\d.,-]|[.,](?=.*[.,])|,(?=\d{3}\b)", "", text[:100])
    return float(digits.replace(",", ".")) if re.fullmatch(r"-?\d*[.,]?\d+", digits) else None


class Profile:
    """One column. Each fact is worked out when it is first asked for."""

    def __init__(self, at: int, name: str, rows: Rows) -> None:
        self.at, self.name, self._rows = at, name.strip(), rows
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _without_accents(name[:100]))
        self.words = " ".join(re.findall(r"[^\W_]+", spaced)).lower()
        """Its name in lower-case words: `CustomerID` is `customer id`."""

    @functools.cached_property
    def cells(self) -> list[str]:
        """One for each row, which is empty where the row has no value."""
        texts = (row[self.at].strip() if self.at < len(row) else "" for row in self._rows)
        return ["" if is_no_value(text) else text for text in texts]

    @functools.cached_property
    def numbers(self) -> list[float | None]:
        return list(map(_number, self.cells))

    @functools.cached_property
    def counts(self) -> Counter[str]:
        return Counter(filter(None, self.cells))

    @functools.cached_property
    def examples(self) -> list[str]:
        """Up to fifty different values, from all over the sample."""
        return list(self.counts)[:: len(self.counts) // 50 + 1]

    @functools.cached_property
    def kind(self) -> str | None:
        """The kind of most of its values. None if there are none to go by."""
        kinds = Counter(map(kind_of, self.examples))
        return kinds.most_common(1)[0][0] if kinds else None

    @property
    def filled(self) -> float:
        """The share of the rows that have a value."""
        return self.counts.total() / len(self._rows) if self._rows else 1

    @property
    def is_constant(self) -> bool:
        return len(self.counts) == 1

    @property
    def repeats(self) -> bool:
        return len(self.counts) < self.counts.total()

    def is_called(self, pattern: str) -> bool:
        """A space in the pattern may be missing from the name, as in `customerid`."""
        return bool(_compiled(pattern).fullmatch(self.words))

    def name_score(self, scores: Mapping[str, int]) -> int:
        """The score of the first pattern that fits its name."""
        return next((score for pattern, score in scores.items() if self.is_called(pattern)), 0)

    def mostly(self, shape: str) -> bool:
        fitting = sum(bool(re.fullmatch(shape, value[:100])) for value in self.examples)
        return fitting > 0.8 * len(self.examples)


@functools.cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(re.sub(r"(?<!\*) (?!\?)", " ?", pattern))


def profiles_of(names: Sequence[str], rows: Rows) -> list[Profile]:
    return [Profile(at, name, rows) for at, name in enumerate(names)]


def joined(columns: Sequence[Profile]) -> Profile:
    """The one column that --time or --event makes of several."""
    if len(columns) == 1:
        return columns[0]
    rows = [[" ".join(parts) if all(parts) else ""] for parts in zip(*(each.cells for each in columns), strict=True)]
    return Profile(0, ",".join(each.name for each in columns), rows)


def values_by_key(key: Profile, other: Profile) -> list[Counter[str]]:
    """For each value of `key` that is in several rows, the values that `other` has in these rows."""
    found: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for own, value in zip(key.cells, other.cells, strict=True):
        if own and value:
            found[own][value] += 1
    return [values for values in found.values() if values.total() > 1]


def determines(key: Profile, other: Profile, least: int = 1) -> bool | None:
    """Whether rows that agree in `key` nearly always agree in `other`. None if it is repeated under `least` times."""
    repeated = values_by_key(key, other)
    further_rows = sum(values.total() - 1 for values in repeated)
    agreeing = sum(max(values.values()) - 1 for values in repeated)
    return agreeing >= 0.9 * further_rows if further_rows >= least else None

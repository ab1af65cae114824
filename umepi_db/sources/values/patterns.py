"""What a strptime pattern holds, and the --time-format that a time seems to need."""

import re
from dataclasses import dataclass

from umepi_db.sources.values import NUMBER_MARK

CLOCK = r"(?i)\s*\d\d?:\d\d(:\d\d([.,:]\d+)?)?\s*([ap]\.?m\.?)?\s*(z|[a-z]{3,4}|[+-][\d:]+)?\s*"
EPOCHS = {"epoch": 10**9, "epoch_ms": 10**6, "epoch_us": 10**3, "epoch_ns": 1}
"""The nanoseconds in one tick of each."""

_DIGITS = {"Y": 4, "j": 3} | dict.fromkeys("ymdHIMS", 2)
_LIKELY_PATTERNS = {
    r"[345]\d{4} (0\.\d+|\d\d?:[\d:.]+)": "excel",
    r"\d\d(0[1-9]|1[0-2])[0-3]\d [0-2]\d[0-5]\d[0-5]\d": "%y%m%d %H%M%S",
    r"\d{8} \d{4}": "%Y%m%d %H%M",
    r"\d{4} \d\d? \d\d? \d\d?": "%Y %m %d %H",
    r"\d{4} \d\d? \d\d? \d\d? \d\d?": "%Y %m %d %H %M",
    r"\d{4} \d\d? \d\d? \d\d? \d\d? \d\d?": "%Y %m %d %H %M %S",
    r"\d{4}-\d\d-\d\d \d\d?": "%Y-%m-%d %H",
    r"\d{4}-\d\d-\d\d \d{4}": "%Y-%m-%d %H%M",
    r"\d{4}-\d\d-\d\d \d{6}": "%Y-%m-%d %H%M%S",
    r"[01]\d[0-3]\d \d\d:\d\d:\d\d\.\d+": "%m%d %H:%M:%S.%f",
}


@dataclass(frozen=True)
class Pattern:
    text: str

    def has(self, letters: str) -> bool:
        return any(letter in letters for letter in re.findall(r"%-?(.)", self.text))

    @property
    def lacks_date(self) -> bool:
        return not self.has("YyGcxsmbBhj")

    @property
    def lacks_year(self) -> bool:
        return not self.lacks_date and not self.has("YyGcxs")

    @property
    def full_digits(self) -> str:
        """A regular expression for the digits of fields that touch. With one missing, 81109 would be in 1981."""
        runs = re.findall(rf"(?:%[{''.join(_DIGITS)}]){{2,}}", self.text.replace("%%", " "))
        return ".*".join(rf"\d{{{sum(_DIGITS[letter] for letter in run[1::2])}}}" for run in runs)


def likely_format(text: str) -> str | None:
    """For a time that is not read as a date without --time-format."""
    text = text.strip().lstrip(NUMBER_MARK)
    if not re.fullmatch(r"\d{1,20}(\.\d+)?", text):
        return next((pattern for shape, pattern in _LIKELY_PATTERNS.items() if re.fullmatch(shape, text)), None)
    if re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d[0-2]\d[0-5]\d", text):
        return "%Y%m%d%H%M"
    # The ranges are the years 1990 to 2049; for Julian days, 1800 to 2200.
    number = float(text)
    if 32874 <= number <= 54788:
        return "excel"
    if 2378497 <= number <= 2524594:
        return "julian"
    return next((name for name, tick in EPOCHS.items() if 6.3e17 <= number * tick <= 2.53e18), None)

"""Some rows of a source as text, from which the roles of its columns can be guessed."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

MOST_ROWS = 2000
RUN_ROWS = 200
"""A sample that is spread over a source has runs of neighbouring rows, because that is where a key repeats."""
MOST_COLUMNS = 300
"""Columns past this one are guessed by their names alone."""
_LONGEST_VALUE = 5000

Rows = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Sample:
    rows: Rows = ()
    extent: Literal["whole", "spread", "start"] = "start"
    delimiter: str | None = None
    """What is between the fields, if the source is a CSV file."""


DrawSample = Callable[[], Sample]
"""Draws a sample. It is called only if there is something to guess."""


def sample_of(rows: Iterable[Iterable[object]], *, is_spread: bool = False) -> Sample:
    """The first of these rows. Give it one more than `MOST_ROWS`, so that it can tell whether they are all."""
    texts = [
        ["" if value is None else str(value)[:_LONGEST_VALUE] for value in itertools.islice(row, MOST_COLUMNS)]
        for row in itertools.islice(rows, MOST_ROWS + 1)
    ]
    return Sample(texts[:MOST_ROWS], "spread" if is_spread else "start" if len(texts) > MOST_ROWS else "whole")

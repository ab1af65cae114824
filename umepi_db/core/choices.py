"""The values that options can take. Shared by the library and the command line, so it imports nothing heavy."""

from typing import Any, Literal

EmptyAmount = Literal["set-aside", "zero"]
Returns = Literal["set-aside", "net"]
Losses = Literal["set-aside", "keep"]
Shape = Literal["any", "serial", "simultaneous"]
OccurrenceUtility = Literal["earliest", "max"]
Bound = Literal["auto", "baseline", "opt", "opt-prime"]
Order = Literal["ewu-asc", "ewu-desc", "lexicographic", "occurrence"]
Format = Literal["table", "csv", "tsv", "json", "jsonl", "parquet", "xlsx", "spmf"]

DEFAULT_MAX_EPISODES = 1_000_000
DEFAULT_LIMIT = 20
DISCOVER_TOP_K = 20
DISCOVER_MIN_LIFT = 1.5
DISCOVER_MAX_LENGTH = 8
DISCOVER_LEAST_SUPPORT = 3
DISCOVER_LEAST_SEQUENCES = 3
COMPARE_TOP_K = 20
COMPARE_MAX_LENGTH = 5


class _Default(str):
    """Equal to its text, but not the same object, so that a load can tell whether the user gave it."""


SET_ASIDE: Any = _Default("set-aside")

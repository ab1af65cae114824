"""The options of `discover`."""

from dataclasses import dataclass

from umepi_db.core import choices
from umepi_db.core.checks import count
from umepi_db.core.options import Form, Group, option
from umepi_db.core.quantities import parse_factor
from umepi_db.runs.request import FilteredRequest, max_length_option


@dataclass(frozen=True, kw_only=True)
class DiscoverRequest(FilteredRequest):
    top_k: int = option(
        Group.QUESTION, Form(int, "K", count), "Top k", "The most episodes to pick.", choices.DISCOVER_TOP_K
    )
    min_lift: float = option(
        Group.QUESTION,
        Form(str, "FACTOR", parse_factor),
        "Min lift",
        "How many times as often as by chance an episode must occur.",
        choices.DISCOVER_MIN_LIFT,
    )
    max_length: int = max_length_option(choices.DISCOVER_MAX_LENGTH)

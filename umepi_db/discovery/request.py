"""The options of `discover`."""

from dataclasses import dataclass

from umepi_db.core import choices
from umepi_db.core.checks import count
from umepi_db.core.errors import InputError
from umepi_db.core.options import SWITCH, Form, Group, option
from umepi_db.core.quantities import parse_factor
from umepi_db.core.spelling import settings
from umepi_db.runs.request import FilteredRequest, max_length_option, min_sequences_option, min_support_option


@dataclass(frozen=True, kw_only=True)
class DiscoverRequest(FilteredRequest):
    top_k: int = option(
        Group.QUESTION, Form(int, "K", count), "Top k", "Pick at most this many episodes.", choices.DISCOVER_TOP_K
    )
    min_lift: float = option(
        Group.QUESTION,
        Form(str, "FACTOR", parse_factor),
        "Min lift",
        "Keep only episodes that occur at least this many times as often as by chance.",
        choices.DISCOVER_MIN_LIFT,
    )
    ordered: bool = option(
        Group.QUESTION,
        SWITCH,
        "Ordered",
        "Look for events that come in one order more often than in any other, in place of those with a high lift.",
        False,
    )
    max_length: int = max_length_option(choices.DISCOVER_MAX_LENGTH)
    min_support: int = min_support_option(
        "Keep only episodes that occur at least this many times. An episode always needs "
        f"{choices.DISCOVER_LEAST_SUPPORT} occurrences, so that is the default, and a lower number changes nothing."
    )
    min_sequences: int = min_sequences_option(
        f" An episode always needs {choices.DISCOVER_LEAST_SEQUENCES}, or a tenth of all sequences if that is fewer, "
        "so that is the default."
    )

    def check_together(self) -> None:
        if self.ordered and self.shape == "simultaneous":
            raise InputError(
                f"{settings(ordered=True)} looks for one event after another, and {settings(shape='simultaneous')} "
                "allows one step only."
            )
        super().check_together()

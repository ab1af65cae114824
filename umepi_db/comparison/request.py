"""The options of `compare`."""

from dataclasses import dataclass
from typing import Any

from umepi_db.core import choices
from umepi_db.core.checks import count, text, time_text
from umepi_db.core.choices import Shape
from umepi_db.core.durations import Duration
from umepi_db.core.errors import InputError
from umepi_db.core.options import EVENT, Form, Group, option
from umepi_db.core.spelling import flag_of
from umepi_db.runs.request import Request, exclude_option, max_length_option, shape_option

_OF_GROUPS = ("groups_table", "key_column", "group_column", "since_column", "until_column")


def _column(help: str) -> Any:
    return option(Group.CASES, Form(str, "COLUMN", text), None, help)


@dataclass(frozen=True, kw_only=True)
class CompareRequest(Request):
    top_k: int = option(
        Group.QUESTION, Form(int, "K", count), "Top k", "List at most this many episodes.", choices.COMPARE_TOP_K
    )
    groups: object = option(
        Group.CASES,
        Form(str, "SOURCE"),
        None,
        "Compare the groups that this file, or this table of the database, puts the sequences in. In Python it may "
        "also be a frame.",
    )
    groups_table: str | None = option(
        Group.CASES,
        Form(str, "NAME", text),
        None,
        "Read this table or sheet, if --groups has several.",
    )
    key_column: str | None = _column(
        "This column of --groups names the sequence. The default is the one called sequence, or the one that is called "
        "like the dataset's own."
    )
    group_column: str | None = _column(
        "This column of --groups names the group. The default is the one called group, or the only other one."
    )
    since_column: str | None = _column(
        "This column of --groups holds the time at which a case starts. The default is the one called since."
    )
    until_column: str | None = _column(
        "This column of --groups holds the time before which a case ends. The default is the one called until."
    )
    split: str | None = option(
        Group.CASES,
        Form(str, "TIME", time_text),
        "Split",
        "Compare what happened before this time with what came from then on.",
    )
    outcome: str | None = option(
        Group.CASES, EVENT, "Outcome", "Compare the sequences that reach this event with those that do not."
    )
    first: Duration | None = option(
        Group.CASES,
        Form(str, "D"),
        "First",
        "Look only at this much of the start of each sequence. Without --outcome, compare those that stay after it "
        "with those that leave.",
    )
    before: str | None = option(
        Group.CASES,
        Form(str, "TIME", time_text),
        "Before",
        "Look only at what happened before this time. Otherwise it works like --first.",
    )
    horizon: Duration | None = option(
        Group.CASES,
        Form(str, "D"),
        "Horizon",
        "Count the outcome only if it comes this soon after the cut-off of --first or --before.",
    )
    max_length: int = max_length_option(choices.COMPARE_MAX_LENGTH)
    exclude: tuple[str, ...] = exclude_option()
    shape: Shape = shape_option()

    @property
    def has_cut_off(self) -> bool:
        return self.first is not None or self.before is not None

    @property
    def named_events(self) -> tuple[str, ...]:
        return self.exclude if self.outcome is None else (self.outcome, *self.exclude)

    @property
    def options(self) -> dict[str, Any]:
        # A frame cannot be stored, and an address may hold a password. The search says what to store.
        return super().options | dict.fromkeys(("groups", "first", "horizon"))

    def check_together(self) -> None:
        given = [
            flag_of(name)
            for name in ("groups", "split", "outcome", "first", "before")
            if getattr(self, name) is not None
        ]
        if not given:
            raise InputError(
                "Say what to compare: --groups FILE for groups of your own, --split TIME for before and after, "
                "--outcome EVENT for those who reach an event, or --first D or --before TIME for those who leave."
            )
        if given[-2:] == ["--first", "--before"]:
            raise InputError("--first and --before are two ways to give one cut-off. Use one of them.")
        if len(given) > 1 and given[0] != "--outcome":
            raise InputError(f"{given[0]} and {given[1]} are two ways to make the groups. Use one of them.")
        if self.horizon is not None and not self.has_cut_off:
            raise InputError("--horizon counts from a cut-off. Give one with --first or --before.")
        for name in _OF_GROUPS if self.groups is None else ():
            if getattr(self, name) is not None:
                raise InputError(f"{flag_of(name)} describes --groups, which was not given.")

"""The options of `compare`."""

from dataclasses import dataclass
from typing import Any

from umepi_db.core import choices
from umepi_db.core.checks import count, text, time_text
from umepi_db.core.choices import Shape
from umepi_db.core.durations import Duration
from umepi_db.core.errors import InputError
from umepi_db.core.options import EVENT, SWITCH, Form, Group, option
from umepi_db.core.spelling import Placeholder, mention, settings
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
        "Compare the groups that this file, or this table of the database, puts the sequences in. It may also be a "
        "kept column that is the same throughout each sequence, or in Python a frame.",
    )
    groups_table: str | None = option(
        Group.CASES,
        Form(str, "NAME", text),
        None,
        f"Read this table or sheet, if {mention('groups')} has several.",
    )
    key_column: str | None = _column(
        f"This column of {mention('groups')} names the sequence. The default is the one called sequence, or the one "
        "that is called like the dataset's own."
    )
    group_column: str | None = _column(
        f"This column of {mention('groups')} names the group. The default is the one called group, or the only other "
        "one."
    )
    since_column: str | None = _column(
        f"This column of {mention('groups')} holds the time at which a case starts. The default is the one called "
        "since."
    )
    until_column: str | None = _column(
        f"This column of {mention('groups')} holds the time before which a case ends. The default is the one called "
        "until."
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
        f"Look only at this much of the start of each sequence. Without {mention('outcome')}, compare those that stay "
        "after it with those that leave.",
    )
    before: str | None = option(
        Group.CASES,
        Form(str, "TIME", time_text),
        "Before",
        f"Look only at what happened before this time. Otherwise it works like {mention('first')}.",
    )
    horizon: Duration | None = option(
        Group.CASES,
        Form(str, "D"),
        "Horizon",
        f"Count the outcome only if it comes this soon after the cut-off of {mention('first')} or {mention('before')}.",
    )
    window: Duration | None = option(
        Group.CASES,
        Form(str, "D"),
        "Window",
        f"Find the warning signs of an outcome that repeats. This much time before each {mention('outcome')} is "
        "compared with quiet times of the same sequence.",
    )
    ignore_activity: bool = option(
        Group.CASES,
        SWITCH,
        "Ignore activity",
        "Compare all cases with each other, and not only those that are about equally busy.",
        False,
    )
    max_length: int = max_length_option(choices.COMPARE_MAX_LENGTH)
    exclude: tuple[str, ...] = exclude_option()
    shape: Shape = shape_option()

    @property
    def has_cut_off(self) -> bool:
        return self.first is not None or self.before is not None

    @property
    def given_for_groups(self) -> list[str]:
        """The options that describe a table of groups, and that were given."""
        return [name for name in _OF_GROUPS if getattr(self, name) is not None]

    @property
    def named_events(self) -> tuple[str, ...]:
        return (*filter(None, [self.outcome]), *self.exclude, *self.without)

    @property
    def options(self) -> dict[str, Any]:
        # A frame cannot be stored, and an address may hold a password. The search says what to store.
        return super().options | dict.fromkeys(("groups", "first", "horizon", "window"))

    def check_together(self) -> None:
        if self.window is not None and self.outcome is None:
            raise InputError(f"{mention('window')} is the time before an outcome. Name that with {mention('outcome')}.")
        if self.window is not None and (self.has_cut_off or self.horizon is not None):
            raise InputError(
                f"{mention('window')} looks before each outcome, so it takes no {mention('first')}, "
                f"{mention('before')} or {mention('horizon')}. To leave out later data, use {mention('where')}."
            )
        given = [name for name in ("groups", "split", "outcome", "first", "before") if getattr(self, name) is not None]
        if not given:
            raise InputError(
                f"Say what to compare: {settings(groups=Placeholder('FILE'))} for groups of your own, "
                f"{settings(split=Placeholder('TIME'))} for before and after, "
                f"{settings(outcome=Placeholder('EVENT'))} for those who reach an event, or "
                f"{settings(first=Placeholder('D'))} or {settings(before=Placeholder('TIME'))} for those who leave."
            )
        if given[-2:] == ["first", "before"]:
            raise InputError(
                f"{mention('first')} and {mention('before')} are two ways to give one cut-off. Use one of them."
            )
        if len(given) > 1 and given[0] != "outcome":
            raise InputError(
                f"{mention(given[0])} and {mention(given[1])} are two ways to make the groups. Use one of them."
            )
        if self.horizon is not None and not self.has_cut_off:
            raise InputError(
                f"{mention('horizon')} counts from a cut-off. Give one with {mention('first')} or {mention('before')}."
            )
        for name in self.given_for_groups if self.groups is None else ():
            raise InputError(f"{mention(name)} describes {mention('groups')}, which was not given.")

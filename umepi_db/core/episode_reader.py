"""Reads an episode as a user gives it: typed, or copied from a table or a report.

A report draws `{A, B} -> C` as `A + B → C`, with labels in place of events and with no quotes. A browser copies that
with a line break in place of each plus. Names may hold any of these marks, so only the dataset's names can tell where
one of them ends.
"""

import bisect
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from umepi_db.core.episode_text import format_episode, parse_episode
from umepi_db.core.errors import InputError
from umepi_db.core.labels import Labels
from umepi_db.core.spelling import settings

Steps = list[list[str]]

# Each with whether it starts a new step.
_JOINS = ((re.compile(r"\s*(?:->|→|↔)\s*"), True), (re.compile(r"\s*\+\s*"), False), (re.compile(r"\s*\n\s*"), False))
_END_OF_A_NAME = re.compile(r"(?<=\S)(?=\s*(?:->|[→↔+\n]|\Z))")
# A name that the dataset lacks keeps a plus that has no space before it, as in C++.
_UNKNOWN_NAME = re.compile(r'(?!->)[^{},"→↔+\s][^{},"\n]*?(?=\s*(?:->|[→↔\n]|\Z)|\s+\+)')
_NEGATION = re.compile(r"[!¬~^]\s*|not?\s+", re.IGNORECASE)
_ESCAPE = re.compile(r"\\(?:x[0-9a-f]{2}|u[0-9a-f]{4}|[nrt])")


class Reading(NamedTuple):
    steps: Steps
    note: str | None = None
    """How the text was understood, where it could mean something else."""


class _Split(NamedTuple):
    """One way to read a text from some position to its end. The best sorts first."""

    unknown_names: int
    names: int
    steps: Steps


class EpisodeReader:
    def __init__(self, events: Iterable[str], labels: Labels) -> None:
        self._events = set(events)
        shown = {labels.of(event): event for event in sorted(self._events)}
        unlabelled = {event: event for event in self._events if labels.of(event) == event}
        self._meanings = {event: event for event in self._events} | shown | unlabelled
        self._longest = len(r"\u0000") * max(map(len, self._meanings), default=0)

    def knows(self, name: str) -> bool:
        """Whether it is the name or the label of an event."""
        return name in self._meanings

    def read(self, text: str) -> Reading:
        """A text that names events in the usual notation always means those. A name that is unknown stays as it is."""
        splits = self._splits(text.strip(" \t\r\n"))
        meanings = [*self._as_written(text), *(split.steps for split in splits if not split.unknown_names)]
        steps = meanings[0] if meanings else splits[0].steps if splits else parse_episode(text)
        if any(len(set(step)) < len(step) for step in steps):
            raise InputError(f"Cannot read the episode {text[:200]!r}: a step holds the same event twice.")
        for name in (name for step in steps for name in step if name not in self._events):
            if (negated := _NEGATION.match(name)) and (event := self._event_shown_as(name[negated.end() :])):
                raise InputError(
                    f"An episode cannot say that something does not happen, as in {name!r}. Leave that step out, and "
                    f"give {settings(without=event)} to `match` or to a search. It then applies at every arrow."
                )
        for other in meanings:
            if other != steps:
                chosen, rival = (format_episode(each, quote_all=True) for each in (steps, other))
                return Reading(steps, f"{text[:200]!r} was read as {chosen}. If you mean {rival}, write it that way.")
        return Reading(steps)

    def _as_written(self, text: str) -> list[Steps]:
        return [steps] if (steps := _parsed(text)) and all(map(self._events.issuperset, steps)) else []

    def _splits(self, text: str) -> list[_Split]:
        """The two best readings. Working from the end, each start of a name is tried once."""
        ends = [found.start() for found in _END_OF_A_NAME.finditer(text)]
        joins = {
            end: [(found.end(), is_arrow) for join, is_arrow in _JOINS if (found := join.match(text, end))]
            for end in ends
        }
        best: dict[int, list[_Split]] = {}
        for start in sorted({0, *(after for options in joins.values() for after, _ in options)}, reverse=True):
            splits = []
            for end, events in self._parts(text, start, ends):
                unknown = sum(event not in self._events for event in events)
                if end == len(text):
                    splits.append(_Split(unknown, len(events), [sorted(events)]))
                for after, is_arrow in joins.get(end, ()):
                    for rest in best[after]:
                        first, *later = [[], *rest.steps] if is_arrow else rest.steps
                        steps = [sorted(events + first), *later]
                        splits.append(_Split(rest.unknown_names + unknown, rest.names + len(events), steps))
            splits.sort()
            best[start] = splits[:1] + [split for split in splits if split != splits[0]][:1]
        return best[0]

    def _parts(self, text: str, start: int, ends: list[int]) -> Iterator[tuple[int, list[str]]]:
        """What can stand at a position: where it ends, and its events."""
        is_enclosed = text.startswith(("{", '"'), start)
        for end in ends[bisect.bisect_right(ends, start) :]:
            part = text[start:end]
            if is_enclosed and (steps := _parsed(part)) and len(steps) == 1:
                is_enclosed = False
                yield end, [name if name in self._events else self._event_shown_as(name) or name for name in steps[0]]
            if event := self._event_shown_as(part):
                yield end, [event]
            if len(part) > self._longest and not is_enclosed:
                break
        if (name := _UNKNOWN_NAME.match(text, start)) and not self._event_shown_as(name[0]):
            yield name.end(), [name[0]]

    def _event_shown_as(self, name: str) -> str | None:
        """Tables and reports show control characters as escapes."""
        unescaped = _ESCAPE.sub(lambda found: found[0].encode().decode("unicode_escape"), name)
        return self._meanings.get(name) or self._meanings.get(unescaped)


def _parsed(text: str) -> Steps | None:
    try:
        return parse_episode(text)
    except InputError:
        return None

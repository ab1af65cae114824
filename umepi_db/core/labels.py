"""Readable names for events, as tables and reports show them."""

from collections import Counter
from collections.abc import Mapping

from umepi_db.core.episode_text import format_episode, parse_episode


class Labels:
    def __init__(self, labels: Mapping[str, str] | None = None) -> None:
        self._labels = dict(labels or {})
        self._uses = Counter(self._labels.values())

    def __bool__(self) -> bool:
        return bool(self._labels)

    def of(self, event: str) -> str:
        """The event itself if it has no label. A label that several events share comes with the event."""
        label = self._labels.get(event)
        return event if label is None else label if self._uses[label] == 1 else f"{label} ({event})"

    def in_episode(self, text: str) -> str:
        if not self._labels:
            return text
        return format_episode([[self.of(event) for event in step] for step in parse_episode(text)])

    def events_called(self, label: str) -> list[str]:
        return sorted(event for event in self._labels if label in (self._labels[event], self.of(event)))

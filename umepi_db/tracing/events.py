"""The events of a snapshot, numbered. Shards and searches know them only by these numbers."""

from collections.abc import Iterable, Sequence

from umepi_db.runtime.templates import Sql
from umepi_db.store.snapshot import Snapshot
from umepi_db.tracing.steps import Steps

NamedSteps = Sequence[Sequence[str]]


class Events:
    def __init__(self, snapshot: Snapshot, episodes: Iterable[NamedSteps]) -> None:
        """Events that are in `episodes` but not in the dataset get a number too, so those episodes can be traced."""
        table = Sql(f"{snapshot.schema}.event_numbers")
        self.sql = snapshot.sql.sharing(event_numbers=table)
        self.sql.create(table, "tracing/events:numbers")
        counted = self.sql.rows("tracing/events:counts")
        lacking = {name for steps in episodes for step in steps for name in step} - {name for name, _ in counted}
        counted += ((name, 0) for name in sorted(lacking))
        self.names: list[str] = [name for name, _ in counted]
        self.counts: list[int] = [count for _, count in counted]
        """How many instances each event has in the whole dataset."""
        self.instances = sum(self.counts)
        self.numbers = {name: number for number, name in enumerate(self.names)}

    def numbered(self, steps: NamedSteps) -> Steps:
        return tuple(tuple(sorted(self.numbers[name] for name in step)) for step in steps)

    def named(self, steps: Steps) -> list[list[str]]:
        return [sorted(self.names[event] for event in step) for step in steps]

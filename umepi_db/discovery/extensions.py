"""Counts which events fill the rooms of which places, and proposes the episodes that may beat chance."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from umepi_db.discovery.scope import events_of
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.lift import Place, fill_rooms
from umepi_db.tracing.tracer import Steps, Tracer, as_list

# One statement counts at most so many different extensions, or as many as the data has instances.
_BATCH_EXTENSIONS = 1_000_000

# So that the variants of one episode do not fill the list.
_MOST_FOR_A_PLACE = 10


@dataclass(frozen=True)
class Extension:
    steps: Steps
    added: int
    held: int
    expected: float
    is_strong: bool
    """Whether the added event reaches --min-lift. One that does not may still lead to an episode that does."""
    worth: float

    @property
    def rank(self) -> tuple[bool, float, float, Steps]:
        return not self.is_strong, -self.worth, self.expected - self.held, self.steps


class Extender:
    def __init__(self, tracer: Tracer, significance: SignificanceTest, usable: Sequence[int]) -> None:
        self._tracer, self._significance = tracer, significance
        self._instances = sum(tracer.counts)
        self._sql = tracer.sql.sharing(
            event_types=len(tracer.names),
            instances=self._instances,
            least_support=significance.least_support,
            least_sequences=significance.least_sequences,
            has_many_sequences=significance.has_many_sequences,
            all_sequences=significance.all_sequences,
            min_lift=significance.min_lift,
        )
        self._sql.rows("discovery/grow:evidence")
        tracer.create("slots", "discovery/grow:slots", usable=as_list(usable))

    def propose(
        self, places: Sequence[Place], needed: float, most: int, tick: Callable[[float], None]
    ) -> list[Extension]:
        """The best extensions, best first. One episode may be among them several times, from different places."""
        proposed: list[Extension] = []
        done = 0
        for indexes in fill_rooms(self._tracer, places):
            self._tracer.create("room_sizes", "discovery/grow:room_sizes")
            counted = done
            for batch in self._batches():
                rows = self._sql.rows(
                    "discovery/grow:extensions",
                    first=batch[0],
                    last=batch[-1],
                    present=as_list([index, event] for index in batch for event in events_of(places[index].steps)),
                    needed=needed,
                    most_for_a_place=max(_MOST_FOR_A_PLACE, most // len(places)),
                    most=most,
                )
                proposed += (Extension(places[index].filled(event), event, *rest) for index, event, *rest in rows)
                proposed = sorted(proposed, key=lambda extension: extension.rank)[:most]
                counted += len(batch)
                tick(counted / len(places))
            done += len(indexes)
        return proposed

    def _batches(self) -> Iterator[list[int]]:
        batch: list[int] = []
        extensions = 0
        for place, slots in self._sql.rows("discovery/grow:place_sizes"):
            batch.append(place)
            extensions += min(slots, len(self._tracer.names))
            if extensions >= max(_BATCH_EXTENSIONS, self._instances):
                yield batch
                batch, extensions = [], 0
        if batch:
            yield batch

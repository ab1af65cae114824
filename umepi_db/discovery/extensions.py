"""Counts which events fill the rooms of which places, and proposes the episodes that may beat chance."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from umepi_db.discovery.candidates import scaled_link
from umepi_db.discovery.scope import Scope
from umepi_db.discovery.significance import LEAST_SUPPORT, SignificanceTest
from umepi_db.runtime.templates import as_list
from umepi_db.store.snapshot import integer_type
from umepi_db.tracing.lift import Link, Place, fill_rooms
from umepi_db.tracing.tracer import Steps, Tracer, events_of

# One statement counts at most so many different extensions, or as many as the data has instances.
_BATCH_EXTENSIONS = 2_000_000
# It looks through about so many slots at most, or a few times as many as there are, so that progress can be told.
_BATCH_SLOTS = 20_000_000

# So that the variants of one episode do not fill the proposals.
_MOST_FOR_A_PLACE = 10

# What stands out in a sample by less than this is its own luck, however much it would mean in the whole.
_LEAST_EVIDENCE_IN_A_SAMPLE = 5.0


@dataclass(frozen=True)
class Extension:
    steps: Steps
    link: Link
    """That of the added event, roughly."""
    is_strong: bool
    """Whether the added event reaches --min-lift. One that does not may still lead to an episode that does."""
    worth: float

    @property
    def rank(self) -> tuple[bool, float, float, Steps]:
        return not self.is_strong, -self.worth, self.link.expected - self.link.held, self.steps


class Proposals:
    """The best extensions of one length so far, best first. One episode may be among them from several places."""

    def __init__(self, most: int, places: int) -> None:
        self.best: list[Extension] = []
        self.most = most
        self.most_for_a_place = max(_MOST_FOR_A_PLACE, most // max(places, 1))

    def add(self, extensions: Iterable[Extension]) -> None:
        self.best = sorted([*self.best, *extensions], key=lambda extension: extension.rank)[: self.most]

    @property
    def least_worth(self) -> float:
        """What another must be worth to be among them."""
        return self.best[-1].worth if len(self.best) == self.most and self.best[-1].is_strong else 0


class Extender:
    """Works on the whole data, or on one sample of it."""

    def __init__(self, tracer: Tracer, whole: Tracer, significance: SignificanceTest, scope: Scope) -> None:
        self._tracer, self._scope = tracer, scope
        self._sql = tracer.sql.sharing(
            whole=whole.schema,
            event_types=len(tracer.names),
            instances=sum(tracer.counts),
            least_support=max(LEAST_SUPPORT, int(tracer.share * significance.least_support)),
            least_sequences=int(tracer.share * significance.least_sequences),
            has_many_sequences=significance.has_many_sequences,
            all_sequences=tracer.share * significance.all_sequences,
            min_lift=significance.min_lift,
        )
        self._sql.rows("discovery/grow:evidence")
        self._slots = tracer.create("slots", "discovery/grow:slots", usable=as_list(scope.usable))

    def propose(self, places: list[tuple[int, Place]], needed: float, proposals: Proposals) -> Iterator[float]:
        """Adds the best extensions at places of the batch that is traced, each of which comes after its episode's key.

        After each statement it yields the share of the places that this has dealt with.
        """
        tracer = self._tracer
        fill_rooms(tracer, ((number, key, place) for number, (key, place) in enumerate(places)))
        tracer.create("usual_rooms", "discovery/grow:usual_rooms")
        tracer.create("room_sizes", "discovery/grow:room_sizes")
        if tracer.share < 1:
            needed = max(tracer.share * needed, _LEAST_EVIDENCE_IN_A_SAMPLE)
        for numbers in self._batches():
            batch = {number: places[number][1] for number in numbers}
            rows = self._sql.rows(
                "discovery/grow:extensions",
                first=numbers[0],
                last=numbers[-1],
                key_type=integer_type((numbers[-1] - numbers[0] + 1) * len(tracer.names)),
                present=as_list([number, event] for number, place in batch.items() for event in events_of(place.steps)),
                places=as_list(
                    [number, sum(tracer.counts[event] for event in place.own_events), self._scope.lowest_event(place)]
                    for number, place in batch.items()
                ),
                needed=needed,
                least_worth=int(tracer.share * proposals.least_worth),
                most_for_a_place=proposals.most_for_a_place,
                most=proposals.most,
            )
            proposals.add(self._extension(batch, *row) for row in rows)
            yield len(numbers) / len(places)

    def _extension(self, places: Mapping[int, Place], number: int, event: int, *figures: Any) -> Extension:
        place, (*counts, is_strong, worth) = places[number], figures
        link = scaled_link(self._tracer, Link(place.position // 2 + 1, event, *counts))
        return Extension(place.filled(event), link, is_strong, worth / self._tracer.share)

    def _batches(self) -> Iterator[list[int]]:
        batch: list[int] = []
        extensions = slots = 0
        for place, its_slots in self._sql.rows("discovery/grow:place_sizes"):
            batch.append(place)
            extensions += min(its_slots, len(self._tracer.names))
            slots += its_slots
            if extensions >= max(_BATCH_EXTENSIONS, self._slots) or slots >= max(_BATCH_SLOTS, 4 * self._slots):
                yield batch
                batch, extensions, slots = [], 0, 0
        if batch:
            yield batch

"""Proposes extensions that may beat chance, from rough counts of what the rooms of an episode hold."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from umepi_db.core.choices import DISCOVER_LEAST_SUPPORT
from umepi_db.discovery.candidates import scaled_link
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.evidence import WIDE_SPREAD
from umepi_db.tracing.lift import Link
from umepi_db.tracing.room_counts import PlaceBatch
from umepi_db.tracing.rooms import Place
from umepi_db.tracing.steps import Steps, events_of
from umepi_db.tracing.tracer import Tracer

# A limit for each place keeps the variants of one episode from crowding out all others. It rises if places are few.
_MOST_FOR_A_PLACE = 10

# Less evidence than this in a sample may be luck, however large it becomes when it is scaled up to all the data.
_LEAST_EVIDENCE_IN_A_SAMPLE = 5.0


@dataclass(frozen=True)
class Extension:
    steps: Steps
    parent: Steps
    link: Link
    """An estimate of the added event's link."""
    is_strong: bool
    """Whether the added event reaches --min-lift. One that does not may still lead to an episode that does."""
    worth: float
    """An estimate of its excess utility, without the sign."""
    effective_support: float
    """This decides the size of its sample, because a sample could easily miss a few sequences with many repeats."""

    @property
    def rank(self) -> tuple[bool, float, float, Steps, Steps]:
        return not self.is_strong, -self.worth, self.link.expected - self.link.held, self.steps, self.parent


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
        """What a further extension must be worth to get in."""
        return self.best[-1].worth if len(self.best) == self.most and self.best[-1].is_strong else 0


def propose(batch: PlaceBatch, test: SignificanceTest, needed: float, proposals: Proposals) -> None:
    """Adds the best extensions at these places to `proposals`."""
    tracer, share, counts = batch.tracer, batch.tracer.share, batch.tracer.events.counts
    places = list(enumerate(batch.places))
    with batch.counted() as sql:
        rows = sql.rows(
            "discovery/grow:extensions",
            present=as_list([number, event] for number, place in places for event in events_of(place.steps)),
            places=as_list([number, sum(counts[event] for event in place.own_events)] for number, place in places),
            least_support=max(DISCOVER_LEAST_SUPPORT, int(share * test.least_support)),
            least_sequences=int(share * test.least_sequences),
            spread=share * WIDE_SPREAD * test.all_sequences,
            min_lift=test.min_lift,
            needed=needed if share == 1 else max(share * needed, _LEAST_EVIDENCE_IN_A_SAMPLE),
            least_worth=int(share * proposals.least_worth),
            most_for_a_place=proposals.most_for_a_place,
            most=proposals.most,
        )
    proposals.add(_extension(tracer, batch.places[number], *figures) for number, *figures in rows)


def _extension(tracer: Tracer, place: Place, event: int, *figures: Any) -> Extension:
    *counts, is_strong, worth, effective_support = figures
    link = scaled_link(tracer, Link(place.position // 2 + 1, event, *counts))
    return Extension(
        place.filled(event), place.steps, link, is_strong, worth / tracer.share, effective_support / tracer.share
    )

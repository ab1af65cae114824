"""Picks episodes one by one, each for what the earlier picks have left unclaimed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from umepi_db.core.choices import OccurrenceUtility
from umepi_db.discovery.chance import Bar
from umepi_db.discovery.growth import Candidate
from umepi_db.discovery.scope import events_of
from umepi_db.results.lift import Figures
from umepi_db.results.tracing import Steps, Tracer, as_list


class Picker:
    def __init__(self, tracer: Tracer, occurrence_utility: OccurrenceUtility) -> None:
        self._tracer, self._occurrence_utility = tracer, occurrence_utility
        self._sql = tracer.sql.sharing(event_types=len(tracer.names))

    def picks(self, candidates: Sequence[Candidate], bar: Bar, anchors: frozenset[int]) -> Iterator[Figures]:
        """In order, for as long as any is left. Every episode has the `anchors`, so nobody claims those."""
        self._stake_claims([candidate.figures.steps for candidate in candidates], anchors)
        whole = left = self._left(candidates, range(len(candidates)))
        while left := {key: part for key, part in left.items() if bar.is_beaten(part, candidates[key].needed)}:
            picked = min(left, key=lambda key: _rank(left[key]))
            yield whole[picked]
            self._sql.rows("discovery/pick:claim", picked=picked)
            events = events_of(whole[picked].steps)
            rivals = {key for key in left if (events - anchors) & events_of(whole[key].steps)}
            left = {key: left[key] for key in left.keys() - rivals} | self._left(candidates, rivals)
            left = {key: part for key, part in left.items() if events_of(part.steps) != events}

    def covered_utility(self, episodes: Sequence[Steps]) -> int:
        """Of the instances in any occurrence of these episodes, each counted once."""
        self._stake_claims(episodes, frozenset())
        return int(self._sql.row("discovery/pick:covered")[0])

    def _stake_claims(self, episodes: Sequence[Steps], unclaimable: frozenset[int]) -> None:
        self._sql.create("claims", "discovery/pick:no_claims")
        self._sql.create("unclaimed", "discovery/pick:no_occurrences")
        for keys in self._tracer.trace(dict(enumerate(episodes)), self._occurrence_utility):
            events = (
                [key, number, event]
                for key in keys
                for number, step in enumerate(episodes[key], 1)
                for event in step
                if event not in unclaimable
            )
            self._sql.insert("claims", "discovery/pick:claims", events=as_list(events))
            self._sql.insert("unclaimed", "discovery/pick:occurrences")

    def _left(self, candidates: Sequence[Candidate], keys: Iterable[int]) -> dict[int, Figures]:
        """Figures for the unclaimed occurrences alone, against all that chance would give."""
        left = {}
        for key, support, sequences, utility in self._sql.rows("discovery/pick:left", episodes=as_list(keys)):
            whole = candidates[key].figures
            links = tuple(replace(link, held=link.held * support // whole.support) for link in whole.links)
            left[key] = Figures(whole.steps, support, sequences, utility, links)
        return left


def _rank(figures: Figures) -> tuple[bool, float, float, int, Steps]:
    """Gains, then what is worth nothing, then losses; the largest first. Support above chance breaks ties."""
    above_chance = figures.support - figures.expected
    excess = abs(figures.utility) * above_chance / figures.support
    return figures.utility < 0, -excess, -above_chance, len(figures.links), figures.steps

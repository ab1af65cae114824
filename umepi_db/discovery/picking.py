"""Picks episodes one by one, each for what the earlier picks have left unclaimed."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from umepi_db.core.choices import OccurrenceUtility
from umepi_db.discovery.giving_way import parts_of, wholes_of
from umepi_db.discovery.growth import Candidate
from umepi_db.discovery.scope import events_of
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.lift import Figures
from umepi_db.tracing.tracer import Steps, Tracer, as_list


class Picker:
    """Episodes are known by their index among the candidates."""

    def __init__(
        self, tracer: Tracer, candidates: Sequence[Candidate], anchors: frozenset[int], counting: OccurrenceUtility
    ) -> None:
        self._sql = tracer.sql.sharing(event_types=len(tracer.names), anchors=sorted(anchors))
        self._candidates = candidates
        self._picked: list[int] = []
        episodes = {key: candidate.figures.steps for key, candidate in enumerate(candidates)}
        store = self._sql.create
        for keys in tracer.trace(episodes, counting):
            instances = tracer.instances(episodes, keys)
            store(tracer.table("candidate_instances"), "discovery/pick:candidate_instances", instances=instances)
            store = self._sql.insert

    def picks(self, significance: SignificanceTest) -> Iterator[Figures]:
        """In order, for as long as any is left."""
        whole = left = self._left(range(len(self._candidates)), significance)
        wholes = wholes_of([candidate.figures for candidate in self._candidates])
        while left:
            # A part waits for as long as a longer episode may still speak for it.
            picked = min((key for key in left if left.keys().isdisjoint(wholes[key])), key=lambda key: _rank(left[key]))
            self._picked.append(picked)
            yield whole[picked]
            events = events_of(whole[picked].steps)
            rivals = {key for key in left if events & events_of(whole[key].steps)}
            said = parts_of(picked, wholes) | {key for key in rivals if events_of(whole[key].steps) == events}
            left = {key: left[key] for key in left.keys() - rivals} | self._left(rivals - said, significance)

    def _left(self, keys: Collection[int], significance: SignificanceTest) -> dict[int, Figures]:
        """What the picks leave of these episodes, where that still beats all that chance would give."""
        left = {}
        rows = (
            self._sql.rows("discovery/pick:left", episodes=as_list(keys), picked=as_list(self._picked)) if keys else []
        )
        for key, support, sequences, utility in rows:
            candidate = self._candidates[key]
            whole = candidate.figures
            links = tuple(replace(link, held=link.held * support // whole.support) for link in whole.links)
            part = Figures(whole.steps, support, sequences, utility, links)
            if significance.is_passed_by(part, candidate.needed):
                left[key] = part
        return left


def _rank(figures: Figures) -> tuple[bool, float, float, int, Steps]:
    """Gains, then what is worth nothing, then losses; the largest first. Support above chance breaks ties."""
    above_chance = figures.support - figures.expected
    excess = abs(figures.utility) * above_chance / figures.support
    return figures.utility < 0, -excess, -above_chance, len(figures.links), figures.steps

"""The event instances that the picks have claimed, and what that leaves of other episodes."""

from collections.abc import Iterable, Sequence

from umepi_db.discovery.candidates import Candidate, scaled_totals
from umepi_db.runtime.executor import Row
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.kept_instances import KeptInstances
from umepi_db.tracing.samples import by_tracer
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps, events_of
from umepi_db.tracing.totals import Totals, add_up
from umepi_db.tracing.tracer import Tracer


class Claims:
    def __init__(self, anchors: Iterable[int]) -> None:
        self._anchors = sorted(anchors)
        self._picks: list[Steps] = []

    def add(self, pick: Steps) -> None:
        self._picks.append(pick)

    def left_of(self, candidates: Iterable[Candidate], likely: Sequence[Candidate]) -> dict[Candidate, Totals]:
        """The totals of each candidate, without what the picks have claimed.

        The `likely` ones will probably be asked about later. To trace them along is cheaper than after each pick.
        """

        def left_in(tracer: Tracer, group: list[Candidate]) -> dict[Candidate, Totals]:
            events = frozenset[int]().union(*(candidate.figures.events for candidate in group))
            picks = [pick for pick in self._picks if events & events_of(pick)]
            asked, along = [each.steps for each in group], [each.steps for each in likely if each.tracer is tracer]
            found = add_up(tracer.ask(_left, asked, picks, along, self._anchors))
            return {each: scaled_totals(tracer, found.get(index, Totals())) for index, each in enumerate(group)}

        answers = by_tracer(candidates, lambda candidate: candidate.tracer, left_in)
        return {candidate: left for answer in answers for candidate, left in answer.items()}


def _left(shard: Shard, asked: list[Steps], picks: list[Steps], likely: list[Steps], anchors: list[int]) -> list[Row]:
    kept = KeptInstances.of(shard, by_rule=True)
    keys = kept.keys([*asked, *picks, *likely])[: len(asked)]
    rows = shard.sql.rows(
        "discovery/pick:left", episodes=as_list(keys), picked=as_list(kept.keys(picks)), anchors=anchors
    )
    index_of = {key: index for index, key in enumerate(keys)}
    return [(index_of[key], *figures) for key, *figures in rows]

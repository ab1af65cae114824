"""The event instances that the picks have claimed, and what that leaves of other episodes."""

from collections.abc import Iterable, Sequence

from umepi_db.core.choices import OccurrenceUtility
from umepi_db.discovery.candidates import Candidate, scaled_totals
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.batched_table import BatchedTable
from umepi_db.tracing.samples import by_tracer
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.totals import Totals
from umepi_db.tracing.tracer import Tracer


class Claims:
    def __init__(self, whole: Tracer, anchors: Iterable[int], counting: OccurrenceUtility) -> None:
        self._whole, self._counting = whole, counting
        self._values = {"event_types": len(whole.names), "anchors": sorted(anchors)}
        self._keys: dict[Tracer, dict[Steps, int]] = {}
        """The episodes that are in each tracer's `candidate_instances`."""
        self._tables: dict[Tracer, BatchedTable] = {}
        self._picks: list[Steps] = []

    def prepare(self, candidates: Iterable[Candidate]) -> None:
        """Traces episodes that will probably be asked about, which is cheaper in one go than after each pick."""
        for tracer, group in by_tracer(candidates, lambda candidate: candidate.tracer).items():
            self._traced(tracer, [candidate.steps for candidate in group])

    def add(self, pick: Steps) -> None:
        self._picks.append(pick)

    def left_of(self, candidates: Iterable[Candidate]) -> dict[Candidate, Totals]:
        """The totals of each candidate, without what the picks have claimed."""
        left = {candidate: Totals() for candidate in candidates}
        # Picks are only traced once another episode has an event of theirs.
        picked = as_list(self._traced(self._whole, self._picks)) if left else ""
        for tracer, group in by_tracer(left, lambda candidate: candidate.tracer).items():
            by_key = dict(zip(self._traced(tracer, [candidate.steps for candidate in group]), group, strict=True))
            for key, *total in tracer.sql.rows("discovery/pick:left", episodes=as_list(by_key), picked=picked):
                left[by_key[key]] = scaled_totals(tracer, Totals(*total))
        return left

    def _traced(self, tracer: Tracer, episodes: Sequence[Steps]) -> list[int]:
        """Returns the keys of the episodes in `candidate_instances`, and first adds those that it lacks."""
        table = self._tables.setdefault(tracer, tracer.batched_table("candidate_instances"))
        known = self._keys.setdefault(tracer, {})
        new = dict(enumerate((steps for steps in episodes if steps not in known), len(known)))
        for keys in tracer.trace(new, "max" if self._counting == "max" else None):
            instances = tracer.instances(new, keys)
            table.add("discovery/pick:candidate_instances", instances=instances, **self._values)
        known |= {steps: key for key, steps in new.items()}
        return [known[steps] for steps in episodes]

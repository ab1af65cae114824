"""The episodes of a batch as paths in a tree, so that those which begin alike share their attempts."""

from collections.abc import Sequence

from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.runtime.templates import as_list


class Paths:
    """Steps are given by their numbers in `fits`."""

    def __init__(self) -> None:
        self._roots: dict[tuple[int, int, bool], int] = {}
        """By their step, the step to start near, and whether a step is left out after them."""
        self._nodes: dict[tuple[int, int, bool], int] = {}
        """By their parent, their step, and the same."""
        self._before_gaps: set[int] = set()

    def add(self, steps: Sequence[int], start_near: int, left_out: int | None = None) -> list[int]:
        """Returns the node of each step. `left_out` is the number of steps before one that is left out."""
        path = [self._roots.setdefault((steps[0], start_near, left_out == 1), -1 - len(self._roots))]
        for number, step in enumerate(steps[1:], 2):
            path.append(self._nodes.setdefault((path[-1], step, left_out == number), len(self._nodes)))
        if left_out:
            self._before_gaps.add(path[left_out - 1])
        return path

    def sql_values(self, rule: OccurrenceRule) -> dict[str, object]:
        """What sql/tracing/earliest.sql and step_rules.sql need."""
        parents = {parent for parent, _, _ in self._nodes}
        # Only the first fit of a last step matters. So it is with any step, if to be early never does harm.
        with_all_fits = parents if rule.may_be_too_late or rule.takes_best_fit else set()
        return {
            "roots": as_list([node, step, near] for (step, near, _), node in self._roots.items()),
            "nodes": as_list(
                [node, parent, step, int(node in with_all_fits)] for (parent, step, _), node in self._nodes.items()
            ),
            "parents": as_list([node, int(node in self._before_gaps)] for node in parents),
            "steps": as_list({step for step, _, _ in self._roots} | {step for _, step, _ in self._nodes}),
            "min_gap": rule.min_gap or 0,
        }

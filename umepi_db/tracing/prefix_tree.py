"""Lets lists of numbers that begin alike share the work on their common beginning."""

from collections import defaultdict
from collections.abc import Sequence


class PrefixTree:
    """Gives a number to each distinct beginning. The paths 1 2 3 and 1 2 4 get the same node for 1 2."""

    def __init__(self, first_node: int) -> None:
        self._first_node = first_node
        self._nodes: dict[tuple[int, int], int] = {}
        self._new: dict[int, list[list[int]]] = defaultdict(list)

    def add(self, root: int, path: Sequence[int]) -> int:
        """Returns the node at which the path ends. The caller numbers the roots, below `first_node`."""
        node = root
        for depth, added in enumerate(path):
            if (node, added) not in self._nodes:
                self._nodes[node, added] = self._first_node + len(self._nodes)
                self._new[depth].append([self._nodes[node, added], node, added])
            node = self._nodes[node, added]
        return node

    def take_new(self) -> list[list[list[int]]]:
        """The nodes that were added since the last call, level by level, each as [node, parent, what it adds]."""
        return [self._new.pop(depth) for depth in sorted(self._new)]

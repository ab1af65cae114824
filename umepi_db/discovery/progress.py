"""How far growing has got. The number of lengths is not known in advance, so each takes a share of what is left."""

import contextlib
from collections.abc import Callable, Iterator


class Progress:
    def __init__(self, tick: Callable[[float], None]) -> None:
        self._tick = tick
        self._parts: list[float] = []
        """Threads may append to a list, where they could not add to a number."""
        self._per_episode = 0.0

    @contextlib.contextmanager
    def stage(self, share_of_rest: float, episodes: int) -> Iterator[None]:
        self._per_episode = (1 - sum(self._parts)) * share_of_rest / episodes
        yield
        self.show()

    def advance(self, episodes: float) -> None:
        self._parts.append(episodes * self._per_episode)
        self.show()

    def show(self) -> None:
        self._tick(sum(self._parts))

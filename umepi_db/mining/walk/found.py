"""The episodes found so far, and the threshold that they imply."""

import threading

from umepi_db.runs.budgets import BudgetExceeded
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Query

# Episodes that tie with rank k are told apart by their text, so all of them must be kept until the end.
_MOST_TIES = 1_000_000


class TooManyTies(BudgetExceeded):
    pass


class FoundEpisodes:
    def __init__(self, sql: Executor, threshold: int, top_k: int | None, max_episodes: int) -> None:
        self.candidates = 0
        self._top_k = top_k
        self._max_episodes = max_episodes
        self._lock = threading.Lock()
        self.start(sql, threshold)

    def start(self, sql: Executor, threshold: int) -> None:
        sql.create("found", "mine/walk/found:empty")
        self.count = 0
        # The least utility that still counts, and the greatest length that counts at exactly that utility.
        self.cutoff: tuple[int, int | None] = (threshold, None)

    def threshold(self, length: int) -> int:
        """What an episode of this length or more must be worth. At equal utility, shorter episodes rank first."""
        utility, longest = self.cutoff
        return utility + (longest is not None and length > longest)

    def count_candidates(self, candidates: int) -> None:
        with self._lock:
            self.candidates += candidates

    def add(self, sql: Executor, episodes: Query) -> None:
        with self._lock:
            added = sql.insert("found", episodes)
            self.count += added
            if added and self._top_k and self.count >= self._top_k:
                utility, length = sql.row("mine/walk/found:kth_best", k=self._top_k)
                self.raise_cutoff(utility, length)
                self.count -= sql.row("mine/walk/found:forget_outranked", utility=utility, length=length)[0]
            if self.episodes > self._max_episodes:
                raise BudgetExceeded("max_episodes")
            if self.count - self.episodes > max(_MOST_TIES, self._max_episodes):
                raise TooManyTies("max_episodes")

    def raise_cutoff(self, utility: int, length: int | None) -> None:
        known_utility, known_length = self.cutoff
        if utility > known_utility or (utility == known_utility and length and length < (known_length or length + 1)):
            self.cutoff = (utility, length)

    @property
    def episodes(self) -> int:
        return min(self.count, self._top_k or self.count)

"""Chooses when HiGHS polishes, and what: a good plan, and some options that it might take up."""

import time

import numpy as np

from shiftdsl._solvers.common.arrays import Ints
from shiftdsl._solvers.common.search import Candidate, LocalSearch

# Polishes in a row that find nothing, before another plan gets a turn.
_PATIENCE = 3
# The options that a polish adds. They grow by this factor while HiGHS finishes in time.
_FIRST_WIDTH, _MOST_WIDTH, _WIDENING = 8, 2_000, 4 / 3
_OTHER_PLANS = 3  # of each kind, whose options come first
_WASTE_SHARE = 0.08  # of the time limit, for polish that finds nothing
_LONG_REST = 5  # times as long as a polish took, on a thread that such a search needs
_ROUGH_ROUNDS = 2  # the search's first rounds are too short to be worth polishing


class Polishing:
    def __init__(self, search: LocalSearch, support: Ints, first: Candidate, seed: int) -> None:
        self._search, self._support = search, support
        self._random = np.random.default_rng(seed)
        self._plan = first
        self._polished: list[Candidate] = [first]
        self._taken: list[Candidate] = []  # of the search's plans
        self._width = _FIRST_WIDTH
        self._misses = 0
        self.has_settled = False  # some plan has had its whole turn

    @property
    def best(self) -> Candidate:
        return min(filter(None, [*self._polished, self._search.best]), key=lambda plan: plan.cost)

    def next_neighbourhood(self) -> tuple[Candidate, Ints]:
        if self.best.cost < min(plan.cost for plan in self._polished):
            self._take(self.best)
        elif self._misses >= _PATIENCE:
            # A fresh plan often polishes to a better one than the best so far does.
            offers = filter(None, [self._search.latest, *self._search.elites])
            fresh = (offer for offer in offers if all(offer is not plan for plan in self._taken))
            self._take(next(fresh, self.best))
        random, used = self._random, np.unique(self._plan.crews[:, 0])
        others = [*self._polished[-_OTHER_PLANS:], self.best, *self._search.elites[:_OTHER_PLANS]]
        tried = np.unique(np.concatenate([plan.crews[:, 0] for plan in others]))
        nearby = np.union1d(self._search.neighbours(used), tried)
        sources = (
            random.permutation(tried)[: len(used) + self._width // 2],
            nearby,
            self._support,
        )
        ranked = np.concatenate([random.permutation(source) for source in sources])
        newcomers = dict.fromkeys(ranked[~np.isin(ranked, used)].tolist())
        chosen = np.array(list(newcomers)[: self._width + self._width // 2], np.int64)
        return self._plan, random.permutation(chosen)[: self._width]

    def record(self, polished: Candidate, is_finished: bool) -> None:
        self._misses = 0 if polished.cost < self._plan.cost else self._misses + 1
        self.has_settled |= self._misses >= _PATIENCE
        self._plan = self._polished[-1] = polished
        self._width = (
            min(int(self._width * _WIDENING) + 1, _MOST_WIDTH) if is_finished else self._width // 2
        )

    def _take(self, plan: Candidate) -> None:
        self._plan, self._misses = plan, 0
        self._taken.append(plan)
        self._polished.append(plan)


class PolishTurns:
    """Where the limit on shifts binds, the search mostly makes better use of a thread. Polish then
    has a turn after each round, and more only while it pays."""

    def __init__(self, search: LocalSearch, seconds: float, shares_thread: bool) -> None:
        self._search = search
        self._rest = shares_thread * (_LONG_REST if search.polishes_itself else 1)
        self._credit, self._rounds_seen = _WASTE_SHARE * seconds, _ROUGH_ROUNDS
        self._not_before = 0.0

    def take(self, is_limited: bool) -> bool:
        rounds = self._search.rounds
        is_due = rounds > self._rounds_seen or (self._credit > 0 and rounds > _ROUGH_ROUNDS)
        if (is_limited and not is_due) or time.monotonic() < self._not_before:
            return False
        self._rounds_seen = max(_ROUGH_ROUNDS, rounds)
        return True

    def record(self, seconds: float, is_fruitful: bool) -> None:
        self._credit = max(self._credit, 0) + (seconds if is_fruitful else -seconds)
        # Poor plans are easy to polish, which must not keep the search from finding good ones.
        self._not_before = time.monotonic() + seconds * self._rest

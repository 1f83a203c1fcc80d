"""Shares one thread's effort between choosing shifts and staffing them in whole people.

Once the shifts are chosen, the rest of the problem is nearly linear, whatever its rules. So a round
anneals the choice on the relaxation alone, and ends by rounding its best. Each round is longer than
the last. A walk lives in a worker's process, and goes on a slice at a time.
"""

import math
import time
from collections.abc import Generator, Iterator

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays
from shiftdsl._solvers.common.search import Candidate
from shiftdsl._solvers.highs.choosing import Chooser
from shiftdsl._solvers.highs.rounding import WholePlan
from shiftdsl._solvers.highs.sparse import CLOSED_GAP
from shiftdsl._solvers.highs.worker import Send

_HOTTEST, _COLDEST = 0.6, 0.04
# The tries in a round, for each shift in use but never for fewer than a few. The first is cold.
_FIRST_TRIES, _GROWTH, _MOST_TRIES, _FEW_SHIFTS = 2, 5, 600, 4
# Shares of a round's effort for whole people: at its end, in its midst, and there once it stalls.
_ROUNDING_SHARE, _DIVE_SHARE, _STALLED_DIVE_SHARE = 0.25, 0.1, 0.7
# A walk has stalled after this share of the tries that found the best choice, and so many a shift.
_STALL_SHARE, _STALL_TRIES = 0.7, 80
# After so many dives on a choice, HiGHS gets this share of the time left for its head counts.
_FIRST_DIVES, _COUNTING_SHARE = 4, 0.5
_TELLING_GAP = 0.25  # of a mild loss: where rounding costs less, choosing matters more
_NEAR = 0.25  # of the way from the best choice's relaxation to the best plan
# The share of repeated dives that is improved, each with the effort of so many dives.
_GOOD_DIVES, _IMPROVING_DIVES = 0.2, 12
_SOLVES_A_WINDOW = 150  # the effort of one integer programme


class Walk:
    def __init__(self, arrays: Arrays, seed: list[int]) -> None:
        self._arrays, self._random = arrays, np.random.default_rng(seed)
        self._chooser = Chooser(arrays, self._random)
        self._whole: WholePlan | None = None  # the best
        # The last best choice that had a dive, the costs of all since then, and the last effort.
        self._dived: list[int] | None = None
        self._dive_costs: list[float] = []
        self._dive_effort = 0.0
        self._counted: list[int] = []  # the last choice whose head counts were searched
        self._last_ended = self._last_effort = 0.0  # of the work between tries
        self._is_timed, self._solves, self._end = True, 0, 0.0
        self._send: Send = lambda message: None
        self.incumbent: Candidate | None = None  # of the whole search
        self.suggested: list[list[int]] = []  # choices of shifts to try as a start

    def rounds(self, effort: float, is_timed: bool, send: Send) -> Iterator[None]:
        """Sends each plan, and None after each round. Yields after each solve.

        `effort` is in seconds where `is_timed`, and else in solves.
        """
        self._is_timed, self._send = is_timed, send
        self._end = self._now() + effort
        chooser, tries, pace = self._chooser, _FIRST_TRIES, 0.0
        while (left := (self._end - self._now() - self._dive_effort) / (1 + _ROUNDING_SHARE)) > 0:
            started = self._now()
            chooser.restart(self._starts())
            count = tries * max(_FEW_SHIFTS, len(chooser.best))
            # A round that would leave too little for the next takes all that is left.
            is_last = pace * count * min(_GROWTH, 1 + _MOST_TRIES / tries) > left
            hottest, done = 0.0 if tries == _FIRST_TRIES else _HOTTEST, 0
            while (spent := self._now() - started) < left and (is_last or done < count):
                share = spent / left if is_last else done / count
                chooser.try_once(hottest * (_COLDEST / _HOTTEST) ** share)
                self._solves, done = self._solves + 1, done + 1
                yield
                yield from self._between_tries()
            pace, tries = spent / max(1, done), min(tries * _GROWTH, _MOST_TRIES)
            yield from self._end_round(math.inf if is_last else spent * _ROUNDING_SHARE)

    def _now(self) -> float:
        return time.perf_counter() if self._is_timed else self._solves

    def _starts(self) -> list[list[int]]:
        starts, self.suggested = self.suggested, []
        if self.incumbent:
            starts.append(self._arrays.shifts_of(self.incumbent.crews).tolist())
        return starts

    def _end_round(self, effort: float) -> Iterator[None]:
        if self._chooser.best != self._dived:
            yield from self._dive(self._chooser.best)
        if self._whole and self.incumbent:
            self._whole.consider(self.incumbent.crews)
        if self._whole:
            yield from self._improve(self._whole, effort)
        self._send(None)
        yield

    def _between_tries(self) -> Iterator[None]:
        """Dives on a new best choice, so that an interrupt finds a recent plan.

        Once the walk has stalled, more of the effort goes to whole people: to further dives, on the
        best choice or one near it, and to improving each that comes out well.
        """
        chooser, started = self._chooser, self._now()
        patience = max(chooser.tries_to_best * _STALL_SHARE, _STALL_TRIES * len(chooser.best))
        has_stalled = chooser.tries - chooser.tries_to_best > patience
        share = _STALLED_DIVE_SHARE if has_stalled else _DIVE_SHARE
        if not self._whole or started < self._last_ended + self._last_effort * (1 / share - 1):
            return
        gap = self._whole.cost - chooser.best_cost
        has_had_dives = len(self._dive_costs) > _FIRST_DIVES
        if chooser.best != self._dived:
            yield from self._dive(chooser.best)
        elif not has_stalled or gap < max(CLOSED_GAP, chooser.mild_loss * _TELLING_GAP):
            return
        elif self._is_timed and has_had_dives and self._counted != chooser.best:
            self._counted = chooser.best
            yield from self._dive(chooser.best, (self._end - started) * _COUNTING_SHARE)
        else:
            is_near = chooser.cost < chooser.best_cost + gap * _NEAR
            whole = yield from self._dive(chooser.shifts if is_near else chooser.best)
            yield from self._improve(whole, self._dive_effort * _IMPROVING_DIVES)
        self._last_ended = self._now()
        self._last_effort = self._last_ended - started

    def _dive(
        self, shifts: list[int], counting_seconds: float = 0.0
    ) -> Generator[None, None, WholePlan]:
        """But for the first on a new best choice, it gives up on a plan that is worse than most."""
        if shifts == self._chooser.best != self._dived:
            self._dived, self._dive_costs = shifts, []
        earlier = sorted(self._dive_costs) or [math.inf]
        whole = WholePlan(self._arrays, self._chooser.columns(shifts), self._random)
        if counting_seconds > 0 and not whole.settle_counts(earlier[0], counting_seconds):
            return whole
        started = self._now()
        for _ in whole.dive(earlier[int(len(earlier) * _GOOD_DIVES)]):
            self._solves += 1
            yield
        self._dive_costs.append(whole.cost)
        self._dive_effort = self._now() - started
        self._offer(whole)
        return whole

    def _improve(self, whole: WholePlan, effort: float) -> Iterator[None]:
        until = min(self._end, self._now() + effort)
        while whole.has_plan and not whole.is_settled and (left := until - self._now()) > 0:
            self._solves += _SOLVES_A_WINDOW
            if whole.improve(left if self._is_timed else math.inf):
                self._offer(whole)
            yield

    def _offer(self, whole: WholePlan) -> None:
        if self._whole is None or self._whole is whole or whole.cost < self._whole.cost:
            self._whole = whole
            if whole.has_plan:
                self._send(whole.crews)


# The tasks of a worker, whose process holds one walk.
_walk: Walk
_rounds: Iterator[None]


def prepare(send: Send, arrays: Arrays, seed: list[int]) -> None:
    global _walk
    _walk = Walk(arrays, seed)


def begin(send: Send, effort: float, is_timed: bool) -> None:
    global _rounds
    _rounds = _walk.rounds(effort, is_timed, send)


def advance(
    send: Send, seconds: float | None, incumbent: Candidate | None, suggested: list[list[int]]
) -> bool:
    """Goes on for so many seconds, or to the end. Says whether effort is left."""
    _walk.incumbent, until = incumbent, time.monotonic() + (seconds or math.inf)
    _walk.suggested += suggested
    return any(time.monotonic() >= until for _ in _rounds)

"""Anneals the choice of shifts, with a linear programme to staff each choice.

Once the shifts are chosen, the rest of the problem is nearly linear, whatever its rules. So a try
swaps a shift or two and solves the relaxation again, and only the best choice of a round is
staffed in whole people. The duals say which other shifts can be a gain, and most tries go to those.

A walk lives in a worker's process, and goes on a slice at a time.
"""

import math
import time
from collections import deque
from collections.abc import Generator, Iterator
from functools import lru_cache

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.head_counts import most_people
from shiftdsl._solvers.common.likeness import Likeness
from shiftdsl._solvers.common.search import Candidate
from shiftdsl._solvers.highs.rounding import WholePlan
from shiftdsl._solvers.highs.shift_set import ShiftSet
from shiftdsl._solvers.highs.sparse import CLOSED_GAP
from shiftdsl._solvers.highs.worker import Send

_NEIGHBOURS = 40  # of a shift
_NEIGHBOUR_DECAY = 0.45  # the chance of a neighbour falls by this factor with each slot
_WITHOUT_GAIN = 0.15  # the same, where the duals promise nothing
_STRANGERS = 250  # shifts drawn from all, to be priced
# How often a try slides a shift, slides two that meet, replaces one, or drops one.
_SLIDE, _SLIDE_PAIR, _REPLACE, _DROP = 0.5, 0.2, 0.3, 0.1
_MOST_OPENED = 8  # in one try, where shifts cost nothing
# Every so many tries one is solved to its end, to learn how much worse a try tends to be.
_PROBE_EVERY, _PROBES, _MILD_QUANTILE = 6, 40, 0.25
_HOTTEST, _COLDEST = 0.6, 0.04  # temperatures, as shares of such a mild loss
_FIRST_TRIES, _GROWTH, _MOST_TRIES = 2, 5, 600  # in a round, for each shift in use
_ROUNDING_SHARE = 0.25  # of a round's effort, for whole people
_DIVE_SHARE, _STALLED_DIVE_SHARE = 0.1, 0.7  # the same, for dives in the midst of a round
# A walk has stalled after this share of the tries that found the best choice, and so many a shift.
_STALL_SHARE, _STALL_TRIES = 0.7, 80
# After so many dives on a choice, HiGHS gets this share of the time left for its head counts.
_FIRST_DIVES, _COUNTING_SHARE = 4, 0.5
_NEAR = 0.25  # of the way from the best choice's relaxation to the best plan
_GOOD_DIVES, _IMPROVING_DIVES = (
    0.2,
    12,
)  # the share that is improved, each for so many dives' effort
_DIVES_REMEMBERED = 10_000
_FEW_SHIFTS = 4
_MOST_VARIABLES = 60_000  # a larger programme takes too long to solve even once
_SOLVES_A_WINDOW = 150  # the effort of one integer programme
_NOISE = 1e-5


class Walk:
    def __init__(self, arrays: Arrays, seed: list[int]) -> None:
        self._arrays, self._random = arrays, np.random.default_rng(seed)
        self._set, self._likeness = ShiftSet(arrays, most_people(arrays)), Likeness(arrays)
        self._most_held = max(_FEW_SHIFTS, _MOST_VARIABLES // self._set.usual_size())
        self._neighbours = lru_cache(4096)(self._nearest)
        self._gains: dict[int, float] = {}
        self._losses: deque[float] = deque(maxlen=_PROBES)
        self._cost = self._best_cost = math.inf  # of the relaxation
        self._best: list[int] = []
        self._whole: WholePlan | None = None
        self._dived: deque[list[int]] = deque(maxlen=_DIVES_REMEMBERED)
        self._dive_costs: list[float] = []  # since the best choice changed
        self._counted: list[int] = []  # the last choice whose head counts were searched
        self._tries = self._best_at = 0
        self._rested_from = self._last_effort = self._dive_effort = 0.0
        self._is_timed, self._solves = True, 0
        self.incumbent: Candidate | None = None  # of the whole search
        self.suggested: list[list[int]] = []  # choices of shifts to try as a start

    def rounds(self, effort: float, is_timed: bool, send: Send) -> Iterator[None]:
        """Sends each plan, and None after each round. Yields after each solve.

        `effort` is in seconds where `is_timed`, and else in solves.
        """
        self._is_timed = is_timed
        self._send, end, tries, pace = send, self._now() + effort, _FIRST_TRIES, 0.0
        self._end = end
        while (started := self._now()) < end:
            self._take_best_start()
            count = tries * max(_FEW_SHIFTS, len(self._best))
            left = (end - started - self._dive_effort) / (1 + _ROUNDING_SHARE)
            # A round that would leave too little for the next takes all that is left.
            is_last = pace * count * min(_GROWTH, 1 + _MOST_TRIES / tries) > left
            hottest, done = 0.0 if tries == _FIRST_TRIES else _HOTTEST, 0
            while (spent := self._now() - started) < left and (is_last or done < count):
                share = spent / left if is_last else done / count
                self._try(hottest * (_COLDEST / _HOTTEST) ** share, done % _PROBE_EVERY == 0)
                done += 1
                yield
                yield from self._between_tries()
            pace = spent / max(1, done)
            if self._best not in self._dived:
                yield from self._dive(self._best)
            if self._whole and self.incumbent:
                self._whole.consider(self.incumbent.crews)
            until = end if is_last else min(end, self._now() + spent * _ROUNDING_SHARE)
            yield from self._improve(self._whole, until)
            send(None)
            tries = min(tries * _GROWTH, _MOST_TRIES)

    def _now(self) -> float:
        return time.perf_counter() if self._is_timed else self._solves

    def _between_tries(self) -> Iterator[None]:
        """Dives on a new best choice, so that an interrupt finds a recent plan.

        Once the walk has stalled, more of the effort goes to whole people: to further dives, on the
        best choice or one near it, and to improving each that comes out well.
        """
        since = self._tries - self._best_at
        has_stalled = since > max(self._best_at * _STALL_SHARE, _STALL_TRIES * len(self._best))
        share, started = _STALLED_DIVE_SHARE if has_stalled else _DIVE_SHARE, self._now()
        if not self._whole or started < self._rested_from + self._last_effort * (1 / share - 1):
            return
        if self._best not in self._dived:
            yield from self._dive(self._best)
        elif not has_stalled or self._whole.cost < self._best_cost + CLOSED_GAP:
            return
        elif (
            self._is_timed and self._counted != self._best and len(self._dive_costs) > _FIRST_DIVES
        ):
            self._counted = self._best
            yield from self._dive(self._best, (self._end - started) * _COUNTING_SHARE)
        else:
            is_near = self._cost < self._best_cost + (self._whole.cost - self._best_cost) * _NEAR
            whole = yield from self._dive(self._set.shifts if is_near else self._best)
            yield from self._improve(whole, self._now() + self._dive_effort * _IMPROVING_DIVES)
        self._rested_from = self._now()
        self._last_effort = self._rested_from - started

    def _dive(
        self, shifts: list[int], counting_seconds: float = 0.0
    ) -> Generator[None, None, WholePlan]:
        """Gives up on a plan that is worse than most dives' so far."""
        earlier = sorted(self._dive_costs) or [math.inf]
        whole = WholePlan(self._arrays, self._set.columns(shifts), self._random)
        is_repeated = shifts in self._dived or shifts != self._best
        if counting_seconds > 0 and not whole.settle_counts(earlier[0], counting_seconds):
            return whole
        started = self._now()
        for _ in whole.dive(earlier[int(len(earlier) * _GOOD_DIVES)] if is_repeated else math.inf):
            self._solves += 1
            yield
        self._dived.append(shifts)
        if not is_repeated:
            self._dive_costs = []
        self._dive_costs.append(whole.cost)
        self._dive_effort = self._now() - started
        self._offer(whole)
        return whole

    def _improve(self, whole: WholePlan | None, until: float) -> Iterator[None]:
        while (
            whole and whole.has_plan and not whole.is_settled and (left := until - self._now()) > 0
        ):
            self._solves += _SOLVES_A_WINDOW
            if whole.improve(left if self._is_timed else math.inf):
                self._offer(whole)
            yield

    def _offer(self, whole: WholePlan) -> None:
        if self._whole in (None, whole) or (self._whole and whole.cost < self._whole.cost):
            self._whole = whole
            if whole.has_plan:
                self._send(whole.crews)

    def _take_best_start(self) -> None:
        starts = [*self.suggested]
        if self.incumbent:
            starts.append(
                np.unique(self._arrays.option_shifts[self.incumbent.crews[:, 0]]).tolist()
            )
        self.suggested = []
        for shifts in starts:
            if sorted(shifts) != sorted(self._best) and len(shifts) <= self._most_held:
                self._arrive(self._set.become(shifts))
        self._arrive(self._set.become(self._best))

    def _arrive(self, cost: float) -> None:
        self._cost, self._gains = cost, {}
        if cost < self._best_cost - _NOISE:
            self._best_cost, self._best, self._best_at = cost, self._set.shifts, self._tries

    def _try(self, heat: float, is_probe: bool) -> None:
        self._solves, self._tries = self._solves + 1, self._tries + 1
        mild = float(np.quantile(self._losses, _MILD_QUANTILE)) if self._losses else 0.0
        threshold = self._cost - heat * mild * math.log(1 - self._random.random()) + _NOISE
        cost = self._set.cost(math.inf if is_probe else threshold) if self._change() else math.inf
        if is_probe and self._cost + _NOISE < cost < math.inf:
            self._losses.append(cost - self._cost)
        if cost <= threshold and math.isfinite(cost):
            self._arrive(self._set.keep(drops_empty=True))
        else:
            self._set.undo()

    def _change(self) -> bool:
        """Opens and closes some shifts. Says whether the result is worth solving."""
        arrays, shifts, random = self._arrays, self._set.shifts, self._random
        room = min(arrays.max_shifts or len(arrays.starts), self._most_held) - len(shifts)
        can_drop = arrays.shift_weight > 0 or arrays.short_share < 1
        roll = random.random() * (_SLIDE + _SLIDE_PAIR + _REPLACE + _DROP * can_drop)
        if not shifts or roll < _REPLACE or (room and not can_drop and random.random() < 0.5):
            return self._replace(room)
        shift = shifts[random.integers(len(shifts))]
        if roll > _REPLACE + _SLIDE + _SLIDE_PAIR:
            self._set.close(shift)
            return True
        new = self._slide(shift, shifts)
        if new is not None and roll > _REPLACE + _SLIDE:
            self._follow(shift, new, shifts)
        return new is not None

    def _slide(self, shift: int, taken: list[int]) -> int | None:
        near, distances = self._neighbours(shift)
        chances = _NEIGHBOUR_DECAY**distances * np.where(
            self._priced(near) < -_NOISE, 1, _WITHOUT_GAIN
        )
        chances[np.isin(near, taken)] = 0
        if not chances.any():
            return None
        new = int(near[self._drawn(chances)])
        self._set.open(new)
        self._set.close(shift)
        return new

    def _follow(self, old: int, new: int, taken: list[int]) -> None:
        """Another shift makes the same change, most likely at a time that it shares with `old`."""
        times, per_day = self._likeness.times, self._arrays.slots_per_day
        others = [shift for shift in taken if shift != old]
        changed = np.flatnonzero(times[old] != times[new])
        if not others or not len(changed):
            return
        edge = self._random.choice(changed)
        apart = np.abs(times[others] - times[old, edge]) + per_day * (times[others] < 0)
        row, own = divmod(self._drawn(_NEIGHBOUR_DECAY ** apart.ravel() + 1e-9), times.shape[1])
        wanted = times[others[row]].copy()
        moved = slice(own, own + 1) if self._random.random() < 0.6 else wanted >= 0
        wanted[moved] = (wanted[moved] + times[new, edge] - times[old, edge]) % per_day
        (other,) = self._likeness.nearest(wanted, 1)[0].tolist()
        if other not in (new, *taken):
            self._set.open(other)
            self._set.close(others[row])

    def _replace(self, room: int) -> bool:
        """Opens shifts that the duals favour. Where there is no room, a small one then closes."""
        arrays, taken = self._arrays, self._set.shifts
        if len(self._gains) < min(_STRANGERS, len(arrays.starts)):
            count = min(_STRANGERS, len(arrays.starts))
            self._priced(self._random.choice(len(arrays.starts), count, replace=False))
        shifts = np.array([shift for shift in self._gains if shift not in taken], np.int64)
        if not len(shifts):
            return False
        is_free = room > 0 and not arrays.shift_weight and arrays.short_share == 1
        chances = self._priced(shifts) ** 2
        chances += chances.mean() * 0.02 + 1e-12
        for _ in range(min(room // 2 + 1, _MOST_OPENED, len(shifts)) if is_free else 1):
            drawn = self._drawn(chances)
            self._set.open(int(shifts[drawn]))
            chances[drawn] = 0
        if is_free or not taken or (room and self._random.random() < 0.5):
            return True
        if math.isinf(self._set.cost()):
            return False
        people = self._set.people()[:-1]
        self._set.close(taken[self._drawn(1 / (people + 0.02 * people.mean() + _NOISE) ** 2)])
        return True

    def _nearest(self, shift: int) -> tuple[Ints, Ints]:
        return self._likeness.nearest(self._likeness.times[shift], _NEIGHBOURS)

    def _priced(self, shifts: Ints) -> Floats:
        """The gains that the duals of the present choice promise."""
        if new := [shift for shift in shifts.tolist() if shift not in self._gains]:
            self._gains.update(zip(new, self._set.reduced_costs(np.array(new)), strict=True))
        return np.array([self._gains[shift] for shift in shifts.tolist()])

    def _drawn(self, chances: Floats) -> int:
        totals = np.cumsum(chances)
        return int(np.searchsorted(totals, self._random.random() * totals[-1], "right"))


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

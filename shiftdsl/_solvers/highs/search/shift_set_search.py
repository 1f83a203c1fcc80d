"""The shift-set search: annealing over the choice of shifts, staffed by a linear programme.

With large crews, a change of one shift pays only once all head counts have followed, which the
relaxation works out in one solve. A try swaps a shift or two and solves it again. The duals say
which other shifts can be a gain, and most tries go to those. The search lives in a worker's
process, and goes on a slice at a time. Now and then it dives for integer head counts, and leaves
their breaks to the staffing search.
"""

import math
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.head_counts import most_people
from shiftdsl._solvers.common.likeness import Likeness
from shiftdsl._solvers.common.search import FractionalPlan
from shiftdsl._solvers.highs.form.linear_form import LinearForm
from shiftdsl._solvers.highs.process import Send
from shiftdsl._solvers.highs.programme import CLOSED_GAP
from shiftdsl._solvers.highs.search.diving import HeadCounts
from shiftdsl._solvers.highs.search.shift_set import ShiftSet

_NOISE = 1e-5


@dataclass(frozen=True)
class ShiftSetTuning:
    """The search's parameters. benchmarks/workplaces measures a change to them."""

    # Which change a try makes. The first four are weights against each other.
    slide: float = 0.5  # move one shift to a neighbour
    slide_pair: float = 0.2  # move two shifts that meet
    replace: float = 0.3  # open a shift that the duals favour, and close a small one
    drop: float = 0.1  # close a shift, where shifts have a cost
    one_edge: float = 0.6  # the chance that a pair's second shift changes only one of its times
    filling: float = 0.5  # the chance that a try only opens a shift, where there is room
    most_opened: int = 8  # shifts in one try, where they cost nothing
    # Which shifts it picks.
    neighbours: int = 40  # the nearest shifts that a slide may go to
    kept_neighbourhoods: int = 4096  # in the cache
    neighbour_decay: float = 0.45  # a neighbour's chance falls by this factor with each slot
    without_gain: float = 0.15  # and by this one where the duals promise no gain
    priced_shifts: int = 250  # drawn from all, for a replacement
    least_chance: float = 0.02  # of any shift to open or close, as a share of the mean chance
    # Temperatures count in mild losses: what one of the better failed tries would lose.
    probe_every: int = 6  # one try in so many is solved to its end, to measure its loss
    probes: int = 40  # losses that are remembered
    mild_quantile: float = 0.25
    hottest: float = 0.6
    coldest: float = 0.04
    # The tries in a cooling, for each shift in use. The first cooling takes only gains.
    first_tries: int = 2
    growth: int = 5
    most_tries: int = 600
    few_shifts: int = 4  # fewer count as this many
    usual_shifts: int = 20  # in a plan without a limit on them
    # The shares of the effort for integer head counts.
    dive_share: float = 0.12
    stalled_dive_share: float = 0.5
    branching_share: float = 0.035  # for each choice of shifts, once the search has stalled
    stall_tries: int = 80  # since the best choice, for each of its shifts
    near: float = 0.25  # a choice this far from the best relaxation to the best dive is dived too
    last_dives: int = 2  # the effort of so many is kept for the end


TUNING = ShiftSetTuning()


def usual_variables(arrays: Arrays) -> float:
    """Estimates the size of the programme that each try solves."""
    days_and_roles = arrays.allows.sum(axis=1)[arrays.option_contracts]
    a_shift = (arrays.variables_a_duty * days_and_roles).sum() / len(arrays.starts)
    shifts = min(arrays.max_shifts or TUNING.usual_shifts, len(arrays.starts))
    return float(LinearForm(arrays).builder.column_count + shifts * a_shift)


class ShiftSetSearch:
    """Costs are those of the relaxation."""

    def __init__(self, arrays: Arrays, random: np.random.Generator) -> None:
        self._arrays, self._random = arrays, random
        self._set, self._likeness = ShiftSet(arrays, most_people(arrays)), Likeness(arrays)
        self._neighbours = lru_cache(TUNING.kept_neighbourhoods)(self._nearest)
        self._gains: dict[int, float] = {}
        self._losses: deque[float] = deque(maxlen=TUNING.probes)
        self._cost = self._best_cost = math.inf
        self._best_shifts: list[int] = []
        self._tries = self._tries_to_best = self._solves = 0
        self._is_timed = self._is_best_dived = False
        self._dive_effort = self._dive_ended = 0.0  # of the last one
        self._branching_seconds = 0.0
        self._branched: set[frozenset[int]] = set()
        self.best: FractionalPlan | None = None  # with integer head counts
        self.start: list[int] | None = None  # a choice to go on from, if it is the best so far

    def run(self, effort: float, is_timed: bool) -> Iterator[None]:
        """Cools again and again, each time more slowly, and yields after each solve or so.

        `effort` is in seconds where `is_timed`, and else in solves.
        """
        self._is_timed, self._branching_seconds = (
            is_timed,
            is_timed * effort * TUNING.branching_share,
        )
        end, tries, pace = self._now() + effort, TUNING.first_tries, 0.0
        while (left := end - self._now() - TUNING.last_dives * self._dive_effort) > 0:
            started = self._now()
            self._restart()
            count = tries * max(TUNING.few_shifts, len(self._best_shifts))
            # A cooling that would leave too little for the next takes all that is left.
            is_last = pace * count * min(TUNING.growth, 1 + TUNING.most_tries / tries) > left
            hottest, done = 0.0 if tries == TUNING.first_tries else TUNING.hottest, 0
            while (spent := self._now() - started) < left and (is_last or done < count):
                share = spent / left if is_last else done / count
                self._try_once(hottest * (TUNING.coldest / TUNING.hottest) ** share)
                done, self._solves = done + 1, self._solves + 1
                yield
                if hottest and (shifts := self._due_for_dive()):
                    yield from self._dive(shifts)
            if not self._is_best_dived:
                yield from self._dive(self._best_shifts)
            pace, tries = spent / max(1, done), min(tries * TUNING.growth, TUNING.most_tries)

    def _now(self) -> float:
        return time.perf_counter() if self._is_timed else self._solves

    @property
    def _has_stalled(self) -> bool:
        return self._tries - self._tries_to_best > TUNING.stall_tries * len(self._best_shifts)

    def _due_for_dive(self) -> list[int] | None:
        """Returns the best choice if it is new; or once the search has stalled, one near it."""
        has_stalled = self._has_stalled
        share = TUNING.stalled_dive_share if has_stalled else TUNING.dive_share
        if self._now() < self._dive_ended + self._dive_effort * (1 / share - 1):
            return None
        if not (self._is_best_dived and self.best):
            return self._best_shifts
        gap = self.best.cost - self._best_cost
        if not has_stalled or gap < CLOSED_GAP:
            return None
        return (
            self._set.shifts
            if self._cost < self._best_cost + gap * TUNING.near
            else self._best_shifts
        )

    def _dive(self, shifts: list[int]) -> Iterator[None]:
        started, own = self._now(), self._arrays.shift_weight * len(shifts)
        self._is_best_dived |= shifts == self._best_shifts
        ceiling = self.best.cost - own - _NOISE if self.best else math.inf
        counts = HeadCounts(self._arrays, self._set.columns(shifts))
        plans = counts.dive(ceiling, self._random)
        if self._has_stalled and self._is_timed and frozenset(shifts) not in self._branched:
            self._branched.add(frozenset(shifts))
            plans = iter([counts.branch(ceiling, self._branching_seconds)])
        for plan in plans:
            self._solves += 1
            self.best = plan._replace(cost=plan.cost + own) if plan else self.best
            yield
        self._dive_effort, self._dive_ended = self._now() - started, self._now()

    @property
    def _mild_loss(self) -> float:
        """The loss of one of the better failed tries."""
        losses = sorted(self._losses) or [0.0]
        return losses[int(len(losses) * TUNING.mild_quantile)]

    def _restart(self) -> None:
        start, self.start = self.start, None
        if start and start != sorted(self._best_shifts):
            self._arrive(self._set.become(start))
        self._arrive(self._set.become(self._best_shifts))

    def _try_once(self, heat: float) -> None:
        """Tries one change, at a temperature of `heat` times the mild loss."""
        is_probe, self._tries = self._tries % TUNING.probe_every == 0, self._tries + 1
        allowance = -heat * self._mild_loss * math.log(1 - self._random.random())
        threshold = self._cost + allowance + _NOISE
        cost = self._set.cost(math.inf if is_probe else threshold) if self._change() else math.inf
        if is_probe and self._cost + _NOISE < cost < math.inf:
            self._losses.append(cost - self._cost)
        if cost <= threshold and math.isfinite(cost):
            self._arrive(self._set.keep(drops_empty=True))
        else:
            self._set.undo()

    def _arrive(self, cost: float) -> None:
        self._cost, self._gains = cost, {}
        if cost < self._best_cost - _NOISE:
            self._best_cost, self._best_shifts = cost, self._set.shifts
            self._tries_to_best, self._is_best_dived = self._tries, False

    def _change(self) -> bool:
        """Opens and closes some shifts. Says whether the result is worth solving."""
        arrays, shifts, random = self._arrays, self._set.shifts, self._random
        room = (arrays.max_shifts or len(arrays.starts)) - len(shifts)
        can_drop = not arrays.any_shift_will_do
        roll = random.random() * (
            TUNING.slide + TUNING.slide_pair + TUNING.replace + TUNING.drop * can_drop
        )
        if (
            not shifts
            or roll < TUNING.replace
            or (room and not can_drop and random.random() < TUNING.filling)
        ):
            return self._replace(room)
        shift = shifts[random.integers(len(shifts))]
        if roll > TUNING.replace + TUNING.slide + TUNING.slide_pair:
            self._set.close(shift)
            return True
        new = self._slide(shift, shifts)
        if new is not None and roll > TUNING.replace + TUNING.slide:
            self._follow(shift, new, shifts)
        return new is not None

    def _slide(self, shift: int, taken: list[int]) -> int | None:
        near, distances = self._neighbours(shift)
        chances = TUNING.neighbour_decay**distances * np.where(
            self._priced(near) < -_NOISE, 1, TUNING.without_gain
        )
        chances[np.isin(near, taken)] = 0
        if not chances.any():
            return None
        new = int(near[self._drawn(chances)])
        self._set.open(new)
        self._set.close(shift)
        return new

    def _follow(self, old: int, new: int, taken: list[int]) -> None:
        """Makes another shift change as `old` did, most likely at a time that the two share."""
        times, per_day = self._likeness.times, self._arrays.slots_per_day
        others = [shift for shift in taken if shift != old]
        changed = np.flatnonzero(times[old] != times[new])
        if not others or not len(changed):
            return
        edge = self._random.choice(changed)
        apart = np.abs(times[others] - times[old, edge]) + per_day * (times[others] < 0)
        row, own = divmod(
            self._drawn(TUNING.neighbour_decay ** apart.ravel() + 1e-9), times.shape[1]
        )
        wanted = times[others[row]].copy()
        moved = slice(own, own + 1) if self._random.random() < TUNING.one_edge else wanted >= 0
        wanted[moved] = (wanted[moved] + times[new, edge] - times[old, edge]) % per_day
        (other,) = self._likeness.nearest(wanted, 1)[0].tolist()
        if other not in (new, *taken):
            self._set.open(other)
            self._set.close(others[row])

    def _replace(self, room: int) -> bool:
        """Opens shifts that the duals favour. Where there is no room, a small one then closes."""
        arrays, taken = self._arrays, self._set.shifts
        if len(self._gains) < min(TUNING.priced_shifts, len(arrays.starts)):
            count = min(TUNING.priced_shifts, len(arrays.starts))
            self._priced(self._random.choice(len(arrays.starts), count, replace=False))
        shifts = np.array([shift for shift in self._gains if shift not in taken], np.int64)
        if not len(shifts):
            return False
        is_free = room > 0 and arrays.any_shift_will_do
        chances = self._priced(shifts) ** 2
        chances += chances.mean() * TUNING.least_chance + 1e-12
        for _ in range(min(room // 2 + 1, TUNING.most_opened, len(shifts)) if is_free else 1):
            drawn = self._drawn(chances)
            self._set.open(int(shifts[drawn]))
            chances[drawn] = 0
        if is_free or not taken or (room and self._random.random() < TUNING.filling):
            return True
        if math.isinf(self._set.cost()):
            return False
        people = self._set.people()[:-1]
        self._set.close(
            taken[self._drawn(1 / (people + TUNING.least_chance * people.mean() + _NOISE) ** 2)]
        )
        return True

    def _nearest(self, shift: int) -> tuple[Ints, Ints]:
        return self._likeness.nearest(self._likeness.times[shift], TUNING.neighbours)

    def _priced(self, shifts: Ints) -> Floats:
        """Returns the gains that the present duals promise for these shifts."""
        if new := [shift for shift in shifts.tolist() if shift not in self._gains]:
            self._gains.update(zip(new, self._set.reduced_costs(np.array(new)), strict=True))
        return np.array([self._gains[shift] for shift in shifts.tolist()])

    def _drawn(self, chances: Floats) -> int:
        totals = np.cumsum(chances)
        return int(np.searchsorted(totals, self._random.random() * totals[-1], "right"))


# The tasks of a worker, whose process holds one search.
_search: ShiftSetSearch
_run: Iterator[None]


def prepare(send: Send, arrays: Arrays, seed: list[int]) -> bool:
    global _search
    _search = ShiftSetSearch(arrays, np.random.default_rng(seed))
    return True


def begin(send: Send, effort: float, is_timed: bool) -> None:
    global _run
    _run = _search.run(effort, is_timed)


def advance(send: Send, seconds: float, start: list[int] | None) -> bool:
    """Goes on for so many seconds, and sends a new best plan. Says whether effort is left."""
    _search.start, before, until = start, _search.best, time.monotonic() + seconds
    has_more = any(time.monotonic() >= until for _ in _run)
    if _search.best is not before:
        send(_search.best)
    return has_more

"""A lower bound from solving each day and skill on its own, in whole people.

Where crews are small, the linear relaxation is far too hopeful: it sends a third of a person on
each of three breaks. Integer programming sees through that, but its tree for the whole week is the
product of a tree for each part. Apart, it is only their sum, and equal parts are solved once.

A part's bound rises in strides: HiGHS is asked for a solution that costs only a little more, and
proves that there is none. That ceiling prunes far more than any solution that it would find.
"""

import math
import time
from collections.abc import Callable

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays
from shiftdsl._solvers.highs.parts import Subproblem, split_into_parts
from shiftdsl._solvers.highs.sparse import CLOSED_GAP, LEAN_OPTIONS, Programme, Status
from shiftdsl._solvers.highs.worker import Send

_MOST_VARIABLES = 1_200  # of a part. On larger ones, HiGHS spends many seconds in presolve.
_FIRST_STRIDE = 0.1  # of the part's share of the gap
_QUICK = 1.5  # a stride doubles if it took no more than this multiple of the time of the last
_SLOWDOWN = 6  # and is given up at this multiple
_TELLING_SHARE = 0.5  # of the gap: closing that earns all the time
_NOISE, _RELATIVE_NOISE = 1e-4, 1e-7


def _rounded_up(bound: float) -> int:
    """Only past HiGHS's tolerance."""
    return math.ceil(bound - _NOISE - _RELATIVE_NOISE * abs(bound))


class _Ascent:
    """The bound of some equal parts."""

    def __init__(self, part: Subproblem) -> None:
        self._part = part
        self._is_whole = bool((part.piece.costs % 1 == 0).all())
        relaxed = Programme(part.piece)
        self.bound = relaxed.highs.getObjectiveValue() if relaxed.solve() else -math.inf
        self.copies, self.stride, self.seconds = 0, 0, 0.0
        self.is_over = len(part.piece.costs) > _MOST_VARIABLES

    @property
    def pace(self) -> float:
        """How fast it may raise the total."""
        return self.copies * self.stride / self.seconds if self.seconds else math.inf

    def advance(self, seconds: float, on_rise: Callable[[], None]) -> None:
        started, costs = time.perf_counter(), self._part.piece.costs
        target = _rounded_up(self.bound) + self.stride
        programme = Programme(self._part.piece, mip_heuristic_effort=0.0, **LEAN_OPTIONS)
        programme.set(mip_rel_gap=0.0, mip_abs_gap=CLOSED_GAP, time_limit=seconds)
        programme.make_whole(self._part.whole)
        ceiling = target - 1 if self._is_whole else target
        programme.add_row(-np.inf, ceiling, np.arange(len(costs)), costs)

        def raise_to(bound: float) -> None:
            bound = min(target, _rounded_up(bound) if self._is_whole else bound)
            if bound > self.bound:
                self.bound = bound
                on_rise()

        programme.run_for_bounds(raise_to)
        took = time.perf_counter() - started
        if programme.status == Status.kInfeasible:
            raise_to(target)
            self.stride *= 2 if took <= _QUICK * self.seconds else 1
        else:
            self.is_over = programme.is_solved or self.stride == 1
            self.stride = max(1, self.stride // 2)
        self.seconds = took


def bound_by_parts(
    send: Send, arrays: Arrays, known: float, best: float, patience: float, seconds: float
) -> None:
    """Sends each bound on the way. `known` is the bound to beat, and `best` the cost of a plan.

    It has `patience` seconds, and earns more, up to `seconds`, as it closes the gap.
    """
    started, first_known = time.monotonic(), known
    distinct: dict[bytes, _Ascent] = {}
    for part in split_into_parts(arrays):
        key = b"|".join(array.tobytes() for array in (*part.piece, part.whole))
        distinct[key] = distinct.get(key) or _Ascent(part)
        distinct[key].copies += 1
    ascents = list(distinct.values())

    def total() -> float:
        return float(sum(ascent.bound * ascent.copies for ascent in ascents))

    def report() -> None:
        nonlocal known
        if total() > known + _NOISE:
            known = total()
            send(known)

    # The parts leave out the cost of shifts and some links between days, which may weigh more.
    if known - total() > best - known or best - known < 1:
        return
    each_gap = (best - total()) / sum(ascent.copies for ascent in ascents)
    for ascent in ascents:
        ascent.stride = max(1, round(each_gap * _FIRST_STRIDE))
    while (open_ones := [each for each in ascents if not each.is_over]) and known <= best - 1:
        closed = (known - first_known) / (best - first_known)
        allowed = min(seconds, patience + seconds * closed / _TELLING_SHARE)
        if (left := started + allowed - time.monotonic()) <= 0:
            return
        ascent = max(open_ones, key=lambda each: each.pace)
        ascent.advance(min(left, max(patience, _SLOWDOWN * ascent.seconds)), report)

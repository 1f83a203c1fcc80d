"""Where shifts have a cost, some rounds search under a cap on their number instead.

The number of shifts freezes while the staffing is still hot, and at that temperature their cost is
a poor guide. With many days and skills, more shifts can be staffed in far more ways, so too many
survive. Where a shift costs as much as many slots, the noise hides what one more would gain, so too
few do. A cap settles the number, and the round is left to find the best shifts of that number.
Caps are drawn around the incumbent's number.
"""

import math

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays
from shiftdsl._solvers.common.search import Candidate

# The caps of one turn lie in these ranges, as multiples of the incumbent's shifts. A turn begins
# with a round that has none.
_RANGES = ((1.0, 1.45), (0.55, 1.0))


class ShiftCaps:
    """None stands for a round without a cap."""

    def __init__(self, arrays: Arrays, random: np.random.Generator) -> None:
        self._arrays, self._random = arrays, random
        self._ranges = [None, *_RANGES] if arrays.shift_weight else [None]
        self._rounds, self._least_cost = 0, math.inf
        self.most_fruitful: int | None = None  # the cap of the best round

    @property
    def rounds_a_turn(self) -> int:
        return len(self._ranges)

    def next(self, incumbent: Candidate | None) -> int | None:
        factors = self._ranges[self._rounds % len(self._ranges)]
        if factors is None or incumbent is None:
            return None
        used = len(self._arrays.shifts_of(incumbent.crews))
        fewest, most = (math.ceil(max(1, used) * factor) for factor in factors)
        cap = int(self._random.integers(fewest, most + 1))
        return min(cap, self._arrays.max_shifts or len(self._arrays.starts))

    def record(self, cap: int | None, own_best: Candidate | None) -> None:
        self._rounds += 1
        if own_best and own_best.cost < self._least_cost:
            self._least_cost, self.most_fruitful = own_best.cost, cap

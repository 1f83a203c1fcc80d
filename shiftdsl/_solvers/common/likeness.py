"""Which shifts are like which."""

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Ints

_OTHER_BREAK = 2  # the distance, in slots, of a break that only one of two shifts has


class Likeness:
    def __init__(self, arrays: Arrays) -> None:
        self._per_day = arrays.slots_per_day
        offsets = np.column_stack([0 * arrays.starts, arrays.lengths, arrays.breaks[:, :, 0]])
        # By shift: its start, its end and the start of each break, as slots of the day.
        self.times: Ints = (offsets + arrays.starts[:, None]) // arrays.slot_minutes % self._per_day
        self.times[:, 2:][arrays.breaks[:, :, 1] == 0] = -1

    def nearest(self, times: Ints, count: int) -> tuple[Ints, Ints]:
        """The shifts whose times differ least from these, nearest first, and by how many slots."""
        apart = np.abs(self.times - times)
        apart = np.minimum(apart, self._per_day - apart)
        distances = np.where((self.times < 0) == (times < 0), apart, _OTHER_BREAK).sum(axis=1)
        count = min(count, len(distances))
        keys = distances * len(distances) + np.arange(len(distances))
        shifts = np.sort(np.partition(keys, count - 1)[:count]) % len(distances)
        return shifts, distances[shifts]

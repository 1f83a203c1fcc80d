"""Which shifts are like which."""

from collections.abc import Iterator

import numpy as np

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._solvers.common.arrays import Arrays, Ints

_OTHER_BREAK = 2  # the distance, in slots, of a break that only one of two shifts has
_FURTHEST_NEIGHBOUR = 4 * 60  # minutes


class Likeness:
    def __init__(self, arrays: Arrays) -> None:
        self._per_day = arrays.slots_per_day
        offsets = np.column_stack([0 * arrays.starts, arrays.lengths, arrays.breaks[:, :, 0]])
        # By shift: its start, its end and the start of each break, as slots of the day.
        self.times: Ints = (offsets + arrays.starts[:, None]) // arrays.slot_minutes % self._per_day
        self.times[:, 2:][arrays.breaks[:, :, 1] == 0] = -1

    def nearest(self, times: Ints, count: int) -> tuple[Ints, Ints]:
        """Returns the shifts nearest to these times in order, and their distances in slots."""
        apart = np.abs(self.times - times)
        apart = np.minimum(apart, self._per_day - apart)
        distances = np.where((self.times < 0) == (times < 0), apart, _OTHER_BREAK).sum(axis=1)
        count = min(count, len(distances))
        keys = distances * len(distances) + np.arange(len(distances))
        shifts = np.sort(np.partition(keys, count - 1)[:count]) % len(distances)
        return shifts, distances[shifts]


def random_words(count: int) -> Ints:
    return np.random.default_rng(0).integers(-(2**62), 2**62, count)


def slid_shifts(arrays: Arrays) -> Ints:
    """Returns the next shift in each direction, or -1. There is at least one direction."""
    table = np.column_stack(list(_slides(arrays)))
    is_kept = (table >= 0).any(axis=0) | (np.arange(table.shape[1]) == 0)
    return np.ascontiguousarray(table[:, is_kept])


def _slides(arrays: Arrays) -> Iterator[Ints]:
    """Yields each shift's neighbour, for each way to slide some of its times earlier or later."""
    count, lengths = len(arrays.starts), arrays.breaks[:, :, 1]
    times = np.column_stack([0 * arrays.starts, arrays.lengths, arrays.breaks[:, :, 0]])
    is_real = np.column_stack([np.ones((count, 2), np.bool_), lengths > 0])
    # Each shift stands a second time, a day later, so that midnight parts no neighbours.
    times = np.concatenate([times + arrays.starts[:, None] + late for late in (0, DAY_MINUTES)])
    is_real, lengths = np.tile(is_real, (2, 1)), np.tile(lengths, (2, 1))
    keys = random_words(times.shape[1] + lengths.shape[1])
    breaks = list(range(2, times.shape[1]))
    slides = [[0], [1], [0], [1], [0, 1], *([b] for b in breaks)]
    if breaks:
        slides += [breaks, [0, *breaks], [1, *breaks], [0, 1, *breaks]]
    for slide in slides:
        position = times[:, slide[0]]
        fixed = times.copy()
        fixed[:, slide] -= position[:, None]
        if len(slide) < times.shape[1]:
            fixed %= DAY_MINUTES
        family = (np.column_stack([fixed * is_real, lengths]) * keys).sum(axis=1)
        order = np.lexsort((position, family))
        step = np.diff(position[order])
        is_next = (np.diff(family[order]) == 0) & (
            step <= max(_FURTHEST_NEIGHBOUR, arrays.slot_minutes)
        )
        is_next &= is_real[order[1:], slide[0]]
        earlier, later = order[:-1][is_next] % count, order[1:][is_next] % count
        for here, there in ((earlier, later), (later, earlier)):
            column = np.full(count, -1, np.int64)
            column[here] = there
            yield column

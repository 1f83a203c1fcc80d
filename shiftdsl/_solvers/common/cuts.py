"""What demand says of the shifts in use, for the cuts of native HiGHS and of models/cuts.mzn."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shiftdsl._solvers.common.arrays import Arrays, Ints, Needs


class DemandJumps(NamedTuple):
    """Where demand differs between two slots in a row, however it is smoothed."""

    skills: Ints
    low: Ints  # the slot with less demand
    high: Ints
    times: Ints  # the later slot of the two, within its day
    sizes: Ints


def demand_jumps(arrays: Arrays, needs: Needs, is_fall: bool) -> DemandJumps:
    """Returns the rises in demand, or the falls.

    A skill that shares people has none, as they can change over at any time.
    """
    now = np.arange(arrays.slot_count)
    low, high = (now, np.roll(now, 1)) if is_fall else (np.roll(now, 1), now)
    sizes = needs.lowest[:, high] - needs.highest[:, low]
    sizes[arrays.shared_skills] = 0
    skills, slots = np.nonzero(sizes > 0)
    times = slots % arrays.slots_per_day
    return DemandJumps(skills, low[slots], high[slots], times, sizes[skills, slots])


def needed_shifts(arrays: Arrays, shifts: Ints) -> Iterator[NDArray[np.bool_]]:
    """Yields, for each time of day that must be covered, which of the shifts work then."""
    must_cover = np.any([needs.lowest > needs.most_short for needs in arrays.scenarios], axis=0)
    for slot in np.unique(np.nonzero(must_cover)[1] % arrays.slots_per_day):
        yield arrays.works_at(shifts, np.array([slot]))[:, 0]

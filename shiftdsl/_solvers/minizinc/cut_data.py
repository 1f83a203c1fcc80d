"""The data of models/cuts.mzn, which says why each cut holds."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from shiftdsl._solvers.common.arrays import Arrays
from shiftdsl._solvers.common.staggering import work_edges
from shiftdsl._solvers.minizinc import dzn

NO_CUTS = ("changing = [];", "steps = [];", "needed_shifts = [];")


def cut_data(arrays: Arrays) -> Iterator[str]:
    """There are none where it does not matter which shifts are used."""
    if not (arrays.shifts_matter and len(arrays.starts)):
        yield from NO_CUTS
        return
    edges = work_edges(arrays, np.arange(len(arrays.starts)))
    changing = (at_slot for side in edges for at_slot in side.T)
    yield "% Cuts, for a MIP solver."
    yield f"changing = {_sets_of_shifts(changing)};"
    yield f"steps = {dzn.list_of(_steps(arrays))};"
    yield f"needed_shifts = {_sets_of_shifts(_needed_shifts(arrays))};"


def _steps(arrays: Arrays) -> Iterator[int]:
    shared = [skill for skills in arrays.roles if len(skills) > 1 for skill in skills]
    now = np.arange(arrays.slot_count)
    before = np.roll(now, 1)
    for scenario, needs in enumerate(arrays.scenarios):
        for side, (high, low) in enumerate(((now, before), (before, now))):
            steps = needs.lowest[:, high] - needs.highest[:, low]
            steps[shared] = 0
            for skill, slot in np.argwhere(steps > 0).tolist():
                edge = side * arrays.slots_per_day + slot % arrays.slots_per_day
                yield from (scenario + 1, skill + 1, low[slot], high[slot])
                yield from (edge + 1, steps[skill, slot])


def _needed_shifts(arrays: Arrays) -> Iterator[NDArray[np.bool_]]:
    if arrays.max_shifts is None:
        return
    per_day, first, end = arrays.slots_per_day, arrays.runs[:, :, 0], arrays.runs[:, :, 1]
    must_cover = np.any([needs.lowest > needs.most_short for needs in arrays.scenarios], axis=0)
    for slot in np.unique(np.nonzero(must_cover)[1] % per_day):
        yield ((slot - first) % per_day < end - first).any(axis=1)


def _sets_of_shifts(masks: Iterable[NDArray[np.bool_]]) -> str:
    return dzn.list_of(dzn.set_of((np.flatnonzero(mask) + 1).tolist()) for mask in masks)

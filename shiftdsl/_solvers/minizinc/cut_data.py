"""The data of models/cuts.mzn, which says why each cut holds."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from shiftdsl._solvers.common.arrays import Arrays
from shiftdsl._solvers.common.cuts import demand_steps, needed_shifts
from shiftdsl._solvers.common.staggering import work_edges
from shiftdsl._solvers.minizinc import dzn

NO_CUTS = ("changing = [];", "steps = [];", "needed_shifts = [];")


def cut_data(arrays: Arrays) -> Iterator[str]:
    """There are none where it does not matter which shifts are used."""
    if not (arrays.shifts_matter and len(arrays.starts)):
        yield from NO_CUTS
        return
    shifts = np.arange(len(arrays.starts))
    changing = (at_slot for side in work_edges(arrays, shifts) for at_slot in side.T)
    needed = () if arrays.max_shifts is None else needed_shifts(arrays, shifts)
    yield "% Cuts, for a MIP solver."
    yield f"changing = {_sets_of_shifts(changing)};"
    yield f"steps = {dzn.list_of(_steps(arrays))};"
    yield f"needed_shifts = {_sets_of_shifts(needed)};"


def _steps(arrays: Arrays) -> Iterator[int]:
    for scenario, needs in enumerate(arrays.scenarios):
        for side in (0, 1):
            steps = np.transpose(demand_steps(arrays, needs, is_fall=bool(side)))
            for skill, low, high, time, size in steps.tolist():
                edge = side * arrays.slots_per_day + time
                yield from (scenario + 1, skill + 1, low, high, edge + 1, size)


def _sets_of_shifts(masks: Iterable[NDArray[np.bool_]]) -> str:
    return dzn.list_of(dzn.set_of((np.flatnonzero(mask) + 1).tolist()) for mask in masks)

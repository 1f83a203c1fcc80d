"""Shrinks a workplace that has too many people to anneal one by one: each stands for a group."""

from dataclasses import replace

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Needs


def in_groups(arrays: Arrays, size: int) -> Arrays:
    """Returns the problem for groups of this size. It rounds so as to keep the rules, if it can."""
    if size == 1:
        return arrays

    def scenario(needs: Needs) -> Needs:
        return Needs(
            *(-(-curve // size) for curve in (needs.demand, needs.lowest, needs.highest)),
            most_short=np.floor(needs.most_short / size),
            peaks=tuple(replace(peak, budget=peak.budget // size) for peak in needs.peaks),
        )

    limits = arrays.limits
    return replace(
        arrays,
        scenarios=tuple(map(scenario, arrays.scenarios)),
        limits=limits._replace(low=np.ceil(limits.low / size), high=np.floor(limits.high / size)),
        seats=tuple((role, most // size) for role, most in arrays.seats),
        shift_weight=arrays.shift_weight / size,
    )

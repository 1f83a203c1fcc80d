"""A lower bound from the times at which shifts begin and stop work, and nothing else.

Only y, o and u are kept, with the limit on shifts and the jump cuts of `shift_rules`: each jump in
demand needs a shift with an edge at that time of day, or is paid for. That sees what the linear
relaxation is blind to, that few shifts cannot follow many jumps.

The two also add up. A plan costs at least the relaxation's bound plus the reduced costs of its
variables, so this programme may price y, o and u at those, and start from that bound.
"""

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats
from shiftdsl._solvers.common.cuts import demand_jumps
from shiftdsl._solvers.highs.bounds.relaxation import Relaxed
from shiftdsl._solvers.highs.form.cover_rows import Deviations
from shiftdsl._solvers.highs.form.shift_rules import add_jump_cuts, add_used
from shiftdsl._solvers.highs.process import Send
from shiftdsl._solvers.highs.programme import LEAN_OPTIONS, Programme, ProgrammeBuilder

_MOST_SHIFTS = 70_000
_WHOLE_GAIN = 1.25  # integer y seldom raise the fractional value by a greater factor


def has_scarce_edges(arrays: Arrays) -> bool:
    """Whether shifts have a cost, or are too few to have an edge at each jump in demand."""
    if len(arrays.starts) > _MOST_SHIFTS:
        return False
    if arrays.shift_weight or arrays.max_shifts is None:
        return arrays.shift_weight > 0
    jumps = (demand_jumps(arrays, arrays.scenarios[0], is_fall) for is_fall in (False, True))
    times = min(len(np.unique(each.times)) for each in jumps)
    return arrays.max_shifts * int(arrays.runs.shape[1]) < times


def bound_by_edges(
    send: Send, arrays: Arrays, relaxed: Relaxed | None, known: float, seconds: float
) -> None:
    """Sends each bound on the way. `known` is the one to beat."""
    is_workable = arrays.allows[arrays.option_contracts].any(axis=1)
    shifts = np.unique(arrays.option_shifts[is_workable])
    builder, base = ProgrammeBuilder(), relaxed.bound if relaxed else 0.0
    used = add_used(arrays, builder, _shift_prices(arrays, relaxed)[shifts])
    deviations = [
        Deviations(needs, builder.columns(over), builder.columns(under, needs.most_short))
        for needs, (over, under) in zip(
            arrays.scenarios, _deviation_prices(arrays, relaxed), strict=True
        )
    ]
    add_jump_cuts(arrays, builder, deviations, shifts, used)
    programme = Programme(builder.piece(), time_limit=seconds, mip_rel_gap=0.0, **LEAN_OPTIONS)
    if not programme.solve():
        return
    fractional = programme.highs.getObjectiveValue()
    send(base + fractional)
    if fractional > 0 and base + fractional * _WHOLE_GAIN > known:
        programme.make_integer(used)
        programme.run_for_bounds(lambda bound: send(base + bound))


def _shift_prices(arrays: Arrays, relaxed: Relaxed | None) -> Floats:
    """Returns each shift's weight plus the reduced cost of the one person it must have."""
    if relaxed is None:
        return np.full(len(arrays.starts), arrays.shift_weight)
    one_person = np.minimum.reduceat(relaxed.reduced_costs.min(axis=0), arrays.first_options[:-1])
    prices: Floats = arrays.shift_weight + np.maximum(one_person, 0)
    return prices


def _deviation_prices(arrays: Arrays, relaxed: Relaxed | None) -> Floats:
    """Returns the prices of o and u, by scenario, o or u, skill and slot."""
    shape = len(arrays.scenarios), 2, *arrays.demand.shape
    if relaxed is None:
        weights = np.array([arrays.over_weights, arrays.under_weights]) / len(arrays.scenarios)
        return np.broadcast_to(weights[:, :, None], shape)
    if not relaxed.deviation_costs.size:
        return np.zeros(shape)
    return np.maximum(relaxed.deviation_costs, 0)

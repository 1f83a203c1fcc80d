"""The temperatures and the mix of moves, from the shape of a problem."""

from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.anneal import moves
from shiftdsl._solvers.common.arrays import Arrays, Ints

# How often each move is tried: under a limit on shifts, and without one.
_SHARES = {
    moves.RESIZE: (8, 15),
    moves.TRANSFER: (18, 20),
    moves.DOUBLE_TRANSFER: (6, 15),
    moves.RESKILL: (1, 1),
    moves.RESHAPE: (25, 8),
    moves.RESHAPE_PAIR: (18, 8),
    moves.RESHAPE_AND_TRANSFER: (6, 3),
    moves.RESHAPE_AND_REPAIR: (7, 5),
    moves.REGROUP: (3, 2),
    moves.JUMP: (2, 1),
    moves.OPEN: (4, 10),
    moves.CLOSE: (2, 5),
    moves.CROSS: (1, 8),
    moves.REPLACE: (1, 1),
    moves.SPREAD: (5, 1),
}
_USUAL_SHIFTS = 20


class Tuning(NamedTuple):
    hottest: float
    coldest: float
    reshaping_heat: float  # times the temperature, for moves across all days
    first_penalty: float
    highest_penalty: float
    steps_per_walker: int  # enough to settle; a longer round gets more walkers
    longest_round: int
    menu: Ints


def tune(arrays: Arrays) -> Tuning:
    slots = max(1.0, float(arrays.worked_slots.mean()))
    # What it costs to have one person too many for a slot, and one too few.
    wage = float(arrays.option_costs.mean()) / slots
    spare = arrays.over_weights + wage
    short = spare * 4 if arrays.is_strict else np.maximum(arrays.under_weights - wage, 0)
    prices = [p for p in (*spare, *short, arrays.shift_weight) if p > 0] or [1.0]
    typical = max(float(np.sqrt(spare * short).mean()), min(prices), arrays.shift_weight / 2)
    shifts = arrays.max_shifts or _USUAL_SHIFTS
    # A shift changes with all its people, so larger crews need more heat to change at all.
    crew = arrays.demand.sum() / slots / min(shifts, len(arrays.starts)) / arrays.day_count**0.25
    heat = max(1.0, float(crew) / 4.5)
    dearest = float(arrays.option_costs.max()) + arrays.shift_weight + 2 * slots * max(prices)
    is_unlimited = arrays.max_shifts is None
    variety = min(max(len(arrays.starts) / 3000, 0.03), 2.0)
    steps_per_walker = int(300_000 * arrays.cell_count * (heat * variety) ** 0.5)
    is_one_day = arrays.day_count == 1
    shares = [
        0 if is_one_day and move == moves.SPREAD else both[is_unlimited]
        for move, both in _SHARES.items()
    ]
    # A shift's cost adds up over the days, so at one heat the few shifts would be fixed long
    # before their staffing settles.
    reshaping_heat = 1.0 if is_unlimited else min(arrays.day_count, 7) ** 0.85
    return Tuning(
        hottest=0.8 * typical * heat / reshaping_heat**0.6,
        coldest=0.18 * min(prices),
        reshaping_heat=reshaping_heat,
        first_penalty=4 * max(prices),
        highest_penalty=dearest * (1 + float(arrays.demand.max())) * 100,
        steps_per_walker=steps_per_walker,
        # Elsewhere, many separate plans serve better than one large population.
        longest_round=steps_per_walker * (4 if is_unlimited else 64 if is_one_day else 8),
        menu=np.repeat(list(_SHARES), shares).astype(np.int64),
    )

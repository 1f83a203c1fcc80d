"""The staffing search's parameters, and the scales of a problem to which they are relative."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays
from shiftdsl._solvers.staffing import moves


@dataclass(frozen=True)
class StaffingTuning:
    # How often each move is drawn. Those of whole crews are for crews of `usual_crew` duties, and
    # are drawn less often for larger ones, which take longer to move.
    person_moves: dict[int, float] = field(
        default_factory=lambda: {
            moves.NEW_BREAKS: 30,
            moves.SHARE_BREAKS: 10,
            moves.OTHER_DAY: 15,
            moves.TRADE_DAYS: 10,
            moves.OTHER_ROLE: 5,
            moves.OTHER_SHIFT: 15,
            moves.TRADE_SHIFTS: 8,
            moves.HIRE: 4,
            moves.DISMISS: 4,
            moves.REPLACE: 3,
        }
    )
    crew_moves: dict[int, float] = field(
        default_factory=lambda: {
            moves.SLIDE_CREW: 5,
            moves.SLIDE_CREWS: 2,
            moves.DISBAND: 0.3,
            moves.SPLIT: 2,
        }
    )
    usual_crew: float = 50
    # Temperatures, in prices of a slot. The first is higher for larger crews, and at least `warm`.
    heat_a_duty: float = 0.1
    hottest: float = 60
    warm: float = 4
    cool: float = 1
    coldest: float = 0.25
    break_noise: float = 1.0  # in temperatures
    # A plan from nobody first has so many times the shifts allowed. Each thinning keeps a share of
    # them, and all thinnings together take a share of a cooling's effort.
    first_shifts: int = 5
    shifts_kept: float = 0.85
    thinning_share: float = 0.3
    thinning_heat: float = 2
    # A penalty starts at so many prices of a slot, or of a person. At each review it is multiplied:
    # by the rise if its rule is broken, else by the fall if a plan was legal, else by the creep.
    first_penalty: float = 2.0
    review_steps: int = 300  # between reviews, at most
    least_reviews: int = 600  # in a cooling
    penalty_rise: float = 1.2
    penalty_creep: float = 1.003
    penalty_fall: float = 0.97
    lowest_penalty: float = 0.2  # of the first
    # The lengths of coolings, in sweeps: a step for each duty. Each is `growth` times the last.
    first_sweeps: float = 20
    least_steps: float = 3_000
    growth: float = 3
    most_sweeps: float = 10_000
    longest_share: float = 0.3  # of the whole effort
    finishing_sweeps: float = 200
    first_seconds: float = 1.0  # at most, for the first cooling
    # A plan that stems from a linear programme has good head counts, which poor breaks would
    # upset. So its breaks alone are cooled first, from this heat and for this share of the effort.
    breaks_heat: float = 1
    aim_slack: float = 0.01
    aim_rise: float = 1.2
    aim_fall: float = 0.995
    breaks_share: float = 0.6
    relaxed_share: float = (
        0.7  # of fresh starts: those from the rounded relaxation, once it is there
    )
    first_fresh: int = 3  # coolings that start from nobody, before some start from the incumbent


TUNING = StaffingTuning()


class Scales(NamedTuple):
    slot_price: float  # of one person's work in one slot, in the objective's steps
    duty_slots: float
    duties: int  # roughly, in a good plan
    crew_duties: float  # on one shift


def scales_of(arrays: Arrays) -> Scales:
    slots = np.maximum(1, arrays.duty_slots)
    wage = (arrays.wages.mean(axis=1)[arrays.option_contracts] / slots).mean()
    # Where shortfall costs far less than a person, it is the finer of the two.
    prices = [wage + arrays.over_weights.mean(), 2 * arrays.under_weights.mean()]
    slot_price = min((price for price in prices if price), default=1.0)
    daily_peaks = arrays.demand.reshape(arrays.skill_count, arrays.day_count, -1).max(axis=2)
    limits = arrays.limits
    for_a_least = np.maximum(limits.low, 0) / limits.heaviest_weights
    duties = max(
        1, arrays.demand.sum() / slots.mean(), daily_peaks.sum(), for_a_least.max(initial=0)
    )
    shifts = min(arrays.max_shifts or math.inf, len(arrays.starts), arrays.slots_per_day)
    return Scales(float(slot_price), float(slots.mean()), math.ceil(duties), duties / shifts)

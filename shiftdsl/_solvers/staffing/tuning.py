"""The staffing search's parameters, and the scales of a problem to which they are relative."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Ints, ints
from shiftdsl._solvers.staffing import moves

# How often each move is drawn.
_PERSON_MOVES = {
    moves.NEW_BREAKS: 300,
    moves.SHARE_BREAKS: 100,
    moves.OTHER_DAY: 150,
    moves.TRADE_DAYS: 100,
    moves.OTHER_ROLE: 50,
    moves.OTHER_SHIFT: 150,
    moves.TRADE_SHIFTS: 80,
    moves.HIRE: 40,
    moves.DISMISS: 40,
    moves.REPLACE: 30,
}
_JOB_MOVES = {moves.MOVE_JOB: 300, moves.MOVE_JOBS: 200}  # where there is a job for each duty
_CREW_MOVES = {moves.SLIDE_CREW: 50, moves.SLIDE_CREWS: 20, moves.DISBAND: 3, moves.SPLIT: 20}


class PenaltyRule(NamedTuple):
    """How a review changes a rule's penalty. The step and the lowest are shares of the first."""

    rise: float  # the factor where the rule is broken
    step: float  # added besides
    fall: float  # the factor where it is kept, and some plan since the last review was legal
    drift: float  # the same where none was
    lowest: float


# Low penalties let a plan change its shape, and brisk ones get it out of a dead end.
GENTLE = PenaltyRule(rise=1.04, step=0.05, fall=0.98, drift=0.999, lowest=0.25)
BRISK = PenaltyRule(rise=1.2, step=0.0, fall=0.995, drift=0.995, lowest=0.2)


@dataclass(frozen=True)
class StaffingTuning:
    """Heats are in prices of a slot. A sweep is a step for each duty of a good plan."""

    # The lengths of coolings. Each is `growth` times as long as the one before, and from
    # `most_sweeps` on `late_growth` times.
    first_sweeps: float = 20
    first_seconds: float = 1.0
    least_steps: float = 3_000
    growth: float = 3
    late_growth: float = 1.15
    most_sweeps: float = 2_000
    longest_share: float = 0.25  # of the whole effort
    finishing_sweeps: float = 200  # for a linear plan that has just come
    promising: float = 1.01  # times the incumbent's cost: a dearer linear plan is passed over
    # Their starts: a few fresh ones, and then every so many from the incumbent. Once the relaxation
    # is solved, a share of the fresh ones begin with its plan. A share follow a plan that leads.
    first_fresh: int = 3
    reheating_turn: int = 3
    relaxed_share: float = 0.5
    guided_share: float = 0.6
    surrogate_share: float = 0.6  # of a cooling's effort
    # Where the scorer finds less service than the search does, a cooling aims higher by so many
    # times the difference, and goes on for a share of its effort.
    most_aims: int = 6
    overshoot: float = 1.2
    aiming_share: float = 0.1
    # Their heats. A fresh start is hotter for larger crews, from `warm` up to `hottest`, and
    # then by a random factor of up to `heat_spread`.
    heat_a_duty: float = 0.05
    hottest: float = 30
    warm: float = 3
    heat_spread: float = 4
    cool: float = 1
    coldest: float = 0.25
    break_noise: float = 1.0  # in temperatures
    usual_crew: float = 50  # duties. Larger crews take longer to move, and are moved less often.
    most_jobs_a_duty: float = 3  # more do not make their moves more common
    # Construction has so many times the shifts allowed, and ends when few tries hire anyone.
    first_shifts: int = 5
    least_hired: float = 0.05
    # Thinning keeps a share of the shifts at a time.
    shifts_kept: float = 0.85
    thinning_share: float = 0.3  # of a cooling's effort
    thinning_heat: float = 2
    # A penalty starts at so many prices of a slot, or of half a duty, and is reviewed regularly.
    first_penalty: float = 2.0
    review_steps: int = 300  # between reviews, at most
    least_reviews: int = 2_000  # in a cooling
    # A cooling that met no legal plan goes on, and doubles its penalties so often.
    repair_sweeps: float = 200
    doublings: int = 12
    # Tidying starts at each of these heats in turn, and gives up after so many fruitless coolings.
    tidying_heats: tuple[float, ...] = (0.005, 0.3, 1.0, 3.0)
    tidying_pressure: float = 5.0  # in temperatures
    tidying_sweeps: float = 100
    tidying_patience: int = 12


TUNING = StaffingTuning()


class Scales(NamedTuple):
    slot_price: float  # of one person's work in one slot, in cost units
    duty_slots: float
    duties: int  # roughly, in a good plan
    crew_duties: float  # on one shift


def scales_of(arrays: Arrays) -> Scales:
    slots = np.maximum(1, arrays.duty_slots)
    wage = (arrays.wages.mean(axis=1)[arrays.option_contracts] / slots).mean()
    # Where shortfall costs far less than a person, it is the finer of the two.
    prices = [wage + arrays.over_weights.mean(), 2 * arrays.under_weights.mean()]
    prices = prices[:1] if arrays.service and prices[0] else prices
    slot_price = min((price for price in prices if price), default=1.0)
    by_day = arrays.demand.reshape(arrays.skill_count, arrays.day_count, -1)
    for_a_least = np.max(arrays.limits.low / arrays.limits.heaviest_weights, initial=1)
    duties = max(by_day.sum() / slots.mean(), by_day.max(axis=2).sum(), for_a_least)
    shifts = min(arrays.max_shifts or math.inf, len(arrays.starts), arrays.slots_per_day)
    return Scales(float(slot_price), float(slots.mean()), math.ceil(duties), duties / shifts)


def usual_menu(arrays: Arrays, scales: Scales) -> Ints:
    """Returns the moves that apply to a problem, each as often as it is to be drawn."""
    rarity = min(1.0, TUNING.usual_crew / scales.crew_duties)
    counts = _PERSON_MOVES | {move: math.ceil(n * rarity) for move, n in _CREW_MOVES.items()}
    jobs = min(TUNING.most_jobs_a_duty, len(arrays.jobs.movable) / scales.duties)
    counts |= {move: math.ceil(n * jobs) for move, n in _JOB_MOVES.items()}
    if not arrays.most_breaks:
        del counts[moves.NEW_BREAKS], counts[moves.SHARE_BREAKS]
    if arrays.day_count == 1:
        del counts[moves.OTHER_DAY], counts[moves.TRADE_DAYS]
    if arrays.role_count == 1:
        del counts[moves.OTHER_ROLE]
    return ints(counts).repeat(list(counts.values()))

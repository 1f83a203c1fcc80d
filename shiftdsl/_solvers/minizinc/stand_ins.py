"""Easier problems, on which a round may work in place of the real one.

They have the same shifts, so a plan of one is a staffing of the other. The scorer then says what
it is worth there.
"""

from collections.abc import Mapping
from dataclasses import replace

from shiftdsl._plan.plan import Coverage, Plan
from shiftdsl._problem.problem import Peak, Problem, Scenario
from shiftdsl._solvers.common.interface import MIP_LARGEST_WEIGHT
from shiftdsl._solvers.minizinc.sizes import CP_LARGEST

_PENALTY = 10  # a missing person, against the dearest way to supply one


def with_dear_shortfall(problem: Problem, is_mip: bool) -> Problem:
    """Limits on understaffing become a price, so that a plan can grow from nothing."""
    if not problem.limits_on("shortfall"):
        return problem
    longest = max(shift.minutes for shift in problem.shifts) // problem.calendar.slot_minutes
    wage = max(max(each.wages) for each in problem.contracts)
    dearest = wage * (1 + max(problem.premiums, default=0)) + longest * max(problem.over_weights)
    steps = _PENALTY * problem.in_steps(dearest + problem.shift_weight + problem.move_weight)
    demand = sum(map(sum, problem.demand))
    largest = MIP_LARGEST_WEIGHT if is_mip else CP_LARGEST // (2 + 2 * demand)
    # Each scenario has its part of a weight, which must be whole steps too.
    scenarios = len(problem.each_scenario)
    penalty = max(1, min(steps, largest) // scenarios) * scenarios * problem.step
    limits = tuple(limit for limit in problem.limits if limit.total.measure != "shortfall")
    return replace(problem, limits=limits, under_weights=(penalty,) * len(problem.skills))


def with_peaks_apart(problem: Problem) -> Problem:
    """A slot in reach of several peaks goes to one, so that the places model needs no variables
    for moves."""
    owners = {(peak.skill, slot): peak for peak in problem.peaks for slot in peak.slots}

    def apart(peak: Peak) -> Peak:
        own = (slot for slot in peak.window if owners.setdefault((peak.skill, slot), peak) is peak)
        return replace(peak, window=tuple(own))

    peaks = tuple(map(apart, problem.peaks))
    return problem if peaks == problem.peaks else replace(problem, peaks=peaks)


def with_moves_made(problem: Problem, plan: Plan) -> Problem:
    """Demand stays where a plan has moved it. On the paper's model, a constraint solver would
    spend the round on trying every other way to move it."""
    if not (problem.peaks or problem.backlogs):
        return problem
    scenarios = tuple(Scenario(each.name, _smoothed(each.skills), ()) for each in plan.scenarios)
    demands = [each.demand for each in scenarios] or [_smoothed(plan.skills)]
    highest = tuple(tuple(map(max, zip(*rows, strict=True))) for rows in zip(*demands, strict=True))
    return replace(problem, demand=highest, peaks=(), backlogs=(), scenarios=scenarios)


def _smoothed(skills: Mapping[str, Coverage]) -> tuple[tuple[int, ...], ...]:
    return tuple(tuple(map(int, each.smoothed)) for each in skills.values())

"""Keeps a problem within what MiniZinc can flatten and a solver can count exactly."""

from dataclasses import dataclass, replace

import numpy as np

from shiftdsl._basics.errors import EngineError
from shiftdsl._basics.text import number_text
from shiftdsl._problem.duties import Stagger
from shiftdsl._problem.problem import Problem
from shiftdsl._problem.tours import TourRule
from shiftdsl._solvers.common.arrays import Arrays, Ints
from shiftdsl._solvers.common.head_counts import most_in_all, most_people, people_who_fit
from shiftdsl._solvers.common.interface import MIP_LARGEST_WEIGHT

# Chuffed's variables end here, and Gecode's at four times as much.
CP_LARGEST = 500_000_000
_MIP_LARGEST = 10**14
# Terms of the constraints. Each takes about 250 bytes of the WebAssembly build's 2 GB.
_MOST_TERMS = 5_000_000
_TERMS_A_SECOND = 100_000
_TERMS_A_VARIABLE = 25  # what a variable and its own constraints take, counted as terms
_TERMS_A_CHOICE = 10  # likewise, a shift that a place may choose
_TERMS_A_BREAK_TIME = 2 * _TERMS_A_VARIABLE  # those who have begun it, and those at work
_TERMS_A_PILE = 4 * _TERMS_A_VARIABLE  # a slot of a backlog, without the slots that it waits for
_MOST_CHOOSING = 30  # as in places.mzn


@dataclass(frozen=True)
class Ranges:
    """Some best plan lies within these, in people and in cost units."""

    is_mip: bool
    most_people: Ints  # big M, by day-role and option
    most_over: int
    worst: int  # objective
    ceiling: int  # `worst`, or less where the solver cannot count so far
    has_own_constraints: bool = False  # a user's, under which big M is a guess


def ranges_of(
    problem: Problem,
    arrays: Arrays,
    solver: str,
    is_mip: bool,
    big_m: Ints | None = None,
    people: int | None = None,
) -> Ranges:
    """Raises EngineError where the solver cannot tell one cost unit from the next."""
    units = problem.in_units
    under = problem.under_weights if problem.understaffing_allowed else ()
    wage = _highest_wage(arrays) * problem.cost_unit
    scenarios = len(problem.each_scenario)
    # Each scenario has its part of the weights on cover, which makes their sum the mean.
    on_cover = max(*problem.over_weights, *under, problem.move_weight)
    fixed = max(problem.shift_weight, problem.job_weight, wage)
    largest_weight = MIP_LARGEST_WEIGHT if is_mip else CP_LARGEST
    part, largest = max((on_cover / scenarios, on_cover), (fixed, fixed))
    if units(part) > largest_weight:
        raise too_large(problem, solver, f"a weight or wage of {number_text(largest)}")
    if np.abs(arrays.limits.weights).max(initial=0) > largest_weight:
        raise EngineError(
            f"{solver} cannot keep so fine a share exactly\nuse a rounder one, or the solver auto"
        )
    if big_m is None:
        big_m = most_people(arrays)
    if people is None:
        people = most_in_all(arrays, big_m)
    most_over = min(people, _most_crews(problem) * int(big_m.max(initial=0)))
    worst = most_over * problem.calendar.slot_count * sum(map(units, problem.over_weights))
    worst += sum(units(w) * sum(row) for w, row in zip(under, problem.demand, strict=False))
    worst += people * units(wage)
    worst += problem.most_shifts * units(problem.shift_weight)
    worst += sum(peak.budget for peak in problem.peaks) * units(problem.move_weight)
    worst += sum(sum(problem.demand[k]) for k, _ in problem.backlogs) * units(problem.move_weight)
    worst += problem.most_jobs_moved * units(problem.job_weight)
    limit = _MIP_LARGEST if is_mip else CP_LARGEST
    if least_over := units(min(problem.over_weights) / scenarios):
        most_over = min(most_over, min(worst, limit) // least_over)
    # With scenarios, one variable holds all of a role's people at work.
    skills = max(len(role.skills) for role in problem.roles) if scenarios > 1 else 1
    if skills * (most_over + max(map(max, problem.highest_demand))) > limit:
        raise too_large(problem, solver, "so many people")
    return Ranges(is_mip, big_m, most_over, worst, min(worst, limit))


def ranges_within(problem: Problem, arrays: Arrays, solver: str, is_mip: bool, most: int) -> Ranges:
    """Returns ranges that hold every plan with up to `most` people in a crew, good or bad."""
    big_m = people_who_fit(arrays, most)
    people = min(int(big_m.sum()), _most_options(problem) * arrays.day_role_count * most)
    ranges = ranges_of(problem, arrays, solver, is_mip, big_m, people)
    return replace(ranges, has_own_constraints=True)


def _highest_wage(arrays: Arrays) -> int:
    options = np.arange(len(arrays.option_shifts))
    by_day_role = (
        arrays.wages_of(options, np.array(day_role)) for day_role in range(arrays.day_role_count)
    )
    return int(max(wages.max(initial=0) for wages in by_day_role))


def _most_crews(problem: Problem) -> int:
    """Returns the most crews on one skill in one slot. The shifts of two days can meet there."""
    skills = range(len(problem.skills))
    roles = max(sum(skill in role.skills for role in problem.roles) for skill in skills)
    return _most_options(problem) * min(2, len(problem.calendar.days)) * roles


def _most_options(problem: Problem) -> int:
    return problem.most_shifts + len(problem.options) - len(problem.shifts)


def too_large(problem: Problem, solver: str, what: str) -> EngineError:
    return EngineError(
        f"{solver} cannot count {what} exactly, in units of {float(problem.cost_unit):.12g}\n"
        "use rounder or smaller weights and costs, or the solver auto"
    )


def fits_whole(problem: Problem, model: str) -> bool:
    """Whether the whole problem can be flattened in reasonable time."""
    return _terms(problem, model) <= _MOST_TERMS


def flattening_seconds(problem: Problem, model: str) -> float:
    """Estimates how long the WebAssembly build takes to flatten the whole problem."""
    return _terms(problem, model) / _TERMS_A_SECOND


def check_size(problem: Problem, model: str) -> None:
    """Raises EngineError where a model, or a "round" of either, is too big to flatten."""
    terms = _terms(problem, model)
    if terms > _MOST_TERMS:
        scenarios = len(problem.each_scenario)
        repeated = f" in {scenarios:,} scenarios" if scenarios > 1 else ""
        raise EngineError(
            f"the problem is too big for MiniZinc: its {len(problem.shifts):,} shifts and "
            f"{problem.calendar.slot_count:,} slots{repeated} make {terms:,} terms, "
            f"and the limit is {_MOST_TERMS:,}\n"
            'use the solver auto, or narrow the templates, as with "start 06:00..10:00 every 1h"'
        )


def _terms(problem: Problem, model: str) -> int:
    return {"paper": _paper_terms, "places": _places_terms, "round": _slot_terms}[model](problem)


def _slot_terms(problem: Problem) -> int:
    loans = sum(len(set(role.skills) - {own}) for own, role in enumerate(problem.roles))
    each_slot = len(problem.peaks) + (len(problem.skills) * 2 + loans) * _TERMS_A_VARIABLE
    each_slot += sum(_TERMS_A_PILE + max(waits) for _, waits in problem.backlogs)
    return len(problem.each_scenario) * problem.calendar.slot_count * each_slot


def _places_terms(problem: Problem) -> int:
    places = problem.most_shifts
    if places > min(_MOST_CHOOSING, len(problem.shifts) // 2):
        return 4 * _paper_terms(problem)
    return max(1, places) * (_slot_terms(problem) + len(problem.options) * _TERMS_A_CHOICE)


def _paper_terms(problem: Problem) -> int:
    size = problem.calendar.slot_minutes
    of_rules = [_break_terms(each.stagger) + _tour_terms(each.tour) for each in problem.contracts]
    return _slot_terms(problem) + sum(
        len(problem.contracts[contract].allowed)
        * (problem.shifts[shift].minutes // size + _TERMS_A_VARIABLE + of_rules[contract])
        for shift, contract in problem.options
    )


def _tour_terms(tour: TourRule | None) -> int:
    return _TERMS_A_VARIABLE + tour.days if tour else 0


def _break_terms(stagger: Stagger | None) -> int:
    windows = stagger.windows if stagger else ()
    return sum(len(window.offsets) for window in windows) * _TERMS_A_BREAK_TIME

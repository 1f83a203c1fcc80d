"""The figures that the paper reports of its plans."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from shiftdsl._plan.plan import Plan, counted_shift
from shiftdsl._plan.rotas import people_in
from shiftdsl._problem.problem import Problem


class Hardness(NamedTuple):
    proven: int
    proof_seconds: float | None  # the mean over the plans that are proven optimal
    open_gap: float | None  # the mean of the other plans that have a bound


def _proof_seconds(plan: Plan) -> float:
    """Returns the time to a plan's proof, without the tidying that follows it."""
    return plan.history[-1].seconds if plan.history else plan.seconds


def hardness(plans: Iterable[Plan]) -> Hardness:
    found = [plan for plan in plans if plan.objective is not None]
    times = [_proof_seconds(plan) for plan in found if plan.status == "optimal"]
    gaps = [plan.gap for plan in found if plan.status != "optimal"]
    return Hardness(len(times), mean(times), mean(gaps))


def mean(values: Iterable[float | None]) -> float | None:
    """Returns the mean of the values that are not None, or None if there are none."""
    known = [value for value in values if value is not None]
    return math.fsum(known) / len(known) if known else None


def reduction(objective: float | None, baseline: float | None) -> float | None:
    if objective is None or baseline is None:
        return None
    return (baseline - objective) / baseline if baseline else 0.0


def moved_from_peaks(plan: Plan) -> float:
    """Returns `Plan.moved` without the waits of backlogs, which do not count as smoothing."""
    if any(line.waiting for line in plan.skills.values()):
        return sum(move.change for peak in plan.peaks for move in peak.moves if move.change > 0)
    return plan.moved or 0


def budget_use(plan: Plan) -> float | None:
    """Returns the share of the peaks' budgets that is used.

    This equals Σ(m↓ + m↑) / Σ 2·b, since the demand that leaves equals the demand that arrives.
    """
    budget = sum(peak.budget for peak in plan.peaks)
    return moved_from_peaks(plan) / budget if budget and plan.moved is not None else None


def short_use(plan: Plan, problem: Problem) -> float | None:
    """Returns the share of allowed short shifts that is used: short / floor(φ · shifts used)."""
    used = set(map(counted_shift, plan.shifts))
    allowed = math.floor(problem.short_share * len(used))
    return sum(map(problem.is_short, used)) / allowed if allowed else None


def per_working_day(total: float, problem: Problem) -> Fraction:
    return Fraction(str(total)) / len(problem.calendar.working_days)


def hired(plan: Plan) -> int:
    return sum(tour.people for tour in plan.tours)


def on_rotas(plan: Plan) -> int:
    return sum(rota.people for rota in plan.rotas)


def to_employ(plan: Plan) -> int:
    return sum(rota.to_employ for rota in plan.rotas)


def head_count(plan: Plan, problem: Problem) -> Fraction:
    """Returns the people on tours and rotas, plus the mean number of others per working day."""
    their_days = sum(tour.people * len(tour.days) for tour in plan.tours)
    their_days += sum(people_in(rota.weeks).total() for rota in plan.rotas)
    return hired(plan) + on_rotas(plan) + per_working_day(sum(plan.people) - their_days, problem)

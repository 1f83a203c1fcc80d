"""Tries each plan on the other problems, so that an unlucky search never makes one look worse."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from operator import sub
from typing import NamedTuple

from shiftdsl._plan.plan import Plan, moved_jobs
from shiftdsl._plan.scorer import no_plan, score_staffing
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.interface import Found
from shiftdsl._solving.failures import is_useless, tells_of_failure
from shiftdsl._solving.incumbent import as_start, disagreement
from shiftdsl._studies.pool import was_never_run
from shiftdsl._studies.progress import StudyWatcher

_FLOAT_NOISE = 1e-9


class Shared(NamedTuple):
    plan: Plan
    source_key: str | None  # the key of the problem whose solve found it, where that is another


def adopted(problem: Problem, record: Plan, found: Found | None) -> Plan:
    """Scores `found` for `problem`, keeping the bound and times of its own solve, `record`."""
    if found is None:
        plan = no_plan(problem, record.status)
    else:
        plan = replace(found.scored(problem).plan, found_by=found.by)
    plan = replace(
        plan,
        solver=record.solver,
        strategy=record.strategy,
        stopped_by=record.stopped_by,
        bound=record.bound,
        seconds=record.seconds,
        compile_seconds=record.compile_seconds,
        history=record.history,
        messages=tuple(m for m in record.messages if not (found and tells_of_failure(m))),
    )
    if plan.objective is None:
        return plan
    if record.status == "infeasible" or plan.objective < (record.bound or 0):
        message = str(disagreement("a plan exists that the solver had ruled out"))
        return replace(plan, bound=None, stopped_by="error", messages=(message,))
    if plan.objective in (0, record.bound):  # no cost is negative
        return replace(plan, status="optimal", bound=plan.objective)
    return plan


def rescored(problem: Problem, plan: Plan) -> Plan | None:
    """Rescores a plan of the same problem. Returns None if it is invalid or its score differs."""
    if plan.objective is None:
        return adopted(problem, plan, None)
    found = as_start(problem, plan)
    fresh = adopted(problem, plan, found) if found else None
    return fresh if fresh and fresh.objective == plan.objective else None


def share_plans(
    problems: Mapping[str, Problem], plans: Mapping[str, Plan], watcher: StudyWatcher
) -> dict[str, Shared]:
    """Returns, for each problem, the best of all the plans that are valid for it."""
    distinct = {
        repr((p.days, p.shifts, p.rotas, moved_jobs(p))): (key, p)
        for key, p in plans.items()
        if p.objective is not None
    }
    offers = dict(distinct.values())
    shared = {}
    for number, (key, plan) in enumerate(plans.items()):
        watcher.announce("Offering each plan to the other cells", number / len(plans))
        is_settled = plan.status == "optimal" or was_never_run(plan)
        shared[key] = Shared(plan, None) if is_settled else _best(problems[key], plan, offers)
    return shared


def _best(problem: Problem, own: Plan, offers: Mapping[str, Plan]) -> Shared:
    best, source_key = as_start(problem, own), None
    for floor, key in sorted((_least_score(problem, plan), key) for key, plan in offers.items()):
        if best and floor > best.objective * (1 + _FLOAT_NOISE):
            break
        found = as_start(problem, offers[key])
        if found and (best is None or _rank(problem, found) < _rank(problem, best)):
            best, source_key = found, key
    if source_key is None or is_useless(problem, plan := adopted(problem, own, best)):
        return Shared(own, None)
    return Shared(plan, source_key)


def _rank(problem: Problem, found: Found) -> tuple[Fraction, int]:
    if not problem.baseline:
        return found.objective, 0
    return found.objective, score_staffing(
        problem, found.staffing, found.job_moves
    ).plan.changes or 0


def _least_score(problem: Problem, plan: Plan) -> float:
    """Returns a quick lower bound on what a plan would score for this problem."""
    is_plain = not (problem.has_roles or plan.roles or problem.backlogs or problem.scenarios)
    if plan.slot_minutes != problem.calendar.slot_minutes or not is_plain or problem.jobs:
        return 0.0
    floor = 0.0
    for skill, name in enumerate(problem.skills):
        if name in plan.skills:
            gaps = list(map(sub, plan.skills[name].staffed, problem.demand[skill]))
            over = (sum(map(abs, gaps)) + sum(gaps)) // 2
            under = over - sum(gaps)
            movable = min(over, under, sum(p.budget for p in problem.peaks if p.skill == skill))
            floor += (over - movable) * float(problem.over_weights[skill])
            floor += (under - movable) * float(problem.under_weights[skill])
    return floor

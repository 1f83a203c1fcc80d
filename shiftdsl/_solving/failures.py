"""Keeps a search that has failed from passing for a result.

Where understaffing is allowed, staffing nobody is a legal plan, and so a solver always has one. It
is an answer only with a proof that no plan is better.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from operator import mul

from shiftdsl._basics.text import listed, number_text, plain_number
from shiftdsl._plan.plan import Plan
from shiftdsl._plan.scorer import no_plan, score_staffing
from shiftdsl._problem.problem import Problem

_NOT_USEFUL = "No useful plan was found"
_MANY_SHIFTS = 1_000


def is_useless(problem: Problem, plan: Plan) -> bool:
    """Whether a solver's plan has no proof, and is no better than staffing nobody."""
    if plan.status != "feasible" or plan.objective is None or problem.needs_anyone:
        return False
    return plan.objective >= plain_number(_cost_of_nobody(problem))


def unless_useless(problem: Problem, plan: Plan, nobody_is_best: bool = False) -> Plan:
    """Returns a solver's plan; but for a useless one, a proven empty plan or else no plan."""
    if not is_useless(problem, plan):
        return plan
    from shiftdsl._solvers.common.arrays import problem_arrays
    from shiftdsl._solvers.common.demand_bound import cost_of_demand

    cost = _cost_of_nobody(problem)
    nobody_is_best = nobody_is_best or not problem.allows_anyone
    if nobody_is_best or problem.proven_bound(cost_of_demand(problem_arrays(problem))) >= cost:
        empty = score_staffing(problem, {}).plan
        outcome = replace(empty, status="optimal", bound=empty.objective, found_by=plan.found_by)
        history, messages = plan.history, plan.messages
    else:
        outcome = replace(no_plan(problem, "unknown"), bound=plan.bound)
        history = tuple(point._replace(objective=None) for point in plan.history)
        said = f"{_NOT_USEFUL}: none beats staffing nobody, which scores {number_text(cost)}."
        advice = f"It may help to {listed(_remedies(problem, plan), 'or')}."
        messages = (
            plan.messages if plan.stopped_by == "error" else (f"{said} {advice}", *plan.messages)
        )
    return replace(
        outcome,
        solver=plan.solver,
        strategy=plan.strategy,
        stopped_by=plan.stopped_by,
        seconds=plan.seconds,
        compile_seconds=plan.compile_seconds,
        history=history,
        messages=messages,
    )


def tells_of_failure(message: str) -> bool:
    return message.startswith(_NOT_USEFUL)


def _cost_of_nobody(problem: Problem) -> Fraction:
    scenarios = problem.each_scenario
    costs = (sum(map(mul, problem.under_weights, map(sum, each.demand))) for each in scenarios)
    return sum(costs, Fraction()) / len(scenarios)


def _remedies(problem: Problem, plan: Plan) -> Iterator[str]:
    yield "take more --steps" if plan.stopped_by == "steps" else "give a longer --time-limit"
    if plan.solver != "auto":
        yield "use --solver auto"
    if len(problem.shifts) > _MANY_SHIFTS:
        yield "allow fewer shifts (`every 30m` on starts and lengths)"
    if any(any(contract.wages) for contract in problem.contracts):
        yield "raise `weights.under` (a person is worth their wage only if shortfall costs more)"
    if problem.shift_weight:
        yield "lower `weights.shift`"

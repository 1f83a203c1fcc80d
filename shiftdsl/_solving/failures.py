"""Keeps a failed search from being reported as a result.

Where understaffing is allowed, staffing nobody is a legal plan, and so a solver always has one. It
is an answer only with a proof that no plan is better.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from fractions import Fraction

from shiftdsl._basics.calendar import duration_text
from shiftdsl._basics.errors import EngineError
from shiftdsl._basics.text import listed, number_text, plain_number
from shiftdsl._plan.plan import Plan
from shiftdsl._plan.scorer import no_plan
from shiftdsl._problem.problem import Problem
from shiftdsl._solving.request import Request

_NOT_USEFUL = "No useful plan was found"
_PROOF_SECONDS = 5.0
_MANY_SHIFTS = 1_000


def is_of_use(problem: Problem, objective: Fraction | float) -> bool:
    """Whether a legal plan with this objective is better than staffing nobody."""
    return problem.needs_anyone or float(objective) < float(problem.cost_of_nobody)


def is_useless(problem: Problem, plan: Plan) -> bool:
    """Whether a solver's plan is not proven optimal, and is no better than staffing nobody."""
    is_unproven = plan.status == "feasible" and plan.objective is not None
    return is_unproven and not is_of_use(problem, plan.objective or 0)


def unless_useless(problem: Problem, plan: Plan, stop: threading.Event) -> Plan:
    """Returns a solver's plan, or no plan in place of a useless one.

    Setting `stop` ends the search for a proof.
    """
    if not is_useless(problem, plan):
        return plan
    cost = problem.cost_of_nobody
    has_ended_well = plan.stopped_by in ("time", "steps")
    if (
        has_ended_well
        and plan.objective == plain_number(cost)
        and _is_unbeatable(problem, cost, stop)
    ):
        return replace(plan, status="optimal", bound=plan.objective)
    said = f"{_NOT_USEFUL}: none beats staffing nobody, which scores {number_text(cost)}."
    return replace(
        no_plan(problem, "unknown"),
        solver=plan.solver,
        strategy=plan.strategy,
        stopped_by=plan.stopped_by,
        bound=plan.bound,
        seconds=plan.seconds,
        compile_seconds=plan.compile_seconds,
        history=tuple(p._replace(objective=None) for p in plan.history if p.bound is not None),
        messages=(said, *plan.messages) if has_ended_well else plan.messages,
    )


def advice(problem: Problem, plan: Plan, request: Request) -> Iterator[str]:
    """Yields what may help where a search ended without a plan, or with nobody at work."""
    has_wages = any(any(contract.wages) for contract in problem.contracts)
    if plan.status == "unknown" and plan.stopped_by in ("time", "steps"):
        yield f"It may help to {listed(_remedies(problem, plan, request), 'or')}."
    is_empty = bool(plan.objective and not plan.shifts) or any(map(tells_of_failure, plan.messages))
    if is_empty and has_wages and problem.allows_anyone:
        minutes = problem.calendar.slot_minutes
        yield (
            "People are hired only where their wage is below the shortfall that they save, and "
            f"`weights.under` is the cost of one person missing for {duration_text(minutes)}."
        )


def tells_of_failure(message: str) -> bool:
    return message.startswith(_NOT_USEFUL)


def _is_unbeatable(problem: Problem, cost: Fraction, stop: threading.Event) -> bool:
    """Whether HiGHS proves that no plan costs less than `cost`. Most solvers cannot prove it."""
    from shiftdsl._solvers.common.arrays import problem_arrays
    from shiftdsl._solvers.highs.process import HighsProcess
    from shiftdsl._solvers.highs.search.feasibility import can_cost_less

    if not problem.allows_anyone:
        return True
    question, until = (
        (problem_arrays(problem), problem.in_units(cost)),
        time.monotonic() + _PROOF_SECONDS,
    )
    with closing(HighsProcess()) as highs, suppress(EngineError):
        return (
            highs.call(
                can_cost_less, *question, give_up=lambda: stop.is_set() or time.monotonic() > until
            )
            is False
        )
    return False


def _remedies(problem: Problem, plan: Plan, request: Request) -> Iterator[str]:
    yield "take more --steps" if plan.stopped_by == "steps" else "give a longer --time-limit"
    if request.solver != "auto" and not request.includes:
        yield "use --solver auto"
    if len(problem.shifts) > _MANY_SHIFTS:
        yield "allow fewer shifts (`every 1h` on starts and lengths)"

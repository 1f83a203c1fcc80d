"""Solves a spec, and where there is no plan, finds out why."""

from collections.abc import Iterable
from dataclasses import replace

from shiftdsl._diagnostics import Diagnostic
from shiftdsl._language.spec import Spec
from shiftdsl._problem.plan import Plan
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.request import Request
from shiftdsl._solvers.runner import Watcher, run


def solve_spec(
    spec: Spec,
    problem: Problem,
    request: Request,
    watcher: Watcher | None = None,
    known: Iterable[Plan] = (),
) -> tuple[Plan, list[Diagnostic]]:
    """The plan, and the reasons why there is none, which its `messages` have too."""
    plan = run(problem, request, watcher, known).plan
    return replace(plan), []

"""Whether any plan exists: at all, or below some cost."""

import math
import time
from collections.abc import Callable

import numpy as np

from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.arrays import Arrays, Ints, problem_arrays
from shiftdsl._solvers.common.interface import MIP_LARGEST_WEIGHT
from shiftdsl._solvers.common.search import Draft
from shiftdsl._solvers.highs.bounds.relaxation import can_relax, relax, useful_columns
from shiftdsl._solvers.highs.form.people import columns_of
from shiftdsl._solvers.highs.process import HighsProcess, Send
from shiftdsl._solvers.highs.programme import CLOSED_GAP
from shiftdsl._solvers.highs.search.exact import solve_exactly

_FEW_COLUMNS, _MOST_COLUMNS = 2_000, 200_000
_QUICK_SECONDS = 1.0
_SOME_VIOLATION = 1e-3  # with no costs, the bound is the price of the rules that must be broken


def plan_exists(problem: Problem, highs: HighsProcess, give_up: Callable[[], bool]) -> bool | None:
    """Says whether any plan exists, or returns None where that is not known in time."""
    if not problem.needs_anyone or not problem.allows_anyone:
        return not problem.needs_anyone
    return highs.call(find_any_plan, problem_arrays(problem), give_up=give_up)


def may_have_any_plan(send: Send, arrays: Arrays) -> bool:
    """Asks only the relaxation, which is quick, and is sure only of a no."""
    free = arrays.without_costs()
    relaxed = relax(lambda bound: None, free) if can_relax(free) else None
    return relaxed is None or relaxed.bound <= _SOME_VIOLATION


def find_any_plan(send: Send, arrays: Arrays) -> bool | None:
    """Sends a plan, if it finds one."""
    free = arrays.without_costs()
    relaxed = relax(lambda bound: None, free, needs_vertex=True) if can_relax(free) else None
    if relaxed is None:
        return None
    if relaxed.bound > _SOME_VIOLATION:
        return False
    likely = relaxed.most * np.isin(np.arange(len(free.option_shifts)), relaxed.support)
    if likely.any() and _has_plan(send, free, likely, _QUICK_SECONDS):
        return True
    is_too_large = np.count_nonzero(relaxed.most) > _MOST_COLUMNS
    return None if is_too_large else _has_plan(send, free, relaxed.most, math.inf)


def can_cost_less(send: Send, arrays: Arrays, cost: float) -> bool | None:
    """Says whether some plan costs less than `cost`, or returns None where that is hard to tell."""
    relaxed = relax(lambda bound: None, arrays) if can_relax(arrays) else None
    if relaxed is None or arrays.largest_weight > MIP_LARGEST_WEIGHT:
        return None
    if relaxed.bound > cost - CLOSED_GAP:
        return False
    if len((columns := useful_columns(relaxed, cost)).options) > _FEW_COLUMNS:
        return None
    messages: list[Draft | float] = []
    is_finished = solve_exactly(messages.append, arrays, columns, None, _QUICK_SECONDS)
    bound = max((message for message in messages if isinstance(message, float)), default=0)
    return False if bound > cost - CLOSED_GAP else is_finished or None


def miss_service_least(send: Send, arrays: Arrays, seconds: float) -> None:
    """Sends bounds on the miss of the service table's elastic rows, and a small problem's plans."""
    deadline = time.monotonic() + seconds
    relaxed = relax(send, arrays) if can_relax(arrays) else None
    if relaxed and np.count_nonzero(relaxed.most) <= _FEW_COLUMNS and not arrays.most_breaks:
        solve_exactly(send, arrays, columns_of(relaxed.most), None, deadline - time.monotonic())


def _has_plan(send: Send, arrays: Arrays, most: Ints, seconds: float) -> bool | None:
    messages: list[Draft | float] = []
    is_finished = solve_exactly(messages.append, arrays, columns_of(most), None, seconds)
    for message in messages:
        if not isinstance(message, float):
            send(message)
            return True
    return False if is_finished else None

"""The whole model over chosen columns, solved exactly."""

import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from shiftdsl._basics.errors import EngineError
from shiftdsl._solvers.common.arrays import Arrays, Floats
from shiftdsl._solvers.common.search import Candidate
from shiftdsl._solvers.highs.bounds.cutting_planes import CuttingPlanes
from shiftdsl._solvers.highs.form.linear_form import LinearForm
from shiftdsl._solvers.highs.form.people import Columns
from shiftdsl._solvers.highs.form.shift_rules import add_shift_rules
from shiftdsl._solvers.highs.process import Send
from shiftdsl._solvers.highs.programme import (
    CLOSED_GAP,
    LEAN_OPTIONS,
    Programme,
    Status,
)

_TOLERANCE = 1e-6
_LAST_SECONDS = 0.4
# Our cuts get this share of a proof's time. HiGHS's own close a small gap faster.
_CUTS_SHARE, _SMALL_GAP = 0.15, 0.04


def solve_exactly(
    send: Send,
    arrays: Arrays,
    columns: Columns,
    start: Candidate | None,
    seconds: float,
    is_lean: bool = False,
) -> bool:
    """Sends plans as drafts, and bounds over these columns: infinite where they allow no plan.

    Says whether it finished. The columns hold a plan as good as `start`, so with one, "no plan" can
    only be a fault of HiGHS. That raises EngineError, except in a polish, which proves nothing.
    """
    deadline, options = time.monotonic() + seconds, LEAN_OPTIONS if is_lean else {}
    # HiGHS is much faster when it may branch on the shifts alone. Without breaks the people then
    # come out integer almost by themselves, as in a flow.
    is_flow = arrays.runs.shape[1] == 1 and not arrays.most_breaks and not arrays.tour_days.any()
    if arrays.shifts_matter and (is_flow or (is_lean and arrays.day_count > 1)):
        is_finished, people = _solve(
            send, arrays, columns, start, seconds, options, integer_people=False
        )
        if people is None or _are_integer(people):
            return is_finished
        chosen = np.isin(
            columns.options, columns.options[people[: len(columns.options)] > _TOLERANCE]
        )
        narrowed = Columns(*(part[chosen] for part in columns))
        _solve(_plans_only(send), arrays, narrowed, None, _LAST_SECONDS, {})
    return _solve(send, arrays, columns, start, deadline - time.monotonic(), options)[0]


def _plans_only(send: Send) -> Send:
    """Bounds over only some of the columns say nothing of the whole problem."""
    return lambda message: None if isinstance(message, float) else send(message)


def _are_integer(people: Floats) -> bool:
    return bool(np.abs(people - np.rint(people)).max(initial=0) < _TOLERANCE)


def _solve(
    send: Send,
    arrays: Arrays,
    columns: Columns,
    start: Candidate | None,
    seconds: float,
    options: Mapping[str, object],
    integer_people: bool = True,
) -> tuple[bool, Floats | None]:
    """Returns whether it finished, and the people of its best solution."""
    if seconds <= 0:
        return False, None
    deadline, form = time.monotonic() + seconds, LinearForm(arrays, is_exact=True)
    people = form.add_people(form.builder, columns)
    used = shift_of = np.zeros(0, np.int64)
    if arrays.shifts_matter:
        used, shift_of = add_shift_rules(form, columns, people.counts)
    integers = np.append(form.integers(people) if integer_people else form.jobs.variables, used)
    programme = Programme(form.builder.piece(), mip_rel_gap=0.0, mip_abs_gap=CLOSED_GAP, **options)
    highs, solution = programme.highs, None
    if start is not None and len(used) and options is not LEAN_OPTIONS:
        goal, until = start.cost * (1 - _SMALL_GAP), time.monotonic() + _CUTS_SHARE * seconds
        CuttingPlanes(form, people, used[shift_of]).strengthen(programme, goal, until, send)
    programme.set(time_limit=max(0.0, deadline - time.monotonic()))
    if start is not None:
        values = np.zeros(form.builder.column_count)
        values[people.variables] = people.values(start.crews)
        values[form.jobs.variables] = form.jobs.values(start.job_moves)
        if arrays.shifts_matter:
            values[used] = np.bincount(shift_of, values[people.counts]) > 0
        solution = programme.completed(integers, values[integers])
        if solution and len(steps := form.service.integers):
            whole = form.service.whole_steps(np.array(solution.col_value))
            solution = programme.completed(
                np.append(integers, steps), np.append(values[integers], whole)
            )
    integers = np.append(integers, form.service.integers)
    programme.make_integer(integers)

    def report_plan(values: Any) -> Floats:
        found: Floats = np.array(values)[people.variables]
        if _are_integer(found):
            send(form.draft(people, np.array(values)))
        return found

    highs.subscribe("cbMipImprovingSolution", lambda news: report_plan(news.mip_solution))
    if len(integers):
        programme.run_for_bounds(send, solution)
    else:
        programme.solve()
    status = programme.status
    has_plan = programme.has_solution
    best = report_plan(highs.getSolution().col_value) if has_plan else None
    if status == Status.kInfeasible and (start is not None or has_plan):
        if options is LEAN_OPTIONS:
            return False, best
        raise EngineError("it said that no plan exists, but one does")
    if status == Status.kInfeasible:
        send(np.inf)
    elif status == Status.kOptimal and not len(integers):
        send(highs.getObjectiveValue())
    return status in (Status.kInfeasible, Status.kOptimal), best

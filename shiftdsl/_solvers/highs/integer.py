"""The whole model over chosen columns, solved exactly."""

import time
from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.highs.columns import Columns
from shiftdsl._solvers.highs.program import Program
from shiftdsl._solvers.highs.shift_rules import add_people_and_shifts
from shiftdsl._solvers.highs.worker import Send

# Objectives are whole steps, so a gap under one is closed.
_CLOSED_GAP = 0.99
_TOLERANCE = 1e-6
_LAST_SECONDS = 0.4
# For a neighbourhood, which is small and has a good plan to begin with.
_LEAN = {
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}
_STATUS = highspy.HighsModelStatus


def solve_whole(
    send: Send,
    arrays: Arrays,
    columns: Columns,
    start: Ints | None,
    seconds: float,
    is_lean: bool = False,
) -> bool:
    """Sends plans as crews, and bounds over these columns: infinite where they allow no plan.

    Says whether it finished.
    """
    deadline, options = time.monotonic() + seconds, _LEAN if is_lean else {}
    # HiGHS is much faster when it may branch on the shifts alone. Without breaks the people then
    # come out whole almost by themselves, as in a flow.
    if arrays.shifts_matter and (arrays.runs.shape[1] == 1 or (is_lean and arrays.day_count > 1)):
        is_finished, people = _solve(
            send, arrays, columns, start, seconds, options, whole_people=False
        )
        if people is None or _are_whole(people):
            return is_finished
        chosen = np.isin(columns.options, columns.options[people > _TOLERANCE])
        narrowed = Columns(*(part[chosen] for part in columns))
        _solve(_plans_only(send), arrays, narrowed, None, _LAST_SECONDS, {})
    return _solve(send, arrays, columns, start, deadline - time.monotonic(), options)[0]


def _plans_only(send: Send) -> Send:
    """Bounds over only some of the columns say nothing of the whole problem."""
    return lambda message: None if isinstance(message, float) else send(message)


def _are_whole(people: Floats) -> bool:
    return bool(np.abs(people - np.rint(people)).max(initial=0) < _TOLERANCE)


def _solve(
    send: Send,
    arrays: Arrays,
    columns: Columns,
    start: Ints | None,
    seconds: float,
    options: Mapping[str, object],
    whole_people: bool = True,
) -> tuple[bool, Floats | None]:
    """Whether it finished, and the people of its best solution."""
    if seconds <= 0:
        return False, None
    program = Program(arrays)
    shifts, shift_of = np.unique(arrays.option_shifts[columns.options], return_inverse=True)
    if arrays.shifts_matter:
        people, used = add_people_and_shifts(program, columns, shifts, shift_of)
    else:
        people, used = program.add_people(columns), np.zeros(0, np.int64)
    whole = np.concatenate([people, used]) if whole_people else used
    program.set(mip_rel_gap=0.0, mip_abs_gap=_CLOSED_GAP, time_limit=seconds, **options)
    highs, solution = program.highs, None
    if start is not None:
        given = {(option, cell): count for option, cell, count in start.tolist()}
        keys = zip(columns.options.tolist(), columns.cells.tolist(), strict=True)
        counts = np.minimum([given.get(key, 0) for key in keys], columns.most)
        values = np.concatenate([counts, np.bincount(shift_of, counts)[: len(used)] > 0])
        # Left to complete a start itself, HiGHS may report that smaller problem's bounds.
        solution = program.completed(whole, values[len(values) - len(whole) :])
    program.make_whole(whole)
    if solution:
        highs.setSolution(solution)

    def report_plan(values: Any) -> Floats:
        found: Floats = np.array(values)[people]
        if _are_whole(found):
            counts = np.rint(found).astype(np.int64)
            send(np.column_stack([columns.options, columns.cells, counts])[counts > 0])
        return found

    bound = -np.inf

    def report_bound(event: Any) -> None:
        nonlocal bound
        # Whether no plan exists is for the final status to say.
        if bound < event.data_out.mip_dual_bound < np.inf:
            bound = event.data_out.mip_dual_bound
            send(bound)

    highs.cbMipImprovingSolution.subscribe(lambda event: report_plan(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(report_bound)
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    has_plan = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible.value
    best = report_plan(highs.getSolution().col_value) if has_plan else None
    if status == _STATUS.kInfeasible:
        send(np.inf)
    elif status == _STATUS.kOptimal:
        send(info.mip_dual_bound if len(whole) else info.objective_function_value)
    elif status == _STATUS.kTimeLimit and len(whole) and np.isfinite(info.mip_dual_bound):
        send(info.mip_dual_bound)
    return status in (_STATUS.kInfeasible, _STATUS.kOptimal), best

"""The whole model over chosen columns, solved exactly."""

import time
from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from shiftdsl._solvers.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.exact.columns import Columns
from shiftdsl._solvers.exact.program import Entries, Program
from shiftdsl._solvers.exact.worker import Send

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
        people, used = _add_people_and_shifts(program, columns, shifts, shift_of)
    else:
        people, used = program.add_people(columns), np.zeros(0, np.int64)
    whole = np.concatenate([people, used]) if whole_people else used
    program.make_whole(whole)
    program.set(mip_rel_gap=0.0, mip_abs_gap=_CLOSED_GAP, time_limit=seconds, **options)
    highs = program.highs
    if start is not None:
        given = {(option, cell): count for option, cell, count in start.tolist()}
        keys = zip(columns.options.tolist(), columns.cells.tolist(), strict=True)
        counts = np.array([given.get(key, 0) for key in keys], np.float64)
        values = np.concatenate([counts, np.bincount(shift_of, counts)[: len(used)] > 0])
        highs.setSolution(len(whole), whole.astype(np.int32), values[len(values) - len(whole) :])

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


def _add_people_and_shifts(
    program: Program, columns: Columns, shifts: Ints, shift_of: Ints
) -> tuple[Ints, Ints]:
    arrays, share = program.arrays, program.arrays.short_share
    each_column, each_shift = np.arange(len(shift_of)), np.arange(len(shifts))
    only_if_used = program.add_rows(-np.inf, np.zeros(len(shift_of)))
    of_people: Entries = [(each_column, only_if_used, 1)]
    of_shifts: Entries = [(shift_of, only_if_used, -columns.most)]
    if arrays.max_shifts is not None:
        of_shifts.append((each_shift, program.add_rows(-np.inf, [arrays.max_shifts]), 1))
        of_shifts += _someone_must_work(program, shifts)
    if share < 1:
        weights = arrays.is_short[shifts] * share.denominator - share.numerator
        of_shifts.append((each_shift, program.add_rows(-np.inf, [0]), weights))
        not_empty = program.add_rows(np.zeros(len(shifts)), np.inf)
        of_people.append((each_column, not_empty[shift_of], 1))
        of_shifts.append((each_shift, not_empty, -1))
    of_shifts += _steps_need_shifts(program, shifts)
    people = program.add_people(columns, of_people)
    return people, program.add_columns(np.full(len(shifts), arrays.shift_weight), 1, of_shifts)


def _someone_must_work(program: Program, shifts: Ints) -> Entries:
    """Where demand must be covered, some shift covers each time of day that keeps any.

    It follows from the other rows, but shows HiGHS at once when the shifts are too few.
    """
    arrays, per_day = program.arrays, program.arrays.slots_per_day
    if not arrays.is_strict:
        return []
    runs = arrays.runs[shifts]
    times = np.unique(np.nonzero(arrays.lowest_demand)[1] % per_day)
    entries: Entries = []
    for slot, row in zip(times, program.add_rows(np.ones(len(times)), np.inf), strict=True):
        covers = (slot - runs[:, :, 0]) % per_day < runs[:, :, 1] - runs[:, :, 0]
        entries.append((np.flatnonzero(covers.any(axis=1)), row, 1))
    return entries


def _steps_need_shifts(program: Program, shifts: Ints) -> Entries:
    """Where demand rises and no used shift begins work, the rise is paid for in surplus before
    it or shortfall after it; and likewise where it falls.

    It follows from the other rows in whole numbers, but makes the relaxation far stronger.
    """
    arrays, per_day = program.arrays, program.arrays.slots_per_day
    runs = arrays.runs[shifts]
    which, run = np.nonzero(runs[:, :, 1])
    spots = np.arange(arrays.demand.size).reshape(arrays.demand.shape)
    now, before, times = spots.ravel(), np.roll(spots, 1, axis=1).ravel(), np.arange(per_day)
    entries: Entries = []
    for side, (high, low) in enumerate(((now, before), (before, now))):
        # One column a time of day: at most the used shifts that begin, or stop, work then.
        counting = program.add_rows(np.zeros(per_day), np.inf)
        changes = program.add_columns(np.zeros(per_day), 1, [(times, counting, -1)])
        entries.append((which, counting[runs[which, run, side] % per_day], 1))
        steps = arrays.lowest_demand.ravel()[high] - arrays.highest_demand.ravel()[low]
        at = np.flatnonzero(steps > 0)
        terms: list[tuple[Ints, ArrayLike]] = [(changes[at % per_day], steps[at])]
        terms.append((program.over[low[at]], 1))
        if program.under is not None:
            terms.append((program.under[high[at]], 1))
        program.add_rows_over(steps[at].astype(np.float64), terms)
    return entries

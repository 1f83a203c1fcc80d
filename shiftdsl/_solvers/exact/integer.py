"""The whole model over chosen columns, solved exactly."""

from typing import Any

import highspy
import numpy as np

from shiftdsl._solvers.arrays import Arrays, Ints
from shiftdsl._solvers.exact.columns import Columns
from shiftdsl._solvers.exact.program import Entries, Program
from shiftdsl._solvers.exact.worker import Send

# Objectives are whole steps, so a gap under one is closed.
_CLOSED_GAP = 0.99


def solve_whole(
    send: Send, arrays: Arrays, columns: Columns, start: Ints | None, seconds: float
) -> bool:
    """Sends plans as crews, and bounds over these columns: infinite where they allow no plan.

    Says whether it finished.
    """
    program = Program(arrays)
    shifts, shift_of = np.unique(arrays.option_shifts[columns.options], return_inverse=True)
    if arrays.shifts_matter:
        people, used = _add_people_and_shifts(program, columns, shifts, shift_of)
    else:
        people, used = program.add_people(columns), np.zeros(0, np.int64)
    whole = np.concatenate([people, used])
    program.make_whole(whole)
    program.set(mip_rel_gap=0.0, mip_abs_gap=_CLOSED_GAP, time_limit=seconds)
    if start is not None:
        given = {(option, cell): count for option, cell, count in start.tolist()}
        keys = zip(columns.options.tolist(), columns.cells.tolist(), strict=True)
        counts = np.array([given.get(key, 0) for key in keys], np.float64)
        values = np.concatenate([counts, np.bincount(shift_of, counts)[: len(used)] > 0])
        program.highs.setSolution(len(whole), whole.astype(np.int32), values)

    def report_plan(values: Any) -> None:
        counts = np.rint(np.array(values)[people]).astype(np.int64)
        send(np.column_stack([columns.options, columns.cells, counts])[counts > 0])

    bound = -np.inf

    def report_bound(event: Any) -> None:
        nonlocal bound
        # Whether no plan exists is for the final status to say.
        if event.data_out.mip_node_count and bound < event.data_out.mip_dual_bound < np.inf:
            bound = event.data_out.mip_dual_bound
            send(bound)

    highs = program.highs
    highs.cbMipImprovingSolution.subscribe(lambda event: report_plan(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(report_bound)
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible.value:
        report_plan(highs.getSolution().col_value)
    if status == highspy.HighsModelStatus.kInfeasible:
        send(np.inf)
    elif status == highspy.HighsModelStatus.kOptimal:
        send(info.mip_dual_bound if len(whole) else info.objective_function_value)
    return status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kOptimal)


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
    for time, row in zip(times, program.add_rows(np.ones(len(times)), np.inf), strict=True):
        covers = (time - runs[:, :, 0]) % per_day < runs[:, :, 1] - runs[:, :, 0]
        entries.append((np.flatnonzero(covers.any(axis=1)), row, 1))
    return entries

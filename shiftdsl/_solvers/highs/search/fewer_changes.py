"""Looks among the plans of one objective for the one that is nearest to the baseline."""

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays
from shiftdsl._solvers.common.head_counts import most_people
from shiftdsl._solvers.common.search import Candidate, Draft
from shiftdsl._solvers.highs.form.linear_form import LinearForm
from shiftdsl._solvers.highs.form.people import columns_of
from shiftdsl._solvers.highs.form.shift_rules import add_shift_rules
from shiftdsl._solvers.highs.programme import Programme

_FEW_VARIABLES = 600  # up to which every shift is on offer
_MOST_VARIABLES = 3_000
_MOST_NODES = 300


def with_fewer_changes(
    arrays: Arrays, plan: Candidate, seconds: float, may_improve: bool
) -> Draft | None:
    """Takes a problem with a limit on changes. Returns None where it is too large or too hard."""
    most = most_people(arrays, plan.cost)
    if (most > 0).sum(axis=0) @ arrays.variables_a_duty > _FEW_VARIABLES:
        in_use = np.isin(arrays.option_shifts, arrays.shifts_of(plan.crews))
        most *= in_use | ~arrays.is_new[arrays.option_shifts]
    columns, form = columns_of(most), LinearForm(arrays, is_exact=True)
    if arrays.variables_a_duty[columns.options].sum() + form.builder.column_count > _MOST_VARIABLES:
        return None
    people = form.add_people(form.builder, columns)
    integers = np.append(form.integers(people), form.service.integers)
    if arrays.shifts_matter:
        integers = np.append(integers, add_shift_rules(form, columns, people.counts, False)[0])
    piece = form.builder.piece()
    changes = np.bincount(form.changes, minlength=len(piece.costs)).astype(np.float64)
    programme = Programme(
        piece._replace(costs=changes), time_limit=seconds, mip_max_nodes=_MOST_NODES
    )
    (costly,) = np.nonzero(piece.costs)
    lowest = -np.inf if may_improve else plan.cost - 0.5
    programme.add_row(lowest, plan.cost + 0.5, costly, piece.costs[costly])
    programme.make_integer(integers)
    programme.solve()
    return form.draft(people, programme.values()) if programme.has_solution else None

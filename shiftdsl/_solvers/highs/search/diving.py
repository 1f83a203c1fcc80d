"""Integer head counts for a choice of shifts, with the breaks still fractional.

HiGHS's own search is slow to find any plan on tours. A dive rounds the variable that is nearest to
an integer, solves the relaxation again so that the others make up for it, and goes on. Branching is
for the last few people, once the dives have given it a cost to beat.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.search import FractionalPlan
from shiftdsl._solvers.highs.form.linear_form import LinearForm
from shiftdsl._solvers.highs.form.people import Columns
from shiftdsl._solvers.highs.programme import CLOSED_GAP, LEAN_OPTIONS, WARM_OPTIONS, Programme

_TOLERANCE = 1e-5
_JOBS_APART_MINUTES = 180
_NOISE = 3.0  # in the order of rounding, so that no two dives are the same
# A rounding that costs more than some random part of this share of a broken rule is also
# tried the other way.
_BEARABLE_SHARE = 0.01
# Presolve would take out the sums of hires, and some strong branching finds their worth.
_BRANCHING_OPTIONS = LEAN_OPTIONS | {
    "presolve": "off",
    "mip_pscost_minreliable": 4,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": CLOSED_GAP,
}


class _Node(NamedTuple):
    """A solution of the relaxation, within bounds on the head counts."""

    cost: float
    least: Floats
    most: Floats
    values: Floats


class HeadCounts:
    """The integer programme for one choice of shifts, which cost nothing here."""

    def __init__(self, arrays: Arrays, columns: Columns) -> None:
        self._arrays, self._columns = arrays, columns
        self._form = form = LinearForm(arrays, arrays.violation_cost)
        people = form.add_people(form.builder, columns)
        self._piece, self._counts = form.builder.piece(), people.counts
        hires = np.concatenate([people.sums[:0], *(own.variables for own in people.hires)])
        # A dive rounds totals first, then hires, then jobs that are hours apart side by side, and
        # then the head counts of all days side by side.
        parts = people.sums, hires, form.jobs.variables, people.counts
        self._variables = np.concatenate(parts)
        self._stages = np.arange(len(parts)).repeat(list(map(len, parts)))
        self._days = np.zeros(len(self._variables), np.int64)
        starts = arrays.jobs.starts[arrays.jobs.first_days[form.jobs.jobs]]
        self._days[self._stages == 2] = starts * arrays.slot_minutes // _JOBS_APART_MINUTES
        self._days[self._stages == 3] = columns.day_roles // arrays.role_count

    def branch(self, ceiling: float, seconds: float) -> FractionalPlan | None:
        """Returns the best plan below `ceiling` that branch and bound finds in the time."""
        programme = Programme(self._piece, **_BRANCHING_OPTIONS)
        programme.set(objective_bound=ceiling, time_limit=seconds)
        programme.make_integer(self._variables)
        programme.solve()
        cost = programme.highs.getObjectiveValue() if programme.has_solution else math.inf
        return self._plan(cost, programme.values()) if cost < ceiling else None

    def dive(self, ceiling: float, random: np.random.Generator) -> Iterator[FractionalPlan | None]:
        """Yields None after each rounding, and last the plan, unless its cost reaches `ceiling`."""
        programme, variables = Programme(self._piece, **WARM_OPTIONS), self._variables

        def solved(least: Floats, most: Floats) -> _Node:
            programme.hold(variables, least, most)
            cost = programme.highs.getObjectiveValue() if programme.solve() else math.inf
            return _Node(cost, least, most, programme.values())

        node = solved(np.zeros(len(variables)), self._piece.most[variables])
        bearable = self._arrays.violation_cost * _BEARABLE_SHARE * random.random() ** 3
        while node.cost < ceiling:
            own = node.values[variables]
            if not len(chosen := _nearest_to_integer(own, self._stages, self._days, random)):
                yield self._plan(node.cost, node.values)
                return
            yield None
            is_up, outcomes = np.rint(own) > own, []
            tries = [(chosen, is_up), (chosen[:1], is_up), (chosen[:1], ~is_up)]
            for which, goes_up in tries if len(chosen) > 1 else tries[1:]:
                least, most = node.least.copy(), node.most.copy()
                least[which] = np.where(goes_up[which], np.ceil(own[which]), least[which])
                most[which] = np.where(goes_up[which], most[which], np.floor(own[which]))
                outcomes.append(solved(least, most))
                if outcomes[-1].cost < node.cost + bearable:
                    break
            node = min(outcomes, key=lambda outcome: outcome.cost)

    def _plan(self, cost: float, values: Floats) -> FractionalPlan:
        people, shortfall = np.rint(values[self._counts]), self._form.cover.shortfall(values)
        options, day_roles, _ = self._columns
        job_moves = self._form.jobs.rounded(values)
        return FractionalPlan(cost, options, day_roles, people, shortfall, job_moves)


def _nearest_to_integer(
    values: Floats, stages: Ints, days: Ints, random: np.random.Generator
) -> Ints:
    """Returns fractional variables of the first stage with any: one a day, the nearest first."""
    off = np.abs(values - np.rint(values))
    is_open = off > _TOLERANCE
    is_open &= stages == stages[is_open].min(initial=stages.max(initial=0))
    noise = 1 + _NOISE * random.random(int(is_open.sum()))
    ranked = np.flatnonzero(is_open)[np.argsort(off[is_open] * noise, kind="stable")]
    return ranked[np.sort(np.unique(days[ranked], return_index=True)[1])]

"""The lower bounds of `auto`, from the cheapest to the dearest, and the time that each may take."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from shiftdsl._solvers.auto.tuning import BOUNDING
from shiftdsl._solvers.common.arrays import Arrays
from shiftdsl._solvers.common.interface import MIP_LARGEST_WEIGHT
from shiftdsl._solvers.common.search import FractionalPlan
from shiftdsl._solvers.highs.bounds.cutting_planes import bound_by_cuts
from shiftdsl._solvers.highs.bounds.edges import bound_by_edges, has_scarce_edges
from shiftdsl._solvers.highs.bounds.parts import bound_by_parts
from shiftdsl._solvers.highs.bounds.relaxation import (
    Relaxed,
    can_relax,
    relax,
    suits_simplex,
    useful_columns,
)
from shiftdsl._solvers.highs.process import HighsProcess, Send, overdue_after
from shiftdsl._solvers.staffing.surrogates import on_median_demand


def cost_of_demand(arrays: Arrays) -> float:
    """Returns what all demand costs at the cheapest wage, or as shortfall where that is cheaper."""
    slots = arrays.duty_slots
    contracts = arrays.option_contracts[slots > 0]
    may_work = arrays.allows.reshape(-1, arrays.day_count, arrays.role_count).any(axis=1)
    wages = np.where(may_work, arrays.wages, np.inf)[contracts] / slots[slots > 0, None]
    by_role, total = wages.min(axis=0, initial=np.inf), 0.0
    for skill, under in enumerate(arrays.under_weights):
        wage = min(
            own for own, skills in zip(by_role, arrays.roles, strict=True) if skill in skills
        )
        for needs in arrays.scenarios:
            demand = needs.demand[skill].sum()
            short = min(demand, np.minimum(needs.most_short[skill], needs.highest[skill]).sum())
            # Without a wage, nobody covers this skill: a plan has all of it short.
            total += short * min(wage, under) + (demand - short) * (
                wage if wage < np.inf else under
            )
    return float(total / len(arrays.scenarios) * (1 - 1e-12))


class LowerBounds:
    """Costs and bounds count in cost units."""

    def __init__(
        self,
        arrays: Arrays,
        seconds: float,
        threads: int,
        highs: HighsProcess,
        is_over: Callable[[], bool],
        on_rise: Callable[[float], None],
        on_plan: Callable[[FractionalPlan], None],
    ) -> None:
        self._arrays, self._seconds, self._highs = arrays, seconds, highs
        self._is_over, self._on_rise, self._on_plan = is_over, on_rise, on_plan
        self._relax_share = BOUNDING.relax_shares[threads > 1]
        self.highest = -math.inf

    def raise_to(self, bound: float) -> None:
        if bound > self.highest:
            self.highest = bound
            # HiGHS's tolerances grow with the weights.
            self._on_rise(bound - 1e-10 * self._arrays.violation_cost)

    def find_quick_ones(self) -> Relaxed | None:
        """Finds the bounds that need no plan, and returns the relaxation."""
        self._by_edges(None)
        relaxed = self._relax()
        if relaxed and relaxed.bound >= 1:
            self._by_edges(relaxed)
        return relaxed

    def by_cuts(self, relaxed: Relaxed, best: float) -> None:
        most = self._most_columns(BOUNDING.cut_columns)
        if most is None or not self._arrays.shifts_matter:
            return
        columns = useful_columns(relaxed, best)
        if len(columns.options) <= most:
            self._call(bound_by_cuts, columns, best, seconds=BOUNDING.cuts_share * self._seconds)

    def by_parts(self, relaxed: Relaxed, best: float) -> None:
        most = self._most_columns(BOUNDING.part_columns)
        # A job may leave its part, and jobs and service each have a limit that all parts share.
        if self._arrays.jobs.most_moved or self._arrays.service:
            return
        if most is not None and np.count_nonzero(relaxed.most) <= most:
            known, trial = (
                math.ceil(self.highest - 1e-4),
                BOUNDING.parts_trial_share * self._seconds,
            )
            self._call(
                bound_by_parts, known, best, trial, seconds=BOUNDING.parts_share * self._seconds
            )

    def _most_columns(self, each_second: int) -> float | None:
        """Returns the most columns for cuts or parts, or None where neither is worth a try.

        Staggered breaks multiply the variables, and both then gain little.
        """
        if self._seconds < BOUNDING.least_seconds or self._arrays.most_breaks:
            return None
        return min(BOUNDING.most_columns, each_second * self._seconds)

    def _relax(self) -> Relaxed | None:
        if not can_relax(self._arrays):
            return None
        seconds = math.inf
        arrays = self._arrays
        if not suits_simplex(arrays) or len(arrays.scenarios) > 1 or arrays.seats:
            seconds = float(np.clip(self._relax_share * self._seconds, *BOUNDING.relax_seconds))
        if median := on_median_demand(arrays):
            # It bounds nothing, but gives the search a start long before all scenarios are solved.
            share = seconds * BOUNDING.median_share
            if rough := self._solve_relaxation(median, share, lambda message: None):
                self._on_plan(rough.plan._replace(cost=math.inf))
        if relaxed := self._solve_relaxation(arrays, seconds, self._receive):
            self._on_plan(relaxed.plan)
        return relaxed

    def _solve_relaxation(self, arrays: Arrays, seconds: float, on_message: Send) -> Relaxed | None:
        is_overdue = overdue_after(seconds)
        return self._highs.call(
            partial(relax, sends_plans=True),
            *(arrays, seconds),
            give_up=lambda: self._is_over() or is_overdue(),
            on_message=on_message,
        )

    def _receive(self, message: float | FractionalPlan) -> None:
        if isinstance(message, FractionalPlan):
            self._on_plan(message)
        else:
            self.raise_to(message)

    def _by_edges(self, relaxed: Relaxed | None) -> None:
        if has_scarce_edges(self._arrays):
            seconds = float(np.clip(BOUNDING.edges_share * self._seconds, *BOUNDING.edges_seconds))
            self._call(bound_by_edges, relaxed, self.highest, seconds=seconds)

    def _call(self, task: Callable[..., None], *arguments: object, seconds: float) -> None:
        if self._arrays.largest_weight <= MIP_LARGEST_WEIGHT:
            is_overdue = overdue_after(seconds)
            self._highs.call(
                task,
                *(self._arrays, *arguments, seconds),
                give_up=lambda: self._is_over() or is_overdue(),
                on_message=self.raise_to,
            )

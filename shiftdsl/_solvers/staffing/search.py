"""The staffing search: coolings of growing length, from nobody, the incumbent or a rounded plan.

Its tasks are generators that yield every moment. Each has an annealer of its own, and several may
run at once, in different threads.
"""

import math
import threading
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Ints
from shiftdsl._solvers.common.search import Candidate, FractionalPlan
from shiftdsl._solvers.staffing.annealer import StaffingAnnealer, most_people_held
from shiftdsl._solvers.staffing.grouping import in_groups
from shiftdsl._solvers.staffing.offers import make_offers
from shiftdsl._solvers.staffing.rounding import rounded_crews
from shiftdsl._solvers.staffing.tuning import TUNING, scales_of

_NOBODY = np.zeros((0, 3), np.int64)
_STAGES = 60  # temperatures in a cooling
_ROWS_A_DUTY = 8  # leaves room for a poor estimate of the duties, and for proposals


class Effort(NamedTuple):
    """A task ends with the first of these. One of them is infinite."""

    steps: float
    deadline: float


class _Cooling(NamedTuple):
    start: Ints
    heat: float  # the first temperature, in prices of a slot
    steps: float
    is_linear: bool  # whether its start stems from a linear programme
    pressure: float = 0.0


class StaffingSearch:
    def __init__(self, arrays: Arrays, seed: int) -> None:
        self.group_size = math.ceil(scales_of(arrays).duties * _ROWS_A_DUTY / most_people_held(arrays))
        self.arrays = in_groups(arrays, self.group_size)  # all its plans count in such groups
        self._offers, self._scales, self._seed = make_offers(self.arrays), scales_of(self.arrays), seed
        self._lock = threading.Lock()
        self._suggested: FractionalPlan | None = None
        self._finisher: StaffingAnnealer | None = None
        self._finishing_random = np.random.default_rng([seed, 0])
        self.incumbent: Candidate | None = None
        self.linear_leads = False  # whether the incumbent stems from a linear programme
        self.is_finishing = False  # whether `finish` has work
        self.coolings = 0

    def adopt(self, plan: Candidate) -> None:
        """Takes a plan from elsewhere as the incumbent, if it is better."""
        if self.group_size == 1:
            self._keep(plan, self.linear_leads)

    def suggest(self, plan: FractionalPlan) -> None:
        """Leaves a plan for `finish`, unless a cheaper one is waiting."""
        shifts = np.unique(self.arrays.option_shifts[plan.options])
        with self._lock:
            if len(shifts) <= self._offers.most_shifts and (
                self._suggested is None or plan.cost < self._suggested.cost
            ):
                self._suggested, self.is_finishing = plan, True

    def best_shifts(self) -> list[int] | None:
        return self.arrays.shifts_of(self.incumbent.crews).tolist() if self.incumbent else None

    def explore(self, number: int, effort: Effort) -> Iterator[None]:
        """Cools from nobody and from the incumbent in turn. The first cooling is always whole."""
        annealer, random = self._annealer(), np.random.default_rng([self._seed, 1 + number])
        duties, started = self._scales.duties, time.monotonic()
        hottest = np.clip(TUNING.heat_a_duty * self._scales.crew_duties, TUNING.warm, TUNING.hottest)
        steps, done, count = max(TUNING.least_steps, TUNING.first_sweeps * duties), 0.0, 0
        left = math.inf
        while left > 0:
            is_last = left < steps * 2
            is_fresh = count < TUNING.first_fresh or count % 2 == 0
            cooling = _Cooling(_NOBODY, hottest if count else TUNING.warm, steps, False)
            if (incumbent := self.incumbent) and (is_last or self.linear_leads or not is_fresh):
                top = TUNING.warm if is_last or self.linear_leads else hottest
                heat = TUNING.cool * (top / TUNING.cool) ** random.random()
                cooling = _Cooling(incumbent.crews, heat, steps, self.linear_leads)
            if is_last:
                cooling = cooling._replace(steps=effort.steps - done)
            yield from self._cool(annealer, cooling, effort.deadline, random)
            done, count, now = done + cooling.steps, count + 1, time.monotonic()
            if is_last:
                return
            left = min(effort.steps - done, (effort.deadline - now) * done / max(1e-6, now - started))
            longest = min(TUNING.most_sweeps * duties, (done + left) * TUNING.longest_share)
            steps = max(steps, min(steps * TUNING.growth, longest))

    def finish(self, effort: Effort) -> Iterator[None]:
        """Rounds the plan that was suggested, if it can beat the incumbent, and cools it."""
        plan, random = self._suggested, self._finishing_random
        if plan and (self.incumbent is None or plan.cost < self.incumbent.cost):
            annealer = self._finisher = self._finisher or self._annealer()
            steps = max(TUNING.least_steps, TUNING.finishing_sweeps * self._scales.duties)
            crews = rounded_crews(self.arrays, plan, random)
            cooling = _Cooling(crews, TUNING.cool, min(steps, effort.steps), True)
            yield from self._cool(annealer, cooling, effort.deadline, random)
        with self._lock:
            self.is_finishing = self._suggested is not plan

    def _annealer(self) -> StaffingAnnealer:
        return StaffingAnnealer(self.arrays, self._offers)

    def _cool(
        self, annealer: StaffingAnnealer, cooling: _Cooling, deadline: float, random: np.random.Generator
    ) -> Iterator[None]:
        """Cools over its steps, or faster where the deadline is nearer."""
        annealer.load(cooling.start, int(random.integers(2**62)))
        if not len(cooling.start):
            yield from annealer.hire()
        started, done, share = time.monotonic(), 0, 0.0
        seconds = max(1e-6, (deadline - started) * TUNING.planned_share)
        while share < 1:
            steps = math.ceil(min(cooling.steps / _STAGES, 2**62))
            if math.isfinite(deadline):
                steps = min(steps, annealer.chunk)
            heat = cooling.heat * (TUNING.coldest / cooling.heat) ** share
            for _ in annealer.anneal(steps, heat, cooling.pressure):
                if annealer.best_cost < (self.incumbent.cost if self.incumbent else math.inf):
                    self._keep(annealer.best(), cooling.is_linear)
                yield
            done += steps
            share = max(done / cooling.steps, (time.monotonic() - started) / seconds)
        self.coolings += 1

    def _keep(self, plan: Candidate | None, is_linear: bool) -> None:
        with self._lock:
            if plan and (self.incumbent is None or plan.cost < self.incumbent.cost):
                self.incumbent, self.linear_leads = plan, is_linear

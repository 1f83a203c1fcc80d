"""The staffing search: coolings of growing length, from nobody, the incumbent or a rounded plan.

Its tasks are generators that yield every moment. Each has an annealer of its own, and several may
run at once, in different threads.
"""

import math
import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Ints
from shiftdsl._solvers.common.search import Candidate, FractionalPlan
from shiftdsl._solvers.staffing.annealer import Effort, StaffingAnnealer, most_people_held
from shiftdsl._solvers.staffing.grouping import in_groups
from shiftdsl._solvers.staffing.offers import make_offers
from shiftdsl._solvers.staffing.rounding import rounded_crews
from shiftdsl._solvers.staffing.tuning import TUNING, scales_of

_NOBODY = np.zeros((0, 3), np.int64)
_ROWS_A_DUTY = 8  # leaves room for a poor estimate of the duties, and for proposals


class _Start(NamedTuple):
    crews: Ints
    heat: float  # the first temperature, in prices of a slot
    is_linear: bool  # whether it stems from a linear programme's choice of shifts


class StaffingSearch:
    def __init__(self, arrays: Arrays, seed: int) -> None:
        self.group_size = math.ceil(
            scales_of(arrays).duties * _ROWS_A_DUTY / most_people_held(arrays)
        )
        self.arrays = in_groups(arrays, self.group_size)  # all its plans count in such groups
        self._offers, self._scales, self._seed = (
            make_offers(self.arrays),
            scales_of(self.arrays),
            seed,
        )
        self._lock = threading.Lock()
        self._suggested: FractionalPlan | None = None
        self._relaxed: FractionalPlan | None = None  # one on too many shifts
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
            if len(shifts) > self._offers.most_shifts:
                self._relaxed = plan
            elif self._suggested is None or plan.cost < self._suggested.cost:
                self._suggested, self.is_finishing = plan, True

    def best_shifts(self) -> list[int] | None:
        return self.arrays.shifts_of(self.incumbent.crews).tolist() if self.incumbent else None

    def explore(self, number: int, effort: Effort) -> Iterator[None]:
        """Cools again and again, each time for longer. The first cooling is quick."""
        annealer, random = self._annealer(), np.random.default_rng([self._seed, 1 + number])
        duties, seconds = self._scales.duties, effort.deadline - time.monotonic()
        own = Effort(max(TUNING.least_steps, TUNING.first_sweeps * duties))
        if math.isfinite(seconds):
            own = own._replace(deadline=time.monotonic() + min(TUNING.first_seconds, seconds / 4))
        longest = min(TUNING.most_sweeps * duties, effort.steps * TUNING.longest_share)
        for turn in count():
            started, is_last = time.monotonic(), own is effort
            yield from self._cool(annealer, self._start(turn, is_last, random), own, random)
            now, steps = time.monotonic(), max(own.steps, min(own.steps * TUNING.growth, longest))
            if is_last or own.steps >= effort.steps or now >= effort.deadline:
                return
            effort = effort._replace(steps=effort.steps - own.steps)
            span = min((now - started) * steps / own.steps, seconds * TUNING.longest_share)
            own = Effort(steps, now + seconds * TUNING.longest_share)
            # A cooling that would leave too little for the next takes all that is left.
            if effort.steps < steps * 1.5 or effort.deadline - now < span * 1.5:
                own = effort

    def finish(self, effort: Effort) -> Iterator[None]:
        """Rounds the plan that was suggested, if it can beat the incumbent, and cools it."""
        plan, random = self._suggested, self._finishing_random
        if plan and (self.incumbent is None or plan.cost < self.incumbent.cost):
            annealer = self._finisher = self._finisher or self._annealer()
            steps = max(TUNING.least_steps, TUNING.finishing_sweeps * self._scales.duties)
            start = _Start(rounded_crews(self.arrays, plan, random), TUNING.cool, True)
            yield from self._cool(
                annealer, start, effort._replace(steps=min(steps, effort.steps)), random
            )
        with self._lock:
            self.is_finishing = self._suggested is not plan

    def _annealer(self) -> StaffingAnnealer:
        return StaffingAnnealer(self.arrays, self._offers)

    def _start(self, turn: int, is_last: bool, random: np.random.Generator) -> _Start:
        """Starts afresh and from the incumbent in turn, and follows a linear plan that leads."""
        hottest = np.clip(
            TUNING.heat_a_duty * self._scales.crew_duties, TUNING.warm, TUNING.hottest
        )
        is_fresh = not is_last and (turn < TUNING.first_fresh or turn % 2 == 0)
        if (incumbent := self.incumbent) and not is_fresh:
            top = TUNING.cool if self.linear_leads else hottest
            heat = TUNING.cool * (top / TUNING.cool) ** random.random()
            return _Start(incumbent.crews, heat, self.linear_leads)
        if self.linear_leads and self._suggested:
            return _Start(rounded_crews(self.arrays, self._suggested, random), TUNING.cool, True)
        if self._relaxed and random.random() < TUNING.relaxed_share:
            return _Start(rounded_crews(self.arrays, self._relaxed, random), TUNING.warm, False)
        return _Start(_NOBODY, hottest, False)

    def _cool(
        self, annealer: StaffingAnnealer, start: _Start, effort: Effort, random: np.random.Generator
    ) -> Iterator[None]:
        def phases() -> Iterator[None]:
            if not len(start.crews):
                yield from annealer.hire()
            yield from annealer.thin_out(effort.part(TUNING.thinning_share))
            rest = effort
            if start.is_linear and self.arrays.most_breaks:
                yield from self._fit_breaks(
                    annealer, start.crews, effort.part(TUNING.breaks_share), random
                )
                rest = effort._replace(steps=effort.steps * (1 - TUNING.breaks_share))
            yield from annealer.cool(rest, start.heat, TUNING.coldest)
            yield from annealer.repair(
                int(min(effort.steps, TUNING.finishing_sweeps * self._scales.duties))
            )

        annealer.load(start.crews, int(random.integers(2**62)))
        for _ in phases():
            if annealer.best_cost < (self.incumbent.cost if self.incumbent else math.inf):
                self._keep(annealer.best(), start.is_linear)
            yield
        self.coolings += 1

    def _fit_breaks(
        self, annealer: StaffingAnnealer, crews: Ints, effort: Effort, random: np.random.Generator
    ) -> Iterator[None]:
        """Loads the crews with breaks that aim to leave no slot shorter than the linear plan does.

        A penalty that grows in each slot that stays short gets out of far more dead ends than
        cooling does.
        """
        assert self._suggested is not None
        arrays, seed = self.arrays, int(random.integers(2**62))
        if len(shortfall := self._suggested.shortfall):
            aims = zip(arrays.scenarios, np.ceil(shortfall - TUNING.aim_slack), strict=True)
            scenarios = (
                each._replace(most_short=np.minimum(each.most_short, aim)) for each, aim in aims
            )
            arrays = replace(arrays, scenarios=tuple(scenarios))
        fitter = StaffingAnnealer(arrays, self._offers)
        fitter.load(crews, seed)
        yield from fitter.fit_breaks(effort)
        if fitted := fitter.best():
            annealer.load(fitted.crews, seed)

    def _keep(self, plan: Candidate | None, is_linear: bool) -> None:
        with self._lock:
            if plan and (self.incumbent is None or plan.cost < self.incumbent.cost):
                self.incumbent, self.linear_leads = plan, is_linear

"""The staffing search: coolings of growing length, from nobody, the incumbent or a linear plan.

Its tasks are generators that yield every moment. Several may run at once, in different threads.
"""

import math
import threading
import time
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Ints
from shiftdsl._solvers.common.search import Candidate, FractionalPlan
from shiftdsl._solvers.staffing.annealer import Effort, StaffingAnnealer
from shiftdsl._solvers.staffing.offers import make_offers
from shiftdsl._solvers.staffing.rounding import rounded_crews
from shiftdsl._solvers.staffing.surrogates import aiming_at, group_size, in_groups, on_median_demand
from shiftdsl._solvers.staffing.tuning import TUNING, scales_of

_NO_CREWS = np.zeros((0, 3), np.int64)


class _Start(NamedTuple):
    crews: Ints
    heat: float  # the first temperature, in prices of a slot
    is_linear: bool = False  # whether it stems from a suggested plan
    is_fresh: bool = False  # whether its shifts are still to be chosen
    guide: FractionalPlan | None = None  # a plan whose cover its breaks are to aim at


class StaffingSearch:
    def __init__(self, arrays: Arrays, seed: int) -> None:
        self.group_size = group_size(arrays)
        self.arrays = arrays = in_groups(arrays, self.group_size)  # its plans count in such groups
        self._offers, self._scales, self._seed = make_offers(arrays), scales_of(arrays), seed
        self.daily_crew = self._scales.crew_duties / arrays.day_count
        self._median = on_median_demand(arrays)
        self._lock = threading.Lock()
        self._finishing_random = np.random.default_rng([seed, 0])
        self._suggested: FractionalPlan | None = None
        self._relaxed: FractionalPlan | None = None
        self.incumbent: Candidate | None = None
        self.linear_leads = False  # whether the incumbent stems from a suggested plan
        self.is_finishing = False  # whether `finish` has work
        self.coolings = 0

    def adopt(self, plan: Candidate) -> None:
        """Takes a plan from elsewhere as the incumbent, if it is better."""
        if self.group_size == 1 and (not self.incumbent or plan.cost < self.incumbent.cost):
            self._keep(plan, self.linear_leads)

    def suggest(self, plan: FractionalPlan) -> None:
        """Takes a plan whose cost counts all that the objective does, for `finish`."""
        with self._lock:
            if self._suggested is None or plan.cost < self._suggested.cost:
                self._suggested, self.is_finishing = plan, True

    def suggest_relaxed(self, plan: FractionalPlan) -> None:
        """Takes a plan made without the rules on shifts. Its cost is infinite if unknown."""
        arrays = self.arrays
        fits = len(np.unique(arrays.option_shifts[plan.options])) <= self._offers.most_shifts
        if fits and not arrays.shift_weight and arrays.short_share == 1 and plan.cost < math.inf:
            self.suggest(plan)
        else:
            self._relaxed = plan

    @property
    def gap(self) -> float:
        """The share of the incumbent's cost that the rules on shifts and whole people may cause."""
        if not (self.incumbent and self.incumbent.cost):
            return 1.0
        return 1 - self._relaxed.cost / self.incumbent.cost if self._relaxed else 0.0

    def best_shifts(self) -> list[int] | None:
        return self.arrays.shifts_of(self.incumbent.crews).tolist() if self.incumbent else None

    def explore(self, number: int, effort: Effort) -> Iterator[None]:
        """Cools again and again, each time for longer. The first cooling is quick."""
        random = np.random.default_rng([self._seed, 1 + number])
        seconds = effort.deadline - time.monotonic()
        longest = min(self._sweeps(TUNING.most_sweeps), effort.steps * TUNING.longest_share)
        own = Effort(self._sweeps(TUNING.first_sweeps))
        if math.isfinite(seconds):
            own = own._replace(deadline=time.monotonic() + min(TUNING.first_seconds, seconds / 4))
        for turn in count():
            started, is_last = time.monotonic(), own is effort
            yield from self._cool(self._start(turn, is_last, random), own, random)
            now = time.monotonic()
            steps = max(own.steps * TUNING.late_growth, min(own.steps * TUNING.growth, longest))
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
        if plan and (self.incumbent is None or plan.cost < self.incumbent.cost * TUNING.promising):
            steps = min(self._sweeps(TUNING.finishing_sweeps), effort.steps)
            yield from self._cool(self._rounded(plan, random), effort._replace(steps=steps), random)
        with self._lock:
            self.is_finishing = self._suggested is not plan

    def _sweeps(self, count: float) -> float:
        return max(TUNING.least_steps, count * self._scales.duties)

    def _start(self, turn: int, is_last: bool, random: np.random.Generator) -> _Start:
        """Starts afresh and from the incumbent in turn, and follows a linear plan that leads."""
        guide, crew = (
            self._suggested
            if self.linear_leads and random.random() < TUNING.guided_share
            else None,
            self._scales.crew_duties,
        )
        hottest = float(np.clip(TUNING.heat_a_duty * crew, TUNING.warm, TUNING.hottest))
        hottest *= TUNING.heat_spread ** random.random()
        is_fresh = not is_last and (turn < TUNING.first_fresh or turn % TUNING.reheating_turn > 0)
        if (incumbent := self.incumbent) and not is_fresh:
            heat = TUNING.cool * (1 if guide else (hottest / TUNING.cool) ** random.random())
            return _Start(incumbent.crews, heat, self.linear_leads, guide=guide)
        if guide:
            return self._rounded(guide, random)
        if self._relaxed and random.random() < TUNING.relaxed_share:
            return _Start(rounded_crews(self.arrays, self._relaxed, random), hottest, is_fresh=True)
        return _Start(_NO_CREWS, hottest, is_fresh=True)

    def _rounded(self, plan: FractionalPlan, random: np.random.Generator) -> _Start:
        return _Start(rounded_crews(self.arrays, plan, random), TUNING.cool, True, guide=plan)

    def _cool(self, start: _Start, effort: Effort, random: np.random.Generator) -> Iterator[None]:
        """Works on a surrogate problem first, where one helps, and then on the true one."""
        crews, heat, part = start.crews, start.heat, effort.part(TUNING.surrogate_share)
        surrogate: StaffingAnnealer | None = None
        if start.is_fresh and self._median:
            surrogate = StaffingAnnealer(self._median, self._offers, crews, random)
            yield from surrogate.anneal(part, heat)
        elif start.guide and self.arrays.most_breaks:
            # Its head counts are good, and poor breaks would upset them.
            aims = aiming_at(self.arrays, start.guide)
            surrogate = StaffingAnnealer(aims, self._offers, crews, random)
            yield from surrogate.fit_breaks(part)
        if surrogate and (found := surrogate.best()):
            crews, heat = found.crews, TUNING.cool
            effort = effort.after(part)
        annealer = StaffingAnnealer(self.arrays, self._offers, crews, random)
        own: tuple[float, int] | None = None  # the rank of the incumbent, once it is this cooling's
        for _ in annealer.anneal(effort, heat):
            to_beat = self.incumbent.cost if self.incumbent else math.inf
            is_tidier = own is not None and own[0] == to_beat and annealer.best_rank < own
            if annealer.best_cost < to_beat or is_tidier:
                own = annealer.best_rank
                self._keep(annealer.best(), start.is_linear)
            yield
        self.coolings += 1

    def _keep(self, plan: Candidate | None, is_linear: bool) -> None:
        with self._lock:
            if plan and (self.incumbent is None or plan.cost <= self.incumbent.cost):
                self.incumbent, self.linear_leads = plan, is_linear

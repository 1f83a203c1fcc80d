"""The staffing search: coolings of growing length, from nobody, the incumbent or a linear plan.

Its tasks are generators that yield every moment. Several may run at once, in different threads.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.search import Candidate, Draft, FractionalPlan
from shiftdsl._solvers.staffing.annealer import Effort, StaffingAnnealer
from shiftdsl._solvers.staffing.offers import make_offers
from shiftdsl._solvers.staffing.surrogates import (
    aiming_at,
    following_demand,
    group_size,
    in_groups,
    on_median_demand,
)
from shiftdsl._solvers.staffing.tuning import TUNING, scales_of

_NOBODY = Draft(np.zeros((0, 3), np.int64))


class _Start(NamedTuple):
    draft: Draft
    heat: float  # the first temperature, in prices of a slot
    is_linear: bool = False  # whether it stems from a suggested plan
    is_fresh: bool = False  # whether its shifts are still to be chosen
    guide: FractionalPlan | None = None  # a plan whose cover its breaks are to aim at


class StaffingSearch:
    def __init__(
        self, arrays: Arrays, seed: int, service_missed: Callable[[Draft], Floats] | None = None
    ) -> None:
        """Takes `service_missed` where only the scorer knows who is on the calls."""
        self._service_missed, self._margins = service_missed, 0 * arrays.service.least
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
        if fits and arrays.any_shift_will_do and plan.cost < math.inf:
            self.suggest(plan)
        else:
            self._relaxed = plan

    @property
    def gap(self) -> float:
        """The share of the incumbent's cost that lies above the relaxation."""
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
            return _Start(incumbent.draft, heat, self.linear_leads, guide=guide)
        if guide:
            return self._rounded(guide, random)
        takes_any = self.arrays.most_new_shifts is None
        if self._relaxed and takes_any and random.random() < TUNING.relaxed_share:
            return _Start(self._draft(self._relaxed, random), hottest, is_fresh=True)
        if self.arrays.limits.is_baseline.any() or not takes_any:
            options, day_roles, people = self.arrays.baseline.T
            today = FractionalPlan(math.inf, options, day_roles, 1.0 * people, np.zeros(0))
            return _Start(self._draft(today, random), hottest, is_fresh=True)
        return _Start(_NOBODY, hottest, is_fresh=True)

    def _rounded(self, plan: FractionalPlan, random: np.random.Generator) -> _Start:
        return _Start(self._draft(plan, random), TUNING.cool, True, guide=plan)

    def _draft(self, plan: FractionalPlan, random: np.random.Generator) -> Draft:
        job_moves = plan.job_moves if self._offers.movable_count else ()
        return Draft(rounded_crews(self.arrays, plan, random), job_moves)

    def _cool(self, start: _Start, effort: Effort, random: np.random.Generator) -> Iterator[None]:
        """Works on a surrogate problem first, where one helps, and then on the true one."""
        draft, heat, part = start.draft, start.heat, effort.part(TUNING.surrogate_share)
        surrogate: StaffingAnnealer | None = None
        easier = self._median if start.is_fresh else None
        if not easier and self.arrays.service and not len(draft.crews):
            easier = following_demand(self.arrays)
        if easier:
            surrogate = StaffingAnnealer(easier, self._offers, draft, random)
            yield from surrogate.anneal(part, heat)
        elif start.guide and self.arrays.most_breaks and not self.arrays.service:
            # Its head counts are good, and poor breaks would upset them.
            aims = aiming_at(self.arrays, start.guide)
            surrogate = StaffingAnnealer(aims, self._offers, draft, random)
            yield from surrogate.fit_breaks(part)
        if surrogate and (found := surrogate.best()):
            draft, heat = found.draft, TUNING.cool
            effort = effort.after(part)
        start = start._replace(draft=draft, heat=heat)
        yield from (self._anneal_for_the_scorer if self._service_missed else self._anneal)(
            start, effort, random
        )
        self.coolings += 1

    def _anneal(self, start: _Start, effort: Effort, random: np.random.Generator) -> Iterator[None]:
        annealer = StaffingAnnealer(self.arrays, self._offers, start.draft, random)
        own: tuple[float, ...] | None = None  # the incumbent's rank, once it is this cooling's
        for _ in annealer.anneal(effort, start.heat):
            to_beat = self.incumbent.cost if self.incumbent else math.inf
            is_tidier = own is not None and own[0] == to_beat and annealer.best_rank < own
            if annealer.best_cost < to_beat or is_tidier:
                own = annealer.best_rank
                self._keep(annealer.best(), start.is_linear)
            yield

    def _anneal_for_the_scorer(
        self, start: _Start, effort: Effort, random: np.random.Generator
    ) -> Iterator[None]:
        """Aims ever higher, until a plan has its service as the scorer shares its people out."""
        assert self._service_missed
        draft, heat, margins = start.draft, start.heat, self._margins
        part = effort.part(1 - 2 * TUNING.aiming_share)
        seconds = (effort.deadline - time.monotonic()) * TUNING.aiming_share
        for number in range(TUNING.most_aims):
            arrays = replace(self.arrays, service=self.arrays.service.raised(margins))
            annealer = StaffingAnnealer(arrays, self._offers, draft, random)
            yield from annealer.anneal(part, heat)
            found = annealer.best()
            if not found or (self.incumbent and found.cost >= self.incumbent.cost):
                return
            crews = found.crews.copy()
            crews[:, 2] *= self.group_size
            misses = self._service_missed(Draft(crews, found.job_moves)) / self.group_size
            if not misses.any():
                self._margins = margins / 2
                self._keep(found, start.is_linear)
                return
            margins = margins + misses * TUNING.overshoot * (1 + number)
            draft, heat = found.draft, TUNING.coldest
            part = Effort(effort.steps * TUNING.aiming_share, time.monotonic() + seconds)

    def _keep(self, plan: Candidate | None, is_linear: bool) -> None:
        with self._lock:
            if plan and (self.incumbent is None or plan.cost <= self.incumbent.cost):
                self.incumbent, self.linear_leads = plan, is_linear


def rounded_crews(arrays: Arrays, plan: FractionalPlan, random: np.random.Generator) -> Ints:
    """Rounds a linear plan to crews on legal tours, without breaks.

    What one shift loses goes to the next to start, in its role.
    """
    days, roles = np.divmod(plan.day_roles, arrays.role_count)
    tour_days = arrays.tour_days[arrays.option_contracts[plan.options]]
    # Options are in the order of their starts. A tour's days are rounded as one.
    keys = np.column_stack([tour_days, roles, days * (tour_days == 0), plan.options])
    groups, group_of = np.unique(keys, axis=0, return_inverse=True)
    group_of = group_of.ravel()
    wanted = np.bincount(group_of, plan.people / np.maximum(1, tour_days), len(groups))
    hired = np.diff(np.floor(np.cumsum(wanted) + random.uniform(0.1, 0.9)), prepend=0)
    crews = []
    for group in np.flatnonzero(hired > 0):
        (_, role, day, option), count = groups[group], int(hired[group])
        by_day = np.zeros(arrays.day_count)
        by_day[days[group_of == group]] = plan.people[group_of == group]
        people = {day: count}
        if groups[group, 0]:
            people = dict(enumerate(_on_tours(arrays, option, role, by_day, count)))
        crews += [[option, day * arrays.role_count + role, n] for day, n in people.items() if n]
    return np.array(crews, np.int64).reshape(-1, 3)


def _on_tours(arrays: Arrays, option: int, role: int, wanted: Floats, hired: int) -> Ints:
    """Deals each person the days that most lack people, and returns the people by day."""
    contract = arrays.option_contracts[option]
    rule, allowed = arrays.tours[contract], arrays.allows[contract, role :: arrays.role_count]
    assert rule is not None
    runs = np.array(rule.runs(np.flatnonzero(allowed).tolist(), arrays.day_count))
    lacking = np.where(allowed, wanted * hired * rule.days / wanted.sum(), -np.inf)
    people = np.zeros(arrays.day_count, np.int64)
    for _ in range(hired):
        left = lacking - people
        if rule.in_a_row:
            people[runs[left[runs].sum(axis=1).argmax()]] += 1
        else:
            people[np.argsort(-left, kind="stable")[: rule.days]] += 1
    return people

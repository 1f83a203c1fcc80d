"""Turns a design, which is a plan that was made without the rotas, into a plan with them.

1. Where the design's head counts have rotas as they stand, nothing changes.
2. Otherwise head counts and rotas are solved together, on the design's shifts.
3. A local search then changes shifts, and judges each choice by its linear relaxation.
4. With few shifts in all, one integer programme settles the rest, and gives a proof.

All of it runs in a process of its own, and sends each better plan, a proof, or a RotaTooLargeError.
"""

import math
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from shiftdsl._plan.plan import Plan
from shiftdsl._plan.rotas import head_counts, rota_of
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.arrays import Ints, problem_arrays
from shiftdsl._solvers.common.fewer_moves import with_fewer_moves
from shiftdsl._solvers.common.head_counts import affordable_people, ample_crew
from shiftdsl._solvers.common.interface import MIP_LARGEST_WEIGHT, Attempt, Bound, Found, Infeasible
from shiftdsl._solvers.common.search import Draft, service_missed
from shiftdsl._solvers.highs.form.linear_form import LinearForm
from shiftdsl._solvers.highs.form.people import Columns, columns_of
from shiftdsl._solvers.highs.process import Send
from shiftdsl._solvers.highs.programme import CLOSED_GAP
from shiftdsl._solvers.rota.automaton import RotaTooLargeError
from shiftdsl._solvers.rota.branching import Point, RotaProgramme
from shiftdsl._solvers.rota.form import FEW_SHIFTS, RotaForm, shifts_in
from shiftdsl._solvers.rota.shift_changes import ShiftChanges
from shiftdsl._solvers.rota.weeks import find_weeks

FINDER = "auto"
_AN_HOUR = 3600.0


@dataclass(frozen=True)
class RotaTuning:
    """benchmarks/weeks measures a change to these."""

    as_it_stands: float = 0.5  # the share of the time left for step 1
    first_rota_seconds: float = 0.6  # for a rough first rota; it doubles where that is too short
    branching: float = 0.15  # for HiGHS's search on one choice of shifts
    completing: float = 0.5  # for the rotas and the breaks of some head counts
    dive_solves: int = 30
    tries_a_dive: int = 12  # of the local search, before a better choice gets its head counts
    tries_without_a_clock: int = 40
    few_columns: int = 1_500  # with no more, and few shifts, step 4 is tried
    most_relaxed: int = 60_000  # variables of the lenient relaxation over all shifts
    most_aims: int = 6  # at more service, each by so many times what the last one missed
    overshoot: float = 1.3
    tie_seconds: float = 4.0  # to look for fewer people at the same objective
    tie_searches: int = 60  # in place of those, without a clock


TUNING = RotaTuning()


@dataclass(frozen=True)
class RotaTask:
    problem: Problem
    design: Found | None
    best: Found | None  # with rotas
    bound: Fraction
    seconds: float
    seconds_for_a_plan: float  # in their place, until there is one with rotas
    seed: int
    may_rework: bool  # a design that has rotas as it stands
    is_last: bool  # no better design will follow


def search_rotas(send: Send, task: RotaTask) -> None:
    _RotaSearch(send, task).run()


def has_plan(send: Send, problem: Problem, design: Found | None) -> bool | None:
    """Says whether any plan with rotas exists. It may never end, where that is hard to tell."""
    events: list[object] = []
    _search_for_any(events.append, problem, design).run()
    return False if Infeasible() in events else any(isinstance(e, Found) for e in events) or None


def may_have_plan(send: Send, problem: Problem) -> bool:
    """Asks only the lenient relaxation, which is quick, and is sure only of a no."""
    with suppress(RotaTooLargeError):
        return _search_for_any(send, problem).promising_shifts() is not None
    return True


def _search_for_any(send: Send, problem: Problem, design: Found | None = None) -> "_RotaSearch":
    task = RotaTask(problem, design, None, Fraction(), _AN_HOUR, _AN_HOUR, 0, False, is_last=True)
    return _RotaSearch(send, task, wants_any=True)


class _RotaSearch:
    def __init__(self, send: Send, task: RotaTask, wants_any: bool = False) -> None:
        self._send, self._task, self._wants_any = send, task, wants_any
        self._problem, self._plain = task.problem, replace(task.problem, rotas=())
        self._started, self._haste = time.monotonic(), TUNING.first_rota_seconds
        self._arrays, self._best, self._bound = problem_arrays(task.problem), task.best, task.bound
        if wants_any:
            self._arrays = self._arrays.without_costs()
        # The linear form overrates service, so the search for plans aims above its limits.
        self._aims = self._arrays

    def run(self) -> None:
        try:
            self._search()
        except RotaTooLargeError as refusal:
            self._send(refusal)

    def _search(self) -> None:
        design, task = self._task.design, self._task
        if design and self._cost(design) <= self._ceiling:
            self._offer(design, self._attempt.part(TUNING.as_it_stands))
        is_kept = bool(design and self._ceiling <= self._cost(design))
        if is_kept and not (task.may_rework and task.is_last):
            return
        if not is_kept and not self._is_proven:
            self._rework(self._shifts_of(design) if design else None)
        if self._best and task.is_last and not self._wants_any:
            self._send_people_home(self._best)

    @property
    def _attempt(self) -> Attempt:
        seconds = self._task.seconds if self._best else self._task.seconds_for_a_plan
        return Attempt(self._started + seconds, seed=self._task.seed)

    @property
    def _ceiling(self) -> float:
        return self._cost(self._best) if self._best else math.inf

    @property
    def _is_proven(self) -> bool:
        return bool(self._best and (self._wants_any or self._best.objective <= self._bound))

    @property
    def _is_settled(self) -> bool:
        return self._is_proven or self._attempt.is_over

    def _cost(self, found: Found) -> int:
        return self._problem.in_units(found.objective)

    def _shifts_of(self, found: Found) -> list[int]:
        return sorted({self._problem.options[key[0]].shift for key in found.staffing})

    def _columns(self, shifts: Sequence[int] | None = None, ceiling: float = math.inf) -> Columns:
        most = self._most if math.isinf(ceiling) else affordable_people(self._arrays, ceiling)
        if shifts is not None:
            most = most * np.isin(self._arrays.option_shifts, shifts)
        return columns_of(most)

    @cached_property
    def _most(self) -> Ints:
        return affordable_people(self._arrays, self._ceiling)

    @cached_property
    def _ample(self) -> int:
        """More people than a crew is likely to need."""
        on_rotas = (int(rules.line("people").least) for rules in self._problem.rotas)
        return max(ample_crew(self._arrays), *on_rotas)

    @cached_property
    def _is_small(self) -> bool:
        if self._problem.choice_count > TUNING.few_columns:
            return False
        each = (shifts_in(self._problem, rules, self._columns()) for rules in self._problem.rotas)
        return all(len(set(shifts.values())) <= FEW_SHIFTS for shifts in each)

    def _rework(self, shifts: list[int] | None) -> None:
        if shifts:
            self._staff(shifts)
        if self._attempt.is_over:
            return
        if self._best is None or not shifts:
            if (promising := self.promising_shifts()) is None:
                self._send(Infeasible())
                return
            shifts = shifts or promising
        if not (self._is_small and len(shifts) == len(self._problem.shifts)):
            self._change_shifts(shifts)
        if self._is_small and not self._is_settled:
            self._solve_exactly()

    def promising_shifts(self) -> list[int] | None:
        """Returns the shifts that a lenient relaxation uses most, or None if that has no plan."""
        arrays, columns = self._arrays, self._columns()
        if arrays.variables_a_duty[columns.options].sum() > TUNING.most_relaxed:
            return []
        form = RotaForm(self._problem, arrays, columns, is_lenient=True)
        point, is_complete = form.of_head_counts.relax(self._attempt)
        if point is None:
            return None if is_complete else []
        people = np.bincount(
            arrays.option_shifts[columns.options], point.values[form.people.counts]
        )
        order = np.argsort(-people)[: min(self._problem.most_shifts, np.count_nonzero(people))]
        return sorted(order.tolist())

    def _change_shifts(self, shifts: list[int]) -> None:
        """Searches until the time is up. Where a proof may follow, it stops once it has stalled."""
        starts = [shifts, *([self._shifts_of(self._best)] if self._best else [])]
        if self._is_settled:
            return
        search = ShiftChanges(self._problem, self._aims, self._columns, starts, self._attempt)
        enough = TUNING.tries_without_a_clock if math.isinf(self._attempt.deadline) else math.inf
        enough = TUNING.tries_a_dive if self._is_small else enough
        staffed, tries = [shifts] if self._task.design else [], 0
        while not self._is_settled:
            if search.shifts not in staffed and search.cost < self._ceiling:
                staffed.append(search.shifts)
                self._staff(search.shifts)
            elif tries >= enough:
                return
            for _ in range(TUNING.tries_a_dive):
                search.try_once()
            tries += TUNING.tries_a_dive

    def _staff(self, shifts: Sequence[int]) -> None:
        """Looks for head counts and rotas on these shifts."""
        for _ in range(TUNING.most_aims):
            aims = self._aims
            self._staff_once(shifts)
            if aims is self._aims or self._is_settled:
                return

    def _staff_once(self, shifts: Sequence[int]) -> None:
        columns = self._columns(shifts)
        # Without a known plan to bound them, HiGHS's first solutions have people by the thousand.
        columns = columns._replace(most=np.minimum(columns.most, self._ample))
        form, aims = RotaForm(self._problem, self._aims, columns), self._aims
        if point := form.of_head_counts.dive(self._attempt, TUNING.dive_solves, self._ceiling):
            self._complete(form, point)
        if aims is not self._aims:
            return
        if point and self._ceiling > point.cost + CLOSED_GAP:  # its weeks made no single cycle
            whole, attempt = form.of_everything, self._attempt.part(TUNING.completing)
            point = whole.dive(attempt, TUNING.dive_solves, self._ceiling)
            if point := whole.joined(point, attempt, self._ceiling):
                self._complete(form, point)
        if not self._task.is_last:  # a better design is then more likely to help than more time
            self._task = replace(self._task, seconds_for_a_plan=self._task.seconds)
        if not self._is_settled:
            self._branch(
                form, self._attempt.part(TUNING.branching if self._best else TUNING.completing)
            )

    def _solve_exactly(self) -> None:
        form = RotaForm(
            self._problem, self._arrays, self._columns(ceiling=self._ceiling), is_exact=True
        )
        if self._branch(form, self._attempt) and self._arrays.largest_weight <= MIP_LARGEST_WEIGHT:
            self._send(Bound(self._best.objective) if self._best else Infeasible())

    def _send_people_home(self, best: Found) -> None:
        """Looks for a plan of the same objective with fewer people on its rotas."""
        attempt, shifts = self._attempt, None if self._is_small else self._shifts_of(best)
        if math.isfinite(attempt.deadline):
            attempt = replace(
                attempt, deadline=min(attempt.deadline, time.monotonic() + TUNING.tie_seconds)
            )
        form = RotaForm(self._problem, self._arrays, self._columns(shifts, self._ceiling))
        self._branch(form, attempt, counts_people=True)

    def _branch(self, form: RotaForm, attempt: Attempt, counts_people: bool = False) -> bool:
        """Says whether the best plan is then proven best on the form's shifts, or none to exist."""

        def to_beat() -> float:
            return _people(self._best) if counts_people and self._best else self._ceiling

        searches = (
            TUNING.tie_searches if counts_people and math.isinf(attempt.deadline) else math.inf
        )
        for programme in (form.of_head_counts, form.of_everything):
            if counts_people:
                programme = programme.within(self._ceiling).costing(form.sizes, 1)
            point, is_complete = programme.branch(
                attempt, to_beat(), partial(self._complete, form), searches=searches
            )
            if not is_complete or point is None or to_beat() < point.cost + CLOSED_GAP:
                return is_complete
        return False

    def _complete(self, form: RotaForm, point: Point) -> None:
        """Gives head counts their breaks and their rotas, if it can."""
        attempt, people = self._attempt.part(TUNING.completing), form.people
        values, job_moves = point.values, form.form.jobs.rounded(point.values)
        if not np.allclose(values[people.leaving], np.rint(values[people.leaving]), atol=1e-5):
            counts, linear = np.rint(values[people.counts]), LinearForm(form.form.arrays)
            columns = Columns(*(part[counts > 0] for part in people.columns))
            people = linear.add_people(linear.builder, columns)
            breaks = RotaProgramme(linear.builder.piece(), [people.variables])
            breaks = breaks.holding(people.counts, counts[counts > 0], counts[counts > 0])
            made = linear.jobs.values(job_moves)
            breaks = breaks.holding(linear.jobs.variables, made, made)
            if not (placed := breaks.dive(attempt, 0) or breaks.branch(attempt).best):
                return
            values = placed.values
        draft, aims = Draft(people.crews(values), job_moves), form.form.arrays
        if aims.service and (misses := service_missed(self._plain, aims, draft)).any():
            self._aims = replace(aims, service=aims.service.raised(misses * TUNING.overshoot))
        staffing = self._arrays.staffing(draft.crews)
        found = Found(staffing, Fraction(), FINDER, job_moves)
        self._offer(with_fewer_moves(self._plain, found, attempt, may_improve=True), attempt)

    def _offer(self, found: Found, attempt: Attempt) -> None:
        """Sends a plan if its head counts have rotas, and it is better."""
        plan, objective = found.scored(self._plain)
        if plan.broken or (self._best and objective > self._best.objective):
            return
        found, rough = replace(found, objective=objective), None
        if not (self._best or self._task.is_last):
            soon = replace(attempt, deadline=min(attempt.deadline, time.monotonic() + self._haste))
            if (rough := self._with_rotas(found, plan, soon, is_kind=False)) is None:
                self._haste *= 1 + soon.is_over
                return
            self._take(rough)
            attempt = self._attempt
        whole = self._with_rotas(found, plan, attempt, is_kind=not self._wants_any)
        if whole and (not self._best or _rank(whole) < _rank(self._best, is_rough=bool(rough))):
            self._take(whole)

    def _with_rotas(
        self, found: Found, plan: Plan, attempt: Attempt, is_kind: bool
    ) -> Found | None:
        rotas = []
        for rules in self._problem.rotas:
            weeks, _ = find_weeks(rules, head_counts(self._problem, rules, plan), attempt, is_kind)
            if weeks is None:
                return None
            rotas += [rota_of(rules, weeks)] if weeks else []
        return replace(found, rotas=rotas)

    def _take(self, found: Found) -> None:
        self._best = found
        self._send(found)


def _rank(found: Found, is_rough: bool = False) -> tuple[Fraction, int, bool]:
    return found.objective, _people(found), is_rough


def _people(found: Found) -> int:
    return sum(rota.people for rota in found.rotas)

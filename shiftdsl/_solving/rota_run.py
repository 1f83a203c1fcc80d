"""Solves a problem with rotas: a solver designs shifts without them, and then they are added.

Our own solvers do that in ever longer passes, so that a legal plan comes early.
"""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from fractions import Fraction

from shiftdsl._basics.errors import EngineError, ShiftError
from shiftdsl._plan.plan import Plan, Progress
from shiftdsl._plan.rotas import with_rotas
from shiftdsl._problem.problem import Problem
from shiftdsl._problem.rotas import without_rotas
from shiftdsl._solvers.common.interface import Attempt, Bound, Event, Infeasible
from shiftdsl._solvers.highs.process import HighsProcess
from shiftdsl._solvers.rota.search import RotaTask, search_rotas
from shiftdsl._solving.failures import is_of_use
from shiftdsl._solving.incumbent import Incumbent, as_start
from shiftdsl._solving.request import Request
from shiftdsl._solving.rota_finding import find_rotas, rotas_in
from shiftdsl._solving.watcher import Watcher

Design = Callable[[Problem, Request, Watcher, Iterable[Plan]], Plan]

_FIRST_SECONDS, _SECONDS_PER_CHOICE, _GROWTH = 0.8, 2e-5, 6  # of a pass
# The design's share of a pass: where rotas have so far cost nothing, and where they have.
_FREE_SHARE, _COSTLY_SHARE, _FIRST_SHARE = 0.8, 0.4, 0.3
_NOTICEABLE = Fraction(2, 1000)  # of the objective
_LEAST_SECONDS = 1.5  # for the rotas while there is no plan, even past the time limit
_PLANLESS_SHARE = 0.4  # of all the time left, likewise
_GRACE, _TICK = 0.5, 0.1
_REWORKED = (
    "The head counts of {}'s plan had no rota, or none was found in time, so our own search "
    "changed that plan."
)
_NONE_FOR_INCLUDES = "The solver's plan has no rota, and under --include we may not change it."


class RotaRun(Watcher):
    """It also watches the design, whose plans are not legal yet and are kept from the user."""

    def __init__(
        self,
        problem: Problem,
        request: Request,
        watcher: Watcher,
        stop: threading.Event,
        design: Design,
    ) -> None:
        self._problem, self._plain, self._request = problem, without_rotas(problem), request
        self._watcher, self._stop, self._design = watcher, stop, design
        self._started = self._told_at = time.monotonic()
        self._deadline = self._started + request.seconds
        self._incumbent, self._highs = Incumbent(problem), HighsProcess()
        self._designed: Plan | None = None

    def progress(self, now: Progress | None = None) -> None:
        self._told_at = time.monotonic()
        self._watcher.progress(self._incumbent.progress(self._elapsed))

    def solve(self, known: Iterable[Plan]) -> Plan:
        request, known, failure = self._request, list(known), None
        if request.includes:
            return self._with_own_constraints()
        for plan in known if request.warm else ():
            if start := as_start(self._problem, plan):
                self._record(start)
        with closing(self._highs):
            self._highs.prepare(search_rotas)
            try:
                self._run_passes(known)
            except EngineError as raised:
                failure = raised
        return self._plan(failure)

    @property
    def _elapsed(self) -> float:
        return time.monotonic() - self._started

    def _with_own_constraints(self) -> Plan:
        """We cannot see a user's constraints, so the design must have its rotas as it stands."""
        request = replace(self._request, time_limit=self._request.seconds * _FREE_SHARE)
        plan = self._design(self._plain, request, self, ())
        if plan.objective is None:
            return plan
        attempt = Attempt(max(self._deadline, time.monotonic() + _LEAST_SECONDS), stop=self._stop)
        answers = find_rotas(self._problem, plan, attempt)
        if (rotas := rotas_in(answers)) is not None:
            own = {limit.rule for limit in self._problem.limits}
            totals = tuple(total for total in plan.totals if total.rule in own)
            return with_rotas(self._problem, replace(plan, totals=totals), rotas)
        nothing = self._incumbent.plan(request.solver, "time", self._elapsed)
        return replace(nothing, messages=(_NONE_FOR_INCLUDES,))

    def _run_passes(self, known: list[Plan]) -> None:
        for end in self._ends_of_passes():
            if not self._incumbent.has_proof:
                self._run_design(known, end)
            designed = self._designed
            assert designed is not None
            # After a proof, one more pass looks for fewer people.
            if designed.stopped_by == "proof" or self._incumbent.has_proof:
                end = self._deadline
            if designed.status == "infeasible":
                self._record(Infeasible())
            elif designed.stopped_by != "error" or designed.objective is not None:
                self._add_rotas(designed, end, is_last=end == self._deadline)
            if designed.stopped_by == "error":
                raise EngineError("\n".join(designed.messages))
            has_no_plan = self._incumbent.has_proof and not self._incumbent.best
            if end == self._deadline or self._stop.is_set() or has_no_plan:
                return

    def _ends_of_passes(self) -> Iterator[float]:
        seconds = _FIRST_SECONDS + self._problem.choice_count * _SECONDS_PER_CHOICE
        has_passes = self._request.is_own and not self._request.steps
        while has_passes and time.monotonic() + 2 * seconds < self._deadline:
            yield time.monotonic() + seconds
            seconds *= _GROWTH
        yield self._deadline

    def _run_design(self, known: list[Plan], end: float) -> None:
        best, before, share = self._incumbent.best, self._designed, _FREE_SHARE
        if before is None and end < self._deadline:
            share = _FIRST_SHARE
        elif before and not (best and _is_near(best.objective, before.objective or 0)):
            share = _COSTLY_SHARE
        seconds = max(_TICK, share * (end - time.monotonic()))
        request = replace(self._request, time_limit=seconds)
        self._designed = self._design(self._plain, request, self, [*known, *filter(None, [before])])
        if self._designed.bound is not None:
            unit = self._problem.cost_unit
            self._record(Bound(round(Fraction(self._designed.bound) / unit) * unit))

    def _add_rotas(self, designed: Plan, end: float, is_last: bool) -> None:
        request, incumbent = self._request, self._incumbent
        seconds = end - time.monotonic() if not request.steps or request.time_limit else math.inf
        started = time.monotonic()
        for_a_plan = max(seconds, _LEAST_SECONDS, _PLANLESS_SHARE * (self._deadline - started))

        def give_up() -> bool:
            if time.monotonic() > self._told_at + _TICK:
                self.progress()
            allowed = seconds if incumbent.best else for_a_plan
            return self._stop.is_set() or time.monotonic() > started + allowed + _GRACE

        task = RotaTask(
            self._problem,
            as_start(self._plain, designed),
            incumbent.best,
            incumbent.bound or Fraction(),
            seconds,
            for_a_plan,
            request.seed,
            may_rework=request.is_own,
            is_last=is_last,
        )
        self._highs.call(search_rotas, task, give_up=give_up, on_message=self._receive)

    def _receive(self, message: Event | EngineError) -> None:
        if not isinstance(message, EngineError):
            self._record(message)
        elif self._incumbent.best is None:
            raise message

    def _record(self, event: Event) -> None:
        before = self._incumbent.best
        self._incumbent.record(event, self._elapsed, wins_ties=True)
        self.progress()
        best = self._incumbent.best
        if best and best is not before and is_of_use(self._problem, best.objective):
            self._watcher.found(self._incumbent.plan(self._request.solver, None, self._elapsed))

    def _plan(self, failure: ShiftError | None) -> Plan:
        request, designed, best = self._request, self._designed, self._incumbent.best
        assert designed is not None
        used_steps = designed.stopped_by in ("steps", "proof") and bool(request.steps)
        stopped_by = self._incumbent.stop_reason(used_steps, self._stop.is_set(), failure)
        plan = self._incumbent.plan(request.solver, stopped_by, self._elapsed)
        messages = [str(failure)] if stopped_by == "error" else list(designed.messages)
        if best and designed.shifts and not request.is_own and best.by != designed.found_by:
            messages.append(_REWORKED.format(designed.found_by))
        return replace(
            plan,
            strategy=designed.strategy,
            compile_seconds=designed.compile_seconds,
            messages=tuple(dict.fromkeys((*plan.messages, *messages))),
        )


def _is_near(objective: Fraction, other: float) -> bool:
    return abs(objective - Fraction(other)) <= objective * _NOTICEABLE

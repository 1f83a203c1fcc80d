"""Keeps the best plan and bound of a solve, and checks what solvers report against the scorer."""

import math
import time
from dataclasses import replace
from fractions import Fraction

from shiftdsl._basics.errors import EngineError, ShiftError
from shiftdsl._basics.text import number_text, plain_number
from shiftdsl._plan.jobs import job_moves_of
from shiftdsl._plan.plan import Plan, Progress, Status, StopReason
from shiftdsl._plan.scorer import Scored, no_plan, staffing_of
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.interface import (
    Began,
    Bound,
    Caveat,
    Compiled,
    Event,
    Found,
    Infeasible,
)


def as_start(problem: Problem, plan: Plan) -> Found | None:
    """Returns a plan of a similar problem as a start, if it is legal for this one too."""
    if plan.objective is None or plan.days != problem.calendar.days:
        return None
    staffing, job_moves = staffing_of(problem, plan.shifts), job_moves_of(problem, plan.jobs)
    if staffing is None or job_moves is None:
        return None
    found = Found(staffing, Fraction(), plan.found_by or "baseline", job_moves, rotas=plan.rotas)
    scored, objective = found.scored(problem)
    return None if scored.broken else replace(found, objective=objective, rotas=scored.rotas)


class Incumbent:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._scored: Scored | None = None
        self.bound: Fraction | None = None
        self._is_infeasible = False
        self._caveats: list[str] = []
        self._strategy: str | None = None
        self.compile_seconds: float | None = None
        self.scoring_seconds = 0.0  # of the last plan
        self.best: Found | None = None  # with the scorer's objective
        self.history: list[Progress] = []

    @property
    def has_proof(self) -> bool:
        return self._is_infeasible or (self.best is not None and self.best.objective == self.bound)

    def record(self, event: Event, seconds: float, wins_ties: bool = False) -> None:
        """Records a solver's event. Raises EngineError if it contradicts the scorer."""
        match event:
            case Found():
                self._check_plan(event, wins_ties)
            case Bound(value):
                self.bound = max(value, self.bound or Fraction())
            case Infeasible():
                self._is_infeasible = True
            case Compiled():
                self.compile_seconds = round(seconds, 3)
            case Began(strategy) if self._strategy != "rounds":  # rounds may end with "whole"
                self._strategy = strategy
            case Caveat(text):
                self._caveats.append(text)
        self._check_proofs()
        # Keeps the history in time order: a bound may arrive while a plan waits to be scored.
        point = self.progress(max(seconds, self.history[-1].seconds if self.history else 0))
        if point[1:] != (self.history[-1][1:] if self.history else (None, None)):
            self.history.append(point)

    def progress(self, seconds: float) -> Progress:
        objective = plain_number(self.best.objective) if self.best else None
        bound = None if self.bound is None else plain_number(self.bound)
        return Progress(round(seconds, 3), objective, bound)

    def stop_reason(
        self, used_steps: bool, is_interrupted: bool, failure: ShiftError | None
    ) -> StopReason:
        if self.has_proof:
            return "proof"
        if is_interrupted:
            return "interrupt"
        if failure:
            return "error"
        return "steps" if used_steps else "time"

    def plan(self, solver: str, stopped_by: StopReason | None, seconds: float) -> Plan:
        if self._scored and self.best:
            status: Status = "optimal" if self.has_proof else "feasible"
            plan = replace(self._scored.plan, status=status, found_by=self.best.by)
        else:
            plan = no_plan(self._problem, "infeasible" if self._is_infeasible else "unknown")
        return replace(
            plan,
            solver=solver,
            strategy=self._strategy,
            stopped_by=stopped_by,
            bound=None if self._is_infeasible else self.progress(seconds).bound,
            seconds=round(seconds, 3),
            compile_seconds=self.compile_seconds,
            history=tuple(self.history),
            messages=(*plan.messages, *self._caveats),
        )

    def _check_plan(self, found: Found, wins_ties: bool) -> None:
        started = time.perf_counter()
        scored = found.scored(self._problem)
        self.scoring_seconds = time.perf_counter() - started
        if scored.plan.broken:
            raise self._distrust(
                f"{found.by} gave a plan that breaks a rule: {scored.plan.broken[0]}"
            )
        if scored.objective > found.objective:
            claimed, real = number_text(found.objective), number_text(scored.objective)
            raise self._distrust(f"{found.by} put a plan at {claimed}, but it scores {real}")
        to_beat = self.best.objective if self.best else math.inf
        if scored.objective < to_beat or (wins_ties and scored.objective == to_beat):
            self._scored, self.best = scored, replace(found, objective=scored.objective)
        if not scored.objective and self.bound is None:
            self.bound = Fraction()  # no cost is negative

    def _check_proofs(self) -> None:
        if self.best is None:
            return
        if self._is_infeasible:
            raise self._distrust("the solver said that no plan exists, but one does")
        if self.bound is not None and self.bound > self.best.objective:
            bound, real = number_text(self.bound), number_text(self.best.objective)
            raise self._distrust(f"the solver gave a bound of {bound}, but a plan scores {real}")

    def _distrust(self, reason: str) -> EngineError:
        self.bound, self._is_infeasible = None, False
        self.history = [point._replace(bound=None) for point in self.history]
        return disagreement(reason)


def disagreement(reason: str) -> EngineError:
    return EngineError(f"the scorer disagrees with the solver: {reason}. This is a bug.")

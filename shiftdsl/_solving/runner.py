"""Runs any solver: keeps the clock, heeds Ctrl-C, and has every plan scored."""

import threading
import time
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import NamedTuple

from shiftdsl._basics.errors import EngineError, ShiftError
from shiftdsl._plan.plan import Plan, Progress, StopReason
from shiftdsl._plan.scorer import no_plan, score_staffing, staffing_of
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.interface import Event, Found, Infeasible, Job, Solver, SolverInfo
from shiftdsl._solving.interrupts import deferred_interrupts
from shiftdsl._solving.ledger import Ledger
from shiftdsl._solving.request import Request, core_count
from shiftdsl._solving.second_opinion import doubting

_TICK = 0.1
# Past the deadline, a solver has this long to hand in its plan, and then this long to end.
_GRACE, _PATIENCE = 1.0, 1.2


class Watcher:
    """Is told how a solve goes. This one keeps quiet."""

    def announce(self, work: str, share_done: float | None) -> None:
        """One-time work, off the clock."""

    def progress(self, now: Progress) -> None:
        """Several times a second, and whenever the plan or the bound improves."""


class Outcome(NamedTuple):
    plan: Plan
    info: SolverInfo | None  # None where the solver could not be set up


class _Finished(NamedTuple):
    failure: BaseException | None


_Messages = SimpleQueue[tuple[float, Event | _Finished]]


def run(
    problem: Problem,
    request: Request,
    watcher: Watcher | None = None,
    known: Iterable[Plan] = (),
    interrupted: threading.Event | None = None,
) -> Outcome:
    """Solves, starting from the best of the `known` plans that is valid here.

    A failing solver raises nothing: the plan is `stopped_by` "error", and its `messages` say why.
    Setting `interrupted` acts as Ctrl-C does.
    """
    watcher = watcher or Watcher()
    solver = request.make_solver()
    try:
        info = solver.prepare(watcher.announce)
    except EngineError as failure:
        plan = replace(no_plan(problem, "unknown"), solver=request.solver, stopped_by="error")
        return Outcome(replace(plan, messages=(str(failure),)), None)
    with deferred_interrupts(interrupted) as interrupted:
        return Outcome(_solve(problem, request, solver, watcher, known, interrupted), info)


def as_start(problem: Problem, plan: Plan) -> Found | None:
    """A plan of a similar problem, if it is valid for this one too."""
    if plan.objective is None or plan.days != problem.calendar.days:
        return None
    if (staffing := staffing_of(problem, plan.shifts)) is None:
        return None
    scored = score_staffing(problem, staffing)
    found = Found(staffing, scored.objective, plan.found_by or "baseline")
    return None if scored.plan.broken else found


def _solve(
    problem: Problem,
    request: Request,
    solver: Solver,
    watcher: Watcher,
    known: Iterable[Plan],
    interrupted: threading.Event,
) -> Plan:
    started = time.monotonic()
    ledger = Ledger(problem)
    for start in filter(None, (as_start(problem, plan) for plan in known)):
        ledger.record(start, 0.0)
    threads = request.threads or core_count()
    job = Job(started + request.seconds, threads, request.seed, request.steps, ledger.best)
    messages: _Messages = SimpleQueue()
    thread = threading.Thread(target=_pump, args=(solver, problem, job, messages), daemon=True)
    thread.start()
    second_opinion = ExitStack()
    if request.checks_feasibility and request.solver != "auto" and problem.needs_anyone:
        second_opinion.enter_context(
            doubting(
                problem,
                has_plan=lambda: ledger.best is not None,
                refute=lambda: messages.put((time.monotonic(), Infeasible())),
            )
        )
    failure: ShiftError | None = None
    give_up_at = job.deadline + _GRACE + _PATIENCE
    try:
        while (now := time.monotonic()) < give_up_at:
            must_stop = ledger.has_proof or interrupted.is_set() or now > job.deadline + _GRACE
            if must_stop and not job.stop.is_set():
                job.stop.set()
                give_up_at = min(give_up_at, now + _PATIENCE)
            watcher.progress(ledger.progress(now - started))
            try:
                sent, message = messages.get(timeout=_TICK)
            except Empty:
                continue
            if isinstance(message, _Finished):
                _raise_failure(message, request.solver)
                break
            ledger.record(message, sent - started)
    except ShiftError as raised:
        failure = raised
    finally:
        job.stop.set()
        second_opinion.close()
        thread.join(max(0.0, min(_PATIENCE, give_up_at - time.monotonic())))
    used_steps = bool(request.is_own and job.steps and job.seconds_left)
    stopped_by = _stop_reason(ledger, used_steps, interrupted.is_set(), failure)
    plan = ledger.plan(request.solver, stopped_by, time.monotonic() - started)
    if stopped_by == "error":
        return replace(plan, messages=(str(failure),))
    is_silent = plan.compile_seconds is None or plan.seconds > request.seconds + _GRACE
    if stopped_by == "time" and is_silent:
        note = f"{request.solver} had not answered by the time limit, and was ended."
        return replace(plan, messages=(note,))
    return plan


def _pump(solver: Solver, problem: Problem, job: Job, messages: _Messages) -> None:
    try:
        for event in solver.solve(problem, job):
            messages.put((time.monotonic(), event))
    except BaseException as failure:
        messages.put((time.monotonic(), _Finished(failure)))
    else:
        messages.put((time.monotonic(), _Finished(None)))


def _raise_failure(finished: _Finished, solver: str) -> None:
    match finished.failure:
        case ShiftError() as failure:
            raise failure
        case MemoryError():
            raise EngineError(f"{solver} ran out of memory; narrow the templates")
        case BaseException() as failure:
            raise EngineError(f"{solver} failed: {failure or type(failure).__name__}")


def _stop_reason(
    ledger: Ledger, used_steps: bool, is_interrupted: bool, failure: ShiftError | None
) -> StopReason:
    if ledger.has_proof:
        return "proof"
    if is_interrupted:
        return "interrupt"
    if failure:
        return "error"
    return "steps" if used_steps else "time"

"""Runs any solver: enforces the time limit, handles Ctrl-C, and has plans scored and tidied."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, NamedTuple

from shiftdsl._basics.errors import EngineError, ShiftError, SpecError
from shiftdsl._basics.threads import start_thread
from shiftdsl._plan.plan import Plan
from shiftdsl._plan.scorer import no_plan
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.interface import Attempt, Event, Found, Infeasible, Solver, SolverInfo
from shiftdsl._solving.failures import is_of_use
from shiftdsl._solving.incumbent import Incumbent, as_start
from shiftdsl._solving.interrupts import deferred_interrupts
from shiftdsl._solving.request import Request, core_count
from shiftdsl._solving.tidying import Tidier
from shiftdsl._solving.watcher import Watcher

if TYPE_CHECKING:
    from shiftdsl._solving.fallback import Fallback

_TICK = 0.1
# Past the deadline, a solver has this long to hand in its plan, and then this long to end.
_GRACE, _PATIENCE = 1.0, 1.2
# How long to wait for HiGHS's feasibility check if the steps run out before there is a plan.
_OPINION_SECONDS = 5.0
# A slow scorer would take a core from the search. So after scoring a plan, it rests for this many
# times the scoring time, unless a new plan improves the objective by this share.
_SCORER_REST, _URGENT_GAIN = 6, 0.1
_QUICK_SCORING = 0.01  # if all waiting plans can be scored in these seconds, each one is
_HEAD_START = 0.5  # seconds before the feasibility check starts; most solvers find a plan by then


class Outcome(NamedTuple):
    plan: Plan
    info: SolverInfo | None  # None where the solver could not be set up


class _Finished(NamedTuple):
    failure: BaseException | None


_Message = tuple[float, Event | _Finished]  # with the time at which it was sent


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
        info = solver.prepare(watcher.announce, [problem])
        if request.falls_back:
            from shiftdsl._solvers.auto.solver import compile_searches

            compile_searches(watcher.announce, [problem])
    except EngineError as failure:
        plan = replace(no_plan(problem, "unknown"), solver=request.solver, stopped_by="error")
        return Outcome(replace(plan, messages=(str(failure),)), None)
    with deferred_interrupts(interrupted) as stop:

        def solve(problem: Problem, request: Request, to: Watcher, known: Iterable[Plan]) -> Plan:
            return _Run(problem, request, to, stop).solve(solver, known)

        if problem.rotas:
            from shiftdsl._solving.rota_run import RotaRun

            return Outcome(RotaRun(problem, request, watcher, stop, solve).solve(known), info)
        return Outcome(solve(problem, request, watcher, known), info)


class _Run:
    """One solve. The solver runs in its own thread, so that this thread can watch the time."""

    def __init__(
        self, problem: Problem, request: Request, watcher: Watcher, interrupted: threading.Event
    ) -> None:
        self._problem, self._request = problem, request
        self._watcher, self._interrupted = watcher, interrupted
        self._started = time.monotonic()
        self._deadline = self._started + request.seconds
        self._give_up_at = self._deadline + _GRACE + _PATIENCE
        self._incumbent, self._tidier = Incumbent(problem), Tidier(problem, request)
        self._messages: SimpleQueue[_Message] = SimpleQueue()
        self._unscored: tuple[float, Found] | None = None  # the best plan that is waiting
        self._scored_at = self._started
        self._threads: list[threading.Thread] = []
        self._fallback: Fallback | None = None

    def solve(self, solver: Solver, known: Iterable[Plan]) -> Plan:
        incumbent, request = self._incumbent, self._request
        starts = list(filter(None, (as_start(self._problem, plan) for plan in known)))
        for start in () if request.falls_back else starts:
            self._record_plan(start, 0.0)
        threads = request.threads or core_count()
        attempt = Attempt(self._deadline, threads, request.seed, request.steps, incumbent.best)
        may_tidy = not request.includes  # the tidier cannot see those constraints
        if may_tidy and not request.is_own and self._tidier.is_worth_time(None):
            # Stopped early, a MiniZinc solver may not hand in its plan.
            attempt = replace(attempt, deadline=attempt.deadline - self._tidier.reserve)
        if request.falls_back:
            from shiftdsl._solving.fallback import Fallback

            best = min(starts, key=lambda start: start.objective, default=None)
            self._fallback = Fallback(self._problem, attempt, best)
        failure: ShiftError | None = None
        try:
            try:
                self._search(solver, attempt)
            finally:
                self._fall_back()
            if may_tidy and incumbent.best and not self._interrupted.is_set():
                self._tidy(incumbent.best, attempt)
        except SpecError:  # in the user's own constraints
            raise
        except ShiftError as raised:
            failure = raised
        used_steps = bool(request.is_own and attempt.steps and attempt.seconds_left)
        stopped_by = incumbent.stop_reason(used_steps, self._interrupted.is_set(), failure)
        plan = incumbent.plan(request.solver, stopped_by, time.monotonic() - self._started)
        if stopped_by == "error":
            return replace(plan, messages=(str(failure),))
        return replace(plan, messages=(*plan.messages, *self._excuses(plan, failure)))

    def _excuses(self, plan: Plan, failure: ShiftError | None) -> Iterator[str]:
        """Says why the plan is not the solver's own, or why the solver has said nothing."""
        request = self._request
        is_silent = plan.compile_seconds is None or plan.seconds > request.seconds + _GRACE
        if self._fallback and self._has_answer and plan.found_by not in (None, request.solver):
            source = "the baseline" if plan.found_by == "baseline" else "from our own search"
            cause = "which had none of use within the time limit"
            if failure:
                cause = f"which failed: {str(failure).splitlines()[0]}"
            yield f"This plan is {source}, and not from {request.solver}, {cause}."
        elif plan.stopped_by == "time" and is_silent:
            yield f"{request.solver} had not answered by the time limit, and was ended."

    def _search(self, solver: Solver, attempt: Attempt) -> None:
        problem, request, incumbent = self._problem, self._request, self._incumbent
        try:
            self._threads.append(start_thread(self._pump, solver, attempt))
            if request.checks_feasibility and request.solver != "auto" and problem.needs_anyone:
                opinion = _second_opinion(problem, attempt, lambda: incumbent.best is not None)
                self._threads.append(start_thread(lambda: list(map(self._send, opinion))))
            self._follow(attempt)
            self._score_waiting_plan()
            if attempt.steps and incumbent.best is None:
                self._await_opinion(attempt)
        finally:
            attempt.stop.set()
            for thread in self._threads:
                thread.join(max(0.0, min(_PATIENCE, self._give_up_at - time.monotonic())))

    def _follow(self, attempt: Attempt) -> None:
        incumbent = self._incumbent
        while (now := time.monotonic()) < self._give_up_at:
            stop_at = self._time_to_stop(attempt, now)
            must_stop = incumbent.has_proof or self._interrupted.is_set() or now >= stop_at
            if must_stop and not attempt.stop.is_set():
                attempt.stop.set()
                self._give_up_at = min(self._give_up_at, now + _PATIENCE)
            if self._fallback and self._has_answer:
                self._fallback.cancel()
            elif self._fallback:
                self._fallback.begin_if_due()
            if self._receive(_TICK if must_stop else min(_TICK, stop_at - now)):
                return

    @property
    def _has_answer(self) -> bool:
        best = self._incumbent.best
        return self._incumbent.has_proof or bool(best and is_of_use(self._problem, best.objective))

    def _fall_back(self) -> None:
        if self._fallback is None:
            return
        if self._has_answer:
            self._fallback.cancel()
        found = self._fallback.finish(self._interrupted)
        if found and not self._has_answer:
            self._incumbent.record(found, time.monotonic() - self._started)

    def _time_to_stop(self, attempt: Attempt, now: float) -> float:
        """Returns when to stop the solver.

        Our own solvers stop at once when told to, so they run until the last safe moment.
        """
        best = self._incumbent.best
        if not self._request.is_own or attempt.steps or best is None:
            return attempt.deadline + _GRACE
        last = attempt.deadline - 1.5 * self._incumbent.scoring_seconds
        early = last - self._tidier.reserve
        return early if now < early or self._tidier.is_worth_time(best) else last

    def _await_opinion(self, attempt: Attempt) -> None:
        until = min(time.monotonic() + _OPINION_SECONDS, attempt.deadline + _GRACE)
        while any(thread.is_alive() for thread in self._threads[1:]):
            if time.monotonic() > until or self._interrupted.is_set() or self._incumbent.has_proof:
                break
            self._receive(_TICK)
        self._receive(0.0)

    def _receive(self, seconds: float) -> bool:
        """Records all waiting messages, and returns whether the solver has finished."""
        self._watcher.progress(self._incumbent.progress(time.monotonic() - self._started))
        waiting: list[_Message] = []
        with suppress(Empty):
            waiting.append(self._messages.get(timeout=seconds))
        waiting += [self._messages.get() for _ in range(self._messages.qsize())]
        for sent, message in waiting:
            if isinstance(message, _Finished):
                self._score_waiting_plan()
                _raise_failure(message, self._request.solver)
                return True
            if not isinstance(message, Found):
                self._incumbent.record(message, sent - self._started)
            elif self._unscored is None or message.objective < self._unscored[1].objective:
                self._unscored = sent, message
            if self._incumbent.scoring_seconds * len(waiting) < _QUICK_SCORING:
                self._score_waiting_plan()
        if self._unscored and self._is_urgent(self._unscored[1]):
            self._score_waiting_plan()
        return False

    def _is_urgent(self, found: Found) -> bool:
        incumbent, now = self._incumbent, time.monotonic()
        if incumbent.best is None or found.objective <= max(
            incumbent.best.objective * (1 - _URGENT_GAIN), incumbent.bound or 0
        ):
            return True
        # Near the deadline this plan is left waiting, since a later one is likely to replace it.
        rest = incumbent.scoring_seconds * _SCORER_REST
        return self._scored_at + rest < now < self._deadline - rest / 2

    def _score_waiting_plan(self) -> None:
        if self._unscored:
            (sent, found), self._unscored = self._unscored, None
            self._record_plan(found, sent - self._started)
            self._scored_at = time.monotonic()

    def _record_plan(self, found: Found, seconds: float) -> None:
        before = self._incumbent.best
        self._incumbent.record(found, seconds)
        if self._incumbent.best is not before and self._has_answer:
            self._watcher.found(self._incumbent.plan(self._request.solver, None, seconds))

    def _tidy(self, best: Found, attempt: Attempt) -> None:
        incumbent = self._incumbent
        # Leaves time to score a plan twice: in the tidier, and again when it is recorded.
        deadline = self._deadline - 2 * incumbent.scoring_seconds
        attempt = replace(attempt, deadline=deadline, stop=self._interrupted)
        tidied = self._tidier.tidy(
            best, attempt, incumbent.has_proof, incumbent.compile_seconds or 0.0
        )
        if (tidied.staffing, tidied.job_moves) != (best.staffing, best.job_moves):
            incumbent.record(tidied, time.monotonic() - self._started, wins_ties=True)

    def _send(self, message: Event | _Finished) -> None:
        self._messages.put((time.monotonic(), message))

    def _pump(self, solver: Solver, attempt: Attempt) -> None:
        try:
            for event in solver.solve(self._problem, attempt):
                self._send(event)
        except BaseException as failure:
            self._send(_Finished(failure))
        else:
            self._send(_Finished(None))


def _raise_failure(finished: _Finished, solver: str) -> None:
    match finished.failure:
        case ShiftError() as failure:
            raise failure
        case MemoryError():
            raise EngineError(f"{solver} ran out of memory; narrow the templates")
        case BaseException() as failure:
            raise EngineError(f"{solver} failed: {str(failure) or type(failure).__name__}")


def _second_opinion(
    problem: Problem, attempt: Attempt, has_plan: Callable[[], bool]
) -> Iterator[Infeasible]:
    """Asks HiGHS whether any plan exists, while another solver looks for its first."""
    if attempt.stop.wait(_HEAD_START) or has_plan():
        return
    from shiftdsl._solvers.highs.process import HighsProcess
    from shiftdsl._solvers.highs.search.feasibility import plan_exists

    # The solver that was asked for goes on, whatever becomes of this check.
    with closing(HighsProcess()) as highs, suppress(EngineError):
        if plan_exists(problem, highs, lambda: attempt.stop.is_set() or has_plan()) is False:
            yield Infeasible()

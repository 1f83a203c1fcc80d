"""The search for problems that the annealer cannot take: drafts, and a walk on each thread."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from queue import Empty, SimpleQueue
from typing import NamedTuple

from shiftdsl._basics.errors import EngineError
from shiftdsl._basics.threads import start_thread
from shiftdsl._plan.scorer import score_staffing
from shiftdsl._problem.problem import Problem, Staffing
from shiftdsl._solvers.auto.drafts import Drafts
from shiftdsl._solvers.common.arrays import Arrays, Ints, problem_arrays
from shiftdsl._solvers.common.interface import Job
from shiftdsl._solvers.common.likeness import Likeness
from shiftdsl._solvers.common.search import Candidate, Evaluate, LocalSearch
from shiftdsl._solvers.highs import walk
from shiftdsl._solvers.highs.worker import Worker

_SLICE_SECONDS, _TICK = 0.2, 0.05
_MOST_WALKS = 8  # each has a process of its own
_NEIGHBOURS = 12
_DRAFTING = 0  # the first task; the walks follow
_FIRST_DRAFT_STEPS, _DRAFT_GROWTH, _LEAST_DRAFTS = 10_000, 3, 3
# Drafting goes on for this share of the time, and after that while a draft is the best plan.
_DRAFT_SHARE, _MOST_DRAFT_SECONDS = 0.08, 5.0
_STEPS_A_SOLVE = 2_000  # the annealer's steps that take as long as one of a walk's solves
# For tidying: the cost of a shift in steps, and the solves for each shift in use.
_TIE_BREAK, _TIDYING_SOLVES, _USUAL_SOLVE_SECONDS = 0.02, 30, 0.002


class _Draft(NamedTuple):
    crews: Ints


class _Idle(NamedTuple):
    """A task has had its slice."""

    task: int
    has_more: bool


# A walk sends the crews of each plan, and None at the end of a round.
_Message = Ints | _Draft | _Idle | Exception | None


class LinearSearch(LocalSearch):
    polishes_itself = True

    def __init__(self, problem: Problem, arrays: Arrays, job: Job) -> None:
        super().__init__(problem, arrays, job)
        self._likeness, self._drafts = Likeness(arrays), Drafts(problem, arrays, job)
        self._workers = [Worker() for _ in range(1 if job.steps else min(job.threads, _MOST_WALKS))]
        self._suggested: list[list[list[int]]] = [[] for _ in self._workers]
        self._messages: SimpleQueue[_Message] = SimpleQueue()
        self._running: dict[int, threading.Thread] = {}
        self._is_closed = False
        self._draft_is_best = False
        self._round_best: Candidate | None = None

    def evaluator(self) -> Evaluate:
        def evaluate(crews: Ints) -> Candidate | None:
            scored = score_staffing(self._problem, self._arrays.staffing(crews))
            cost = float(scored.objective / self._problem.step)
            return None if scored.plan.broken else Candidate(cost, crews)

        return evaluate

    def neighbours(self, options: Ints) -> Ints:
        times = self._likeness.times[self._arrays.option_shifts[options]]
        shifts = [shift for own in times for shift in self._likeness.nearest(own, _NEIGHBOURS)[0]]
        return self._arrays.first_options[shifts]

    def close(self) -> None:
        self._is_closed = True
        for thread in self._running.values():
            thread.join()
        for worker in self._workers:
            worker.close()

    def stages(self, deadline: float, steps: int | None) -> Iterator[None]:
        walks = (self._walk(n, deadline, steps) for n in range(len(self._workers)))
        tasks = [self._drafting(deadline, steps), *walks]
        waiting = list(range(len(tasks)))
        while (waiting or self._running) and not self._is_over(deadline):
            # With steps, the tasks run one after another, so that no race decides the plan.
            room = last_task = 1 if steps else self.threads
            if not steps and (_DRAFTING in waiting or _DRAFTING in self._running):
                # A walk's one solve can be long, so walks leave a thread to the drafts.
                room, last_task = self._job.threads, max(1, self._job.threads - 1)
            ready = [task for task in waiting if task <= last_task]
            for task in ready[: room - len(self._running)]:
                waiting.remove(task)
                self._running[task] = start_thread(self._slice, task, tasks[task])
            try:
                message = self._messages.get(timeout=_TICK)
            except Empty:
                yield
                continue
            if isinstance(message, _Idle):
                self._running.pop(message.task).join()
                if message.has_more:
                    waiting.insert(0 if steps else len(waiting), message.task)
            else:
                self._take(message)
            yield

    def _is_over(self, deadline: float) -> bool:
        return self._is_closed or self._job.stop.is_set() or time.monotonic() >= deadline

    def _slice(self, number: int, task: Iterator[None]) -> None:
        try:
            self._messages.put(_Idle(number, next(task, False) is None))
        except Exception as failure:
            self._messages.put(failure)

    def _take(self, message: Ints | _Draft | Exception | None) -> None:
        if isinstance(message, Exception):
            raise message
        if message is None:
            self._end_round(self._round_best)
            self._round_best = None
        elif isinstance(message, _Draft):
            self._draft_is_best |= self.offer(message.crews, "anneal") is self.best
            for suggested in self._suggested:
                suggested[:] = [self._arrays.shifts_of(message.crews).tolist()]
        elif found := self.offer(message, "highs"):
            self._round_best = found
            self._draft_is_best &= found is not self.best

    def _drafting(self, deadline: float, steps: int | None) -> Iterator[None]:
        now = time.monotonic()
        enough = now + min((deadline - now) * _DRAFT_SHARE, _MOST_DRAFT_SECONDS)
        length, count, pace = _FIRST_DRAFT_STEPS, 0, math.inf
        while count < _LEAST_DRAFTS or (
            not steps and (self._draft_is_best or time.monotonic() < enough)
        ):
            started = time.perf_counter()
            for crews in self._drafts.draft(length, deadline):
                if crews is not None:
                    self._messages.put(_Draft(crews))
                if crews is not None or time.monotonic() > now + _SLICE_SECONDS:
                    yield
                    now = time.monotonic()
            pace, count = length / (time.perf_counter() - started), count + 1
            # Until a draft keeps the rules, many short ones serve best.
            if self.best or count < _LEAST_DRAFTS:
                most = steps or pace * (deadline - time.monotonic()) / 2
                growth = _DRAFT_GROWTH * (self._arrays.day_count if count == 1 else 1)
                length = max(_FIRST_DRAFT_STEPS, int(min(length * growth, most)))

    def _walk(self, number: int, deadline: float, steps: int | None) -> Iterator[None]:
        call: Callable[..., bool | None] = partial(
            self._workers[number].call,
            give_up=lambda: self._is_over(self._job.deadline),
            on_message=self._messages.put,
        )
        # A process takes a while to start, which must come off the walk's time.
        call(walk.prepare, self._arrays, [self._job.seed, number])
        effort = 1 + steps / _STEPS_A_SOLVE if steps else deadline - time.monotonic()
        call(walk.begin, effort, not steps)
        while True:
            suggested, self._suggested[number] = self._suggested[number], []
            if not call(walk.advance, None if steps else _SLICE_SECONDS, self.best, suggested):
                return
            yield


def walk_to_fewer_shifts(problem: Problem, staffing: Staffing, job: Job) -> list[Staffing]:
    """Plans that may be as good as this one with fewer shifts, from a walk that prices them."""
    arrays = problem_arrays(problem)
    arrays = replace(arrays, shift_weight=arrays.shift_weight + _TIE_BREAK)
    shifts = sorted({problem.options[option].shift for option, *_ in staffing})
    plans: list[Ints | None] = []
    with closing(Worker()) as worker, suppress(EngineError):
        call = partial(worker.call, give_up=lambda: job.is_over, on_message=plans.append)
        call(walk.prepare, arrays, [job.seed])
        solves = _TIDYING_SOLVES * len(shifts)
        if job.steps:
            call(walk.begin, min(solves, 1 + job.steps / _STEPS_A_SOLVE), False)
        else:
            call(walk.begin, min(job.seconds_left * 0.9, solves * _USUAL_SOLVE_SECONDS), True)
        call(walk.advance, None, None, [shifts])
    return [arrays.staffing(crews) for crews in plans if crews is not None]

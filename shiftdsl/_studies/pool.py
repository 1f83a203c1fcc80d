"""Runs solves in parallel on this machine. Threads suffice, as solvers work outside the GIL."""

import threading
from collections import deque
from collections.abc import Generator, Sequence
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import NamedTuple

from shiftdsl._basics.errors import ShiftError, UsageError
from shiftdsl._basics.threads import start_thread
from shiftdsl._plan.plan import Plan, StopReason
from shiftdsl._plan.scorer import no_plan
from shiftdsl._problem.problem import Problem
from shiftdsl._solving.failures import unless_useless
from shiftdsl._solving.request import Request, core_count
from shiftdsl._solving.runner import run
from shiftdsl._solving.watcher import Watcher
from shiftdsl._studies.progress import Pace

TICK = 0.1


class Task(NamedTuple):
    problem: Problem
    request: Request
    known: tuple[Plan, ...] = ()  # to start from, where they keep its rules

    def unsolved(self, stopped_by: StopReason, *messages: str) -> Plan:
        plan = no_plan(self.problem, "unknown")
        return replace(plan, solver=self.request.solver, stopped_by=stopped_by, messages=messages)


def was_never_run(plan: Plan) -> bool:
    return plan.stopped_by == "interrupt" and plan.objective is None and not plan.seconds


def job_count(threads: int | None, jobs: int | None) -> int:
    """Returns how many solves may run at once, so that each thread has a core to itself."""
    if jobs is not None and jobs < 1:
        raise UsageError(f"jobs must be at least 1, not {jobs}")
    most = max(1, core_count() // (threads or 1))
    return min(most, jobs or most)


def solve_locally(
    tasks: Sequence[Task], at_once: int, pace: Pace, interrupted: threading.Event
) -> Generator[tuple[int, Plan], None, None]:
    """Yields each task's index and plan as it ends. After an interrupt, no more tasks start."""
    waiting = deque(enumerate(tasks))
    ended: SimpleQueue[tuple[int, Plan]] = SimpleQueue()
    stop = threading.Event()

    def work() -> None:
        while not (stop.is_set() or interrupted.is_set()):
            try:
                index, task = waiting.popleft()
            except IndexError:
                return
            ended.put((index, attempt(task, stop)))

    pace.at_once = at_once
    threads = [start_thread(work) for _ in tasks[:at_once]]
    try:
        while any(thread.is_alive() for thread in threads) or not ended.empty():
            if interrupted.is_set():
                stop.set()
            try:
                index, plan = ended.get(timeout=TICK)
            except Empty:
                pace.tick()
                continue
            yield index, plan
            if plan.stopped_by != "interrupt":
                pace.finish(plan.seconds)
    finally:
        stop.set()
        for thread in threads:
            thread.join()


def attempt(task: Task, stop: threading.Event, watcher: Watcher | None = None) -> Plan:
    """Solves a task. A failure is returned as a plan, so that the other solves go on."""
    try:
        plan = run(task.problem, task.request, watcher, task.known, stop).plan
        if task.known and plan.stopped_by == "error":  # the plan may be just the known one
            return task.unsolved("error", *plan.messages)
        return unless_useless(task.problem, plan, stop)
    except ShiftError as failure:
        return task.unsolved("error", str(failure))
    except Exception as failure:
        return task.unsolved("error", f"{task.request.solver} failed: {failure!r}")

"""Solves a study's problems, here or on a cluster, and takes from the store what it can."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from shiftdsl._basics.text import counted
from shiftdsl._plan.plan import Plan
from shiftdsl._problem.problem import Problem
from shiftdsl._solving.failures import unless_useless
from shiftdsl._solving.interrupts import deferred_interrupts
from shiftdsl._solving.request import Request
from shiftdsl._studies.cluster import connected, solve_on_cluster
from shiftdsl._studies.pool import Task, job_count, solve_locally
from shiftdsl._studies.progress import Pace, StudyWatcher
from shiftdsl._studies.sharing import rescored
from shiftdsl._studies.store import Store


@dataclass(frozen=True)
class SweepSetup:
    """Where a study is solved and saved."""

    jobs: int | None = None
    scheduler: str | None = None
    store: Path | None = None
    fresh: bool = False


class SavedSolves:
    def __init__(self, request: Request, setup: SweepSetup, watcher: StudyWatcher) -> None:
        self.request = replace(request, threads=request.threads or 1, checks_feasibility=True)
        self._setup, self._watcher = setup, watcher
        self._at_once = job_count(self.request.threads, setup.jobs)
        self.messages: list[str] = []
        self.store = Store(setup.store, self.request, self.note)
        self.interrupted = threading.Event()
        self.solved = self.reused = 0

    def note(self, message: str) -> None:
        self.messages.append(message)
        self._watcher.note(message)

    def task(self, problem: Problem, *known: Plan | None) -> Task:
        may_start = self.request.warm or self.request.is_own
        return Task(problem, self.request, tuple(filter(None, known)) if may_start else ())

    def plans(self, tasks: Mapping[str, Task]) -> dict[str, Plan]:
        """Returns a plan for each key. After an interrupt, the rest are unsolved."""
        saved = {} if self._setup.fresh else self._saved(tasks)
        keys = [key for key in tasks if key not in saved]
        plans = {key: saved.get(key) or task.unsolved("interrupt") for key, task in tasks.items()}
        with ExitStack() as stack:
            solving = self._solving([tasks[key] for key in keys], len(saved))
            goes_on = keys and not self.interrupted.is_set()
            results = stack.enter_context(solving) if goes_on else iter(())
            stack.enter_context(deferred_interrupts(self.interrupted))
            for index, plan in results:
                task = tasks[key := keys[index]]
                rejected = task.unsolved("error", "the scorer rejects the plan that a worker sent")
                plans[key] = rescored(task.problem, plan) or rejected
                self.store.save(key, plans[key])
        unfinished = sum(plan.stopped_by in ("interrupt", "error") for plan in plans.values())
        if unfinished and not self.store.has_failed:
            again = "the same command" + " without --fresh" * self._setup.fresh
            self.note(f"{counted(unfinished, 'solve')} did not finish; {again} goes on from here.")
        self.solved, self.reused = self.solved + len(keys) - unfinished, self.reused + len(saved)
        return plans

    def _saved(self, tasks: Mapping[str, Task]) -> dict[str, Plan]:
        store, damaged_before = self.store, self.store.damaged
        # Earlier releases saved a failed search as a plan with nobody at work.
        saved = {
            key: unless_useless(task.problem, plan, threading.Event())
            for key, task in tasks.items()
            if (plan := store.load(key, task.problem))
        }
        if damaged := store.damaged - damaged_before:
            self.note(f"{counted(damaged, 'saved solve')} could not be read, and will be redone.")
        if saved:
            found = f"{len(saved):,} of {counted(len(tasks), 'solve')} saved in {store.folder}"
            self.note(f"Resuming: {found}; --fresh solves all again.")
        return saved

    @contextmanager
    def _solving(self, tasks: Sequence[Task], done: int) -> Iterator[Iterator[tuple[int, Plan]]]:
        """Prepares the solver or connects to the cluster, and yields an iterator over the results.

        Ctrl-C need not be deferred during the setup, since there are no results to lose yet.
        """
        request, watcher = self.request, self._watcher
        with ExitStack() as stack:
            if self._setup.scheduler is None:
                request.make_solver().prepare(watcher.announce, [task.problem for task in tasks])
                pace = Pace(watcher, done + len(tasks), request.seconds, done)
                results = solve_locally(tasks, self._at_once, pace, self.interrupted)
            else:
                watcher.announce("Connecting to the scheduler", None)
                client = stack.enter_context(connected(self._setup.scheduler))
                pace = Pace(watcher, done + len(tasks), request.seconds, done)
                results = solve_on_cluster(tasks, client, pace, self.interrupted)
            yield stack.enter_context(closing(results))

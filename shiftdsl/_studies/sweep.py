"""Solves every cell of a grid, once for each distinct problem, and resumes where it left off."""

import math
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from shiftdsl._basics.text import counted, plain_number
from shiftdsl._plan.plan import Plan
from shiftdsl._plan.service import with_service_levels
from shiftdsl._solving.failures import unless_useless
from shiftdsl._solving.interrupts import deferred_interrupts
from shiftdsl._solving.request import Request
from shiftdsl._studies.cluster import connected, solve_on_cluster
from shiftdsl._studies.grid import Cell, Grid, settings_text
from shiftdsl._studies.measures import budget_use, head_count, short_use
from shiftdsl._studies.pool import Task, job_count, solve_locally
from shiftdsl._studies.progress import Pace, StudyWatcher
from shiftdsl._studies.sharing import Shared, rescored, share_plans
from shiftdsl._studies.store import Store
from shiftdsl._studies.sweep_result import Sweep, SweepRun


@dataclass(frozen=True)
class SweepSetup:
    """Where a sweep is solved and saved."""

    jobs: int | None = None
    scheduler: str | None = None
    store: Path | None = None
    fresh: bool = False


def run_sweep(grid: Grid, request: Request, setup: SweepSetup, watcher: StudyWatcher) -> Sweep:
    """Solves the cells of a grid. After an interrupt, returns the results so far."""
    request = replace(request, threads=request.threads or 1, checks_feasibility=True)
    at_once = job_count(request.threads, setup.jobs)
    messages: list[str] = []

    def note(message: str) -> None:
        messages.append(message)
        watcher.note(message)

    store = Store(setup.store, request, note)
    saved = {} if setup.fresh else _saved_plans(grid, store)
    for message in _notes_on_store(grid, store, len(saved)):
        note(message)
    tasks = {key: Task(p, request) for key, p in grid.problems.items() if key not in saved}
    plans = {key: task.unsolved("interrupt") for key, task in tasks.items()} | saved
    keys, interrupted = list(tasks), threading.Event()
    with ExitStack() as stack:
        solving = _solving(list(tasks.values()), len(saved), at_once, setup, watcher, interrupted)
        results = stack.enter_context(solving) if tasks else iter(())
        stack.enter_context(deferred_interrupts(interrupted))
        for index, plan in results:
            task = tasks[keys[index]]
            rejected = task.unsolved("error", "the scorer rejects the plan that a worker sent")
            plans[keys[index]] = rescored(task.problem, plan) or rejected
            store.save(keys[index], plans[keys[index]])
        shared = share_plans(grid.problems, {key: plans[key] for key in grid.problems}, watcher)
        unfinished = sum(plan.stopped_by in ("interrupt", "error") for plan in plans.values())
        if unfinished and not store.has_failed:
            again = "the same command without --fresh" if setup.fresh else "the same command"
            note(f"{counted(unfinished, 'solve')} did not finish; {again} goes on from here.")
        names = _cell_names(grid)
        titles = [subject.variants[0].title for subject in grid.subjects.values()]
        return Sweep(
            title=titles[0] if len(titles) == 1 else f"Sweep of {len(titles)} specs",
            varied=grid.varied,
            runs=tuple(_run(cell, shared, names) for cell in grid.cells),
            baselines=tuple(_run(cell, shared, names) for cell in grid.baselines),
            solver=request.solver,
            time_limit=request.seconds if math.isfinite(request.seconds) else None,
            solved=len(tasks) - unfinished,
            reused=len(saved),
            interrupted=any(plan.stopped_by == "interrupt" for plan in plans.values()),
            messages=tuple(messages),
            warnings=grid.warnings,
        )


def _saved_plans(grid: Grid, store: Store) -> dict[str, Plan]:
    # Earlier releases saved a failed search as a plan with nobody at work.
    return {
        key: unless_useless(problem, plan, threading.Event())
        for key, problem in grid.problems.items()
        if (plan := store.load(key, problem))
    }


def _notes_on_store(grid: Grid, store: Store, saved: int) -> Iterator[str]:
    for name, subject in grid.subjects.items():
        path = subject.variants[0].path
        if path and store.record_and_compare(path, subject.problems):
            yield (
                f"{name} or its demand has changed since it was last swept; "
                "results from before the change are not used where it matters."
            )
    if store.damaged:
        yield f"{counted(store.damaged, 'saved solve')} could not be read, and will be redone."
    if saved:
        total = counted(len(grid.problems), "solve")
        yield f"Resuming: {saved:,} of {total} saved in {store.folder}; --fresh solves all again."


@contextmanager
def _solving(
    tasks: Sequence[Task],
    done: int,
    at_once: int,
    setup: SweepSetup,
    watcher: StudyWatcher,
    interrupted: threading.Event,
) -> Iterator[Iterator[tuple[int, Plan]]]:
    """Prepares the solver or connects to the cluster, and yields an iterator over the results.

    Ctrl-C need not be deferred during the setup, since there are no results to lose yet.
    """
    request = tasks[0].request
    with ExitStack() as stack:
        if setup.scheduler is None:
            request.make_solver().prepare(watcher.announce, [task.problem for task in tasks])
            pace = Pace(watcher, done + len(tasks), request.seconds, done)
            results = solve_locally(tasks, at_once, pace, interrupted)
        else:
            watcher.announce("Connecting to the scheduler", None)
            client = stack.enter_context(connected(setup.scheduler))
            pace = Pace(watcher, done + len(tasks), request.seconds, done)
            results = solve_on_cluster(tasks, client, pace, interrupted)
        yield stack.enter_context(closing(results))


def _cell_names(grid: Grid) -> dict[str, str]:
    """Returns, for each problem's key, the name of the first cell with that problem."""
    names = {}
    for cell in reversed([*grid.cells, *grid.baselines]):
        parts = [cell.spec if len(grid.subjects) > 1 else "", settings_text(cell.settings)]
        if cell.baseline is None:
            parts.append("without smoothing")
        names[cell.key] = ", ".join(filter(None, parts))
    return names


def _run(cell: Cell, shared: Mapping[str, Shared], names: Mapping[str, str]) -> SweepRun:
    best, source_key = shared[cell.key]
    plan = rescored(cell.problem, best)
    assert plan is not None, "cells with the same key have the same plans"
    people = plain_number(head_count(plan, cell.problem))
    baseline = (
        shared[cell.baseline.key].plan if cell.baseline and cell.problem.has_smoothing else None
    )
    return SweepRun(
        spec=cell.spec,
        settings=cell.settings,
        plan=with_service_levels(plan, cell.problem),
        people=None if plan.objective is None else people,
        budget_use=budget_use(plan),
        short_use=short_use(plan, cell.problem),
        baseline_objective=baseline.objective if baseline else None,
        borrowed_from=names[source_key] if source_key else None,
    )

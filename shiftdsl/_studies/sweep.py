"""Solves every cell of a grid, once for each distinct problem, and resumes where it left off."""

import math
from collections.abc import Mapping

from shiftdsl._basics.errors import UsageError
from shiftdsl._basics.text import offered, plain_number, quoted
from shiftdsl._plan.service import with_service_levels
from shiftdsl._problem.problem import Problem
from shiftdsl._solving.interrupts import deferred_interrupts
from shiftdsl._solving.request import Request
from shiftdsl._studies.figures import FIGURES, NEEDS, applies, manager_figures
from shiftdsl._studies.grid import Cell, Grid, settings_text
from shiftdsl._studies.measures import budget_use, head_count, short_use
from shiftdsl._studies.progress import StudyWatcher
from shiftdsl._studies.resuming import SavedSolves, SweepSetup
from shiftdsl._studies.sharing import Shared, rescored, share_plans
from shiftdsl._studies.sweep_result import Sweep, SweepRun

SHOWN = ("objective", *FIGURES)
_SHORT_NAMES = {"service": "service_level", "hours": "paid_hours"}


def run_sweep(
    grid: Grid, request: Request, setup: SweepSetup, watcher: StudyWatcher, show: str | None = None
) -> Sweep:
    """Solves the cells of a grid. After an interrupt, returns the results so far."""
    weights = ({_weights(c.problem) for c in own.cells} for own in grid.subjects.values())
    same_weights = all(len(own) == 1 for own in weights)
    show = _figure_to_show(show, grid, same_weights)
    solves = SavedSolves(request, setup, watcher)
    for name, subject in grid.subjects.items():
        path = subject.variants[0].path
        if path and solves.store.record_and_compare(path, subject.problems):
            solves.note(
                f"{name} or its demand has changed since it was last swept; "
                "results from before the change are not used where it matters."
            )
    tasks = {key: solves.task(own, grid.starts.get(key)) for key, own in grid.problems.items()}
    plans = solves.plans(tasks)
    with deferred_interrupts(solves.interrupted):
        shared, names = share_plans(grid.problems, plans, watcher), _cell_names(grid)
        titles = [subject.variants[0].title for subject in grid.subjects.values()]
        return Sweep(
            title=titles[0] if len(titles) == 1 else f"Sweep of {len(titles)} specs",
            varied=grid.varied,
            runs=tuple(_run(cell, shared, names) for cell in grid.cells),
            baselines=tuple(_run(cell, shared, names) for cell in grid.baselines),
            solver=request.solver,
            time_limit=request.seconds if math.isfinite(request.seconds) else None,
            solved=solves.solved,
            reused=solves.reused,
            interrupted=any(plan.stopped_by == "interrupt" for plan in plans.values()),
            messages=tuple(solves.messages),
            warnings=grid.warnings,
            show=show,
            same_weights=same_weights,
        )


def _weights(problem: Problem) -> object:
    on_cover = problem.over_weights, problem.under_weights
    return *on_cover, problem.shift_weight, problem.move_weight, problem.job_weight


def _figure_to_show(asked: str | None, grid: Grid, same_weights: bool) -> str:
    def is_there(figure: str) -> bool:
        return any(applies(figure, cell.problem) for cell in grid.cells)

    if asked is None:
        return "objective" if same_weights else "wages" if is_there("wages") else "shortfall"
    if (figure := _SHORT_NAMES.get(asked, asked.replace("-", "_"))) not in SHOWN:
        raise UsageError(f"a sweep cannot show {quoted(asked)}\nuse {offered(SHOWN, asked)}")
    if not is_there(figure):
        raise UsageError(f"there is no {figure} to show, as that needs {NEEDS[figure][0]}")
    return figure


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
    plan = with_service_levels(plan, cell.problem)
    people = plain_number(head_count(plan, cell.problem))
    baseline = (
        shared[cell.baseline.key].plan if cell.baseline and cell.problem.has_smoothing else None
    )
    return SweepRun(
        spec=cell.spec,
        settings=cell.settings,
        plan=plan,
        people=None if plan.objective is None else people,
        budget_use=budget_use(plan),
        short_use=short_use(plan, cell.problem),
        baseline_objective=baseline.objective if baseline else None,
        borrowed_from=names[source_key] if source_key else None,
        **manager_figures(plan, cell.problem),
    )

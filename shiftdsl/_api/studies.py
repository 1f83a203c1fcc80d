"""The studies in the Python API. They print nothing, and return partial results on interrupt."""

import os
from collections.abc import Callable, Iterable, Mapping
from operator import index
from pathlib import Path

from shiftdsl._language.spec import Spec
from shiftdsl._loading.analysis import Demand, PathLike, Settings, as_spec
from shiftdsl._solving.request import Request
from shiftdsl._studies.compare import Comparison, default_solvers, equal_requests, run_comparison
from shiftdsl._studies.explain import Explanation, run_explain
from shiftdsl._studies.grid import lay_out
from shiftdsl._studies.payback import run_payback
from shiftdsl._studies.payback_result import Payback
from shiftdsl._studies.progress import StudyProgress, StudyWatcher
from shiftdsl._studies.resuming import SweepSetup
from shiftdsl._studies.sweep import run_sweep
from shiftdsl._studies.sweep_result import Sweep

__all__ = [
    "Comparison",
    "Explanation",
    "Payback",
    "Sweep",
    "compare",
    "explain",
    "payback",
    "sweep",
]

Specs = Spec | PathLike | Iterable[Spec | PathLike]
OnProgress = Callable[[StudyProgress], None]


def compare(
    specs: Specs,
    solvers: str | Iterable[str] | None = None,
    time_limit: float | None = None,
    *,
    demand: Demand | None = None,
    settings: Settings | None = None,
    warm: bool = False,
    model: str | Iterable[str] | None = None,
    strategy: str | Iterable[str] | None = None,
    threads: int | None = None,
    jobs: int | None = None,
    seed: int | Iterable[int] = 0,
    on_progress: OnProgress | None = None,
) -> Comparison:
    """Solve each spec with each solver. The arguments are the options of `shiftdsl compare`.

    With several models, strategies or seeds, a solver runs once with each. A solver that fails
    raises nothing: its run has a `failure`.
    """
    loaded = [as_spec(spec, settings, demand) for spec in _each(specs)]
    names = _names(solvers) or default_solvers(loaded)
    seeds = list(map(index, seed)) if isinstance(seed, Iterable) else [seed]
    requests = equal_requests(
        names, time_limit, warm, _names(model), threads, seeds, _names(strategy)
    )
    return run_comparison(loaded, requests, jobs, _StudyReporter(on_progress))


def sweep(
    specs: Specs,
    vary: Mapping[str, object],
    solver: str = "auto",
    time_limit: float | None = None,
    *,
    demand: Demand | None = None,
    settings: Settings | None = None,
    warm: bool = True,
    model: str | None = None,
    strategy: str | None = None,
    threads: int | None = None,
    jobs: int | None = None,
    seed: int = 0,
    steps: int | None = None,
    scheduler: str | None = None,
    store: PathLike | None = None,
    fresh: bool = False,
    show: str | None = None,
    on_progress: OnProgress | None = None,
) -> Sweep:
    """Solve a grid of settings. The arguments are the options of `shiftdsl sweep`.

    `vary` gives each key a list, or text as for `--vary`:
    `{"smoothing.reach": range(6), "smoothing.share": "25%,50%"}`.
    """
    request = Request(solver, time_limit, warm, model, threads, seed, steps, strategy)
    watcher = _StudyReporter(on_progress)
    grid = lay_out(_each(specs), vary, settings, demand, watcher)
    venue = SweepSetup(jobs, scheduler, None if store is None else Path(store), fresh)
    return run_sweep(grid, request, venue, watcher, show)


def explain(
    spec: Spec | PathLike,
    solver: str = "auto",
    time_limit: float | None = None,
    *,
    demand: Demand | None = None,
    settings: Settings | None = None,
    warm: bool = True,
    model: str | None = None,
    strategy: str | None = None,
    threads: int | None = None,
    jobs: int | None = None,
    seed: int = 0,
    steps: int | None = None,
    scheduler: str | None = None,
    store: PathLike | None = None,
    fresh: bool = False,
    on_progress: OnProgress | None = None,
) -> Explanation:
    """Find what each rule costs. The arguments are the options of `shiftdsl explain`."""
    request = Request(solver, time_limit, warm, model, threads, seed, steps, strategy)
    venue = SweepSetup(jobs, scheduler, None if store is None else Path(store), fresh)
    return run_explain(as_spec(spec, settings, demand), request, venue, _StudyReporter(on_progress))


def payback(
    spec: Spec | PathLike,
    solver: str = "auto",
    time_limit: float | None = None,
    *,
    demand: Demand | None = None,
    settings: Settings | None = None,
    warm: bool = True,
    model: str | None = None,
    strategy: str | None = None,
    threads: int | None = None,
    seed: int = 0,
    steps: int | None = None,
    on_progress: OnProgress | None = None,
) -> Payback:
    """Price the spec's smoothing. The arguments are the options of `shiftdsl payback`.

    Raises SpecError where the spec has no peaks or no `monthly_salary`.
    """
    request = Request(solver, time_limit, warm, model, threads, seed, steps, strategy)
    return run_payback(as_spec(spec, settings, demand), request, _StudyReporter(on_progress))


def _names(given: str | Iterable[str] | None) -> list[str]:
    return [given] if isinstance(given, str) else list(given or ())


def _each(specs: Specs) -> list[Spec | PathLike]:
    return [specs] if isinstance(specs, Spec | str | os.PathLike) else list(specs)


class _StudyReporter(StudyWatcher):
    def __init__(self, on_progress: OnProgress | None) -> None:
        self._on_progress = on_progress

    def progress(self, now: StudyProgress) -> None:
        if self._on_progress:
            self._on_progress(now)

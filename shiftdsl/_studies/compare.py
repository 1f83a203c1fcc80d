"""Compares solvers on the same problems, with the same time and threads."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from shiftdsl._basics.errors import EngineError, ShiftError, UsageError
from shiftdsl._basics.result import Result
from shiftdsl._basics.text import counted
from shiftdsl._language.spec import Spec
from shiftdsl._plan.plan import Plan
from shiftdsl._plan.service import with_service_levels
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.interface import MINIZINC_SOLVERS, OWN_SOLVERS, STRATEGIES, SolverInfo
from shiftdsl._solvers.common.rules import lacking, model_for
from shiftdsl._solving.interrupts import deferred_interrupts
from shiftdsl._solving.request import Request
from shiftdsl._studies.grid import spec_names
from shiftdsl._studies.measures import hardness, mean
from shiftdsl._studies.pool import Task, job_count, solve_locally
from shiftdsl._studies.progress import Pace, StudyWatcher

COMPARISON_FORMAT = 1
DEFAULT_SECONDS = 30.0


@dataclass(frozen=True)
class SolverRun:
    """One solver on one spec. Kind, version and model are None if the solver's setup failed."""

    spec: str
    solver: str
    kind: str | None
    version: str | None
    model: str | None
    plan: Plan
    asked_strategy: str | None = None  # None for our own solvers

    @property
    def strategy(self) -> str | None:
        """The strategy that ran. It is "whole" if a proof came before any round."""
        return self.plan.strategy

    @property
    def first_plan_seconds(self) -> float | None:
        return next((p.seconds for p in self.plan.history if p.objective is not None), None)

    @property
    def best_plan_seconds(self) -> float | None:
        found = [point for point in self.plan.history if point.objective is not None]
        return next((p.seconds for p in found if p.objective == found[-1].objective), None)

    @property
    def failure(self) -> str | None:
        return "\n".join(self.plan.messages) if self.plan.stopped_by == "error" else None

    def to_dict(self) -> dict[str, Any]:
        keys = ("solver", "kind", "version", "model", "strategy", "asked_strategy")
        times = ("first_plan_seconds", "best_plan_seconds")
        return {
            "spec": self.spec,
            "settings": {},
            **{key: getattr(self, key) for key in (*keys, *times, "failure")},
            "gap": self.plan.gap,
            "plan": self.plan.to_dict(),
        }


@dataclass(frozen=True)
class SolverMean:
    """One solver, with one strategy, over all the specs."""

    solver: str
    plans: int
    best: int  # specs on which no solver did better
    objective: float | None  # the mean; None if it has no plan for a spec that another solver has
    proven: int
    proof_seconds: float | None
    open_gap: float | None
    asked_strategy: str | None = None


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """The result of `compare`. `runs` go spec by spec."""

    title: str
    runs: tuple[SolverRun, ...]
    time_limit: float
    threads: int
    warm: bool
    interrupted: bool = False

    @property
    def specs(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(run.spec for run in self.runs))

    @property
    def summary(self) -> tuple[SolverMean, ...]:
        least = {spec: best[0].plan.objective for spec in self.specs if (best := self.best(spec))}
        means = []
        for solver, strategy in dict.fromkeys((r.solver, r.asked_strategy) for r in self.runs):
            plans = {r.spec: r.plan for r in runs_of(self, solver, strategy) if r.spec in least}
            found = [plan.objective for plan in plans.values() if plan.objective is not None]
            wins = sum(plan.objective == least[spec] for spec, plan in plans.items())
            objective = mean(found) if len(found) == len(least) else None
            figures = len(found), wins, objective, *hardness(plans.values())
            means.append(SolverMean(solver, *figures, strategy))
        return tuple(means)

    def best(self, spec: str) -> list[SolverRun]:
        """Returns the runs that reached the spec's lowest objective, the quickest first."""
        found = [run for run in self.runs if run.spec == spec and run.plan.objective is not None]
        found.sort(key=lambda run: (run.plan.objective, run.best_plan_seconds))
        return [run for run in found if run.plan.objective == found[0].plan.objective]

    def to_dict(self) -> dict[str, Any]:
        """Returns the comparison as `--json` prints it."""
        keys = ("title", "time_limit", "threads", "warm", "interrupted")
        return {
            "format": COMPARISON_FORMAT,
            **{key: getattr(self, key) for key in keys},
            "summary": list(map(asdict, self.summary)),
            "runs": [run.to_dict() for run in self.runs],
        }

    def __repr__(self) -> str:
        return f"<Comparison {self.title!r}: {counted(len(self.runs), 'run')}>"


def runs_of(result: Comparison, solver: str, asked_strategy: str | None) -> list[SolverRun]:
    return [r for r in result.runs if (r.solver, r.asked_strategy) == (solver, asked_strategy)]


def default_solvers(specs: Sequence[Spec]) -> tuple[str, ...]:
    """Returns the MiniZinc solvers and "anneal", or "auto" if the annealer would refuse a spec."""
    is_refused = any(bool(lacking("anneal", build_problem(spec))) for spec in specs)
    return *MINIZINC_SOLVERS, "auto" if is_refused else "anneal"


def equal_requests(
    solvers: Sequence[str],
    time_limit: float | None,
    warm: bool,
    model: str | None,
    threads: int | None,
    seed: int,
    strategies: Sequence[str] = (),
) -> list[Request]:
    """Returns a request for each solver and strategy, all with the same time, threads and seed.

    `warm`, `model` and `strategies` apply to the MiniZinc solvers only.
    """
    seconds = DEFAULT_SECONDS if time_limit is None else time_limit
    threads = 1 if threads is None else threads
    names = dict.fromkeys(solvers)
    uses_model = any(name not in OWN_SOLVERS for name in names)
    each_strategy: Sequence[str | None] = list(dict.fromkeys(strategies)) or [None]
    requests = []
    for name in names:
        if name in OWN_SOLVERS and uses_model:
            requests.append(Request(name, seconds, warm, None, threads, seed))
            continue
        for strategy in each_strategy:
            requests.append(Request(name, seconds, warm, model, threads, seed, strategy=strategy))
    return requests


def run_comparison(
    specs: Sequence[Spec], requests: Sequence[Request], jobs: int | None, watcher: StudyWatcher
) -> Comparison:
    """Runs every request on every spec. After an interrupt, returns the results so far."""
    names, terms = spec_names(specs), requests[0]
    at_once = job_count(terms.threads, jobs)
    problems = list(map(build_problem, specs))
    infos, failures = _set_up(requests, problems, watcher)
    tasks = [Task(problem, request) for problem in problems for request in requests]
    ready = [index for index, task in enumerate(tasks) if task.request.solver in infos]
    plans = [
        task.unsolved("error", str(failure))
        if (failure := failures.get(task.request.solver))
        else task.unsolved("interrupt")
        for task in tasks
    ]
    pace = Pace(watcher, len(ready), terms.seconds)
    with deferred_interrupts() as interrupted:
        for index, plan in solve_locally([tasks[i] for i in ready], at_once, pace, interrupted):
            plans[ready[index]] = plan
    runs = []
    for index, (task, plan) in enumerate(zip(tasks, plans, strict=True)):
        info = infos.get(task.request.solver)
        kind, version, model = (info.kind, info.version, info.model) if info else (None, None, None)
        model = model and model_for(task.problem, model)
        name = names[index // len(requests)]
        served = with_service_levels(plan, task.problem)
        asked = None if task.request.is_own else task.request.strategy or STRATEGIES[0]
        runs.append(SolverRun(name, task.request.solver, kind, version, model, served, asked))
    title = specs[0].title if len(specs) == 1 else f"Solvers on {len(specs)} specs"
    threads = terms.threads or 1
    return Comparison(title, tuple(runs), terms.seconds, threads, terms.warm, interrupted.is_set())


def _set_up(
    requests: Sequence[Request], problems: Sequence[Problem], watcher: StudyWatcher
) -> tuple[dict[str, SolverInfo], dict[str, ShiftError]]:
    """Prepares each solver, so that downloads and compilation happen before any clock starts."""
    infos: dict[str, SolverInfo] = {}
    failures: dict[str, ShiftError] = {}
    for request in {request.solver: request for request in requests}.values():
        try:
            infos[request.solver] = request.make_solver().prepare(watcher.announce, problems)
        except (EngineError, UsageError) as failure:
            failures[request.solver] = failure
    if not infos and all(isinstance(failure, UsageError) for failure in failures.values()):
        raise next(iter(failures.values()))
    for solver, reason in failures.items():
        watcher.note(f"{solver} is left out: {str(reason).splitlines()[0]}")
    return infos, failures

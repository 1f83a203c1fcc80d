"""Compares solvers on the same problems, with the same time and threads."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import product
from math import inf
from statistics import fmean, stdev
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
MOST_SEEDS = 1_000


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
    asked_model: str | None = None  # None where the choice was left to us
    seed: int = 0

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
        keys = ("solver", "kind", "version", "model", "strategy", "seed")
        asked = ("asked_strategy", "asked_model")
        times = ("first_plan_seconds", "best_plan_seconds")
        return {
            "spec": self.spec,
            "settings": {},
            **{key: getattr(self, key) for key in (*keys, *asked, *times, "failure")},
            "gap": self.plan.gap,
            "plan": self.plan.to_dict(),
        }


@dataclass(frozen=True)
class SolverMean:
    """One solver, with one strategy and model, over all the specs and seeds."""

    solver: str
    plans: int
    best: int  # its runs that no solver beat on the same spec and seed
    objective: float | None  # the mean; None if it has no plan for a spec that another solver has
    proven: int
    proof_seconds: float | None
    open_gap: float | None
    asked_strategy: str | None = None
    asked_model: str | None = None
    # How `objective` varies from seed to seed. The deviation is a sample's, and needs two seeds.
    lowest: float | None = None
    highest: float | None = None
    standard_deviation: float | None = None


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
    def seeds(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(run.seed for run in self.runs))

    @property
    def summary(self) -> tuple[SolverMean, ...]:
        least: dict[tuple[str, int], float] = {}
        for run in self.runs:
            if (objective := run.plan.objective) is not None:
                least[run.spec, run.seed] = min(objective, least.get((run.spec, run.seed), inf))
        return tuple(_mean_of(runs, least) for runs in contenders(self.runs).values())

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
            "seeds": list(self.seeds),
            "summary": list(map(asdict, self.summary)),
            "runs": [run.to_dict() for run in self.runs],
        }

    def __repr__(self) -> str:
        return f"<Comparison {self.title!r}: {counted(len(self.runs), 'run')}>"


Contender = tuple[str, str | None, str | None]


def contender(entry: SolverRun | SolverMean) -> Contender:
    """A solver, and the strategy and the model that it was asked to use."""
    return entry.solver, entry.asked_strategy, entry.asked_model


def contenders(runs: Iterable[SolverRun]) -> dict[Contender, list[SolverRun]]:
    found = defaultdict(list)
    for run in runs:
        found[contender(run)].append(run)
    return found


def _mean_of(runs: Sequence[SolverRun], least: Mapping[tuple[str, int], float]) -> SolverMean:
    solver, strategy, model = contender(runs[0])
    solvable = {spec for spec, _ in least}
    runs = [run for run in runs if run.spec in solvable]
    found = [run for run in runs if run.plan.objective is not None]
    by_seed = defaultdict(list)
    for run in found if len(found) == len(runs) else ():
        by_seed[run.seed].append(run.plan.objective or 0)
    means = list(map(fmean, by_seed.values()))
    return SolverMean(
        solver,
        len(found),
        sum(run.plan.objective == least[run.spec, run.seed] for run in found),
        mean(means),
        *hardness(run.plan for run in runs),
        asked_strategy=strategy,
        asked_model=model,
        lowest=min(means, default=None),
        highest=max(means, default=None),
        standard_deviation=stdev(means) if len(means) > 1 else None,
    )


def default_solvers(specs: Sequence[Spec]) -> tuple[str, ...]:
    """Returns the MiniZinc solvers and "anneal", or "auto" if the annealer would refuse a spec."""
    is_refused = any(bool(lacking("anneal", build_problem(spec))) for spec in specs)
    return *MINIZINC_SOLVERS, "auto" if is_refused else "anneal"


def equal_requests(
    solvers: Sequence[str],
    time_limit: float | None,
    warm: bool,
    models: Sequence[str],
    threads: int | None,
    seeds: Sequence[int],
    strategies: Sequence[str] = (),
) -> list[Request]:
    """Returns a request for each solver, strategy, model and seed, with equal time and threads.

    `warm`, `models` and `strategies` apply to the MiniZinc solvers only.
    """
    if not 0 < len(seeds) <= MOST_SEEDS:
        raise UsageError(f"give from 1 to {MOST_SEEDS:,} seeds, not {len(seeds):,}")
    seconds = DEFAULT_SECONDS if time_limit is None else time_limit
    threads = 1 if threads is None else threads
    uses_model = any(name not in OWN_SOLVERS for name in solvers)
    requests = []
    for name in solvers:
        is_exempt = uses_model and name in OWN_SOLVERS
        choices: list[Sequence[str | None]] = [
            given if given and not is_exempt else [None] for given in (strategies, models)
        ]
        requests += [
            Request(name, seconds, warm, model, threads, seed, strategy=strategy)
            for (strategy, model), seed in product(product(*choices), seeds)
        ]
    return list(dict.fromkeys(requests))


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
        request, info = task.request, infos.get(task.request.solver)
        model = info and (request.model or info.model)
        run = SolverRun(
            spec=names[index // len(requests)],
            solver=request.solver,
            kind=info.kind if info else None,
            version=info.version if info else None,
            model=model_for(task.problem, model) if model else None,
            plan=with_service_levels(plan, task.problem),
            asked_strategy=None if request.is_own else request.strategy or STRATEGIES[0],
            asked_model=request.model,
            seed=request.seed,
        )
        runs.append(run)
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

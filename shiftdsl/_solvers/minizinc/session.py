"""Runs a model on one problem, and turns what MiniZinc says into plans and proofs."""

import math
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from shiftdsl._errors import EngineError
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.interface import Bound, Compiled, Event, Found, Infeasible, Job
from shiftdsl._solvers.minizinc.data import model_text, problem_data, solver_data
from shiftdsl._solvers.minizinc.dialects import flags_for, logged_bound
from shiftdsl._solvers.minizinc.engine import Engine
from shiftdsl._solvers.minizinc.launch import Exhausted, Launch, Log, Solution, Statistics
from shiftdsl._solvers.minizinc.sizes import check_size, ranges_of, too_large

# A MIP solver may hold its best plan and bound back until it ends, and is slow to notice the time.
_MIP_MARGIN_SECONDS, _MIP_MARGIN_SHARE = 0.3, 0.02
_OVERTIME_SECONDS = 1.5


class Session:
    def __init__(self, name: str, engine: Engine, problem: Problem, job: Job, folder: Path) -> None:
        self._name, self._engine, self._folder = name, engine, folder
        self._problem, self._job = problem, job
        self._is_mip = engine.backend.is_mip
        self._ranges = ranges_of(problem, name, self._is_mip)
        self._is_compiled = False
        self.best = job.start

    def solve_whole(self, model: str) -> Iterator[Event]:
        problem, job = self._problem, self._job
        if self.best and not self.best.objective:
            yield Bound(self.best.objective)
            return
        check_size(problem)
        ceiling = self._ceiling()
        start = self.best.staffing if self.best else {}
        data = problem_data(problem)
        data += solver_data(self._is_mip, self._ranges.most_over, ceiling, start)
        files = [self._write("model.mzn", model_text(model)), self._write("data.dzn", data)]
        if job.is_over:
            return
        seconds = job.seconds_left
        if self._is_mip:
            seconds = max(seconds / 2, seconds * (1 - _MIP_MARGIN_SHARE) - _MIP_MARGIN_SECONDS)
        limit = time.monotonic() + seconds
        flags = flags_for(self._engine, job, seconds)
        for message in Launch(self._name, self._engine, files, flags, self._must_stop):
            match message:
                case Solution():
                    yield from self._found(message)
                case Statistics(values):
                    if "flatTime" in values and not self._is_compiled:
                        self._is_compiled = True
                        yield Compiled()
                    if values.get("nodes"):
                        yield from self._bound(values.get("objectiveBound"), ceiling)
                case Log(line):
                    yield from self._bound(logged_bound(line), ceiling)
                # COIN-BC calls a problem infeasible when time runs out in its preprocessing.
                case Exhausted(is_empty) if not self._is_mip or time.monotonic() < limit:
                    yield self._proof(is_empty, ceiling)
                    return
        if time.monotonic() < limit - max(_OVERTIME_SECONDS, seconds / 10) and not job.is_over:
            raise EngineError(f"{self._name} gave up before its time was over\ntry another solver")

    def _must_stop(self) -> bool:
        job = self._job
        return job.stop.is_set() or time.monotonic() > job.deadline + _OVERTIME_SECONDS

    def _ceiling(self) -> int:
        """A MIP solver is given the start as a solution. The others must beat it."""
        if self.best is None:
            return self._ranges.ceiling
        steps = self._problem.in_steps(self.best.objective)
        return min(self._ranges.ceiling, steps if self._is_mip else steps - 1)

    def _found(self, solution: Solution) -> Iterator[Found]:
        problem, cells = self._problem, solution.plan
        staffing: Counter[tuple[int, int, int]] = Counter()
        for at in range(0, len(cells), 4):
            option, day, skill, people = cells[at : at + 4]
            if not 0 < option <= len(problem.options) or (
                (day, skill - 1) not in problem.options[option - 1].allowed
            ):
                raise EngineError(f"{self._name} staffed a shift that does not exist")
            staffing[option - 1, day, skill - 1] += people
        objective = solution.objective * problem.step
        if self.best is None or objective < self.best.objective:
            self.best = Found(dict(+staffing), objective, self._name)
            yield self.best

    def _bound(self, steps: object, ceiling: int) -> Iterator[Bound]:
        """The solver's bound holds below the ceiling, and the ceiling bounds the rest."""
        if self._is_mip and isinstance(steps, int | float) and math.isfinite(steps):
            if self.best:
                ceiling = min(ceiling, self._problem.in_steps(self.best.objective))
            if steps <= ceiling + 1:
                yield Bound(self._problem.proven_bound(min(steps, ceiling)))

    def _proof(self, is_empty: bool, ceiling: int) -> Bound | Infeasible:
        problem = self._problem
        best = problem.in_steps(self.best.objective) if self.best else None
        if not is_empty and best is None:
            raise EngineError(f"{self._name} claimed an optimum, but gave no plan")
        if is_empty and best is not None and best <= ceiling:
            raise EngineError(f"{self._name} said that no plan exists, but one does")
        if is_empty and ceiling < self._ranges.worst and (best is None or best > ceiling + 1):
            raise too_large(problem, self._name, "so large an objective")
        if best is None:
            return Infeasible()
        return Bound(problem.proven_bound(best) if self._is_mip else best * problem.step)

    def _write(self, name: str, text: str) -> Path:
        path = self._folder / name
        path.write_text(text, encoding="utf-8")
        return path

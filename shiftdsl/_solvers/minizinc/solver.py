"""The MiniZinc solvers, behind the interface that every solver has."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from shiftdsl._basics.diagnostics import Source
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.interface import (
    STRATEGIES,
    Announce,
    Attempt,
    Bound,
    Caveat,
    Compiled,
    Event,
    SolverInfo,
)
from shiftdsl._solvers.common.rules import check_taken, model_for, why_not_places
from shiftdsl._solvers.minizinc.data.sizes import check_size
from shiftdsl._solvers.minizinc.engine.bindings import import_bindings
from shiftdsl._solvers.minizinc.engine.host import Host, PersistentHost
from shiftdsl._solvers.minizinc.engine.locating import Engine, choose_engine
from shiftdsl._solvers.minizinc.engine.native import no_scratch
from shiftdsl._solvers.minizinc.own_constraints import ConstrainedSearch
from shiftdsl._solvers.minizinc.rounds.strategy import solve_in_rounds
from shiftdsl._solvers.minizinc.whole import WholeSearch


class MiniZincSolver:
    def __init__(
        self,
        name: str,
        model: str | None = None,
        strategy: str | None = None,
        includes: Sequence[Source] = (),
    ) -> None:
        if includes:
            model, strategy = "paper", "whole"
        self._name, self._model, self._strategy = name, model, strategy or STRATEGIES[0]
        self._includes = includes
        self._engine: Engine | None = None

    def prepare(self, announce: Announce, problems: Sequence[Problem] = ()) -> SolverInfo:
        for problem in problems:
            check_taken("paper", problem)
        self._engine = choose_engine(self._name, announce)
        import_bindings()
        backend = self._engine.backend
        self._model = self._model or ("paper" if backend.is_mip else "places")
        return SolverInfo(self._name, backend.kind, backend.short_version, self._model)

    def solve(self, problem: Problem, attempt: Attempt) -> Iterator[Event]:
        if attempt.start and not attempt.start.objective:
            yield Bound(attempt.start.objective)  # no cost is negative
            return
        try:
            with TemporaryDirectory(prefix="shiftdsl-", ignore_cleanup_errors=True) as scratch:
                is_compiled = False
                for event in self._solve(problem, attempt, Path(scratch)):
                    # Every round is flattened, and the search began with the first.
                    if not (is_compiled and isinstance(event, Compiled)):
                        yield event
                    is_compiled |= isinstance(event, Compiled)
        except OSError as failure:
            raise no_scratch(failure) from failure

    def _solve(self, problem: Problem, attempt: Attempt, scratch: Path) -> Iterator[Event]:
        engine, model = self._engine, self._model
        assert engine is not None and model is not None, "prepare comes first"
        if (model := model_for(problem, model)) != self._model:
            yield Caveat(why_not_places(problem))
        has_rounds = self._strategy == "rounds"
        check_size(problem, "round" if has_rounds else model)
        host_type = PersistentHost if has_rounds and not engine.is_native else Host
        with closing(host_type(self._name, engine, scratch)) as host:
            if self._includes:
                yield from ConstrainedSearch(host, problem, attempt, self._includes).search()
                return
            session = WholeSearch(host, model, problem, attempt)
            yield from solve_in_rounds(session) if has_rounds else session.search()

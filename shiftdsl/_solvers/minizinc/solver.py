"""The MiniZinc solvers, behind the interface that every solver has."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from shiftdsl._errors import UsageError
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.interface import Announce, Event, Job, SolverInfo
from shiftdsl._solvers.minizinc.data import MODEL_FILES
from shiftdsl._solvers.minizinc.engine import Engine, choose_engine
from shiftdsl._solvers.minizinc.launch import import_bindings
from shiftdsl._solvers.minizinc.native import no_scratch
from shiftdsl._solvers.minizinc.session import Session
from shiftdsl._text import listed, quoted


class MiniZincSolver:
    def __init__(self, name: str, model: str | None = None) -> None:
        if model not in (None, *MODEL_FILES):
            models = listed(MODEL_FILES, "or")
            raise UsageError(f"there is no model called {quoted(str(model))}: use {models}")
        self._name, self._model = name, model
        self._engine: Engine | None = None

    def prepare(self, announce: Announce) -> SolverInfo:
        self._engine = choose_engine(self._name, announce)
        import_bindings()
        backend = self._engine.backend
        self._model = self._model or "paper"
        version = backend.version.partition("/")[0].strip("<>")
        return SolverInfo(self._name, "MIP" if backend.is_mip else "CP", version, self._model)

    def solve(self, problem: Problem, job: Job) -> Iterator[Event]:
        assert self._engine is not None and self._model is not None, "prepare comes first"
        try:
            with tempfile.TemporaryDirectory(
                prefix="shiftdsl-", ignore_cleanup_errors=True
            ) as folder:
                session = Session(self._name, self._engine, problem, job, Path(folder))
                yield from session.solve_whole(self._model)
        except OSError as failure:
            raise no_scratch(failure) from failure

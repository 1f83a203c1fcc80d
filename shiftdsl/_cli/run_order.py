"""What `shiftdsl run` is asked for, and the steps from there to a plan."""

import math
import threading
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from shiftdsl._basics.diagnostics import Diagnostic
from shiftdsl._cli import common
from shiftdsl._language.spec import Spec
from shiftdsl._loading.analysis import Analysis, analyse_file
from shiftdsl._plan.plan import Plan
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.problem import Problem
from shiftdsl._solving.request import Request
from shiftdsl._solving.solve import solve_spec
from shiftdsl._solving.watcher import Watcher

_FREE_LOADING_SECONDS = 1.0


class Solved(NamedTuple):
    plan: Plan
    reasons: list[Diagnostic]  # why there is no plan, or how the solver failed
    shown: Plan  # without the messages that the reasons repeat


class RunTask(NamedTuple):
    """An order whose files have been read."""

    spec: Spec
    problem: Problem
    request: Request

    def after_loading(self, seconds: float) -> "RunTask":
        """Takes slow loading out of the time limit, up to half of it."""
        limit = self.request.seconds
        if seconds <= _FREE_LOADING_SECONDS or math.isinf(limit):
            return self
        left = max(round(limit + _FREE_LOADING_SECONDS - seconds, 1), limit / 2)
        common.stderr().print(f"Loading took {seconds:.1f} s, which leaves {left:g} s to solve.")
        return self._replace(request=replace(self.request, time_limit=left))

    def solve(
        self, watcher: Watcher, last: Plan | None = None, stop: threading.Event | None = None
    ) -> Solved:
        known = [last] if last and self.request.warm else []
        plan, reasons = solve_spec(self.spec, self.problem, self.request, watcher, known, stop)
        if plan.stopped_by == "error":
            reasons.append(common.as_error("\n".join(plan.messages)))
        return Solved(plan, reasons, replace(plan, messages=()) if reasons else plan)


class RunOrder(NamedTuple):
    path: Path
    settings: Mapping[str, str]
    includes: Sequence[Path]
    request: Request

    @property
    def own_files(self) -> list[Path]:
        """The files that the command line names."""
        return [self.path, *self.includes]

    def analyse(self) -> Analysis:
        return analyse_file(self.path, self.settings)

    def task(self, spec: Spec) -> RunTask:
        request = replace(self.request, includes=common.load_includes(self.includes))
        return RunTask(spec, build_problem(spec), request)

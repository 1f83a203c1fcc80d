"""How a problem is to be solved, and the solver to use for it."""

import math
import os
from dataclasses import dataclass

from shiftdsl._basics.diagnostics import Source
from shiftdsl._basics.errors import UsageError
from shiftdsl._basics.text import quoted
from shiftdsl._solvers.common.interface import OWN_SOLVERS, STRATEGIES, Solver

MODELS = ("paper", "places")
MOST_THREADS = 256
_OWN_SECONDS, _MINIZINC_SECONDS = 10.0, 30.0
_FOR_INCLUDES = "they need a MiniZinc solver alone on the paper's model, as with --solver cbc"


def core_count() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return min(MOST_THREADS, len(usable(0)) if usable else os.cpu_count() or 1)


@dataclass(frozen=True)
class Request:
    solver: str = "auto"
    time_limit: float | None = None  # None for the solver's default
    warm: bool = True
    model: str | None = None
    threads: int | None = None  # None for all cores
    seed: int = 0
    steps: int | None = None
    strategy: str | None = None  # None for the first of STRATEGIES
    # Most solvers cannot prove that no plan exists, so HiGHS may do it for them.
    checks_feasibility: bool = False
    falls_back: bool = False  # on our own search, if a cold solver has no plan of use
    includes: tuple[Source, ...] = ()  # a user's own MiniZinc constraints

    def __post_init__(self) -> None:
        if self.time_limit is not None and not self.time_limit > 0:
            raise UsageError(f"the time limit must be more than 0 seconds, not {self.time_limit}")
        if self.threads is not None and not 1 <= self.threads <= MOST_THREADS:
            raise UsageError(f"threads must be from 1 to {MOST_THREADS}, not {self.threads}")
        if not 0 <= self.seed < 2**31:
            raise UsageError(f"the seed must be from 0 to {2**31 - 1:,}, not {self.seed}")
        if self.steps is not None and not 1 <= self.steps <= 10**15:
            raise UsageError(f"steps must be from 1 to 10^15, not {self.steps}")
        if self.model not in (None, *MODELS):
            raise UsageError(f'there is no model called "{self.model}": use paper or places')
        if self.model and self.is_own:
            raise UsageError(f"{self.solver} uses no MiniZinc model: choose a solver such as cbc")
        if self.strategy not in (None, *STRATEGIES):
            name = quoted(str(self.strategy))
            raise UsageError(f"there is no strategy called {name}: use rounds or whole")
        if self.strategy and self.is_own:
            raise UsageError(
                f"a strategy is for a MiniZinc solver, and {self.solver} is none: "
                "choose a solver such as cbc"
            )
        if self.includes and (blind := self._blind_to_includes()):
            raise UsageError(f"{blind} cannot keep the constraints of --include\n{_FOR_INCLUDES}")
        if self.steps and not (self.is_own or self.warm):
            raise UsageError("steps are those of our own search, which a cold run leaves out")

    def _blind_to_includes(self) -> str | None:
        parts = {
            f"the solver {self.solver}": self.is_own,
            "our own search, which --warm and --steps ask for,": self.warm,
            "the places model": self.model == "places",
            "a search in rounds": self.strategy == "rounds",
        }
        return next((part for part, is_asked in parts.items() if is_asked), None)

    @property
    def is_own(self) -> bool:
        return self.solver in OWN_SOLVERS

    @property
    def seconds(self) -> float:
        if self.time_limit is not None:
            return self.time_limit
        if not self.is_own:
            return _MINIZINC_SECONDS
        # With a step limit there is no default time limit, so that a run repeats exactly.
        return math.inf if self.steps else _OWN_SECONDS

    def make_solver(self) -> Solver:
        if self.solver == "auto":
            from shiftdsl._solvers.auto.solver import AutoSolver

            return AutoSolver()
        if self.solver == "anneal":
            from shiftdsl._solvers.anneal.solver import Annealer

            return Annealer()
        from shiftdsl._solvers.minizinc.solver import MiniZincSolver

        solver = MiniZincSolver(self.solver, self.model, self.strategy, self.includes)
        if not self.warm:
            return solver
        from shiftdsl._solvers.auto.warm import WarmStarted

        return WarmStarted(solver)

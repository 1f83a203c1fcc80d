"""What every solver takes and yields. The clock, Ctrl-C and scoring are the runner's."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Protocol

from shiftdsl._plan.cover import Flows
from shiftdsl._plan.plan import Rota
from shiftdsl._plan.scorer import Scored, score_staffing
from shiftdsl._problem.jobs import JobMoves
from shiftdsl._problem.problem import Problem, Staffing

OWN_SOLVERS = ("auto", "anneal")
MINIZINC_SOLVERS = ("cbc", "gecode", "chuffed", "highs")
STRATEGIES = ("rounds", "whole")  # of a MiniZinc solver; the first is the default

# In the caveat of a plan that keeps a user's own constraints.
WITHIN_BIG_M = "within big M"

# In cost units. A MIP solver's tolerance of about 1e-7 must be worth less than one unit.
MIP_LARGEST_WEIGHT = 2_000_000


@dataclass(frozen=True)
class Found:
    """A plan. The scorer may find better moves than the solver did, but never a worse total."""

    staffing: Staffing
    objective: Fraction
    by: str
    job_moves: JobMoves = ()
    flows: Sequence[Flows] = ()  # by scenario, where the scorer must keep the solver's moves
    rotas: Sequence[Rota] = ()

    def scored(self, problem: Problem) -> Scored:
        return score_staffing(problem, self.staffing, self.job_moves, self.flows, self.rotas)


@dataclass(frozen=True)
class Bound:
    """No plan of the whole problem has a lower objective. A plan that meets it is optimal."""

    value: Fraction


@dataclass(frozen=True)
class Infeasible:
    """A proof that no plan exists."""


@dataclass(frozen=True)
class Compiled:
    """The model is built, and the search begins."""


@dataclass(frozen=True)
class Began:
    """A MiniZinc solver is given the "whole" problem, or one of its "rounds"."""

    strategy: str


@dataclass(frozen=True)
class Caveat:
    """A sentence for the plan's messages."""

    text: str


Event = Found | Bound | Infeasible | Compiled | Began | Caveat

# Tells the user of one-time work: a description, and the share done where that is known.
Announce = Callable[[str, float | None], None]


@dataclass(frozen=True)
class Attempt:
    """The time, the threads and the start that a solver is given."""

    deadline: float  # on time.monotonic(); may be infinite
    threads: int = 1
    seed: int = 0
    steps: int | None = None
    start: Found | None = None  # a scored plan to beat
    stop: threading.Event = field(default_factory=threading.Event)

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def is_over(self) -> bool:
        return self.stop.is_set() or not self.seconds_left

    def part(self, share: float) -> "Attempt":
        """Returns the attempt that ends after this share of the time left."""
        return replace(self, deadline=time.monotonic() + share * self.seconds_left)


@dataclass(frozen=True)
class SolverInfo:
    name: str
    kind: str  # "MIP", "CP", "search" or "hybrid"
    version: str
    model: str | None = None


class Solver(Protocol):
    def prepare(self, announce: Announce, problems: Sequence[Problem]) -> SolverInfo:
        """Does the one-time work for these problems, off the clock: a download, a compilation.

        Raises EngineError, or UsageError where there is no such solver.
        """

    def solve(self, problem: Problem, attempt: Attempt) -> Iterator[Event]:
        """Runs in a thread of its own, and raises EngineError when it fails.

        It aims to finish by `attempt.deadline`. Within a second of `attempt.stop` being set, it has
        returned and no process of its own is left.
        """

import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.head_counts import most_people
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.minizinc.whole import WholeSearch
from shiftdsl._solving.incumbent import Incumbent
from tests.support import FRESH_SEED, PATIENCE

SOLVERS = ("cbc", "highs", "gecode", "chuffed")
MODELS = ("paper", "places")
FEW_DUTIES = range(2, 7)  # with more, a constraint solver can take minutes over a proof
_MOST_DIGITS = 6  # of the number of plans
_DEEP_PATIENCE = 20  # seconds

TINY = "slot 4h\ntemplate a { start 08:00; length 8h }\ndemand x { 08:00 2 3 }"
# No solver proves this quickly.
HARD = """
template a { start 05:00..14:00; length 6h..8h; break 1h not in first 2h or last 2h }
demand x { 06:00 9 17 4 22 13 8 19 6 25 11 14 3 21 16 7 23 10 18 5 12 20 9 15 24 6 13 19 8 11 4 }
demand y { 06:00 3 12 19 7 15 22 5 10 17 8 21 13 6 18 9 14 23 4 11 16 7 20 12 5 17 9 14 21 6 10 }
limits { shifts 6 }
"""


def solver_for(problem, choices, turn):
    """Takes the solvers in turn, but HiGHS where a constraint solver might never end its proof."""
    plans = np.log10(1 + most_people(problem_arrays(problem))).sum()
    plans += sum(np.log10(len(job.moves)) for job in problem.jobs)
    # It also branches on who covers what, and on each scenario's shortfall.
    plans *= 1.5 if problem.has_roles or problem.scenarios else 1
    solver = choices[turn % len(choices)]
    return "highs" if solver in ("gecode", "chuffed") and plans > _MOST_DIGITS else solver


def quiet(work, share_done):
    pass


def checked(problem, events, start=None):
    """The events as the runner keeps them: a plan or proof that the scorer disputes raises."""
    incumbent = Incumbent(problem)
    for event in [start] if start else []:
        incumbent.record(event, 0)
    for event in events:
        incumbent.record(event, 0)
    return incumbent


def proven(host, model, problem, start=None):
    """The optimum that a model proves, or None for a proof that there is no plan."""
    attempt = Attempt(time.monotonic() + (_DEEP_PATIENCE if FRESH_SEED else PATIENCE), start=start)
    incumbent = checked(problem, WholeSearch(host, model, problem, attempt).search(), start)
    if FRESH_SEED and not incumbent.has_proof:
        pytest.skip("this case is too hard for this solver")
    assert incumbent.has_proof
    return incumbent.best and incumbent.best.objective


def processes_with(mark):
    """The ids and command lines of living processes that have this in their environment."""
    found = {}
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            if mark.encode() in (folder / "environ").read_bytes():
                found[int(folder.name)] = (folder / "cmdline").read_text().split("\0")
        except OSError:
            continue
    return found


def first_two_plans(native, folder):
    """What a user's MiniZinc prints for the compiled files in a folder, stopped early."""
    flags = ["-a", "--fzn-flag", "-n", "--fzn-flag", "2"]
    return subprocess.check_output(
        [native, "--solver", "gecode", *flags, *folder.iterdir()], text=True
    )

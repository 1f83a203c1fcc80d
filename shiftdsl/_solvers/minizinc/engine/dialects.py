"""What differs between solvers: their flags, and how a log gives a bound."""

import math
import re

from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.minizinc.engine.locating import Engine

_NUMBER = r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
_HIGHS_BOUND = re.compile(rf"^(?:[A-Za-z] +)?(?:\d+[km]? +){{3}}[\d.]+% +{_NUMBER} ")
_LOG_PRECISION = 1e-5  # logs have as few as six digits
_LONGEST_LIMIT_MS = 2**31 - 1
_SAVES_PHASES_SINCE = (2, 8)  # a MiniZinc whose Chuffed is sure to have the flag
_CBC_CLOCK = "-timeMode elapsed"  # WebAssembly has no processor time
# A round is over before cuts, heuristics or strong branching pay. Once the shifts are chosen, the
# rest is nearly a linear programme, so those are branched on first.
_CBC_ROUND = "-cuts off -heuristicsOnOff off -preprocess off -strong 0 -costStrategy 01first"
# Each solver's own part of the library, in the WebAssembly build.
_LIBRARY_FOLDERS = {
    "org.minizinc.mip.coin-bc": "linear",
    "org.minizinc.mip.highs": "linear",
    "org.minizinc.gecode_presolver": "gecode_presolver",
    "org.minizinc.chuffed": "chuffed_internal",
}


def cuts_are_slow(problem: Problem) -> bool:
    """Whether COIN-BC's cuts can use up the time before it has any plan."""
    return bool(problem.is_staggered or problem.backlogs or problem.scenarios)


def flags_for(
    engine: Engine, attempt: Attempt, seconds: float, searching: float, has_slow_cuts: bool = False
) -> dict[str, str | bool]:
    """Returns the flags for a run that ends by itself.

    It ends after `seconds`, which include flattening, or after `searching`, which do not.
    """
    backend = engine.backend
    flags: dict[str, str | bool] = {}
    if searching < min(seconds, _LONGEST_LIMIT_MS / 1000):
        flags["--solver-time-limit"] = str(round(searching * 1000))
    elif seconds * 1000 < _LONGEST_LIMIT_MS:
        flags["--time-limit"] = str(max(1, round(seconds * 1000)))
    if "-r" in backend.flags:
        flags["--random-seed"] = str(attempt.seed % (2**31 - 1) + 1)  # 0 means the clock to some
    # COIN-BC lists the flag even where it was built without threads.
    if (
        "-p" in backend.flags
        and attempt.threads > 1
        and math.isinf(searching)
        and not backend.is_called("cbc")
    ):
        flags["--parallel"] = str(attempt.threads)
    if backend.is_called("chuffed"):
        flags["--free-search"] = True  # takes turns between the model's search and its own
    if backend.id.startswith("org.minizinc.mip."):
        flags |= {"--relGap": "0", "--absGap": "0"}
    if backend.is_called("highs"):
        flags["--verbose-solving"] = True
    if backend.is_called("cbc"):
        flags["--cbcArgs"] = _CBC_CLOCK
        if has_slow_cuts:
            flags["--cbcArgs"] = f"{flags['--cbcArgs']} -cuts off"
    return flags


def follows_incumbent(engine: Engine, model: str) -> bool:
    """Whether a round begins by finding the incumbent again.

    Chuffed then searches around that solution, and finds far more than from its value alone.
    """
    return model == "places" and _saves_phases(engine)


def _saves_phases(engine: Engine) -> bool:
    return engine.backend.is_called("chuffed") and engine.version >= _SAVES_PHASES_SINCE


def round_flags(engine: Engine, model: str) -> dict[str, str | bool]:
    """Returns further flags for a round, which is short and proves nothing."""
    backend = engine.backend
    flags: dict[str, str | bool] = {}
    # To make the places model linear takes most of the library.
    if not engine.is_native and not (backend.is_mip and model == "places"):
        flags["--slim-library"] = _LIBRARY_FOLDERS[backend.id]
    if _saves_phases(engine):
        flags["--sbps"] = True  # solution-based phase saving
    if backend.is_called("cbc"):
        flags["--cbcArgs"] = f"{_CBC_CLOCK} {_CBC_ROUND}"
    return flags


def logged_bound(line: str) -> float | None:
    """Returns the lower bound in a line of HiGHS's log, less what rounding may have added.

    COIN-BC's log is of no use: its heuristics log the bounds of small parts of the problem in
    the very same words as the main search.
    """
    if not (match := _HIGHS_BOUND.match(line)):
        return None
    bound = float(match[1])
    return bound - abs(bound) * _LOG_PRECISION if math.isfinite(bound) else None

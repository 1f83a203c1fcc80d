"""Runs a model on the part of a problem that a round is about.

Nothing that the solver says of bounds or optima leaves this file: it holds for the part alone.
"""

import math
import time
from collections.abc import Generator
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from shiftdsl._solvers.common.interface import Compiled, Found, Job
from shiftdsl._solvers.minizinc.cut_data import NO_CUTS
from shiftdsl._solvers.minizinc.data import problem_data, solver_data
from shiftdsl._solvers.minizinc.dialects import flags_for, follows_incumbent, round_flags
from shiftdsl._solvers.minizinc.host import Host
from shiftdsl._solvers.minizinc.launch import Exhausted, Launch, Solution, Statistics
from shiftdsl._solvers.minizinc.model_files import model_text
from shiftdsl._solvers.minizinc.round_data import round_data
from shiftdsl._solvers.minizinc.round_problem import RoundProblem
from shiftdsl._solvers.minizinc.sizes import ranges_of
from shiftdsl._solvers.minizinc.solutions import read_staffing

_OVERTIME_SECONDS = 5.0  # past its limit, a round is ended, though a new process is slow at first


class RoundResult(NamedTuple):
    found: Found | None  # as a plan of the whole problem
    effort: float  # the share of its time that a complete search took; otherwise infinite
    flattening_seconds: float


def search_round(
    host: Host, part: RoundProblem, job: Job, to_beat: Fraction | None, seconds: float
) -> Generator[Compiled, None, RoundResult]:
    """The best plan below `to_beat` that the solver finds in `seconds` after flattening."""
    started = time.monotonic()
    files = host.write(_texts(host, part, to_beat))
    flags = flags_for(host.engine, job, job.seconds_left, seconds)
    flags |= round_flags(host.engine, part.model)
    best: Solution | None = None
    effort = flattening = math.inf

    def must_stop() -> bool:
        latest = started + flattening + 2 * seconds + _OVERTIME_SECONDS
        return job.is_over or time.monotonic() > latest

    with closing(iter(Launch(host, files, flags, must_stop, is_whole=False))) as messages:
        for message in messages:
            match message:
                case Solution(objective) if best is None or objective < best.objective:
                    best = message
                case Statistics(values) if "flatTime" in values:
                    flattening = time.monotonic() - started
                    yield Compiled()
                case Exhausted():
                    effort = max(0.0, time.monotonic() - started - flattening) / seconds
    found = None
    if best:
        staffing = part.whole_staffing(read_staffing(part.problem, best, host.name))
        found = Found(staffing, best.objective * part.problem.step, host.name)
    return RoundResult(found, effort, min(flattening, time.monotonic() - started))


def _texts(host: Host, part: RoundProblem, to_beat: Fraction | None) -> dict[str, str]:
    problem, arrays, is_mip = part.problem, part.arrays, host.engine.backend.is_mip
    everyone = part.most + part.staying
    ranges = replace(ranges_of(problem, arrays, host.name, is_mip, everyone), most_people=part.most)
    ceiling = ranges.ceiling
    if to_beat is not None:
        ceiling = min(ceiling, math.ceil(to_beat / problem.step) - 1)
    near = round_data(part, follows_incumbent(host.engine, part.model))
    # A round's M is narrow, so cuts would cost it more time than they save.
    return {
        "model.mzn": model_text(part.model),
        "problem.dzn": problem_data(problem, arrays),
        "solver.dzn": solver_data(ranges, ceiling, NO_CUTS, near),
    }

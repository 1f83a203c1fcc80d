"""Runs a model on the part of a problem that a round is about.

Nothing that the solver says of bounds or optima leaves this file: it holds for the part alone.
"""

import math
import time
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Ints
from shiftdsl._solvers.common.interface import Attempt, Compiled, Found
from shiftdsl._solvers.minizinc.data import dzn
from shiftdsl._solvers.minizinc.data.compiler import NO_CUTS, problem_data, solver_data
from shiftdsl._solvers.minizinc.data.model_files import model_text
from shiftdsl._solvers.minizinc.data.sizes import ranges_of
from shiftdsl._solvers.minizinc.data.solutions import read_job_moves, read_staffing
from shiftdsl._solvers.minizinc.engine.dialects import flags_for, follows_incumbent, round_flags
from shiftdsl._solvers.minizinc.engine.host import Host
from shiftdsl._solvers.minizinc.engine.launch import Exhausted, Launch, Solution, Statistics
from shiftdsl._solvers.minizinc.rounds.round_problem import RoundProblem

_OVERTIME_SECONDS = 5.0  # past its limit, a round is ended, though a new process is slow at first


class RoundResult(NamedTuple):
    found: Found | None  # as a plan of the whole problem
    effort: float  # the share of its time that a complete search took; otherwise infinite
    flattening_seconds: float


def search_round(
    host: Host, part: RoundProblem, attempt: Attempt, to_beat: Fraction | None, seconds: float
) -> Generator[Compiled, None, RoundResult]:
    """Returns the best plan below `to_beat` that the solver finds in `seconds` of search."""
    started = time.monotonic()
    files = host.write(_texts(host, part, to_beat))
    flags = flags_for(host.engine, attempt, attempt.seconds_left, seconds)
    flags |= round_flags(host.engine, part.model)
    best: Solution | None = None
    effort = flattening = math.inf

    def must_stop() -> bool:
        latest = started + flattening + 2 * seconds + _OVERTIME_SECONDS
        return attempt.is_over or time.monotonic() > latest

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
        job_moves = read_job_moves(part.arrays, best, host.name)
        found = Found(staffing, best.objective * part.problem.cost_unit, host.name, job_moves)
    return RoundResult(found, effort, min(flattening, time.monotonic() - started))


def _texts(host: Host, part: RoundProblem, to_beat: Fraction | None) -> dict[str, str]:
    problem, arrays, is_mip = part.problem, part.arrays, host.engine.backend.is_mip
    everyone = part.most + part.staying
    ranges = replace(ranges_of(problem, arrays, host.name, is_mip, everyone), most_people=part.most)
    ceiling = ranges.ceiling
    if to_beat is not None:
        ceiling = min(ceiling, math.ceil(to_beat / problem.cost_unit) - 1)
    near = _round_data(part, follows_incumbent(host.engine, part.model))
    # A round's M is narrow, so cuts would cost it more time than they save.
    return {
        "model.mzn": model_text(part.model),
        "problem.dzn": problem_data(problem, arrays),
        "solver.dzn": solver_data(ranges, ceiling, NO_CUTS, near),
    }


def _round_data(part: RoundProblem, from_incumbent: bool) -> Iterator[str]:
    shifts = (dzn.set_of(shift + 1 for shift in place.shifts) for place in part.places)
    posts = part.posts if part.model == "places" else ()
    counts = (dzn.set_of(place.allowed(post)) for place in part.places for post in posts)
    yield f"near_shifts = {dzn.list_of(shifts)};"
    yield f"near_people = {dzn.list_of(counts)};"
    yield f"least_people = {dzn.list_of(part.least.T.ravel().tolist())};"
    guided = part.places if from_incumbent else []
    picks = (1 + sorted(place.shifts).index(place.shifts[0]) for place in guided)
    people = (place.people.get(post, 0) for place in guided for post in posts)
    yield f"present_picks = {dzn.list_of(picks)};"
    yield f"present_people = {dzn.list_of(people)};"
    yield f"kept_shifts = {dzn.set_of(shift + 1 for shift in part.kept_shifts)};"
    yield f"kept_at_work = array2d(R, T, {dzn.list_of(_kept_at_work(part).ravel().tolist())});"
    yield f"kept_total = {dzn.list_of(_kept_totals(part).tolist())};"
    yield f"kept_wages = {part.problem.in_units(part.kept_wages)};"


def _kept_at_work(part: RoundProblem) -> Ints:
    """Counts the kept people at work, by role and slot."""
    at_work = np.zeros((part.arrays.role_count, part.arrays.slot_count), np.int64)
    for crew in part.kept_crews:
        at_work[crew.role, part.problem.covered_slots(crew.duty, crew.day)] += crew.people
    return at_work


def _kept_totals(part: RoundProblem) -> Ints:
    """Returns what the kept people add to each linear limit."""
    arrays, limits = part.arrays, part.arrays.limits
    totals = np.zeros(len(limits.rules), np.int64)
    for (option, day, role, *_), people in part.kept.items():
        where = arrays.option_contracts[option], day * arrays.role_count + role
        np.add.at(totals, limits.rows[where], people * limits.weights[where])
    return totals

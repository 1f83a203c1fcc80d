"""Large neighbourhood search with a constraint solver, on the places model.

Left to itself, such a solver revises only its last few choices. The WebAssembly Gecode has no
restarts, so they are made here: each round frees a part of the best plan and has the solver
improve it. When rounds stop paying, the solver gets the whole problem, for twice as long each
time, and that is where proofs come from.
"""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace

from shiftdsl._plan.scorer import score_staffing
from shiftdsl._problem.problem import Peak, Problem
from shiftdsl._solvers.common.interface import Bound, Event, Found
from shiftdsl._solvers.minizinc.neighbourhoods import Neighbourhoods
from shiftdsl._solvers.minizinc.session import Session
from shiftdsl._solvers.minizinc.sizes import CP_LARGEST, check_size, fits_whole

_ROUND_SECONDS = 0.25
_FIRST_WHOLE_SECONDS = 2.0
_FEW_CHOICES = 40  # of option, day and skill: so few that the whole problem is tried first
_MOST_IDLE_ROUNDS = 40
_PENALTY = 10  # a missing person, against the dearest way to supply one


def solve_in_rounds(whole: Session) -> Iterator[Event]:
    problem, job = whole.problem, whole.job
    choices = problem.choice_count
    seconds = _FIRST_WHOLE_SECONDS
    if choices <= _FEW_CHOICES and (yield from whole.search(seconds=seconds)):
        return
    rounds = _Rounds(whole) if choices and problem.most_shifts else None
    if not rounds:
        check_size(problem, "places")
    while not job.is_over:
        if rounds:
            yield from rounds.until_idle(min(_MOST_IDLE_ROUNDS, 4 + choices // 4))
        seconds *= 2
        if whole.best and not whole.best.objective:
            yield Bound(whole.best.objective)
            return
        if fits_whole(problem) and (yield from whole.search(seconds=seconds)):
            return


class _Rounds:
    """Works on an easier problem, and passes on those plans that are good for the real one."""

    def __init__(self, whole: Session) -> None:
        self._whole, self._easier = whole, _easier(whole.problem)
        self._session = Session(whole.host, "places", self._easier, replace(whole.job, start=None))
        self._draws = Neighbourhoods(self._easier, whole.job.seed)

    def until_idle(self, patience: int) -> Iterator[Event]:
        session, whole = self._session, self._whole
        if whole.best:
            session.best = _rescored(self._easier, whole.best)
        idle = 0
        while idle < patience and not whole.job.is_over:
            before = session.best
            if before and not before.objective:
                return
            near = self._draws.draw(before.staffing if before else {})
            search = session.search(near, _ROUND_SECONDS)
            self._draws.adapt((yield from self._passed_on(search)))
            idle = idle + 1 if session.best is before else 0

    def _passed_on(self, search: Generator[Event, None, bool]) -> Generator[Event, None, bool]:
        whole = self._whole
        with closing(search):
            while True:
                try:
                    event = next(search)
                except StopIteration as ended:
                    return bool(ended.value)
                if not isinstance(event, Found):
                    yield event
                    continue
                found = event if self._easier is whole.problem else _rescored(whole.problem, event)
                if found and (whole.best is None or found.objective < whole.best.objective):
                    whole.best = found
                    yield found


def _rescored(problem: Problem, found: Found) -> Found | None:
    scored = score_staffing(problem, found.staffing)
    return None if scored.plan.broken else replace(found, objective=scored.objective)


def _easier(problem: Problem) -> Problem:
    """Forbidden understaffing becomes dear, so that a plan can grow from nothing. A slot in
    reach of several peaks goes to one, so that the model needs no variables for moves."""
    peaks = _apart(problem.peaks)
    if problem.understaffing_allowed:
        return problem if peaks == problem.peaks else replace(problem, peaks=peaks)
    longest = max(shift.minutes for shift in problem.shifts) // problem.calendar.slot_minutes
    wage = max(max(each.wages) for each in problem.contracts)
    dearest = wage * (1 + max(problem.premiums, default=0)) + longest * max(problem.over_weights)
    steps = _PENALTY * problem.in_steps(dearest + problem.shift_weight + problem.move_weight)
    steps = min(steps, CP_LARGEST // (2 + 2 * sum(map(sum, problem.demand))))
    penalties = (max(1, steps) * problem.step,) * len(problem.skills)
    return replace(problem, peaks=peaks, limits=problem.linear_limits, under_weights=penalties)


def _apart(peaks: tuple[Peak, ...]) -> tuple[Peak, ...]:
    owners = {(peak.skill, slot): peak for peak in peaks for slot in peak.slots}
    return tuple(
        replace(
            peak,
            window=tuple(
                t for t in peak.window if owners.setdefault((peak.skill, t), peak) is peak
            ),
        )
        for peak in peaks
    )

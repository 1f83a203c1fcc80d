"""Finds the best service level that a problem's other rules allow.

HiGHS gives the bound, and the plans too where the problem is small. Otherwise our search tries
targets ever nearer to that bound.
"""

import threading
import time
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor

from shiftdsl._basics.errors import EngineError
from shiftdsl._basics.text import percent_text
from shiftdsl._plan.plan import Plan, cover_by_scenario
from shiftdsl._plan.service import service_values
from shiftdsl._problem.problem import Problem
from shiftdsl._problem.rotas import without_rotas
from shiftdsl._solving.incumbent import as_start
from shiftdsl._solving.request import Request
from shiftdsl._solving.runner import run
from shiftdsl._solving.watcher import Watcher

_NOTCH, _NOISE = Fraction(1, 1000), 1e-6
_FIRST_GAP, _TRIES = Fraction(1, 25), 4


@dataclass
class BestService:
    target: Fraction
    most: Fraction  # no plan has a notch more
    level: Fraction | None = None  # a plan has it

    def __str__(self) -> str:
        too_much = f"every plan stays below {percent_text(self.most + _NOTCH)}"
        if self.level is None:
            return f"is out of reach: {too_much}"
        level = percent_text(self.level)
        if self.level >= self.most:
            return f"is out of reach: the best is {level} (lower it to {level})"
        if self.most >= self.target:
            return f"was not reached: the best that was found is {level}"
        return f"is out of reach: the best that was found is {level}, and {too_much}"

    @property
    def is_known(self) -> bool:
        return self.level is not None and self.level >= self.most

    @property
    def is_news(self) -> bool:
        return 0 <= self.most < self.target if self.level is None else self.level < self.target

    def reach(self, level: Fraction) -> None:
        self.level = max(self.level or Fraction(), _rounded(level))


def best_services(
    problem: Problem, seconds: float, stop: threading.Event
) -> dict[str, BestService]:
    """Returns, for each line of `service`, what is known of the best level with the others kept."""
    targets = {limit.rule: Fraction(limit.least) for limit in problem.limits_on("service")}
    found = {rule: BestService(target, target) for rule, target in targets.items()}
    for rule, best in found.items():
        until = time.monotonic() + seconds / len(found)
        # Another line on the same calls would hide this one's level.
        totals = {limit.total for limit in problem.limits if limit.rule == rule}
        kept = (x for x in problem.limits if x.rule == rule or x.total not in totals)
        alone = replace(problem, limits=tuple(kept))
        _ask_highs(alone, rule, best, until, stop)
        _search(alone, rule, best, until, stop)
    return {rule: best for rule, best in found.items() if best.is_news}


def _ask_highs(
    problem: Problem, rule: str, best: BestService, until: float, stop: threading.Event
) -> None:
    from shiftdsl._solvers.common.arrays import problem_arrays
    from shiftdsl._solvers.common.search import Draft, service_levels
    from shiftdsl._solvers.common.service_table import SHARE_COST
    from shiftdsl._solvers.highs.process import HighsProcess
    from shiftdsl._solvers.highs.search.feasibility import miss_service_least

    own = [limit for limit in problem.limits if limit.rule == rule]
    arrays = problem_arrays(without_rotas(problem))
    elastic = replace(arrays.service, elastic=frozenset(limit.total for limit in own))

    def note(message: Draft | float) -> None:
        if isinstance(message, float):
            missed = Fraction(min(max(message / SHARE_COST - _NOISE, 0), 2))
            best.most = min(best.most, _rounded(best.target - missed) if missed else best.target)
        elif not problem.rotas:
            reached = service_levels(problem, arrays, message)
            if all(level >= limit.least for limit, level in reached.items() if limit not in own):
                best.reach(min(reached[limit] for limit in own))

    def give_up() -> bool:
        return best.is_known or stop.is_set() or time.monotonic() > until

    question = replace(arrays.without_costs(), service=elastic), (until - time.monotonic()) / 2
    with closing(HighsProcess()) as highs, suppress(EngineError):
        highs.call(miss_service_least, *question, give_up=give_up, on_message=note)


def _search(
    problem: Problem, rule: str, best: BestService, until: float, stop: threading.Event
) -> None:
    gap, failed, seconds = _FIRST_GAP, best.most + _NOTCH, (until - time.monotonic()) / _TRIES
    while failed > (best.level or 0) + _NOTCH and not stop.is_set() and time.monotonic() < until:
        aim = max(failed - gap, (failed + (best.level or 0)) / 2)
        limits = (replace(x, least=aim) if x.rule == rule else x for x in problem.limits)
        lowered, watcher = replace(problem, limits=tuple(limits)), _FirstPlan(stop)
        request = Request(time_limit=max(0.1, min(seconds, until - time.monotonic())))
        plan = run(lowered, request, watcher, (), watcher.ended).plan
        if found := as_start(lowered, plan):
            levels = service_values(lowered, cover_by_scenario(plan), found.job_moves)
            best.reach(min(level for limit, level in levels.items() if limit.rule == rule))
        elif plan.stopped_by == "interrupt":
            return
        else:
            failed, gap = aim, 4 * gap


class _FirstPlan(Watcher):
    """Ends a solve at its first plan, or when `stop` is set."""

    def __init__(self, stop: threading.Event) -> None:
        self.ended, self._stop = threading.Event(), stop

    def progress(self, progress: object) -> None:
        if self._stop.is_set():
            self.ended.set()

    def found(self, plan: Plan) -> None:
        self.ended.set()


def _rounded(level: Fraction) -> Fraction:
    return floor(level / _NOTCH) * _NOTCH

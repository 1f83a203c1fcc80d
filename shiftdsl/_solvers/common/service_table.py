"""The limits on service as numbers: the calls that so many people answer in time, slot by slot.

A skill's calls count in a unit of its own: about what one more person answers in a slot that has
just its demand. One such unit is then worth about a slot's wage, in a centre of any size.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import count, takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shiftdsl._demand.erlang import CallQueue
from shiftdsl._language.spec import Calls
from shiftdsl._plan.service import DECIMALS, sources_by_skill
from shiftdsl._problem.jobs import job_work
from shiftdsl._problem.limits import Limit, Total
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.records import SentWithoutCaches

_Ints = NDArray[np.int64]
_Floats = NDArray[np.float64]

NO_ROW, SHARE_COST = -1, 10_000.0
# A linear form rounds each level up to such a share, which leaves it fewer steps.
_EXACT_GRAIN, _ENVELOPE_GRAIN = 1e-5, 1e-3
_KEPT_CURVES = 2**15


class ServiceSteps(NamedTuple):
    """Each step adds people to a slot, after the steps before it, and so answers more."""

    slots: _Ints
    people: _Ints
    gains: _Floats


@dataclass(frozen=True)
class Answers(SentWithoutCaches):
    """By slot: the calls in time with 0, 1, 2… people. More than the last answer no more."""

    curves: Sequence[_Floats]

    @cached_property
    def exact(self) -> ServiceSteps:
        return self._steps(_EXACT_GRAIN, is_concave=False)

    @cached_property
    def envelope(self) -> ServiceSteps:
        """The least concave curves above them, whose steps a linear programme takes in order."""
        return self._steps(_ENVELOPE_GRAIN, is_concave=True)

    def _steps(self, grain: float, is_concave: bool) -> ServiceSteps:
        found: list[tuple[int, int, float]] = []
        for slot, curve in enumerate(self.curves):
            rounded = np.ceil(curve / (grain * curve[-1] or 1)) * (grain * curve[-1])
            rises = np.flatnonzero(np.diff(rounded)) + 1
            own: list[tuple[int, float]] = []
            widths, gains = np.diff(rises, prepend=0), np.diff(rounded[rises], prepend=0)
            for people, gain in zip(widths.tolist(), gains.tolist(), strict=True):
                while is_concave and own and own[-1][1] * people <= gain * own[-1][0] * (1 + 1e-9):
                    people, gain = people + own[-1][0], gain + own.pop()[1]
                own.append((people, gain))
            found += ((slot, *step) for step in own)
        slots, people, gains = np.array(found).reshape(-1, 3).T
        return ServiceSteps(slots.astype(np.int64), people.astype(np.int64), gains)


@dataclass(frozen=True)
class ServiceTable(SentWithoutCaches):
    """A row is a least sum of one skill's answers, over one day or all, and over the scenarios."""

    totals: tuple[Total, ...]  # by row
    calls: _Floats
    least: _Floats
    answers: Mapping[int, tuple[Answers, ...]]  # by skill and scenario
    # The linear form lets these rows all miss their target by one share, at `SHARE_COST`.
    elastic: frozenset[Total] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.totals)

    def rows_of(self, skill: int, slots_per_day: int) -> _Ints:
        """Returns, by slot, the skill's row for all days and the one for that day."""
        row = {total.day: n for n, total in enumerate(self.totals) if total.role == skill}.get
        slots = range(len(self.answers[skill][0].curves))
        both = [(row(None, NO_ROW), row(slot // slots_per_day, NO_ROW)) for slot in slots]
        return np.array(both, np.int64)

    @cached_property
    def pooled(self) -> dict[int, Answers]:
        """By skill: the sum over the scenarios, for people who are the same in each."""
        return {
            skill: Answers(list(map(_summed, zip(*(each.curves for each in own), strict=True))))
            for skill, own in self.answers.items()
        }

    def misses(self, levels: Mapping[Limit, Fraction]) -> _Floats:
        """Returns by how much each row falls short in a plan, given the scorer's levels."""
        short = dict.fromkeys(self.totals, 0.0)
        for limit, level in levels.items():
            short[limit.total] = max(short[limit.total], float(limit.least - level))
        return np.fromiter(short.values(), np.float64) * self.calls

    def raised(self, amounts: _Floats) -> "ServiceTable":
        return replace(self, least=self.least + amounts)

    def in_groups(self, size: int) -> "ServiceTable":
        def grouped(answers: Answers) -> Answers:
            return Answers([np.append(own[::size], own[-1]) / size for own in answers.curves])

        answers = {skill: tuple(map(grouped, own)) for skill, own in self.answers.items()}
        return ServiceTable(self.totals, self.calls / size, self.least / size, answers)


NO_SERVICE = ServiceTable((), np.zeros(0), np.zeros(0), {})


def service_table(problem: Problem) -> ServiceTable:
    shares: dict[Total, float] = {}
    for limit in problem.limits_on("service"):
        shares[limit.total] = max(shares.get(limit.total, 0), float(limit.least))
    skills = dict.fromkeys(total.role or 0 for total in shares)
    by_skill = {skill: tuple(_answers(problem, skill)) for skill in skills}
    per_day = problem.calendar.slots_per_day

    def calls_in(total: Total) -> float:
        first, end = (
            (0, None) if (day := total.day) is None else (day * per_day, (day + 1) * per_day)
        )
        scenarios = by_skill[total.role or 0]
        return float(sum(curve[-1] for each in scenarios for curve in each.curves[first:end]))

    calls = np.array(list(map(calls_in, shares)))
    seated = {skill: tuple(_seated(problem, skill, own)) for skill, own in by_skill.items()}
    return ServiceTable(tuple(shares), calls, calls * list(shares.values()), seated)


def _seated(problem: Problem, skill: int, scenarios: Sequence[Answers]) -> Iterator[Answers]:
    """Ends each curve at the limit on people at work, which brings its envelope much closer."""
    roles = (None,) if problem.has_roles else (None, skill)
    seats = [x.most for x in problem.limits_on("at_work") if x.total.role in roles and x.most]
    end = int(min(seats)) + 1 if seats else None
    return (Answers([curve[:end] for curve in each.curves]) for each in scenarios)


def _answers(problem: Problem, skill: int) -> Iterator[Answers]:
    calendar, sources = problem.calendar, sources_by_skill(problem)[problem.skills[skill]]
    on_jobs = job_work(problem.jobs, len(problem.skills), calendar)[skill]
    names = [each.name for each in problem.scenarios] or [""]
    by_scenario, margins = [[np.zeros(1)] * calendar.slot_count for _ in names], []
    for curves, name in zip(by_scenario, names, strict=True):
        for source in sources:
            for slot, (calls, handle) in enumerate(zip(*source.of(name), strict=True)):
                if calls:
                    levels, margin = _levels(source.rules, calendar.slot_minutes, calls, handle)
                    curves[slot] = np.append(np.zeros(on_jobs[slot]), calls * levels)
                    margins.append(calls * margin)
    unit = float(np.mean(margins)) * len(names)
    return (Answers([curve / unit for curve in curves]) for curves in by_scenario)


@lru_cache(_KEPT_CURVES)
def _levels(rules: Calls, minutes: int, calls: float, handle: float) -> tuple[_Floats, float]:
    """Returns the level by people, up to where it is 1, and what a person adds near the demand."""
    queue = CallQueue(rules, minutes * 60)
    needed = queue.people_needed(calls, handle)

    def level(people: int) -> float:
        return round(queue.reached(calls, handle, people).in_time, DECIMALS)

    below = list(takewhile(bool, map(level, range(needed, 0, -1))))
    above = takewhile(lambda share: share < 1, map(level, count(needed + 1)))
    levels = np.array([*[0.0] * (needed + 1 - len(below)), *reversed(below), *above, 1.0])
    # Shrinkage makes some people add nothing, so this looks at a few.
    fewer = max(0, needed - 3)
    margin = (levels[needed + 1] - levels[fewer]) / (needed + 1 - fewer)
    return np.maximum.accumulate(levels), max(float(margin), 1 / (needed + 1) ** 2)


def _summed(curves: Sequence[_Floats]) -> _Floats:
    size = max(map(len, curves))
    return np.asarray(sum(np.pad(curve, (0, size - len(curve)), "edge") for curve in curves))

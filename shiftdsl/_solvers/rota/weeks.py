"""The rota for given head counts: with the fewest people, and then as kind as a dive finds."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from shiftdsl._basics.limits import MAX_PEOPLE
from shiftdsl._language.spec import RotaRules
from shiftdsl._plan.plan import RotaShift, Week
from shiftdsl._plan.rotas import Counts
from shiftdsl._solvers.common.arrays import Ints, ints
from shiftdsl._solvers.common.interface import Job
from shiftdsl._solvers.highs.programme import LEAN_OPTIONS, ProgrammeBuilder
from shiftdsl._solvers.rota.automaton import RotaTooLargeError, check_shifts
from shiftdsl._solvers.rota.branching import Point, RotaProgramme, Verdict
from shiftdsl._solvers.rota.circulation import HeadCountColumns, add_circulation
from shiftdsl._solvers.rota.network import build_network
from shiftdsl._solvers.rota.tour import weeks_of

_FEW_SHIFTS = 6
_FIRST_SOLVES, _LATER_SOLVES = 30, 5  # of the first dive, which looks for a kind rota, and others
# Dives, and then searches by HiGHS: first a few of each, as either settles most cases at once.
_EFFORTS = ((3, 1), (40, math.inf))
_KIND_DIVES, _STRAY_COST = 12, 2
_NOISE = 1e-6
# The hard cases are small rotas, on which HiGHS's heuristics and presolve do not pay.
_OPTIONS = LEAN_OPTIONS | {"presolve": "off"}


class Answer(NamedTuple):
    weeks: tuple[Week, ...] | None
    is_proven: bool  # that none has fewer people, or that there is none


def head_count_table(rules: RotaRules, counts: Counts) -> tuple[list[RotaShift], Ints]:
    """Returns the shifts, and their people by day and shift. Raises EngineError for too many."""
    shifts = sorted({shift for _, shift in counts})
    check_shifts(len(shifts), rules)
    table = ints(counts.get((day, shift), 0) for day in range(7) for shift in shifts)
    return shifts, table.reshape(7, len(shifts))


def find_weeks(rules: RotaRules, counts: Counts, job: Job, is_kind: bool = True) -> Answer:
    """Returns a rota. Without `is_kind`, no time goes on making it kind."""
    shifts, table = head_count_table(rules, counts)
    # The kind network's costs guide a dive well, but with many shifts it is far larger.
    is_small = is_kind and len(shifts) <= _FEW_SHIFTS and not rules.each("longest_week")
    search = _WeekSearch(rules, shifts, table, is_small, job)
    point, is_proven = search.fewest()
    if point is None:
        return Answer(None, is_proven)
    if is_kind and not is_small and not job.is_over:
        with suppress(RotaTooLargeError):
            kinder = _WeekSearch(rules, shifts, table, True, job)
            if kindest := kinder.kindest(search.people(point)):
                search, point = kinder, kindest
    return Answer(search.weeks(point), is_proven)


def has_weeks(rules: RotaRules, counts: Counts, job: Job) -> bool | None:
    """Says whether any rota exists, or returns None where that is not known in time."""
    point, is_proven = _WeekSearch(rules, *head_count_table(rules, counts), False, job).fewest()
    return point is not None or (False if is_proven else None)


def may_have_weeks(rules: RotaRules, counts: Counts, job: Job) -> bool:
    """Asks only the linear relaxation, which is quick, and is sure only of a no."""
    relaxed, is_complete = _WeekSearch(rules, *head_count_table(rules, counts), False, job).relax()
    return relaxed is not None or not is_complete


def people_range(rules: RotaRules, counts: Counts, job: Job) -> range:
    """Returns the numbers of people that the linear relaxation leaves open."""
    return _WeekSearch(rules, *head_count_table(rules, counts), False, job).people_range()


class _WeekSearch:
    def __init__(
        self, rules: RotaRules, shifts: list[RotaShift], table: Ints, is_kind: bool, job: Job
    ) -> None:
        builder, (days, which) = ProgrammeBuilder(), np.nonzero(table)
        paid = ints(shift.paid_minutes for shift in shifts)[which]
        counts = HeadCountColumns(builder.columns(0 * days), days, which + 1, paid)
        network = build_network(rules, shifts, table > 0, is_kind)
        self._own = own = add_circulation(builder, rules, network, counts)
        programme = RotaProgramme(builder.piece(), [own.people, own.arcs], [own])
        self._programme = programme.holding(
            counts.variables, table[days, which], table[days, which]
        )
        self._job, self._random, self._costs = job, np.random.default_rng(job.seed), network.costs

    def people_range(self) -> range:
        programme = self._programme.holding(self._own.people, 0, MAX_PEOPLE)
        low, high = (programme.costing(self._own.people, way).relax(self._job) for way in (1, -1))
        if low.best is None or high.best is None:
            return range(0 if low.best is None and low.is_complete else MAX_PEOPLE + 1)
        return range(math.ceil(low.best.cost - _NOISE), math.floor(_NOISE - high.best.cost) + 1)

    def relax(self) -> Verdict:
        return self._programme.costing(self._own.people, 1).relax(self._job)

    def fewest(self) -> Verdict:
        programme = self._programme.costing(self._own.people, 1)
        relaxed, is_complete = self.relax()
        if relaxed is None:
            return Verdict(None, is_complete)
        for dives, searches in _EFFORTS:
            if point := self.kindest(math.ceil(relaxed.cost - _NOISE), dives):
                return Verdict(point, True)
            best, is_complete = programme.branch(self._job, options=_OPTIONS, searches=searches)
            if best and self._own.network.costs.any():
                best = self.kindest(self.people(best)) or best
            if best or is_complete:
                return Verdict(best, is_complete)
        return Verdict(None, False)

    def kindest(self, people: int, dives: int = _KIND_DIVES) -> Point | None:
        """Dives until the rota is connected. Each dive makes the parts that strayed dearer."""
        own, random = self._own, self._random
        programme = self._programme.holding(own.people, people, people)
        for _ in range(dives):
            is_first = self._costs is own.network.costs and self._costs.any()
            costs = self._costs + random.integers(0, 2, len(self._costs)) * (not is_first)
            solves = _FIRST_SOLVES if is_first else _LATER_SOLVES
            point = programme.costing(own.arcs, costs).dive(self._job, solves)
            if point and programme.is_connected(point):
                return point
            self._costs = self._costs.copy()
            for arcs in own.parts(point.values)[:-1] if point else ():
                self._costs[arcs] += _STRAY_COST
        return None

    def people(self, point: Point) -> int:
        return round(float(point.values[self._own.people].sum()))

    def weeks(self, point: Point) -> tuple[Week, ...]:
        return weeks_of(self._own.network, self._own.flow(point.values))

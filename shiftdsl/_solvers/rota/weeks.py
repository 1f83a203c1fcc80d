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
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.highs.programme import LEAN_OPTIONS, ProgrammeBuilder
from shiftdsl._solvers.rota.automaton import RotaTooLargeError, check_shifts
from shiftdsl._solvers.rota.branching import Point, RotaProgramme, Verdict
from shiftdsl._solvers.rota.circulation import HeadCountColumns, add_circulation
from shiftdsl._solvers.rota.network import build_network
from shiftdsl._solvers.rota.tour import weeks_of

_FEW_SHIFTS = 6
_FIRST_SOLVES, _LATER_SOLVES = 30, 5  # of the first dive, which looks for a kind rota, and others
_FEW_DIVES, _KIND_DIVES, _MANY_DIVES = 3, 12, 40
_STRAY_COST, _PERSON_COST = 2, 1_000
_PROOF_SHARE, _PROOF_SEARCHES = 0.15, 60  # to look for fewer people, once there is a rota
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


def find_weeks(rules: RotaRules, counts: Counts, attempt: Attempt, is_kind: bool = True) -> Answer:
    """Returns a rota. Without `is_kind`, no time goes on making it kind."""
    shifts, table = head_count_table(rules, counts)
    # The kind network's costs guide a dive well, but with many shifts it is far larger.
    is_small = is_kind and len(shifts) <= _FEW_SHIFTS and not rules.each("longest_week")
    search = _WeekSearch(rules, shifts, table, is_small, attempt)
    point, is_proven = search.fewest()
    if point is None:
        return Answer(None, is_proven)
    if is_kind and not is_small and not attempt.is_over:
        with suppress(RotaTooLargeError):
            kinder = _WeekSearch(rules, shifts, table, True, attempt)
            if kindest := kinder.kindest(search.people(point)):
                search, point = kinder, kindest
    return Answer(search.weeks(point), is_proven)


def has_weeks(rules: RotaRules, counts: Counts, attempt: Attempt) -> bool | None:
    """Says whether any rota exists, or returns None where that is not known in time."""
    point, is_proven = _WeekSearch(rules, *head_count_table(rules, counts), False, attempt).fewest()
    return point is not None or (False if is_proven else None)


def may_have_weeks(rules: RotaRules, counts: Counts, attempt: Attempt) -> bool:
    """Asks only the linear relaxation, which is quick, and is sure only of a no."""
    relaxed, is_complete = _WeekSearch(
        rules, *head_count_table(rules, counts), False, attempt
    ).relax()
    return relaxed is not None or not is_complete


def people_range(rules: RotaRules, counts: Counts, attempt: Attempt) -> range:
    """Returns the numbers of people that the linear relaxation leaves open."""
    return _WeekSearch(rules, *head_count_table(rules, counts), False, attempt).people_range()


class _WeekSearch:
    def __init__(
        self,
        rules: RotaRules,
        shifts: list[RotaShift],
        table: Ints,
        is_kind: bool,
        attempt: Attempt,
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
        self._attempt, self._random, self._costs = (
            attempt,
            np.random.default_rng(attempt.seed),
            network.costs,
        )

    def people_range(self) -> range:
        programme = self._programme.holding(self._own.people, 0, MAX_PEOPLE)
        low, high = (
            programme.costing(self._own.people, way).relax(self._attempt) for way in (1, -1)
        )
        if low.best is None or high.best is None:
            return range(0 if low.best is None and low.is_complete else MAX_PEOPLE + 1)
        return range(math.ceil(low.best.cost - _NOISE), math.floor(_NOISE - high.best.cost) + 1)

    def relax(self) -> Verdict:
        return self._programme.costing(self._own.people, 1).relax(self._attempt)

    def fewest(self) -> Verdict:
        """Takes turns between dives and HiGHS's search, as either settles most cases at once."""
        programme = self._programme.costing(self._own.people, 1)
        relaxed, is_complete = self.relax()
        if relaxed is None:
            return Verdict(None, is_complete)
        least = math.ceil(relaxed.cost - _NOISE)
        if best := self.kindest(least, _FEW_DIVES):
            return Verdict(best, True)
        if not (best := self._with_few_people()):
            attempt = self._attempt.part(_PROOF_SHARE)
            best, is_complete = programme.branch(attempt, options=_OPTIONS, searches=1)
            if is_complete and not best:
                return Verdict(None, True)
            best = best or self.kindest(least, _MANY_DIVES)
        if not (is_complete := bool(best and self.people(best) == least)):
            attempt = self._attempt.part(_PROOF_SHARE) if best else self._attempt
            ceiling, searches = (self.people(best), _PROOF_SEARCHES) if best else (math.inf,) * 2
            fewer, is_complete = programme.branch(
                attempt, ceiling, options=_OPTIONS, searches=searches
            )
            best = fewer or best
        if best and self._own.network.costs.any():
            best = self.kindest(self.people(best)) or best
        return Verdict(best, is_complete)

    def kindest(self, people: int, dives: int = _KIND_DIVES) -> Point | None:
        """Dives until the rota is connected. Each dive makes the parts that strayed dearer."""
        own = self._own
        held = self._programme.holding(own.people, people, people)
        for number in range(1, dives + 1):
            is_first = self._costs is own.network.costs and self._costs.any()
            programme = held.costing(own.arcs, self._costs if is_first else self._noisy_costs())
            point = programme.dive(self._attempt, _FIRST_SOLVES if is_first else _LATER_SOLVES)
            if point and programme.is_connected(point):
                return point
            if number == _FEW_DIVES + 1 and (joined := programme.joined(point, self._attempt)):
                return joined
            self._costs = self._costs.copy()
            for arcs in own.parts(point.values)[:-1] if point else ():
                self._costs[arcs] += _STRAY_COST
        return None

    def _with_few_people(self) -> Point | None:
        """Where all runs fit the week, it can take one more person to link them into a cycle."""
        variables = np.append(self._own.arcs, self._own.people)
        programme = self._programme.costing(variables, np.append(self._noisy_costs(), _PERSON_COST))
        return programme.joined(programme.dive(self._attempt, _LATER_SOLVES), self._attempt)

    def _noisy_costs(self) -> Ints:
        return self._costs + self._random.integers(0, 2, len(self._costs))

    def people(self, point: Point) -> int:
        return round(float(point.values[self._own.people].sum()))

    def weeks(self, point: Point) -> tuple[Week, ...]:
        return weeks_of(self._own.network, self._own.flow(point.values))

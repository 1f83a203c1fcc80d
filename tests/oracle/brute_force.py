"""Tries the staffings of a tiny workplace one by one, in exact arithmetic.

A duty's head count goes up until the cost so far, or a limit, rules more people out. Where people
cost nothing, it stops at `MOST_PEOPLE`. No bound is derived from demand, as the solvers' are.
"""

from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement
from math import inf

from tests.oracle.duties import duties_of, head_counts, is_short, most_short
from tests.oracle.peaks import daily_peaks

# Four times the highest demand that a tiny workplace is drawn with.
MOST_PEOPLE = 12
# A first pass with so few finds a cheap plan early, which rules out more in the second.
FEW_PEOPLE = 2


def smoothed_demands(workplace, skill):
    """Every demand curve that the peaks can make, with the fewest moves that make it."""
    demand = workplace.demand(skill)
    curves = {demand: 0}
    for peak in daily_peaks(workplace, skill):
        choices = list(_ways_to_move(peak, demand))
        for curve, earlier_moves in list(curves.items()):
            for given, taken in choices:
                new = tuple(
                    people - given.count(slot) + taken.count(slot)
                    for slot, people in enumerate(curve)
                )
                curves[new] = min(curves.get(new, inf), earlier_moves + len(given))
    return curves


def _ways_to_move(peak, demand):
    for count in range(1, peak.budget + 1):
        for given in combinations_with_replacement(peak.slots, count):
            if all(given.count(slot) <= demand[slot] for slot in given):
                for taken in combinations_with_replacement(peak.window, count):
                    yield given, taken


def coverage_cost(workplace, skill, staffed, curves, undecided=frozenset()):
    """The least (cost, moves) of one skill's staffing, or None where it falls too far short.

    A shortfall in the `undecided` slots is free, as more people may yet come there.
    """
    outcomes, limits = set(), most_short(workplace, skill)
    for curve, moves in curves.items():
        spare = [there - needed for there, needed in zip(staffed, curve, strict=True)]
        over = sum(people for people in spare if people > 0)
        short = {slot: -n for slot, n in enumerate(spare) if n < 0 and slot not in undecided}
        if all(people <= limits[slot] for slot, people in short.items()):
            outcomes.add((over, sum(short.values()), moves))
    weights = workplace.weights
    over_weight, under_weight = weights.over_of(skill), weights.under_of(skill)
    costs = (
        (over * over_weight + under * under_weight + moves * weights.move, moves)
        for over, under, moves in outcomes
    )
    return min(costs, default=None)


def brute_force(workplace, extra_wage=Fraction(0)):
    """The least objective, or None where no plan exists. Each person also costs `extra_wage`."""
    search = _Search(workplace, extra_wage)
    search.extend((), FEW_PEOPLE)
    search.extend((), MOST_PEOPLE)
    return None if search.best == inf else search.best


class _Search:
    """In every method, `people` holds the head counts of the first so many duties."""

    def __init__(self, workplace, extra_wage):
        self.workplace = workplace
        self.duties = duties_of(workplace)
        self.wages = [duty.wage + extra_wage for duty in self.duties]
        self.head_counts = list(head_counts(workplace, self.duties))
        self.curves = {skill: smoothed_demands(workplace, skill) for skill in workplace.skills}
        self.cover = cache(self._cover)
        self.best = inf

    def extend(self, people, most):
        if len(people) == len(self.duties):
            self.best = min(self.best, self.least_cost(people, decided=len(people)))
            return
        for count in range(most + 1):
            more = (*people, count)
            # While this duty counts as undecided, the least cost can only rise with its people.
            if self.least_cost(more, decided=len(people)) >= self.best:
                return
            if self.least_cost(more, decided=len(more)) < self.best:
                self.extend(more, most)

    def least_cost(self, people, decided):
        """Of any plan that has these people, and more only on the duties from `decided` on."""
        if not self.may_keep_limits(people, decided):
            return inf
        cost = self.workplace.weights.shift * len(self.used_shifts(people))
        cost += sum(wage * n for wage, n in zip(self.wages, people, strict=False) if n)
        for skill in self.workplace.skills:
            staffed = [0] * self.workplace.slot_count
            for duty, count in zip(self.duties, people, strict=False):
                if duty.skill == skill:
                    for slot in duty.slots:
                        staffed[slot] += count
            cost += self.cover(skill, tuple(staffed), decided)
        return cost

    def _cover(self, skill, staffed, decided):
        later = [duty for duty in self.duties[decided:] if duty.skill == skill]
        undecided = {slot for duty in later for slot in duty.slots}
        found = coverage_cost(self.workplace, skill, staffed, self.curves[skill], undecided)
        return inf if found is None else found[0]

    def used_shifts(self, people):
        return {duty.shift for duty, count in zip(self.duties, people, strict=False) if count}

    def may_keep_limits(self, people, decided):
        most_shifts = self.workplace.limits.shifts
        if most_shifts is not None and len(self.used_shifts(people)) > most_shifts:
            return False
        for limit in self.head_counts:
            total = sum(people[index] for index in limit.duties if index < len(people))
            if limit.most is not None and total > limit.most:
                return False
            if total < limit.least and all(index < decided for index in limit.duties):
                return False
        return self.may_keep_short_share(people, decided)

    def may_keep_short_share(self, people, decided):
        used = self.used_shifts(people)
        possible = used | {duty.shift for duty in self.duties[decided:]}
        short = sum(is_short(self.workplace, shift) for shift in used)
        long = sum(not is_short(self.workplace, shift) for shift in possible)
        return short <= self.workplace.limits.short_share * (short + long)

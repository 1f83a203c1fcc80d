"""Tries the staffings of a tiny workplace one by one, in exact arithmetic.

A duty's head count goes up until the cost so far, or a limit, rules more people out. Where people
cost nothing, it stops at `MOST_PEOPLE`. No bound is derived from demand, as the solvers' are.
Shares and means can call for more people than that, so their judge is the programme.
"""

from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, product
from math import inf

from tests.oracle.duties import duties_of, head_counts, is_short, most_short
from tests.oracle.peaks import daily_peaks
from tests.oracle.workforce import teams, totals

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


def _can_be_hired(day_sets, people):
    """Whether some people on each set of days put so many on each day."""
    if not any(people.values()):
        return True
    if not day_sets:
        return False
    first, *others = day_sets
    return any(
        _can_be_hired(others, {day: n - hired * (day in first) for day, n in people.items()})
        for hired in range(min(people[day] for day in first) + 1)
    )


def brute_force(workplace, extra_wage=Fraction(0), most_on_a_duty=MOST_PEOPLE):
    """The least objective, or None where no plan exists. Each person also costs `extra_wage`."""
    assert not workplace.backlogs and not workplace.scenarios
    search = _Search(workplace, extra_wage)
    search.extend((), FEW_PEOPLE)
    if most_on_a_duty > FEW_PEOPLE:
        search.extend((), most_on_a_duty)
    return None if search.best == inf else search.best


class _Search:
    """In every method, `people` holds the head counts of the first so many duties."""

    def __init__(self, workplace, extra_wage):
        self.workplace = workplace
        self.duties = duties_of(workplace)
        self.wages = [duty.wage + extra_wage for duty in self.duties]
        self.head_counts = list(head_counts(workplace, self.duties))
        self.curves = {skill: smoothed_demands(workplace, skill) for skill in workplace.skills}
        self.totals = list(totals(workplace, self.duties))
        self.teams = list(teams(workplace, self.duties))
        self.most_short = [most_short(workplace, skill) for skill in workplace.skills]
        self.cover, self.slot_cost = cache(self._cover), cache(self._slot_cost)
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
        is_whole = decided == len(self.duties)
        if is_whole and not self.keeps_totals_and_tours(people):
            return inf
        if self.workplace.roles:
            return cost + self.shared_cover(people) if is_whole else cost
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

    def shared_cover(self, people):
        """The least cost over every smoothing of all skills at once."""
        at_work = [() for _ in range(self.workplace.slot_count)]
        for duty, count in zip(self.duties, people, strict=True):
            for slot in duty.slots:
                at_work[slot] += (duty.skill,) * count
        costs = []
        for choice in product(*(curves.items() for curves in self.curves.values())):
            curves, moves = zip(*choice, strict=True)
            by_slot = map(self.slot_cost, range(len(at_work)), at_work, zip(*curves, strict=True))
            costs.append(sum(by_slot) + sum(moves) * self.workplace.weights.move)
        return min(costs)

    def _slot_cost(self, slot, at_work, needed):
        """The least over every way to give each person one of their skills."""
        workplace, weights, costs = self.workplace, self.workplace.weights, [inf]
        ways = (
            combinations_with_replacement(workplace.covered_by(kind), at_work.count(kind))
            for kind in set(at_work)
        )
        for way in product(*ways):
            cost = 0
            for skill, demand, most in zip(workplace.skills, needed, self.most_short, strict=True):
                spare = sum(skills.count(skill) for skills in way) - demand
                cost += max(spare * weights.over_of(skill), -spare * weights.under_of(skill))
                if -spare > most[slot]:
                    cost = inf
            costs.append(cost)
        return min(costs)

    def keeps_totals_and_tours(self, people):
        for factors, least in self.totals:
            if sum(factor * n for factor, n in zip(factors, people, strict=True)) < least:
                return False
        for team in self.teams:
            by_day = {day: sum(people[i] for i in own) for day, own in team.duties.items()}
            if not _can_be_hired(team.day_sets, by_day):
                return False
        return True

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

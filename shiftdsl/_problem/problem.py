"""The problem as plain numbers. Skills, roles, days, slots, shifts and templates are indices.

Whatever a spec says becomes one of these: which shifts exist, the contracts on which people may
work them, a limit on some total, or demand that may move. The scorer and the solvers know
nothing else.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import ceil, floor, gcd, lcm
from operator import attrgetter, gt, mul
from typing import NamedTuple

from shiftdsl._basics.calendar import Calendar
from shiftdsl._basics.groups import overlapping
from shiftdsl._language.spec import BaselineCrew, CallSource, Pay, RotaRules
from shiftdsl._problem.backlogs import Backlog
from shiftdsl._problem.duties import Shift, Stagger
from shiftdsl._problem.jobs import Job, JobMoves, job_work
from shiftdsl._problem.limits import OF_PEOPLE, Limit, Measure
from shiftdsl._problem.tours import TourRule

# People by (option, day, role), or on a staggered shift by (option, day, role, *break offsets).
# A missing key means 0.
Staffing = Mapping[tuple[int, ...], int]
Curves = tuple[tuple[int, ...], ...]  # by skill and slot
Posting = tuple[int, int, int, int]  # what a change is counted by: start, length, day and role


class Role(NamedTuple):
    """A type of worker. In each slot, a person covers any one of the role's skills."""

    name: str
    skills: tuple[int, ...]  # if the role is named after a skill, that skill comes first


class Contract(NamedTuple):
    """The terms on which people work a shift.

    Templates that give a shift on the same terms share a contract. A template with a limit of its
    own, tours or a rota never shares one, so code for those need only read `templates[0]`.
    """

    templates: tuple[int, ...]
    allowed: frozenset[tuple[int, int]]  # (day, role)
    paid_minutes: int
    worked_minutes: int
    wages: tuple[Fraction, ...]  # by role: of one person on one day, before premiums
    rates: tuple[Fraction, ...]  # by role: the pay for a minute, where premiums raise it
    paid_breaks: tuple[bool, ...]  # by break; empty if no break is paid
    stagger: Stagger | None
    tour: TourRule | None
    # The start and length of its shifts, if the baseline has them: a limit can then count them.
    baseline_times: tuple[int, int] | None = None


class Option(NamedTuple):
    """One way to staff a shift."""

    shift: int
    contract: int


class PaidBreak(NamedTuple):
    lengths: range
    if_longer_than: int


@dataclass(frozen=True)
class Template:
    name: str
    allowed: frozenset[tuple[int, int]]  # (day, role)
    pay: tuple[Pay, ...]  # by role
    is_staggered: bool = False
    paid_breaks: tuple[PaidBreak, ...] = ()
    handover: int = 0

    def pays_for(self, duty: Shift) -> tuple[bool, ...]:
        """Returns which breaks are paid in a duty that this template does not allow.

        Each paid break of the template pays for one break of its length.
        """
        left = [each for each in self.paid_breaks if duty.minutes > each.if_longer_than]
        paid = []
        for _, minutes in duty.breaks:
            match = next((each for each in left if minutes in each.lengths), None)
            paid.append(match is not None)
            if match:
                left.remove(match)
        return tuple(paid)

    def wages(self, paid_minutes: int) -> tuple[Fraction, ...]:
        return tuple(
            amount * paid_minutes / 60 if is_hourly else amount for amount, is_hourly in self.pay
        )

    @property
    def rates(self) -> tuple[Fraction, ...]:
        return tuple(amount / 60 if is_hourly else Fraction() for amount, is_hourly in self.pay)


@dataclass(frozen=True)
class Peak:
    """One day of a peak.

    Its window may overlap other windows and peaks and, with `into`, the peak's own slots.
    """

    skill: int
    slots: tuple[int, ...]
    window: tuple[int, ...]
    budget: int


class Scenario(NamedTuple):
    name: str
    demand: tuple[tuple[int, ...], ...]
    peaks: tuple[Peak, ...]  # the same in each scenario, except for their budgets


@dataclass(frozen=True, repr=False)
class Problem:
    """A problem to solve. With scenarios, `demand` and peak budgets are upper bounds over them."""

    title: str
    calendar: Calendar
    skills: tuple[str, ...]
    roles: tuple[Role, ...]  # first one for each skill, in the order of the skills
    demand: tuple[tuple[int, ...], ...]  # [skill][slot]
    templates: tuple[Template, ...]
    shifts: tuple[Shift, ...]  # distinct and sorted
    contracts: tuple[Contract, ...]
    options: tuple[Option, ...]  # sorted by shift
    peaks: tuple[Peak, ...]
    backlogs: tuple[Backlog, ...]
    scenarios: tuple[Scenario, ...]
    limits: tuple[Limit, ...]
    max_shifts: int | None
    short_share: Fraction
    short_minutes: int
    over_weights: tuple[Fraction, ...]  # by skill
    under_weights: tuple[Fraction, ...]
    shift_weight: Fraction
    move_weight: Fraction
    premiums: tuple[Fraction, ...]  # by slot, as shares of an hourly wage; empty without any
    currency: str | None
    calls: tuple[CallSource, ...] = ()  # for the service level
    rotas: tuple[RotaRules, ...] = ()  # the solvers that choose shifts get a problem without these
    jobs: tuple[Job, ...] = ()  # `demand` includes them, after any move that is `made`
    job_weight: Fraction = Fraction()
    baseline: tuple[BaselineCrew, ...] | None = None

    @cached_property
    def baseline_people(self) -> Counter[Posting]:
        return people_by_posting(crew[:5] for crew in self.baseline or ())

    @cached_property
    def baseline_times(self) -> set[tuple[int, int]]:
        return {posting[:2] for posting in self.baseline_people}

    def is_new(self, shift: Shift) -> bool:
        return shift[:2] not in self.baseline_times

    def most_of(self, measure: Measure) -> int | None:
        """Returns the limit on something that a plan has one count of, such as its changes."""
        return min((limit.most_of(1) for limit in self.limits_on(measure)), default=None)

    def with_jobs_moved(self, moves: JobMoves) -> "Problem":
        """Returns the problem in which these moves are made, and those jobs move no further."""
        if not any(moves):
            return self
        jobs = tuple(
            job.fixed()._replace(made=job.made + move) if move else job
            for job, move in zip(self.jobs, moves, strict=True)
        )
        change = self.work_moved(moves)
        scenarios = tuple(s._replace(demand=_added(s.demand, change)) for s in self.scenarios)
        return replace(self, jobs=jobs, demand=_added(self.demand, change), scenarios=scenarios)

    def work_moved(self, moves: JobMoves) -> list[list[int]]:
        """Returns what moves of the jobs add to the demand, by skill and slot."""
        change = [[0] * self.calendar.slot_count for _ in self.skills]
        for job, move in zip(self.jobs, moves, strict=False):
            for by, people in ((0, -job.people), (move, job.people)) if move else ():
                for slot in job.slots(self.calendar, by):
                    change[job.skill][slot] += people
        return change

    @cached_property
    def planned_demand(self) -> Curves:
        """The demand with each job where it was first planned."""
        undone = [-job.made for job in self.jobs]
        return _added(self.demand, self.work_moved(undone)) if any(undone) else self.demand

    @cached_property
    def divisible_demand(self) -> Curves:
        """The demand without the jobs, which is all that a peak may move."""
        if not self.jobs:
            return self.demand
        return _added(self.demand, job_work(self.jobs, len(self.skills), self.calendar), -1)

    @property
    def most_jobs_moved(self) -> int:
        movable = sum(len(job.moves) > 1 for job in self.jobs)
        return movable if (most := self.most_of("jobs_moved")) is None else min(most, movable)

    @property
    def has_smoothing(self) -> bool:
        return bool(self.peaks) or any(len(job.moves) > 1 for job in self.jobs)

    @cached_property
    def each_scenario(self) -> tuple["Problem", ...]:
        """A problem without scenarios for each scenario, or just this one where it has none."""
        plain = (
            replace(self, demand=s.demand, peaks=s.peaks, scenarios=()) for s in self.scenarios
        )
        return tuple(plain) or (self,)

    @cached_property
    def linear_limits(self) -> tuple[Limit, ...]:
        """The limits on a single total of the plan's people."""
        return tuple(limit for limit in self.limits if limit.total.measure in OF_PEOPLE)

    @cached_property
    def skills_with_service(self) -> frozenset[int | None]:
        return frozenset(limit.total.role for limit in self.limits_on("service"))

    def limits_on(self, measure: Measure) -> list[Limit]:
        return [limit for limit in self.limits if limit.total.measure == measure]

    @cached_property
    def most_short(self) -> tuple[tuple[int, ...] | None, ...]:
        """The greatest shortfall allowed, by skill and slot.

        None for a skill without such a limit.
        """
        found = []
        for skill, demand in enumerate(self.planned_demand):
            limits = (x for x in self.limits_on("shortfall") if x.total.role in (None, skill))
            curves = [[limit.most_of(needed) for needed in demand] for limit in limits]
            found.append(tuple(map(min, zip(*curves, strict=True))) if curves else None)
        return tuple(found)

    @cached_property
    def understaffing_allowed(self) -> bool:
        """Whether any skill may be short at all."""
        forbidden = {limit.total.role for limit in self.limits_on("shortfall") if not limit.most}
        return None not in forbidden and len(forbidden) < len(self.skills)

    @property
    def role_names(self) -> tuple[str, ...]:
        return tuple(role.name for role in self.roles)

    @property
    def has_roles(self) -> bool:
        """Whether anyone covers a skill that is not their own."""
        return any(role.skills != (number,) for number, role in enumerate(self.roles))

    @property
    def has_tours(self) -> bool:
        return any(contract.tour for contract in self.contracts)

    @property
    def is_staggered(self) -> bool:
        return any(contract.stagger for contract in self.contracts)

    @property
    def needs_anyone(self) -> bool:
        """Whether the empty plan may break a rule. If not, a plan always exists."""
        pairs = zip(self.demand, self.most_short, strict=True)
        must_cover = any(most and any(map(gt, demand, most)) for demand, most in pairs)
        must_work = any(rules.line("people").least for rules in self.rotas)
        must_work |= any(limit.least and not limit.per for limit in self.limits)
        changes = self.most_of("changes")
        must_stay = changes is not None and changes < self.baseline_people.total()
        return must_cover or must_work or must_stay

    @cached_property
    def cost_of_nobody(self) -> Fraction:
        """The objective of the empty plan, whether or not it keeps the rules."""
        scenarios = self.each_scenario
        costs = (sum(map(mul, self.under_weights, map(sum, each.demand))) for each in scenarios)
        return Fraction(sum(costs), len(scenarios))

    @cached_property
    def choice_count(self) -> int:
        """The number of allowed (option, day, role) triples: the model's variables x."""
        return sum(len(self.contracts[option.contract].allowed) for option in self.options)

    @property
    def allows_anyone(self) -> bool:
        return bool(self.options) and self.max_shifts != 0

    @property
    def most_shifts(self) -> int:
        count = len(self.shifts)
        return count if self.max_shifts is None else min(count, self.max_shifts)

    @cached_property
    def simple_short_share(self) -> Fraction:
        """The simplest fraction that allows the same numbers of short shifts as `short_share`."""
        share = self.short_share
        if share.denominator <= self.most_shifts:
            return share
        counts = range(1, self.most_shifts + 1)
        return max((Fraction(floor(share * used), used) for used in counts), default=Fraction(1))

    def is_short(self, shift: Shift) -> bool:
        return shift.minutes <= self.short_minutes

    def contract_of(self, option: int) -> Contract:
        return self.contracts[self.options[option].contract]

    def shift_of(self, option: int) -> Shift:
        return self.shifts[self.options[option].shift]

    def template_of(self, option: int) -> Template:
        return self.templates[self.contract_of(option).templates[0]]

    def duty_of(self, option: int, offsets: Sequence[int]) -> Shift:
        stagger = self.contract_of(option).stagger
        return stagger.duty(self.shift_of(option), offsets) if stagger else self.shift_of(option)

    def option_range(self, shift: int) -> range:
        """Returns the indices of a shift's options."""
        key = attrgetter("shift")
        return range(
            bisect_left(self.options, shift, key=key), bisect_right(self.options, shift, key=key)
        )

    def covered_slots(self, shift: Shift, day: int) -> list[int]:
        calendar = self.calendar
        offset, count = day * calendar.slots_per_day, calendar.slot_count
        runs = shift.work_runs(calendar.slot_minutes)
        return [(offset + slot) % count for first, end in runs for slot in range(first, end)]

    @cached_property
    def cost_unit(self) -> Fraction:
        """The greatest number that divides every weight and wage, and so every objective.

        Solvers count in this unit, which keeps decimals exact.
        """
        terms = {*self.over_weights, self.move_weight}
        terms.update(self.under_weights if self.understaffing_allowed else ())
        terms = {
            self.shift_weight,
            self.job_weight,
            *(term / len(self.each_scenario) for term in terms),
        }
        terms.update(wage for contract in self.contracts for wage in contract.wages)
        rates = {rate for contract in self.contracts for rate in contract.rates}
        terms.update(rate * self.premium_unit for rate in rates)
        return _greatest_divisor(terms) or Fraction(1)

    @cached_property
    def premium_unit(self) -> Fraction:
        """A number that divides every duty's sum of paid minutes, weighted by their premiums."""
        if not self.premiums:
            return Fraction()
        lengths = {minutes for shift in self.shifts for _, minutes in shift.breaks}
        lengths.update(w.minutes for c in self.contracts if c.stagger for w in c.stagger.windows)
        return _greatest_divisor(set(self.premiums)) * gcd(self.calendar.slot_minutes, *lengths)

    def in_units(self, amount: Fraction) -> int:
        return int(amount / self.cost_unit)

    def proven_bound(self, units: float) -> Fraction:
        """Turns a floating-point solver's lower bound, in cost units, into an exact one.

        The solver's tolerance is subtracted before rounding up.
        """
        tolerance = 1e-4 + 1e-9 * abs(units)
        return max(0, ceil(units - tolerance)) * self.cost_unit

    @cached_property
    def lowest_demand(self) -> tuple[tuple[int, ...], ...]:
        """Demand minus all that can move away, by skill and slot."""
        lowest = [list(row) for row in self.divisible_demand]
        for peak in self.peaks:
            for slot in peak.slots if peak.window else ():
                lowest[peak.skill][slot] = max(0, lowest[peak.skill][slot] - peak.budget)
        for job in self.jobs:
            for slot in job.core(self.calendar):
                lowest[job.skill][slot] += job.people
        for skill, waits in self.backlogs:
            lowest[skill] = [0 if wait else n for n, wait in zip(lowest[skill], waits, strict=True)]
        return tuple(map(tuple, lowest))

    @cached_property
    def highest_demand(self) -> tuple[tuple[int, ...], ...]:
        """Demand plus all that can move there, by skill and slot."""
        highest = [list(row) for row in self.divisible_demand]
        for job in self.jobs:
            for slot in job.reach(self.calendar):
                highest[job.skill][slot] += job.people
        for peak in self.peaks:
            for slot in peak.window:
                highest[peak.skill][slot] += peak.budget
        for skill, waits in self.backlogs:
            changes = [0] * (2 * len(waits) + 1)
            for slot, (work, wait) in enumerate(zip(self.demand[skill], waits, strict=True)):
                changes[slot + 1] += work
                changes[slot + 1 + wait] -= work
            for slot, waiting in enumerate(accumulate(changes)):
                highest[skill][slot % len(waits)] += waiting
        return tuple(map(tuple, highest))


def people_by_posting(crews: Iterable[tuple[int, int, int, int, int]]) -> Counter[Posting]:
    found: Counter[Posting] = Counter()
    for start, minutes, day, role, people in crews:
        found[start, minutes, day, role] += people
    return found


def _added(curves: Curves, others: Sequence[Sequence[int]], sign: int = 1) -> Curves:
    return tuple(
        tuple(a + sign * b for a, b in zip(one, other, strict=True))
        for one, other in zip(curves, others, strict=True)
    )


def _greatest_divisor(numbers: set[Fraction]) -> Fraction:
    numerators, denominators = zip(*(n.as_integer_ratio() for n in numbers), strict=True)
    return Fraction(gcd(*numerators), lcm(*denominators))


def linked_peaks(peaks: Sequence[Peak]) -> list[list[Peak]]:
    """Groups the peaks, so that no two groups touch the same slot of a skill."""
    skill_slots = ([(peak.skill, slot) for slot in (*peak.slots, *peak.window)] for peak in peaks)
    return [[peaks[index] for index in group] for group in overlapping(skill_slots)]

"""A Problem as NumPy arrays, for our own solvers. Costs count in the problem's cost units.

A day-role is a day and a role: `day * role_count + role`. A plan is an array of crews, each a row
of option, day-role and people. Where shifts are staggered, a row goes on with the slots, from the
shift's start, at which these people take their breaks, padded with NO_BREAK.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.limits import MAX_BREAKS
from shiftdsl._plan.crews import Crew, fitting_templates, named_template
from shiftdsl._problem.backlogs import Backlog
from shiftdsl._problem.duties import Shift, Stagger
from shiftdsl._problem.problem import Peak, Problem, Staffing
from shiftdsl._problem.tours import TourRule
from shiftdsl._solvers.common.job_table import JobTable, job_table
from shiftdsl._solvers.common.limit_table import LimitTable, limit_table
from shiftdsl._solvers.common.records import SentWithoutCaches
from shiftdsl._solvers.common.service_table import SHARE_COST, ServiceTable, service_table

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Number = TypeVar("Number", np.int64, np.float64)

NO_BREAK = -1


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


class Needs(NamedTuple):
    """One scenario's demand, by skill and slot."""

    demand: Ints
    divisible: Ints  # without the jobs
    lowest: Ints  # after any smoothing
    highest: Ints
    most_short: Floats  # infinite where there is no limit
    peaks: tuple[Peak, ...]


@dataclass(frozen=True)
class Arrays(SentWithoutCaches):
    slot_minutes: int
    day_count: int
    scenarios: tuple[Needs, ...]  # just one, in a problem without any
    backlogs: tuple[Backlog, ...]
    # By shift. Runs and breaks are padded: a run with (0, 0), a break with (0, 0).
    starts: Ints
    lengths: Ints
    breaks: Ints  # [shift, break, (offset, minutes)]
    runs: Ints  # [shift, run, (first slot, end)], going on past midnight
    is_short: NDArray[np.bool_]
    is_new: NDArray[np.bool_]  # the baseline lacks its start and length
    first_options: Ints  # one more than there are shifts
    option_shifts: Ints
    option_contracts: Ints
    templates: Ints  # by contract: the first that gives it
    allows: NDArray[np.bool_]  # [contract, day-role]
    roles: tuple[tuple[int, ...], ...]  # the skills of each
    wages: Floats  # [contract, role], before premiums
    rates: Floats  # [contract, role]: the pay for one unit of premium
    premiums_before: Floats  # the units in the slots before each, over the cycle and two more days
    unpaid: NDArray[np.bool_]  # [contract, break]
    tours: tuple[TourRule | None, ...]  # by contract
    staggers: tuple[Stagger | None, ...]  # by contract
    limits: LimitTable
    seats: tuple[tuple[int | None, int], ...]  # a role or all, and the most of them at work
    max_shifts: int | None  # None where it cannot bind
    short_share: Fraction  # 1 where it cannot bind
    is_strict: bool  # no understaffing
    over_weights: Floats
    under_weights: Floats  # 0 where strict
    shift_weight: float
    move_weight: float
    jobs: JobTable
    most_new_shifts: int | None  # None where it cannot bind
    baseline: Ints  # its crews that some option allows, without their breaks
    service: ServiceTable

    def without_costs(self) -> "Arrays":
        return replace(
            self,
            wages=0 * self.wages,
            rates=0 * self.rates,
            over_weights=0 * self.over_weights,
            under_weights=0 * self.under_weights,
            shift_weight=0.0,
            move_weight=0.0,
            jobs=self.jobs._replace(weight=0.0),
        )

    @cached_property
    def demand(self) -> Ints:
        """The greatest demand of any scenario, by skill and slot."""
        return np.asarray(np.max([needs.demand for needs in self.scenarios], axis=0))

    @cached_property
    def highest_demand(self) -> Ints:
        return np.asarray(np.max([needs.highest for needs in self.scenarios], axis=0))

    @property
    def skill_count(self) -> int:
        return len(self.demand)

    @property
    def role_count(self) -> int:
        return len(self.roles)

    @property
    def slot_count(self) -> int:
        return int(self.demand.shape[1])

    @property
    def slots_per_day(self) -> int:
        return self.slot_count // self.day_count

    @property
    def day_role_count(self) -> int:
        return self.day_count * self.role_count

    @property
    def worked_slots(self) -> Ints:
        worked: Ints = (self.runs[:, :, 1] - self.runs[:, :, 0]).sum(axis=1)
        return worked

    @cached_property
    def duty_slots(self) -> Ints:
        """By option: the slots that one person works in a day, without their staggered breaks."""
        on_break: Ints = self.break_lengths.sum(axis=1)[self.option_contracts]
        return self.worked_slots[self.option_shifts] - on_break

    @cached_property
    def highest_by_role(self) -> Ints:
        """By role and slot: the most people who can be of use, also for a limit on service."""
        highest = self.highest_demand.copy()
        for skill, answers in self.service.pooled.items():
            highest[skill] = np.maximum(highest[skill], [len(own) - 1 for own in answers.curves])
        return np.array([highest[list(skills)].sum(axis=0) for skills in self.roles])

    @property
    def shared_skills(self) -> list[int]:
        """The skills whose people can change over to another at any time."""
        return [skill for skills in self.roles if len(skills) > 1 for skill in skills]

    @property
    def flexible_skills(self) -> list[int]:
        """The skills whose people can change over, or whose work can move or wait."""
        peaks = (peak.skill for needs in self.scenarios for peak in needs.peaks)
        return sorted({*self.shared_skills, *(backlog.skill for backlog in self.backlogs), *peaks})

    @cached_property
    def tour_days(self) -> Ints:
        """The days of a tour, by contract; 0 without tours."""
        return ints(tour.days if tour else 0 for tour in self.tours)

    @property
    def cost_of_nobody(self) -> float:
        """An upper bound on the cost of staffing nobody. Infinite where that may break a rule."""
        must_cover = any((needs.demand > needs.most_short).any() for needs in self.scenarios)
        if must_cover or (self.limits.low > 0).any() or self.service:
            return np.inf
        return float(self.under_weights @ self.demand.sum(axis=1))

    @cached_property
    def highest_wage(self) -> float:
        a_day = np.diff(self.premiums_before).max() * self.slots_per_day
        return float((self.wages + self.rates * a_day).max(initial=0))

    def wages_of(self, options: Ints, day_roles: Ints) -> Floats:
        """Returns one person's wage with premiums, before any refund for staggered breaks.

        `options` and `day_roles` are broadcast together.
        """
        contracts, (days, roles) = (
            self.option_contracts[options],
            np.divmod(day_roles, self.role_count),
        )
        wages: Floats = self.wages[contracts, roles]
        if not self.premiums_before[-1]:
            return wages
        return wages + self.rates[contracts, roles] * self.premium_units_of(options, days)

    def premium_units_of(self, options: Ints, days: Ints) -> Floats:
        """Returns the premium units in a shift's paid time, staggered breaks included."""
        shifts, contracts = self.option_shifts[options], self.option_contracts[options]
        starts = days * DAY_MINUTES + self.starts[shifts]
        units = self.premium_units(starts, self.lengths[shifts])
        for number in range(self.breaks.shape[1]):
            offsets, minutes = self.breaks[shifts, number, 0], self.breaks[shifts, number, 1]
            units -= self.premium_units(starts + offsets, minutes * self.unpaid[contracts, number])
        return units

    def premium_units(self, first: Ints, minutes: Ints) -> Floats:
        """Returns the premium units in so many minutes from a minute of the cycle."""
        marks = np.arange(len(self.premiums_before)) * self.slot_minutes
        end, start = (np.interp(at, marks, self.premiums_before) for at in (first + minutes, first))
        return np.rint(end - start)

    def break_refunds(self, contracts: Ints, roles: Ints, number: int, slots: Ints) -> Floats:
        """Returns the premium that an unpaid staggered break saves, if it starts in these slots."""
        minutes = self.break_minutes[contracts, number] * self.unpaid[contracts, number]
        refunds: Floats = self.rates[contracts, roles] * self.premium_units(
            slots * self.slot_minutes, minutes
        )
        return refunds

    @property
    def shifts_matter(self) -> bool:
        """Whether a rule or a cost depends on which shifts are used."""
        return self.max_shifts is not None or not self.any_shift_will_do

    @property
    def any_shift_will_do(self) -> bool:
        """Whether a further shift costs nothing and breaks no rule, but for their number."""
        return not self.shift_weight and self.short_share == 1 and self.most_new_shifts is None

    @property
    def largest_weight(self) -> float:
        weights = (*self.over_weights, *self.under_weights, self.shift_weight, self.move_weight)
        return float(max(*weights, self.jobs.weight, self.highest_wage))

    @property
    def violation_cost(self) -> float:
        """A price for breaking a rule, well above that of putting one more person to work."""
        weights = self.over_weights.max() + self.under_weights.max() + self.move_weight
        a_day = self.highest_wage + weights * self.worked_slots.max() + self.jobs.weight + 1
        a_day += SHARE_COST * bool(self.service.elastic)
        return 10 * float(a_day * self.tour_days.max(initial=1))

    def from_midnight(self, curves: NDArray[Number], day_role: int) -> NDArray[Number]:
        """Returns a role's curve over the two days that the shifts of a day-role can reach."""
        day, role = divmod(day_role, self.role_count)
        slots = day * self.slots_per_day + np.arange(2 * self.slots_per_day)
        own: NDArray[Number] = curves[role, slots % self.slot_count]
        return own

    @cached_property
    def most_breaks(self) -> int:
        """The most breaks that any staggered shift has."""
        return max((len(stagger.windows) for stagger in self.staggers if stagger), default=0)

    @cached_property
    def break_minutes(self) -> Ints:
        """The minutes of each staggered break, by contract and break, padded with 0."""
        minutes = np.zeros((len(self.staggers), self.most_breaks), np.int64)
        for row, stagger in zip(minutes, self.staggers, strict=True):
            for number, window in enumerate(stagger.windows if stagger else ()):
                row[number] = window.minutes
        return minutes

    @cached_property
    def break_lengths(self) -> Ints:
        """The slots that each staggered break touches, by contract and break."""
        return -(-self.break_minutes // self.slot_minutes)

    @cached_property
    def variables_a_duty(self) -> Ints:
        """By option: a head count, and a variable for each offset of each staggered break."""
        sizes = ints(sum(len(w.offsets) for w in s.windows) if s else 0 for s in self.staggers)
        return 1 + sizes[self.option_contracts]

    def works_at(self, shifts: Ints, slots: Ints) -> NDArray[np.bool_]:
        """Says, by shift and slot, whether it works at that time of day, staggered breaks aside."""
        first, end = self.runs[shifts, :, :1], self.runs[shifts, :, 1:]
        return np.asarray(((slots - first) % self.slots_per_day < end - first).any(axis=1))

    def shifts_of(self, crews: Ints) -> Ints:
        return np.unique(self.option_shifts[crews[:, 0]])

    def staffing(self, crews: Ints) -> Staffing:
        staffing: Counter[tuple[int, ...]] = Counter()
        for option, day_role, people, *slots in crews.tolist():
            offsets = (slot * self.slot_minutes for slot in slots if slot != NO_BREAK)
            staffing[option, *divmod(day_role, self.role_count), *offsets] += people
        return dict(staffing)

    def crews(self, staffing: Staffing) -> Ints:
        rows = np.full((len(staffing), 3 + self.most_breaks), NO_BREAK)
        for row, ((option, day, role, *offsets), people) in zip(
            rows, staffing.items(), strict=True
        ):
            slots = (offset // self.slot_minutes for offset in offsets)
            row[: 3 + len(offsets)] = option, day * self.role_count + role, people, *slots
        staffed: Ints = rows[rows[:, 2] != 0]
        return staffed


def problem_arrays(problem: Problem) -> Arrays:
    shifts, options, calendar = problem.shifts, problem.options, problem.calendar
    starts, lengths = ints(s.start for s in shifts), ints(s.minutes for s in shifts)
    most_breaks = max((len(shift.breaks) for shift in shifts), default=0)
    padding = ((0, 0),) * most_breaks
    padded = chain.from_iterable((shift.breaks + padding)[:most_breaks] for shift in shifts)
    breaks = ints(chain.from_iterable(padded)).reshape(len(shifts), most_breaks, 2)
    allows = np.zeros((len(problem.contracts), len(calendar.days), len(problem.roles)), np.bool_)
    for table, contract in zip(allows, problem.contracts, strict=True):
        table[tuple(ints(chain.from_iterable(contract.allowed)).reshape(-1, 2).T)] = True
    option_shifts = ints(option.shift for option in options)
    is_short = lengths <= problem.short_minutes
    is_new = np.fromiter(map(problem.is_new, shifts), np.bool_)
    most_new = problem.most_of("new_shifts")
    limit, is_strict = problem.max_shifts, not problem.understaffing_allowed

    def in_units(weights: Iterable[Fraction]) -> Floats:
        return np.array([float(problem.in_units(weight)) for weight in weights])

    def by_role(rows: list[tuple[Fraction, ...]], factor: Fraction) -> Floats:
        known = {row: in_units(each * factor for each in row) for row in set(rows) if row}
        nothing = np.zeros(len(problem.roles))
        return np.array([known.get(row, nothing) for row in rows]).reshape(-1, len(nothing))

    return Arrays(
        slot_minutes=calendar.slot_minutes,
        day_count=len(calendar.days),
        scenarios=tuple(map(_needs, problem.each_scenario)),
        backlogs=problem.backlogs,
        starts=starts,
        lengths=lengths,
        breaks=breaks,
        runs=_runs(
            starts, lengths, breaks, ints(s.handover for s in shifts), calendar.slot_minutes
        ),
        is_short=is_short,
        is_new=is_new,
        first_options=np.searchsorted(option_shifts, np.arange(len(shifts) + 1)).astype(np.int64),
        option_shifts=option_shifts,
        option_contracts=ints(option.contract for option in options),
        templates=ints(contract.templates[0] for contract in problem.contracts),
        allows=allows.reshape(len(allows), len(calendar.days) * len(problem.roles)),
        roles=tuple(role.skills for role in problem.roles),
        wages=by_role([contract.wages for contract in problem.contracts], Fraction(1)),
        rates=by_role([contract.rates for contract in problem.contracts], problem.premium_unit),
        premiums_before=_premiums_before(problem),
        unpaid=_unpaid(problem),
        tours=tuple(contract.tour for contract in problem.contracts),
        limits=limit_table(problem),
        staggers=tuple(contract.stagger for contract in problem.contracts),
        seats=tuple((each.total.role, each.most_of(1)) for each in problem.limits_on("at_work")),
        max_shifts=limit if limit is not None and limit < len(shifts) else None,
        short_share=problem.simple_short_share if is_short.any() else Fraction(1),
        is_strict=is_strict,
        over_weights=in_units(problem.over_weights),
        under_weights=in_units(problem.under_weights) * (not is_strict),
        shift_weight=float(problem.in_units(problem.shift_weight)),
        move_weight=float(problem.in_units(problem.move_weight)),
        jobs=job_table(problem),
        most_new_shifts=most_new if most_new is not None and most_new < is_new.sum() else None,
        baseline=np.array(list(_baseline_crews(problem)), np.int64).reshape(-1, 3),
        service=service_table(problem),
    )


def _baseline_crews(problem: Problem) -> Iterator[tuple[int, int, int]]:
    for start, minutes, day, role, people, name in problem.baseline or ():
        crew = Crew(Shift(start, minutes), day, role, people, None, name)
        if fitting := fitting_templates(problem, crew, any_breaks=True):
            named = named_template(problem, crew)
            option = fitting[named] if named in fitting else min(fitting.values())
            yield option, day * len(problem.roles) + role, people


def _needs(problem: Problem) -> Needs:
    unlimited = [np.inf] * problem.calendar.slot_count
    return Needs(
        demand=np.array(problem.demand, np.int64),
        divisible=np.array(problem.divisible_demand, np.int64),
        lowest=np.array(problem.lowest_demand, np.int64),
        highest=np.array(problem.highest_demand, np.int64),
        most_short=np.array([row or unlimited for row in problem.most_short], np.float64),
        peaks=tuple(peak for peak in problem.peaks if peak.budget and peak.window),
    )


def _premiums_before(problem: Problem) -> Floats:
    calendar = problem.calendar
    units = [
        float(share * calendar.slot_minutes / problem.premium_unit) for share in problem.premiums
    ]
    slots = np.resize(units or [0.0], calendar.slot_count + 2 * calendar.slots_per_day)
    return np.concatenate([[0.0], np.cumsum(slots)])


def _unpaid(problem: Problem) -> NDArray[np.bool_]:
    unpaid = np.ones((len(problem.contracts), MAX_BREAKS), np.bool_)
    for row, contract in zip(unpaid, problem.contracts, strict=True):
        row[: len(contract.paid_breaks)] = np.logical_not(contract.paid_breaks)
    return unpaid


def _runs(starts: Ints, lengths: Ints, breaks: Ints, handovers: Ints, slot_minutes: int) -> Ints:
    offsets = np.where(breaks[:, :, 1] > 0, breaks[:, :, 0], lengths[:, None])
    resumed = np.column_stack([handovers, offsets + breaks[:, :, 1]]) + starts[:, None]
    stopped = np.column_stack([offsets, lengths]) + starts[:, None]
    runs = np.stack([-(-resumed // slot_minutes), stopped // slot_minutes], axis=2)
    runs[runs[:, :, 0] >= runs[:, :, 1]] = 0
    return runs

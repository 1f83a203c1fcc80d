"""The problem as plain numbers. Skills, days, slots, shifts and templates are indices."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil, floor, gcd, lcm
from operator import attrgetter
from typing import NamedTuple

from shiftdsl._basics.calendar import Calendar

# People by (option, day, skill). What is left out is 0.
Staffing = Mapping[tuple[int, int, int], int]


class Shift(NamedTuple):
    """Minutes throughout. `start` is within the day; a break is (offset from the start, length)."""

    start: int
    minutes: int
    breaks: tuple[tuple[int, int], ...] = ()

    @property
    def paid_minutes(self) -> int:
        return self.minutes - sum(minutes for _, minutes in self.breaks)

    def work_runs(self, slot_minutes: int) -> list[tuple[int, int]]:
        """The runs [first, end) of wholly worked slots, from 00:00 of the starting day.

        They go on past midnight: the caller adds the day and wraps round the cycle.
        """
        runs = []
        resumed = 0
        for offset, minutes in (*self.breaks, (self.minutes, 0)):
            first = -(-(self.start + resumed) // slot_minutes)
            end = (self.start + offset) // slot_minutes
            if first < end:
                runs.append((first, end))
            resumed = offset + minutes
        return runs


class Option(NamedTuple):
    """One way to staff a shift: who may work it, and at what cost.

    Templates that give the same shift at the same cost, and have no caps, share an option.
    A template with a cap has options of its own, so its caps count `templates[0]`.
    """

    shift: int
    templates: tuple[int, ...]
    cost: Fraction  # of one person on one day
    allowed: frozenset[tuple[int, int]]  # (day, skill)


@dataclass(frozen=True)
class Template:
    name: str
    allowed: frozenset[tuple[int, int]]  # (day, skill)
    cost: Fraction
    cost_is_hourly: bool

    def cost_of(self, shift: Shift) -> Fraction:
        return self.cost * shift.paid_minutes / 60 if self.cost_is_hourly else self.cost


@dataclass(frozen=True)
class Cap:
    """Bounds the people who start on `day`: of one skill, of one template, or all."""

    day: int
    skill: int | None
    template: int | None
    least: int
    most: int | None
    rule: str  # the spec's key for it, such as "limits.staff"

    def counts(self, option: Option, day: int, skill: int) -> bool:
        return (
            day == self.day
            and self.skill in (None, skill)
            and self.template in (None, option.templates[0])
        )


@dataclass(frozen=True)
class Peak:
    """One day of a peak. Its window may overlap other windows and peaks, and by `into` itself."""

    skill: int
    slots: tuple[int, ...]
    window: tuple[int, ...]
    budget: int


@dataclass(frozen=True, repr=False)
class Problem:
    title: str
    calendar: Calendar
    skills: tuple[str, ...]
    demand: tuple[tuple[int, ...], ...]  # [skill][slot]
    templates: tuple[Template, ...]
    shifts: tuple[Shift, ...]  # distinct and sorted
    options: tuple[Option, ...]  # sorted by shift
    peaks: tuple[Peak, ...]
    caps: tuple[Cap, ...]
    max_shifts: int | None
    short_share: Fraction
    short_minutes: int
    understaffing_allowed: bool
    over_weights: tuple[Fraction, ...]  # by skill
    under_weights: tuple[Fraction, ...]
    shift_weight: Fraction
    move_weight: Fraction

    @property
    def needs_anyone(self) -> bool:
        """Whether staffing nobody breaks a rule. If not, a plan always exists."""
        must_cover = not self.understaffing_allowed and any(map(any, self.demand))
        return must_cover or any(cap.least for cap in self.caps)

    @property
    def allows_anyone(self) -> bool:
        return bool(self.options) and self.max_shifts != 0

    @property
    def most_shifts(self) -> int:
        count = len(self.shifts)
        return count if self.max_shifts is None else min(count, self.max_shifts)

    @cached_property
    def simple_short_share(self) -> Fraction:
        """A share that allows the same numbers of short shifts, in numbers that a solver holds."""
        share = self.short_share
        if share.denominator <= self.most_shifts:
            return share
        counts = range(1, self.most_shifts + 1)
        return max((Fraction(floor(share * used), used) for used in counts), default=Fraction(1))

    def is_short(self, shift: Shift) -> bool:
        return shift.minutes <= self.short_minutes

    def option_range(self, shift: int) -> range:
        """The indices of a shift's options."""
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
    def step(self) -> Fraction:
        """The greatest number of which every weight and cost, and so every objective, is a
        whole multiple. Integer solvers count in steps."""
        terms = {*self.over_weights, self.shift_weight, self.move_weight}
        terms.update(self.under_weights if self.understaffing_allowed else ())
        # Options share a few cost objects, and hashing a Fraction is slow.
        terms.update({id(option.cost): option.cost for option in self.options}.values())
        numerator = gcd(*(term.numerator for term in terms))
        return Fraction(numerator or 1, lcm(*(term.denominator for term in terms)))

    def in_steps(self, amount: Fraction) -> int:
        return int(amount / self.step)

    def proven_bound(self, steps: float) -> Fraction:
        """A floating-point solver's lower bound, in steps, as an exact one.

        It is rounded up only past the solver's own tolerance.
        """
        tolerance = 1e-4 + 1e-9 * abs(steps)
        return max(0, ceil(steps - tolerance)) * self.step

    @cached_property
    def lowest_demand(self) -> tuple[tuple[int, ...], ...]:
        """[skill][slot]: demand less all that its peak can give away."""
        lowest = [list(row) for row in self.demand]
        for peak in self.peaks:
            for slot in peak.slots if peak.window else ():
                lowest[peak.skill][slot] = max(0, lowest[peak.skill][slot] - peak.budget)
        return tuple(map(tuple, lowest))

    @cached_property
    def highest_demand(self) -> tuple[tuple[int, ...], ...]:
        """[skill][slot]: demand plus every budget that can arrive there."""
        highest = [list(row) for row in self.demand]
        for peak in self.peaks:
            for slot in peak.window:
                highest[peak.skill][slot] += peak.budget
        return tuple(map(tuple, highest))

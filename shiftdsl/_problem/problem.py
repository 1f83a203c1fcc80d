"""The problem as plain numbers. Skills, days, slots, shifts and templates are indices.

Whatever a spec says becomes one of these: which shifts exist, the contracts on which people may
work them, a limit on some total, or a peak. The scorer and the solvers know nothing else.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import ceil, floor, gcd, lcm
from operator import attrgetter, gt
from typing import NamedTuple

from shiftdsl._basics.calendar import Calendar
from shiftdsl._basics.groups import overlapping
from shiftdsl._problem.limits import IN_EACH_SLOT, Limit, Measure

# People by (option, day, skill), and on a staggered shift the offsets of their breaks after those.
# What is left out is 0.
Staffing = Mapping[tuple[int, ...], int]
Breaks = tuple[tuple[int, int], ...]  # each an offset from the shift's start, and a length


class Shift(NamedTuple):
    """Minutes throughout, and `start` is within the day.

    A *shift* is what the limits count, and a *duty* is one way of working it. They are the same
    where a crew breaks together. A staggered shift has no breaks, and each of its duties has.
    """

    start: int
    minutes: int
    breaks: Breaks = ()

    @property
    def worked_minutes(self) -> int:
        return self.minutes - sum(minutes for _, minutes in self.breaks)

    def paid_minutes(self, paid: Sequence[bool]) -> int:
        """Given which of the breaks are paid. Those beyond the list are not."""
        pairs = zip(self.breaks, paid, strict=False)
        return self.worked_minutes + sum(minutes for (_, minutes), is_paid in pairs if is_paid)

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


class Spacing(NamedTuple):
    """The minutes of work between two breaks."""

    least: int
    most: int

    def lags(self, minutes: int, slot: int) -> range:
        """How many slots after the start of a break of this length the next may start."""
        return range(-(-(minutes + self.least) // slot), (minutes + self.most) // slot + 1)


class BreakWindow(NamedTuple):
    minutes: int
    offsets: tuple[int, ...]  # at which it may start


class Stagger(NamedTuple):
    """The breaks of a shift whose people each have times of their own."""

    windows: tuple[BreakWindow, ...]
    spacing: Spacing

    def duty(self, shift: Shift, offsets: Sequence[int]) -> Shift:
        lengths = (window.minutes for window in self.windows)
        return shift._replace(breaks=tuple(zip(offsets, lengths, strict=False)))

    def admits(self, breaks: Breaks) -> bool:
        if len(breaks) != len(self.windows):
            return False
        pairs = zip(breaks, self.windows, strict=True)
        stretches = (after[0] - sum(before) for before, after in pairwise(breaks))
        return all(
            minutes == window.minutes and offset in window.offsets
            for (offset, minutes), window in pairs
        ) and all(self.spacing.least <= minutes <= self.spacing.most for minutes in stretches)


class Contract(NamedTuple):
    """The terms on which people work a shift.

    Templates that give a shift on the same terms share a contract. A template with a limit of its
    own shares none, so that the limit need look only at `templates[0]`.
    """

    templates: tuple[int, ...]
    allowed: frozenset[tuple[int, int]]  # (day, skill)
    wage: Fraction  # of one person on one day
    paid_breaks: tuple[bool, ...] = ()  # empty where none is
    stagger: Stagger | None = None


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
    allowed: frozenset[tuple[int, int]]  # (day, skill)
    cost: Fraction
    cost_is_hourly: bool
    is_staggered: bool = False
    paid_breaks: tuple[PaidBreak, ...] = ()

    def pays_for(self, duty: Shift) -> tuple[bool, ...]:
        """Which breaks are paid, of a duty that the template does not allow: those of a paid
        break's length, each such break serving once."""
        left = [each for each in self.paid_breaks if duty.minutes > each.if_longer_than]
        paid = []
        for _, minutes in duty.breaks:
            match = next((each for each in left if minutes in each.lengths), None)
            paid.append(match is not None)
            if match:
                left.remove(match)
        return tuple(paid)

    def wage(self, paid_minutes: int) -> Fraction:
        return self.cost * paid_minutes / 60 if self.cost_is_hourly else self.cost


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
    contracts: tuple[Contract, ...]
    options: tuple[Option, ...]  # sorted by shift
    peaks: tuple[Peak, ...]
    limits: tuple[Limit, ...]
    max_shifts: int | None
    short_share: Fraction
    short_minutes: int
    over_weights: tuple[Fraction, ...]  # by skill
    under_weights: tuple[Fraction, ...]
    shift_weight: Fraction
    move_weight: Fraction

    @cached_property
    def linear_limits(self) -> tuple[Limit, ...]:
        """Those on one sum of people. The others hold in each slot."""
        return tuple(limit for limit in self.limits if limit.total.measure not in IN_EACH_SLOT)

    def limits_on(self, measure: Measure) -> list[Limit]:
        return [limit for limit in self.limits if limit.total.measure == measure]

    @cached_property
    def most_short(self) -> tuple[tuple[int, ...] | None, ...]:
        """[skill][slot]: the greatest shortfall allowed. None for a skill without such a limit."""
        found = []
        for skill, demand in enumerate(self.demand):
            limits = (x for x in self.limits_on("shortfall") if x.total.skill in (None, skill))
            curves = [[limit.most_of(needed) for needed in demand] for limit in limits]
            found.append(tuple(map(min, zip(*curves, strict=True))) if curves else None)
        return tuple(found)

    @cached_property
    def understaffing_allowed(self) -> bool:
        """Whether any skill may be short at all."""
        forbidden = {limit.total.skill for limit in self.limits_on("shortfall") if not limit.most}
        return None not in forbidden and len(forbidden) < len(self.skills)

    @property
    def is_staggered(self) -> bool:
        return any(contract.stagger for contract in self.contracts)

    @property
    def needs_anyone(self) -> bool:
        """Whether staffing nobody may break a rule. If not, a plan always exists."""
        pairs = zip(self.demand, self.most_short, strict=True)
        must_cover = any(most and any(map(gt, demand, most)) for demand, most in pairs)
        return must_cover or any(limit.least for limit in self.limits)

    @cached_property
    def choice_count(self) -> int:
        """The ways to choose an option, a day and a skill: the variables x of the model."""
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
        """A share that allows the same numbers of short shifts, in numbers that a solver holds."""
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

    def duty_of(self, option: int, offsets: Sequence[int]) -> Shift:
        stagger = self.contract_of(option).stagger
        return stagger.duty(self.shift_of(option), offsets) if stagger else self.shift_of(option)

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
        terms.update(contract.wage for contract in self.contracts)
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
        """[skill][slot]: demand minus all that its peak can give away."""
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


def linked_peaks(peaks: Sequence[Peak]) -> list[list[Peak]]:
    """The peaks in groups, of which no two touch the same slot of a skill."""
    cells = ([(peak.skill, slot) for slot in (*peak.slots, *peak.window)] for peak in peaks)
    return [[peaks[index] for index in group] for group in overlapping(cells)]

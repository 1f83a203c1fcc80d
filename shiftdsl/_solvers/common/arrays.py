"""A Problem as NumPy arrays, for our own solvers. Costs count in the problem's steps.

A cell is a day and a skill: `day * skill_count + skill`. A plan is an array of crews, each a row
of option, cell and people. Where shifts are staggered, a row goes on with the slots, from the
shift's start, at which these people take their breaks, padded with NO_BREAK.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from shiftdsl._problem.problem import Peak, Problem, Staffing, Stagger

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Number = TypeVar("Number", np.int64, np.float64)

NO_BREAK = -1


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


class LimitTable(NamedTuple):
    """The linear limits, as rows: low ≤ Σ weight × people ≤ high."""

    low: Floats  # by row; infinite where that side is open
    high: Floats
    # [contract, cell, n]: the rows in which a person counts, and how much. Weights of 0 pad them.
    rows: Ints
    weights: Ints


@dataclass(frozen=True)
class Arrays:
    slot_minutes: int
    day_count: int
    demand: Ints  # [skill, slot]
    lowest_demand: Ints  # after any smoothing
    highest_demand: Ints
    # By shift. Runs and breaks are padded: a run with (0, 0), a break with (0, 0).
    starts: Ints
    lengths: Ints
    breaks: Ints  # [shift, break, (offset, minutes)]
    runs: Ints  # [shift, run, (first slot, end)], going on past midnight
    is_short: NDArray[np.bool_]
    first_options: Ints  # one more than there are shifts
    option_shifts: Ints
    option_contracts: Ints
    allows: NDArray[np.bool_]  # [contract, cell]
    wages: Floats  # by contract
    staggers: tuple[Stagger | None, ...]  # by contract
    peaks: tuple[Peak, ...]
    limits: LimitTable
    seats: tuple[tuple[int | None, int], ...]  # a skill or all, and the most of them at work
    most_short: Floats  # [skill, slot]; infinite where there is no limit
    max_shifts: int | None  # None where it cannot bind
    short_share: Fraction  # 1 where it cannot bind
    is_strict: bool  # no understaffing
    over_weights: Floats
    under_weights: Floats  # 0 where strict
    shift_weight: float
    move_weight: float

    def __getstate__(self) -> dict[str, object]:
        """Without the cached properties, which another thread may be adding to meanwhile."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def skill_count(self) -> int:
        return len(self.demand)

    @property
    def slot_count(self) -> int:
        return int(self.demand.shape[1])

    @property
    def slots_per_day(self) -> int:
        return self.slot_count // self.day_count

    @property
    def cell_count(self) -> int:
        return self.day_count * self.skill_count

    @property
    def worked_slots(self) -> Ints:
        worked: Ints = (self.runs[:, :, 1] - self.runs[:, :, 0]).sum(axis=1)
        return worked

    @property
    def option_wages(self) -> Floats:
        return self.wages[self.option_contracts]

    @property
    def shifts_matter(self) -> bool:
        """Whether a rule or a cost depends on which shifts are used."""
        return self.max_shifts is not None or self.short_share < 1 or self.shift_weight > 0

    @property
    def largest_weight(self) -> float:
        weights = (self.over_weights, self.under_weights, self.wages)
        return float(max(*map(np.max, weights), self.shift_weight, self.move_weight))

    @property
    def violation_cost(self) -> float:
        """Well above what it costs to put one more person to work."""
        weights = self.over_weights.max() + self.under_weights.max() + self.move_weight
        return 10 * float(self.wages.max() + weights * self.worked_slots.max() + 1)

    def from_midnight(self, curves: NDArray[Number], cell: int) -> NDArray[Number]:
        """Of curves by skill, the cell's own, over the two days that its shifts can reach."""
        day, skill = divmod(cell, self.skill_count)
        slots = day * self.slots_per_day + np.arange(2 * self.slots_per_day)
        own: NDArray[Number] = curves[skill, slots % self.slot_count]
        return own

    @cached_property
    def most_breaks(self) -> int:
        """Of a staggered shift."""
        return max((len(stagger.windows) for stagger in self.staggers if stagger), default=0)

    @cached_property
    def break_lengths(self) -> Ints:
        """[contract, break]: the slots that a staggered break touches, padded with 0."""
        lengths = np.zeros((len(self.staggers), self.most_breaks), np.int64)
        for row, stagger in zip(lengths, self.staggers, strict=True):
            for number, window in enumerate(stagger.windows if stagger else ()):
                row[number] = -(-window.minutes // self.slot_minutes)
        return lengths

    def staffing(self, crews: Ints) -> Staffing:
        staffing: Counter[tuple[int, ...]] = Counter()
        for option, cell, people, *slots in crews.tolist():
            offsets = (slot * self.slot_minutes for slot in slots if slot != NO_BREAK)
            staffing[option, *divmod(cell, self.skill_count), *offsets] += people
        return dict(staffing)

    def crews(self, staffing: Staffing) -> Ints:
        rows = np.full((len(staffing), 3 + self.most_breaks), NO_BREAK)
        for row, ((option, day, skill, *offsets), people) in zip(
            rows, staffing.items(), strict=True
        ):
            slots = (offset // self.slot_minutes for offset in offsets)
            row[: 3 + len(offsets)] = option, day * self.skill_count + skill, people, *slots
        staffed: Ints = rows[rows[:, 2] != 0]
        return staffed


def problem_arrays(problem: Problem) -> Arrays:
    shifts, options, calendar = problem.shifts, problem.options, problem.calendar
    starts, lengths = ints(s.start for s in shifts), ints(s.minutes for s in shifts)
    most_breaks = max((len(shift.breaks) for shift in shifts), default=0)
    padding = ((0, 0),) * most_breaks
    padded = chain.from_iterable((shift.breaks + padding)[:most_breaks] for shift in shifts)
    breaks = ints(chain.from_iterable(padded)).reshape(len(shifts), most_breaks, 2)
    allows = np.zeros((len(problem.contracts), len(calendar.days), len(problem.skills)), np.bool_)
    for table, contract in zip(allows, problem.contracts, strict=True):
        table[tuple(ints(chain.from_iterable(contract.allowed)).reshape(-1, 2).T)] = True
    option_shifts = ints(option.shift for option in options)
    is_short = lengths <= problem.short_minutes
    limit, is_strict = problem.max_shifts, not problem.understaffing_allowed

    def in_steps(weights: Iterable[Fraction]) -> Floats:
        return np.array([float(problem.in_steps(weight)) for weight in weights])

    return Arrays(
        slot_minutes=calendar.slot_minutes,
        day_count=len(calendar.days),
        demand=np.array(problem.demand, np.int64),
        lowest_demand=np.array(problem.lowest_demand, np.int64),
        highest_demand=np.array(problem.highest_demand, np.int64),
        starts=starts,
        lengths=lengths,
        breaks=breaks,
        runs=_runs(starts, lengths, breaks, calendar.slot_minutes),
        is_short=is_short,
        first_options=np.searchsorted(option_shifts, np.arange(len(shifts) + 1)).astype(np.int64),
        option_shifts=option_shifts,
        option_contracts=ints(option.contract for option in options),
        allows=allows.reshape(len(allows), len(calendar.days) * len(problem.skills)),
        wages=in_steps(contract.wage for contract in problem.contracts),
        peaks=tuple(peak for peak in problem.peaks if peak.budget and peak.window),
        limits=_limit_table(problem),
        staggers=tuple(contract.stagger for contract in problem.contracts),
        seats=tuple((each.total.skill, each.most_of(1)) for each in problem.limits_on("at_work")),
        most_short=np.array(
            [row or [np.inf] * calendar.slot_count for row in problem.most_short], float
        ),
        max_shifts=limit if limit is not None and limit < len(shifts) else None,
        short_share=problem.simple_short_share if is_short.any() else Fraction(1),
        is_strict=is_strict,
        over_weights=in_steps(problem.over_weights),
        under_weights=in_steps(problem.under_weights) * (not is_strict),
        shift_weight=float(problem.in_steps(problem.shift_weight)),
        move_weight=float(problem.in_steps(problem.move_weight)),
    )


def _limit_table(problem: Problem) -> LimitTable:
    limits, contracts = problem.linear_limits, problem.contracts
    days, skills = len(problem.calendar.days), len(problem.skills)
    templates = ints(contract.templates[0] for contract in contracts)
    entries = np.arange(len(contracts) * days * skills).reshape(-1, days, skills)
    counted = [
        entries[_only(total.template, templates), _only(total.day), _only(total.skill)].ravel()
        for total in (limit.total for limit in limits)
    ]
    filled = np.zeros(entries.size, np.int64)
    for where in counted:
        filled[where] += 1
    rows, weights = np.zeros((2, entries.size, filled.max(initial=0)), np.int64)
    for row, where in enumerate(counted):
        filled[where] -= 1
        rows[where, filled[where]], weights[where, filled[where]] = row, 1
    shape = len(contracts), days * skills, rows.shape[1]
    return LimitTable(
        low=np.array([float(limit.least or -np.inf) for limit in limits]),
        high=np.array([np.inf if limit.most is None else float(limit.most) for limit in limits]),
        rows=rows.reshape(shape),
        weights=weights.reshape(shape),
    )


def _only(wanted: int | None, values: Ints | None = None) -> slice | NDArray[np.bool_]:
    """An index for one position, or for those of `values` that equal it. None stands for all."""
    if wanted is None:
        return slice(None)
    return slice(wanted, wanted + 1) if values is None else np.equal(values, wanted)


def _runs(starts: Ints, lengths: Ints, breaks: Ints, slot_minutes: int) -> Ints:
    offsets = np.where(breaks[:, :, 1] > 0, breaks[:, :, 0], lengths[:, None])
    resumed = np.column_stack([np.zeros_like(starts), offsets + breaks[:, :, 1]]) + starts[:, None]
    stopped = np.column_stack([offsets, lengths]) + starts[:, None]
    runs = np.stack([-(-resumed // slot_minutes), stopped // slot_minutes], axis=2)
    runs[runs[:, :, 0] >= runs[:, :, 1]] = 0
    return runs

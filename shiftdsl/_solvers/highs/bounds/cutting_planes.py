"""Cuts that are too many to list, so each is added only once a fractional plan breaks it.

Say a skill's demand is at least δ higher in slot b than in slot a, however it is smoothed. The
difference comes from shifts that work in b and not in a, or it is paid for:

    Σ min(x[s], δ·y[s]) + o[a] + u[b] ≥ δ

A shift in use can make up all of δ, and any other has nobody. Either term of each minimum gives a
linear cut, and the one to add takes the smaller in the fractional plan. With no slot a, the cut
says that demand is covered. These are the mixed dicut inequalities of network design. They do not
hold for a skill that shares people with another, and staggered breaks are left out.
"""

import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints, ints
from shiftdsl._solvers.highs.form.cover_rows import Deviations
from shiftdsl._solvers.highs.form.linear_form import LinearForm
from shiftdsl._solvers.highs.form.people import Columns, People
from shiftdsl._solvers.highs.form.shift_rules import add_shifts
from shiftdsl._solvers.highs.process import Send
from shiftdsl._solvers.highs.programme import WARM_OPTIONS, Programme

_REACH = 24  # slots between a and b, at most
_NEAR = 6  # cuts of nearer slots have fewer entries, and are preferred up to this distance
_CUTS_A_PASS = 100
_IDLE_PASSES = 3  # after which a slack cut is dropped
# It stops once so many passes close less than this share of the gap.
_STALL_PASSES, _STALL_SHARE = 14, 0.01
_VIOLATION, _NOISE = 1e-3, 1e-7


def bound_by_cuts(
    send: Send, arrays: Arrays, columns: Columns, best: float, seconds: float
) -> None:
    """Sends each bound as cuts raise it. The columns must hold every plan below `best`."""
    deadline, form = time.monotonic() + seconds, LinearForm(arrays)
    people = form.add_people(form.builder, columns)
    used, shift_of = add_shifts(form, columns)
    CuttingPlanes(form, people, used[shift_of]).strengthen(
        Programme(form.builder.piece(), **WARM_OPTIONS),
        best,
        deadline,
        lambda bound: send(min(bound, best)),
    )


class _Cut(NamedTuple):
    promise: float
    deviations: Deviations
    skill: int
    high: int  # the slot b
    low: int | None  # the slot a
    jump: int  # δ


class CuttingPlanes:
    def __init__(self, form: LinearForm, people: People, used: Ints) -> None:
        """Takes a form with its people, and in `used` the variable y of each of their columns."""
        arrays, columns = form.arrays, people.columns
        self._deviations = [] if arrays.most_breaks else form.cover.deviations
        self._counts, self._used = people.counts, used
        self._reach = min(_REACH, arrays.slot_count // 2)
        self._own_skills = np.setdiff1d(np.arange(arrays.skill_count), arrays.shared_skills)
        days, roles = np.divmod(columns.day_roles, arrays.role_count)
        self._skills = ints(skills[0] for skills in arrays.roles)[roles]
        runs = arrays.runs[arrays.option_shifts[columns.options]]
        self._works = np.zeros((arrays.slot_count, len(roles)), np.bool_)  # [slot, column]
        for first, end in runs.transpose(1, 2, 0):
            for offset in range((end - first).max(initial=0)):
                (which,) = np.nonzero(first + offset < end)
                slots = days[which] * arrays.slots_per_day + first[which] + offset
                self._works[slots % arrays.slot_count, which] = True

    def strengthen(
        self, programme: Programme, goal: float, deadline: float, on_bound: Callable[[float], None]
    ) -> None:
        """Adds cuts to a linear programme while they pay, until its bound meets the goal."""
        first, idle, bounds = programme.highs.getNumRow(), np.zeros(0, np.int64), []
        while programme.solve():
            bounds.append(programme.highs.getObjectiveValue())
            on_bound(bounds[-1])
            values, gap = programme.values(), goal - bounds[-1]
            has_stalled = (
                len(bounds) > _STALL_PASSES
                and bounds[-1] - bounds[-1 - _STALL_PASSES] < gap * _STALL_SHARE
            )
            is_over = has_stalled or gap < 1 - _VIOLATION or time.monotonic() > deadline
            cuts = [] if is_over else sorted(self._violated(values), key=lambda cut: -cut.promise)
            idle = np.where(programme.slack_rows()[first:], idle + 1, 0)
            (dropped,) = np.nonzero(idle > (_IDLE_PASSES if cuts else 0))
            programme.highs.deleteRows(len(dropped), (first + dropped).astype(np.int32))
            if not cuts:
                return
            for cut in cuts[:_CUTS_A_PASS]:
                programme.add_row(cut.jump, np.inf, *self._entries(cut, values))
            idle = np.append(np.delete(idle, dropped), np.zeros(len(cuts[:_CUTS_A_PASS]), int))

    def _violated(self, values: Floats) -> Iterator[_Cut]:
        """Yields the most promising broken cut for each slot b."""
        x, y, count = values[self._counts], values[self._used], len(self._works)
        offsets = np.arange(-self._reach, self._reach + 1)  # 0 stands for no slot a
        lows = (np.arange(count) + offsets[:, None]) % count
        has_low = offsets[:, None] != 0
        distance = np.where(has_low, np.minimum(np.abs(offsets[:, None]), _NEAR), _NEAR)
        for skill in self._own_skills.tolist():
            (staffed,) = np.nonzero((self._skills == skill) & (x > _NOISE))
            works = self._works[:, staffed]
            for deviations in self._deviations:
                needs, over, under = deviations
                jumps = np.maximum(needs.lowest[skill] - needs.highest[skill, lows] * has_low, 0)
                missing = jumps - values[under[skill]] - values[over[skill]][lows] * has_low
                for row, offset in enumerate(offsets):
                    makes_up = np.minimum(x[staffed], jumps[row, :, None] * y[staffed])
                    differs = works & ~works[lows[row]] if offset else works
                    missing[row] -= (makes_up * differs).sum(axis=1)
                promise = missing / np.sqrt(np.maximum(jumps, 1) * (1 + distance))
                for high, row in enumerate(promise.argmax(axis=0).tolist()):
                    if missing[row, high] > _VIOLATION:
                        low = int(lows[row, high]) if offsets[row] else None
                        yield _Cut(
                            promise[row, high], deviations, skill, high, low, jumps[row, high]
                        )

    def _entries(self, cut: _Cut, values: Floats) -> tuple[Ints, Floats]:
        differs = (self._skills == cut.skill) & self._works[cut.high]
        paid = [cut.deviations.under[cut.skill, cut.high]]
        if cut.low is not None:
            differs &= ~self._works[cut.low]
            paid.append(cut.deviations.over[cut.skill, cut.low])
        counts, used = self._counts[differs], self._used[differs]
        shifts = np.unique(used[cut.jump * values[used] < values[counts] - _NOISE])
        ones = np.concatenate([counts[~np.isin(used, shifts)], paid])
        weights = np.append(np.ones(len(ones)), np.full(len(shifts), cut.jump))
        return np.append(ones, shifts), weights

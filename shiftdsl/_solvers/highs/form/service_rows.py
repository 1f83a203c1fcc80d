"""The limits on service in the linear form.

A slot's people take steps, each of which answers more calls. In the *exact* form a step is taken
whole or not at all, and only after the one before it. Otherwise the steps are those of the concave
envelope, which is above the true level: its bounds hold, but its plans may miss their target.
"""

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.service_table import NO_ROW, SHARE_COST, Answers, ServiceSteps
from shiftdsl._solvers.highs.programme import ProgrammeBuilder

_NOISE = 1e-6


class ServiceRows:
    def __init__(
        self,
        arrays: Arrays,
        builder: ProgrammeBuilder,
        violation_cost: float | None,
        is_exact: bool,
    ) -> None:
        self._arrays, self._builder, self._is_exact = arrays, builder, is_exact
        self._rows = builder.rows(arrays.service.least, np.inf, "service")
        if elastic := arrays.service.elastic:
            calls = arrays.service.calls * [total in elastic for total in arrays.service.totals]
            unit = calls.max()  # so that the variable counts in calls, like its rows
            builder.put(self._rows, builder.columns(SHARE_COST / unit), calls / unit)
        if violation_cost:
            builder.put(self._rows, builder.columns(np.full(len(self._rows), violation_cost)), 1)
        self._lines: list[tuple[ServiceSteps, Ints, Ints]] = []

    def add_steps(self, answers: Answers, skill: int, **of: int) -> tuple[Ints, Ints, Ints, Ints]:
        """Returns the steps' variables, slots and people, and a variable for each slot's rest."""
        builder, slots = self._builder, np.arange(self._arrays.slot_count)
        steps = answers.exact if self._is_exact else answers.envelope
        people = steps.people if self._is_exact else np.ones_like(steps.people)
        rank = np.arange(len(people)) - np.searchsorted(steps.slots, steps.slots)
        most = steps.people // people
        taken = builder.columns(0, most, "answer", **of, skill=skill, slot=steps.slots, rank=rank)
        rest = builder.columns(0 * slots, np.inf, "answer_no_more", **of, skill=skill, slot=slots)
        for rows in self._arrays.service.rows_of(skill, self._arrays.slots_per_day)[steps.slots].T:
            gains = steps.gains * people / steps.people * (rows != NO_ROW)
            builder.put(self._rows[rows], taken, gains)
        if self._is_exact:
            (later,) = np.nonzero(rank)
            in_order = builder.rows(0 * later, np.inf, "answer_in_order")
            builder.put(in_order, [taken[later - 1], taken[later]], [[1], [-1]])
            self._lines.append((steps, taken, rest))
        return taken, steps.slots, people, rest

    @property
    def integers(self) -> Ints:
        return np.concatenate([np.zeros(0, np.int64), *(taken for _, taken, _ in self._lines)])

    def whole_steps(self, values: Floats) -> Floats:
        """Returns the `integers` for the people of a solution that has fractions of steps."""
        found: list[Floats] = [np.zeros(0)]
        for (slots, people, _), taken, rest in self._lines:
            there = values[rest] + np.bincount(slots, values[taken] * people, len(rest))
            totals = np.cumsum(people)
            needed = totals - (totals - people)[np.searchsorted(slots, slots)]
            found.append((needed <= there[slots] + _NOISE).astype(np.float64))
        return np.concatenate(found)

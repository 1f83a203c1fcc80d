"""A local search over the choice of shifts, which judges each by the relaxation with rotas."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.common.likeness import Likeness
from shiftdsl._solvers.highs.form.people import Columns
from shiftdsl._solvers.highs.form.pricing import Pricer
from shiftdsl._solvers.rota.automaton import RotaTooLargeError
from shiftdsl._solvers.rota.form import RotaForm

_NEIGHBOURS, _DECAY = 30, 0.55  # a neighbour's chance falls by this factor with each slot
_PRICED = 300  # shifts drawn from all, of which the duals choose one
_SLIDE_SHARE, _DROP_SHARE = 0.6, 0.08
_STALL_TRIES = 25  # for each shift in use; the search then takes one change for the worse
_SOMEONE = 1e-4


class ShiftChanges:
    """`shifts` are the present choice, and `cost` is its relaxation's."""

    def __init__(
        self,
        problem: Problem,
        arrays: Arrays,
        columns: Callable[[Sequence[int]], Columns],
        starts: Sequence[list[int]],
        attempt: Attempt,
    ) -> None:
        self._problem, self._arrays, self._columns, self._attempt = (
            problem,
            arrays,
            columns,
            attempt,
        )
        self._likeness, self._random = Likeness(arrays), np.random.default_rng(attempt.seed)
        self.shifts, self.cost = starts[0], math.inf
        self._people: Floats = np.ones(len(self.shifts))
        self._prices: Callable[[Ints], Floats] = lambda options: np.zeros((1, len(options)))
        self._costs: dict[tuple[int, ...], float] = {}
        self._failures = 0
        for shifts in starts:
            self._take_if_below(shifts, self.cost)

    def try_once(self) -> None:
        if self._attempt.is_over:
            return
        has_stalled = self._failures > _STALL_TRIES * len(self.shifts) or math.isinf(self.cost)
        self._failures += 1
        self._take_if_below(sorted(set(self._changed())), math.inf if has_stalled else self.cost)

    def _changed(self) -> list[int]:
        shifts, roll = self.shifts, self._random.random()
        if shifts and roll < _SLIDE_SHARE:
            old = shifts[self._random.integers(len(shifts))]
            near, distances = self._likeness.nearest(self._likeness.times[old], _NEIGHBOURS)
            new = near[self._drawn(_DECAY**distances * (near != old))]
            return [int(new), *(shift for shift in shifts if shift != old)]
        adds = roll < 1 - _DROP_SHARE or not shifts
        if not adds or len(shifts) >= self._problem.most_shifts:
            small = self._drawn(1 / (self._people + _SOMEONE) ** 2)
            shifts = shifts[:small] + shifts[small + 1 :]
        return [*shifts, self._favoured()] if adds else shifts

    def _favoured(self) -> int:
        """Draws a shift that the duals of the cover would pay for. They know nothing of rotas."""
        count = len(self._arrays.option_shifts)
        options = self._random.choice(count, min(_PRICED, count), replace=False)
        gains = np.minimum(self._prices(options), 0).sum(axis=0) ** 2
        return int(self._arrays.option_shifts[options[self._drawn(gains + gains.mean() / 20)]])

    def _drawn(self, chances: Floats) -> int:
        chances = chances + 1e-12
        return int(self._random.choice(len(chances), p=chances / chances.sum()))

    def _take_if_below(self, shifts: list[int], ceiling: float) -> None:
        if self._costs.get(key := tuple(shifts), -math.inf) >= ceiling - _SOMEONE or not shifts:
            return
        arrays, columns, self._costs[key] = self._arrays, self._columns(shifts), math.inf
        with suppress(RotaTooLargeError):
            form = RotaForm(self._problem, arrays, columns, arrays.violation_cost)
            programme = form.of_head_counts.holding(form.used, 1, 1).loaded(self._attempt)
            if not programme.solve():
                return
            self._costs[key] = cost = programme.highs.getObjectiveValue()
            if cost < ceiling - _SOMEONE:
                places = np.searchsorted(shifts, arrays.option_shifts[columns.options])
                people = np.bincount(places, programme.values()[form.people.counts], len(shifts))
                pricer, duals = Pricer(form.form), programme.duals()
                self._prices = lambda options: pricer.reduced_costs(duals, options)
                self.shifts, self.cost, self._people, self._failures = (
                    shifts,
                    cost,
                    people.astype(float),
                    0,
                )

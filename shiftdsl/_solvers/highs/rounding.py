"""Whole people and breaks for a given choice of shifts.

HiGHS's own search is slow to find any plan of a week of staggered breaks. So a dive finds the
first: it rounds the variable that is nearest to whole, solves the relaxation again, and goes on.
Small integer programmes then improve the plan, each over a few hours, with all else held.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.highs.linear_form import Columns, LinearForm
from shiftdsl._solvers.highs.sparse import CLOSED_GAP, LEAN_OPTIONS, WARM_OPTIONS, Programme

_TOLERANCE = 1e-5
_FIRST_FREE, _LEAST_FREE, _WIDENING = 120, 20, 1.25  # variables that a window leaves free
_WINDOW_NODES, _WINDOW_SECONDS = 60, 0.5
# A rounding that costs more than this share of a broken rule is also tried in other ways.
_BEARABLE_SHARE = 0.01


class _Node(NamedTuple):
    """A solution of the relaxation, within bounds on the whole variables."""

    cost: float
    least: Floats
    most: Floats
    values: Floats


class WholePlan:
    def __init__(self, arrays: Arrays, columns: Columns, random: np.random.Generator) -> None:
        self._arrays, self._random = arrays, random
        form = LinearForm(arrays, arrays.violation_cost)
        self._people = people = form.add_people(form.sketch, columns)
        if arrays.short_share < 1:
            shifts, own = np.unique(arrays.option_shifts[columns.options], return_inverse=True)
            form.sketch.put(form.sketch.rows(np.ones(len(shifts)), np.inf)[own], people.counts, 1)
        piece = form.sketch.piece()
        self._programme = Programme(piece, **WARM_OPTIONS)
        self._variables = people.variables
        self._most = piece.most[self._variables]
        self._column_of = np.concatenate([np.arange(len(people.counts)), people.breaks[:, 0]])
        self._is_count = np.arange(len(self._variables)) < len(people.counts)
        days = columns.cells // arrays.skill_count
        starts = arrays.starts[arrays.option_shifts[columns.options]] // arrays.slot_minutes
        self._days = days[self._column_of]
        self._times = (days * arrays.slots_per_day + starts)[self._column_of]
        self._times[~self._is_count] += people.breaks[:, 2]
        self._values: Floats | None = None  # of all columns, in the best plan
        self._free = float(_FIRST_FREE)
        self._cost, self._bound = math.inf, -math.inf
        self._is_integer = False

    @property
    def has_plan(self) -> bool:
        return self._values is not None

    @property
    def crews(self) -> Ints:
        """The best plan. It may break a rule, where these shifts cannot keep them all."""
        assert self._values is not None
        return self._people.crews(self._values, self._arrays.most_breaks)

    @property
    def is_settled(self) -> bool:
        return self._cost - self._bound < CLOSED_GAP

    def dive(self) -> Iterator[None]:
        """Yields after each step. Head counts come before breaks, and days go side by side."""
        if (state := self._solved(np.zeros(len(self._most)), self._most)) is None:
            return
        self._bound = state.cost
        while len(chosen := self._nearest_to_whole(own := state.values[self._variables])):
            yield
            is_up = np.rint(own) > own
            tries = [(chosen, is_up), (chosen[:1], is_up), (chosen[:1], ~is_up)]
            outcomes: list[_Node] = []
            for which, goes_up in tries if len(chosen) > 1 else tries[1:]:
                least, most = state.least.copy(), state.most.copy()
                least[which] = np.where(goes_up[which], np.ceil(own[which]), least[which])
                most[which] = np.where(goes_up[which], most[which], np.floor(own[which]))
                if outcome := self._solved(least, most):
                    outcomes.append(outcome)
                    if outcome.cost < state.cost + self._arrays.violation_cost * _BEARABLE_SHARE:
                        break
            if not outcomes:
                return
            state = min(outcomes, key=lambda outcome: outcome.cost)
        self._cost, self._values = state.cost, state.values

    def _solved(self, least: Floats, most: Floats) -> _Node | None:
        programme = self._programme
        programme.hold(self._variables, least, most)
        if not programme.solve():
            return None
        return _Node(programme.highs.getObjectiveValue(), least, most, programme.values())

    def consider(self, crews: Ints) -> None:
        """Goes on from another plan, if that is better on these shifts."""
        values = self._people.values(crews)
        self._programme.hold(self._variables, values, values)
        self._take_if_better()

    def improve(self, seconds: float) -> bool:
        """Solves one window, and says whether the plan is better."""
        assert self._values is not None
        programme, held = self._programme, np.rint(self._values[self._variables])
        if not self._is_integer:
            programme.make_whole(self._variables)
            programme.set(presolve="on", mip_rel_gap=0.0, mip_abs_gap=CLOSED_GAP, **LEAN_OPTIONS)
            programme.set(mip_max_nodes=_WINDOW_NODES, simplex_scale_strategy=1)
            self._is_integer = True
        is_free = self._window(held)
        programme.hold(
            self._variables, np.where(is_free, 0, held), np.where(is_free, self._most, held)
        )
        programme.start_from(self._values)
        programme.set(time_limit=seconds if math.isinf(seconds) else min(seconds, _WINDOW_SECONDS))
        is_better = self._take_if_better()
        if programme.is_solved and is_free.all():
            self._bound = self._cost
        self._free = max(_LEAST_FREE, self._free * _WIDENING ** (1 if programme.is_solved else -1))
        return is_better

    def _take_if_better(self) -> bool:
        programme = self._programme
        programme.solve()
        if not programme.has_solution or programme.highs.getObjectiveValue() > self._cost - 0.5:
            return False
        self._cost, self._values = programme.highs.getObjectiveValue(), programme.values()
        return True

    def _nearest_to_whole(self, values: Floats) -> Ints:
        """Of the variables that are not whole, one for each day, the nearest first."""
        off = np.abs(values - np.rint(values))
        is_open = off > _TOLERANCE
        if (is_open & self._is_count).any():
            is_open &= self._is_count
        ranked = np.flatnonzero(is_open)[np.argsort(off[is_open], kind="stable")]
        return ranked[np.sort(np.unique(self._days[ranked], return_index=True)[1])]

    def _window(self, held: Floats) -> NDArray[np.bool_]:
        """The variables nearest to some time. A head count frees the breaks that it must change."""
        count = self._arrays.slot_count
        apart = np.abs(self._times - self._random.choice(self._times)) % count
        order = np.argsort(np.minimum(apart, count - apart) + self._random.random(len(apart)))
        is_free = np.zeros(len(held), np.bool_)
        is_free[order[: int(self._free)]] = True
        columns = np.unique(self._column_of[is_free])
        if self._random.random() < 0.5:
            is_free |= np.isin(self._column_of, columns) & (self._is_count | (held > 0))
        return is_free

"""Whole people and breaks for a given choice of shifts.

HiGHS's own search is slow to find any plan of a week of staggered breaks. So a dive finds the
first: it rounds the variable that is nearest to whole, solves the relaxation again, and goes on.
Small integer programmes then improve the plan, each over a few hours or a few shifts, with all else
held. Each kind of window grows while HiGHS finishes it, and is drawn more often while it pays.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.highs.linear_form import LinearForm
from shiftdsl._solvers.highs.people import Columns, People
from shiftdsl._solvers.highs.sparse import CLOSED_GAP, LEAN_OPTIONS, WARM_OPTIONS, Programme

_TOLERANCE = 1e-5
_FIRST_FREE, _LEAST_FREE, _WIDENING = 120, 20, 1.25  # variables that a window leaves free
_NOISE = 3.0  # in the order of rounding, so that no two dives are the same
_COUNTS_SHARE = 0.35  # of the size of a window over shifts, for head counts
_RECOUNTING_CHANCE = 0.5  # that a window frees head counts too
_SUM, _HIRE, _COUNT, _BREAK = range(4)  # the stages of a dive
_COUNTS_NODES, _TRIAL_BRANCHINGS = 20_000, 4
_WINDOW_NODES, _WINDOW_SECONDS = 60, 0.5
# A rounding that costs more than some random part of this share of a broken rule is also
# tried in other ways.
_BEARABLE_SHARE = 0.01


class _Node(NamedTuple):
    """A solution of the relaxation, within bounds on the whole variables."""

    cost: float
    least: Floats
    most: Floats
    values: Floats


@dataclass
class _Window:
    draw: Callable[[int, Floats], NDArray[np.bool_]]  # the free variables, for a size and a plan
    size: float = _FIRST_FREE
    gains: int = 0
    tries: int = 0


class WholePlan:
    def __init__(self, arrays: Arrays, columns: Columns, random: np.random.Generator) -> None:
        self._arrays, self._random = arrays, random
        form = LinearForm(arrays, arrays.violation_cost)
        self._people = people = form.add_people(form.sketch, columns)
        if arrays.short_share < 1:
            shifts, own = np.unique(arrays.option_shifts[columns.options], return_inverse=True)
            form.sketch.put(form.sketch.rows(np.ones(len(shifts)), np.inf)[own], people.counts, 1)
        piece = self._piece = form.sketch.piece()
        self._programme = Programme(piece, **WARM_OPTIONS)
        self._variables = people.variables
        self._most = piece.most[self._variables]
        self._stages, self._days, self._times, self._crews = _described(people)
        self._values: Floats | None = None  # of all columns, in the best plan
        self._start = np.zeros(len(self._most)), self._most  # the bounds at which a dive begins
        self._windows = [_Window(self._some_hours), _Window(self._some_shifts)]
        self.cost, self._bound = math.inf, -math.inf
        self._bound_of_counts = math.inf
        self._is_integer = False

    @property
    def has_plan(self) -> bool:
        return self._values is not None

    @property
    def crews(self) -> Ints:
        """The best plan. It may break a rule, where these shifts cannot keep them all."""
        assert self._values is not None
        return self._people.crews(self._values)

    @property
    def is_settled(self) -> bool:
        return self.cost - self._bound < CLOSED_GAP

    def settle_counts(self, ceiling: float, seconds: float) -> bool:
        """Searches for the best head counts under fractional breaks, for the dive to begin with.

        Says whether it found any that cost less than `ceiling`.
        """
        is_count = self._stages != _BREAK
        search = Programme(self._piece, mip_rel_gap=0.0, mip_abs_gap=CLOSED_GAP, **LEAN_OPTIONS)
        search.set(objective_bound=ceiling, time_limit=seconds, mip_max_nodes=_COUNTS_NODES)
        # Presolve would take out the sums of hires, and some strong branching finds their worth.
        search.set(presolve="off", mip_pscost_minreliable=_TRIAL_BRANCHINGS)
        search.make_whole(self._variables[is_count])
        search.solve()
        if not search.has_solution or search.highs.getObjectiveValue() >= ceiling:
            return False
        counts = np.rint(search.values()[self._variables])
        self._start = np.where(is_count, counts, 0), np.where(is_count, counts, self._most)
        self._bound_of_counts = search.highs.getInfo().mip_dual_bound
        return True

    def dive(self, ceiling: float) -> Iterator[None]:
        """Yields after each step, and gives up at a cost of `ceiling`. Days go side by side."""
        if (state := self._solved(*self._start)) is None:
            return
        self._bound = min(state.cost, self._bound_of_counts)
        bearable = self._arrays.violation_cost * _BEARABLE_SHARE * self._random.random() ** 3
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
                    if outcome.cost < state.cost + bearable:
                        break
            state = min(outcomes, key=lambda outcome: outcome.cost, default=None)
            if state is None or state.cost >= ceiling:
                return
        self.cost, self._values = state.cost, state.values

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
        chances = np.array([(1 + each.gains) / (1 + each.tries) for each in self._windows])
        window = self._windows[self._random.choice(len(chances), p=chances / chances.sum())]
        is_free = window.draw(int(window.size), held) | (self._stages == _SUM)
        programme.hold(
            self._variables, np.where(is_free, 0, held), np.where(is_free, self._most, held)
        )
        programme.start_from(self._values)
        programme.set(time_limit=seconds if math.isinf(seconds) else min(seconds, _WINDOW_SECONDS))
        is_better = self._take_if_better()
        if programme.is_solved and is_free.all():
            self._bound = self.cost
        growth = _WIDENING if programme.is_solved else 1 / _WIDENING
        window.size = min(max(_LEAST_FREE, window.size * growth), 2 * len(held))
        window.gains, window.tries = window.gains + is_better, window.tries + 1
        return is_better

    def _take_if_better(self) -> bool:
        programme = self._programme
        programme.solve()
        if not programme.has_solution or programme.highs.getObjectiveValue() > self.cost - 0.5:
            return False
        self.cost, self._values = programme.highs.getObjectiveValue(), programme.values()
        return True

    def _nearest_to_whole(self, values: Floats) -> Ints:
        """Of the variables that are not whole, one for each day, the nearest first."""
        off = np.abs(values - np.rint(values))
        is_open = off > _TOLERANCE
        is_open &= self._stages == self._stages[is_open].min(initial=_BREAK)
        noise = 1 + _NOISE * self._random.random(int(is_open.sum()))
        ranked = np.flatnonzero(is_open)[np.argsort(off[is_open] * noise, kind="stable")]
        return ranked[np.sort(np.unique(self._days[ranked], return_index=True)[1])]

    def _nearest(self, count: int, among: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The variables nearest to some time."""
        cycle = self._arrays.slot_count
        apart = np.abs(self._times - self._random.choice(self._times)) % cycle
        order = np.argsort(np.minimum(apart, cycle - apart) + self._random.random(len(apart)))
        is_near = np.zeros(len(among), np.bool_)
        is_near[order[among[order]][:count]] = True
        return is_near

    def _some_shifts(self, size: int, held: Floats) -> NDArray[np.bool_]:
        """Their people on all days, which tours and totals tie together, and breaks to make up."""
        is_break, options = self._stages == _BREAK, self._people.columns.options[self._crews]
        order = self._random.permutation(np.unique(options))
        count = math.ceil(len(order) * size * _COUNTS_SHARE / np.count_nonzero(~is_break))
        is_own = np.isin(options, order[: max(2, count)])
        return np.asarray((is_own & (~is_break | (held > 0))) | self._nearest(2 * size, is_break))

    def _some_hours(self, size: int, held: Floats) -> NDArray[np.bool_]:
        """A head count frees the breaks that it must change."""
        is_free = self._nearest(size, np.ones(len(held), np.bool_))
        if self._random.random() < _RECOUNTING_CHANCE:
            crews = np.unique(self._crews[is_free])
            is_free |= np.isin(self._crews, crews) & ((self._stages != _BREAK) | (held > 0))
        return is_free


def _described(people: People) -> Ints:
    """For each whole variable: its stage in a dive, its day, its time, and its crew's number.

    The days of a tour are one crew, and its hires all have the day −1.
    """
    arrays, columns = people.arrays, people.columns
    days = columns.cells // arrays.role_count
    starts = arrays.starts[arrays.option_shifts[columns.options]] // arrays.slot_minutes
    times = days * arrays.slots_per_day + starts
    counts = np.column_stack([np.full(len(days), _COUNT), days, times, np.arange(len(days))])
    hires = []
    for own in people.hires:
        counts[own.columns, 3] = first = own.columns[0]
        hires.append(np.tile([_HIRE, -1, times[first], first], (len(own.variables), 1)))
    breaks = counts[people.breaks[:, 0]]
    breaks[:, 0] = _BREAK
    breaks[:, 2] += people.breaks[:, 2]
    sums = np.tile([_SUM, -1, 0, 0], (len(people.sums), 1))
    return np.concatenate([counts, breaks, *hires, sums]).T

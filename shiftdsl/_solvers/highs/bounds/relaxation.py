"""A lower bound from the linear relaxation without the rules on shifts, by column generation.

There may be millions of variables x, and a best fractional plan uses few. So the programme starts
with some or none. After each solve, some of those with a negative reduced cost are added, until
there are none. Every solve gives a valid bound, not only the last.

The simplex method suits a plain problem, as it goes on from its last basis. Breaks, tours, roles
and backlogs have so many equal solutions that it stalls, so they get the interior point method.

The last reduced costs also say what a good plan cannot have: each person on a column adds at
least that column's reduced cost to the bound.
"""

import math
import time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.head_counts import most_in_all, most_people
from shiftdsl._solvers.common.search import FractionalPlan
from shiftdsl._solvers.highs.form.linear_form import LinearForm
from shiftdsl._solvers.highs.form.people import Columns, columns_of
from shiftdsl._solvers.highs.form.pricing import Pricer
from shiftdsl._solvers.highs.process import Send
from shiftdsl._solvers.highs.programme import Programme, ProgrammeBuilder

_TOLERANCE = 1e-6  # above HiGHS's own, so that no duty is added again and again
_SOMEONE = 1e-3  # people, below which a column counts as empty
_PRIMAL_SIMPLEX = 4  # new columns leave the last solution feasible
# Options times day-roles. More would take too much memory.
_MOST_PRICED = 12_000_000
_ROWS_A_DUTY = 3  # for tours and breaks, which weigh as so many variables
# In variables of people and breaks: up to the first, the simplex method is quick whatever the
# rules. Up to the second, all columns enter at once. Beyond it, about the third enter at a time.
_FEW_VARIABLES, _MOST_AT_ONCE, _VARIABLES_A_SOLVE = 1_000, 25_000, 6_000
_CLOSE = 1e-3  # a share of the cost: a large programme is not solved more closely than that
# The bound needs duals that are feasible, far more than it needs the last digits of the optimum.
_INTERIOR_POINT = {
    "solver": "ipm",
    "presolve": "off",
    "ipm_optimality_tolerance": 1e-5,
    "dual_feasibility_tolerance": 1e-10,
}

_Choice = NDArray[np.bool_]  # of columns, by day-role and option


class Relaxed(NamedTuple):
    bound: float
    reduced_costs: Floats  # [day-role, option]
    deviation_costs: Floats  # those of o and u, by scenario; empty where the form has none
    most: Ints  # [day-role, option]
    plan: FractionalPlan

    @property
    def support(self) -> Ints:
        return np.unique(self.plan.options)


class _Solution(NamedTuple):
    """Of the programme over some columns. The form's own rows and variables come first."""

    value: float  # no plan on these columns costs less
    duals: Floats
    reduced_costs: Floats
    values: Floats
    people: Floats  # [day-role, option]


def can_relax(arrays: Arrays) -> bool:
    return len(arrays.option_shifts) * arrays.day_role_count <= _MOST_PRICED


def suits_simplex(arrays: Arrays) -> bool:
    extras = arrays.most_breaks, arrays.tour_days.any(), arrays.backlogs, arrays.shared_skills
    return not any(extras)


def relax(
    send: Send,
    arrays: Arrays,
    seconds: float = math.inf,
    sends_plans: bool = False,
    needs_vertex: bool = False,
) -> Relaxed | None:
    """Sends each higher bound on the way, and returns None where no solve succeeds in time.

    With `sends_plans`, it also sends the plan of each solve by the slow interior point method.
    With `needs_vertex`, the plan has few columns even where many would do as well.
    """
    deadline, is_simplex = time.monotonic() + seconds, suits_simplex(arrays)
    form = LinearForm(arrays, arrays.violation_cost, is_plain=not is_simplex)
    most, pricer = most_people(arrays), Pricer(form)
    deviations = np.array([(over, under) for _, over, under in form.cover.deviations], np.int64)
    master = _Simplex(form, most) if is_simplex else _InteriorPoint(arrays, most, needs_vertex)
    best: Relaxed | None = None
    while solution := master.solve(deadline - time.monotonic()):
        reduced = pricer.reduced_costs(solution.duals, np.arange(most.shape[1]))
        gains = np.where(master.chosen | (most == 0), 0, np.minimum(reduced, 0))
        bound, scale = _bound(arrays, solution.value, gains, most)
        day_roles, options = np.nonzero(solution.people > _SOMEONE)
        people, shortfall = (
            solution.people[day_roles, options],
            form.cover.shortfall(solution.values),
        )
        job_moves = form.jobs.rounded(solution.values)
        plan = FractionalPlan(solution.value, options, day_roles, people, shortfall, job_moves)
        if best is None or bound >= best.bound - _TOLERANCE:
            send(bound)
            best = Relaxed(
                bound, reduced * scale, solution.reduced_costs[deviations] * scale, most, plan
            )
        best = best._replace(plan=plan)
        if not master.add(solution, reduced, gains, best.bound):
            break
        if sends_plans and not is_simplex:
            send(plan)
    return best


def _bound(arrays: Arrays, value: float, gains: Floats, most: Ints) -> tuple[float, float]:
    """Lowers a programme's value by the most that the columns outside it can gain.

    Each has at most M people. Also, each person's wage and working time are paid for in the
    objective, as surplus where they exceed demand. So together they gain no greater share of those
    than the best of them does (Farley's bound). Returns the bound, and the factor by which reduced
    costs must shrink to add to it.
    """
    by_head_counts = value + float((gains * most).sum())
    day_roles, options = np.nonzero(gains)
    over = float(arrays.over_weights.min())
    wages = arrays.wages[arrays.option_contracts[options], day_roles % arrays.role_count]
    outlays = wages + over * arrays.duty_slots[options]
    if not len(day_roles) or outlays.min() <= 0:
        return by_head_counts, 1.0
    share = float((-gains[day_roles, options] / outlays).max())
    by_outlays = (value - share * over * float(arrays.demand.sum())) / (1 + share)
    return max((by_head_counts, 1.0), (by_outlays, 1 / (1 + share)))


class _Simplex:
    def __init__(self, form: LinearForm, most: Ints) -> None:
        self._form, self._most = form, most
        self._programme = Programme(form.builder.piece(), simplex_strategy=_PRIMAL_SIMPLEX)
        self._added: list[tuple[Columns, Ints]] = []  # with their variables in the programme
        self.chosen: _Choice = np.zeros(most.shape, np.bool_)

    def solve(self, seconds: float) -> _Solution | None:
        programme = self._programme
        if seconds <= 0 or not programme.solve():
            return None
        people, values = np.zeros(self._most.shape), programme.values()
        for columns, variables in self._added:
            people[columns.day_roles, columns.options] = values[variables]
        value = programme.highs.getObjectiveValue()
        return _Solution(value, programme.duals(), programme.reduced_costs(), values, people)

    def add(self, solution: _Solution, reduced: Floats, gains: Floats, bound: float) -> bool:
        """Adds promising columns, and says whether there were any."""
        day_roles, options = _most_promising(self._form.arrays, gains)
        self.chosen[day_roles, options] = True
        more, columns = (
            ProgrammeBuilder(self._form.builder.row_count),
            Columns(options, day_roles, self._most[day_roles, options]),
        )
        variables = self._form.add_people(more, columns).counts
        self._added.append((columns, variables + self._programme.extend(more.piece())))
        return len(day_roles) > 0


class _InteriorPoint:
    """Each solve starts afresh, so columns that are of no use leave again."""

    def __init__(self, arrays: Arrays, most: Ints, needs_vertex: bool) -> None:
        self._arrays, self._most, self._needs_vertex = arrays, most, needs_vertex
        self._last_value, self._last_seconds = math.inf, 0.0
        # Every variable counts people, work or free seats.
        seats = sum(most for _, most in arrays.seats)
        self._highest = most_in_all(arrays, most) + int(arrays.demand.sum()) + seats
        self._sizes = arrays.variables_a_duty + _ROWS_A_DUTY
        self.chosen: _Choice = most > 0
        if (size := self._size(self.chosen)) > _MOST_AT_ONCE:
            draws = np.random.default_rng(0).uniform(size=int(most.shape[1]))
            self.chosen &= draws <= max(draws.min(), _VARIABLES_A_SOLVE / size)

    def solve(self, seconds: float) -> _Solution | None:
        if seconds <= self._last_seconds:
            return None
        started, arrays = time.monotonic(), self._arrays
        # Plain lines are denser, but this method solves them twice as fast.
        form = LinearForm(arrays, arrays.violation_cost, is_plain=True)
        columns = columns_of(self._most * self.chosen)
        counts, piece = form.add_people(form.builder, columns).counts, form.builder.piece()
        programme = Programme(piece, time_limit=seconds)
        if self._size(self.chosen) + len(piece.low) > _FEW_VARIABLES:
            programme.set(run_crossover="on" if self._needs_vertex else "off", **_INTERIOR_POINT)
        programme.solve()
        self._last_seconds = time.monotonic() - started
        if not programme.has_duals:
            return None
        value, duals, reduced_costs = piece.priced(programme.duals(), self._highest)
        people, values = np.zeros(self._most.shape), programme.values()
        people[columns.day_roles, columns.options] = values[counts]
        return _Solution(value, duals, reduced_costs, values, people)

    def add(self, solution: _Solution, reduced: Floats, gains: Floats, bound: float) -> bool:
        """Adds promising columns, and says whether another solve is worth its time."""
        day_roles, options = _most_promising(self._arrays, gains)
        if not len(day_roles) or solution.value - max(0.0, bound) <= _CLOSE * max(
            1.0, solution.value
        ):
            return False
        # Only after a gain, so that no column can come and go for ever.
        if solution.value < self._last_value * (1 - _CLOSE):
            self._last_value = solution.value
            kept = self._cheapest(np.nonzero(self.chosen), reduced)
            self.chosen = solution.people > _SOMEONE
            self.chosen[kept] = True
        self.chosen[self._cheapest((day_roles, options), reduced)] = True
        # The days of a tour are priced as one, so they are all in or all out.
        by_day = self.chosen.reshape(self._arrays.day_count, self._arrays.role_count, -1)
        by_day |= by_day.any(axis=0) & (self._arrays.tour_days[self._arrays.option_contracts] > 0)
        self.chosen &= self._most > 0
        return True

    def _cheapest(self, columns: tuple[Ints, ...], reduced: Floats) -> tuple[Ints, Ints]:
        """Returns those of these columns with the lowest reduced costs, as many as suit a solve."""
        day_roles, options = columns
        order = np.argsort(reduced[day_roles, options], kind="stable")
        count = 1 + np.searchsorted(self._sizes[options[order]].cumsum(), _VARIABLES_A_SOLVE)
        return day_roles[order[:count]], options[order[:count]]

    def _size(self, chosen: _Choice) -> int:
        return int(chosen.sum(axis=0) @ self._sizes)


def useful_columns(relaxed: Relaxed, cost: float, options: Ints | None = None) -> Columns:
    """Returns the columns, and their most people, that a plan of at most `cost` can have.

    They are of the given options, or else of all.
    """
    options = np.arange(relaxed.most.shape[1]) if options is None else options
    room = cost * (1 + 1e-6) - relaxed.bound + 1e-3
    affordable = room / np.maximum(relaxed.reduced_costs[:, options], 1e-9)
    columns = columns_of(np.minimum(relaxed.most[:, options], affordable).astype(np.int64))
    return columns._replace(options=options[columns.options])


def _most_promising(arrays: Arrays, gains: Floats) -> tuple[Ints, Ints]:
    """Picks the best option for each start in each day-role.

    These overlap less than the best options overall would.
    """
    starts = arrays.starts[arrays.option_shifts]
    firsts = np.flatnonzero(np.diff(starts, prepend=-1))
    day_roles, options = [], []
    for first, end in zip(firsts, [*firsts[1:], len(starts)], strict=True):
        best = first + gains[:, first:end].argmin(axis=1)
        (paying,) = np.nonzero(gains[np.arange(len(gains)), best] < -_TOLERANCE)
        day_roles.append(paying)
        options.append(best[paying])
    return np.concatenate(day_roles), np.concatenate(options)

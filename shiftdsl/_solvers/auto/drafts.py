"""Quick plans for problems that the annealer cannot take, from annealing a simpler one.

The annealer knows nothing of staggered breaks, seats, partial limits on shortfall, tours, roles,
backlogs or scenarios. A draft leaves them out, and staffs for the median demand and for
the people who were on a break in the draft before. Each
skill is staffed by the cheapest role that covers it, and each person then takes the breaks that
find the most people to spare. A draft may break a rule, and its shifts are still a good start for
the linear search. On the largest problems, drafts are all there is time for.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.anneal.search import Search
from shiftdsl._solvers.common.arrays import NO_BREAK, Arrays, Ints
from shiftdsl._solvers.common.interface import Job
from shiftdsl._solvers.common.staggering import BreakPlacer

_MOST_GROUPS = 4_000  # in a plan: with more people than this, several take their breaks together


class Drafts:
    def __init__(self, problem: Problem, arrays: Arrays, job: Job) -> None:
        self._problem, self._arrays, self._job = problem, arrays, job
        self._placer, self._random = BreakPlacer(arrays), np.random.default_rng(job.seed)
        self._roles = _cheapest_roles(arrays)
        self._demand = np.median([each.demand for each in arrays.scenarios], axis=0).astype(
            np.int64
        )
        self._least = np.max([each.lowest - each.most_short for each in arrays.scenarios], axis=0)
        self._on_break = np.zeros_like(arrays.demand)
        self._margin = np.zeros_like(arrays.demand)  # grows where a draft was too short

    def draft(self, steps: int, deadline: float) -> Iterator[Ints | None]:
        """Yields None after each short stage, and at the end the crews, if there are any."""
        simpler = self._simpler()
        seed = int(self._random.integers(2**31))
        search = Search(
            self._problem, simpler, replace(self._job, threads=1, seed=seed, start=None)
        )
        yield from search.stages(deadline, steps)
        if search.best:
            yield self._with_breaks(search.best.crews)

    def _simpler(self) -> Arrays:
        arrays, limits = self._arrays, self._arrays.limits
        demand = self._demand.copy()
        for role, most in arrays.seats:
            own = list(range(arrays.skill_count) if role is None else arrays.roles[role][:1])
            demand[own] = demand[own] * most // np.maximum(max(1, most), demand[own].sum(axis=0))
        contracts = np.arange(len(self._roles))[:, None]
        days = np.arange(arrays.day_count)[:, None] * arrays.role_count
        cells = (days + self._roles[:, None, :]).reshape(len(contracts), -1)
        return replace(
            arrays,
            scenarios=(
                arrays.scenarios[0]._replace(demand=demand + self._on_break + self._margin),
            ),
            roles=tuple((skill,) for skill in range(arrays.skill_count)),
            allows=arrays.allows[contracts, cells],
            wages=arrays.wages[contracts, self._roles],
            rates=arrays.rates[contracts, self._roles],
            limits=limits._replace(
                rows=limits.rows[contracts, cells], weights=limits.weights[contracts, cells]
            ),
            staggers=(None,) * len(contracts),
        )

    def _with_breaks(self, crews: Ints) -> Ints:
        """From crews of the simpler problem, whose cells are days and skills."""
        arrays, count = self._arrays, self._arrays.slot_count
        surplus = -self._demand
        for option, cell, people in crews.tolist():
            day, skill = divmod(cell, arrays.skill_count)
            for first, end in (
                arrays.runs[arrays.option_shifts[option]] + day * arrays.slots_per_day
            ):
                surplus[skill, np.arange(first, end) % count] += people
        before = surplus.copy()
        size = 1 + int(crews[:, 2].sum()) // _MOST_GROUPS
        groups = [
            [option, cell, min(size, left)]
            for option, cell, people in crews.tolist()
            for left in range(people, 0, -size)
        ]
        placed = np.full((len(groups), 3 + arrays.most_breaks), NO_BREAK)
        for row, (option, cell, people) in zip(
            placed, self._random.permutation(groups), strict=True
        ):
            day, skill = divmod(cell, arrays.skill_count)
            role = self._roles[arrays.option_contracts[option], skill]
            cell = day * arrays.role_count + role
            slots = day * arrays.slots_per_day + np.arange(2 * arrays.slots_per_day)
            prices = -surplus[skill, slots % count] * arrays.violation_cost
            (offsets,) = self._placer.best_offsets(prices, np.array([option]), cell)
            row[:] = option, cell, people, *offsets
            start = arrays.starts[arrays.option_shifts[option]] // arrays.slot_minutes
            lengths = arrays.break_lengths[arrays.option_contracts[option]]
            for first, length in zip(
                day * arrays.slots_per_day + start + offsets, lengths, strict=True
            ):
                surplus[skill, np.arange(first, first + length) % count] -= people
        self._on_break = before - surplus
        self._margin += np.maximum(0, self._least - self._demand - surplus).astype(np.int64)
        return placed


def _cheapest_roles(arrays: Arrays) -> Ints:
    """[contract, skill]: of the roles that may work and that cover it. Else its own."""
    may_work = arrays.allows.reshape(-1, arrays.day_count, arrays.role_count).any(axis=1)
    wages = np.where(may_work, arrays.wages, np.inf)
    roles = np.empty((len(wages), arrays.skill_count), np.int64)
    for skill in range(arrays.skill_count):
        covering = np.array([skill, *(n for n, own in enumerate(arrays.roles) if skill in own)])
        roles[:, skill] = covering[wages[:, covering].argmin(axis=1)]
    return roles

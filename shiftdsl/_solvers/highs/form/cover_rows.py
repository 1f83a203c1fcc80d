"""The cover network as rows: (2), (6) and (7) in the paper, and the limits that hold in each slot.

A *line* is one row for each slot of the cycle. Each row is stated minus the row of the slot
before, so a run of work takes two entries, +1 where it begins and −1 where it ends, and not one
for each slot. That makes the programme several times smaller, and changes none of its solutions.
*Plain* lines leave each row as it is, so that a row can be taken apart from the others.

People who cover one skill enter the line of its demand. A role that covers several has a line of
its own, from which variables share its people out in each slot. Each scenario has all these lines
again, and people then enter one common line, whose variables pass them on to every scenario.
People also enter the line of each limit on those at work.

Where nothing can move or be shared out, a slot's mean cost depends on its staffing alone. One line
then serves all scenarios, and the programme has no more rows than for one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shiftdsl._problem.backlogs import Backlog
from shiftdsl._problem.problem import Peak
from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints, Needs, ints
from shiftdsl._solvers.highs.programme import ProgrammeBuilder


class Deviations(NamedTuple):
    """One scenario's variables o and u, by skill and slot."""

    needs: Needs
    over: Ints
    under: Ints


class CoverRows:
    def __init__(
        self,
        arrays: Arrays,
        builder: ProgrammeBuilder,
        violation_cost: float | None,
        is_plain: bool,
    ) -> None:
        self._arrays, self._count, self._builder = arrays, arrays.slot_count, builder
        self._slots, self._chance = np.arange(self._count), 1 / len(arrays.scenarios)
        self._is_plain = is_plain
        self.lines: list[Ints] = []  # the rows of each
        self.deviations: list[Deviations] = []
        by_role = self._add_demand(violation_cost)
        # Pairs of each role's line, and whether that role enters it.
        self._entered = [(by_role, np.ones(len(by_role), np.int64))]
        for role, most in arrays.seats:
            seats = self._lines(np.full((1, self._count), most))
            self._slot_columns(seats, 1, 0)
            is_counted = ints(role in (None, each) for each in range(len(by_role)))
            self._entered.append((seats.repeat(len(by_role)), is_counted))

    def add_work(
        self,
        builder: ProgrammeBuilder,
        columns: Ints,
        roles: Ints,
        first: Ints,
        length: ArrayLike,
        sign: int,
    ) -> None:
        """Makes each column add `sign` to a role's people at work, in a run of slots."""
        for lines, is_counted in self._entered:
            self._put(builder, columns, lines[roles], first, length, sign * is_counted[roles])

    def prices(self, duals: Floats) -> Floats:
        """Returns what one more person at work is worth, by role and slot."""
        steps = sum(
            duals[lines[:, None] + self._slots] * on[:, None] for lines, on in self._entered
        )
        return np.asarray(steps) if self._is_plain else -np.diff(steps, axis=1, append=0)

    def shortfall(self, values: Floats) -> Floats:
        """Returns a solution's shortfall by scenario, skill and slot.

        It is empty where one line serves all scenarios.
        """
        return values[np.array([each.under for each in self.deviations], np.int64)]

    def _add_demand(self, violation_cost: float | None) -> Ints:
        """Adds the lines of demand, and returns the line that each role enters."""
        arrays, (first, *others) = self._arrays, self._arrays.scenarios
        if not others:
            return self._add_scenario(first, violation_cost)
        if not arrays.flexible_skills:
            return self._add_mean_costs(violation_cost)[[skill for (skill,) in arrays.roles]]
        own = np.array([self._add_scenario(needs, violation_cost) for needs in arrays.scenarios])
        common = self._lines(np.zeros((arrays.role_count, self._count), np.int64))
        at_work = self._slot_columns(common, -1, 0)
        self._put(self._builder, at_work, own[:, :, None], self._slots, 1, 1)
        return common

    def _add_mean_costs(self, violation_cost: float | None) -> Ints:
        """Adds one line for each skill, which counts down from the highest demand of any scenario.

        A variable for each gap between two scenarios' demands takes people away. Each such person
        is short in the scenarios above the gap, and one less to spare in those below. The gaps get
        dearer on the way down, so a best solution takes them in order.
        """
        arrays, builder = self._arrays, self._builder
        over, under = arrays.over_weights[:, None], arrays.under_weights[:, None]
        demands = np.array([needs.demand for needs in arrays.scenarios])
        least = np.max([needs.demand - needs.most_short for needs in arrays.scenarios], axis=0)
        levels = np.concatenate([-np.sort(-demands, axis=0), 0 * demands[:1]])
        steps = -np.diff(np.maximum(levels, least), axis=0)
        lines = self._lines(levels[0])
        self._slot_columns(lines, -1, over)
        above, skills, slots = np.nonzero(steps)
        costs = (above + 1) * self._chance * (under + over)[skills, 0] - over[skills, 0]
        fewer = builder.columns(costs, steps[above, skills, slots])
        self._put(builder, fewer, lines[skills], slots, 1, 1)
        if violation_cost:
            self._slot_columns(lines[np.isfinite(least[:, 0])], 1, violation_cost)
        at_the_top = (over * (levels[0] - demands)).sum() * self._chance
        builder.put(builder.rows(1, 1), builder.columns(at_the_top), 1)
        return lines

    def _add_scenario(self, needs: Needs, violation_cost: float | None) -> Ints:
        arrays, lines = self._arrays, self._lines(needs.demand)
        over = self._slot_columns(lines, -1, arrays.over_weights[:, None] * self._chance)
        under_weights = arrays.under_weights[:, None] * self._chance
        under = self._slot_columns(lines, 1, under_weights, needs.most_short)
        self.deviations.append(Deviations(needs, over, under))
        if violation_cost:
            self._slot_columns(lines[np.isfinite(needs.most_short[:, 0])], 1, violation_cost)
        for peak in needs.peaks:
            self._add_peak(peak, needs.demand[peak.skill], lines[peak.skill])
        for backlog in arrays.backlogs:
            skill = backlog.skill
            self._add_backlog(backlog, needs.demand[skill], lines[skill], under[skill])
        return ints(self._role_line(lines[list(skills)]) for skills in arrays.roles)

    def _role_line(self, skill_lines: Ints) -> int:
        if len(skill_lines) == 1:
            return int(skill_lines[0])
        line = self._lines(np.zeros((1, self._count), np.int64))
        on_skill = self._slot_columns(skill_lines, 1, 0)
        self._put(self._builder, on_skill, line, self._slots, 1, -1)
        return int(line[0])

    def _add_peak(self, peak: Peak, demand: Ints, line: Ints) -> None:
        builder, own, window = self._builder, ints(peak.slots), ints(peak.window)
        budget, balance = builder.rows([-np.inf, 0], [peak.budget, 0])
        given = builder.columns(self._arrays.move_weight * self._chance, demand[own])
        received = builder.columns(np.zeros(len(window)), peak.budget)
        self._put(builder, given, line, own, 1, 1)
        self._put(builder, received, line, window, 1, -1)
        builder.put([[budget], [balance]], given, 1)
        builder.put(balance, received, -1)

    def _add_backlog(self, backlog: Backlog, demand: Ints, line: Ints, under: Ints) -> None:
        """Adds a backlog's lanes.

        Only a slot's own work can be short, so deferred work gets done.
        """
        builder, lanes = self._builder, backlog.lanes(np.flatnonzero(demand).tolist())
        arrivals = builder.rows(-np.inf, demand)
        builder.put(arrivals, under, 1)
        nodes = np.zeros(max(lanes.exits, default=0) + 1, np.int64)
        nodes[ints(lanes.exits)] = builder.rows(np.zeros(len(lanes.exits)), 0)
        slots, entered = np.array(lanes.entries, np.int64).reshape(-1, 2).T
        waits = builder.columns(self._arrays.move_weight * self._chance, demand[slots])
        self._put(builder, waits, line, slots, 1, 1)
        builder.put([arrivals[slots], nodes[entered]], waits, 1)
        steps = np.array(lanes.steps, np.int64).reshape(-1, 2)
        builder.put(nodes[steps], builder.columns(np.zeros((len(steps), 1))), [-1, 1])
        done = builder.columns(np.zeros(len(lanes.exits)))
        self._put(builder, done, line, ints(lanes.exits.values()), 1, -1)
        builder.put(nodes[ints(lanes.exits)], done, -1)

    def _lines(self, curves: Ints) -> Ints:
        """Adds a line whose entries must add up to each curve, and returns their first rows."""
        sums = curves if self._is_plain else np.diff(curves, axis=1, prepend=0)
        rows = self._builder.rows(sums, sums)
        self.lines += list(rows)
        return rows[:, 0]

    def _slot_columns(
        self, lines: Ints, sign: int, costs: ArrayLike, most: ArrayLike = np.inf
    ) -> Ints:
        columns = self._builder.columns(np.broadcast_to(costs, (len(lines), self._count)), most)
        self._put(self._builder, columns, lines[:, None], self._slots, 1, sign)
        return columns

    def _put(
        self,
        builder: ProgrammeBuilder,
        columns: Ints,
        lines: Ints,
        first: Ints,
        length: ArrayLike,
        value: Ints | int,
    ) -> None:
        """Enters columns in a run of slots of a line. The run may wrap round the cycle's end."""
        if self._is_plain:
            for offset in range(np.max(length, initial=0)):
                rows = lines + (first + offset) % self._count
                builder.put(rows, columns, value * np.less(offset, length))
            return
        first = first % self._count
        end = np.add(first, length)
        builder.put(lines + first, columns, value)
        builder.put(lines, columns, value * (end > self._count))
        builder.put(lines + end % self._count, columns, -value * (end != self._count))

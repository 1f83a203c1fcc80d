"""The cover network as rows: (2), (6) and (7) in the paper, and the limits that hold in each slot.

A *line* is one row for each slot of the cycle. Each row is stated minus the row of the slot
before, so a run of work takes two entries, +1 where it begins and −1 where it ends, and not one
for each slot. That makes the programme several times smaller, and changes none of its solutions.
*Plain* lines leave each row as it is, so that a row can be taken apart from the others.

People who cover one skill enter the line of its demand. A role that covers several has a line of
its own, from which variables share its people out in each slot. Each scenario has all these lines
again, and people then enter one common line, whose variables pass them on to every scenario.
People also enter the line of each limit on those at work. Under a limit on service, a skill has a
line before that of its demand, which passes its people on step by step.

Where nothing can move or be shared out, a slot's mean cost depends on its staffing alone. One line
then serves all scenarios, and the programme has no more rows than for one.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shiftdsl._problem.backlogs import Backlog
from shiftdsl._problem.problem import Peak
from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints, Needs, ints
from shiftdsl._solvers.common.service_table import Answers
from shiftdsl._solvers.highs.form.job_choices import JobChoices
from shiftdsl._solvers.highs.form.service_rows import ServiceRows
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
        service: ServiceRows,
        violation_cost: float | None,
        is_plain: bool,
    ) -> None:
        self._arrays, self._count, self._builder = arrays, arrays.slot_count, builder
        self._slots, self._chance = np.arange(self._count), 1 / len(arrays.scenarios)
        self._is_plain, self._service = is_plain, service
        self.lines: list[Ints] = []  # the rows of each
        self.deviations: list[Deviations] = []
        self._skills = np.arange(arrays.skill_count)
        self._scenario: dict[str, int] = {}  # whose rows are being added, for their names
        self.jobs = JobChoices(arrays.jobs, builder)
        by_role = self._add_demand(violation_cost)
        # Pairs of each role's line, and whether that role enters it.
        self._entered = [(by_role, np.ones(len(by_role), np.int64))]
        for role, most in arrays.seats:
            whose = {} if role is None else {"role": ints([role])}
            seats = self._lines(np.full((1, self._count), most), "seats", **whose)
            self._slot_columns(seats, 1, 0, name="free_seats", **whose)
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
        if not (arrays.flexible_skills or arrays.jobs.most_moved):
            return self._add_mean_costs(violation_cost)[[skill for (skill,) in arrays.roles]]
        by_scenario = []
        for number, needs in enumerate(arrays.scenarios):
            self._scenario = {"scenario": number}
            by_scenario.append(self._add_scenario(needs, violation_cost))
        self._scenario, own, roles = {}, np.array(by_scenario), np.arange(arrays.role_count)
        common = self._lines(np.zeros((len(roles), self._count), np.int64), "on_shifts", role=roles)
        at_work = self._slot_columns(common, -1, 0, name="at_work", role=roles)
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
        lines = self._lines(levels[0], "cover", skill=self._skills)
        self._slot_columns(lines, -1, over, name="above_all_demand", skill=self._skills)
        above, skills, slots = np.nonzero(steps)
        costs = (above + 1) * self._chance * (under + over)[skills, 0] - over[skills, 0]
        fewer = builder.columns(
            costs, steps[above, skills, slots], "below_top", rank=above, skill=skills, slot=slots
        )
        self._put(builder, fewer, lines[skills], slots, 1, 1)
        if violation_cost:
            self._slot_columns(lines[np.isfinite(least[:, 0])], 1, violation_cost)
        at_the_top = (over * (levels[0] - demands)).sum() * self._chance
        builder.put(builder.rows(1, 1, "one"), builder.columns(at_the_top, name="constant"), 1)
        return self._with_service(lines, arrays.service.pooled)

    def _with_service(self, lines: Ints, answers: Mapping[int, Answers]) -> Ints:
        """Returns the line that each skill's people enter."""
        entered = lines.copy()
        for skill, own in answers.items():
            nobody = np.zeros((1, self._count), np.int64)
            (entered[skill],) = self._lines(nobody, "on_calls", skill=ints([skill]))
            taken, slots, people, rest = self._service.add_steps(own, skill, **self._scenario)
            for line, sign in ((entered[skill], -1), (lines[skill], 1)):
                self._put(self._builder, taken, line, slots, 1, sign * people)
                self._put(self._builder, rest, line, self._slots, 1, sign)
        return entered

    def _add_scenario(self, needs: Needs, violation_cost: float | None) -> Ints:
        arrays, skills = self._arrays, self._skills
        lines = self._lines(needs.demand, "cover", skill=skills)
        over_weights = arrays.over_weights[:, None] * self._chance
        over = self._slot_columns(lines, -1, over_weights, name="over", skill=skills)
        under_weights = arrays.under_weights[:, None] * self._chance
        under = self._slot_columns(lines, 1, under_weights, needs.most_short, "under", skill=skills)
        self.deviations.append(Deviations(needs, over, under))
        if violation_cost:
            self._slot_columns(lines[np.isfinite(needs.most_short[:, 0])], 1, violation_cost)
        self._add_jobs(lines)
        for peak in needs.peaks:
            self._add_peak(peak, needs.divisible[peak.skill], lines[peak.skill])
        for backlog in arrays.backlogs:
            skill = backlog.skill
            self._add_backlog(backlog, needs.demand[skill], lines[skill], under[skill])
        number = self._scenario.get("scenario", 0)
        answers = {skill: own[number] for skill, own in arrays.service.answers.items()}
        lines = self._with_service(lines, answers)
        return ints(self._role_line(role, lines) for role in range(arrays.role_count))

    def _role_line(self, role: int, lines: Ints) -> int:
        skills, roles = ints(self._arrays.roles[role]), ints([role])
        if len(skills) == 1:
            return int(lines[skills[0]])
        line = self._lines(np.zeros((1, self._count), np.int64), "share_out", role=roles)
        on_skill = self._slot_columns(lines[skills], 1, 0, name="on", role=roles, skill=skills)
        self._put(self._builder, on_skill, line, self._slots, 1, -1)
        return int(line[0])

    def _add_jobs(self, lines: Ints) -> None:
        """A move frees people where the job was planned, and takes them where it lands."""
        choices, table = self.jobs, self._arrays.jobs
        which, starts = table.each_day(choices.jobs)
        jobs, variables = choices.jobs[which], choices.variables[which]
        for firsts, sign in ((starts, 1), (starts + choices.moves[which], -1)):
            where = lines[table.skills[jobs]], firsts, table.lengths[jobs]
            self._put(self._builder, variables, *where, sign * table.people[jobs])

    def _add_peak(self, peak: Peak, demand: Ints, line: Ints) -> None:
        builder, own, window = self._builder, ints(peak.slots), ints(peak.window)
        whose = {**self._scenario, "skill": peak.skill, "peak": peak.slots[0]}
        budget = builder.rows(-np.inf, peak.budget, "budget", **whose)
        balance = builder.rows(0, 0, "balance", **whose)
        cost = self._arrays.move_weight * self._chance
        given = builder.columns(cost, demand[own], "move_from", **whose, slot=own)
        received = builder.columns(0 * window, peak.budget, "move_to", **whose, slot=window)
        self._put(builder, given, line, own, 1, 1)
        self._put(builder, received, line, window, 1, -1)
        builder.put(np.array([[budget], [balance]]), given, 1)
        builder.put(balance, received, -1)

    def _add_backlog(self, backlog: Backlog, demand: Ints, line: Ints, under: Ints) -> None:
        """Adds a backlog's lanes.

        Only a slot's own work can be short, so deferred work gets done.
        """
        builder, lanes = self._builder, backlog.lanes(np.flatnonzero(demand).tolist())
        whose = {**self._scenario, "skill": backlog.skill}
        arrivals = builder.rows(-np.inf, demand, "arrivals", **whose, slot=self._slots)
        builder.put(arrivals, under, 1)
        nodes, exits = (
            np.zeros(max(lanes.exits, default=0) + 1, np.int64),
            ints(lanes.exits.values()),
        )
        nodes[ints(lanes.exits)] = builder.rows(0 * exits, 0, "pile", **whose, slot=exits)
        slots, entered = np.array(lanes.entries, np.int64).reshape(-1, 2).T
        cost = self._arrays.move_weight * self._chance
        waits = builder.columns(cost, demand[slots], "deferred", **whose, slot=slots)
        self._put(builder, waits, line, slots, 1, 1)
        builder.put([arrivals[slots], nodes[entered]], waits, 1)
        steps = np.array(lanes.steps, np.int64).reshape(-1, 2)
        passed_on = builder.columns(np.zeros((len(steps), 1)), np.inf, "passed_on", **whose)
        builder.put(nodes[steps], passed_on, [-1, 1])
        done = builder.columns(0 * exits, np.inf, "resumed", **whose, slot=exits)
        self._put(builder, done, line, exits, 1, -1)
        builder.put(nodes[ints(lanes.exits)], done, -1)

    def _lines(self, curves: Ints, name: str, **by_line: Ints) -> Ints:
        """Adds a line whose entries must add up to each curve, and returns their first rows."""
        sums = curves if self._is_plain else np.diff(curves, axis=1, prepend=0)
        rows = self._builder.rows(sums, sums, name, **self._in_each_slot(by_line))
        self.lines += list(rows)
        return rows[:, 0]

    def _slot_columns(
        self,
        lines: Ints,
        sign: int,
        costs: ArrayLike,
        most: ArrayLike = np.inf,
        name: str = "violation",
        **by_line: Ints,
    ) -> Ints:
        costs = np.broadcast_to(costs, (len(lines), self._count))
        columns = self._builder.columns(costs, most, name, **self._in_each_slot(by_line))
        self._put(self._builder, columns, lines[:, None], self._slots, 1, sign)
        return columns

    def _in_each_slot(self, by_line: Mapping[str, Ints]) -> dict[str, ArrayLike]:
        subjects = {key: values[:, None] for key, values in by_line.items()}
        return {**self._scenario, **subjects, "slot": self._slots}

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

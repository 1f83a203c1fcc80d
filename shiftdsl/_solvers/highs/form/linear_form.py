"""The one linear form of the problem, which all our HiGHS code uses. Costs count in cost units.

A `LinearForm` begins with what does not depend on the shifts: the cover network, and empty rows
for the linear limits. `add_people` then adds any choice of the variables x, at once or bit by
bit. `shift_rules` adds y, where the choice of shifts is open.

Staggered breaks need no list of patterns. A crew covers its whole shift, and a variable for each
break and offset counts those who leave then. Everyone takes each break. By any time, no more have
begun a break than began the one before early enough, and no fewer than began it too long ago.
Matching people to breaks in sorted order then gives each of them a legal day.

Tours on any n days need no list either. If h people are hired, no day has more than h and all days
together have n × h. Dealing the days out in turn then gives each of them a legal week.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.search import Draft
from shiftdsl._solvers.common.staggering import in_slots
from shiftdsl._solvers.highs.form.cover_rows import CoverRows
from shiftdsl._solvers.highs.form.people import Columns, Hires, People
from shiftdsl._solvers.highs.form.service_rows import ServiceRows
from shiftdsl._solvers.highs.programme import ProgrammeBuilder


class LinearForm:
    def __init__(
        self,
        arrays: Arrays,
        violation_cost: float | None = None,
        is_plain: bool = False,
        is_exact: bool = False,
    ) -> None:
        """Builds the rows that do not depend on the shifts.

        With a `violation_cost`, a limit on shortfall and a limit's least may be broken at that
        price, so that the programme always has a solution. `is_exact` is for `service_rows`.
        """
        self.arrays, self.builder = arrays, ProgrammeBuilder()
        self.service = ServiceRows(arrays, self.builder, violation_cost, is_exact)
        self.cover = CoverRows(arrays, self.builder, self.service, violation_cost, is_plain)
        self.jobs = self.cover.jobs
        low, high = arrays.limits.low, arrays.limits.high
        self.limits = self.builder.rows(low, high, "limit", rule=np.arange(len(low)))
        (crews,) = np.nonzero(arrays.limits.is_baseline)
        self.changes = self.builder.columns(0, low[crews], "changes")
        if len(crews):
            self.builder.put(self.limits[crews], self.changes, 1)
            in_all = self.builder.rows(-np.inf, arrays.limits.most_changes, "most_changes")
            self.builder.put(in_all, self.changes, 1)
        if violation_cost:
            needing = self.limits[arrays.limits.low > 0]
            self.builder.put(
                needing, self.builder.columns(np.full(len(needing), violation_cost)), 1
            )

    def add_people(self, builder: ProgrammeBuilder, columns: Columns) -> People:
        arrays = self.arrays
        counts = builder.columns(0, columns.most, "x", **columns.crews)
        self._add_work(builder, counts, columns.options, columns.day_roles)
        contracts = arrays.option_contracts[columns.options]
        parts = [np.zeros((0, 4), np.int64)]
        for contract in np.unique(contracts) if arrays.most_breaks else ():
            which = np.flatnonzero(contracts == contract)
            parts += self._add_staggering(builder, columns, counts, contract, which)
        breaks = np.concatenate(parts)
        breaks = breaks[np.lexsort(breaks.T[::-1])]
        hires = list(self._add_tours(builder, columns, counts))
        return People(
            arrays, columns, counts, breaks[:, 3], breaks[:, :3], hires, _add_sums(builder, hires)
        )

    def integers(self, people: People) -> Ints:
        """Returns the variables that make up a plan."""
        return np.append(people.variables, self.jobs.variables)

    def draft(self, people: People, values: Floats) -> Draft:
        """Returns the plan in an integer solution."""
        return Draft(people.crews(values), self.jobs.rounded(values))

    def _add_work(
        self, builder: ProgrammeBuilder, variables: Ints, options: Ints, day_roles: Ints
    ) -> None:
        """Enters variables that count the people on a shift, as if they had no staggered breaks."""
        arrays = self.arrays
        builder.charge(variables, arrays.wages_of(options, day_roles))
        days, roles = np.divmod(day_roles, arrays.role_count)
        runs = arrays.runs[arrays.option_shifts[options]]
        which, run = np.nonzero(runs[:, :, 1])
        first, end = runs[which, run].T
        midnight = days[which] * arrays.slots_per_day
        self.cover.add_work(
            builder, variables[which], roles[which], midnight + first, end - first, 1
        )
        where = arrays.option_contracts[options], day_roles
        rows = self.limits[arrays.limits.rows[where]]
        builder.put(rows, variables[:, None], arrays.limits.weights[where])

    def _add_break(
        self,
        builder: ProgrammeBuilder,
        variables: Ints,
        options: Ints,
        day_roles: Ints,
        number: int,
        offsets: Ints,
    ) -> None:
        """Enters variables that count the people who begin a staggered break at these offsets."""
        arrays, contracts = self.arrays, self.arrays.option_contracts[options]
        days, roles = np.divmod(day_roles, arrays.role_count)
        starts = arrays.starts[arrays.option_shifts[options]] // arrays.slot_minutes
        first = days * arrays.slots_per_day + starts + offsets
        lengths = arrays.break_lengths[contracts, number]
        self.cover.add_work(builder, variables, roles, first, lengths, -1)
        if arrays.premiums_before[-1]:
            builder.charge(variables, -arrays.break_refunds(contracts, roles, number, first))

    def _add_staggering(
        self, builder: ProgrammeBuilder, columns: Columns, counts: Ints, contract: int, which: Ints
    ) -> list[Ints]:
        """Adds one contract's breaks. Returns rows of column, break, offset and variable."""
        if (stagger := self.arrays.staggers[contract]) is None:
            return []
        rhythm, offsets = in_slots(stagger, self.arrays.slot_minutes)
        options, day_roles, most = (part[which, None] for part in columns)
        leaving, found, crew = [], [], {"option": options, "day_role": day_roles}
        for number, own in enumerate(offsets):
            leave = builder.columns(
                np.zeros(len(own)), most, f"begin_break{number + 1}", **crew, offset=own
            )
            self._add_break(builder, leave, options, day_roles, number, own)
            everyone = builder.rows(0 * options, 0, f"all_take_break{number + 1}", **crew)
            builder.put(everyone, counts[which, None], -1)
            builder.put(everyone, leave, 1)
            leaving.append(leave)
            facts = np.broadcast_arrays(which[:, None], number, own, leave)
            found.append(np.stack(facts, axis=2).reshape(-1, 4))
        for number, lags in enumerate(rhythm.lags):
            this, next_ = offsets[number : number + 2]
            first, second = leaving[number : number + 2]
            name = f"break{number + 2}_not_too"
            _add_order(builder, (first, this + lags[0]), (second, next_), f"{name}_soon", crew)
            _add_order(builder, (second, next_), (first, this + lags[-1]), f"{name}_late", crew)
        return found

    def _add_tours(
        self, builder: ProgrammeBuilder, columns: Columns, counts: Ints
    ) -> Iterator[Hires]:
        arrays = self.arrays
        days, roles = np.divmod(columns.day_roles, arrays.role_count)
        contracts = arrays.option_contracts[columns.options]
        crews = np.where(
            arrays.tour_days[contracts] > 0, columns.options * arrays.role_count + roles, -1
        )
        for crew in np.unique(crews[crews >= 0]):
            own = np.flatnonzero(crews == crew)
            rule, own_days = arrays.tours[contracts[own[0]]], days[own].tolist()
            assert rule is not None
            runs = rule.runs(own_days, arrays.day_count) if rule.in_a_row else []
            team = {"option": columns.options[own[0]], "role": roles[own[0]]}
            firsts = {"day": [run[0] for run in runs]} if rule.in_a_row else {}
            costs = np.zeros(len(runs) if rule.in_a_row else 1)
            hired = builder.columns(costs, columns.most[own].sum(), "hired", **team, **firsts)
            high = 0 if rule.in_a_row else np.inf
            each_day = builder.rows(np.zeros(len(own)), high, "on_tour", **team, day=own_days)
            builder.put(each_day, counts[own], -1)
            if rule.in_a_row:
                works = np.array([np.isin(own_days, run) for run in runs]).reshape(-1, len(own))
                builder.put(each_day, hired[:, None], works)
            else:
                builder.put(each_day, hired, 1)
                in_all = builder.rows(0, 0, "days_worked", **team)
                builder.put(in_all, counts[own], -1)
                builder.put(in_all, hired, rule.days)
            yield Hires(rule, own, hired, runs)


def _add_sums(builder: ProgrammeBuilder, hires: list[Hires]) -> Ints:
    """Adds a variable for the people hired on each option, and one for them all.

    They change no solution. But many tours are alike, so branching on one of them hardly moves the
    bound, while branching on these sums does.
    """
    groups = [own.variables for own in hires]
    if groups:
        groups.append(np.concatenate(groups))
    zeros = np.zeros(len(groups))
    sums, rows = builder.columns(zeros, name="hired_sum"), builder.rows(zeros, 0, "sum_of_hired")
    for row, total, group in zip(rows, sums, groups, strict=True):
        builder.put(row, total, -1)
        builder.put(row, group, 1)
    return sums


def _add_order(
    builder: ProgrammeBuilder,
    sooner_and_ready: tuple[Ints, Ints],
    later_and_due: tuple[Ints, Ints],
    name: str,
    crew: Mapping[str, Ints],
) -> None:
    """Requires that by any time, no more of `later` are due than of `sooner` are ready.

    Both are by crew and time. Each row passes those who are ready and not yet due on to the next
    row, which keeps the rows sparse.
    """
    (sooner, ready), (later, due) = sooner_and_ready, later_and_due
    times = due[due < ready[-1]]
    zeros = np.zeros((len(sooner), len(times)))
    rows = builder.rows(zeros, 0, name, **crew, offset=times)
    waiting = builder.columns(zeros, np.inf, f"slack_{name}", **crew, offset=times)
    builder.put(rows, waiting, -1)
    builder.put(rows[:, 1:], waiting[:, :-1], 1)
    builder.put(rows, later[:, : len(times)], -1)
    first_row = np.searchsorted(times, ready)
    counted = first_row < len(times)
    builder.put(rows[:, first_row[counted]], sooner[:, counted], 1)

"""Where a programme holds a plan, and how its values turn into crews and back."""

from typing import NamedTuple

import numpy as np

from shiftdsl._problem.tours import Days, TourRule
from shiftdsl._solvers.common.arrays import NO_BREAK, Arrays, Floats, Ints, ints


class Columns(NamedTuple):
    """Some of the variables x."""

    options: Ints
    day_roles: Ints
    most: Ints  # people

    @property
    def crews(self) -> dict[str, Ints]:
        """What the columns are of, for their names."""
        return {"option": self.options, "day_role": self.day_roles}


def columns_of(most: Ints) -> Columns:
    """Returns the columns of a table by day-role and option, in which 0 leaves one out."""
    day_roles, options = np.nonzero(most)
    return Columns(options, day_roles, most[day_roles, options])


class Hires(NamedTuple):
    """The variables for those who are hired on one option, in one role."""

    rule: TourRule
    columns: Ints  # of their days
    variables: Ints  # one for each of the runs, or just one where any days will do
    runs: list[Days]


class People(NamedTuple):
    arrays: Arrays
    columns: Columns
    counts: Ints  # the variables x
    # The variables of staggered breaks, in the order of their column, break and offset.
    leaving: Ints
    breaks: Ints  # for each of those, a row of these three
    hires: list[Hires]
    # With tours: a variable for the sum of each of the `hires`, and a last one for them all.
    sums: Ints

    @property
    def variables(self) -> Ints:
        """The variables that must be integers."""
        hired = (own.variables for own in self.hires)
        return np.concatenate([self.counts, self.leaving, *hired, self.sums])

    def crews(self, values: Floats) -> Ints:
        """Returns the plan in an integer solution."""
        counts = np.rint(values[self.counts]).astype(np.int64)
        leaving = np.rint(values[self.leaving]).astype(np.int64)
        width = 3 + self.arrays.most_breaks
        rows = [np.zeros((0, width), np.int64)]
        ends = np.searchsorted(self.breaks[:, 0], np.arange(len(counts) + 1))
        for column in np.flatnonzero(counts):
            own = slice(ends[column], ends[column + 1])
            each_person = self.breaks[own, 2].repeat(leaving[own]).reshape(-1, counts[column]).T
            offsets, people = np.unique(each_person, axis=0, return_counts=True)
            crews = np.full((len(people), width), NO_BREAK)
            crews[:, :2] = self.columns.options[column], self.columns.day_roles[column]
            crews[:, 2], crews[:, 3 : 3 + offsets.shape[1]] = people, offsets
            rows.append(crews)
        return np.concatenate(rows)

    def values(self, crews: Ints) -> Floats:
        """Returns the values of the `variables` for a plan, without people who have no column."""
        keys = zip(self.columns.options.tolist(), self.columns.day_roles.tolist(), strict=True)
        positions = {key: column for column, key in enumerate(keys)}
        variables = {
            key: n for n, key in enumerate(map(tuple, self.breaks.tolist()), len(positions))
        }
        values = np.zeros(len(positions) + len(variables))
        for option, day_role, people, *offsets in crews.tolist():
            if (column := positions.get((option, day_role))) is not None:
                people = min(people, self.columns.most[column] - values[column])
                taken = (variables[column, *each] for each in enumerate(offsets) if each[1] >= 0)
                values[[column, *taken]] += people
        hired = [self._hired(own, values) for own in self.hires]
        sums = [own.sum() for own in hired]
        return np.concatenate([values, *hired, [*sums, sum(sums)] if hired else []])

    def _hired(self, hires: Hires, counts: Floats) -> Ints:
        by_day = np.zeros(self.arrays.day_count, np.int64)
        by_day[self.columns.day_roles[hires.columns] // self.arrays.role_count] = counts[
            hires.columns
        ]
        tours = hires.rule.split(by_day.tolist()) or {}
        if hires.rule.in_a_row:
            return ints(tours.get(run, 0) for run in hires.runs)
        return ints([sum(tours.values())])

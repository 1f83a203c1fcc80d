"""The linear limits as rows of integers: low ≤ Σ weight × people ≤ high.

A share or a mean, such as total / per ≤ most, is the row most × per − total ≥ 0. Those are the
only rows with negative weights.

Under a limit on changes, each of the baseline's crews is the least of a row. Those rows may fall
short, by so many people in all.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shiftdsl._problem.limits import Limit, Total
from shiftdsl._problem.problem import Posting, Problem

_Ints = NDArray[np.int64]


class LimitTable(NamedTuple):
    rules: tuple[str, ...]  # by row
    low: NDArray[np.float64]  # infinite where that side is open
    high: NDArray[np.float64]
    is_ratio: NDArray[np.bool_]
    is_baseline: NDArray[np.bool_]
    most_changes: int
    # [contract, day-role, n]: the rows in which a person counts, and how much. Padding weighs 0.
    rows: _Ints
    weights: _Ints

    @property
    def heaviest_weights(self) -> _Ints:
        """By row: the most that one person counts, either way, and at least 1."""
        heaviest = np.ones(len(self.low), np.int64)
        np.maximum.at(heaviest, self.rows.ravel(), np.abs(self.weights).ravel())
        return heaviest


class _Row(NamedTuple):
    limit: Limit
    low: float
    high: float
    places: _Ints  # flat indices by contract, day and role
    weights: _Ints


def limit_table(problem: Problem) -> LimitTable:
    counter = _Counter(problem)
    found = [row for limit in problem.linear_limits for row in counter.rows(limit)]
    if limits := problem.limits_on("changes"):
        found += (counter.crew(limits[0], *each) for each in problem.baseline_people.items())
    filled = np.zeros(counter.places.size, np.int64)
    for row in found:
        filled[row.places] += 1
    rows, weights = np.zeros((2, len(filled), filled.max(initial=0)), np.int64)
    for number, row in enumerate(found):
        filled[row.places] -= 1
        where = row.places, filled[row.places]
        rows[where], weights[where] = number, row.weights
    contracts, days, roles = counter.places.shape
    shape = contracts, days * roles, rows.shape[1]
    return LimitTable(
        rules=tuple(row.limit.rule for row in found),
        low=np.array([row.low for row in found], np.float64),
        high=np.array([row.high for row in found], np.float64),
        is_ratio=np.array([row.limit.per is not None for row in found], np.bool_),
        is_baseline=np.array([row.limit.total.measure == "changes" for row in found], np.bool_),
        most_changes=min(problem.most_of("changes") or 0, problem.baseline_people.total()),
        rows=rows.reshape(shape),
        weights=weights.reshape(shape),
    )


class _Counter:
    def __init__(self, problem: Problem) -> None:
        contracts = problem.contracts
        shape = len(contracts), len(problem.calendar.days), len(problem.roles)
        self.places = np.arange(math.prod(shape)).reshape(shape)
        self._templates = np.array([contract.templates[0] for contract in contracts], np.int64)
        self._times = [contract.baseline_times for contract in contracts]
        self._amounts = {
            "people": np.ones(len(contracts), np.int64),
            "paid_minutes": np.array([each.paid_minutes for each in contracts], np.int64),
            "worked_minutes": np.array([each.worked_minutes for each in contracts], np.int64),
        }

    def rows(self, limit: Limit) -> Iterator[_Row]:
        if limit.per is None:
            places = self._counted(limit.total)
            weights = self._weights(limit.total, places)
            row = _reduced(limit, limit.least or None, limit.most, places, weights)
            if row.low <= row.high:
                yield row
            else:  # no whole duties fit between them, and only a least may be broken at a price
                yield from (row._replace(high=math.inf), row._replace(low=-math.inf))
            return
        places = self._counted(limit.per)
        is_own = np.isin(places, self._counted(limit.total))
        total, per = self._weights(limit.total, places) * is_own, self._weights(limit.per, places)
        for sign, bound in ((1, limit.least or None), (-1, limit.most)):
            if bound is not None:
                weights = sign * (total * bound.denominator - per * bound.numerator)
                yield _reduced(limit, 0, None, places, weights)

    def crew(self, limit: Limit, posting: Posting, people: int) -> _Row:
        *times, day, role = posting
        places = self.places[[own == (*times,) for own in self._times], day, role]
        return _Row(limit, people, math.inf, places, np.ones_like(places))

    def _counted(self, total: Total) -> _Ints:
        day, role = (slice(None) if n is None else slice(n, n + 1) for n in (total.day, total.role))
        own = slice(None) if total.template is None else self._templates == total.template
        return self.places[own, day, role].ravel()

    def _weights(self, total: Total, places: _Ints) -> _Ints:
        return self._amounts[total.measure][places // max(1, self.places[:1].size)]


def _reduced(
    limit: Limit,
    low: Fraction | int | None,
    high: Fraction | int | None,
    places: _Ints,
    weights: _Ints,
) -> _Row:
    """Returns a row in the smallest integers, which also rounds its bounds inwards."""
    divisor = int(np.gcd.reduce(weights, initial=0)) or 1
    return _Row(
        limit,
        -math.inf if low is None else math.ceil(Fraction(low, divisor)),
        math.inf if high is None else math.floor(Fraction(high, divisor)),
        places,
        weights // divisor,
    )

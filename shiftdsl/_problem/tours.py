"""Tours: people who are hired for the whole cycle, and work one shift on some of its days.

A plan says only how many work each day. That is enough to find the tours, so sets of days are
never listed, however long the cycle.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

Days = tuple[int, ...]

# More days of work in a row than this are no kindness, even with all days off together.
LONGEST_KIND_RUN = 6


class TourRule(NamedTuple):
    days: int
    in_a_row: bool

    def runs(self, allowed: Collection[int], cycle: int) -> list[Days]:
        """Returns the sets of allowed days in a row, round the end of the cycle too."""
        runs = (self._run(first, cycle) for first in range(cycle if self.days <= cycle else 0))
        return [run for run in dict.fromkeys(runs) if all(day in allowed for day in run)]

    def split(self, people: Sequence[int]) -> dict[Days, int] | None:
        """Tours that put so many people on each day, or None if there are none.

        As many people as possible work their days in a row, and so have their days off together,
        unless that makes a run too long.
        """
        hired, left_over = divmod(sum(people), self.days)
        if left_over or max(people) > hired:
            return None
        if not self.in_a_row and self.days > LONGEST_KIND_RUN:
            return _any_days_for(people, hired)
        if (beginning := self._beginnings(people, hired, hired)) is None:
            if self.in_a_row:
                return None
            too_many = bisect_left(
                range(hired), True, key=lambda count: not self._beginnings(people, hired, count)
            )
            beginning = self._beginnings(people, hired, too_many - 1)
        tours, left = Counter[Days](), list(people)
        for first, count in enumerate(beginning or ()):
            tours[run := self._run(first, len(people))] += count
            for day in run:
                left[day] -= count
        return dict(tours + Counter(_any_days_for(left, hired - tours.total())))

    def count_split(self, people: Sequence[int]) -> int:
        """Counts the people whose days off these numbers keep apart, where that is unkind."""
        if self.in_a_row or self.days > LONGEST_KIND_RUN:
            return 0
        runs = self.runs(range(len(people)), len(people))
        return sum(n for days, n in (self.split(people) or {}).items() if days not in runs)

    def _run(self, first: int, cycle: int) -> Days:
        return tuple(sorted((first + day) % cycle for day in range(self.days)))

    def _beginnings(self, people: Sequence[int], hired: int, count: int) -> list[int] | None:
        """Returns how many of `count` people begin a run each day, so others can work the rest.

        On each day, those in a run are no more than its people, and leave no more than there are
        others. In running totals of the beginnings, each such rule bounds one total by another
        plus a constant, which Bellman and Ford's shortest paths solve.
        """
        cycle = len(people)
        bounds = []  # totals[a] ≤ totals[b] + the constant
        for day, most in enumerate(people):
            laps, before = divmod(day - self.days, cycle)
            least = most - (hired - count)
            bounds += [(day, before, most + laps * count), (before, day, -least - laps * count)]
            bounds.append(((day - 1) % cycle, day, count * (day == 0)))
        totals = [0] * cycle
        for _ in range(cycle + 1):
            earlier = totals.copy()
            for bounded, other, constant in bounds:
                totals[bounded] = min(totals[bounded], totals[other] + constant)
            if totals == earlier:
                return [b - a for a, b in pairwise([totals[-1] - count, *totals])]
        return None


def _any_days_for(people: Sequence[int], hired: int) -> dict[Days, int]:
    """Deals the days' work out to the people in turn. No day goes round them more than once."""
    if not hired:
        return {}
    firsts = [dealt % hired for dealt in accumulate(people[:-1], initial=0)]
    return {
        tuple(day for day, n in enumerate(people) if (person - firsts[day]) % hired < n): end
        - person
        for person, end in pairwise([*sorted(set(firsts)), hired])
    }

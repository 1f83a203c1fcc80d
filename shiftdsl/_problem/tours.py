"""Tours: people who are hired for the whole cycle, and work one shift on some of its days.

A plan says only how many work each day. That is enough to find the tours, so sets of days are
never listed, however long the cycle.
"""

from collections.abc import Collection, Sequence
from itertools import accumulate, pairwise
from math import gcd
from typing import NamedTuple

Days = tuple[int, ...]


class TourRule(NamedTuple):
    days: int
    in_a_row: bool

    def runs(self, allowed: Collection[int], cycle: int) -> list[Days]:
        """The sets of allowed days in a row, round the end of the cycle too."""
        runs = (self._run(first, cycle) for first in range(cycle if self.days <= cycle else 0))
        return [run for run in dict.fromkeys(runs) if all(day in allowed for day in run)]

    def split(self, people: Sequence[int]) -> dict[Days, int] | None:
        """Tours that put so many people on each day, or None if there are none."""
        hired, left_over = divmod(sum(people), self.days)
        if left_over or max(people) > hired:
            return None
        tours = self._runs_for(people) if self.in_a_row else _any_days_for(people, hired)
        worked = [sum(n for days, n in tours.items() if day in days) for day in range(len(people))]
        return tours if worked == list(people) and min(tours.values(), default=0) >= 0 else None

    def _run(self, first: int, cycle: int) -> Days:
        return tuple(sorted((first + day) % cycle for day in range(self.days)))

    def _runs_for(self, people: Sequence[int]) -> dict[Days, int]:
        """A day's change in people is those who begin their run then, minus those who began one
        run's length before. That fixes the tours, but for sets that cover all days evenly."""
        cycle = len(people)
        stride = gcd(cycle, self.days)
        beginning = [0] * cycle
        for first in range(stride):
            days = [(first + n * self.days) % cycle for n in range(cycle // stride)]
            levels = list(accumulate(people[day] - people[day - 1] for day in days))
            for day, level in zip(days, levels, strict=True):
                beginning[day] = level - min(levels)
        even = (sum(people) // self.days - sum(beginning)) // (cycle // stride)
        for first in range(0, cycle, stride):
            beginning[first] += even
        return {self._run(first, cycle): count for first, count in enumerate(beginning) if count}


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

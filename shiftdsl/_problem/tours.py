"""Tours: people who are hired for the entire cycle, and work one shift on some of its days.

A plan says only how many work each day. That is enough to find the tours, so sets of days are
never listed, however long the cycle.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

Days = tuple[int, ...]

# The most working days in a row that are worth it to keep a person's days off together.
LONGEST_KIND_RUN = 6


class TourRule(NamedTuple):
    days: int
    in_a_row: bool

    def runs(self, allowed: Collection[int], cycle: int) -> list[Days]:
        """Returns each run of `days` consecutive allowed days. A run may wrap round the cycle."""
        runs = (self._run(first, cycle) for first in range(cycle if self.days <= cycle else 0))
        return [run for run in dict.fromkeys(runs) if all(day in allowed for day in run)]

    def split(self, people: Sequence[int]) -> dict[Days, int] | None:
        """Splits daily head counts into tours, or returns None if no tours add up to them.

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

    def split_keeping(self, people: Sequence[int], old: Mapping[Days, int]) -> dict[Days, int]:
        """Splits head counts that make up tours, so that many people keep their `old` days.

        It gives up one tour at a time: the one that is most in the way of the others.
        """
        cycle, hired = len(people), sum(people) // self.days
        runs = self.runs(range(cycle), cycle)
        fitting = (days for days in old if len(days) == self.days)
        kept = Counter({days: old[days] for days in fitting if not self.in_a_row or days in runs})
        left = [n - sum(kept[days] for days in kept if day in days) for day, n in enumerate(people)]

        def in_the_way(days: Days) -> tuple[int, int]:
            others = hired - kept.total()
            cured = sum(n < 0 if day in days else n > others for day, n in enumerate(left))
            return cured, -sum(left[day] for day in days)

        while min(left) < 0 or (rest := self.split(left)) is None:
            kept[days := max(+kept, key=in_the_way)] -= 1
            left = [n + (day in days) for day, n in enumerate(left)]
        return dict(kept + Counter(rest))

    def count_split(self, people: Sequence[int]) -> int:
        """Counts the people whose days off are split, if the rule is one that prefers runs."""
        if self.in_a_row or self.days > LONGEST_KIND_RUN:
            return 0
        runs = self.runs(range(len(people)), len(people))
        return sum(n for days, n in (self.split(people) or {}).items() if days not in runs)

    def _run(self, first: int, cycle: int) -> Days:
        return tuple(sorted((first + day) % cycle for day in range(self.days)))

    def _beginnings(self, people: Sequence[int], hired: int, count: int) -> list[int] | None:
        """Returns how many of `count` people begin a run on each day, or None if that cannot work.

        On each day, the people in runs must not exceed the head count, and the other hired people
        must be enough for the rest. Over prefix sums of the beginnings these are difference
        constraints, which the Bellman-Ford algorithm solves.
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
    """Builds tours by dealing out each day's shifts round-robin. Nobody gets a day twice."""
    if not hired:
        return {}
    firsts = [dealt % hired for dealt in accumulate(people[:-1], initial=0)]
    return {
        tuple(day for day, n in enumerate(people) if (person - firsts[day]) % hired < n): end
        - person
        for person, end in pairwise([*sorted(set(firsts)), hired])
    }

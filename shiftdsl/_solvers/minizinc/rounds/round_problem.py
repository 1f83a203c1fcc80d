"""The part of a problem that one round is about, as a small problem of its own.

It has only the shifts of the incumbent and those on offer. People who stay as they are come as
constants, which cost nothing to flatten.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import product
from random import Random

import numpy as np

from shiftdsl._plan.crews import Crew, terms_of
from shiftdsl._problem.problem import Option, Problem, Staffing
from shiftdsl._solvers.common.arrays import problem_arrays

Post = tuple[int, int, int]  # an option's rank within its shift, a day and a role


@dataclass
class ShiftPlace:
    """Holds one of some shifts, or none. No two places share a shift."""

    shifts: list[int]  # its present one comes first, if it may stay
    people: dict[Post, int] = field(default_factory=dict)
    counts: dict[Post, Sequence[int]] = field(default_factory=dict)  # where people may change

    @property
    def is_settled(self) -> bool:
        return len(self.shifts) == 1 and not self.counts

    def allowed(self, post: Post) -> Sequence[int]:
        return self.counts.get(post) or [self.people.get(post, 0)]


class RoundProblem:
    """Its shifts and options have numbers of their own. Tables go by day-role and option."""

    def __init__(
        self,
        whole: Problem,
        staffing: Staffing,
        places: Sequence[ShiftPlace],
        model: str,
        seed: int,
    ) -> None:
        shifts = sorted(shift for place in places for shift in place.shifts)
        self._options = [option for shift in shifts for option in whole.option_range(shift)]
        self.problem, self.model = _with_only(whole, shifts), model
        self.arrays = arrays = problem_arrays(self.problem)
        self.places: list[ShiftPlace] = []  # those that are not settled
        self.least, self.most = np.zeros((2, arrays.day_role_count, len(self._options)), np.int64)
        self.staying = np.zeros_like(self.most)
        number = {shift: n for n, shift in enumerate(shifts)}
        for place in sorted(places, key=lambda place: place.shifts[0]):
            own = replace(place, shifts=[number[shift] for shift in place.shifts])
            self._open(own, can_split=model == "paper")
        self.kept = self._who_stays(staffing, Random(seed))

    def whole_staffing(self, found: Staffing) -> Staffing:
        """Adds the kept people to a solution, and numbers it as the whole problem does."""
        everyone = Counter(found) + Counter(self.kept)
        return {(self._options[key[0]], *key[1:]): people for key, people in everyone.items()}

    @property
    def posts(self) -> list[Post]:
        ranks = range(int(np.diff(self.arrays.first_options).max()))
        return list(product(ranks, range(self.arrays.day_count), range(self.arrays.role_count)))

    @property
    def kept_shifts(self) -> set[int]:
        return {self.problem.options[key[0]].shift for key in self.kept}

    @property
    def kept_crews(self) -> list[Crew]:
        return [
            Crew(self.problem.duty_of(option, offsets), day, role, people, option)
            for (option, day, role, *offsets), people in self.kept.items()
        ]

    @property
    def kept_wages(self) -> Fraction:
        wages = (terms_of(self.problem, crew).wage * crew.people for crew in self.kept_crews)
        return sum(wages, Fraction())

    def _open(self, place: ShiftPlace, can_split: bool) -> None:
        """Sets the bounds on a place's people.

        With `can_split`, a place that keeps its shift has its least people as constants.
        """
        arrays = self.arrays
        if not place.is_settled:
            self.places.append(place)
        for shift, post in product(place.shifts, {*place.people, *place.counts}):
            rank, day, role = post
            options, day_role = self.problem.option_range(shift), day * arrays.role_count + role
            if rank >= len(options):
                continue
            option, counts = options[rank], place.allowed(post)
            contract = arrays.option_contracts[option]
            if not arrays.allows[contract, day_role]:
                continue
            # Some of the people on tours need not make up whole tours.
            splits = can_split and len(place.shifts) == 1 and not arrays.tour_days[contract]
            staying = min(*counts, place.people.get(post, 0)) if splits or place.is_settled else 0
            self.staying[day_role, option] = staying
            self.least[day_role, option] = min(counts) - staying
            self.most[day_role, option] = max(counts) - staying

    def _who_stays(self, staffing: Staffing, random: Random) -> Staffing:
        """Picks the people who are constants, at random where a crew's breaks differ."""
        number = {option: n for n, option in enumerate(self._options)}
        crews: dict[tuple[int, ...], dict[tuple[int, ...], int]] = {}
        for (option, day, role, *offsets), people in staffing.items():
            if option in number and people:
                crew = number[option], day, role
                crews.setdefault(crew, {})[(*crew, *offsets)] = people
        kept: Counter[tuple[int, ...]] = Counter()
        for (option, day, role), duties in crews.items():
            staying = int(self.staying[day * self.arrays.role_count + role, option])
            kept.update(_some_of(duties, staying, random))
        return dict(+kept)


def _some_of(
    duties: Mapping[tuple[int, ...], int], count: int, random: Random
) -> Mapping[tuple[int, ...], int]:
    if len(duties) == 1:
        return dict.fromkeys(duties, count)
    return Counter(random.sample(list(duties), count, counts=list(duties.values())))


def _with_only(problem: Problem, shifts: Sequence[int]) -> Problem:
    options = [
        (number, problem.options[option].contract)
        for number, shift in enumerate(shifts)
        for option in problem.option_range(shift)
    ]
    contracts = {old: new for new, old in enumerate(sorted({old for _, old in options}))}
    return replace(
        problem,
        shifts=tuple(problem.shifts[shift] for shift in shifts),
        contracts=tuple(problem.contracts[old] for old in contracts),
        options=tuple(Option(shift, contracts[old]) for shift, old in options),
    )

"""Draws the parts of a plan that a constraint solver is to think again about.

The draws are random, and lean to where the plan fits badly. They never weigh a change: every
improvement is the solver's.
"""

import heapq
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from random import Random

from shiftdsl._problem.problem import Problem, Staffing
from shiftdsl._problem.scorer import score_staffing
from shiftdsl._solvers.minizinc.data import Neighbourhood, most_shifts

_Cell = tuple[int, int, int]  # an option's rank within its shift, a day and a skill
_MOST_COMPARED = 4000


@dataclass
class _Place:
    shifts: list[int]  # its present one comes first
    people: dict[_Cell, int] = field(default_factory=dict)
    counts: dict[_Cell, Sequence[int]] = field(default_factory=dict)  # where people may change


class Neighbourhoods:
    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self._random = problem, Random(seed)
        self._ranks = max(len(problem.option_range(s)) for s in range(len(problem.shifts)))
        runs = [shift.work_runs(problem.calendar.slot_minutes) for shift in problem.shifts]
        self._edges = [[edge for run in own for edge in run] or [0] for own in runs]
        self._masks = [sum((1 << end) - (1 << first) for first, end in own) for own in runs]
        self._kinds: list[Callable[[float], None]] = [
            getattr(self, "_" + n)
            for n in os.environ.get("KINDS", "replace recount retime rework").split()
        ]
        self._scales = dict.fromkeys([*self._kinds, self._replace], 1.0)
        self._kind = self._kinds[0]
        self._round = 0
        self._places: list[_Place] = []
        self._shortfall: list[list[int]] = []
        self._skill = self._slot = 0

    def draw(self, staffing: Staffing) -> Neighbourhood:
        problem = self._problem
        self._survey(staffing)
        self._round += 1
        is_growing = (
            self._round
            <= len(self._places) + 1
            <= min(most_shifts(problem), int(os.environ.get("GROW", 10)))
        )
        self._kind = (
            self._replace
            if is_growing or not self._places
            else self._kinds[self._round % len(self._kinds)]
        )
        self._kind(self._scales[self._kind])
        sizes = (self._ranks, len(problem.calendar.days), len(problem.skills))
        cells = list(product(*map(range, sizes)))
        places = sorted(self._places, key=lambda place: place.shifts[0])
        return Neighbourhood(
            [place.shifts for place in places],
            [p.counts.get(cell, [p.people.get(cell, 0)]) for p in places for cell in cells],
        )

    def adapt(self, was_exhausted: bool) -> None:
        """The next of its kind is larger if the solver finished the last, and else smaller."""
        scale = self._scales[self._kind] * (1.2 if was_exhausted else 0.85)
        self._scales[self._kind] = min(8.0, max(0.3, scale))

    def _survey(self, staffing: Staffing) -> None:
        """Sets up the places, and draws the slot and skill that this round is about."""
        problem = self._problem
        places: dict[int, _Place] = {}
        for (option, day, skill), people in sorted(staffing.items()):
            shift = problem.options[option].shift
            rank = option - problem.option_range(shift).start
            if people:
                places.setdefault(shift, _Place([shift])).people[rank, day, skill] = people
        self._places = list(places.values())
        self._shortfall = [
            [needed - there for needed, there in zip(skill.smoothed, skill.staffed, strict=True)]
            for skill in score_staffing(problem, staffing).plan.skills.values()
        ]
        cells = list(product(range(len(problem.skills)), range(problem.calendar.slot_count)))
        weights = [abs(self._shortfall[skill][slot]) + 0.01 for skill, slot in cells]
        self._skill, self._slot = self._random.choices(cells, weights)[0]

    def _recount(self, scale: float) -> None:
        """One skill's head counts on many shifts."""
        stride = self._stride()
        for place in self._nearest(round(9 * scale)):
            self._free_people(place, [self._skill], stride)

    def _retime(self, scale: float) -> None:
        """The times of several shifts, which keep their people."""
        for place in self._nearest(round(3.5 * scale)):
            self._free_times(place, 14)

    def _rework(self, scale: float) -> None:
        """The times and head counts of a few shifts."""
        stride = self._stride()
        for place in self._nearest(max(2, round(2 * scale))):
            self._free_times(place, round(7 * min(scale, 1.5)))
            self._free_people(place, range(len(self._problem.skills)), stride)

    def _replace(self, scale: float) -> None:
        """A new shift, where the limit allows one, or else another in place of a small one."""
        problem, random = self._problem, self._random
        taken = {place.shifts[0] for place in self._places}
        free = [shift for shift in self._sample() if shift not in taken]
        if free and len(self._places) < most_shifts(problem):
            place = _Place([])
            self._places.append(place)
        else:
            place = min(self._places, key=lambda p: sum(p.people.values()) * random.random())
        place.shifts += random.sample(free, min(len(free), round(150 * scale)))
        for rank, day, skill in self._cells(place, range(len(problem.skills))):
            now = place.people.get((rank, day, skill), 0)
            most = now + max(
                1,
                min(
                    max(self._shortfall[skill]),
                    max(problem.demand[skill]) // int(os.environ.get("CAP", 4)),
                ),
            )
            place.counts[rank, day, skill] = [now, *range(0, most + 1, 1 + most // 10)]

    def _split(self, scale: float) -> None:
        """Some of a shift's people go to a new shift much like it."""
        if len(self._places) >= most_shifts(self._problem):
            self._rework(scale)
            return
        stride, skills = self._stride(), range(len(self._problem.skills))
        donor, new = self._nearest(1)[0], _Place([])
        new.shifts = self._similar(donor.shifts[0], round(25 * scale))
        self._free_people(donor, skills, stride, range(-2, 2))
        self._free_people(new, skills, stride, range(4))
        self._places += [new] if new.shifts else []

    def _free_times(self, place: _Place, count: int) -> None:
        place.shifts += self._similar(place.shifts[0], count)

    def _similar(self, shift: int, count: int) -> list[int]:
        """Shifts, of no place yet, that differ from this one in few slots."""
        masks, taken = self._masks, self._taken()

        def distance(other: int) -> float:
            return (masks[other] ^ masks[shift]).bit_count() + 2.5 * self._random.random()

        around = range(max(0, shift - _MOST_COMPARED), min(len(masks), shift + _MOST_COMPARED))
        return heapq.nsmallest(count, (s for s in around if s not in taken), key=distance)

    def _taken(self) -> set[int]:
        return {shift for place in self._places for shift in place.shifts}

    def _free_people(
        self, place: _Place, skills: Iterable[int], stride: int, strides: range = range(-1, 2)
    ) -> None:
        for cell in self._cells(place, skills):
            now = place.people.get(cell, 0)
            place.counts[cell] = [max(0, now + stride * n) for n in strides]

    def _cells(self, place: _Place, skills: Iterable[int]) -> Iterable[_Cell]:
        day = self._slot // self._problem.calendar.slots_per_day
        return product(range(self._ranks), [day], skills)

    def _nearest(self, count: int) -> list[_Place]:
        """Places that start, pause or end near the round's slot."""
        size = self._problem.calendar.slots_per_day

        def distance(place: _Place) -> float:
            gaps = ((edge - self._slot) % size for edge in self._edges[place.shifts[0]])
            return min(min(gap, size - gap) for gap in gaps) + size / 12 * self._random.random()

        return heapq.nsmallest(max(1, count), self._places, key=distance)

    def _stride(self) -> int:
        misfits = [abs(people) for people in self._shortfall[self._skill] if people] or [1]
        return self._random.randint(1, max(1, sum(misfits) // len(misfits) // 2))

    def _sample(self) -> Sequence[int]:
        shifts = range(len(self._masks))
        return self._random.sample(shifts, min(len(shifts), _MOST_COMPARED))

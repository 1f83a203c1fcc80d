"""Draws the parts of a plan that a constraint solver is to think again about.

The draws are random, and lean to where the plan fits badly. They never weigh a change: every
improvement is the solver's.
"""

import heapq
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from random import Random

from shiftdsl._plan.scorer import score_staffing
from shiftdsl._problem.problem import Problem, Staffing
from shiftdsl._solvers.minizinc.data import Neighbourhood

_Cell = tuple[int, int, int]  # an option's rank within its shift, a day and a skill
_MOST_COMPARED = 4000  # shifts, either side of one, among which its like are sought
_FIRST_PLACES = 9  # a plan grows by a shift a round up to here
_MOST_DAYS = 7  # on which a round frees people
_COUNTS_OFFERED = 10  # for a cell of a new shift


@dataclass
class _Place:
    shifts: list[int]  # its present one comes first
    people: dict[_Cell, int] = field(default_factory=dict)
    counts: dict[_Cell, Sequence[int]] = field(default_factory=dict)  # where people may change


class Neighbourhoods:
    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self._random = problem, Random(seed)
        self._ranks = max(len(problem.option_range(s)) for s in range(len(problem.shifts)))
        self._days, self._skills = range(len(problem.calendar.days)), range(len(problem.skills))
        runs = [shift.work_runs(problem.calendar.slot_minutes) for shift in problem.shifts]
        self._edges = [[edge for run in own for edge in run] or [0] for own in runs]
        self._masks = [sum((1 << end) - (1 << first) for first, end in own) for own in runs]
        turn = [self._rework, self._recount, self._retime]
        self._kinds: list[Callable[[float], None]] = [*turn, self._split, *turn, self._replace]
        self._kind = self._kinds[0]
        self._scales = dict.fromkeys([*self._kinds, self._found], 1.0)
        self._leasts = _least_people(problem)
        self._round = 0
        self._places: list[_Place] = []
        self._shortfall: list[list[int]] = []
        self._skill = self._slot = 0

    def draw(self, staffing: Staffing) -> Neighbourhood:
        self._survey(staffing)
        self._kind = self._next_kind()
        self._kind(self._scales[self._kind])
        self._round += 1
        cells = list(product(range(self._ranks), self._days, self._skills))
        places = sorted((p for p in self._places if p.shifts), key=lambda p: p.shifts[0])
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
            [int(needed - has) for needed, has in zip(skill.smoothed, skill.staffed, strict=True)]
            for skill in score_staffing(problem, staffing).plan.skills.values()
        ]
        cells = list(product(self._skills, range(problem.calendar.slot_count)))
        weights = [self._misfit(skill, slot) + 1e-6 for skill, slot in cells]
        self._skill, self._slot = self._random.choices(cells, weights)[0]

    def _misfit(self, skill: int, slot: int) -> float:
        problem, short = self._problem, self._shortfall[skill][slot]
        weights = problem.under_weights if short > 0 else problem.over_weights
        return abs(short) * max(float(weights[skill]), float(problem.step))

    def _next_kind(self) -> Callable[[float], None]:
        if not self._places:
            return self._found if self._leasts else self._replace
        if self._round <= len(self._places) < _FIRST_PLACES and self._has_room():
            return self._replace
        kind = self._kinds[self._round % len(self._kinds)]
        return self._rework if kind == self._split and not self._has_room() else kind

    def _found(self, scale: float) -> None:
        """Where staffing nobody breaks a rule: a shift of each template with a least on its people
        or hours, and one of any template in case those are short."""
        problem = self._problem
        for template, least in [*self._leasts.items(), (None, 1)]:
            own = {
                shift
                for shift, contract in problem.options
                if template in (None, problem.contracts[contract].templates[0])
            }
            place = _Place(self._sample(own, round(10 * scale)))
            cells = product(range(self._ranks), self._days, self._skills)
            place.counts = dict.fromkeys(cells, range(least + 1))
            self._places.append(place)

    def _recount(self, scale: float) -> None:
        """One skill's head counts: on many shifts for a day, or on a few for a week."""
        stride = self._stride()
        days = self._random.choice([1, min(len(self._days), _MOST_DAYS)])
        for place in self._nearest(round(9 * scale / days**0.5)):
            self._free_people(place, [self._skill], range(-stride, 2 * stride, stride), days)

    def _retime(self, scale: float) -> None:
        """The times of several shifts, which keep their people."""
        for place in self._nearest(round(3.5 * scale)):
            place.shifts += self._similar(place.shifts[0], 14)

    def _rework(self, scale: float) -> None:
        """The times and head counts of a few shifts."""
        stride = self._stride()
        for place in self._nearest(max(2, round(2 * scale))):
            place.shifts += self._similar(place.shifts[0], round(7 * min(scale, 1.5)))
            self._free_people(place, self._skills, range(-stride, 2 * stride, stride))

    def _split(self, scale: float) -> None:
        """Some of a shift's people go to a new shift much like it."""
        stride, donor = self._stride(), self._nearest(1)[0]
        new = _Place(self._similar(donor.shifts[0], round(25 * scale)))
        self._places.append(new)
        self._free_people(donor, self._skills, range(-2 * stride, 2 * stride, stride))
        self._free_people(new, self._skills, range(0, 4 * stride, stride))

    def _replace(self, scale: float) -> None:
        """A new shift, where the limit allows one, or else another in place of a small one."""
        if self._has_room() or not self._places:
            self._places.append(place := _Place([]))
        else:
            place = min(self._places, key=lambda p: sum(p.people.values()) * self._random.random())
        days = min(len(self._days), _MOST_DAYS)
        count, size = max(4, round(150 * scale / days**2)), self._problem.calendar.slots_per_day
        at_slot = 1 << self._slot % size | 1 << self._slot % size + size
        covering = (shift for shift, mask in enumerate(self._masks) if mask & at_slot)
        place.shifts += self._sample(covering, count // 2)
        place.shifts += self._sample(range(len(self._masks)), count // 2)
        for skill in self._skills:
            # A shift that took all the demand it could would leave too little for the others.
            most = max(1, min(max(self._shortfall[skill]), max(self._problem.demand[skill]) // 3))
            changes = range(0, most + 1, 1 + most * days // _COUNTS_OFFERED)
            self._free_people(place, [skill], [*changes, *(-change for change in changes)], days)

    def _free_people(
        self, place: _Place, skills: Iterable[int], changes: Sequence[int], days: int = 1
    ) -> None:
        """From the day when the place's shift is nearest to the round's slot."""
        edges = self._edges[place.shifts[0]] if place.shifts else [0]
        size = self._problem.calendar.slots_per_day
        middle = (edges[0] + edges[-1]) / 2
        day = round((self._slot + 0.5 - middle) / size) % len(self._days)
        chosen = [(day + later) % len(self._days) for later in range(days)]
        for cell in product(range(self._ranks), chosen, skills):
            place.counts[cell] = [max(0, place.people.get(cell, 0) + change) for change in changes]

    def _has_room(self) -> bool:
        return len(self._places) < self._problem.most_shifts

    def _nearest(self, count: int) -> list[_Place]:
        """Places that start, pause or end near the round's slot."""
        size = self._problem.calendar.slots_per_day

        def distance(place: _Place) -> float:
            gaps = ((edge - self._slot) % size for edge in self._edges[place.shifts[0]])
            return min(min(gap, size - gap) for gap in gaps) + size / 12 * self._random.random()

        return heapq.nsmallest(max(1, count), self._places, key=distance)

    def _similar(self, shift: int, count: int) -> list[int]:
        """Shifts, of no place yet, that differ from this one in few slots."""
        masks = self._masks

        def distance(other: int) -> float:
            return (masks[other] ^ masks[shift]).bit_count() + 2.5 * self._random.random()

        around = range(max(0, shift - _MOST_COMPARED), min(len(masks), shift + _MOST_COMPARED))
        return heapq.nsmallest(count, self._untaken(around), key=distance)

    def _sample(self, shifts: Iterable[int], count: int) -> list[int]:
        free = self._untaken(shifts)
        return self._random.sample(free, min(len(free), count))

    def _untaken(self, shifts: Iterable[int]) -> list[int]:
        taken = {shift for place in self._places for shift in place.shifts}
        return [shift for shift in shifts if shift not in taken]

    def _stride(self) -> int:
        """How many people move at a time: more while the plan is far from the demand."""
        misfits = [abs(people) for people in self._shortfall[self._skill] if people] or [1]
        return self._random.randint(1, max(1, sum(misfits) // len(misfits) // 2))


def _least_people(problem: Problem) -> dict[int | None, int]:
    """By template, or None for any: so many on one day are enough for each least on a total."""
    shortest = max(1, min((each.paid_minutes for each in problem.contracts), default=1))
    people: dict[int | None, int] = {}
    for limit in problem.linear_limits:
        if limit.least and not limit.per:
            needed = math.ceil(limit.least / (shortest if limit.unit == "hours" else 1))
            people[limit.total.template] = max(needed, people.get(limit.total.template, 0))
    return people

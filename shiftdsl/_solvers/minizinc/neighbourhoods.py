"""Draws the parts of a plan that a solver is to think again about.

A neighbourhood is a list of places. Each holds one of some shifts, with head counts from given
ranges. The draws are random, and lean to where the plan fits badly and to the shifts that its
shortfall speaks for. They change nothing: every improvement is the solver's.
"""

import heapq
import math
from collections.abc import Iterable, Sequence
from itertools import product
from random import Random
from typing import NamedTuple

import numpy as np

from shiftdsl._plan.plan import Plan
from shiftdsl._problem.problem import Problem, Staffing
from shiftdsl._solvers.common.arrays import Floats, Ints, problem_arrays
from shiftdsl._solvers.minizinc.kinds import NeighbourhoodKind, drawn_by_record
from shiftdsl._solvers.minizinc.prospects import Prospects
from shiftdsl._solvers.minizinc.refits import refit_places
from shiftdsl._solvers.minizinc.round_problem import Post, ShiftPlace

_MOST_DAYS = 7  # on which a round frees people
_COUNTS_OFFERED = 6  # for a post of a new shift
_HEIRS = 2  # shifts that may take the people of one that gives way
_HEIR_SHIFTS = 6  # on offer to the first of those
_LOSS_BLUR = 0.6  # of the loss from giving way, as the spread of its logarithm
_DONORS_TRIED = 4  # for each that is split
_LEAVERS_TRIED = 8  # for the one shift that a refit replaces
_STUCK_ROUNDS = 6  # without a gain, on a day without staggered breaks
_TORN_SHIFTS = 2, 4  # the least and the most
_LOOSE_POSTS = 40  # for a MIP solver, at scale 1
_BLUR, _NEW_BLUR = 0.3, 0.6  # of prospects, in slots of one person
_BLUR_RANGE = 0.7, 2.0  # so that a plan that stays the same gets other offers
_SIDEWAYS_SHARE = 0.4  # of the rounds that retime a shift
_FIRST_SCALE = 0.4  # of the first round, in which MiniZinc is still slow and a plan is due


class _Size(NamedTuple):
    """Of a kind of neighbourhood, at scale 1."""

    places: float
    shifts: float  # on offer to each


class _Sizes(NamedTuple):
    add: _Size
    split: _Size
    recount: _Size = _Size(9, 0)
    retime: _Size = _Size(6, 5)
    rework: _Size = _Size(2.5, 4)
    replace: _Size = _Size(1, 20)


_CP_SIZES = _Sizes(add=_Size(2, 20), split=_Size(1, 8))
_MIP_SIZES = _Sizes(add=_Size(3, 20), split=_Size(2, 8))


class Neighbourhood(NamedTuple):
    places: list[ShiftPlace]
    # One place must change its shift. A plan that is only as good is then a way off a plateau.
    is_sideways: bool
    kind: NeighbourhoodKind


class Neighbourhoods:
    def __init__(self, problem: Problem, seed: int, is_mip: bool) -> None:
        self._problem, self._arrays, self._is_mip = problem, problem_arrays(problem), is_mip
        self._random, self._noise = Random(seed), np.random.default_rng(seed)
        self._ranks = range(int(np.diff(self._arrays.first_options).max()))
        self._days, self._roles = range(len(problem.calendar.days)), range(len(problem.roles))
        self._leasts = _least_people(problem)
        self._founding, self._adding = (
            NeighbourhoodKind(self._found),
            NeighbourhoodKind(self._add, _FIRST_SCALE),
        )
        self._sizes = _MIP_SIZES if is_mip else _CP_SIZES
        others = [self._retime, self._rework, self._split, self._replace]
        self._refitting = NeighbourhoodKind(self._refit)
        # On a plain day, each of a MIP solver's rounds frees nearly all head counts.
        if not is_mip or len(self._days) > 1 or problem.is_staggered:
            others.append(self._recount)
        self._kinds = [self._adding, *map(NeighbourhoodKind, others)]
        self._can_refit = not self._arrays.tour_days.any()
        if self._can_refit:
            self._kinds.append(self._refitting)
        self._places: list[ShiftPlace] = []
        self._shortfall: Floats = np.zeros(0)
        self._skill = self._slot = 0

    @property
    def rounds_until_stuck(self) -> float:
        """So many without a gain, and tearing the plan open is the better use of time. A round
        sees less of a plan with more days or breaks, and only refits rebuild one quickly."""
        rounds = _STUCK_ROUNDS * len(self._days) * (1 + self._arrays.most_breaks)
        return rounds if self._can_refit else math.inf

    def draw(self, staffing: Staffing, plan: Plan) -> Neighbourhood:
        """`plan` is the staffing as scored."""
        self._survey(staffing, plan)
        kind = self._next_kind(is_legal=not plan.broken)
        kind.draw(kind.scale)
        if self._is_mip:
            self._loosen(round(_LOOSE_POSTS * kind.scale))
        choosing = [place for place in self._places if place.people and len(place.shifts) > 1]
        if is_sideways := bool(choosing) and self._random.random() < _SIDEWAYS_SHARE:
            del self._random.choice(choosing).shifts[0]
        return Neighbourhood([place for place in self._places if place.shifts], is_sideways, kind)

    def torn_open(self, staffing: Staffing, plan: Plan) -> Staffing:
        """Without a few shifts round a slot that fits badly: a way out of a local optimum."""
        self._survey(staffing, plan)
        gone = {place.shifts[0] for place in self._nearest(self._random.randint(*_TORN_SHIFTS))}
        self._refitting.record = 1.0
        options = self._problem.options
        return {key: n for key, n in staffing.items() if options[key[0]].shift not in gone}

    def _survey(self, staffing: Staffing, plan: Plan) -> None:
        """Sets up the places, and draws the slot and skill that this round is about."""
        problem, arrays = self._problem, self._arrays
        places: dict[int, ShiftPlace] = {}
        for (option, day, role, *_), people in sorted(staffing.items()):
            shift = problem.options[option].shift
            post = option - problem.option_range(shift).start, day, role
            if people:
                own = places.setdefault(shift, ShiftPlace([shift])).people
                own[post] = own.get(post, 0) + people
        self._places = list(places.values())
        curves = plan.skills.values()
        self._shortfall = short = np.array([np.subtract(c.smoothed, c.staffed) for c in curves])
        weights = np.where(short > 0, arrays.under_weights[:, None], arrays.over_weights[:, None])
        misfits = (np.abs(short) * np.maximum(weights, 1)).ravel() + 1e-6
        drawn = self._noise.choice(len(misfits), p=misfits / misfits.sum())
        self._skill, self._slot = divmod(int(drawn), arrays.slot_count)

    def _next_kind(self, is_legal: bool) -> NeighbourhoodKind:
        if not self._places:
            return self._adding if is_legal else self._founding
        # A MIP solver's rounds that add shifts move all head counts by themselves.
        if self._room() and self._can_refit and self._refitting.pays and not self._is_mip:
            return self._refitting
        if self._room() and self._adding.pays_well:
            return self._adding
        kinds = [kind for kind in self._kinds if kind is not self._adding or self._room()]
        return drawn_by_record(kinds, self._random)

    def _found(self, scale: float) -> None:
        """Where staffing nobody breaks a rule: a shift of each template with a least on its people
        or hours, and one of any template in case those are short."""
        problem = self._problem
        for template, least in [*self._leasts.items(), (None, max([1, *self._leasts.values()]))]:
            own = {
                shift
                for shift, contract in problem.options
                if template in (None, problem.contracts[contract].templates[0])
            }
            free = sorted(own - self._taken())
            place = ShiftPlace(self._random.sample(free, min(len(free), round(10 * scale))))
            posts = product(self._ranks, self._days, self._roles)
            place.counts = dict.fromkeys(posts, range(least + 1))
            self._places.append(place)

    def _add(self, scale: float) -> None:
        """New shifts, where people are short."""
        size = self._sizes.add
        for _ in range(min(self._room(), max(1, round(size.places * scale)))):
            self._offer_new(self._breadth(size.shifts * min(1, scale) ** 0.5))

    def _recount(self, scale: float) -> None:
        """One skill's head counts, and so their breaks: on many shifts for a day, or on a few for
        a week."""
        stride = self._stride()
        days = self._random.choice([1, min(len(self._days), _MOST_DAYS)])
        roles = [r for r in self._roles if self._skill in self._arrays.roles[r]]
        reach = max(1, round(scale)) if self._arrays.most_breaks else 1
        for place in self._nearest(round(self._sizes.recount.places * scale / days**0.5)):
            self._free_people(place, roles, range(-reach * stride, 2 * stride, stride), days)

    def _retime(self, scale: float) -> None:
        """The times of several shifts, which keep their people."""
        size = self._sizes.retime
        places = self._nearest(round(size.places * scale))
        breadth = self._breadth(size.shifts * max(1, size.places * scale / len(places)))
        for place in places:
            place.shifts += self._in_place_of(place, breadth)

    def _rework(self, scale: float) -> None:
        """The times and head counts of a few shifts."""
        stride, size = self._stride(), self._sizes.rework
        for place in self._nearest(max(2, round(size.places * scale))):
            place.shifts += self._in_place_of(place, self._breadth(size.shifts))
            self._free_people(place, self._roles, range(-stride, 2 * stride, stride))

    def _split(self, scale: float) -> None:
        """Some people of a shift or two go to new shifts much like theirs. At the limit on
        shifts, another may give way."""
        stride, size = self._stride(), self._sizes.split
        count = max(1, round(size.places * scale))
        days = min(len(self._days), _MOST_DAYS) if self._is_mip else 1
        offers = []
        for donor in self._nearest(_DONORS_TRIED * count):
            cells = self._cells_near(donor)
            cells = self._random.sample(cells, self._random.randint(1, len(cells)))
            some = dict.fromkeys(cells, stride)
            prospects = Prospects(self._arrays, self._shortfall).of_shifts(some, donor.shifts[0])
            offers.append((donor, cells, prospects))
        offers.sort(key=lambda offer: -offer[2].max() * len(offer[1]) * self._random.random())
        self._give_way(count - self._room())
        for donor, cells, prospects in offers[:count]:
            new = ShiftPlace(self._best(prospects, self._breadth(size.shifts)))
            self._places.append(new)
            roles = self._roles if self._is_mip else {cell % len(self._roles) for cell in cells}
            self._free_people(donor, roles, range(-3 * stride, 2 * stride, stride), days)
            self._free_people(new, roles, range(0, 4 * stride, stride), days)

    def _replace(self, scale: float) -> None:
        """Another shift in place of one that gives way, whose heir may meet it halfway."""
        size = self._sizes.replace
        for heir in self._give_way(round(size.places)):
            heir.shifts += self._in_place_of(heir, self._breadth(_HEIR_SHIFTS * scale**0.5))
        self._offer_new(self._breadth(size.shifts * scale))

    def _refit(self, scale: float) -> None:
        """One more shift or one for another, and the head counts that would have to follow."""
        places = self._places
        leaving: Sequence[ShiftPlace] = [ShiftPlace([])]
        if not self._room():
            leaving = self._random.sample(places, min(len(places), _LEAVERS_TRIED))
        offers = [(place, self._may_come(place)) for place in leaving]
        refit_places(self._arrays, places, self._shortfall, offers, scale, self._noise)
        if self._room():
            places += leaving

    def _offer_new(self, breadth: int) -> None:
        arrays, days = self._arrays, min(len(self._days), _MOST_DAYS)
        # A shift that took all the demand it could would leave too little for the others.
        most = np.maximum(
            1, np.minimum(self._shortfall.max(axis=1), arrays.demand.max(axis=1) // 3)
        )
        by_role = [math.ceil(most[list(skills)].max()) for skills in arrays.roles]
        first = self._slot // arrays.slots_per_day
        people = {
            (first + day) % len(self._days) * len(self._roles) + role: (by_role[role] + 1) // 2
            for day, role in product(range(days), self._roles)
        }
        prospects = Prospects(arrays, self._shortfall).of_shifts(people)
        covers = arrays.works_at(np.arange(len(arrays.starts)), np.array([self._slot]))[:, 0]
        prospects[covers] += np.ptp(prospects)
        place = ShiftPlace(self._best(prospects, breadth, blur=_NEW_BLUR))
        self._places.append(place)
        for role, people_at_most in enumerate(by_role):
            stride = 1 + people_at_most * days // _COUNTS_OFFERED
            counts = [*range(0, people_at_most, stride), people_at_most]
            self._free_people(place, [role], counts, days)
        self._slot = self._random.randrange(arrays.slot_count)

    def _give_way(self, count: int) -> list[ShiftPlace]:
        """Small places that are much like others may be emptied, and those others may take their
        people. Gives the likest heir of each."""
        in_use = [place for place in self._places if place.people]
        if count <= 0 or not in_use:
            return []
        shifts, slots = np.array([place.shifts[0] for place in in_use]), self._arrays.slots_per_day
        works = self._arrays.works_at(shifts, np.arange(slots)).astype(float)
        apart = works @ (1 - works).T + (1 - works) @ works.T
        np.fill_diagonal(apart, slots)
        sizes = np.array([sum(place.people.values()) for place in in_use])
        losses = sizes * (1 + apart.min(axis=1)) * self._noise.lognormal(0, _LOSS_BLUR, len(sizes))
        likest = []
        for number in np.argsort(losses)[:count]:
            place = in_use[number]
            place.counts |= {post: [0, people] for post, people in place.people.items()}
            order = np.argsort(apart[number] + 2 * self._noise.random(len(in_use)))
            heirs = [in_use[other] for other in order if other != number][:_HEIRS]
            likest += heirs[:1]
            for heir, (post, people) in product(heirs, place.people.items()):
                own = heir.people.get(post, 0)
                heir.counts[post] = [*heir.allowed(post), own + people, own + (people + 1) // 2]
        return likest

    def _loosen(self, posts: int) -> None:
        """Head counts cost a MIP solver little. They may change at each place that is open
        anyway, and at about so many posts of the others."""
        change = self._stride() + 1
        for place in self._nearest(len(self._places)):
            was_settled = place.is_settled
            if posts > 0 or not was_settled:
                self._free_people(place, self._roles, range(-change, change + 1), _MOST_DAYS)
            if was_settled:
                posts -= len(place.counts) * (1 + 2 * self._arrays.most_breaks)

    def _free_people(
        self, place: ShiftPlace, roles: Iterable[int], changes: Sequence[int], days: int = 1
    ) -> None:
        """From the day when the place's shift is nearest to the round's slot. A tour's days can
        only change together."""
        arrays = self._arrays
        options = [o for shift in place.shifts for o in self._problem.option_range(shift)]
        if arrays.tour_days[arrays.option_contracts[options]].any():
            days = len(self._days)
        first = self._day_near(place)
        chosen = {(first + later) % len(self._days) for later in range(days)}
        for post in product(self._ranks, chosen, roles):
            counts = (max(0, place.people.get(post, 0) + change) for change in changes)
            place.counts[post] = sorted({*place.allowed(post), *counts})

    def _day_near(self, place: ShiftPlace) -> int:
        runs = self._arrays.runs[place.shifts[0] if place.shifts else 0]
        middle = (runs[0, 0] + runs.max()) / 2
        return int(
            round((self._slot + 0.5 - middle) / self._arrays.slots_per_day) % len(self._days)
        )

    def _cells_near(self, place: ShiftPlace) -> list[int]:
        day = self._day_near(place)
        posts = [post for post in place.people if post[1] == day] or place.people
        return [self._cell(post) for post in posts]

    def _cell(self, post: Post) -> int:
        return post[1] * len(self._roles) + post[2]

    def _room(self) -> int:
        return self._problem.most_shifts - sum(bool(place.people) for place in self._places)

    def _nearest(self, count: int) -> list[ShiftPlace]:
        """Places in use that start, pause or end near the round's slot."""
        size = self._arrays.slots_per_day

        def distance(place: ShiftPlace) -> float:
            runs = self._arrays.runs[place.shifts[0]]
            gaps = (runs[runs[:, 1] > 0] - self._slot) % size
            nearest = np.minimum(gaps, size - gaps).min(initial=size)
            return float(nearest) + size / 12 * self._random.random()

        in_use = [place for place in self._places if place.people]
        return heapq.nsmallest(max(1, count), in_use, key=distance)

    def _in_place_of(self, place: ShiftPlace, count: int) -> list[int]:
        people = {self._cell(post): people for post, people in place.people.items()}
        prospects = Prospects(self._arrays, self._shortfall).of_shifts(people, place.shifts[0])
        return self._best(prospects, count, place)

    def _best(
        self, prospects: Floats, count: int, place: ShiftPlace | None = None, blur: float = _BLUR
    ) -> list[int]:
        """Of the shifts that may come to a place, or to a new one. Chance blurs their prospects."""
        arrays = self._arrays
        slot = (arrays.over_weights + arrays.under_weights).mean() / 2
        if arrays.is_strict or not slot:
            slot = 1 + slot + arrays.highest_wage / max(1, arrays.worked_slots.max())
        blur *= self._random.uniform(*_BLUR_RANGE)
        keys = prospects + blur * slot * self._noise.gumbel(size=len(prospects))
        shifts = self._may_come(place)
        return [int(shift) for shift in shifts[np.argsort(-keys[shifts])[:count]]]

    def _may_come(self, place: ShiftPlace | None) -> Ints:
        """The shifts that have no place yet. Short ones look best, and would fill every offer, so
        they are left out while their share has no room."""
        arrays = self._arrays
        staying = [
            other.shifts[0]
            for other in self._places
            if other is not place and any(min(other.allowed(post)) for post in other.people)
        ]
        has_room = arrays.is_short[staying].sum() + 1 <= arrays.short_share * (len(staying) + 1)
        is_open = ~arrays.is_short | bool(has_room)
        is_open[list(self._taken())] = False
        return np.flatnonzero(is_open)

    def _breadth(self, shifts: float) -> int:
        """How many shifts a place is offered: fewer where each brings many variables."""
        days = min(len(self._days), _MOST_DAYS)
        return max(2, round(shifts / (days * (1 + self._arrays.most_breaks)) ** 0.5))

    def _taken(self) -> set[int]:
        return {shift for place in self._places for shift in place.shifts}

    def _stride(self) -> int:
        """How many people move at a time: more while the plan is far from the demand."""
        misfits = np.abs(self._shortfall[self._skill])
        typical = misfits.sum() / max(1, np.count_nonzero(misfits))
        return self._random.randint(1, max(1, int(typical) // 2))


def _least_people(problem: Problem) -> dict[int | None, int]:
    """By template, or None for any: so many on one day are enough for each least on a total."""
    shortest = max(1, min((each.paid_minutes for each in problem.contracts), default=1))
    people: dict[int | None, int] = {}
    for limit in problem.linear_limits:
        if limit.least and not limit.per:
            needed = math.ceil(limit.least / (shortest if limit.unit == "hours" else 1))
            people[limit.total.template] = max(needed, people.get(limit.total.template, 0))
    return people

"""Draws the parts of a plan that a solver is to think again about.

A neighbourhood is a list of places. Each holds one of some shifts, with head counts from given
ranges. The draws are random, and lean to where the plan fits badly and to the shifts that its
shortfall speaks for. They change nothing: every improvement is the solver's.
"""

import heapq
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from random import Random
from typing import NamedTuple

import numpy as np

from shiftdsl._plan.plan import Plan
from shiftdsl._problem.problem import Problem, Staffing
from shiftdsl._solvers.common.arrays import Floats, Ints, problem_arrays
from shiftdsl._solvers.minizinc.rounds.estimates import GainEstimator, refit_places
from shiftdsl._solvers.minizinc.rounds.round_problem import Post, ShiftPlace
from shiftdsl._solvers.minizinc.rounds.tuning import ROUNDS


@dataclass
class NeighbourhoodKind:
    """How large a kind of neighbourhood is, and how often it is drawn.

    A kind grows while the solver finishes it in time, and is drawn more often while it pays. So the
    same kinds suit solvers of very different strengths.
    """

    draw: Callable[[float], None]  # takes the scale
    scale: float = 1.0
    record: float = 1.0  # the share of the objective that it has lately saved in a second
    rounds: int = 0
    wins: int = 0

    @property
    def pays(self) -> bool:
        return self.record > ROUNDS.fair_record

    @property
    def pays_well(self) -> bool:
        return self.record > ROUNDS.good_record

    def adapt(self, effort: float, saving: float) -> None:
        """Updates the scale and the record after a round.

        `effort` is the share of the time that a complete search took, or else infinite. `saving` is
        the share of the objective that the round saved, for each second.
        """
        factor = (
            ROUNDS.leap
            if effort < ROUNDS.ease
            else ROUNDS.growth
            if math.isfinite(effort)
            else ROUNDS.shrinkage
        )
        if saving:
            factor = max(1, factor)
        self.scale = min(ROUNDS.most_scale, max(ROUNDS.least_scale, self.scale * factor))
        # The savings of the first rounds are huge, and must not keep a kind ahead for long.
        past = min(self.record, saving + ROUNDS.good_record)
        self.record = ROUNDS.memory * past + (1 - ROUNDS.memory) * saving
        self.rounds += 1
        self.wins += saving > 0


def drawn_by_record(kinds: Sequence[NeighbourhoodKind], random: Random) -> NeighbourhoodKind:
    """Draws a kind by its recent savings, or failing any, by how often it has paid at all."""
    weights = [
        kind.record + ROUNDS.fair_record * (kind.wins + 1) / (kind.rounds + 2) for kind in kinds
    ]
    return random.choices(kinds, weights)[0]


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
        self._beginning, self._adding = (
            NeighbourhoodKind(self._first_shifts),
            NeighbourhoodKind(self._add, ROUNDS.first_scale),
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
        """The rounds without a gain after which the plan is perturbed.

        A round sees less of a plan with more days or breaks. Without refits, a perturbed plan would
        take too long to rebuild.
        """
        rounds = ROUNDS.stuck_rounds * len(self._days) * (1 + self._arrays.most_breaks)
        return rounds if self._can_refit else math.inf

    def draw(self, staffing: Staffing, plan: Plan) -> Neighbourhood:
        """Draws a neighbourhood of a staffing, whose scored form is `plan`."""
        self._survey(staffing, plan)
        kind = self._next_kind(is_legal=not plan.broken)
        kind.draw(kind.scale)
        if self._is_mip:
            self._loosen(round(ROUNDS.loose_posts * kind.scale))
        choosing = [place for place in self._places if place.people and len(place.shifts) > 1]
        if is_sideways := bool(choosing) and self._random.random() < ROUNDS.sideways_share:
            del self._random.choice(choosing).shifts[0]
        return Neighbourhood([place for place in self._places if place.shifts], is_sideways, kind)

    def perturbed(self, staffing: Staffing, plan: Plan) -> Staffing:
        """Removes a few shifts near a slot that fits badly, to leave a local optimum."""
        self._survey(staffing, plan)
        gone = {
            place.shifts[0] for place in self._nearest(self._random.randint(*ROUNDS.removed_shifts))
        }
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
        errors = (np.abs(short) * np.maximum(weights, 1)).ravel() + 1e-6
        drawn = self._noise.choice(len(errors), p=errors / errors.sum())
        self._skill, self._slot = divmod(int(drawn), arrays.slot_count)

    def _next_kind(self, is_legal: bool) -> NeighbourhoodKind:
        if not self._places:
            return self._adding if is_legal else self._beginning
        # A MIP solver's rounds that add shifts move all head counts by themselves.
        if self._room() and self._can_refit and self._refitting.pays and not self._is_mip:
            return self._refitting
        if self._room() and self._adding.pays_well:
            return self._adding
        kinds = [kind for kind in self._kinds if kind is not self._adding or self._room()]
        return drawn_by_record(kinds, self._random)

    def _first_shifts(self, scale: float) -> None:
        """Offers the first shifts of a plan in which staffing nobody breaks a rule.

        It offers one of each template with a least on its people or hours, and one of any template
        in case those are short shifts.
        """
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
        """Offers new shifts where people are short."""
        size = self._sizes.add
        for _ in range(min(self._room(), max(1, round(size.places * scale)))):
            self._offer_new(self._breadth(size.shifts * min(1, scale) ** 0.5))

    def _recount(self, scale: float) -> None:
        """Frees one skill's head counts and breaks: many shifts for a day, or a few for a week."""
        stride = self._stride()
        days = self._random.choice([1, min(len(self._days), ROUNDS.most_days)])
        roles = [r for r in self._roles if self._skill in self._arrays.roles[r]]
        reach = max(1, round(scale)) if self._arrays.most_breaks else 1
        for place in self._nearest(round(self._sizes.recount.places * scale / days**0.5)):
            self._free_people(place, roles, range(-reach * stride, 2 * stride, stride), days)

    def _retime(self, scale: float) -> None:
        """Frees the times of several shifts, which keep their people."""
        size = self._sizes.retime
        places = self._nearest(round(size.places * scale))
        breadth = self._breadth(size.shifts * max(1, size.places * scale / len(places)))
        for place in places:
            place.shifts += self._in_place_of(place, breadth)

    def _rework(self, scale: float) -> None:
        """Frees the times and the head counts of a few shifts."""
        stride, size = self._stride(), self._sizes.rework
        for place in self._nearest(max(2, round(size.places * scale))):
            place.shifts += self._in_place_of(place, self._breadth(size.shifts))
            self._free_people(place, self._roles, range(-stride, 2 * stride, stride))

    def _split(self, scale: float) -> None:
        """Lets some people of a shift or two go to new shifts much like theirs.

        At the limit on shifts, another may be removed.
        """
        stride, size = self._stride(), self._sizes.split
        count = max(1, round(size.places * scale))
        days = min(len(self._days), ROUNDS.most_days) if self._is_mip else 1
        offers = []
        for donor in self._nearest(ROUNDS.donors_tried * count):
            day_roles = self._day_roles_near(donor)
            day_roles = self._random.sample(day_roles, self._random.randint(1, len(day_roles)))
            some = dict.fromkeys(day_roles, stride)
            gains = GainEstimator(self._arrays, self._shortfall).of_shifts(some, donor.shifts[0])
            offers.append((donor, day_roles, gains))
        offers.sort(key=lambda offer: -offer[2].max() * len(offer[1]) * self._random.random())
        self._let_go(count - self._room())
        for donor, day_roles, gains in offers[:count]:
            new = ShiftPlace(self._best(gains, self._breadth(size.shifts)))
            self._places.append(new)
            roles = (
                self._roles
                if self._is_mip
                else {day_role % len(self._roles) for day_role in day_roles}
            )
            self._free_people(donor, roles, range(-3 * stride, 2 * stride, stride), days)
            self._free_people(new, roles, range(0, 4 * stride, stride), days)

    def _replace(self, scale: float) -> None:
        """Offers a new shift in place of a removed one, whose most similar shift may move too."""
        size = self._sizes.replace
        for taker in self._let_go(round(size.places)):
            taker.shifts += self._in_place_of(
                taker, self._breadth(ROUNDS.taker_shifts * scale**0.5)
            )
        self._offer_new(self._breadth(size.shifts * scale))

    def _refit(self, scale: float) -> None:
        """Offers one more shift, or one for another, with the head counts that would follow."""
        places = self._places
        leaving: Sequence[ShiftPlace] = [ShiftPlace([])]
        if not self._room():
            leaving = self._random.sample(places, min(len(places), ROUNDS.leavers_tried))
        offers = [(place, self._may_come(place)) for place in leaving]
        refit_places(self._arrays, places, self._shortfall, offers, scale, self._noise)
        if self._room():
            places += leaving

    def _offer_new(self, breadth: int) -> None:
        arrays, days = self._arrays, min(len(self._days), ROUNDS.most_days)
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
        gains = GainEstimator(arrays, self._shortfall).of_shifts(people)
        covers = arrays.works_at(np.arange(len(arrays.starts)), np.array([self._slot]))[:, 0]
        gains[covers] += np.ptp(gains)
        place = ShiftPlace(self._best(gains, breadth, blur=ROUNDS.new_blur))
        self._places.append(place)
        for role, people_at_most in enumerate(by_role):
            stride = 1 + people_at_most * days // ROUNDS.counts_offered
            counts = [*range(0, people_at_most, stride), people_at_most]
            self._free_people(place, [role], counts, days)
        self._slot = self._random.randrange(arrays.slot_count)

    def _let_go(self, count: int) -> list[ShiftPlace]:
        """Lets small shifts be removed, and similar ones take their people.

        Returns the most similar remaining shift for each one removed.
        """
        in_use = [place for place in self._places if place.people]
        if count <= 0 or not in_use:
            return []
        shifts, slots = np.array([place.shifts[0] for place in in_use]), self._arrays.slots_per_day
        works = self._arrays.works_at(shifts, np.arange(slots)).astype(float)
        apart = works @ (1 - works).T + (1 - works) @ works.T
        np.fill_diagonal(apart, slots)
        sizes = np.array([sum(place.people.values()) for place in in_use])
        losses = (
            sizes * (1 + apart.min(axis=1)) * self._noise.lognormal(0, ROUNDS.loss_blur, len(sizes))
        )
        most_similar = []
        for number in np.argsort(losses)[:count]:
            place = in_use[number]
            place.counts |= {post: [0, people] for post, people in place.people.items()}
            order = np.argsort(apart[number] + 2 * self._noise.random(len(in_use)))
            takers = [in_use[other] for other in order if other != number][: ROUNDS.takers]
            most_similar += takers[:1]
            for taker, (post, people) in product(takers, place.people.items()):
                own = taker.people.get(post, 0)
                taker.counts[post] = [*taker.allowed(post), own + people, own + (people + 1) // 2]
        return most_similar

    def _loosen(self, posts: int) -> None:
        """Frees more head counts, which cost a MIP solver little.

        They may change at each place that is open anyway, and at about so many posts of the others.
        """
        change = self._stride() + 1
        for place in self._nearest(len(self._places)):
            was_settled = place.is_settled
            if posts > 0 or not was_settled:
                self._free_people(place, self._roles, range(-change, change + 1), ROUNDS.most_days)
            if was_settled:
                posts -= len(place.counts) * (1 + 2 * self._arrays.most_breaks)

    def _free_people(
        self, place: ShiftPlace, roles: Iterable[int], changes: Sequence[int], days: int = 1
    ) -> None:
        """Frees a place's head counts, from the day on which its shift is nearest the round's slot.

        A tour's days can only change together.
        """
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

    def _day_roles_near(self, place: ShiftPlace) -> list[int]:
        day = self._day_near(place)
        posts = [post for post in place.people if post[1] == day] or place.people
        return [self._day_role(post) for post in posts]

    def _day_role(self, post: Post) -> int:
        return post[1] * len(self._roles) + post[2]

    def _room(self) -> int:
        return self._problem.most_shifts - sum(bool(place.people) for place in self._places)

    def _nearest(self, count: int) -> list[ShiftPlace]:
        """Returns places in use that start, pause or end near the round's slot."""
        size = self._arrays.slots_per_day

        def distance(place: ShiftPlace) -> float:
            runs = self._arrays.runs[place.shifts[0]]
            gaps = (runs[runs[:, 1] > 0] - self._slot) % size
            nearest = np.minimum(gaps, size - gaps).min(initial=size)
            return float(nearest) + size / 12 * self._random.random()

        in_use = [place for place in self._places if place.people]
        return heapq.nsmallest(max(1, count), in_use, key=distance)

    def _in_place_of(self, place: ShiftPlace, count: int) -> list[int]:
        people = {self._day_role(post): people for post, people in place.people.items()}
        gains = GainEstimator(self._arrays, self._shortfall).of_shifts(people, place.shifts[0])
        return self._best(gains, count, place)

    def _best(
        self,
        gains: Floats,
        count: int,
        place: ShiftPlace | None = None,
        blur: float = ROUNDS.blur,
    ) -> list[int]:
        """Picks the shifts with the best estimated gains, with noise, for a place or a new one."""
        arrays = self._arrays
        slot = (arrays.over_weights + arrays.under_weights).mean() / 2
        if arrays.is_strict or not slot:
            slot = 1 + slot + arrays.highest_wage / max(1, arrays.worked_slots.max())
        blur *= self._random.uniform(*ROUNDS.blur_range)
        keys = gains + blur * slot * self._noise.gumbel(size=len(gains))
        shifts = self._may_come(place)
        return [int(shift) for shift in shifts[np.argsort(-keys[shifts])[:count]]]

    def _may_come(self, place: ShiftPlace | None) -> Ints:
        """Returns the shifts that may be offered: those that have no place yet.

        Short ones look best and would fill every offer, so they wait until their share has room.
        """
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
        """Returns how many shifts to offer a place: fewer where each brings many variables."""
        days = min(len(self._days), ROUNDS.most_days)
        return max(2, round(shifts / (days * (1 + self._arrays.most_breaks)) ** 0.5))

    def _taken(self) -> set[int]:
        return {shift for place in self._places for shift in place.shifts}

    def _stride(self) -> int:
        """Draws how many people move at a time: more while the plan is far from the demand."""
        errors = np.abs(self._shortfall[self._skill])
        typical = errors.sum() / max(1, np.count_nonzero(errors))
        return self._random.randint(1, max(1, int(typical) // 2))


def _least_people(problem: Problem) -> dict[int | None, int]:
    """Returns the people on one day who meet every least on a total, by template or None."""
    shortest = max(1, min((each.paid_minutes for each in problem.contracts), default=1))
    people: dict[int | None, int] = {}
    for limit in problem.linear_limits:
        if limit.least and not limit.per:
            needed = math.ceil(limit.least / (shortest if limit.unit == "hours" else 1))
            people[limit.total.template] = max(needed, people.get(limit.total.template, 0))
    return people

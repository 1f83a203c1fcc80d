"""The people to hire: their tours as a grid of days, and the numbers that they go by."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from shiftdsl._basics.calendar import clock, clock_minutes
from shiftdsl._output.content.plan_facts import role_heading, role_names, stretch_text
from shiftdsl._output.content.tables import DAY_OFF, DAY_ON, Cell, Table
from shiftdsl._plan.plan import Plan, Tour, counted_shift
from shiftdsl._plan.rotas import people_in
from shiftdsl._problem.duties import Shift


class Post(NamedTuple):
    """What a hired person does on each of their days."""

    shift: Shift  # as the limits count it
    template: str | None
    role: str


class TourRow(NamedTuple):
    post: Post
    is_on: tuple[bool, ...]  # by day
    persons: range

    @property
    def persons_text(self) -> str:
        first, last = self.persons[0], self.persons[-1]
        return str(first) if first == last else f"{first}–{last}"


def tour_rows(plan: Plan) -> list[TourRow]:
    """Returns the tours, ordered by post and then by first working day. People count from 1."""
    rows, person = [], 1
    for post, tours in _tours_by_post(plan).items():
        weeks = [(tuple(day in tour.days for day in plan.days), tour.people) for tour in tours]
        for is_on, people in sorted(weeks, key=lambda week: _first_day(week[0])):
            rows.append(TourRow(post, is_on, range(person, person + people)))
            person += people
    return rows


def _first_day(is_on: tuple[bool, ...]) -> int:
    return next((day for day, on in enumerate(is_on) if on and not is_on[day - 1]), 0)


def _tours_by_post(plan: Plan) -> dict[Post, list[Tour]]:
    """Groups the tours by post.

    A tour does not name its breaks, so this relies on tours being in the order of their shifts.
    """
    vacant: dict[tuple[object, ...], dict[Post, Counter[str]]] = defaultdict(dict)
    for entry in plan.shifts if plan.tours else ():
        for role, people in entry.staff.items():
            posts = vacant[entry.template, entry.start, entry.minutes, role]
            post = Post(counted_shift(entry), entry.template, role)
            posts.setdefault(post, Counter()).update(dict(zip(plan.days, people, strict=True)))
    tours = defaultdict(list)
    for tour in plan.tours:
        posts = vacant[tour.template, tour.start, tour.minutes, tour.skill]
        fitting = (p for p, room in posts.items() if all(room[d] >= tour.people for d in tour.days))
        plain = Post(Shift(clock_minutes(tour.start), tour.minutes, ()), tour.template, tour.skill)
        post = next(fitting, plain)
        posts.get(post, Counter()).subtract(dict.fromkeys(tour.days, tour.people))
        tours[post].append(tour)
    return tours


def post_names(plan: Plan, rows: list[TourRow]) -> dict[str, list[str]]:
    """The columns that tell the rows' posts apart, by heading."""
    posts = [row.post for row in rows]
    names = {
        "Template": [post.template or "" for post in posts],
        "Time": [stretch_text(post.shift.start, post.shift.minutes) for post in posts],
    }
    if len({(p.template, p.shift) for p in posts}) > len({*zip(*names.values(), strict=True)}):
        names["Breaks at"] = [" ".join(_break_starts(post.shift)) for post in posts]
    if len(role_names(plan)) > 1:
        names[role_heading(plan)] = [post.role for post in posts]
    return names


def _break_starts(shift: Shift) -> Iterator[str]:
    return (clock(shift.start + offset) for offset, _ in shift.breaks)


def tours_table(plan: Plan, names_persons: bool = False) -> Table:
    rows = tour_rows(plan)
    names = post_names(plan, rows)
    if names_persons:
        names["Persons"] = [row.persons_text for row in rows]
    cells: list[list[Cell]] = [
        [*texts, len(row.persons), *(DAY_ON if on else DAY_OFF for on in row.is_on)]
        for row, *texts in zip(rows, *names.values(), strict=True)
    ]
    hired = sum(len(row.persons) for row in rows)
    total: list[Cell] = ["Total", *[None] * (len(names) - 1), hired, *people_on_tours(plan)]
    return Table("Tours", [*names, "People", *plan.days], cells, len(names) + 1, total)


def people_on_tours(plan: Plan) -> list[int]:
    """Returns the number of people on tours who work each day."""
    return [sum(tour.people for tour in plan.tours if day in tour.days) for day in plan.days]


def people_beyond_tours(plan: Plan) -> dict[str, list[int]]:
    """Returns the people of each day who are on no tour or rota, for each template that has any."""
    people: dict[str, list[int]] = defaultdict(lambda: [0] * len(plan.days))
    for entry in plan.shifts:
        name = entry.template or "other shifts"
        people[name] = list(map(sum, zip(people[name], *entry.staff.values(), strict=True)))
    for tour in plan.tours:
        for day, name in enumerate(plan.days):
            people[tour.template][day] -= tour.people * (name in tour.days)
    for (day, shift), count in people_in(w for rota in plan.rotas for w in rota.weeks).items():
        people[shift.template][day] -= count
    return {name: own for name, own in people.items() if sum(own) > 0}

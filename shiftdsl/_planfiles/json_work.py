"""The people of a plan's JSON under a spec, by the names of their roles and days."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from shiftdsl._basics.calendar import DAY_MINUTES, clock_minutes
from shiftdsl._basics.text import listed, quoted
from shiftdsl._plan.plan import Tour, shift_of
from shiftdsl._plan.rules import shift_text
from shiftdsl._planfiles.json_plan import Entry, check_format, listed_tour, planned_shift
from shiftdsl._planfiles.names import find_name, unknown
from shiftdsl._planfiles.people import by_shift, people_by_day
from shiftdsl._planfiles.rows import EVERY_DAY_NOTE
from shiftdsl._planfiles.work import Person, Work
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._problem.tours import TourRule
from shiftdsl._tables.grid import TableError


def work_of(data: Any, problem: Problem, notes: list[str]) -> Iterator[Work]:
    root = Entry(data)
    check_format(root)
    if root["shifts"].value is None:
        root.fail('has no "shifts"', "give a file from `shiftdsl run --out plan.json`")
    calendar = problem.calendar
    days = root["days"].each(Entry.text) or calendar.days
    rows = root["shifts"].each(lambda entry: planned_shift(entry, len(days)))
    if not rows and root["status"].value in ("infeasible", "unknown"):
        root.fail("is from a run that found none")
    if len(days) == 1 < len(calendar.days) and days[0] not in calendar.days:
        notes.append(EVERY_DAY_NOTE)
    for row in rows:
        for name, by_day in row.staff.items():
            for day, people in zip(days, by_day, strict=True):
                for index in _spec_days(day, days, problem) if people else ():
                    yield Work(shift_of(row), row.template, _role(name, problem), index, people)


def edited_tours(
    data: Any, work: Sequence[Work], problem: Problem, notes: list[str]
) -> Iterator[Work]:
    """Tours as we derive them say no more than the shifts do, and so are passed over."""
    if not problem.has_tours:
        return
    tours = Entry(data)["tours"].each(listed_tour)
    days, edited = problem.calendar.days, set()
    for key, own in by_shift(tour for tour in tours if tour.people).items():
        shift, role = _shift(key), _role(key.skill, problem)
        staffed: Counter[str] = Counter()
        for each in work:
            if (each.shift[:2], each.template, each.role) == (shift[:2], key.template, role):
                staffed[days[each.day]] += each.people
        adds_up = people_by_day(own) == staffed
        if not adds_up:
            whose = f"{shift_text(shift)} for {quoted(key.skill)}"
            notes.append(f'The "tours" of {whose} do not add up to its "staff", which was scored.')
        if not adds_up or not _are_derived(own, days):
            edited.update(own)
    for number, tour in enumerate(tours):
        for day in tour.days if tour in edited else ():
            if day not in days:
                raise unknown("day", day, days)
            who = tour.template, _role(tour.skill, problem), days.index(day), tour.people
            yield Work(_shift(tour), *who, person=Person("", source=f"tours[{number}]"))


def _are_derived(tours: Sequence[Tour], days: Sequence[str]) -> bool:
    people = people_by_day(tours)
    if not tours[0].days or people.keys() - set(days):
        return False
    given = {tuple(map(days.index, tour.days)): tour.people for tour in tours}
    rules = (TourRule(len(tours[0].days), in_a_row) for in_a_row in (False, True))
    return any(rule.split([people[day] for day in days]) == given for rule in rules)


def _shift(tour: Tour) -> Shift:
    return Shift(clock_minutes(tour.start) % DAY_MINUTES, tour.minutes)


def _role(name: str, problem: Problem) -> int:
    if (role := find_name(name, problem.role_names)) is None:
        raise unknown("skill", name, problem.role_names)
    return role


def _spec_days(day: str, days: tuple[str, ...], problem: Problem) -> tuple[int, ...]:
    calendar = problem.calendar
    if len(days) > 1 == len(calendar.days):
        raise TableError(f"it has the days {listed(days)}, but the spec has only one day")
    if day in calendar.days:
        return (calendar.days.index(day),)
    if len(days) > 1:
        raise unknown("day", day, calendar.days)
    return calendar.working_days

"""Lists the ways to work, by trying every start, length and break, and the limits on people."""

from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

from tests.oracle.workplace import DAY, HOUR


class Shift(NamedTuple):
    """What the limits count."""

    start: int
    minutes: int
    breaks: tuple[range, ...]  # the minutes of each, from the start of the shift


class Duty(NamedTuple):
    """What one person can be asked to do. A plan is a number of people for each duty."""

    template: str
    shift: Shift
    day: str
    skill: str
    slots: frozenset[int]  # those that it covers
    wage: Fraction


class HeadCount(NamedTuple):
    """Bounds on the people of some duties, which are given by their places in the list."""

    duties: list[int]
    least: int
    most: int | None


def shifts_of(template, slot):
    for start, length in product(template.starts, template.lengths):
        if _ends_in_time(template, start + length):
            places = [_break_places(rule, start, length, slot) for rule in template.breaks]
            gap = slot if template.break_gap is None else template.break_gap
            for breaks in product(*places):
                if all(later.start - earlier.stop >= gap for earlier, later in pairwise(breaks)):
                    yield Shift(start % DAY, length, breaks)


def _ends_in_time(template, end):
    if template.end_by is None:
        return True
    latest = template.end_by % DAY
    return end <= (latest if latest > template.starts[0] else latest + DAY)


def _break_places(rule, start, length, slot):
    places = [range(offset, offset + rule.minutes) for offset in range(0, length, slot)]
    return [
        place
        for place in places
        if place.start >= rule.not_in_first
        and place.stop <= length - rule.not_in_last
        and (not rule.between or _is_inside(start + place.start, rule.minutes, rule.between))
    ]


def _is_inside(start, minutes, stretch):
    return (start - stretch.start) % DAY + minutes <= stretch.minutes


def duties_of(workplace):
    duties = []
    for template in workplace.templates:
        days, skills = template.days or workplace.days, template.skills or workplace.skills
        for shift, day, skill in product(shifts_of(template, workplace.slot), days, skills):
            slots = _covered_slots(workplace, shift, day)
            duties.append(Duty(template.name, shift, day, skill, slots, _wage(template, shift)))
    return duties


def _covered_slots(workplace, shift, day):
    def touched(minutes):
        return {workplace.slot_at(day, shift.start + minute) for minute in minutes[::step]}

    step = workplace.slot  # a shift and its breaks start on the grid
    return frozenset(touched(range(shift.minutes)).difference(*map(touched, shift.breaks)))


def _wage(template, shift):
    if template.is_hourly:
        return template.cost * Fraction(shift.minutes - sum(map(len, shift.breaks)), HOUR)
    return template.cost


def is_short(workplace, shift):
    return shift.minutes <= workplace.limits.short_length


def head_counts(workplace, duties):
    def those_with(**wanted):
        return [
            index
            for index, duty in enumerate(duties)
            if all(getattr(duty, name) == value for name, value in wanted.items())
        ]

    for template in workplace.templates:
        for day in template.days or workplace.days:
            own = those_with(template=template.name, day=day)
            yield HeadCount(own, template.least_staff, template.most_staff)
    for day in workplace.days:
        yield HeadCount(those_with(day=day), 0, workplace.limits.staff)
        for skill, most in workplace.limits.staff_for.items():
            yield HeadCount(those_with(day=day, skill=skill), 0, most)

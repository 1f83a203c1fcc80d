"""Lists the ways to work, by trying every start, length and break, and the limits on people."""

from fractions import Fraction
from itertools import pairwise, product
from math import floor, inf
from typing import NamedTuple

from tests.oracle.workplace import DAY, HOUR


class Shift(NamedTuple):
    """What the limits count. In a duty, a staggered one has no breaks."""

    start: int
    minutes: int
    breaks: tuple[range, ...]  # the minutes of each, from the start of the shift
    handover: int = 0


class Duty(NamedTuple):
    """What one person can be asked to do. A plan is a number of people for each duty."""

    template: str
    shift: Shift
    day: str
    skill: str  # or role
    slots: frozenset[int]  # those that it covers
    wage: Fraction
    paid_minutes: int
    worked_minutes: int


class HeadCount(NamedTuple):
    """Bounds on the people of some duties, which are given by their places in the list."""

    duties: list[int]
    least: int
    most: int | None


def shifts_of(template, slot):
    """Each start, length and pattern of breaks, staggered or not."""
    for start, length in product(template.starts, template.lengths):
        if _ends_in_time(template, start + length):
            places = [_break_places(rule, start, length, slot) for rule in _due(template, length)]
            for breaks in product(*places):
                is_handed_over = all(each.start >= template.handover for each in breaks)
                if is_handed_over and _are_well_spaced(template, breaks, length, slot):
                    yield Shift(start % DAY, length, breaks, template.handover)


def _due(template, length):
    return [rule for rule in template.breaks if length > rule.if_longer_than]


def _are_well_spaced(template, breaks, length, slot):
    gap = slot if template.break_gap is None else template.break_gap
    if any(later.start - earlier.stop < gap for earlier, later in pairwise(breaks)):
        return False
    if template.longest_stretch is None:
        return True
    worked = 0
    for minute in range(length):
        worked = 0 if any(minute in each for each in breaks) else worked + 1
        if worked > template.longest_stretch:
            return False
    return True


def _ends_in_time(template, end):
    if template.end_by is None:
        return True
    latest = template.end_by % DAY
    return end <= (latest if latest > template.starts[0] else latest + DAY)


def _break_places(rule, start, length, slot):
    lengths = range(rule.minutes, (rule.up_to or rule.minutes) + 1, slot)
    places = [range(at, at + minutes) for at in range(0, length, slot) for minutes in lengths]
    return [
        place
        for place in places
        if place.start >= rule.not_in_first
        and place.stop <= length - rule.not_in_last
        and (not rule.between or _is_inside(start + place.start, len(place), rule.between))
        and (not rule.after or rule.after[0] <= place.start <= rule.after[1])
        and (rule.at is None or (start + place.start) % DAY == rule.at)
    ]


def _is_inside(start, minutes, stretch):
    return (start - stretch.start) % DAY + minutes <= stretch.minutes


def duties_of(workplace):
    duties, open_minutes = [], _open_minutes(workplace)
    for template in workplace.templates:
        days = template.days or workplace.days
        skills = template.skills or workplace.kinds_of_people
        for shift, day, skill in product(shifts_of(template, workplace.slot), days, skills):
            if workplace.openings and not _minutes(workplace, day, *shift[:2]) <= open_minutes:
                continue
            slots = _covered_slots(workplace, shift, day)
            counted = shift._replace(breaks=()) if template.is_staggered else shift
            paid = _paid_minutes(template, shift)
            wage = _wage(workplace, template, day, skill, paid)
            worked = shift.minutes - sum(map(len, shift.breaks))
            duties.append(Duty(template.name, counted, day, skill, slots, wage, len(paid), worked))
    return duties


def _open_minutes(workplace):
    return {
        minute
        for line in workplace.openings
        for day in line.days or workplace.days
        for minute in _minutes(workplace, day, *line.stretch)
    }


def _minutes(workplace, day, start, count):
    first = workplace.cycle.index(day) * DAY + start
    return {minute % (len(workplace.cycle) * DAY) for minute in range(first, first + count)}


def _covered_slots(workplace, shift, day):
    def touched(minutes):
        return {workplace.slot_at(day, shift.start + minute) for minute in minutes[::step]}

    step = workplace.slot  # a shift and its breaks start on the grid
    away = map(touched, (range(shift.handover), *shift.breaks))
    return frozenset(touched(range(shift.minutes)).difference(*away))


def _paid_minutes(template, shift):
    """Each of them, from 00:00 of the shift's day."""
    taken = zip(_due(template, shift.minutes), shift.breaks, strict=True)
    unpaid = {minute for rule, minutes in taken if not rule.is_paid for minute in minutes}
    return [shift.start + minute for minute in range(shift.minutes) if minute not in unpaid]


def _wage(workplace, template, day, skill, paid_minutes):
    cost, is_hourly = template.cost_for.get(skill, (template.cost, template.is_hourly))
    if not is_hourly:
        return cost
    extra = sum(
        premium.share * sum(_earns(workplace, premium, day, minute) for minute in paid_minutes)
        for premium in workplace.premiums
    )
    return cost * Fraction(len(paid_minutes) + extra, HOUR)


def _earns(workplace, premium, day, minute):
    cycle = workplace.cycle
    by_calendar = cycle[(cycle.index(day) + minute // DAY) % len(cycle)]
    if premium.days and by_calendar not in premium.days:
        return False
    return not premium.stretch or _is_inside(minute, 1, premium.stretch)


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
    for skill, most in workplace.limits.at_work.items():
        counted = those_with(skill=skill) if skill else those_with()
        for slot in range(workplace.slot_count):
            yield HeadCount([index for index in counted if slot in duties[index].slots], 0, most)


def most_short(workplace, skill):
    """For each slot, the greatest shortfall that keeps every line."""
    limits = workplace.limits
    lines = [most for whom, most in limits.shortfall.items() if whom in (None, skill)]
    if not limits.allows_understaffing:
        lines.append(0)
    if not lines:
        return [inf] * workplace.slot_count
    return [
        min(floor(m * demand) if isinstance(m, Fraction) else m for m in lines)
        for demand in workplace.planned_work(skill)
    ]

"""Lists the limits on hours, shares and means, and every set of days that a tour may have."""

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from tests.oracle.workplace import HOUR


class Team(NamedTuple):
    """Those who are hired for one template, shift and skill."""

    duties: dict[str, list[int]]  # for each day of the cycle, their places in the list
    day_sets: list[frozenset[str]]
    template: str


class Inequality(NamedTuple):
    """The people of each duty, times its factor, add up to at least this."""

    factors: list
    least: int


def day_sets(workplace, template):
    cycle = workplace.cycle
    sets = [
        frozenset(days) for days in combinations(template.days or workplace.days, template.works)
    ]
    if not template.in_a_row:
        return sets
    runs = [set((cycle * 2)[first : first + template.works]) for first in range(len(cycle))]
    return [days for days in sets if days in runs]


def teams(workplace, duties):
    for template in workplace.templates:
        members = defaultdict(lambda: {day: [] for day in workplace.cycle})
        for index, duty in enumerate(duties):
            if template.works and duty.template == template.name:
                members[duty.shift, duty.skill][duty.day].append(index)
        for own in members.values():
            yield Team(own, day_sets(workplace, template), template.name)


def totals(workplace, duties):
    def each(amount, **wanted):
        """A person's part in a total, for each duty. What is wanted as None may be anything."""
        return [
            getattr(duty, amount, 1)
            if all(value in (None, getattr(duty, name)) for name, value in wanted.items())
            else 0
            for duty in duties
        ]

    for template in workplace.templates:
        paid = each("paid_minutes", template=template.name)
        if template.hours:
            yield from _hours(paid, template.hours)
        if template.hours_share:
            yield from _ratio(paid, each("paid_minutes"), template.hours_share)
        for day in (template.days or workplace.days) if template.staff_share else ():
            own = each("person", template=template.name, day=day)
            yield from _ratio(own, each("person", day=day), template.staff_share)
    for skill, bounds in workplace.limits.hours.items():
        yield from _hours(each("paid_minutes", skill=skill), bounds)
    for skill, bounds in workplace.limits.mean_length.items():
        yield from _ratio(each("worked_minutes", skill=skill), each("person", skill=skill), bounds)


def _hours(minutes, bounds):
    yield Inequality(minutes, bounds.least * HOUR)
    if bounds.most is not None:
        yield Inequality([-each for each in minutes], -bounds.most * HOUR)


def _ratio(parts, wholes, bounds):
    """Multiplied out, so it holds where there is nobody."""
    pairs = list(zip(parts, wholes, strict=True))
    above, below = bounds.least.as_integer_ratio()
    yield Inequality([part * below - whole * above for part, whole in pairs], 0)
    if bounds.most is not None:
        above, below = bounds.most.as_integer_ratio()
        yield Inequality([whole * above - part * below for part, whole in pairs], 0)

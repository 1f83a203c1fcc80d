"""What a plan's crews add up to: the totals that limits look at, and the tours."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from shiftdsl._basics.calendar import clock
from shiftdsl._basics.text import plain_number
from shiftdsl._plan.crews import Crew, Terms, fitting_options, named_template, template_of
from shiftdsl._plan.plan import LimitUse, Tour
from shiftdsl._problem.limits import OF_PEOPLE, Limit, Total
from shiftdsl._problem.problem import Problem
from shiftdsl._problem.tours import Days


class Hired(NamedTuple):
    """The people of one role on one option whose template has `works`."""

    option: int
    role: int
    people: list[int]  # by day
    tours: dict[Days, int] | None  # None where no tours make up those numbers


def linear_values(
    problem: Problem, crews: Sequence[Crew], terms: Mapping[Crew, Terms]
) -> dict[Limit, Fraction]:
    """Returns each linear limit's value. A share or mean over nobody is left out, and so holds."""
    sums: dict[tuple[str, int], Counter[tuple[int | None, int]]] = defaultdict(Counter)
    for crew in crews if problem.linear_limits else ():
        who, paid = (template_of(problem, crew), crew.role), terms[crew].paid_breaks
        sums["people", crew.day][who] += crew.people
        sums["paid_minutes", crew.day][who] += crew.people * crew.duty.paid_minutes(paid)
        sums["worked_minutes", crew.day][who] += crew.people * crew.duty.worked_minutes

    def added_up(total: Total) -> int:
        days = range(len(problem.calendar.days)) if total.day is None else [total.day]
        parts = ((day, *item) for day in days for item in sums[total.measure, day].items())
        return sum(n for day, (template, role), n in parts if total.counts(template, day, role))

    return {
        limit: Fraction(added_up(limit.total), units)
        for limit in problem.linear_limits
        if (units := added_up(limit.per) if limit.per else 1)
    }


def people_at_work(limit: Limit, at_work: Sequence[Sequence[int]]) -> list[int]:
    """Returns, by slot, the people at work whom a limit counts."""
    curves = (curve for role, curve in enumerate(at_work) if limit.total.role in (None, role))
    return [sum(people) for people in zip(*curves, strict=True)]


def limit_uses(
    problem: Problem, values: Mapping[Limit, Fraction], at_work: Sequence[Sequence[int]]
) -> Iterator[LimitUse]:
    seats = {x: Fraction(max(people_at_work(x, at_work))) for x in problem.limits_on("at_work")}
    others = (x for x in values if x.total.measure not in OF_PEOPLE)
    for limit in (*problem.linear_limits, *seats, *others):
        used, least, most = (
            None if value is None else plain_number(limit.as_shown(value))
            for value in (values.get(limit, seats.get(limit)), limit.least or None, limit.most)
        )
        day = None if limit.total.day is None else problem.calendar.days[limit.total.day]
        yield LimitUse(limit.rule, day, limit.unit, used, least, most)


def hired_people(problem: Problem, crews: Sequence[Crew]) -> list[Hired]:
    if not problem.has_tours:
        return []
    by_day: dict[tuple[int, int], list[int]] = defaultdict(lambda: [0] * len(problem.calendar.days))
    used = {(crew.option, crew.role) for crew in crews}
    for crew in crews:
        option = _option_but_for_breaks(problem, crew, used) if crew.option is None else crew.option
        if option is not None and problem.contract_of(option).tour:
            by_day[option, crew.role][crew.day] += crew.people
    return [
        Hired(option, role, people, rule.split(people))
        for (option, role), people in sorted(by_day.items())
        if (rule := problem.contract_of(option).tour)
    ]


def _option_but_for_breaks(
    problem: Problem, crew: Crew, used: set[tuple[int | None, int]]
) -> int | None:
    """Returns an option of the crew's named template with its times: if possible, one in use.

    People with wrong or missing breaks are still hired.
    """
    named = named_template(problem, crew)
    fitting = fitting_options(problem, crew, any_breaks=True)
    options = (option for template, option in fitting if template == named)
    return max(options, key=lambda option: (option, crew.role) in used, default=None)


def tours_of(problem: Problem, hired: Sequence[Hired]) -> Iterator[Tour]:
    for option, role, _, tours in hired:
        shift, template = problem.shift_of(option), problem.template_of(option)
        for days, people in sorted((tours or {}).items()):
            names = tuple(problem.calendar.days[day] for day in days)
            skill = problem.roles[role].name
            yield Tour(template.name, clock(shift.start), shift.minutes, skill, names, people)

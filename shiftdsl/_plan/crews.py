"""The people of a plan: which templates allow them, and how they are paid and counted."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem


class Crew(NamedTuple):
    """People of one role on one duty on one day."""

    duty: Shift
    day: int
    role: int
    people: int
    option: int | None  # None where no template allows them
    named: str | None = None  # the template that the row names


class Terms(NamedTuple):
    """How a crew is paid and counted."""

    wage: Fraction = Fraction()  # of one person, with the premium
    premium: Fraction = Fraction()
    paid_breaks: tuple[bool, ...] = ()
    is_staggered: bool = False
    assumed_from: str | None = None  # if no template allows the crew, the one whose terms are used
    handover: int = 0

    def shift(self, duty: Shift) -> Shift:
        return duty._replace(
            breaks=() if self.is_staggered else duty.breaks, handover=self.handover
        )


def fitting_templates(problem: Problem, crew: Crew, any_breaks: bool = False) -> dict[int, int]:
    """Returns each template that allows a crew, with the first option under which it does."""
    fitting: dict[int, int] = {}
    for template, option in fitting_options(problem, crew, any_breaks):
        fitting.setdefault(template, option)
    return fitting


def fitting_options(problem: Problem, crew: Crew, any_breaks: bool) -> Iterator[tuple[int, int]]:
    """Yields each pair of a template and an option that allows a crew.

    With `any_breaks`, only the start and the length must fit.
    """
    day_role = crew.day, crew.role
    for option in (options_like if any_breaks else options_of)(problem, crew.duty):
        if day_role in (contract := problem.contract_of(option)).allowed:
            for number in contract.templates:
                if day_role in problem.templates[number].allowed:
                    yield number, option


def options_at(problem: Problem, shift: Shift) -> Sequence[int]:
    """Returns the options with a shift's times and breaks, whatever their handover."""
    return _options_between(
        problem, shift._replace(handover=0), shift._replace(handover=DAY_MINUTES)
    )


def _options_between(problem: Problem, least: Shift, too_great: Shift) -> list[int]:
    first, end = (bisect_left(problem.shifts, shift) for shift in (least, too_great))
    return [option for index in range(first, end) for option in problem.option_range(index)]


def options_of(problem: Problem, duty: Shift) -> list[int]:
    """Returns the options that allow a duty, staggered ones first, as they make fewer shifts."""
    staggered = (
        option
        for option in options_at(problem, duty._replace(breaks=()))
        if (stagger := problem.contract_of(option).stagger) and stagger.admits(duty.breaks)
    )
    together = (o for o in options_at(problem, duty) if not problem.contract_of(o).stagger)
    return [*staggered, *together]


def options_like(problem: Problem, duty: Shift) -> list[int]:
    """Returns the options with a duty's start and length, whatever their breaks."""
    start, minutes = duty.start, duty.minutes
    return _options_between(problem, Shift(start, minutes), Shift(start, minutes + 1))


def terms_of(problem: Problem, crew: Crew) -> Terms:
    """Returns how a crew is paid and counted.

    People outside every template are still paid, or breaking a rule would look cheap.
    """
    if crew.option is not None:
        contract = problem.contract_of(crew.option)
        wage = _wage(problem, crew, contract.wages, contract.rates, contract.paid_breaks)
        handover = problem.shift_of(crew.option).handover
        return Terms(*wage, contract.paid_breaks, contract.stagger is not None, None, handover)
    matters = any(
        any(pay.amount for pay in each.pay)
        or each.is_staggered
        or each.paid_breaks
        or each.handover
        for each in problem.templates
    )
    nearest = nearest_template(problem, crew) if matters else None
    if nearest is None:
        return Terms()
    template = problem.templates[nearest]
    paid = template.pays_for(crew.duty)
    wage = _wage(problem, crew, template.wages(crew.duty.paid_minutes(paid)), template.rates, paid)
    is_staggered = template.is_staggered and bool(crew.duty.breaks)
    return Terms(*wage, paid, is_staggered, template.name, template.handover)


def _wage(
    problem: Problem,
    crew: Crew,
    wages: Sequence[Fraction],
    rates: Sequence[Fraction],
    paid: Sequence[bool],
) -> tuple[Fraction, Fraction]:
    """Returns one person's wage with its premium, and the premium alone."""
    if not problem.premiums or not rates[crew.role]:
        return wages[crew.role], Fraction()
    size, start = problem.calendar.slot_minutes, crew.day * DAY_MINUTES + crew.duty.start
    unpaid = (each for n, each in enumerate(crew.duty.breaks) if n >= len(paid) or not paid[n])
    minutes: Counter[int] = Counter()  # paid, by slot
    for sign, (offset, length) in ((1, (0, crew.duty.minutes)), *((-1, each) for each in unpaid)):
        first, end = start + offset, start + offset + length
        for slot in range(first // size, -(-end // size)):
            minutes[slot] += sign * (min(end, (slot + 1) * size) - max(first, slot * size))
    shares = ((problem.premiums[slot % len(problem.premiums)], n) for slot, n in minutes.items())
    premium = rates[crew.role] * sum(share * n for share, n in shares if share)
    return wages[crew.role] + premium, premium


def template_of(problem: Problem, crew: Crew) -> int | None:
    """Returns the template whose limits count a crew."""
    if crew.option is not None:
        return problem.contract_of(crew.option).templates[0]
    return named_template(problem, crew)


def named_template(problem: Problem, crew: Crew) -> int | None:
    return next((n for n, each in enumerate(problem.templates) if each.name == crew.named), None)


def nearest_template(problem: Problem, crew: Crew) -> int | None:
    """Returns the template that a crew names, or else the one with the most similar shift."""
    named = named_template(problem, crew)
    if named is not None or not problem.options:
        return named

    def distance(option: int) -> tuple[bool, int]:
        shift = problem.shift_of(option)
        apart = (shift.start - crew.duty.start) % DAY_MINUTES
        minutes = min(apart, DAY_MINUTES - apart) + abs(shift.minutes - crew.duty.minutes)
        return (crew.day, crew.role) not in problem.contract_of(option).allowed, minutes

    return problem.contract_of(min(range(len(problem.options)), key=distance)).templates[0]

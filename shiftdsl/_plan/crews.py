"""Matches the rows of a plan to the problem's options. A typed plan seldom names templates."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._plan.alternatives import Choice, Workday, share_out
from shiftdsl._plan.flow import SINK, SOURCE, Network
from shiftdsl._plan.plan import PlannedShift, shift_of
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.limits import Total
from shiftdsl._problem.problem import Problem


class Crew(NamedTuple):
    """People of one role on one duty on one day."""

    duty: Shift
    day: int
    role: int
    people: int
    option: int | None  # None where no template allows them
    named: str | None = None  # the template that the row names


# So many people, each of whom works all the days of one of these lists.
CrewChoice = tuple[int, Sequence[Sequence[Crew]]]


class Terms(NamedTuple):
    """How a crew is paid and counted."""

    wage: Fraction = Fraction()  # of one person, with the premium
    premium: Fraction = Fraction()
    paid_breaks: tuple[bool, ...] = ()
    is_staggered: bool = False
    assumed_from: str | None = None  # a template, where none allows the crew

    def shift(self, duty: Shift) -> Shift:
        return duty._replace(breaks=()) if self.is_staggered else duty


def options_at(problem: Problem, shift: Shift) -> Sequence[int]:
    index = bisect_left(problem.shifts, shift)
    return problem.option_range(index) if problem.shifts[index : index + 1] == (shift,) else ()


def options_of(problem: Problem, duty: Shift) -> list[int]:
    """Those under which a duty is legal. Staggered ones come first, as they make fewer shifts."""
    staggered = (
        option
        for option in options_at(problem, duty._replace(breaks=()))
        if (stagger := problem.contract_of(option).stagger) and stagger.admits(duty.breaks)
    )
    together = (o for o in options_at(problem, duty) if not problem.contract_of(o).stagger)
    return [*staggered, *together]


def options_like(problem: Problem, duty: Shift) -> list[int]:
    """Those of its start and length, with any breaks."""
    first = bisect_left(problem.shifts, duty._replace(breaks=()))
    end = bisect_left(problem.shifts, Shift(duty.start, duty.minutes + 1))
    return [option for index in range(first, end) for option in problem.option_range(index)]


def terms_of(problem: Problem, crew: Crew) -> Terms:
    """People outside every template are still paid, or breaking a rule would look cheap."""
    if crew.option is not None:
        contract = problem.contract_of(crew.option)
        wage = _wage(problem, crew, contract.wages, contract.rates, contract.paid_breaks)
        return Terms(*wage, contract.paid_breaks, contract.stagger is not None)
    matters = any(
        any(pay.amount for pay in each.pay) or each.is_staggered or each.paid_breaks
        for each in problem.templates
    )
    nearest = _nearest_template(problem, crew) if matters else None
    if nearest is None:
        return Terms()
    template = problem.templates[nearest]
    paid = template.pays_for(crew.duty)
    wage = _wage(problem, crew, template.wages(crew.duty.paid_minutes(paid)), template.rates, paid)
    return Terms(*wage, paid, template.is_staggered and bool(crew.duty.breaks), template.name)


def _wage(
    problem: Problem,
    crew: Crew,
    wages: Sequence[Fraction],
    rates: Sequence[Fraction],
    paid: Sequence[bool],
) -> tuple[Fraction, Fraction]:
    """With its premium, and that premium alone."""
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
    """The template whose limits count a crew."""
    if crew.option is not None:
        return problem.contract_of(crew.option).templates[0]
    return _named_template(problem, crew)


def _named_template(problem: Problem, crew: Crew) -> int | None:
    return next((n for n, each in enumerate(problem.templates) if each.name == crew.named), None)


def match_crews(problem: Problem, rows: Sequence[PlannedShift]) -> list[Crew]:
    settled, choices = _choices(problem, rows)
    if choices and _has_more_than_head_counts(problem):
        ways = [[[crew._replace(option=option)] for option in own] for crew, own in choices]
        people = [crew.people for crew, _ in choices]
        if shares := _shares(problem, list(zip(people, ways, strict=True)), settled):
            pairs = (
                pair for own in zip(ways, shares, strict=True) for pair in zip(*own, strict=True)
            )
            return settled + [crew._replace(people=share) for (crew,), share in pairs if share]
    return settled + _by_head_counts(problem, choices, settled)


def guesses_templates(problem: Problem, rows: Sequence[PlannedShift]) -> bool:
    """Whether other templates for the same rows might break other rules, or fewer."""
    return _has_more_than_head_counts(problem) and bool(_choices(problem, rows)[1])


def best_alternatives(
    problem: Problem, choices: Sequence[CrewChoice], settled: Sequence[Crew]
) -> list[list[int]]:
    """The people on each alternative: so that the limits hold, or else on the cheapest."""
    if any(len(ways) > 1 for _, ways in choices) and (shares := _shares(problem, choices, settled)):
        return shares
    shares = []
    for people, ways in choices:
        wages = [sum(terms_of(problem, crew).wage for crew in way) for way in ways]
        cheapest = wages.index(min(wages))
        shares.append([people if number == cheapest else 0 for number in range(len(ways))])
    return shares


def _has_more_than_head_counts(problem: Problem) -> bool:
    return problem.has_tours or any(limit.unit != "people" for limit in problem.linear_limits)


def _shares(
    problem: Problem, choices: Sequence[CrewChoice], settled: Sequence[Crew]
) -> list[list[int]] | None:
    def workday(crew: Crew) -> Workday:
        terms = terms_of(problem, crew)
        amounts = {
            "people": 1,
            "paid_minutes": crew.duty.paid_minutes(terms.paid_breaks),
            "worked_minutes": crew.duty.worked_minutes,
        }
        template = template_of(problem, crew)
        return Workday(template, crew.option, crew.day, crew.role, amounts, terms.wage)

    everyone: list[Choice] = [
        (people, [list(map(workday, way)) for way in ways])
        for people, ways in (*choices, *((crew.people, [[crew]]) for crew in settled))
    ]
    shares = share_out(problem, everyone)
    return shares and shares[: len(choices)]


def _choices(
    problem: Problem, rows: Sequence[PlannedShift]
) -> tuple[list[Crew], list[tuple[Crew, list[int]]]]:
    """The crews that have one option or none, and the others with theirs."""
    settled: list[Crew] = []
    open_choices: list[tuple[Crew, list[int]]] = []
    for crew in _crews(problem, rows):
        cell, named = (crew.day, crew.role), _named_template(problem, crew)
        options = options_of(problem, crew.duty)
        options = [o for o in options if cell in problem.contract_of(o).allowed]
        options = [o for o in options if named in problem.contract_of(o).templates] or options
        if len(options) > 1:
            open_choices.append((crew, options))
        else:
            settled.append(crew._replace(option=options[0] if options else None))
    return settled, open_choices


def _crews(problem: Problem, rows: Sequence[PlannedShift]) -> Iterator[Crew]:
    for row in rows:
        shift = shift_of(row)
        for name, by_day in row.staff.items():
            for day, people in enumerate(by_day):
                if people:
                    yield Crew(
                        shift, day, problem.role_names.index(name), people, None, row.template
                    )


def _by_head_counts(
    problem: Problem, choices: list[tuple[Crew, list[int]]], settled: list[Crew]
) -> list[Crew]:
    """Shares people among templates so that head counts hold if they can, at the least cost."""
    if not choices:
        return []

    def head_count(crew: Crew) -> Total:
        return Total("people", crew.day, template=template_of(problem, crew))

    everyone = sum(crew.people for crew, _ in choices)
    taken: Counter[Total] = Counter()
    for crew in settled:
        taken[head_count(crew)] += crew.people
    network, arcs, penalty = Network(), [], 1
    for index, (crew, options) in enumerate(choices):
        network.add(SOURCE, index, crew.people)
        for option in options:
            choice = crew._replace(option=option)
            cost = problem.in_steps(terms_of(problem, choice).wage)
            arcs.append((choice, network.add(index, head_count(choice), crew.people, cost)))
            penalty += cost
    limits = {limit.total: limit for limit in problem.limits if not limit.per}
    for total in dict.fromkeys(head_count(choice) for choice, _ in arcs):
        least, most = (limits[total].least, limits[total].most) if total in limits else (0, None)
        wanted = max(0, ceil(least) - taken[total])
        room = everyone if most is None else floor(most) - taken[total] - wanted
        network.add(total, SINK, wanted)
        network.add(total, SINK, max(0, room), penalty)
        network.add(total, SINK, everyone, 2 * penalty)
    network.fill()
    return [crew._replace(people=network.flow(arc)) for crew, arc in arcs if network.flow(arc)]


def _nearest_template(problem: Problem, crew: Crew) -> int | None:
    """For people whom no template allows: the one they name, else the one most like their shift."""
    named = _named_template(problem, crew)
    if named is not None or not problem.options:
        return named

    def distance(option: int) -> tuple[bool, int]:
        shift = problem.shift_of(option)
        apart = (shift.start - crew.duty.start) % DAY_MINUTES
        minutes = min(apart, DAY_MINUTES - apart) + abs(shift.minutes - crew.duty.minutes)
        return (crew.day, crew.role) not in problem.contract_of(option).allowed, minutes

    return problem.contract_of(min(range(len(problem.options)), key=distance)).templates[0]

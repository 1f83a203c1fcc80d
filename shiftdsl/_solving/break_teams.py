"""The people of a given plan, grouped by the template whose break rules they follow."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.text import quoted
from shiftdsl._language.spec import Spec, TemplateSpec
from shiftdsl._plan.crews import Crew, match_crews
from shiftdsl._plan.plan import PlannedShift, shift_of
from shiftdsl._plan.rules import shift_text
from shiftdsl._problem.breaks import Placements, placements
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Contract, Option, Problem
from shiftdsl._problem.shifts import frames
from shiftdsl._problem.tours import TourRule


class Team(NamedTuple):
    """People whose breaks are placed as one: on a staggered shift, or a crew on one pattern."""

    shift: Shift  # with its given breaks, unless it is staggered
    template: int | None
    name: str | None
    breaks: Placements | None  # None where they stay as given
    is_staggered: bool = False


Teams = dict[Team, Counter[tuple[int, int]]]  # people by (day, role)


def find_teams(
    spec: Spec, problem: Problem, rows: Sequence[PlannedShift], notes: list[str]
) -> Teams:
    fitting = _with_any_breaks(spec, problem, sorted(set(map(shift_of, rows))))
    teams: Teams = defaultdict(Counter)
    for crew in match_crews(fitting, rows):
        times = shift_text(crew.duty._replace(breaks=()))
        if crew.option is None:
            number, reason = _nearest(spec, problem, crew), "fits no template, and"
        else:
            number = fitting.contract_of(crew.option).templates[0]
            options = fitting.option_range(fitting.options[crew.option].shift)
            fits = sum((crew.day, crew.role) in fitting.contract_of(o).allowed for o in options)
            is_open = fits > 1 and crew.named != spec.templates[number].name
            reason = "fits several templates, and" if is_open else ""
        team = _team(spec, crew, number)
        if team.breaks is None:
            notes.append(f"{times} has no room for its template's breaks, and was left as given.")
        elif reason:
            notes.append(f"{times} {reason} has the breaks of {quoted(team.name or '')}.")
        teams[team][crew.day, crew.role] += crew.people
    return teams


def whole_slots(shift: Shift, slot: int) -> Shift:
    """The part of a shift that lies on the grid, which is all that gives cover."""
    lost = -shift.start % slot
    return Shift((shift.start + lost) % DAY_MINUTES, max(0, shift.minutes - lost) // slot * slot)


def _team(spec: Spec, crew: Crew, number: int | None) -> Team:
    start, minutes, _ = whole_slots(crew.duty, spec.slot_minutes)
    if number is not None and minutes:
        template = spec.templates[number]
        if breaks := placements(template, start, minutes, spec.slot_minutes):
            is_staggered = template.is_staggered and bool(breaks.choices)
            shift = crew.duty._replace(breaks=()) if is_staggered else crew.duty
            return Team(shift, number, template.name, breaks, is_staggered)
    return Team(crew.duty, number, crew.named, None)


def _with_any_breaks(spec: Spec, problem: Problem, duties: list[Shift]) -> Problem:
    """A problem in which a template allows each duty whose start and length it allows."""
    offers = [
        (index, contract)
        for index, duty in enumerate(duties)
        for contract in _contracts(spec, problem, duty)
    ]
    return replace(
        problem,
        shifts=tuple(duties),
        contracts=tuple(contract for _, contract in offers),
        options=tuple(Option(index, number) for number, (index, _) in enumerate(offers)),
    )


def _contracts(spec: Spec, problem: Problem, duty: Shift) -> Iterator[Contract]:
    for number, template in enumerate(spec.templates):
        starts = [s for s in (duty.start, duty.start + DAY_MINUTES) if s in template.starts]
        if not starts or duty.minutes not in template.lengths:
            continue
        lengths = range(duty.minutes, duty.minutes + 1)
        narrowed = replace(template, starts=range(starts[0], starts[0] + 1), lengths=lengths)
        for frame in frames(narrowed, spec):
            terms = problem.templates[number]
            allowed = frozenset(cell for cell in terms.allowed if cell[0] in frame.days)
            minutes, wages = (duty.minutes, duty.minutes), terms.wages(duty.minutes)
            rates = terms.rates if problem.premiums else ()
            tour = TourRule(template.works, template.works_in_a_row) if template.works else None
            yield Contract((number,), allowed, *minutes, wages, rates, (), None, tour)


def _nearest(spec: Spec, problem: Problem, crew: Crew) -> int | None:
    """The template that a crew names, else the one most like its shift."""

    def distance(number: int) -> tuple[bool, bool, int]:
        template = spec.templates[number]
        is_allowed = (crew.day, crew.role) in problem.templates[number].allowed
        return template.name != crew.named, not is_allowed, _minutes_apart(template, crew.duty)

    return min(range(len(spec.templates)), key=distance, default=None)


def _minutes_apart(template: TemplateSpec, duty: Shift) -> int:
    lags = ((start - duty.start) % DAY_MINUTES for start in template.starts)
    by_start = min((min(lag, DAY_MINUTES - lag) for lag in lags), default=DAY_MINUTES)
    by_length = min((abs(n - duty.minutes) for n in template.lengths), default=DAY_MINUTES)
    return by_start + by_length

"""The one scorer. It recomputes a plan from its shifts alone, in exact arithmetic.

With the solvers it shares only the Problem, which includes the slots that a shift works.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from shiftdsl._basics.calendar import clock
from shiftdsl._basics.text import plain_number
from shiftdsl._plan.cover import best_moves
from shiftdsl._plan.crews import Crew, Terms, match_crews, terms_of
from shiftdsl._plan.plan import (
    Coverage,
    Move,
    PeakMoves,
    Plan,
    PlannedShift,
    Status,
    planned,
)
from shiftdsl._plan.rules import broken_rules, shift_text
from shiftdsl._problem.problem import Peak, Problem, Shift, Staffing


class Scored(NamedTuple):
    plan: Plan
    objective: Fraction  # exact


def score_shifts(problem: Problem, rows: Sequence[PlannedShift]) -> Plan:
    """Scores any rows, with the best use of smoothing, and lists the rules that they break."""
    return _score(problem, match_crews(problem, rows)).plan


def score_staffing(problem: Problem, staffing: Staffing) -> Scored:
    crews = []
    for (option, day, skill, *offsets), people in staffing.items():
        contract, duty = problem.contract_of(option), problem.duty_of(option, offsets)
        keeps_breaks = contract.stagger.admits(duty.breaks) if contract.stagger else not offsets
        is_allowed = (day, skill) in contract.allowed and people > 0 and keeps_breaks
        if people:
            crews.append(Crew(duty, day, skill, people, option if is_allowed else None))
    return _score(problem, crews)


def staffing_of(problem: Problem, rows: Sequence[PlannedShift]) -> Staffing | None:
    """A plan's rows as a solver has them, or None where no template allows one of them."""
    known = {*problem.skills}
    if any(row.staff.keys() - known for row in rows):
        return None
    staffing: dict[tuple[int, ...], int] = defaultdict(int)
    for crew in match_crews(problem, rows):
        if crew.option is None:
            return None
        breaks = crew.duty.breaks if problem.contract_of(crew.option).stagger else ()
        staffing[crew.option, crew.day, crew.skill, *(at for at, _ in breaks)] += crew.people
    return dict(staffing)


def no_plan(problem: Problem, status: Status) -> Plan:
    nobody = (0,) * problem.calendar.slot_count
    return Plan(
        title=problem.title,
        slot_minutes=problem.calendar.slot_minutes,
        days=problem.calendar.days,
        status=status,
        skills={
            name: Coverage(demand, demand, nobody)
            for name, demand in zip(problem.skills, problem.demand, strict=True)
        },
    )


def _score(problem: Problem, crews: Sequence[Crew]) -> Scored:
    staffed = [[0] * problem.calendar.slot_count for _ in problem.skills]
    for crew in crews:
        for slot in problem.covered_slots(crew.duty, crew.day):
            staffed[crew.skill][slot] += crew.people
    changes = best_moves(problem, staffed)
    smoothed = [list(demand) for demand in problem.demand]
    for peak, moves in zip(problem.peaks, changes, strict=True):
        for slot, change in moves.items():
            smoothed[peak.skill][slot] += change
    over = [_excess(*pair) for pair in zip(staffed, smoothed, strict=True)]
    under = [_excess(*pair) for pair in zip(smoothed, staffed, strict=True)]
    moved = sum(change for moves in changes for change in moves.values() if change > 0)
    terms = {crew: terms_of(problem, crew) for crew in crews}
    used = {terms[crew].shift(crew.duty) for crew in crews}
    costs = {
        "over": _weighted(zip(problem.over_weights, over, strict=True)),
        "under": _weighted(zip(problem.under_weights, under, strict=True)),
        "wages": _weighted((terms[crew].wage, crew.people) for crew in crews),
        "shifts": problem.shift_weight * len(used),
        "moves": problem.move_weight * moved,
    }
    objective = sum(costs.values(), Fraction())
    skills = {
        name: Coverage(problem.demand[skill], tuple(smoothed[skill]), tuple(staffed[skill]))
        for skill, name in enumerate(problem.skills)
    }
    broken = broken_rules(problem, crews, used, skills)
    plan = Plan(
        title=problem.title,
        slot_minutes=problem.calendar.slot_minutes,
        days=problem.calendar.days,
        status="infeasible" if broken else "feasible",
        skills=skills,
        shifts=tuple(_rows(problem, crews, terms)),
        peaks=tuple(
            _peak_moves(problem, *pair) for pair in zip(problem.peaks, changes, strict=True)
        ),
        objective=plain_number(objective),
        over=sum(over),
        under=sum(under),
        moved=moved,
        costs={part: plain_number(cost) for part, cost in costs.items()},
        broken=broken,
        messages=tuple(dict.fromkeys(_assumptions(terms))),
    )
    return Scored(plan, objective)


def _excess(curve: Sequence[int], other: Sequence[int]) -> int:
    return sum(a - b for a, b in zip(curve, other, strict=True) if a > b)


def _weighted(pairs: Iterable[tuple[Fraction, int]]) -> Fraction:
    return sum((weight * count for weight, count in pairs if weight), Fraction())


def _assumptions(terms: Mapping[Crew, Terms]) -> Iterator[str]:
    for crew, own in terms.items():
        if own.assumed_from and own.wage:
            yield f'{shift_text(crew.duty)} is paid as template "{own.assumed_from}".'


def _rows(
    problem: Problem, crews: Sequence[Crew], terms: Mapping[Crew, Terms]
) -> Iterator[PlannedShift]:
    """In the order of their shifts, so that the entries of a staggered one stand together."""
    groups: dict[tuple[Shift, tuple[int, ...], str, Shift], list[Crew]] = defaultdict(list)
    for crew in crews:
        templates = () if crew.option is None else problem.contract_of(crew.option).templates
        named = "" if templates else crew.named or ""
        groups[terms[crew].shift(crew.duty), templates, named, crew.duty].append(crew)
    for (_, templates, named, duty), group in sorted(groups.items(), key=lambda item: item[0]):
        staff = [[0] * len(problem.calendar.days) for _ in problem.skills]
        for crew in group:
            staff[crew.skill][crew.day] += crew.people
        by_skill = dict(zip(problem.skills, map(tuple, staff), strict=True))
        template = _template_name(problem, templates, group) if templates else named or None
        own = terms[group[0]]
        yield planned(duty, template, by_skill, own.paid_breaks, own.is_staggered)


def _template_name(problem: Problem, numbers: tuple[int, ...], crews: Sequence[Crew]) -> str:
    """Of the templates that share a contract, the first that allows the most of its people."""
    worked = {(crew.day, crew.skill) for crew in crews}
    templates = (problem.templates[index] for index in numbers)
    return max(templates, key=lambda template: len(template.allowed & worked)).name


def _peak_moves(problem: Problem, peak: Peak, changes: dict[int, int]) -> PeakMoves:
    minutes = problem.calendar.slot_minutes
    slots = sorted(changes, key=lambda slot: (changes[slot] > 0, slot))
    moves = tuple(Move(slot, clock(slot * minutes), changes[slot]) for slot in slots)
    return PeakMoves(problem.skills[peak.skill], peak.budget, moves, peak.slots)

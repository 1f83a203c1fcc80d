"""The one scorer. It recomputes a plan from its shifts alone, in exact arithmetic.

With the solvers it shares only the Problem, which includes the slots that a shift works.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple

from shiftdsl._basics.calendar import clock
from shiftdsl._basics.text import counted, plain_number
from shiftdsl._plan.cover import BestCover, Curves, DemandCover, Flows, GivenCover
from shiftdsl._plan.crews import Crew, Terms, terms_of
from shiftdsl._plan.jobs import count_moved, job_breaches, planned_jobs
from shiftdsl._plan.matching import match_crews
from shiftdsl._plan.plan import (
    Coverage,
    Move,
    PeakMoves,
    Plan,
    PlannedShift,
    Rota,
    ScenarioResult,
    Status,
    planned,
)
from shiftdsl._plan.rotas import with_rotas
from shiftdsl._plan.rules import broken_rules, shift_text
from shiftdsl._plan.service import service_values
from shiftdsl._plan.totals import hired_people, limit_uses, linear_values, tours_of
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.jobs import JobMoves
from shiftdsl._problem.problem import Problem, Staffing, people_by_posting


class Fit(NamedTuple):
    """How well the people at work fit the demand of one scenario."""

    cover: DemandCover
    skills: dict[str, Coverage]
    amounts: dict[str, int]  # "over", "under" and "moves", in slots of one person
    costs: dict[str, Fraction]  # the same, weighted


def fit(problem: Problem, at_work: Curves, flows: Flows | None = None) -> Fit:
    """Measures the people at work against the demand of one scenario."""
    cover = GivenCover(problem, at_work, flows) if flows else BestCover(problem, at_work)
    over = [_excess(*pair) for pair in zip(cover.staffed, cover.smoothed, strict=True)]
    under = [_excess(*pair) for pair in zip(cover.smoothed, cover.staffed, strict=True)]
    moved = cover.waited + sum(n for moves in cover.moves for n in moves.values() if n > 0)
    costs = {
        "over": weighted(zip(problem.over_weights, over, strict=True)),
        "under": weighted(zip(problem.under_weights, under, strict=True)),
        "moves": problem.move_weight * moved,
    }
    skills = {
        name: Coverage(
            problem.planned_demand[skill],
            tuple(cover.smoothed[skill]),
            tuple(cover.staffed[skill]),
            tuple(cover.waiting[skill]) if skill in cover.waiting else None,
        )
        for skill, name in enumerate(problem.skills)
    }
    return Fit(cover, skills, {"over": sum(over), "under": sum(under), "moves": moved}, costs)


def weighted(pairs: Iterable[tuple[Fraction, int]]) -> Fraction:
    return sum((weight * count for weight, count in pairs if weight), Fraction())


def mean(values: Sequence[float]) -> float:
    whole, rest = divmod(sum(values), len(values))
    return plain_number(Fraction(sum(values)) / len(values)) if rest else whole


def mean_curve(curves: Sequence[Sequence[float]]) -> tuple[float, ...]:
    return tuple(curves[0] if len(curves) == 1 else map(mean, zip(*curves, strict=True)))


def mean_skills(skills: Sequence[Mapping[str, Coverage]]) -> dict[str, Coverage]:
    def of(name: str) -> Coverage:
        lines = [each[name] for each in skills]
        return Coverage(
            mean_curve([line.demand for line in lines]),
            mean_curve([line.smoothed for line in lines]),
            mean_curve([line.staffed for line in lines]),
            lines[0].waiting and mean_curve([line.waiting or () for line in lines]),
        )

    return {name: of(name) for name in skills[0]}


def mean_roles(problem: Problem, fits: Sequence[Fit]) -> dict[str, dict[str, tuple[float, ...]]]:
    return {
        problem.roles[role].name: {
            problem.skills[skill]: mean_curve([each.cover.allocation[role][skill] for each in fits])
            for skill in skills
        }
        for role, skills in fits[0].cover.allocation.items()
    }


def mean_moves(problem: Problem, fits: Sequence[Fit]) -> Iterable[PeakMoves]:
    minutes = problem.calendar.slot_minutes
    for number, peak in enumerate(problem.peaks):
        own = [each.cover.moves[number] for each in fits]
        changes = {slot: mean([each[slot] for each in own]) for slot in set().union(*own)}
        slots = sorted(filter(changes.get, changes), key=lambda slot: (changes[slot] > 0, slot))
        moves = tuple(Move(slot, clock(slot * minutes), changes[slot]) for slot in slots)
        budget = mean([each.peaks[number].budget for each in problem.each_scenario])
        yield PeakMoves(problem.skills[peak.skill], budget, moves, peak.slots)


def _excess(curve: Sequence[int], other: Sequence[int]) -> int:
    return sum(a - b for a, b in zip(curve, other, strict=True) if a > b)


class Scored(NamedTuple):
    plan: Plan
    objective: Fraction  # exact


def score_shifts(problem: Problem, rows: Sequence[PlannedShift], job_moves: JobMoves = ()) -> Plan:
    """Scores any rows, with the best use of smoothing, and lists the rules that they break.

    Rotas are left to `with_rotas`.
    """
    return _score(problem, match_crews(problem, rows), job_moves).plan


def score_staffing(
    problem: Problem,
    staffing: Staffing,
    job_moves: JobMoves = (),
    flows: Sequence[Flows] = (),
    rotas: Sequence[Rota] = (),
) -> Scored:
    """Scores a solver's plan, with the best cover unless it has `flows` for each scenario."""
    crews = []
    for (option, day, role, *offsets), people in staffing.items():
        contract, duty = problem.contract_of(option), problem.duty_of(option, offsets)
        keeps_breaks = not offsets
        if stagger := contract.stagger:
            keeps_breaks = len(offsets) == len(stagger.windows) and stagger.admits(duty.breaks)
        is_allowed = (day, role) in contract.allowed and people > 0 and keeps_breaks
        if people:
            crews.append(Crew(duty, day, role, people, option if is_allowed else None))
    plan, objective = _score(problem, crews, job_moves, flows)
    return Scored(with_rotas(problem, plan, rotas) if problem.rotas else plan, objective)


def staffing_of(problem: Problem, rows: Sequence[PlannedShift]) -> Staffing | None:
    """Returns a plan's rows as a solver's staffing, or None if no template allows some row."""
    known = {*problem.role_names}
    if any(row.staff.keys() - known for row in rows):
        return None
    staffing: dict[tuple[int, ...], int] = defaultdict(int)
    for crew in match_crews(problem, rows):
        if crew.option is None:
            return None
        breaks = crew.duty.breaks if problem.contract_of(crew.option).stagger else ()
        staffing[crew.option, crew.day, crew.role, *(at for at, _ in breaks)] += crew.people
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
            for skill, name in enumerate(problem.skills)
            for demand in [mean_curve([each.demand[skill] for each in problem.each_scenario])]
        },
        jobs=tuple(planned_jobs(problem)),
    )


def _score(
    problem: Problem, crews: Sequence[Crew], job_moves: JobMoves, flows: Sequence[Flows] = ()
) -> Scored:
    at_work = [[0] * problem.calendar.slot_count for _ in problem.roles]
    terms = {crew: terms_of(problem, crew) for crew in crews}
    for crew in crews:
        duty = crew.duty._replace(handover=terms[crew].handover)
        for slot in problem.covered_slots(duty, crew.day):
            at_work[crew.role][slot] += crew.people
    scenarios = problem.with_jobs_moved(job_moves).each_scenario
    fits = [fit(each, at_work, own) for each, own in zip_longest(scenarios, flows)]
    used = {terms[crew].shift(crew.duty) for crew in crews}
    fixed_costs = {
        "wages": weighted((terms[crew].wage, crew.people) for crew in crews),
        "shifts": problem.shift_weight * len(used),
        **({"jobs": problem.job_weight * count_moved(job_moves)} if problem.jobs else {}),
    }
    means = {
        part: sum(each.costs[part] for each in fits) / Fraction(len(fits)) for part in fits[0].costs
    }
    costs = {"over": means["over"], "under": means["under"], **fixed_costs, "moves": means["moves"]}
    objective = sum(costs.values(), Fraction())
    skills = [each.skills for each in fits]
    values, hired = linear_values(problem, crews, terms), hired_people(problem, crews)
    counts = {"jobs_moved": count_moved(job_moves), **_against_baseline(problem, crews, used)}
    values |= {
        x: Fraction(n) for x in problem.limits if (n := counts.get(x.total.measure)) is not None
    }
    values |= service_values(problem, skills, job_moves)
    broken = broken_rules(problem, crews, used, values, hired, at_work, skills)
    broken += tuple(job_breaches(problem, job_moves))
    plan = Plan(
        title=problem.title,
        slot_minutes=problem.calendar.slot_minutes,
        days=problem.calendar.days,
        status="infeasible" if broken else "feasible",
        skills=mean_skills(skills),
        shifts=tuple(_rows(problem, crews, terms)),
        peaks=tuple(mean_moves(problem, fits)),
        objective=plain_number(objective),
        over=mean([each.amounts["over"] for each in fits]),
        under=mean([each.amounts["under"] for each in fits]),
        moved=mean([each.amounts["moves"] for each in fits]),
        costs={part: plain_number(cost) for part, cost in costs.items()},
        broken=broken,
        messages=tuple(_assumptions(terms)),
        premiums=plain_number(weighted((terms[crew].premium, crew.people) for crew in crews)),
        currency=problem.currency,
        totals=tuple(limit_uses(problem, values, at_work)),
        tours=tuple(tours_of(problem, hired)),
        roles=mean_roles(problem, fits),
        scenarios=tuple(_scenario_results(problem, fits, sum(fixed_costs.values(), Fraction()))),
        jobs=tuple(planned_jobs(problem, job_moves, skills)),
        changes=counts.get("changes"),
        new_shifts=counts.get("new_shifts"),
    )
    return Scored(plan, objective)


def _against_baseline(problem: Problem, crews: Sequence[Crew], used: set[Shift]) -> dict[str, int]:
    if problem.baseline is None:
        return {}
    people = people_by_posting((*c.duty[:2], c.day, c.role, c.people) for c in crews)
    lost = problem.baseline_people - people
    return {"changes": lost.total(), "new_shifts": sum(map(problem.is_new, used))}


def _scenario_results(
    problem: Problem, fits: list[Fit], fixed_cost: Fraction
) -> Iterator[ScenarioResult]:
    for scenario, own in zip(problem.scenarios, fits, strict=False):
        objective = plain_number(sum(own.costs.values(), fixed_cost))
        yield ScenarioResult(
            scenario.name, objective, own.amounts["over"], own.amounts["under"], own.skills
        )


def _assumptions(terms: Mapping[Crew, Terms]) -> Iterator[str]:
    duties: dict[str, dict[Shift, None]] = defaultdict(dict)
    for crew, own in terms.items():
        if own.assumed_from and own.wage:
            duties[own.assumed_from][crew.duty] = None
    for template, (first, *others) in duties.items():
        more = f" and {counted(len(others), 'other shift')} are" if others else " is"
        yield f'{shift_text(first)}{more} paid as template "{template}".'


def _rows(
    problem: Problem, crews: Sequence[Crew], terms: Mapping[Crew, Terms]
) -> Iterator[PlannedShift]:
    """Yields a plan's rows sorted by shift, so that a staggered shift's rows are adjacent."""
    groups: dict[tuple[Shift, tuple[int, ...], str, Shift], list[Crew]] = defaultdict(list)
    for crew in crews:
        templates = () if crew.option is None else problem.contract_of(crew.option).templates
        named = "" if templates else crew.named or ""
        groups[terms[crew].shift(crew.duty), templates, named, crew.duty].append(crew)
    for (_, templates, named, duty), group in sorted(groups.items(), key=lambda item: item[0]):
        staff = [[0] * len(problem.calendar.days) for _ in problem.roles]
        for crew in group:
            staff[crew.role][crew.day] += crew.people
        by_role = dict(zip(problem.role_names, map(tuple, staff), strict=True))
        template = _template_name(problem, templates, group) if templates else named or None
        own = terms[group[0]]
        yield planned(
            duty._replace(handover=own.handover),
            template,
            by_role,
            own.paid_breaks,
            own.is_staggered,
        )


def _template_name(problem: Problem, numbers: tuple[int, ...], crews: Sequence[Crew]) -> str:
    """Returns the name of whichever of these templates allows most of the crews' days and roles."""
    worked = {(crew.day, crew.role) for crew in crews}
    templates = (problem.templates[index] for index in numbers)
    return max(templates, key=lambda template: len(template.allowed & worked)).name

"""The one scorer. It recomputes a plan from its shifts alone, in exact arithmetic.

With the solvers it shares only the Problem, which includes the slots that a shift works.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from shiftdsl._basics.text import plain_number
from shiftdsl._plan.crews import Crew, Terms, terms_of
from shiftdsl._plan.matching import match_crews
from shiftdsl._plan.outcomes import (
    Fit,
    fit,
    mean,
    mean_curve,
    mean_moves,
    mean_roles,
    mean_skills,
    weighted,
)
from shiftdsl._plan.plan import (
    Coverage,
    Plan,
    PlannedShift,
    ScenarioResult,
    Status,
    planned,
)
from shiftdsl._plan.rules import broken_rules, shift_text
from shiftdsl._plan.totals import hired_people, limit_uses, linear_values, tours_of
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem, Staffing


class Scored(NamedTuple):
    plan: Plan
    objective: Fraction  # exact


def score_shifts(problem: Problem, rows: Sequence[PlannedShift]) -> Plan:
    """Scores any rows, with the best use of smoothing, and lists the rules that they break."""
    return _score(problem, match_crews(problem, rows)).plan


def score_staffing(problem: Problem, staffing: Staffing) -> Scored:
    crews = []
    for (option, day, role, *offsets), people in staffing.items():
        contract, duty = problem.contract_of(option), problem.duty_of(option, offsets)
        keeps_breaks = not offsets
        if stagger := contract.stagger:
            keeps_breaks = len(offsets) == len(stagger.windows) and stagger.admits(duty.breaks)
        is_allowed = (day, role) in contract.allowed and people > 0 and keeps_breaks
        if people:
            crews.append(Crew(duty, day, role, people, option if is_allowed else None))
    return _score(problem, crews)


def staffing_of(problem: Problem, rows: Sequence[PlannedShift]) -> Staffing | None:
    """A plan's rows as a solver has them, or None where no template allows one of them."""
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
    )


def _score(problem: Problem, crews: Sequence[Crew]) -> Scored:
    at_work = [[0] * problem.calendar.slot_count for _ in problem.roles]
    for crew in crews:
        for slot in problem.covered_slots(crew.duty, crew.day):
            at_work[crew.role][slot] += crew.people
    fits = [fit(each, at_work) for each in problem.each_scenario]
    terms = {crew: terms_of(problem, crew) for crew in crews}
    used = {terms[crew].shift(crew.duty) for crew in crews}
    fixed_costs = {
        "wages": weighted((terms[crew].wage, crew.people) for crew in crews),
        "shifts": problem.shift_weight * len(used),
    }
    means = {
        part: sum(each.costs[part] for each in fits) / Fraction(len(fits)) for part in fits[0].costs
    }
    costs = {"over": means["over"], "under": means["under"], **fixed_costs, "moves": means["moves"]}
    objective = sum(costs.values(), Fraction())
    skills = [each.skills for each in fits]
    values, hired = linear_values(problem, crews, terms), hired_people(problem, crews)
    broken = broken_rules(problem, crews, used, values, hired, at_work, skills)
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
        messages=tuple(dict.fromkeys(_assumptions(terms))),
        premiums=plain_number(weighted((terms[crew].premium, crew.people) for crew in crews)),
        currency=problem.currency,
        totals=tuple(limit_uses(problem, values, at_work)),
        tours=tuple(tours_of(problem, hired)),
        roles=mean_roles(problem, fits),
        scenarios=tuple(_scenario_results(problem, fits, sum(fixed_costs.values(), Fraction()))),
    )
    return Scored(plan, objective)


def _scenario_results(
    problem: Problem, fits: list[Fit], fixed_cost: Fraction
) -> Iterator[ScenarioResult]:
    for scenario, own in zip(problem.scenarios, fits, strict=False):
        objective = plain_number(sum(own.costs.values(), fixed_cost))
        yield ScenarioResult(
            scenario.name, objective, own.amounts["over"], own.amounts["under"], own.skills
        )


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
        staff = [[0] * len(problem.calendar.days) for _ in problem.roles]
        for crew in group:
            staff[crew.role][crew.day] += crew.people
        by_role = dict(zip(problem.role_names, map(tuple, staff), strict=True))
        template = _template_name(problem, templates, group) if templates else named or None
        own = terms[group[0]]
        yield planned(duty, template, by_role, own.paid_breaks, own.is_staggered)


def _template_name(problem: Problem, numbers: tuple[int, ...], crews: Sequence[Crew]) -> str:
    """Of the templates that share a contract, the first that allows the most of its people."""
    worked = {(crew.day, crew.role) for crew in crews}
    templates = (problem.templates[index] for index in numbers)
    return max(templates, key=lambda template: len(template.allowed & worked)).name

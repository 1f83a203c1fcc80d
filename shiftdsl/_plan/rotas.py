"""A plan's rotas: whom each must hold, and whether it does."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from math import ceil

from shiftdsl._basics.calendar import WEEKDAYS, clock, clock_minutes, end_clock
from shiftdsl._basics.text import counted
from shiftdsl._language.spec import RotaRules
from shiftdsl._plan.crews import Crew, fitting_templates, named_template, nearest_template
from shiftdsl._plan.plan import Plan, Rota, RotaShift, Week, shift_of
from shiftdsl._plan.rota_rules import rota_breaches
from shiftdsl._problem.problem import Problem

Counts = Counter[tuple[int, RotaShift]]  # people, by day and shift


def rota_shift(problem: Problem, crew: Crew) -> RotaShift:
    """Returns a crew's day as a rota has it. Without breaks, it has its template's paid time."""
    exact = fitting_templates(problem, crew)
    fitting, number = exact or fitting_templates(problem, crew, True), named_template(problem, crew)
    if number not in fitting:
        number = next(iter(fitting)) if fitting else nearest_template(problem, crew)
    duty, template = crew.duty, problem.templates[number or 0]
    paid = duty.paid_minutes(template.pays_for(duty))
    if number in fitting and (exact or not duty.breaks):
        paid = problem.contract_of(fitting[number]).paid_minutes
    return RotaShift(template.name, clock(duty.start), duty.minutes, duty.minutes - paid)


def option_shift(problem: Problem, option: int) -> RotaShift:
    shift, paid = problem.shift_of(option), problem.contract_of(option).paid_minutes
    name = problem.template_of(option).name
    return RotaShift(name, clock(shift.start), shift.minutes, shift.minutes - paid)


def head_counts(problem: Problem, rules: RotaRules, plan: Plan) -> Counts:
    """Returns the people of a plan who belong in a rota."""
    counts, role = Counts(), problem.role_names.index(rules.role)
    for row in plan.shifts:
        for day, people in enumerate(row.staff.get(rules.role, ())):
            crew = Crew(shift_of(row), day, role, people, None, row.template)
            if people and (shift := rota_shift(problem, crew)).template in rules.templates:
                counts[day, shift] += people
    return counts


def rota_of(rules: RotaRules, weeks: Sequence[Week]) -> Rota:
    return Rota(rules.role, len(weeks), ceil(len(weeks) / (1 - rules.absence)), tuple(weeks))


def people_in(weeks: Iterable[Week]) -> Counts:
    return Counts((day, shift) for week in weeks for day, shift in enumerate(week) if shift)


def with_rotas(problem: Problem, plan: Plan, rotas: Sequence[Rota]) -> Plan:
    """Returns a scored plan with these rotas, and with the rules that they break.

    A rota that is not given counts as one of no weeks.
    """
    kept, broken = [], list(plan.broken)
    holders = [rules_for(problem, rota.skill, chain(*rota.weeks)) for rota in rotas]
    for rules in problem.rotas:
        own = [rota for rota, holder in zip(rotas, holders, strict=True) if holder is rules]
        counts = head_counts(problem, rules, plan)
        weeks = _with_paid_time(own[0].weeks if own else (), counts)
        broken += (*_differences(rules, weeks, counts), *rota_breaches(rules, weeks))
        broken += [f"{rules.name} is given {len(own)} times"] * (len(own) > 1)
        kept += [rota_of(rules, weeks)] if weeks else []
    unruled = dict.fromkeys(r.skill for r, holder in zip(rotas, holders, strict=True) if not holder)
    notes = (f'The rota of "{role}" was left out: the spec has none.' for role in unruled)
    status, messages = "infeasible" if broken else plan.status, (*plan.messages, *notes)
    return replace(plan, rotas=tuple(kept), broken=tuple(broken), status=status, messages=messages)


def rules_for(problem: Problem, role: str, days: Iterable[RotaShift | None]) -> RotaRules | None:
    """Returns the role's rota that holds most of these days, or its only one."""
    names = Counter(shift.template for shift in days if shift)
    own = (rules for rules in problem.rotas if rules.role == role)
    return max(own, key=lambda rules: sum(names[name] for name in rules.templates), default=None)


def _with_paid_time(weeks: Sequence[Week], counts: Counts) -> list[Week]:
    """Gives each day the paid time of one of the plan's people: a file need not have it right."""
    left = counts - people_in(weeks)
    spare = people_in(weeks) - counts

    def paid(day: int, shift: RotaShift | None) -> RotaShift | None:
        if shift is None or not spare[day, shift]:
            return shift
        for key in +left:
            if key == (day, replace(shift, unpaid_minutes=key[1].unpaid_minutes)):
                left[key] -= 1
                spare[day, shift] -= 1
                return key[1]
        return shift

    return [tuple(paid(*each) for each in enumerate(week)) for week in weeks]


def _differences(rules: RotaRules, weeks: Sequence[Week], counts: Counts) -> Iterator[str]:
    in_rota = people_in(weeks)
    for number, week in enumerate(weeks, 1):
        if foreign := {day.template for day in week if day} - {*rules.templates}:
            yield f"{rules.name} has {min(foreign)} in week {number}, which is not its template"
            return
    if wrong := sorted((in_rota - counts) + (counts - in_rota)):
        day, shift = key = wrong[0]
        times = f"{shift.start}..{end_clock(clock_minutes(shift.start) + shift.minutes)}"
        more = f", and they differ in {counted(len(wrong) - 1, 'more place')}" if wrong[1:] else ""
        yield (
            f"{rules.name} has {in_rota[key]:,} on {shift.template} {times} on {WEEKDAYS[day]}, "
            f"but the plan has {counts[key]:,}{more}"
        )

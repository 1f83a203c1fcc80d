"""Lowers a Spec to a Problem: which shifts exist, on what contracts, limits and peaks."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import floor

from shiftdsl._basics.calendar import Calendar
from shiftdsl._language.spec import PeakSpec, Spec, TemplateSpec
from shiftdsl._problem.limits import NO_UNDERSTAFFING, Limit, Total
from shiftdsl._problem.problem import Contract, Option, Peak, Problem, Shift, Template
from shiftdsl._problem.shifts import template_shifts


def build_problem(spec: Spec) -> Problem:
    templates = tuple(_template(template, spec) for template in spec.templates)
    offered: dict[Shift, tuple[int, ...]] = {}
    for index, template in enumerate(spec.templates):
        for shift in template_shifts(template, spec.slot_minutes):
            offered[shift] = (*offered.get(shift, ()), index)
    shifts = tuple(sorted(offered))
    limits = tuple(_limits(spec))
    contracts, options = _options(shifts, offered, templates, {x.total.template for x in limits})
    return Problem(
        title=spec.title,
        calendar=spec.calendar,
        skills=spec.skills,
        demand=tuple(spec.demand[skill] for skill in spec.skills),
        templates=templates,
        shifts=shifts,
        contracts=contracts,
        options=options,
        peaks=tuple(daily_peak(peak, day, spec) for peak in spec.peaks for day in peak.days),
        limits=limits,
        max_shifts=spec.limits.shifts,
        short_share=spec.limits.short_share,
        short_minutes=spec.limits.short_length,
        over_weights=tuple(spec.weights.over[skill] for skill in spec.skills),
        under_weights=tuple(spec.weights.under[skill] for skill in spec.skills),
        shift_weight=spec.weights.shift,
        move_weight=spec.weights.move,
    )


def _template(template: TemplateSpec, spec: Spec) -> Template:
    allowed = frozenset(product(template.days, map(spec.skills.index, template.skills)))
    return Template(template.name, allowed, template.cost, template.cost_is_hourly)


def _options(
    shifts: tuple[Shift, ...],
    offered: dict[Shift, tuple[int, ...]],
    templates: tuple[Template, ...],
    limited: set[int | None],
) -> tuple[tuple[Contract, ...], tuple[Option, ...]]:
    numbers: dict[Contract, int] = {}
    # Shifts of the same templates and paid time have the same contracts.
    known: dict[tuple[tuple[int, ...], int], list[int]] = {}
    options: list[Option] = []
    for index, shift in enumerate(shifts):
        key = offered[shift], shift.paid_minutes
        if key not in known:
            contracts = _contracts(shift, offered[shift], templates, limited)
            known[key] = [numbers.setdefault(contract, len(numbers)) for contract in contracts]
        options += (Option(index, contract) for contract in known[key])
    return tuple(numbers), tuple(options)


def _contracts(
    shift: Shift,
    offering: tuple[int, ...],
    templates: tuple[Template, ...],
    limited: set[int | None],
) -> Iterator[Contract]:
    groups: dict[tuple[Fraction, int | None], list[int]] = {}
    for number in offering:
        alone = number if number in limited else None
        groups.setdefault((templates[number].cost_of(shift), alone), []).append(number)
    for (wage, _), group in groups.items():
        allowed = frozenset().union(*(templates[number].allowed for number in group))
        yield Contract(tuple(group), allowed, wage)


def _limits(spec: Spec) -> Iterator[Limit]:
    for index, template in enumerate(spec.templates):
        least, most = template.least_staff, template.most_staff
        if least or most is not None:
            rule = f"template.{template.name}.staff"
            for day in template.days:
                yield Limit(rule, Total("people", day, template=index), least, most)
    for day in spec.calendar.working_days:
        if spec.limits.staff is not None:
            yield Limit("limits.staff", Total("people", day), most=spec.limits.staff)
        for skill, most in spec.limits.staff_by_skill.items():
            total = Total("people", day, spec.skills.index(skill))
            yield Limit(f"limits.staff.{skill}", total, most=most)
    if not spec.limits.understaffing_allowed:
        yield NO_UNDERSTAFFING


def daily_peak(peak: PeakSpec, day: int, spec: Spec) -> Peak:
    slots = spec.calendar.slots(day, *peak.stretch)
    demand = spec.demand[peak.skill]
    return Peak(
        skill=spec.skills.index(peak.skill),
        slots=tuple(slots),
        window=tuple(dict.fromkeys(_window(peak, day, slots, spec.calendar))),
        budget=floor(peak.share * sum(demand[slot] for slot in slots)),
    )


def _window(peak: PeakSpec, day: int, slots: list[int], calendar: Calendar) -> list[int]:
    if peak.into:
        return [slot for stretch in peak.into for slot in calendar.slots(day, *stretch)]
    count = calendar.slot_count
    reach = min(peak.reach, count - len(slots))
    around = [*range(slots[0] - reach, slots[0]), *range(slots[-1] + 1, slots[-1] + 1 + reach)]
    return [slot % count for slot in around]

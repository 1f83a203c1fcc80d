"""Lowers a Spec to a Problem: which shifts exist, who may work them, costs, caps and peaks."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import floor

from shiftdsl._basics.calendar import Calendar
from shiftdsl._language.spec import PeakSpec, Spec, TemplateSpec
from shiftdsl._problem.problem import Cap, Option, Peak, Problem, Shift, Template
from shiftdsl._problem.shifts import template_shifts


def build_problem(spec: Spec) -> Problem:
    templates = tuple(_template(template, spec) for template in spec.templates)
    offered: dict[Shift, tuple[int, ...]] = {}
    for index, template in enumerate(spec.templates):
        for shift in template_shifts(template, spec.slot_minutes):
            offered[shift] = (*offered.get(shift, ()), index)
    shifts = tuple(sorted(offered))
    caps = tuple(_caps(spec))
    capped = {cap.template for cap in caps}
    return Problem(
        title=spec.title,
        calendar=spec.calendar,
        skills=spec.skills,
        demand=tuple(spec.demand[skill] for skill in spec.skills),
        templates=templates,
        shifts=shifts,
        options=tuple(_options(shifts, offered, templates, capped)),
        peaks=tuple(daily_peak(peak, day, spec) for peak in spec.peaks for day in peak.days),
        caps=caps,
        max_shifts=spec.limits.shifts,
        short_share=spec.limits.short_share,
        short_minutes=spec.limits.short_length,
        understaffing_allowed=spec.limits.understaffing_allowed,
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
    capped: set[int | None],
) -> Iterator[Option]:
    # Shifts of the same templates and paid time have the same options.
    known: dict[tuple[tuple[int, ...], int], list[Option]] = {}
    for index, shift in enumerate(shifts):
        key = offered[shift], shift.paid_minutes
        if key not in known:
            groups: dict[tuple[Fraction, int | None], list[int]] = {}
            for number in offered[shift]:
                alone = number if number in capped else None
                groups.setdefault((templates[number].cost_of(shift), alone), []).append(number)
            known[key] = [
                Option(
                    0, tuple(group), cost, frozenset().union(*(templates[n].allowed for n in group))
                )
                for (cost, _), group in groups.items()
            ]
        for option in known[key]:
            yield Option(index, option.templates, option.cost, option.allowed)


def _caps(spec: Spec) -> Iterator[Cap]:
    for index, template in enumerate(spec.templates):
        least, most = template.least_staff, template.most_staff
        if least or most is not None:
            rule = f"template.{template.name}.staff"
            yield from (Cap(day, None, index, least, most, rule) for day in template.days)
    for day in spec.calendar.working_days:
        if spec.limits.staff is not None:
            yield Cap(day, None, None, 0, spec.limits.staff, "limits.staff")
        for skill, most in spec.limits.staff_by_skill.items():
            yield Cap(day, spec.skills.index(skill), None, 0, most, f"limits.staff.{skill}")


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

"""Lowers a Spec to a Problem: which shifts exist, on what contracts, limits and peaks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import product
from math import floor
from typing import TypeVar

from shiftdsl._basics.calendar import Calendar
from shiftdsl._language.spec import PeakSpec, Spec, TemplateSpec
from shiftdsl._problem.limits import UNDERSTAFFING, Limit, Total
from shiftdsl._problem.problem import (
    Contract,
    Option,
    PaidBreak,
    Peak,
    Problem,
    Shift,
    Stagger,
    Template,
)
from shiftdsl._problem.shifts import frames

T = TypeVar("T")


def build_problem(spec: Spec) -> Problem:
    templates = tuple(_template(template, spec) for template in spec.templates)
    limits = tuple(_limits(spec))
    offers, offered = _offers(spec, templates)
    limited = {limit.total.template for limit in limits}
    contracts: dict[Contract, int] = {}

    @cache
    def contracts_for(numbers: tuple[int, ...]) -> list[int]:
        merged = _merged([offers[number] for number in numbers], limited)
        return [contracts.setdefault(contract, len(contracts)) for contract in merged]

    shifts = tuple(sorted(offered))
    options = tuple(
        Option(index, contract)
        for index, shift in enumerate(shifts)
        for contract in contracts_for(offered[shift])
    )
    return Problem(
        title=spec.title,
        calendar=spec.calendar,
        skills=spec.skills,
        demand=tuple(spec.demand[skill] for skill in spec.skills),
        templates=templates,
        shifts=shifts,
        contracts=tuple(contracts),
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
    paid_breaks = tuple(
        PaidBreak(rule.lengths, rule.if_longer_than) for rule in template.breaks if rule.is_paid
    )
    cost = template.cost, template.cost_is_hourly
    return Template(template.name, allowed, *cost, template.is_staggered, paid_breaks)


def _offers(
    spec: Spec, templates: tuple[Template, ...]
) -> tuple[list[Contract], dict[Shift, tuple[int, ...]]]:
    """The contracts of single templates, and for each shift the numbers of those that give it."""
    offers: list[Contract] = []

    @cache
    def cells(template: int, days: tuple[int, ...]) -> frozenset[tuple[int, int]]:
        return frozenset(cell for cell in templates[template].allowed if cell[0] in days)

    @cache
    def offer(
        template: int,
        days: tuple[int, ...],
        paid_minutes: int,
        paid: tuple[bool, ...],
        stagger: Stagger | None,
    ) -> int:
        wage = templates[template].wage(paid_minutes)
        offers.append(Contract((template,), cells(template, days), wage, paid, stagger))
        return len(offers) - 1

    offered: dict[Shift, tuple[int, ...]] = defaultdict(tuple)
    for number, template in enumerate(spec.templates):
        for frame in frames(template, spec):
            paid = frame.breaks.paid if any(frame.breaks.paid) else ()
            stagger = frame.breaks.stagger() if frame.is_staggered else None
            for shift in frame.shifts():
                duty = stagger.duty(shift, [0] * len(stagger.windows)) if stagger else shift
                offered[shift] += (
                    offer(number, frame.days, duty.paid_minutes(paid), paid, stagger),
                )
    return offers, offered


def _merged(offers: list[Contract], limited: set[int | None]) -> Iterator[Contract]:
    """Offers of one shift on the same terms become one, for all their days and skills."""
    groups: dict[Contract, list[Contract]] = defaultdict(list)
    for offer in offers:
        alone = offer.templates if offer.templates[0] in limited else ()
        groups[offer._replace(templates=alone, allowed=frozenset())].append(offer)
    for first, *others in groups.values():
        templates = first.templates + tuple(other.templates[0] for other in others)
        allowed = first.allowed.union(*(o.allowed for o in others)) if others else first.allowed
        yield first._replace(templates=templates, allowed=allowed)


def _limits(spec: Spec) -> Iterator[Limit]:
    def lines(key: str, values: Mapping[str, T]) -> Iterator[tuple[str, int | None, T]]:
        if "" in values:
            yield key, None, values[""]
        for skill, value in values.items():
            if skill:
                yield f"{key}.{skill}", spec.skills.index(skill), value

    for index, template in enumerate(spec.templates):
        least, most = template.least_staff, template.most_staff
        if least or most is not None:
            rule = f"template.{template.name}.staff"
            for day in template.days:
                yield Limit(rule, Total("people", day, template=index), least, most)
    for day in spec.calendar.working_days:
        for rule, skill, most in lines("limits.staff", spec.limits.staff):
            yield Limit(rule, Total("people", day, skill), most=most)
    for rule, skill, most in lines("limits.at_work", spec.limits.at_work):
        yield Limit(rule, Total("at_work", skill=skill), most=most)
    for rule, skill, shortfall in lines(UNDERSTAFFING, spec.limits.understaffing):
        per = Total("demand", skill=skill) if shortfall.is_share else None
        yield Limit(rule, Total("shortfall", skill=skill), most=shortfall.most, per=per)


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

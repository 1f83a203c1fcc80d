"""Lowers a Spec to a Problem: which shifts exist, on what contracts, limits and peaks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product
from math import floor
from operator import itemgetter
from typing import TypeVar

from shiftdsl._basics.calendar import Calendar
from shiftdsl._language.limits import SERVICE_EACH_DAY
from shiftdsl._language.spec import BacklogSpec, JobSpec, Pay, PeakSpec, Spec, TemplateSpec
from shiftdsl._problem.backlogs import Backlog
from shiftdsl._problem.duties import Shift, Stagger
from shiftdsl._problem.jobs import Job
from shiftdsl._problem.limits import UNDERSTAFFING, Limit, Total
from shiftdsl._problem.problem import (
    Contract,
    Option,
    PaidBreak,
    Peak,
    Problem,
    Role,
    Scenario,
    Template,
)
from shiftdsl._problem.shifts import frames
from shiftdsl._problem.tours import TourRule

T = TypeVar("T")


def build_problem(spec: Spec) -> Problem:
    templates = tuple(_template(template, spec) for template in spec.templates)
    limits = tuple(build_limits(spec))
    offers, offered = _offers(spec, templates)
    limited = {limit.total.template for limit in limits}
    in_rotas = {name for rules in spec.rotas for name in rules.templates}
    limited |= {number for number, each in enumerate(templates) if each.name in in_rotas}
    contracts: dict[Contract, int] = {}
    baseline = spec.baseline.crews if spec.baseline else None
    today = {crew[:2] for crew in baseline or ()}

    @cache
    def contracts_for(numbers: tuple[int, ...], times: tuple[int, int] | None) -> list[int]:
        merged = _merged([offers[number] for number in numbers], limited)
        own = (contract._replace(baseline_times=times) for contract in merged)
        return [contracts.setdefault(contract, len(contracts)) for contract in own]

    shifts = tuple(sorted(offered))
    options = tuple(
        Option(index, contract)
        for index, shift in enumerate(shifts)
        for contract in contracts_for(offered[shift], shift[:2] if shift[:2] in today else None)
    )
    scenarios = tuple(
        _scenario(name, replace(spec, demand=own)) for name, own in spec.scenarios.items()
    )
    if scenarios:
        curves = {k: [own[k] for own in spec.scenarios.values()] for k in spec.skills}
        spec = replace(
            spec, demand={k: tuple(map(max, zip(*own, strict=True))) for k, own in curves.items()}
        )
    _, demand, peaks = _scenario("", spec)
    return Problem(
        title=spec.title,
        calendar=spec.calendar,
        skills=spec.skills,
        roles=tuple(
            Role(name, tuple(map(spec.skills.index, spec.covered_by(name))))
            for name in spec.role_names
        ),
        demand=demand,
        templates=templates,
        shifts=shifts,
        contracts=tuple(contracts),
        options=options,
        peaks=peaks,
        backlogs=tuple(lowered_backlog(backlog, spec) for backlog in spec.backlogs),
        scenarios=scenarios,
        limits=limits,
        max_shifts=spec.limits.shifts,
        short_share=spec.limits.short_share,
        short_minutes=spec.limits.short_length,
        over_weights=tuple(spec.weights.over[skill] for skill in spec.skills),
        under_weights=tuple(spec.weights.under[skill] for skill in spec.skills),
        shift_weight=spec.weights.shift,
        move_weight=spec.weights.move,
        premiums=_premiums(spec),
        currency=spec.economics.currency,
        calls=spec.calls,
        rotas=spec.rotas,
        jobs=tuple(lowered_job(job, spec) for job in spec.jobs),
        job_weight=spec.weights.job if spec.jobs else Fraction(),
        baseline=baseline,
    )


def _template(template: TemplateSpec, spec: Spec) -> Template:
    allowed = frozenset(product(template.days, map(spec.role_names.index, template.skills)))
    paid_breaks = tuple(
        PaidBreak(rule.lengths, rule.if_longer_than) for rule in template.breaks if rule.is_paid
    )
    usual = Pay(template.cost, template.cost_is_hourly)
    pay = tuple(template.cost_for.get(role, usual) for role in spec.role_names)
    return Template(
        template.name, allowed, pay, template.is_staggered, paid_breaks, template.handover
    )


def _offers(
    spec: Spec, templates: tuple[Template, ...]
) -> tuple[list[Contract], dict[Shift, tuple[int, ...]]]:
    """Returns the offers (contracts of one template), and for each shift its offers' indices."""
    offers: list[Contract] = []

    @cache
    def day_roles(template: int, days: tuple[int, ...]) -> frozenset[tuple[int, int]]:
        return frozenset(pair for pair in templates[template].allowed if pair[0] in days)

    @cache
    def offer(
        template: int,
        days: tuple[int, ...],
        minutes: tuple[int, int],  # paid, and worked
        paid: tuple[bool, ...],
        stagger: Stagger | None,
    ) -> int:
        own, written = templates[template], spec.templates[template]
        pay = own.wages(minutes[0]), own.rates if spec.premiums else ()
        tour = TourRule(written.works, written.works_in_a_row) if written.works else None
        allowed = day_roles(template, days)
        offers.append(Contract((template,), allowed, *minutes, *pay, paid, stagger, tour))
        return len(offers) - 1

    offered: dict[Shift, tuple[int, ...]] = defaultdict(tuple)
    for number, template in enumerate(spec.templates):
        for frame in frames(template, spec):
            paid = frame.breaks.paid if any(frame.breaks.paid) else ()
            stagger = frame.breaks.stagger() if frame.is_staggered else None
            for shift in frame.shifts(template.handover):
                duty = stagger.duty(shift, [0] * len(stagger.windows)) if stagger else shift
                minutes = duty.paid_minutes(paid), duty.worked_minutes
                offered[shift] += (offer(number, frame.days, minutes, paid, stagger),)
    return offers, offered


def _merged(offers: list[Contract], limited: set[int | None]) -> Iterator[Contract]:
    """Merges a shift's offers with equal terms into one contract for all their days and roles."""
    groups: dict[Contract, list[Contract]] = defaultdict(list)
    for offer in offers:
        alone = offer.templates if offer.templates[0] in limited or offer.tour else ()
        groups[offer._replace(templates=alone, allowed=frozenset())].append(offer)
    for first, *others in groups.values():
        templates = first.templates + tuple(other.templates[0] for other in others)
        allowed = first.allowed.union(*(o.allowed for o in others)) if others else first.allowed
        yield first._replace(templates=templates, allowed=allowed)


def _premiums(spec: Spec) -> tuple[Fraction, ...]:
    """Returns each slot's premium. A stretch past midnight wraps to the start of the same day."""
    per_day, shares = spec.calendar.slots_per_day, [Fraction()] * spec.calendar.slot_count
    for premium in spec.premiums:
        for day, slot in product(premium.days, spec.calendar.slots(0, *premium.stretch)):
            shares[day * per_day + slot % per_day] += premium.share
    return tuple(shares) if any(shares) else ()


def _scenario(name: str, spec: Spec) -> Scenario:
    peaks = tuple(daily_peak(peak, day, spec) for peak in spec.peaks for day in peak.days)
    return Scenario(name, tuple(spec.demand[skill] for skill in spec.skills), peaks)


def lowered_backlog(backlog: BacklogSpec, spec: Spec) -> Backlog:
    """Turns a backlog's deadlines into the number of slots that each slot's work may wait.

    Under `by`, work must be done in a slot that ends by the next such time after it arrives.
    """
    calendar, size = spec.calendar, spec.slot_minutes
    most = calendar.slot_count - 1
    waits = [most if backlog.within is None else min(most, backlog.within // size)] * (most + 1)
    if backlog.by is not None:
        last = backlog.by // size - 1
        waits = [
            min(wait, (last - slot) % calendar.slots_per_day) for slot, wait in enumerate(waits)
        ]
    return Backlog(spec.skills.index(backlog.skill), tuple(waits))


def lowered_job(job: JobSpec, spec: Spec) -> Job:
    skill, moves = spec.skills.index(job.skill), range(-job.earlier, job.later + 1)
    return Job(job.name, skill, job.days, *job.stretch, job.people, moves)


def daily_peak(peak: PeakSpec, day: int, spec: Spec) -> Peak:
    slots = spec.calendar.slots(day, *peak.stretch)
    demand, jobs = spec.demand[peak.skill], spec.job_work.get(peak.skill)
    return Peak(
        skill=spec.skills.index(peak.skill),
        slots=tuple(slots),
        window=tuple(dict.fromkeys(_window(peak, day, slots, spec.calendar))),
        budget=floor(
            peak.share * sum(demand[slot] - (jobs[slot] if jobs else 0) for slot in slots)
        ),
    )


def _window(peak: PeakSpec, day: int, slots: list[int], calendar: Calendar) -> list[int]:
    if peak.into:
        return [slot for stretch in peak.into for slot in calendar.slots(day, *stretch)]
    count = calendar.slot_count
    reach = min(peak.reach, count - len(slots))
    around = [*range(slots[0] - reach, slots[0]), *range(slots[-1] + 1, slots[-1] + 1 + reach)]
    return [slot % count for slot in around]


def build_limits(spec: Spec) -> Iterator[Limit]:
    for index, template in enumerate(spec.templates):
        yield from _of_template(index, template)
    limits = spec.limits

    def lines(key: str, values: Mapping[str, T]) -> Iterator[tuple[str, int | None, T]]:
        if "" in values:
            yield key, None, values[""]
        for name, value in values.items():
            if name:
                yield f"{key}.{name}", spec.role_names.index(name), value

    for day in spec.calendar.working_days:
        for rule, role, most in lines("limits.staff", limits.staff):
            yield Limit(rule, Total("people", day, role), most=most)
    for rule, role, bounds in lines("limits.hours", limits.hours):
        yield Limit(rule, Total("paid_minutes", role=role), *bounds)
    for rule, role, bounds in lines("limits.mean_length", limits.mean_length):
        yield Limit(rule, Total("worked_minutes", role=role), *bounds, Total("people", role=role))
    for rule, role, most in lines("limits.at_work", limits.at_work):
        yield Limit(rule, Total("at_work", role=role), most=most)
    for rule, skill, shortfall in lines(UNDERSTAFFING, limits.understaffing):
        per = Total("demand", role=skill) if shortfall.is_share else None
        yield Limit(rule, Total("shortfall", role=skill), most=shortfall.most, per=per)
    if spec.jobs and limits.jobs_moved is not None:
        yield Limit("limits.jobs_moved", Total("jobs_moved"), most=limits.jobs_moved)
    if limits.changes is not None:
        yield Limit("limits.changes", Total("changes"), most=limits.changes)
    if limits.new_shifts is not None:
        yield Limit("limits.new_shifts", Total("new_shifts"), most=limits.new_shifts)
    for rule, skill, share in lines("limits.service", limits.service):
        yield from _of_service(spec, rule, skill, share, is_daily=False)
    for rule, skill, share in lines(f"limits.{SERVICE_EACH_DAY}", limits.service_each_day):
        yield from _of_service(spec, rule, skill, share, is_daily=True)


def _of_service(
    spec: Spec, rule: str, skill: int | None, share: Fraction, is_daily: bool
) -> Iterator[Limit]:
    """Yields a limit for each skill that has calls, or for each of its days that has any."""
    totals = {
        Total("service", slot // spec.calendar.slots_per_day if is_daily else None, own)
        for source in spec.calls
        if skill in (None, own := spec.skills.index(source.skill))
        for traffic in source.traffic.values()
        for slot, count in enumerate(traffic.counts)
        if count
    }
    yield from (Limit(rule, total, least=share) for total in sorted(totals, key=itemgetter(2, 1)))


def _of_template(index: int, template: TemplateSpec) -> Iterator[Limit]:
    key = f"template.{template.name}"
    for day in template.days:
        people = Total("people", day, template=index)
        if template.least_staff or template.most_staff is not None:
            yield Limit(f"{key}.staff", people, template.least_staff, template.most_staff)
        if template.staff_share:
            yield Limit(f"{key}.staff.share", people, *template.staff_share, Total("people", day))
    paid = Total("paid_minutes", template=index)
    if template.hours:
        yield Limit(f"{key}.hours", paid, *template.hours)
    if template.hours_share:
        yield Limit(f"{key}.hours.share", paid, *template.hours_share, Total("paid_minutes"))
    if template.people and (days := template.works):
        least, most = template.people
        in_days = least * days, None if most is None else most * days
        yield Limit(f"{key}.people", Total("people", template=index), *in_days, days_each=days)

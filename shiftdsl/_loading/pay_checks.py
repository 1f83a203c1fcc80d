"""Finds wages and premiums that apply to nobody, unpaid roles, and an implausible `full_time`."""

from collections.abc import Iterator

from shiftdsl._basics.calendar import DAY_MINUTES, LONGEST_DAY_HOURS
from shiftdsl._basics.diagnostics import Diagnostic, Label, Span, error, warning
from shiftdsl._basics.text import counted, listed, quoted
from shiftdsl._language.spec import Premium, Spec, TemplateSpec
from shiftdsl._loading.demand_checks import reached_slots


def check_pay(spec: Spec) -> Iterator[Diagnostic]:
    for template in spec.templates:
        yield from _check_wages(template, spec)
    if spec.premiums:
        yield from _check_premiums(spec)
    if spec.economics.full_time:
        yield from _check_full_time(spec.economics.full_time, spec)


def _check_full_time(minutes: int, spec: Spec) -> Iterator[Diagnostic]:
    """Warns if `full_time` looks like a day's hours in a longer spec, or is too long to fit it."""
    days = len(spec.calendar.working_days)
    if (days > 1 and minutes <= LONGEST_DAY_HOURS * 60) or minutes > days * DAY_MINUTES:
        is_week = spec.calendar.is_week
        span, usual = (
            "a week" if is_week else counted(days, "day"),
            min(days, 5) if is_week else days,
        )
        yield warning(
            f"a full-timer's hours are those of {span} here, so payback would miscount people",
            spec.spans["economics.full_time"],
            f'write the hours of {span}, such as "full_time {8 * usual}h"',
        )


def _cost_line(template: TemplateSpec, role: str, spec: Spec) -> Span | None:
    key = f"template.{template.name}.cost"
    return spec.spans.get(f"{key}.{role}") or spec.spans.get(key)


def _check_wages(template: TemplateSpec, spec: Spec) -> Iterator[Diagnostic]:
    key = f"template.{template.name}"
    for role in template.cost_for:
        if role not in template.skills:
            yield error(
                f'template "{template.name}" has a cost for "{role}", who may not work its shifts',
                spec.spans[f"{key}.cost.{role}"],
                f'add "{role}" to its "for" line, or remove this cost',
                [Label(spec.spans[f"{key}.for"], "who may work its shifts")],
            )
    lines = {role: _cost_line(template, role, spec) for role in template.skills}
    paid = [span for span in dict.fromkeys(lines.values()) if span]
    if paid and (unpaid := [role for role, span in lines.items() if not span]):
        yield warning(
            f'template "{template.name}" has no wage for {listed(map(quoted, unpaid))}, '
            "who would work for nothing",
            template.span,
            'add a "cost" line without "for", or leave them out with a "for" line',
            [Label(span, "the wage of others") for span in paid],
        )


def _check_premiums(spec: Spec) -> Iterator[Diagnostic]:
    flat = {template.name: _flat_costs(template, spec) for template in spec.templates}
    if not any(t.pay_of(role).is_hourly for t in spec.templates for role in t.skills):
        yield error(
            "a premium raises hourly wages, and this spec has none",
            spec.premiums[0].span,
            'give a template a line such as "cost 20 per hour", or remove the premium',
            [Label(span, "a wage for the day") for spans in flat.values() for span in spans],
        )
        return
    raised = {premium: _slots(premium, spec) for premium in spec.premiums}
    for template in spec.templates:
        worked = reached_slots(template, spec) if flat[template.name] else set()
        missed = [Label(each.span, "the premium") for each in raised if raised[each] & worked]
        for span in flat[template.name] if missed else ():
            yield warning(
                f'this cost of template "{template.name}" is for the day, so no premium raises it',
                span,
                'write it "per hour", unless it includes the premium already',
                missed,
            )


def _flat_costs(template: TemplateSpec, spec: Spec) -> list[Span]:
    roles = (role for role in template.skills if not template.pay_of(role).is_hourly)
    lines = dict.fromkeys(_cost_line(template, role, spec) for role in roles)
    return [span for span in lines if span]


def _slots(premium: Premium, spec: Spec) -> set[int]:
    per_day, clock = spec.calendar.slots_per_day, spec.calendar.slots(0, *premium.stretch)
    return {day * per_day + slot % per_day for day in premium.days for slot in clock}

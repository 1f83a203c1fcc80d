"""Lowers every line that bounds a total to Limits."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from shiftdsl._language.spec import Spec, TemplateSpec
from shiftdsl._problem.limits import UNDERSTAFFING, Limit, Total

T = TypeVar("T")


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

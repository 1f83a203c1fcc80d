"""Demand that a program gives in place of the spec's: lists, arrays and pandas objects."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from numbers import Real

from shiftdsl._basics.diagnostics import Diagnostic, error, unknown_name
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_PEOPLE
from shiftdsl._basics.text import plain_number
from shiftdsl._language.spec import Spec
from shiftdsl._language.today import scaled
from shiftdsl._tables.files.frames import is_frame, is_in_plain_order

# Demand is given by skill, or as bare values if there is one skill. Values may be one row a day.
Values = Iterable[float] | Iterable[Iterable[float]]
Demand = Mapping[str, Values] | Values


def with_given_demand(spec: Spec, demand: Demand, notes: list[Diagnostic]) -> Spec:
    given = {}
    for skill, values in by_skill(spec, demand).items():
        if skill not in spec.skills:
            raise SpecError(unknown_name("skill", str(skill), spec.skills, None))
        if is_frame(values):
            from shiftdsl._loading.frame_demand import values_by_slot

            values = values_by_slot(values, skill, spec, notes)
        given[skill] = _people(spec, skill, values)
    files = tuple(file for file in spec.demand_files if file.skill not in given)
    people = {skill: scaled(own, spec.scales[skill]) for skill, own in given.items()}
    return replace(spec, demand={**spec.demand, **people}, demand_files=files, given_demand=given)


def by_skill(spec: Spec, demand: Demand) -> Mapping[str, Values]:
    if isinstance(demand, Mapping):
        return demand
    if is_frame(demand):
        from shiftdsl._loading.frame_demand import frames_by_skill

        if frames := frames_by_skill(demand, spec):
            return frames
    if len(spec.skills) != 1:
        hint = f"give it by skill: {{{spec.skills[0]!r}: [...]}}"
        hint += ", or name a column after each skill" if is_frame(demand) else ""
        raise SpecError(error("this demand does not say which skill it is for", hint=hint))
    return {spec.skills[0]: demand}


def _people(spec: Spec, skill: str, values: object) -> tuple[float, ...]:
    calendar = spec.calendar
    items = _items(values)
    if any(is_frame(row) and not is_in_plain_order(row) for row in items):
        hint = "join them by day, as in `pandas.concat(rows, keys=days)`"
        raise SpecError(error(f'the rows given for "{skill}" have labels of their own', hint=hint))
    rows = [_items(item) for item in items]
    numbers = [number for row in rows for number in row]
    is_shaped = {len(row) for row in rows} in ({1}, {calendar.slots_per_day})
    if len(numbers) != calendar.slot_count or not is_shaped:
        hint = f"give {calendar.slot_count} values, one a slot from 00:00"
        if len(spec.days) > 1:
            hint += f" on {spec.days[0]}, or {len(spec.days)} rows of {calendar.slots_per_day}"
        found = f"has {len(numbers)} values" if is_shaped else "has the wrong shape"
        raise SpecError(error(f'the demand given for "{skill}" {found}', hint=hint))
    people = []
    for slot, number in enumerate(numbers):
        if not isinstance(number, Real) or not 0 <= float(number) <= MAX_PEOPLE:
            message = f'the demand given for "{skill}" at {calendar.slot_text(slot)} is {number!r}'
            raise SpecError(error(message, hint=f"use numbers from 0 to {MAX_PEOPLE:,}"))
        people.append(plain_number(Fraction(float(number))))
    return tuple(people)


def _items(value: object) -> list[object]:
    is_row = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    return list(value) if is_row and isinstance(value, Iterable) else [value]

"""Turns text into a checked Spec, and collects the diagnostics of every stage."""

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from operator import add
from pathlib import Path
from typing import TYPE_CHECKING

from shiftdsl._basics.diagnostics import Diagnostic, Source, error, has_errors, unknown_name
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_PEOPLE, MAX_SPEC_BYTES
from shiftdsl._language.build import build_spec
from shiftdsl._language.files import encoding_warnings, read_source, too_large
from shiftdsl._language.parser import Document, parse_document
from shiftdsl._language.setting_keys import ALL_DATES
from shiftdsl._language.setting_lines import SOURCE_NAME, key_span
from shiftdsl._language.spec import Spec
from shiftdsl._loading.demand_checks import check_demand
from shiftdsl._loading.mix_checks import check_mix
from shiftdsl._loading.pay_checks import check_pay
from shiftdsl._loading.template_checks import check_templates, check_tours

if TYPE_CHECKING:
    from shiftdsl._demand.files import Reading

PathLike = str | os.PathLike[str]
Settings = Mapping[str, object]
# Demand is given by skill, or as bare values if there is one skill. Values may be one row a day.
Values = Iterable[float] | Iterable[Iterable[float]]
Demand = Mapping[str, Values] | Values


@dataclass(frozen=True)
class Analysis:
    document: Document
    spec: Spec  # what could be read; fit to solve only where there are no errors
    diagnostics: tuple[Diagnostic, ...]
    readings: tuple["Reading", ...]  # one for each of `spec.demand_files`

    def checked_spec(self) -> Spec:
        if has_errors(self.diagnostics):
            raise SpecError(*self.diagnostics)
        return self.spec


def analyse_file(
    path: Path, settings: Settings | None = None, demand: Demand | None = None
) -> Analysis:
    """Analyses a spec file. Raises SpecError only if the file cannot be read at all."""
    return analyse(read_source(path), path.parent, path, settings, demand)


def analyse(
    source: Source,
    folder: Path,
    path: Path | None = None,
    settings: Settings | None = None,
    demand: Demand | None = None,
) -> Analysis:
    if len(source.text) > MAX_SPEC_BYTES:
        raise too_large(source.name)
    document = parse_document(source)
    texts = {key: str(value) for key, value in (settings or {}).items()}
    given_skills = list(map(str, demand)) if isinstance(demand, Mapping) else []
    title = path.stem if path else "Shift plan"
    spec, diagnostics = build_spec(document, texts, folder.absolute(), title, given_skills)
    diagnostics += encoding_warnings(source)
    spec = replace(spec, path=path)
    if demand is not None and not has_errors(diagnostics):
        try:
            spec = _with_given_demand(spec, demand)
        except SpecError as failure:
            diagnostics += failure.diagnostics
    spec, readings = _with_files(spec, diagnostics)
    if ALL_DATES in texts and not has_errors(diagnostics) and not _have_dates(readings):
        span = key_span(ALL_DATES, texts[ALL_DATES])
        diagnostics.append(error("no demand file of this spec has dates to choose from", span))
    diagnostics += check_templates(spec)
    if not has_errors(diagnostics):
        for check in (check_tours, check_pay, check_mix, check_demand):
            diagnostics += check(spec)
    ordered = tuple(sorted(dict.fromkeys(diagnostics), key=_place))
    return Analysis(document, replace(spec, warnings=ordered), ordered, readings)


def as_spec(
    spec: Spec | PathLike, settings: Settings | None = None, demand: Demand | None = None
) -> Spec:
    if not isinstance(spec, Spec):
        return analyse_file(Path(spec), settings, demand).checked_spec()
    return changed(spec, settings, demand) if settings or demand is not None else spec


def changed(spec: Spec, settings: Settings | None = None, demand: Demand | None = None) -> Spec:
    """Loads a spec's text again, with further settings or other demand."""
    if demand is not None and not isinstance(demand, Mapping):
        demand = {_only_skill(spec): demand}
    all_demand = {**spec.given_demand, **(demand or {})}
    all_settings = {**spec.settings, **(settings or {})}
    return analyse(spec.source, spec.folder, spec.path, all_settings, all_demand).checked_spec()


def _place(diagnostic: Diagnostic) -> tuple[bool, int]:
    span = diagnostic.span
    return (span.source.name != SOURCE_NAME, span.start) if span else (True, MAX_SPEC_BYTES)


def _with_files(spec: Spec, diagnostics: list[Diagnostic]) -> tuple[Spec, tuple["Reading", ...]]:
    if not spec.demand_files:
        return spec, ()
    from shiftdsl._demand.files import read_demand_files
    from shiftdsl._loading.scenarios import with_scenarios

    readings = tuple(read_demand_files(spec.demand_files, spec.calendar))
    demand, steady = dict(spec.demand), dict(spec.demand)
    varying = []
    for file, reading in zip(spec.demand_files, readings, strict=True):
        diagnostics += reading.diagnostics
        if file.skill not in demand or has_errors(reading.diagnostics):
            continue
        pairs = list(zip(demand[file.skill], reading.people, strict=True))
        if twice := [slot for slot, pair in enumerate(pairs) if all(pair)]:
            message = (
                f'demand for "{file.skill}" at {spec.calendar.slot_text(twice[0])} is given twice'
            )
            hint = "rows run past midnight into a day that has demand of its own"
            diagnostics.append(error(message, file.span, hint))
        demand[file.skill] = tuple(map(sum, pairs))
        if reading.scenarios:
            varying.append(reading)
        else:
            steady[file.skill] = tuple(map(add, steady[file.skill], reading.people))
    spec = replace(spec, demand=steady, calls=tuple(r.calls for r in readings if r.calls))
    return with_scenarios(spec, varying, diagnostics) if varying else spec, readings


def _have_dates(readings: Iterable["Reading"]) -> bool:
    return any(day.date for reading in readings for day in reading.days)


def _only_skill(spec: Spec) -> str:
    if len(spec.skills) != 1:
        hint = f"give it by skill: {{{spec.skills[0]!r}: [...]}}"
        raise SpecError(error("this demand does not say which skill it is for", hint=hint))
    return spec.skills[0]


def _with_given_demand(spec: Spec, demand: Demand) -> Spec:
    by_skill = demand if isinstance(demand, Mapping) else {_only_skill(spec): demand}
    given = {skill: _people(spec, skill, values) for skill, values in by_skill.items()}
    files = tuple(file for file in spec.demand_files if file.skill not in given)
    return replace(spec, demand={**spec.demand, **given}, demand_files=files, given_demand=given)


def _people(spec: Spec, skill: str, values: object) -> tuple[int, ...]:
    if skill not in spec.skills:
        raise SpecError(unknown_name("skill", str(skill), spec.skills, None))
    calendar = spec.calendar
    rows = [_items(item) for item in _items(values)]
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
        # Rounding first keeps floating-point noise from adding a person.
        people.append(math.ceil(round(float(number), 9)))
    return tuple(people)


def _items(value: object) -> list[object]:
    is_row = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    return list(value) if is_row and isinstance(value, Iterable) else [value]

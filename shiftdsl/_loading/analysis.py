"""Turns text into a checked Spec, and collects the diagnostics of every stage."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from operator import add
from pathlib import Path
from typing import TYPE_CHECKING

from shiftdsl._basics.diagnostics import Diagnostic, Source, error, has_errors, warning
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_PEOPLE, MAX_SPEC_BYTES
from shiftdsl._basics.text import percent_text
from shiftdsl._language.build import build_spec
from shiftdsl._language.files import encoding_warnings, read_source, too_large
from shiftdsl._language.parser import Document, parse_document
from shiftdsl._language.setting_keys import ALL_DATES
from shiftdsl._language.setting_lines import SOURCE_NAME, key_span
from shiftdsl._language.spec import Spec
from shiftdsl._loading.demand_checks import check_demand
from shiftdsl._loading.given_demand import Demand as Demand
from shiftdsl._loading.given_demand import by_skill, with_given_demand
from shiftdsl._loading.jobs import with_jobs
from shiftdsl._loading.mix_checks import check_mix
from shiftdsl._loading.pay_checks import check_pay
from shiftdsl._loading.service_checks import check_service
from shiftdsl._loading.template_checks import check_templates, check_tours

if TYPE_CHECKING:
    from shiftdsl._demand.reading import Reading

PathLike = str | os.PathLike[str]
Settings = Mapping[str, object]
_LIKELY_A_RISE = 0.3
NO_DATES = "no demand file of this spec has dates to choose from"


@dataclass(frozen=True)
class Analysis:
    document: Document
    spec: Spec  # what could be read; fit to solve only where there are no errors
    diagnostics: tuple[Diagnostic, ...]
    readings: tuple["Reading", ...]  # one for each of `spec.demand_files`, then `job_files`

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
            spec = with_given_demand(spec, demand, diagnostics)
        except SpecError as failure:
            diagnostics += failure.diagnostics
    spec, readings = _with_files(spec, diagnostics)
    spec, job_readings = with_jobs(spec, diagnostics)
    readings += job_readings
    could_choose = spec.baseline or _have_dates(readings) or has_errors(diagnostics)
    if ALL_DATES in texts and not could_choose:
        span = key_span(ALL_DATES, texts[ALL_DATES])
        diagnostics.append(error(NO_DATES, span))
    diagnostics += check_templates(spec)
    if not has_errors(diagnostics):
        for check in (check_tours, check_pay, check_mix, check_demand, check_service, _check_scale):
            diagnostics += check(spec)
    if spec.rotas and not has_errors(diagnostics):
        from shiftdsl._loading.rota_checks import rota_faults

        diagnostics += rota_faults(spec)
    if spec.baseline and not has_errors(diagnostics):
        from shiftdsl._loading.baseline import with_baseline

        spec = with_baseline(spec, diagnostics)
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
    all_demand = {**spec.given_demand, **({} if demand is None else by_skill(spec, demand))}
    all_settings = {**spec.settings, **(settings or {})}
    return analyse(spec.source, spec.folder, spec.path, all_settings, all_demand).checked_spec()


def _check_scale(spec: Spec) -> Iterator[Diagnostic]:
    for skill, people in spec.demand.items():
        span = spec.spans.get(f"scale.{skill}") or spec.spans.get("scale")
        if 0 < (scale := spec.scales.get(skill, 1)) < _LIKELY_A_RISE:
            hint = f"for {percent_text(scale)} more, write {percent_text(1 + scale)}"
            yield warning(f"this leaves only {percent_text(scale)} of the demand", span, hint)
        if max(people) > MAX_PEOPLE:
            yield error(f'"{skill}" needs more than the limit of {MAX_PEOPLE:,} people', span)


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
        if reading.findings.scenarios:
            varying.append(reading)
        else:
            steady[file.skill] = tuple(map(add, steady[file.skill], reading.people))
    spec = replace(spec, demand=steady, calls=tuple(r.calls for r in readings if r.calls))
    return with_scenarios(spec, varying, diagnostics) if varying else spec, readings


def _have_dates(readings: Iterable["Reading"]) -> bool:
    return any(day.date for reading in readings for day in reading.findings.days)

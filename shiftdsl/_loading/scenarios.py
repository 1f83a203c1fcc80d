"""Joins the scenarios of all files that are read with `typical each`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from operator import add

from shiftdsl._basics.diagnostics import Diagnostic, Label, error, warning
from shiftdsl._basics.text import listed
from shiftdsl._demand.cycle import mean_people, size_fault
from shiftdsl._demand.reading import Reading
from shiftdsl._language.spec import Spec

_MOST_LISTED = 5


def with_scenarios(spec: Spec, readings: Sequence[Reading], diagnostics: list[Diagnostic]) -> Spec:
    """Adds the readings' scenarios to a spec, and sets its demand to their mean.

    `spec.demand` must not include these readings yet.
    """
    names = _shared_names(readings, spec, diagnostics)
    scenarios = {name: dict(spec.demand) for name in names}
    for reading in readings:
        skill = reading.file.skill
        for name, demand in scenarios.items():
            demand[skill] = tuple(map(add, demand[skill], reading.findings.scenarios[name].people))
    varying = {reading.file.skill for reading in readings} if names else ()
    means = {skill: mean_people(own[skill] for own in scenarios.values()) for skill in varying}
    return replace(spec, demand={**spec.demand, **means}, scenarios=scenarios)


def _shared_names(
    readings: Sequence[Reading], spec: Spec, diagnostics: list[Diagnostic]
) -> list[str]:
    """Returns the names of the scenarios that all readings have, or none after an error."""
    if difference := next(_differences(readings), None):
        diagnostics.append(difference)
        return []
    # Lines for different days share no dates, and each may have weeks that another lacks.
    every = dict.fromkeys(name for reading in readings for name in reading.findings.scenarios)
    names = [
        name for name in every if all(name in reading.findings.scenarios for reading in readings)
    ]
    for reading in readings:
        if lacking := [name for name in every if name not in reading.findings.scenarios]:
            file, which = reading.file, listed((f"the {n}" for n in lacking), most=_MOST_LISTED)
            if not names:
                message = f"{file.name}: it lacks {which}, so no scenario has all its days"
                diagnostics.append(error(message, file.span, "give all files the same dates"))
                return []
            message = f"{file.name}: left out {which} for all demand, as it lacks days there"
            diagnostics.append(warning(message, file.span))
    if excess := size_fault(len(names), spec.calendar.slot_count * len(spec.skills)):
        diagnostics.append(error(excess[0], readings[0].file.spans["typical"], excess[1]))
        return []
    return names


def _differences(readings: Sequence[Reading]) -> Iterator[Diagnostic]:
    for first, second in combinations(readings, 2):
        days = set(first.file.days) & set(second.file.days)
        ours, theirs = (
            {label for day in days for label in reading.findings.dates.get(day, ())}
            for reading in (first, second)
        )
        if ours == theirs:
            continue
        extras = [
            f'only "{reading.file.skill}" has {listed(sorted(own), most=_MOST_LISTED)}'
            for reading, own in ((first, ours - theirs), (second, theirs - ours))
            if own
        ]
        yield error(
            f"with `typical each` all skills need the same dates, but {', and '.join(extras)}",
            second.file.span,
            "choose the same with `dates` or `except`, or merge one skill's with `typical mean`",
            [Label(first.file.span, f'the dates of "{first.file.skill}"')],
        )

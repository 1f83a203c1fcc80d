"""Reads a spec's baseline, as `score` would."""

from dataclasses import replace

from shiftdsl._basics.diagnostics import Diagnostic
from shiftdsl._basics.errors import SpecError
from shiftdsl._language.spec import BaselineCrew, Spec
from shiftdsl._plan.plan import Plan, shift_of
from shiftdsl._planfiles.reading import score_given
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.problem import Problem


def with_baseline(spec: Spec, diagnostics: list[Diagnostic]) -> Spec:
    assert spec.baseline
    try:
        plan = score_given(spec.baseline.path, build_problem(spec), checks_rotas=False)
    except SpecError as failure:
        span = spec.baseline.span if spec.baseline.span.source is spec.source else None
        diagnostics += (replace(each, span=each.span or span) for each in failure.diagnostics)
        return spec
    crews = (
        BaselineCrew(*shift_of(row)[:2], day, spec.role_names.index(role), people, row.template)
        for row in plan.shifts
        for role, by_day in row.staff.items()
        for day, people in enumerate(by_day)
        if people
    )
    return replace(spec, baseline=replace(spec.baseline, crews=tuple(crews)))


def scored_baseline(spec: Spec, problem: Problem) -> Plan | None:
    return score_given(spec.baseline.path, problem) if spec.baseline else None

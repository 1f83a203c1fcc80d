"""Reads a spec's baseline, as `score` would."""

import os
from dataclasses import replace

from shiftdsl._basics.diagnostics import Diagnostic
from shiftdsl._basics.errors import SpecError
from shiftdsl._language.setting_keys import ALL_DATES
from shiftdsl._language.spec import BaselineCrew, PlanLines, Spec
from shiftdsl._language.today import parse_plan_lines, with_dates
from shiftdsl._plan.plan import Plan, shift_of
from shiftdsl._plan.weeks import last_week
from shiftdsl._planfiles.reading import score_given
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.problem import Problem


def with_baseline(spec: Spec, diagnostics: list[Diagnostic]) -> Spec:
    assert spec.baseline
    try:
        plan = scored_baseline(spec, build_problem(spec), checks_rotas=False)
        assert plan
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


def scored_baseline(spec: Spec, problem: Problem, checks_rotas: bool = True) -> Plan | None:
    if not (baseline := spec.baseline):
        return None
    return last_week(score_given(baseline.path, problem, True, checks_rotas, baseline.lines))


def lines_for(spec: Spec, given: object, read: str | None, option: str = "read") -> PlanLines:
    """Returns how to read a plan: as `read` says, or else as the spec's block for that file."""
    how_to_add = "--read '{}'" if option == "--read" else "read='{}'"
    if not read and spec.baseline and is_baseline(spec, given):
        return spec.baseline.lines
    lines = parse_plan_lines(read or "", option, how_to_add)
    return with_dates(lines, spec.settings.get(ALL_DATES))


def is_baseline(spec: Spec, given: object) -> bool:
    if not spec.baseline or not isinstance(given, str | os.PathLike):
        return False
    return os.path.realpath(given) == os.path.realpath(spec.baseline.path)

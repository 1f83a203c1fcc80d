"""All that `score` does: it reads and scores a plan, and may find its rotas and its breaks."""

from dataclasses import replace

from shiftdsl._language.spec import PlanLines, Spec
from shiftdsl._loading.analysis import PathLike
from shiftdsl._loading.baseline import is_baseline, scored_baseline
from shiftdsl._plan.plan import Plan
from shiftdsl._plan.weeks import last_week
from shiftdsl._planfiles.reading import score_given
from shiftdsl._problem.problem import Problem
from shiftdsl._solving.break_placing import with_best_breaks
from shiftdsl._solving.request import Request
from shiftdsl._tables.files.frames import Frame


def score_in_full(
    spec: Spec,
    problem: Problem,
    given: Plan | PathLike | Frame,
    lines: PlanLines,
    placing_breaks: Request | None,
) -> Plan:
    plan = score_given(given, problem, needs_breaks=placing_breaks is None, lines=lines)
    plan = last_week(plan) if placing_breaks else plan
    if plan.weeks:
        return plan
    if problem.rotas:
        from shiftdsl._solving.rota_finding import with_checked_rotas

        plan = with_checked_rotas(spec, problem, plan)
    if placing_breaks:
        return with_best_breaks(spec, problem, plan, placing_breaks)
    if is_baseline(spec, given) and not plan.changes:
        return plan
    return replace(plan, baseline=scored_baseline(spec, problem))

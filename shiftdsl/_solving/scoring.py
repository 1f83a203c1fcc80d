"""All that `score` does: it reads and scores a plan, and may find its rotas and its breaks."""

from dataclasses import replace

from shiftdsl._language.spec import Spec
from shiftdsl._loading.analysis import PathLike
from shiftdsl._loading.baseline import scored_baseline
from shiftdsl._plan.plan import Plan
from shiftdsl._planfiles.reading import score_given
from shiftdsl._problem.problem import Problem
from shiftdsl._solving.break_placing import with_best_breaks
from shiftdsl._solving.request import Request
from shiftdsl._tables.files.frames import Frame


def score_in_full(
    spec: Spec, problem: Problem, given: Plan | PathLike | Frame, placing_breaks: Request | None
) -> Plan:
    plan = score_given(given, problem, needs_breaks=placing_breaks is None)
    if problem.rotas:
        from shiftdsl._solving.rota_finding import with_checked_rotas

        plan = with_checked_rotas(spec, problem, plan)
    if placing_breaks:
        return with_best_breaks(spec, problem, plan, placing_breaks)
    return replace(plan, baseline=scored_baseline(spec, problem))

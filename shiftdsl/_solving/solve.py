"""Solves a spec, and where there is no plan, finds out why."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import partial

from shiftdsl._basics.diagnostics import Diagnostic, error
from shiftdsl._basics.errors import EngineError
from shiftdsl._basics.text import listed, percent_text, quoted
from shiftdsl._language.spec import Spec
from shiftdsl._loading.baseline import scored_baseline
from shiftdsl._plan.finishing import finished
from shiftdsl._plan.kept_tours import against
from shiftdsl._plan.plan import Plan
from shiftdsl._plan.scorer import no_plan
from shiftdsl._problem.problem import Problem
from shiftdsl._problem.rotas import without_rotas
from shiftdsl._solvers.common.interface import Found
from shiftdsl._solving.best_service import BestService, best_services
from shiftdsl._solving.conflicts import Rule
from shiftdsl._solving.failures import advice, unless_useless
from shiftdsl._solving.incumbent import as_start
from shiftdsl._solving.interrupts import deferred_interrupts
from shiftdsl._solving.refusals import (
    explain_refusal,
    line_text,
    reason_sentences,
    uncovered_demand,
    why_nobody_works,
)
from shiftdsl._solving.request import Request
from shiftdsl._solving.runner import run
from shiftdsl._solving.watcher import Watcher

# Finding why there is no plan gets the rest of the time limit plus the extra, up to the maximum.
_EXTRA_SECONDS, _MOST_SECONDS = 2.0, 30.0
_DESIGN_SECONDS = 0.7
_HARD_SECONDS = 8.0  # at least, for the fewest changes and again for the best service
# One oracle call gets these seconds or this share of that time, whichever is more, so that a hard
# call leaves time for the others.
_QUESTION_SECONDS, _QUESTION_SHARE = 1.5, 1 / 6


def solve_spec(
    spec: Spec,
    problem: Problem,
    request: Request,
    watcher: Watcher | None = None,
    known: Iterable[Plan] = (),
    stop: threading.Event | None = None,
) -> tuple[Plan, list[Diagnostic]]:
    """Returns the plan and, if none exists, the reasons. Its `messages` repeat the reasons.

    Setting `stop` acts as Ctrl-C does.
    """
    baseline = scored_baseline(spec, problem)
    if baseline and (request.warm or request.falls_back):
        known = [baseline, *known]
    plan, reasons = _solved(spec, problem, request, watcher or Watcher(), known, stop)
    if baseline and plan.objective is not None:
        plan = replace(plan, messages=(*plan.messages, *baseline_caveats(spec, problem, baseline)))
    return against(baseline, plan, problem), reasons


def baseline_caveats(spec: Spec, problem: Problem, baseline: Plan) -> Iterator[str]:
    from shiftdsl._solving.break_placing import lacks_breaks

    if spec.baseline and (scales := set(spec.scales.values()) - {1}):
        scaled = f"scaled to {listed(map(percent_text, sorted(scales)))}"
        name = quoted(spec.baseline.path.name)
        yield f"Both this plan and the baseline, {name}, are scored on the demand as {scaled}."
    if lacks_breaks(spec, problem, baseline):
        yield (
            "Some people in the baseline have no breaks, so its wages and its cover are too high. "
            "`score --place-breaks --out today.json` makes a fairer baseline."
        )


def _solved(
    spec: Spec,
    problem: Problem,
    request: Request,
    watcher: Watcher,
    known: Iterable[Plan],
    stop: threading.Event | None,
) -> tuple[Plan, list[Diagnostic]]:
    if reasons := list(uncovered_demand(spec, problem)):
        plan = replace(no_plan(problem, "infeasible"), solver=request.solver, stopped_by="proof")
    else:
        plan = run(problem, replace(request, checks_feasibility=True), watcher, known, stop).plan
        # The user's own constraints may forbid staffing nobody, or make every plan worse than that.
        if not (request.includes and plan.shifts):
            with deferred_interrupts(stop) as interrupted:
                plan = unless_useless(problem, plan, interrupted)
        plan = finished(plan, problem)
        seconds = min(request.seconds - plan.seconds + _EXTRA_SECONDS, _MOST_SECONDS)
        has_ratios = any(limit.per for limit in problem.linear_limits)
        if plan.objective and not plan.shifts and has_ratios and plan.stopped_by != "interrupt":
            with _oracle(seconds, stop) as exists:
                reasons = list(why_nobody_works(spec, problem, exists))
        if plan.status != "infeasible":
            said = reason_sentences(reasons) or _hints(spec, problem, plan, request, stop)
            return replace(plan, messages=(*plan.messages, *said)), []
        watcher.announce("No plan exists. Looking for the reason.", None)
        is_hard = problem.limits_on("changes") or problem.limits_on("service")
        seconds = max(seconds, _HARD_SECONDS) if is_hard else seconds
        with _oracle(seconds, stop, _design(problem, stop)) as exists:
            if request.includes and exists(problem) is not False:
                reasons = [_against_includes(request, plan)]
            else:
                quick = partial(exists, is_quick=True)
                is_plain = (problem.rotas or is_hard) and quick(problem) is False
                best = partial(_best_services, problem, stop)
                reasons = [
                    explain_refusal(spec, problem, quick if is_plain else exists, exists, best)
                ]
    return replace(plan, messages=reason_sentences(reasons)), reasons


def _best_services(problem: Problem, stop: threading.Event | None) -> dict[str, BestService]:
    with deferred_interrupts(stop) as interrupted:
        return best_services(problem, _HARD_SECONDS, interrupted)


def _hints(
    spec: Spec, problem: Problem, plan: Plan, request: Request, stop: threading.Event | None
) -> Iterator[str]:
    has_failed = plan.objective is None and plan.stopped_by not in ("interrupt", "error")
    best = _best_services(problem, stop) if has_failed else {}
    yield from (f"`{line_text(spec, Rule(rule))}` {own}." for rule, own in best.items())
    if all(own.most >= own.target for own in best.values()):
        yield from advice(problem, plan, request)


def _against_includes(request: Request, plan: Plan) -> Diagnostic:
    names = listed(quoted(source.name, 1000) for source in request.includes)
    return error(f"no plan keeps both the spec and {names}", hint=" ".join(plan.messages) or None)


def _design(problem: Problem, stop: threading.Event | None) -> Found | None:
    """Returns a plan without the rotas, if there are any. Its shifts are the first to be tried."""
    if not problem.rotas:
        return None
    plain, brief = replace(problem, rotas=()), Request(time_limit=_DESIGN_SECONDS)
    return as_start(plain, run(plain, brief, Watcher(), (), stop).plan)


@contextmanager
def _oracle(
    seconds: float, stop: threading.Event | None, design: Found | None = None
) -> Iterator[Callable[..., bool | None]]:
    from shiftdsl._solvers.common.arrays import problem_arrays
    from shiftdsl._solvers.highs.process import HighsProcess
    from shiftdsl._solvers.highs.search.feasibility import may_have_any_plan, plan_exists
    from shiftdsl._solvers.rota.search import has_plan, may_have_plan

    deadline = time.monotonic() + seconds

    def exists(problem: Problem, is_quick: bool = False) -> bool | None:
        until = min(deadline, time.monotonic() + max(_QUESTION_SECONDS, seconds * _QUESTION_SHARE))

        def give_up() -> bool:
            return interrupted.is_set() or time.monotonic() > until

        with suppress(EngineError):
            if is_quick and not problem.rotas:
                if not (problem.needs_anyone and problem.allows_anyone):
                    return not problem.needs_anyone
                return highs.call(may_have_any_plan, problem_arrays(problem), give_up=give_up)
            if is_quick or design:
                answer = highs.call(may_have_plan, problem, give_up=give_up)
            else:
                answer = plan_exists(without_rotas(problem), highs, give_up)
            if answer and problem.skills_with_service and problem.has_roles:
                return None  # HiGHS shares people out as the service needs, and the scorer may not
            if is_quick or answer is False or not problem.rotas:
                return answer
            return highs.call(has_plan, problem, design, give_up=give_up)
        return None

    with closing(HighsProcess()) as highs, deferred_interrupts(stop) as interrupted:
        yield exists

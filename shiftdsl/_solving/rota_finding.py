"""Keeps a plan's head counts exactly, and finds its rotas, or the lines that rule them out."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

from shiftdsl._basics.diagnostics import Diagnostic, error
from shiftdsl._basics.errors import SpecError, UsageError
from shiftdsl._basics.threads import in_new_thread
from shiftdsl._language.grammar import example
from shiftdsl._language.spec import RotaRules, Spec
from shiftdsl._plan.plan import Plan, Rota, Status, StopReason
from shiftdsl._plan.rotas import Counts, head_counts, rota_of, with_rotas
from shiftdsl._planfiles.working_time import NO_ROTA_NOTE
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.interface import Announce, Attempt
from shiftdsl._solvers.rota.automaton import RotaTooLargeError
from shiftdsl._solvers.rota.weeks import Answer, find_weeks, has_weeks, may_have_weeks
from shiftdsl._solving.conflicts import Oracle
from shiftdsl._solving.incumbent import disagreement
from shiftdsl._solving.interrupts import deferred_interrupts
from shiftdsl._solving.refusals import explain_no_rota, reason_sentences
from shiftdsl._solving.request import Request, core_count
from shiftdsl._solving.watcher import Watcher

Finder = Callable[[RotaRules, Counts, Attempt], Answer]

# The time for the reasons. It grows with the rota, to that of so many of its relaxations.
PATIENT_SECONDS, BRIEF_SECONDS, _RELAXATIONS = 3.0, 0.3, 60
_CONFLICT_SHARE, _QUESTION_SHARE = 0.45, 0.15
_LEAST_SECONDS = 1.0  # that it may take, even past the time limit
_NOT_FOUND = "No rota was found in the time, though one may exist."
_FOUND = "The plan has only head counts. The rota is one that we found for them."
_NOT_FEWEST = "A rota with fewer people may exist: the time ran out."


def find_rotas(
    problem: Problem, plan: Plan, attempt: Attempt, finder: Finder = find_weeks
) -> dict[RotaRules, Answer]:
    """Returns an answer for each rota, up to the first that is proven not to exist."""
    answers = {}
    for number, rules in enumerate(problem.rotas):
        own = attempt.part(1 / (len(problem.rotas) - number))
        answers[rules] = in_new_thread(
            partial(finder, rules, head_counts(problem, rules, plan), own)
        )
        if answers[rules] == Answer(None, True):
            break
    return answers


def rotas_in(answers: Mapping[RotaRules, Answer]) -> list[Rota] | None:
    if any(answer.weeks is None for answer in answers.values()):
        return None
    return [rota_of(rules, answer.weeks) for rules, answer in answers.items() if answer.weeks]


def check_has_rota(spec: Spec) -> None:
    if not spec.rotas:
        hint = f"add one such as: {example('rota')}"
        raise SpecError(error(f"{spec.path or 'the spec'} has no rota block", hint=hint))


def with_found_rotas(
    spec: Spec,
    problem: Problem,
    given: Plan,
    request: Request,
    announce: Announce,
    reason_seconds: float = PATIENT_SECONDS,
) -> tuple[Plan, list[Diagnostic]]:
    """Returns a scored plan with new rotas and, where none exists, the reason."""
    finder, started = _finder(request.solver, announce), time.monotonic()
    with deferred_interrupts() as stop:
        attempt = Attempt(
            started + request.seconds, request.threads or core_count(), request.seed, stop=stop
        )
        answers = find_rotas(problem, given, attempt, finder)
        is_proven = all(answer.is_proven for answer in answers.values())
        stopped_by: StopReason = "proof" if is_proven else "interrupt" if stop.is_set() else "time"
        seconds = round(time.monotonic() - started, 3)
        plan = replace(
            given, rotas=(), solver=request.solver, stopped_by=stopped_by, seconds=seconds
        )
        rules, last = list(answers.items())[-1]
        if last == Answer(None, True):
            oracles = _oracles(rules, head_counts(problem, rules, given), attempt, reason_seconds)
            reasons = [explain_no_rota(spec, problem, rules, *oracles)]
            broken = (*plan.broken, reasons[0].message)
            messages = (*plan.messages, *reason_sentences(reasons))
            plan = replace(plan, status="infeasible", stopped_by="proof")
            return replace(plan, broken=broken, messages=messages), reasons
    if (rotas := rotas_in(answers)) is None:
        status: Status = "infeasible" if plan.broken else "unknown"
        return replace(plan, status=status, messages=(*plan.messages, _NOT_FOUND)), []
    plan = with_rotas(problem, plan, rotas)
    if faults := plan.broken[len(given.broken) :]:
        raise disagreement(f"{request.solver} gave a rota that breaks a rule: {faults[0]}")
    return replace(plan, messages=(*plan.messages, *[_NOT_FEWEST] * (not is_proven))), []


def with_checked_rotas(spec: Spec, problem: Problem, scored: Plan) -> Plan:
    """Looks for the rotas of a plan that has only head counts, since having one is a rule."""
    if NO_ROTA_NOTE not in scored.messages:
        return scored
    others = tuple(message for message in scored.messages if message != NO_ROTA_NOTE)
    given = replace(scored, messages=others)
    try:
        plan, reasons = with_found_rotas(spec, problem, given, Request(), Watcher().announce)
    except RotaTooLargeError:
        return scored
    if plan.stopped_by == "interrupt":
        raise KeyboardInterrupt
    if not plan.rotas and not reasons and plan.stopped_by != "proof":
        return scored
    notes = (*others, _FOUND) if plan.rotas else others
    return replace(plan, solver=None, stopped_by=None, seconds=0.0, messages=notes)


def _finder(solver: str, announce: Announce) -> Finder:
    if solver == "auto":
        return find_weeks
    if solver == "anneal":
        raise UsageError("anneal chooses shifts, and finds no rota\nuse auto, or a MiniZinc solver")
    from shiftdsl._solvers.minizinc.engine.bindings import import_bindings
    from shiftdsl._solvers.minizinc.engine.locating import choose_engine
    from shiftdsl._solvers.rota.by_minizinc import weeks_by_engine

    engine = choose_engine(solver, announce)
    import_bindings()
    return partial(weeks_by_engine, solver, engine)


def _oracles(
    rules: RotaRules, counts: Counts, attempt: Attempt, seconds: float
) -> tuple[Oracle, Oracle]:
    """Returns oracles on whether these counts have a problem's rota: for a conflict, and values."""
    started = time.monotonic()
    attempt = replace(attempt, deadline=max(attempt.deadline, started + _LEAST_SECONDS))
    is_close = in_new_thread(partial(may_have_weeks, rules, counts, attempt))
    seconds = min(attempt.seconds_left, max(seconds, (time.monotonic() - started) * _RELAXATIONS))

    def ask(question: Callable[..., bool | None], share: float, problem: Problem) -> bool | None:
        end = min(started + seconds * share, time.monotonic() + seconds * _QUESTION_SHARE)
        with suppress(RotaTooLargeError):
            if not (own := replace(attempt, deadline=end)).is_over:
                return in_new_thread(partial(question, problem.rotas[0], counts, own))
        return None

    rules_out = has_weeks if is_close else may_have_weeks
    return partial(ask, rules_out, _CONFLICT_SHARE), partial(ask, has_weeks, 1)

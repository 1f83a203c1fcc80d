"""Error messages that say why a spec has no plan, and point at the lines to change."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import replace
from fractions import Fraction
from operator import sub

from shiftdsl._basics.diagnostics import Diagnostic, Label, error
from shiftdsl._basics.text import counted, listed
from shiftdsl._language.limits import SERVICE_EACH_DAY
from shiftdsl._language.spec import RotaLine, RotaRules, Spec
from shiftdsl._loading.demand_checks import coverable_slots
from shiftdsl._loading.jobs import UNCOVERED_HINT, uncovered_jobs, uncovered_text
from shiftdsl._plan.cover import BestCover
from shiftdsl._problem.limits import Limit, Total
from shiftdsl._problem.problem import Problem, Role
from shiftdsl._problem.shifts import open_minutes
from shiftdsl._solving.conflicts import (
    Oracle,
    Rule,
    conflicting_rules,
    is_on_tours,
    keeping,
    limit_of,
    remedy,
    with_value,
    workable_days,
)

_SOMEONE = Limit("someone works", Total("people"), least=1)
_WIDEN = "loosen it, or widen the templates: their times, their breaks or their days"


def explain_refusal(
    spec: Spec,
    problem: Problem,
    may_exist: Oracle,
    exists: Oracle,
    best_services: Callable[[], Mapping[str, object]],
) -> Diagnostic:
    """Explains why a problem has no plan, where `uncovered_demand` found no reason."""
    conflict = conflicting_rules(problem, may_exist)
    known = dict(_fewest_changes(problem, conflict, may_exist, exists))
    served = [rule for rule in conflict if rule.key.startswith("limits.service")]
    faults = _faults(
        problem, [rule for rule in conflict if rule not in served], conflict, exists, known
    )
    known = {key: str(own) for key, own in best_services().items()} if served else {}
    lines, labels = _described(
        spec, conflict, faults | _faults(problem, served, conflict, exists, known)
    )
    if len({rule.key for rule in conflict}) > 1:
        return error(
            f"no plan exists: {lines} conflict", None, "loosen or remove one of them", labels
        )
    return error(f"no plan exists: {lines} cannot be met", None, _WIDEN, labels)


def explain_no_rota(
    spec: Spec, problem: Problem, rules: RotaRules, may_exist: Oracle, exists: Oracle
) -> Diagnostic:
    """Explains why a plan's head counts have no rota. `may_exist` need only be sure of a no."""
    alone = replace(keeping(problem, []), rotas=(rules,))
    conflict = conflicting_rules(alone, may_exist)
    lines, labels = _described(spec, conflict, _faults(alone, conflict, conflict, exists))
    outcome = "conflict" if len({rule.key for rule in conflict}) > 1 else "cannot be met"
    message = f'no rota of "{rules.role}" exists for these head counts: {lines} {outcome}'
    return error(message, None, "loosen a line, or let `run` change the head counts", labels)


def why_nobody_works(spec: Spec, problem: Problem, exists: Oracle) -> Iterator[Diagnostic]:
    """Yields a reason if only the empty plan meets the limits on shares and means."""
    problem = replace(problem, limits=(*problem.limits, _SOMEONE))
    if exists(problem) is False:
        conflict = conflicting_rules(problem, exists)
        lines, labels = _described(spec, conflict, _faults(problem, conflict, conflict, exists))
        if labels:
            yield error(f"this plan staffs nobody, since no other keeps {lines}", related=labels)


def _fewest_changes(
    problem: Problem, conflict: list[Rule], may_exist: Oracle, exists: Oracle
) -> Iterator[tuple[str, str]]:
    """The relaxation finds the number quickly, and it mostly works."""
    rule = Rule("limits.changes")
    found = (
        rule in conflict and may_exist is not exists and remedy(problem, conflict, rule, may_exist)
    )
    if found and found.is_nearest and found.is_enough:
        works, value = exists(with_value(problem, rule, int(found.value))), f"{int(found.value):,}"
        if works is not False:
            need = f"{value} (raise it to {value})" if works else f"at least {value}"
            yield rule.key, f"is too low: a plan needs {need}"


def _faults(
    problem: Problem,
    rules: list[Rule],
    conflict: list[Rule],
    exists: Oracle,
    known: Mapping[str, str] | None = None,
) -> dict[str, str]:
    """Says what is wrong with each line. A range has two rules, and one fault is enough."""
    faults = dict(known or {})
    for rule in rules:
        if rule.key not in (*faults, _SOMEONE.rule) and (
            own := _fault(problem, conflict, rule, exists)
        ):
            faults[rule.key] = own
    return faults


def _described(
    spec: Spec, conflict: list[Rule], faults: Mapping[str, str]
) -> tuple[str, list[Label]]:
    texts = {rule.key: line_text(spec, rule) for rule in conflict if rule.key != _SOMEONE.rule}
    labels = [
        Label(spec.spans[key], f"`{text}` {faults.get(key, 'is part of the conflict')}")
        for key, text in texts.items()
        if key in spec.spans
    ]
    return listed(dict.fromkeys(f"`{text}`" for text in texts.values())), labels


def uncovered_demand(spec: Spec, problem: Problem) -> Iterator[Diagnostic]:
    """Yields an error for demand that must be covered, and that no shift or peak can serve."""
    if not problem.limits_on("shortfall"):
        return
    coverable = coverable_slots(spec)
    yield from _uncovered_jobs(spec, problem, coverable)
    plenty = max(map(max, problem.highest_demand))
    slots = range(problem.calendar.slot_count)
    staffed = [[plenty * (slot in coverable[skill]) for slot in slots] for skill in problem.skills]
    own_people = tuple(Role(name, (skill,)) for skill, name in enumerate(problem.skills))
    scenarios = [replace(each, roles=own_people) for each in problem.each_scenario]
    # Jobs have been looked at, as they can move away.
    divisible = [replace(each, demand=each.divisible_demand, jobs=()) for each in scenarios]
    left = (BestCover(each, staffed).smoothed for each in divisible)
    outcomes = list(zip((each.demand for each in scenarios), left, strict=True))
    for skill, name in enumerate(problem.skills):
        for limit in problem.limits_on("shortfall"):
            missed = [
                slot
                for demand, due in outcomes
                for slot in slots
                if limit.total.role in (None, skill)
                and due[skill][slot] > limit.most_of(demand[skill][slot])
                and slot not in coverable[name]
            ]
            if missed:
                yield _uncovered(spec, name, limit, missed)
                break


def _uncovered_jobs(
    spec: Spec, problem: Problem, coverable: Mapping[str, Set[int]]
) -> Iterator[Diagnostic]:
    for limit in problem.limits_on("shortfall"):
        jobs = [
            job
            for job in uncovered_jobs(spec, coverable)
            if limit.total.role in (None, skill := problem.skills.index(job.skill))
            and job.people > limit.most_of(max(problem.demand[skill]))
        ]
        if jobs:
            labels = [Label(spec.spans[limit.rule], "this asks for its cover")]
            message = f"no plan exists: {uncovered_text(jobs)}"
            yield error(message, jobs[0].span, UNCOVERED_HINT, labels)
            return


def _uncovered(spec: Spec, skill: str, limit: Limit, slots: list[int]) -> Diagnostic:
    times = spec.calendar.stretches_text(slots, most=8)
    still_open = open_minutes(spec.openings, spec.calendar)
    way_out = "loosen this limit" if limit.most else 'write "understaffing allowed"'
    hint, labels = f"widen a template to reach these times, or {way_out}", []
    if closed := [slot for slot in slots if not still_open[slot]]:
        hint = f"widen the open hours, or {way_out}"
        text = f"the open hours leave out {spec.calendar.stretches_text(closed)}"
        labels.append(Label(spec.openings[0].span, text))
    message = f'no plan exists: "{skill}" must be covered at {times}, and no template does that'
    for backlog in (each for each in spec.backlogs if each.skill == skill):
        message = f'no plan exists: no shift can do the work for "{skill}" of {times} in time'
        labels.append(Label(backlog.span, "the deadline for that work"))
    return error(message, spec.spans.get(limit.rule), hint, labels)


def line_text(spec: Spec, rule: Rule) -> str:
    """Quotes a rule: `limits.staff 5`, `template.night.staff at least 3`."""
    span = spec.spans.get(rule.key)
    if span is None:
        return rule.key
    if span.source is not spec.source:
        return span.source.text.replace("=", " ", 1)
    if rule.key.startswith("rota."):
        return f"{rule.key[: rule.key.index(span.text.split()[0])]}{' '.join(span.text.split())}"
    # Drops the skill or role from the key, since the quoted line names it.
    key = (
        ".".join(rule.key.split(".")[:2])
        if rule.key.startswith("limits.")
        else rule.key.removesuffix(".share")
    )
    return " ".join([key.replace(SERVICE_EACH_DAY, "service"), *span.text.split()[1:]])


def _fault(problem: Problem, conflict: list[Rule], rule: Rule, exists: Oracle) -> str | None:
    """Says what is wrong with a line of a conflict, and what to write, if that is known."""
    if is_on_tours(rule):
        days = workable_days(problem, rule, exists)
        return f"is part of the conflict ({counted(days, 'day')} would work)" if days else None
    limit = limit_of(problem, rule)
    if isinstance(limit, RotaLine) and limit.keyword == "never":
        return None
    if isinstance(limit, Limit) and limit.total.measure == "shortfall" and not limit.most:
        advice = 'write "understaffing allowed" to see what stays uncovered'
        return f"is part of the conflict ({advice})"
    if (found := remedy(problem, conflict, rule, exists)) is None:
        return None
    value = limit.value_text(found.value)
    if isinstance(limit, RotaLine):
        if limit.least and limit.most is not None:
            kept = limit.value_text(limit.most if rule.is_least else limit.least)
            value = f"{value}..{kept}" if rule.is_least else f"{kept}..{value}"
        elif limit.keyword not in ("rest", "longest_week"):
            value = f"at {'least' if rule.is_least else 'most'} {value}"
        outcome = "work" if found.is_enough else "end this conflict, though others remain"
        return f"is too tight: {value} would {outcome}"
    if not found.is_nearest:
        side = "high" if rule.is_least else "low"
        return f"is too {side}: {value} would work, and a much nearer value may too"
    advice = f"{'lower' if rule.is_least else 'raise'} it to {value}"
    if not found.is_enough:
        advice += "; other lines then conflict too"
    if limit.total.measure == "service":
        return f"is out of reach: the best is {value} ({advice})"
    if rule.is_least:
        too_much = "too many" if limit.unit in ("people", "hours") else "too much"
        return f"asks for {too_much}: there is room for {value} ({advice})"
    if limit.unit == "jobs":
        return f"is too low: {value} must move ({advice})"
    return f"is too low: {_need(problem, limit, found.value)} ({advice})"


def _need(problem: Problem, limit: Limit, value: Fraction) -> str:
    """Describes what demand needs: `08:00 needs 9, and a day needs 12`."""
    is_daily = limit.total.day is not None and limit.per is None
    in_all = f"a {'day' if is_daily else 'plan'} needs {limit.value_text(value)}"
    if problem.has_roles or problem.scenarios or not (is_daily or limit.total.measure == "at_work"):
        return in_all
    least_staffing = [
        map(sub, lowest, most_short)
        for skill, (lowest, most_short) in enumerate(
            zip(problem.lowest_demand, problem.most_short, strict=True)
        )
        if most_short and limit.total.role in (None, skill)
    ]
    totals = [sum(max(0, n) for n in slot) for slot in zip(*least_staffing, strict=True)] or [0]
    busiest = f"{problem.calendar.slot_text(totals.index(max(totals)))} needs {max(totals)}"
    if max(totals) == value:
        return busiest
    return f"{busiest}, and {in_all}" if (limit.most or 0) < max(totals) < value else in_all


def reason_sentences(reasons: Iterable[Diagnostic]) -> tuple[str, ...]:
    texts = []
    for reason in reasons:
        texts.append(f"{reason.message} ({reason.hint})" if reason.hint else reason.message)
        texts += (label.text for label in reason.related)
    return tuple(f"{text[0].upper()}{text[1:]}." for text in texts)

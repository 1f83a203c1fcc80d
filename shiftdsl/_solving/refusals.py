"""Words for why a spec has no plan, at the lines to change."""

from collections.abc import Iterator

from shiftdsl._basics.diagnostics import Diagnostic, error
from shiftdsl._basics.text import listed
from shiftdsl._language.spec import Spec
from shiftdsl._loading.demand_checks import coverable_slots
from shiftdsl._plan.cover import best_moves
from shiftdsl._problem.limits import UNDERSTAFFING
from shiftdsl._problem.problem import Problem
from shiftdsl._solving.conflicts import (
    SHIFTS,
    SHORT_SHARE,
    Oracle,
    Remedy,
    Rule,
    conflicting_rules,
    limit_of,
    remedy,
)


def explain_refusal(spec: Spec, problem: Problem, exists: Oracle) -> list[Diagnostic]:
    """For a problem that has no plan, and no `uncovered_demand` to account for that."""
    conflict = conflicting_rules(problem, exists)
    lines = listed(f"`{_line(spec, rule)}`" for rule in conflict)
    if len(conflict) == 1:
        span = spec.spans.get(conflict[0].key)
        hint = "the template allows no shifts" if conflict[0].is_least else "widen the templates"
        return [error(f"no plan exists: {lines} cannot be met", span, hint)]
    reasons = [error(f"no plan exists: {lines} conflict", hint="loosen or remove one of them")]
    for rule in conflict:
        found = remedy(problem, conflict, rule, exists)
        span = spec.spans.get(rule.key)
        if found:
            reasons.append(Diagnostic("note", _fault(spec, problem, found), span, _advice(found)))
        else:
            hint = 'write "understaffing allowed" to see what stays uncovered'
            message = f"`{_line(spec, rule)}` is part of the conflict"
            reasons.append(
                Diagnostic("note", message, span, hint if rule.key == UNDERSTAFFING else None)
            )
    return reasons


def uncovered_demand(spec: Spec, problem: Problem) -> Iterator[Diagnostic]:
    """Demand that must be covered, that no shift covers and that no peak can move away."""
    if problem.understaffing_allowed:
        return
    coverable = coverable_slots(spec)
    plenty = max(map(max, problem.highest_demand))
    slots = range(problem.calendar.slot_count)
    staffed = [[plenty * (slot in coverable[skill]) for slot in slots] for skill in problem.skills]
    left = [list(demand) for demand in problem.demand]
    for peak, changes in zip(problem.peaks, best_moves(problem, staffed), strict=True):
        for slot, change in changes.items():
            left[peak.skill][slot] += change
    for skill, demand in zip(problem.skills, left, strict=True):
        if missed := [slot for slot in slots if demand[slot] and slot not in coverable[skill]]:
            times = problem.calendar.stretches_text(missed, most=8)
            yield error(
                f'no plan exists: "{skill}" must be covered at {times}, and no template does that',
                spec.spans.get(UNDERSTAFFING),
                'widen a template to reach these times, or write "understaffing allowed"',
            )


def _line(spec: Spec, rule: Rule) -> str:
    """`limits.staff 5`, `template.night.staff at least 3`."""
    span = spec.spans.get(rule.key)
    if span is None:
        return rule.key
    if span.source is not spec.source:
        return span.source.text.replace("=", " ", 1)
    key = "limits.staff" if rule.key.startswith("limits.staff.") else rule.key
    return " ".join([key, *span.text.split()[1:]])


def _fault(spec: Spec, problem: Problem, found: Remedy) -> str:
    rule, line = found.rule, _line(spec, found.rule)
    if not found.is_nearest:
        return f"`{line}` is too {'high' if rule.is_least else 'low'}: {_value(found)} would work"
    if rule.is_least:
        return f"`{line}` asks for too many: there is room for {found.value}"
    if rule.key in (SHIFTS, SHORT_SHARE):
        return f"`{line}` is too low: a plan needs {_value(found)}"
    needs, slot = _busiest_slot(problem, rule)
    if needs == found.value:
        return f"`{line}` is too low: {problem.calendar.slot_text(slot)} needs {needs}"
    is_telling = (limit_of(problem, rule).most or 0) < needs < found.value
    busiest = f"{problem.calendar.slot_text(slot)} needs {needs}, and " if is_telling else ""
    return f"`{line}` is too low: {busiest}a day needs {found.value}"


def _busiest_slot(problem: Problem, rule: Rule) -> tuple[int, int]:
    """The most people that one slot needs of those whom a limit on staff counts, and the slot."""
    skill = limit_of(problem, rule).total.skill
    if problem.understaffing_allowed:
        return 0, 0
    rows = problem.lowest_demand if skill is None else [problem.lowest_demand[skill]]
    totals = [sum(column) for column in zip(*rows, strict=True)]
    return max(totals), totals.index(max(totals))


def _value(found: Remedy) -> str:
    return f"{found.value}%" if found.rule.key == SHORT_SHARE else str(found.value)


def _advice(found: Remedy) -> str:
    change = f"{'lower' if found.rule.is_least else 'raise'} it to {_value(found)}"
    return change if found.is_enough else f"{change}; other lines then conflict too"

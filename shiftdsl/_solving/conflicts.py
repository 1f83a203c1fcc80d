"""Why a problem has no plan: a smallest set of its rules that conflict, and what would work."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from shiftdsl._problem.problem import Problem

UNDERSTAFFING, SHIFTS, SHORT_SHARE = "limits.understaffing", "limits.shifts", "limits.short_share"

# Whether a plan exists; None where that is not known in time.
Oracle = Callable[[Problem], bool | None]


class Rule(NamedTuple):
    key: str  # as in the spec
    is_least: bool = False  # the lower side of a head count


class Remedy(NamedTuple):
    """A value for a rule that ends the conflict: a count, or for the short share a percentage."""

    rule: Rule
    value: int
    is_nearest: bool  # proven to be
    is_enough: bool  # no other conflict is left


def conflicting_rules(problem: Problem, exists: Oracle) -> list[Rule]:
    """Rules that allow no plan together, and allow one as soon as any is dropped."""
    rules = _rules(problem)
    needed: list[Rule] = []
    while rules:
        # Dropping many at once saves questions, since few rules take part.
        count = len(rules)
        while count and exists(keeping(problem, needed + rules[count:])) is not False:
            count //= 2
        if not count:
            needed.append(rules[0])
        rules = rules[count or 1 :]
    return needed


def remedy(problem: Problem, conflict: list[Rule], rule: Rule, exists: Oracle) -> Remedy | None:
    """The nearest value that works: for the whole problem if any does, else for the conflict."""
    if rule.key == UNDERSTAFFING:
        return None
    failing, working = _value_range(problem, rule)
    is_enough = exists(_with_value(problem, rule, working))
    if is_enough is False:
        problem = keeping(problem, conflict)
    if not (is_enough or exists(_with_value(problem, rule, working))):
        return None
    is_nearest, stride, loosest = True, 1, working
    while abs(working - failing) > 1:
        # The answer is mostly near the value that failed, so look there first.
        step = min(stride, abs(working - failing) // 2)
        value = failing + (step if working > failing else -step)
        if answer := exists(_with_value(problem, rule, value)):
            working = value
        else:
            failing, is_nearest = value, answer is False
        stride *= 4
    if working == loosest and not is_nearest:
        return None
    return Remedy(rule, working, is_nearest, is_enough is not False)


def _rules(problem: Problem) -> list[Rule]:
    rules = [Rule(SHORT_SHARE)] * (problem.short_share < 1)
    rules += [Rule(SHIFTS)] * (problem.max_shifts is not None)
    rules += [Rule(cap.rule) for cap in problem.caps if cap.most is not None]
    rules += [Rule(cap.rule, is_least=True) for cap in problem.caps if cap.least]
    rules += [Rule(UNDERSTAFFING)] * (not problem.understaffing_allowed)
    return list(dict.fromkeys(rules))


def keeping(problem: Problem, rules: Iterable[Rule]) -> Problem:
    kept = set(rules)
    caps = (
        replace(
            cap,
            least=cap.least if Rule(cap.rule, is_least=True) in kept else 0,
            most=cap.most if Rule(cap.rule) in kept else None,
        )
        for cap in problem.caps
    )
    return replace(
        problem,
        caps=tuple(cap for cap in caps if cap.least or cap.most is not None),
        max_shifts=problem.max_shifts if Rule(SHIFTS) in kept else None,
        short_share=problem.short_share if Rule(SHORT_SHARE) in kept else Fraction(1),
        understaffing_allowed=Rule(UNDERSTAFFING) not in kept,
    )


def _value_range(problem: Problem, rule: Rule) -> tuple[int, int]:
    """The rule's value, and one at which it no longer matters."""
    if rule.key == SHORT_SHARE:
        return int(problem.short_share * 100), 100
    if rule.key == SHIFTS:
        return problem.max_shifts or 0, len(problem.shifts)
    cap = next(cap for cap in problem.caps if cap.rule == rule.key)
    if rule.is_least:
        return cap.least, 0
    everyone = sum(map(sum, problem.demand)) + sum(cap.least for cap in problem.caps)
    return cap.most or 0, everyone + len(problem.shifts)


def _with_value(problem: Problem, rule: Rule, value: int) -> Problem:
    if rule.key == SHORT_SHARE:
        return replace(problem, short_share=Fraction(value, 100))
    if rule.key == SHIFTS:
        return replace(problem, max_shifts=value)
    caps = (
        cap
        if cap.rule != rule.key
        else replace(cap, least=value)
        if rule.is_least
        else replace(cap, most=value)
        for cap in problem.caps
    )
    return replace(problem, caps=tuple(caps))

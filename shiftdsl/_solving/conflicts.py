"""Finds why a problem has no plan: a minimal set of conflicting rules, and values that work."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from typing import Any, NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES, WEEK_MINUTES
from shiftdsl._basics.limits import MAX_PEOPLE, MAX_RUN_DAYS
from shiftdsl._language.spec import RotaLine
from shiftdsl._problem.limits import UNDERSTAFFING, Limit, Total
from shiftdsl._problem.problem import Contract, Problem

SHIFTS, SHORT_SHARE = "limits.shifts", "limits.short_share"
_OF_COVER = (UNDERSTAFFING, "limits.service")
_MOST_OF_ANY_TOTAL = 10**8
_MOST_DAYS_TRIED = 7
_LOOSEST_IN_A_ROTA = {
    "people": MAX_PEOPLE,
    "start_change": DAY_MINUTES,
    "mean_week": WEEK_MINUTES,
    "longest_week": WEEK_MINUTES,
    "weekends_off": 1,
}

# Whether a plan exists; None where that is not known in time.
Oracle = Callable[[Problem], bool | None]


class Rule(NamedTuple):
    key: str  # as in the spec
    is_least: bool = False  # the lower side of a limit


class Remedy(NamedTuple):
    """A value for a rule that ends the conflict."""

    rule: Rule
    value: Fraction
    is_nearest: bool  # whether it is proven to be the nearest such value
    is_enough: bool  # no other conflict is left


def conflicting_rules(problem: Problem, exists: Oracle) -> list[Rule]:
    """Returns rules that allow no plan together, but allow one as soon as any is dropped."""
    rules = _rules(problem)
    needed: list[Rule] = []
    while rules:
        # Dropping many rules at once saves oracle calls, since a conflict has few rules.
        count = len(rules)
        while count and exists(keeping(problem, needed + rules[count:])) is not False:
            count //= 2
        if not count:
            needed.append(rules[0])
        rules = rules[count or 1 :]
    return needed


def remedy(problem: Problem, conflict: list[Rule], rule: Rule, exists: Oracle) -> Remedy | None:
    """Returns the nearest value that allows a plan, or failing that ends the conflict."""
    failing, working = _value_range(problem, rule)
    is_enough = exists(with_value(problem, rule, working))
    if is_enough is False:
        problem = keeping(problem, conflict)
    if not (is_enough or exists(with_value(problem, rule, working))):
        return None
    is_nearest, stride, loosest = True, 1, working
    while abs(working - failing) > 1:
        # The answer is mostly near the value that failed, so look there first.
        step = min(stride, abs(working - failing) // 2)
        value = failing + (step if working > failing else -step)
        if answer := exists(with_value(problem, rule, value)):
            working = value
        else:
            failing, is_nearest = value, answer is False
        stride *= 4
    if working == loosest and not is_nearest:
        return None
    return Remedy(rule, working * limit_of(problem, rule).notch, is_nearest, is_enough is not False)


def workable_days(problem: Problem, rule: Rule, exists: Oracle) -> int | None:
    """Returns the nearest number of days for a `works` line that allows a plan, or None.

    Only a few numbers near the current one are tried.
    """
    own = {
        n: c.tour for n, c in enumerate(problem.contracts) if c.tour and _works(problem, c) == rule
    }
    tour, counts = next(iter(own.values())), range(1, len(problem.calendar.days) + 1)
    people = f"{rule.key.removesuffix('works')}people"
    for days in sorted(counts, key=lambda days: abs(days - tour.days))[1:_MOST_DAYS_TRIED]:
        contracts = (
            contract._replace(tour=tour._replace(days=days)) if number in own else contract
            for number, contract in enumerate(problem.contracts)
        )
        hired = (_hired_for(days, x) if x.rule == people else x for x in problem.limits)
        if exists(replace(problem, contracts=tuple(contracts), limits=tuple(hired))):
            return days
    return None


def _hired_for(days: int, limit: Limit) -> Limit:
    factor = Fraction(days, limit.days_each)
    most = None if limit.most is None else limit.most * factor
    return replace(limit, least=limit.least * factor, most=most, days_each=days)


def _rules(problem: Problem) -> list[Rule]:
    """Lists the rules in the order in which they are dropped, so conflicts favour later ones."""
    rules = []
    if problem.short_share < 1:
        rules.append(Rule(SHORT_SHARE))
    if problem.max_shifts is not None:
        rules.append(Rule(SHIFTS))
    rules += [_works(problem, contract) for contract in problem.contracts if contract.tour]
    rules += [Rule(limit.rule) for limit in _bounded(problem) if limit.most is not None]
    rules += [Rule(limit.rule, is_least=True) for limit in _bounded(problem) if limit.least]
    return sorted(dict.fromkeys(rules), key=lambda rule: rule.key.startswith(_OF_COVER))


def _bounded(problem: Problem) -> list[Limit | RotaLine]:
    return [*problem.limits, *(line for rules in problem.rotas for line in rules.lines)]


def _with_bounds(problem: Problem, changed: Callable[[Any], Any]) -> Problem:
    """Changes each limit and each line of a rota, and drops those that are left with no bound."""

    def each(limits: Iterable[Any]) -> tuple[Any, ...]:
        return tuple(new for new in map(changed, limits) if new.least or new.most is not None)

    rotas = tuple(replace(rules, lines=each(rules.lines)) for rules in problem.rotas)
    return replace(problem, limits=each(problem.limits), rotas=rotas)


def _works(problem: Problem, contract: Contract) -> Rule:
    return Rule(f"template.{problem.templates[contract.templates[0]].name}.works")


def keeping(problem: Problem, rules: Iterable[Rule]) -> Problem:
    kept = set(rules)

    def changed(limit: Limit | RotaLine) -> Limit | RotaLine:
        least = limit.least if Rule(limit.rule, is_least=True) in kept else 0
        return replace(limit, least=least, most=limit.most if Rule(limit.rule) in kept else None)

    return replace(
        _with_bounds(problem, changed),
        contracts=tuple(
            c if _works(problem, c) in kept else c._replace(tour=None) for c in problem.contracts
        ),
        max_shifts=problem.max_shifts if Rule(SHIFTS) in kept else None,
        short_share=problem.short_share if Rule(SHORT_SHARE) in kept else Fraction(1),
    )


def is_on_tours(rule: Rule) -> bool:
    """Whether a rule is a `works` line, for which neither more days nor fewer is looser."""
    return rule.key.startswith("template.") and rule.key.endswith(".works")


def limit_of(problem: Problem, rule: Rule) -> Limit | RotaLine:
    """Returns the first of a rule's limits. For the two rules on shifts, builds one."""
    if rule.key == SHIFTS:
        return Limit(SHIFTS, Total("people"), most=problem.max_shifts)
    if rule.key == SHORT_SHARE:
        return Limit(SHORT_SHARE, Total("people"), most=problem.short_share, per=Total("people"))
    return next(limit for limit in _bounded(problem) if limit.rule == rule.key)


def _value_range(problem: Problem, rule: Rule) -> tuple[int, int]:
    """Returns a rule's value and one at which it no longer matters, both in notches."""
    limit = limit_of(problem, rule)
    if rule.is_least:
        return ceil(limit.least / limit.notch), 0
    if isinstance(limit, RotaLine):
        a_week_longer = min(MAX_RUN_DAYS, int(limit.most or 0) + 7)  # long runs have many states
        loosest = _LOOSEST_IN_A_ROTA.get(limit.keyword, a_week_longer)
    elif limit.per:
        loosest = DAY_MINUTES if limit.unit == "length" else 1
    elif rule.key == SHIFTS or limit.total.measure == "new_shifts":
        loosest = len(problem.shifts)
    elif limit.total.measure == "jobs_moved":
        loosest = len(problem.jobs)
    elif limit.total.measure == "changes":
        loosest = problem.baseline_people.total()
    elif limit.total.measure == "shortfall":
        loosest = max(map(max, problem.demand))
    else:
        loosest = _MOST_OF_ANY_TOTAL
    return floor((limit.most or 0) / limit.notch), ceil(loosest / limit.notch)


def with_value(problem: Problem, rule: Rule, notches: int) -> Problem:
    value = notches * limit_of(problem, rule).notch
    if rule.key == SHORT_SHARE:
        return replace(problem, short_share=value)
    if rule.key == SHIFTS:
        return replace(problem, max_shifts=notches)

    def changed(limit: Limit | RotaLine) -> Limit | RotaLine:
        if limit.rule != rule.key:
            return limit
        return replace(limit, least=value) if rule.is_least else replace(limit, most=value)

    return _with_bounds(problem, changed)

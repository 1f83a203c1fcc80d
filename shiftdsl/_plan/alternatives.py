"""Shares people among alternatives so that all linear limits and tours hold, at the least cost.

A flow can do that for head counts alone. Hours, shares and tours need an integer program, whose
answer is only a proposal: the scorer checks it like any other plan.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from shiftdsl._problem.limits import Limit, Total
from shiftdsl._problem.problem import Problem

_MOST_NODES = 2000  # not seconds, so that a file always gets the same score


class Workday(NamedTuple):
    """What one person on one day adds to the totals."""

    template: int | None
    option: int | None
    day: int
    role: int
    amounts: Mapping[str, int]  # by measure
    wage: Fraction


Alternative = Sequence[Workday]
Choice = tuple[int, Sequence[Alternative]]  # so many people, each of whom takes one of these


def share_out(problem: Problem, choices: Sequence[Choice]) -> list[list[int]] | None:
    """The people on each alternative. None if no way was found to keep the rules at stake."""
    import highspy

    program: Any = highspy.Highs()
    program.silent()
    program.setOptionValue("threads", 1)  # all programs of a process must agree on this
    program.setOptionValue("mip_rel_gap", 0.0)
    program.setOptionValue("mip_max_nodes", _MOST_NODES)
    shares = [
        [program.addIntegral(0, people, float(sum(day.wage for day in way))) for way in ways]
        for people, ways in choices
    ]
    for (people, _), own in zip(choices, shares, strict=True):
        program.addConstr(program.qsum(own) == people)
    for limit in problem.linear_limits:
        _add_limit(program, limit, choices, shares)
    _add_tours(program, problem, choices, shares)
    program.run()
    if program.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    values = program.getSolution().col_value
    return [[round(values[share.index]) for share in own] for own in shares]


def _add_limit(
    program: Any, limit: Limit, choices: Sequence[Choice], shares: Sequence[Sequence[Any]]
) -> None:
    def amount(total: Total | None, way: Alternative) -> int:
        counted = (d for d in way if total and total.counts(d.template, d.day, d.role))
        return sum(day.amounts[total.measure] for day in counted) if total else 0

    amounts = [[(amount(limit.total, w), amount(limit.per, w)) for w in ws] for _, ws in choices]
    if all(len(set(own)) == 1 for own in amounts):
        return  # it holds or not, whatever is chosen
    for sign, bound in ((1, limit.least or None), (-1, limit.most)):
        if bound is not None:
            top, bottom = bound.as_integer_ratio()
            total = program.qsum(
                sign * (bottom * value - top * units) * share
                for own, variables in zip(amounts, shares, strict=True)
                for (value, units), share in zip(own, variables, strict=True)
            )
            program.addConstr(total >= (0 if limit.per else sign * top))


def _add_tours(
    program: Any, problem: Problem, choices: Sequence[Choice], shares: Sequence[Sequence[Any]]
) -> None:
    """Only where single days are shared out: a longer alternative is a tour already."""
    cycle = len(problem.calendar.days)
    terms: dict[tuple[int, int], list[tuple[int, Any]]] = defaultdict(list)
    open_days: Counter[tuple[int, int]] = Counter()
    for (_, ways), own in zip(choices, shares, strict=True):
        for way, share in zip(ways, own, strict=True):
            for work in way:
                if work.option is not None:
                    terms[work.option, work.role].append((work.day, share))
                    open_days[work.option, work.role] += len(ways) > 1 and len(way) == 1
    for option, role in +open_days:
        if (rule := problem.contract_of(option).tour) is None:
            continue
        people = [
            program.qsum(share for own, share in terms[option, role] if own == day)
            for day in range(cycle)
        ]
        if rule.in_a_row:
            runs = {run: program.addIntegral() for run in rule.runs(range(cycle), cycle)}
            for day in range(cycle):
                working = program.qsum(count for run, count in runs.items() if day in run)
                program.addConstr(people[day] - working == 0)
        else:
            hired = program.addIntegral()
            program.addConstr(program.qsum(people) - rule.days * hired == 0)
            for working in people:
                program.addConstr(working - hired <= 0)

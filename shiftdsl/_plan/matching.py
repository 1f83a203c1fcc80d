"""Matches the rows of a given plan to templates. A plan typed by a user seldom names them.

Where people fit several templates, an integer programme shares them out: so that all linear limits
and tours hold, or else as nearly as they can, and at the least wages. Its answer is only a
proposal, which the scorer checks like any other plan.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from shiftdsl._basics.errors import EngineError
from shiftdsl._basics.threads import in_new_thread
from shiftdsl._plan.crews import Crew, fitting_templates, named_template, template_of, terms_of
from shiftdsl._plan.plan import PlannedShift, shift_of
from shiftdsl._problem.limits import Limit, Total
from shiftdsl._problem.problem import Problem

_MOST_NODES = 2000  # a node limit and not a time limit, so that a file always gets the same score

Alternative = Sequence[Crew]  # the days that one person would work, each with its option
Choice = tuple[int, Sequence[Alternative]]  # a head count, and the alternatives for each person


def match_crews(
    problem: Problem, rows: Sequence[PlannedShift], any_breaks: bool = False
) -> list[Crew]:
    """Returns the rows' people, each under an option that allows them, if there is one."""
    choices = list(_choices(problem, rows, any_breaks))
    return [
        crew._replace(people=people)
        for (_, ways), shares in zip(choices, share_out(problem, choices), strict=True)
        for (crew,), people in zip(ways, shares, strict=True)
        if people
    ]


def guesses_templates(problem: Problem, rows: Sequence[PlannedShift]) -> bool:
    """Whether some rows fit several templates, and the choice may affect which rules are broken."""
    has_totals = any(limit.unit != "people" for limit in problem.linear_limits)
    matters = problem.has_tours or has_totals or bool(problem.rotas)
    return matters and any(len(ways) > 1 for _, ways in _choices(problem, rows, any_breaks=False))


def share_out(problem: Problem, choices: Sequence[Choice]) -> list[list[int]]:
    """Returns how many people take each alternative of each choice."""
    if all(len(ways) == 1 for _, ways in choices):
        return [[people] for people, _ in choices]
    for may_break in (False, True):
        if shares := in_new_thread(partial(_solved, problem, choices, may_break)):
            return shares
    raise EngineError("HiGHS could not share the plan's people among the templates that they fit")


def _choices(problem: Problem, rows: Sequence[PlannedShift], any_breaks: bool) -> Iterator[Choice]:
    for row in rows:
        duty = shift_of(row)
        for name, by_day in row.staff.items():
            for day, people in filter(lambda pair: pair[1], enumerate(by_day)):
                crew = Crew(duty, day, problem.role_names.index(name), people, None, row.template)
                fitting = fitting_templates(problem, crew, any_breaks)
                named = named_template(problem, crew)
                options = [fitting[named]] if named in fitting else dict.fromkeys(fitting.values())
                yield people, [[crew._replace(option=option)] for option in options] or [[crew]]


def _solved(problem: Problem, choices: Sequence[Choice], may_break: bool) -> list[list[int]] | None:
    return _Sharing(problem, choices, may_break).solve()


class _Sharing:
    def __init__(self, problem: Problem, choices: Sequence[Choice], may_break: bool) -> None:
        from shiftdsl._basics.checked_highs import CheckedHighs

        self._problem, self._may_break = problem, may_break
        self._highs = highs = CheckedHighs(mip_rel_gap=0.0, mip_max_nodes=_MOST_NODES)
        self._terms = {c: terms_of(problem, c) for _, ways in choices for way in ways for c in way}
        self._choices, self._shares = choices, []
        self._breach_cost = 1.0  # more than any assignment can save in wages
        for people, ways in choices:
            wages = [float(sum(self._terms[crew].wage for crew in way)) for way in ways]
            self._breach_cost += people * (max(wages) - min(wages))
            self._shares.append([highs.addIntegral(0, people, wage) for wage in wages])
            highs.addConstr(highs.qsum(self._shares[-1]) == people)
        for limit in problem.linear_limits:
            self._add_limit(limit)
        self._add_tours()

    def solve(self) -> list[list[int]] | None:
        import highspy

        highs = self._highs
        if not highs.solve() or highs.getInfo().primal_solution_status != (
            highspy.kSolutionStatusFeasible
        ):
            return None
        values = highs.getSolution().col_value
        return [[round(values[share.index]) for share in own] for own in self._shares]

    def _require(self, terms: Iterable[tuple[int, Any]], least: int) -> None:
        """Requires a weighted sum to reach `least`. If rules may break, penalises the shortfall."""
        terms, highs = list(terms), self._highs
        total = highs.qsum(weight * variable for weight, variable in terms)
        if self._may_break:
            heaviest = max([1, *(abs(weight) for weight, _ in terms)])
            total += heaviest * highs.addIntegral(0, float("inf"), self._breach_cost)
        highs.addConstr(total >= least)

    def _amount(self, total: Total | None, way: Alternative) -> int:
        """Returns what one person on an alternative adds to a total."""
        if total is None:
            return 0
        amounts = (
            {
                "people": 1,
                "paid_minutes": crew.duty.paid_minutes(self._terms[crew].paid_breaks),
                "worked_minutes": crew.duty.worked_minutes,
            }[total.measure]
            for crew in way
            if total.counts(template_of(self._problem, crew), crew.day, crew.role)
        )
        return sum(amounts)

    def _add_limit(self, limit: Limit) -> None:
        amounts = [
            [(self._amount(limit.total, way), self._amount(limit.per, way)) for way in ways]
            for _, ways in self._choices
        ]
        if all(len(set(own)) == 1 for own in amounts):
            return  # the choices cannot affect this limit
        for sign, bound in ((1, limit.least or None), (-1, limit.most)):
            if bound is not None:
                top, bottom = bound.as_integer_ratio()
                terms = (
                    (sign * (bottom * value - top * units), share)
                    for own, shares in zip(amounts, self._shares, strict=True)
                    for (value, units), share in zip(own, shares, strict=True)
                )
                self._require(terms, 0 if limit.per else sign * top)

    def _add_tours(self) -> None:
        """Requires single days to add up to tours. A multi-day alternative is already a tour."""
        highs, cycle = self._highs, len(self._problem.calendar.days)
        working: dict[tuple[int, int], list[list[Any]]] = defaultdict(
            lambda: [[] for _ in range(cycle)]
        )
        undecided: dict[tuple[int, int], None] = {}
        for (_, ways), shares in zip(self._choices, self._shares, strict=True):
            for way, share in zip(ways, shares, strict=True):
                for crew in way:
                    if crew.option is not None:
                        working[crew.option, crew.role][crew.day].append(share)
                        if len(ways) > 1 and len(way) == 1:
                            undecided[crew.option, crew.role] = None
        for option, role in undecided:
            if (rule := self._problem.contract_of(option).tour) is None:
                continue
            by_day = [[(1, share) for share in own] for own in working[option, role]]
            if rule.in_a_row:
                runs = {run: highs.addIntegral() for run in rule.runs(range(cycle), cycle)}
                balances = [
                    [*people, *((-1, hired) for run, hired in runs.items() if day in run)]
                    for day, people in enumerate(by_day)
                ]
            else:
                hired = highs.addIntegral()
                balances = [[*(term for people in by_day for term in people), (-rule.days, hired)]]
                for people in by_day:
                    self._require([(1, hired), *((-1, share) for _, share in people)], 0)
            for terms in balances:
                for sign in (1, -1):
                    self._require(((sign * weight, each) for weight, each in terms), 0)

"""What the choice of shifts needs to know of the rotas: only what follows for some totals."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from shiftdsl._language.spec import RotaRules
from shiftdsl._problem.limits import Limit, Measure, Total
from shiftdsl._problem.problem import Problem

_WEEKEND = (5, 6)


def without_rotas(problem: Problem) -> Problem:
    """Returns a problem that allows every plan of this one, so that its bounds hold here too."""
    implied = (limit for rules in problem.rotas for limit in _implied_limits(problem, rules))
    return replace(problem, rotas=(), limits=(*problem.limits, *implied))


def _implied_limits(problem: Problem, rules: RotaRules) -> Iterator[Limit]:
    people, role = rules.line("people"), problem.role_names.index(rules.role)
    open_to_role = [t.name for t in problem.templates if any(k == role for _, k in t.allowed)]
    template = None
    if set(open_to_role) - set(rules.templates):
        if len(rules.templates) > 1:
            return  # a total is of one template, or of all
        template = [each.name for each in problem.templates].index(rules.templates[0])

    def limit(
        measure: Measure, least: Fraction | int, most: Fraction | int | None, day: int | None = None
    ) -> Iterator[Limit]:
        """Takes the bounds for one person's week."""
        in_all = None if most is None or people.most is None else most * people.most
        if least * people.least or in_all is not None:
            total = Total(measure, day, role, template)
            yield Limit(people.rule, total, least * people.least, in_all)

    at_weekends = 1 - rules.line("weekends_off").least
    for day in problem.calendar.working_days:
        yield from limit("people", 0, at_weekends if day in _WEEKEND else 1, day)
    mean, on, off = map(rules.line, ("mean_week", "days_on", "days_off"))
    longest = [most for most in (mean.most, rules.line("longest_week").most) if most is not None]
    yield from limit("paid_minutes", mean.least, min(longest, default=None))
    fewest_days = 0 if off.most is None else _days_a_week(max(1, on.least), off.most)
    most_days = None if on.most is None else _days_a_week(on.most, max(1, off.least))
    yield from limit("people", fewest_days, most_days)


def _days_a_week(on: Fraction | int, off: Fraction | int) -> Fraction:
    return Fraction(7 * on, on + off)

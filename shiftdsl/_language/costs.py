"""Reads what things cost: `weights`, `premium` and `economics`."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.limits import MAX_DAYS, MAX_MONEY, MAX_PREMIUM_PERCENT
from shiftdsl._language import values
from shiftdsl._language.days import read_days
from shiftdsl._language.grammar import Node
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope, block_lines, nodes
from shiftdsl._language.spec import Economics, Premium, Stretch, Weights
from shiftdsl._language.values import wrong


def read_weights(statements: Sequence[Statement], scope: Scope) -> Weights:
    given: dict[str, Node] = {}  # "under", "nurse.under"
    for block, header in nodes(statements, "weights"):
        for skill in scope.read(header.find("name_list"), scope.listed_skills, ("",)):
            for line, node in nodes(block.body, "over", "under", "shift", "move", "job_weight"):
                if skill and line.keyword in ("shift", "move", "job"):
                    message = f'"{line.keyword}" is the same for all skills'
                    hint = 'put it in a weights block without "for"'
                    scope.report(message, node.span, hint)
                else:
                    key = f"{skill}.{line.keyword}".lstrip(".")
                    scope.once(given, key, node, f'"{line.keyword}"')
    scope.spans.update({f"weights.{key}": node.span for key, node in given.items()})
    weights = {key: scope.read(node, values.weight, Fraction(1)) for key, node in given.items()}

    def by_skill(keyword: str) -> dict[str, Fraction]:
        general = weights.get(keyword, Fraction(1))
        return {skill: weights.get(f"{skill}.{keyword}", general) for skill in scope.skills}

    return Weights(
        over=by_skill("over"),
        under=by_skill("under"),
        shift=weights.get("shift", Fraction()),
        move=weights.get("move", Fraction()),
        job=weights.get("job", Fraction()),
    )


def read_economics(statements: Sequence[Statement], scope: Scope) -> Economics:
    lines = scope.entries(block_lines(statements, "economics"), "economics.")
    money = partial(values.number, most=MAX_MONEY)

    def hours(node: Node) -> int:
        return values.positive_minutes(node["duration"], scope.slot, MAX_DAYS * DAY_MINUTES)

    return Economics(
        currency=scope.read(lines.get("currency"), values.text, None),
        monthly_salary=scope.read(lines.get("monthly_salary"), money, None),
        move_cost=scope.read(lines.get("move_cost"), money, None),
        full_time=scope.read(lines.get("full_time"), hours, None),
    )


def read_premiums(statements: Sequence[Statement], scope: Scope) -> tuple[Premium, ...]:
    """Reads the `premium` lines, leaving out any with a mistake."""
    # A night shift may run into a day that is not a working day, so any day may have a premium.
    every_day = tuple(range(len(scope.calendar.days)))
    calendar = replace(scope.calendar, working_days=every_day)
    premiums = []
    for _, node in nodes(statements, "premium"):
        mistakes = len(scope.diagnostics)
        share = scope.read(
            node["PERCENT"], partial(values.percentage, most=MAX_PREMIUM_PERCENT), None
        )
        on_days = None if "days" in scope.faulty else node.find("on_days")
        days = scope.read(on_days, partial(read_days, calendar=calendar), every_day)
        stretch = scope.read(node.find("between"), partial(_hours, scope), Stretch(0, DAY_MINUTES))
        if share is not None and len(scope.diagnostics) == mistakes:
            premiums.append(Premium(share, days, stretch, node.span))
    return tuple(premiums)


def _hours(scope: Scope, node: Node) -> Stretch:
    times = node["time_range"]
    if len(times.parts) == 1:
        raise wrong("a premium's hours need an end", times, "write a range, such as 22:00..06:00")
    return scope.stretch(node)

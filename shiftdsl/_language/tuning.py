"""Reads the `weights` and `economics` blocks."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.limits import MAX_DAYS, MAX_MONEY
from shiftdsl._language import values
from shiftdsl._language.grammar import Node
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope, block_lines, nodes
from shiftdsl._language.spec import Economics, Weights


def read_weights(statements: Sequence[Statement], scope: Scope) -> Weights:
    given: dict[str, Node] = {}  # "under", "nurse.under"
    for block, header in nodes(statements, "weights"):
        for skill in scope.read(header.find("name_list"), scope.listed_skills, ("",)):
            for line, node in nodes(block.body, "over", "under", "shift", "move"):
                if skill and line.keyword in ("shift", "move"):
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

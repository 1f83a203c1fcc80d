"""Reads what leads from today's plan to the next: `baseline` and `scale`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path

from shiftdsl._basics.limits import MAX_SCALE_PERCENT
from shiftdsl._language import values
from shiftdsl._language.demand_files import demand_path
from shiftdsl._language.grammar import Node, example
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope
from shiftdsl._language.spec import Baseline


def read_baseline(lines: Mapping[str, Node], folder: Path, scope: Scope) -> Baseline | None:
    """The limits must have been read."""
    if line := lines.get("baseline"):
        return Baseline(demand_path(folder, values.text(line)), line["TEXT"].span)
    for keyword in ("changes", "new_shifts") if "baseline" not in scope.faulty else ():
        if span := scope.spans.get(f"limits.{keyword}"):
            hint = (
                f"name today's plan, with a line such as {example('baseline')} or with --baseline"
            )
            scope.report(f'"{keyword}" needs a baseline to compare the plan with', span, hint)
    return None


def read_scales(statements: Sequence[Statement], scope: Scope) -> dict[str, Fraction]:
    """Returns each skill's factor. A skill's own line takes the place of the one for all."""
    given = scope.by_name(statements, "scale", _scale, scope.listed_skills)
    return {skill: given.get(skill, given.get("", Fraction(1))) for skill in scope.skills}


def _scale(line: Node) -> Fraction:
    return values.percentage(line["PERCENT"], MAX_SCALE_PERCENT)


def scaled(people: Iterable[float], scale: Fraction) -> tuple[int, ...]:
    # Rounding first keeps floating-point noise from adding a person.
    factor = float(scale)
    return tuple(math.ceil(round(amount * factor, 9)) for amount in people)

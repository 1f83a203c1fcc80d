"""Reads what leads from today's plan to the next: `baseline` and `scale`."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import TypeVar

from shiftdsl._basics.calendar import clock
from shiftdsl._basics.diagnostics import Source, has_errors
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_SCALE_PERCENT
from shiftdsl._language import values
from shiftdsl._language.demand_files import (
    cell_range,
    date_order,
    date_range,
    demand_path,
    row_filter,
)
from shiftdsl._language.grammar import Node, example
from shiftdsl._language.parser import Statement, parse_lines
from shiftdsl._language.scope import Scope, nodes
from shiftdsl._language.setting_lines import DEFAULT
from shiftdsl._language.spec import Baseline, PlanLines

T = TypeVar("T")
_COLUMNS = ("name", "day", "start", "end", "shift", "skill", "people", "ignore")


def read_baseline(
    statements: Sequence[Statement], folder: Path, dates: str | None, scope: Scope
) -> Baseline | None:
    """The limits must have been read."""
    for statement, line in nodes(statements, "baseline"):
        lines = read_plan_lines(statement, scope, "`{}` to the block of `baseline`")
        lines = lines if has_errors(scope.diagnostics) else with_dates(lines, dates)
        return Baseline(demand_path(folder, values.text(line)), line["TEXT"].span, lines)
    for keyword in ("changes", "new_shifts") if "baseline" not in scope.faulty else ():
        if span := scope.spans.get(f"limits.{keyword}"):
            hint = f"name today's plan with {example('baseline')}, or with `run --baseline`"
            scope.report(f'"{keyword}" needs a baseline to compare the plan with', span, hint)
    return None


def parse_plan_lines(text: str, option: str, how_to_add: str) -> PlanLines:
    """Reads the lines of a `baseline` block that stand alone. Raises SpecError."""
    body, diagnostics = parse_lines(Source(option, text), "plan_line")
    scope = Scope(diagnostics=diagnostics)
    lines = read_plan_lines(Statement((), None, body), scope, how_to_add)
    if scope.diagnostics:
        raise SpecError(*scope.diagnostics)
    return lines


def with_dates(lines: PlanLines, dates: str | None) -> PlanLines:
    """Adds the dates of `--dates`. A plan of one week ignores them, as it is tested on others."""
    if lines.dates or dates in (None, DEFAULT):
        return lines
    chosen = parse_plan_lines(f"dates {dates}", "--dates", lines.how_to_add).dates
    return replace(lines, dates=chosen, dates_are_optional=True)


def read_plan_lines(block: Statement, scope: Scope, how_to_add: str) -> PlanLines:
    once = scope.entries(block.body, repeats=["where", "code", "ignore"])

    def each(reader: Callable[[Node], T], *keywords: str) -> tuple[T, ...]:
        own = (line.node for line in block.body if line.keyword in keywords)
        return tuple(filter(None, (scope.read(node, reader, None) for node in own)))

    codes: dict[str, Node] = {}
    for _, line in nodes(block.body, "code"):
        scope.once(codes, values.text(line).casefold(), line, "this code")
    return PlanLines(
        sheet=scope.read(once.get("sheet"), values.text, None),
        cells=scope.read(once.get("cells"), cell_range, None),
        where=each(row_filter, "where"),
        dates=scope.read(once.get("dates"), date_range, None),
        date_order=scope.read(once.get("date_order"), date_order, None),
        columns=each(lambda line: (line.parts[0].text, values.column(line.parts[1])), *_COLUMNS),
        codes=each(_code, "code"),
        how_to_add=how_to_add,
    )


def _code(line: Node) -> tuple[str, str]:
    if name := line.find("NAME"):
        return values.text(line), values.name(name)
    times = [clock(values.time(word, 1)) for word in line.all("TIME")]
    if len(times) < 2:
        raise values.wrong("a shift needs a start and an end", line, "write 06:00..14:00")
    return values.text(line), "-".join(times).replace("-00:00", "-24:00")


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

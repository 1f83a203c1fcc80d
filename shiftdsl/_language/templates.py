"""Reads `template` blocks."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.limits import MAX_TEMPLATES
from shiftdsl._language import values
from shiftdsl._language.breaks import read_breaks
from shiftdsl._language.grammar import Node
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope, nodes
from shiftdsl._language.spec import TemplateSpec


def read_templates(statements: Sequence[Statement], scope: Scope) -> tuple[TemplateSpec, ...]:
    """Those without a mistake."""
    templates = []
    seen: dict[str, Node] = {}
    for statement, node in nodes(statements, "template"):
        if len(seen) == MAX_TEMPLATES:
            hint = f"the limit is {MAX_TEMPLATES}"
            scope.report("there are too many templates", node.span, hint)
            break
        name = values.name(node["NAME"])
        mistakes = len(scope.diagnostics)
        scope.once(seen, name, node["NAME"], f'template "{name}"')
        template = _template(name, statement, node, scope)
        if len(scope.diagnostics) == mistakes and statement.is_whole:
            templates.append(template)
    return tuple(templates)


def _template(name: str, statement: Statement, node: Node, scope: Scope) -> TemplateSpec:
    lines = scope.entries(statement.body, f"template.{name}.", repeats=["break"])
    for keyword in ("start", "length"):
        scope.require(statement, keyword, f'template "{name}"')
    starts = scope.read(lines.get("start"), partial(_starts, scope), range(1))
    least, most = scope.read(lines.get("staff"), _staff, (0, None))
    manner = lines.get("breaks")
    staggered = manner if manner and manner.parts[1].text == "staggered" else None
    return TemplateSpec(
        name=name,
        starts=starts,
        lengths=scope.read(lines.get("length"), partial(_lengths, scope), range(0)),
        end_by=scope.read(lines.get("end"), partial(_end_by, scope, starts[0]), None),
        breaks=read_breaks(statement.body, staggered, scope),
        break_gap=scope.read(lines.get("break_gap"), scope.minutes, scope.slot),
        skills=scope.read(lines.get("for"), scope.listed_skills, scope.skills),
        days=scope.days(lines.get("on")),
        least_staff=least,
        most_staff=most,
        cost=scope.read(lines.get("cost"), values.weight, Fraction()),
        cost_is_hourly="cost" in lines and lines["cost"].find("per_hour") is not None,
        span=node["NAME"].span,
        is_staggered=staggered is not None,
        longest_stretch=scope.read(lines.get("longest_stretch"), partial(_stretch, scope), None),
    )


def _stretch(scope: Scope, node: Node) -> int:
    return values.positive_minutes(node["duration"], scope.slot)


def _whole_slots(scope: Scope, duration: Node) -> int:
    return values.on_grid(values.positive_minutes(duration, scope.slot), duration, scope.grid)


def _step(scope: Scope, node: Node) -> int:
    every = node.find("every")
    return _whole_slots(scope, every["duration"]) if every else scope.slot


def _starts(scope: Scope, node: Node) -> range:
    ends = values.times(node, scope.grid)
    first, last = ends[0], ends[-1]
    reach = last - first if last >= first else last - first + DAY_MINUTES
    first %= DAY_MINUTES
    # 00:00..24:00 names midnight twice.
    return range(first, first + min(reach, DAY_MINUTES - 1) + 1, _step(scope, node))


def _lengths(scope: Scope, node: Node) -> range:
    lengths = node["duration_range"]
    ends = [_whole_slots(scope, duration) for duration in lengths.all("duration")]
    shortest, longest = values.ordered(ends[0], ends[-1], lengths)
    return range(shortest, longest + 1, _step(scope, node))


def _end_by(scope: Scope, earliest_start: int, node: Node) -> int:
    after = (values.time(node["TIME"], scope.grid) - earliest_start) % DAY_MINUTES
    return earliest_start + (after or DAY_MINUTES)


def _staff(node: Node) -> tuple[int, int | None]:
    form = node.parts[-1]
    ends = [values.whole(word) for word in form.all("NUMBER")]
    if form.kind == "at_most":
        return 0, ends[0]
    if form.kind == "at_least":
        return ends[0], None
    return values.ordered(ends[0], ends[-1], form)

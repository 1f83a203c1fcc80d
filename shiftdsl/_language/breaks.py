"""Reads a template's `break` lines."""

from collections.abc import Sequence
from functools import partial

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.diagnostics import Label
from shiftdsl._basics.limits import MAX_BREAKS
from shiftdsl._language import values
from shiftdsl._language.grammar import Node
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope, nodes
from shiftdsl._language.spec import BreakRule
from shiftdsl._language.values import wrong

# By the grammar's rule, as a message names them.
_CLAUSES = {
    "first": "first",
    "last": "last",
    "between": "between",
    "after": "after",
    "at": "at",
    "if_longer": "if longer than",
    "paid": "paid",
}


def read_breaks(
    body: Sequence[Statement], staggered: Node | None, scope: Scope
) -> tuple[BreakRule, ...]:
    """`staggered` is the template's line `breaks staggered`, if it has one."""
    lines = [line for _, line in nodes(body, "break")]
    if len(lines) > MAX_BREAKS:
        hint = f"the limit is {MAX_BREAKS} in a template"
        scope.report("too many breaks", lines[MAX_BREAKS].span, hint)
    rules = []
    for line in lines:
        if rule := scope.read(line, partial(_break, scope), None):
            rules.append(rule)
        if rule and staggered and len(rule.lengths) > 1:
            scope.report(
                "a staggered break cannot have a range of lengths",
                line.parts[1].span,
                'give it one length, or use "breaks together" for a split shift',
                Label(staggered.span, "the breaks are staggered here"),
            )
    return tuple(rules)


def _break(scope: Scope, node: Node) -> BreakRule:
    clauses: dict[str, Node] = {}
    for kind, name in _CLAUSES.items():
        for clause in node.all(kind):
            if clauses.setdefault(kind, clause) is not clause:
                raise wrong(f'this break has "{name}" twice', clause, "keep one")

    def minutes(kind: str) -> int:
        return scope.minutes(clauses[kind]) if kind in clauses else 0

    at = clauses.get("at")
    return BreakRule(
        lengths=_lengths(scope, node.parts[1]),
        not_in_first=minutes("first"),
        not_in_last=minutes("last"),
        between=scope.stretch(clauses["between"]) if "between" in clauses else None,
        span=node.span,
        after=_after(scope, clauses["after"]["duration_range"]) if "after" in clauses else None,
        at=values.time(at["TIME"], scope.grid) % DAY_MINUTES if at else None,
        if_longer_than=minutes("if_longer"),
        is_paid="paid" in clauses,
    )


def _lengths(scope: Scope, node: Node) -> range:
    """A single length may end within a slot. A range goes in whole slots."""
    durations = list(node.all("duration"))
    ends = [values.positive_minutes(duration, scope.slot) for duration in durations]
    shortest, longest = values.ordered(ends[0], ends[-1], node)
    if shortest == longest:
        return range(shortest, shortest + 1)
    for minutes, duration in zip(ends, durations, strict=True):
        values.on_grid(minutes, duration, scope.grid)
    return range(shortest, longest + 1, scope.slot)


def _after(scope: Scope, node: Node) -> tuple[int, int]:
    ends = [values.minutes(duration, scope.slot) for duration in node.all("duration")]
    earliest, latest = values.ordered(ends[0], ends[-1], node)
    if latest - latest % scope.grid < earliest:  # no slot starts in the range
        values.on_grid(earliest, node["duration"], scope.grid)
    return earliest, latest

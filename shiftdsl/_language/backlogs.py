"""Reads `backlog` statements."""

from collections.abc import Sequence
from functools import partial

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.diagnostics import Label
from shiftdsl._basics.limits import MAX_DAYS
from shiftdsl._language import values
from shiftdsl._language.grammar import Node, example
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope, nodes
from shiftdsl._language.spec import BacklogSpec


def read_backlogs(statements: Sequence[Statement], scope: Scope) -> tuple[BacklogSpec, ...]:
    peaks = {values.name(node["NAME"]): node for _, node in nodes(reversed(statements), "peak")}
    given: dict[str, Node] = {}
    backlogs = []
    for statement, node in nodes(statements, "backlog"):
        mistakes = len(scope.diagnostics)
        skill = scope.read(node["NAME"], scope.skill, "")
        lines = scope.entries(statement.body, f"backlog.{skill}.")
        within = scope.read(lines.get("within"), partial(_within, scope), None)
        by = scope.read(lines.get("by"), lambda line: values.time(line["TIME"], scope.grid), None)
        if not lines and statement.is_whole:
            hint = f"add {{ {example('within')} }}, {{ {example('by')} }} or both"
            scope.report("this backlog has no deadline", node.span, hint)
        if skill and scope.once(given, skill, node, f'the backlog of "{skill}"') and skill in peaks:
            scope.report(
                f'"{skill}" has both a backlog and a peak',
                node.span,
                "keep one: a backlog lets all of its work wait, and a peak moves a share of some",
                Label(peaks[skill].span, "the peak"),
            )
        if len(scope.diagnostics) == mistakes and statement.is_whole:
            backlogs.append(BacklogSpec(skill, within, by, node.span))
    return tuple(backlogs)


def _within(scope: Scope, node: Node) -> int:
    amount = node["duration"]
    minutes = values.minutes(amount, scope.slot, MAX_DAYS * DAY_MINUTES)
    return values.on_grid(minutes, amount, scope.grid)

"""Reads `premium` lines."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.limits import MAX_PREMIUM_PERCENT
from shiftdsl._language import values
from shiftdsl._language.days import read_days
from shiftdsl._language.grammar import Node
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope, nodes
from shiftdsl._language.spec import Premium, Stretch
from shiftdsl._language.values import wrong


def read_premiums(statements: Sequence[Statement], scope: Scope) -> tuple[Premium, ...]:
    """Those without a mistake."""
    # A night shift reaches into a day on which none starts, so any day may have a premium.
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

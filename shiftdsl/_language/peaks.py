"""Reads `peak` statements, with their defaults from `smoothing`."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.diagnostics import Label, Span
from shiftdsl._basics.limits import MAX_DAYS, MAX_PEAKS
from shiftdsl._language import values
from shiftdsl._language.grammar import Node, example
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope, block_lines, nodes
from shiftdsl._language.spec import PeakSpec, Stretch


def read_peaks(statements: Sequence[Statement], scope: Scope) -> tuple[PeakSpec, ...]:
    smoothing = block_lines(statements, "smoothing")
    defaults = scope.entries(smoothing, "smoothing.")
    default_reach = scope.read(defaults.get("reach"), partial(_reach, scope), 0)
    default_share = scope.read(defaults.get("share"), values.share, Fraction())
    defaults_are_whole = "smoothing" not in scope.faulty and all(line.node for line in smoothing)
    peaks: list[PeakSpec] = []
    taken: dict[tuple[str, int], Span] = {}
    count = 0
    for statement, node in nodes(statements, "peak"):
        mistakes = len(scope.diagnostics)
        lines = scope.entries(statement.body)
        if defaults_are_whole and statement.is_whole:
            _check_lines(node, lines, defaults, scope)
        peak = PeakSpec(
            skill=scope.read(node["NAME"], scope.skill, ""),
            days=scope.days(node.find("on_days")),
            stretch=scope.read(node, scope.stretch, Stretch(0, 0)),
            reach=scope.read(lines.get("reach"), partial(_reach, scope), default_reach),
            into=scope.read(lines.get("into"), partial(_into, scope), ()),
            share=scope.read(lines.get("share"), values.share, default_share),
            span=node.span,
        )
        count += len(peak.days) or 1
        if count > MAX_PEAKS:
            hint = f"the limit is {MAX_PEAKS:,}, counting each day of a peak"
            scope.report("there are too many peaks", node.span, hint)
            break
        if peak.skill and "slot" not in scope.faulty:
            _claim_slots(peak, taken, scope)
        if len(scope.diagnostics) == mistakes and statement.is_whole:
            peaks.append(peak)
    return tuple(peaks)


def _check_lines(
    node: Node, lines: dict[str, Node], defaults: dict[str, Node], scope: Scope
) -> None:
    if "into" in lines and "reach" in lines:
        message = 'a peak takes "reach" or "into", not both'
        into = Label(lines["into"].span, "this also says where its demand may go")
        scope.report(message, lines["reach"].span, "remove one", into)
    needed = ["share"] if "into" in lines else ["reach", "share"]
    if missing := [keyword for keyword in needed if keyword not in lines | defaults]:
        sample = "; ".join(example(keyword) for keyword in missing)
        hint = f'add {{ {sample} }} after it, or for all peaks "smoothing {{ {sample} }}"'
        message = f"this peak has no {' and no '.join(missing)}"
        scope.report(message, node.span, hint)


def _into(scope: Scope, node: Node) -> tuple[Stretch, ...]:
    return tuple(map(scope.stretch, node.all("time_range")))


def _reach(scope: Scope, node: Node) -> int:
    amount = node.parts[1]
    minutes = values.minutes(amount, scope.slot, MAX_DAYS * DAY_MINUTES)
    return values.on_grid(minutes, amount, scope.grid) // scope.slot


def _claim_slots(peak: PeakSpec, taken: dict[tuple[str, int], Span], scope: Scope) -> None:
    for day in peak.days:
        for slot in scope.calendar.slots(day, *peak.stretch):
            other = taken.setdefault((peak.skill, slot), peak.span)
            if other is not peak.span:
                message = f'two peaks of "{peak.skill}" share {scope.calendar.slot_text(slot)}'
                hint = "shorten one, or join the two"
                scope.report(message, peak.span, hint, Label(other, "the other peak"))
                return

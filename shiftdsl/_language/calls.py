"""Reads the `calls { … }` of a demand block."""

from fractions import Fraction

from shiftdsl._language import values
from shiftdsl._language.grammar import Node, example
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope
from shiftdsl._language.spec import Calls
from shiftdsl._language.values import wrong

_MOST_CHATS = 100
_LEAST_ABANDONED = Fraction(1, 1_000_000)  # well above the rounding of the largest queue


def read_calls(block: Statement, lines: dict[str, Node], scope: Scope) -> Calls | None:
    for keyword in ("handle", "answer"):
        scope.require(block, keyword, "this calls block")
    handle = scope.read(lines.get("handle"), _handle, None)
    answer = scope.read(lines.get("answer"), _answer, None)
    occupancy = scope.read(lines.get("occupancy"), _occupancy, Fraction(1))
    shrinkage = scope.read(lines.get("shrinkage"), _shrinkage, Fraction(0))
    patience = scope.read(lines.get("patience"), _patience, None)
    abandoned = scope.read(lines.get("abandon"), _abandon, Fraction(1))
    concurrency = scope.read(lines.get("concurrency"), _concurrency, Fraction(1))
    if "abandon" in lines and "patience" not in lines:
        hint = f"say how long callers wait on average, as in `{example('patience')}`"
        scope.report('without "patience", no caller hangs up', lines["abandon"].span, hint)
    if not handle or not answer:
        return None
    return Calls(*handle, *answer, occupancy, shrinkage, patience, abandoned, concurrency)


def _handle(node: Node) -> tuple[Fraction | None, str | int | None]:
    word = node.parts[-1]
    if word.kind != "DURATION":
        return None, values.column(word)
    if seconds := values.seconds(word):
        return seconds, None
    raise wrong("a call cannot take no time", word, f"for example: {example('handle')}")


def _answer(node: Node) -> tuple[Fraction, Fraction]:
    share = values.share(node)
    if share == 1:
        raise wrong("no number of people answers every call in time", node, "use less than 100%")
    return share, values.seconds(node["DURATION"])


def _occupancy(node: Node) -> Fraction:
    if share := values.share(node):
        return share
    raise wrong("an occupancy of 0% leaves no time for calls", node, "use more than 0%")


def _shrinkage(node: Node) -> Fraction:
    if (share := values.share(node)) < 1:
        return share
    raise wrong("a shrinkage of 100% leaves nobody at work", node, "use less than 100%")


def _patience(node: Node) -> Fraction:
    if seconds := values.seconds(node["DURATION"]):
        return seconds
    raise wrong("with no patience, nobody ever waits", node, f"for example: {example('patience')}")


def _abandon(node: Node) -> Fraction:
    if (share := values.share(node)) >= _LEAST_ABANDONED:
        return share
    hint = f"for example: {example('abandon')}"
    raise wrong("no number of people keeps every caller from hanging up", node, hint)


def _concurrency(node: Node) -> Fraction:
    if (chats := values.number(node["NUMBER"], _MOST_CHATS)) >= 1:
        return chats
    raise wrong("an agent has at least one chat at a time", node, "use 1 or more")

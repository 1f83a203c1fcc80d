"""Reads `demand SKILL from "…" { … }` as written. The file itself is read in `_demand`."""

from datetime import date
from fractions import Fraction
from pathlib import Path
from typing import Literal

from shiftdsl._basics.cell_ranges import CellRange, read_cell_range
from shiftdsl._language import values
from shiftdsl._language.grammar import Node, example
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope, nodes
from shiftdsl._language.spec import Calls, DemandFile, RowFilter
from shiftdsl._language.values import wrong

_MOST_ITEMS_AN_HOUR = 1_000_000
_MOST_CHATS = 100
READING_A_FILE = ("demand_file", "jobs_file")  # the kinds of statement
_LEAST_ABANDONED = Fraction(1, 1_000_000)  # well above the largest queue's rounding error


def read_demand_file(
    statement: Statement,
    node: Node,
    days: tuple[int, ...],
    folder: Path,
    scope: Scope,
    is_log: bool = False,
) -> DemandFile:
    lines = scope.entries(statement.body, repeats=["where", "except"])
    filters = [scope.read(line, row_filter, None) for _, line in nodes(statement.body, "where")]
    calls = None
    for block, _ in nodes(statement.body, "calls"):
        calls_lines = scope.entries(block.body)
        lines |= calls_lines
        calls = read_calls(block, calls_lines, scope)
    if not is_log:
        _check_together(lines, scope)
    exceptions = [line for _, line in nodes(statement.body, "except")]
    ranges = [
        scope.read(n, date_range, None) for line in exceptions for n in line.all("date_range")
    ]
    if exceptions:
        lines["except"] = exceptions[0]
    name = values.text(node)
    return DemandFile(
        skill=values.name(node["NAME"]),
        days=days,
        path=demand_path(folder, name),
        name=name,
        span=node["TEXT"].span,
        sheet=scope.read(lines.get("sheet"), values.text, None),
        column=scope.read(lines.get("column"), _named_column, None),
        where=tuple(found for found in filters if found),
        dates=scope.read(lines.get("dates"), date_range, None),
        date_order=scope.read(lines.get("date_order"), date_order, None),
        decimal=scope.read(lines.get("decimal"), _decimal, None),
        typical=scope.read(lines.get("typical"), _typical, None),
        calls=calls,
        cells=scope.read(lines.get("cells"), cell_range, None),
        rows=scope.read(lines.get("rows"), _rows, "count" if is_log else None),
        time=scope.read(lines.get("time"), _named_column, None),
        until=scope.read(lines.get("until"), _named_column, None),
        excepted=tuple(found for found in ranges if found),
        serves=scope.read(lines.get("serves"), _serves, None),
        spans={keyword: line.span for keyword, line in lines.items()},
    )


def demand_path(folder: Path, name: str) -> Path:
    """Returns a demand file's path. If it is not found, backslashes are read as on Windows."""
    as_written = folder / name
    try:
        return as_written if as_written.exists() else folder / name.replace("\\", "/")
    except OSError:
        return as_written


def _named_column(node: Node) -> str | int:
    return values.column(node.parts[1])


def _check_together(lines: dict[str, Node], scope: Scope) -> None:
    counts_rows = "rows" in lines and _rows(lines["rows"]) == "count"
    if "until" in lines and not counts_rows:
        hint = "add `rows count` if each row is one event"
        scope.report('"until" is for a log of events', lines["until"].span, hint)
    if "column" in lines and counts_rows:
        hint = "remove this line, or add up its values with `rows add`"
        scope.report('"rows count" reads no column of values', lines["column"].span, hint)
    ways = [keyword for keyword in ("calls", "serves", "until") if keyword in lines]
    if len(ways) > 1:
        message = f'"{ways[0]}" and "{ways[1]}" each say how many people the work needs'
        scope.report(message, lines[ways[1]].span, "keep one")


def cell_range(node: Node) -> CellRange:
    if cells := read_cell_range(values.text(node)):
        return cells
    raise wrong("this is not a range of cells", node["TEXT"], f"for example: {example('cells')}")


def _rows(node: Node) -> Literal["count", "add"]:
    return "count" if node.parts[1].text == "count" else "add"


def _serves(node: Node) -> Fraction:
    if items := values.number(node["NUMBER"], _MOST_ITEMS_AN_HOUR):
        return items
    raise wrong("at 0 per hour the work is never done", node, "use more than 0")


def row_filter(node: Node) -> RowFilter:
    return RowFilter(values.column(node.parts[1]), values.text(node.parts[-1]), node.span)


def date_range(node: Node) -> tuple[date, date]:
    ends = [values.calendar_date(word) for word in node.all("DATE")]
    if ends[0] > ends[-1]:
        raise wrong("these dates run backwards", node, f"write {ends[-1]}..{ends[0]}")
    return ends[0], ends[-1]


def date_order(node: Node) -> Literal["dmy", "mdy"]:
    return "dmy" if node.parts[1].text == "dmy" else "mdy"


def _decimal(node: Node) -> Literal[".", ","]:
    mark = values.text(node)
    if mark not in (".", ","):
        raise wrong("this is not a decimal mark", node["TEXT"], 'use "." or ","')
    return "." if mark == "." else ","


def _typical(node: Node) -> Literal["mean", "max", "each"] | Fraction:
    if node.find("share_value"):
        return values.share(node)
    if node.parts[1].text == "each":
        return "each"
    return "mean" if node.parts[1].text == "mean" else "max"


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


def _handle(node: Node) -> tuple[Fraction | None, tuple[str | int, ...]]:
    word = node.parts[-1]
    if word.kind != "DURATION":
        return None, tuple(values.column(w) for w in node.parts if w.kind in ("TEXT", "NUMBER"))
    if seconds := values.seconds(word):
        return seconds, ()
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

"""Demand, smoothed demand and staffing as a chart of characters, which needs no colour."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from rich.console import Console
from rich.text import Text

from shiftdsl._basics.calendar import DAY_MINUTES, duration_text
from shiftdsl._output.content.plan_facts import busy_hours, distinct_days, highest, part_of
from shiftdsl._output.content.plan_words import skill_summary
from shiftdsl._output.terminal.axis import TimeAxis, finest_axis
from shiftdsl._output.terminal.console import show, show_heading, show_prose, text
from shiftdsl._plan.plan import Plan

_MET, _MOVED_IN, _SURPLUS, _SHORT, _MOVED_OUT = "█", "▓", "░", "x", "·"
_EIGHTHS = " ▁▂▃▄▅▆▇█"
_STYLES = {
    **dict.fromkeys(_EIGHTHS[1:], "blue"),
    _MOVED_IN: "cyan",
    _SURPLUS: "yellow",
    _SHORT: "bold red",
    _MOVED_OUT: "cyan",
}
_ROWS, _FEWER_ROWS = 8, 5
_FEW_DAYS = 3  # more get lower charts
_WIDEST_CELL = 8
_MARGIN = len("100,000")


class _Slot(NamedTuple):
    demand: int
    smoothed: int
    staffed: int

    @property
    def gap(self) -> int:
        return self.staffed - self.smoothed

    @property
    def moved(self) -> int:
        return self.smoothed - self.demand


def show_charts(console: Console, plan: Plan) -> None:
    axis = _axis(plan, console.width - _MARGIN - 1)
    show_heading(console, "Demand and staffing")
    _show_legend(console, plan, axis)
    for skill in plan.skills:
        show(console, "", text(skill, "bold").append(f"  {skill_summary(plan, skill)}", "not bold"))
        _show_skill(console, plan, skill, axis)


def _axis(plan: Plan, room: int) -> TimeAxis:
    multiples = range(plan.slot_minutes, DAY_MINUTES + 1, plan.slot_minutes)
    # Where slots must share a column, columns still start on the hour.
    steps = [m for m in multiples if m == plan.slot_minutes or 60 % m == 0 or m % 60 == 0]
    axis = finest_axis(busy_hours(plan), [m for m in steps if DAY_MINUTES % m == 0], room)
    return replace(axis, cell_width=max(1, min(_WIDEST_CELL, room // len(axis.cells))))


def _show_legend(console: Console, plan: Plan, axis: TimeAxis) -> None:
    keys = {_MET: "demand met", _SHORT: "shortfall", _SURPLUS: "surplus"}
    sums = f"Demand is {_MET}{_SHORT}, and staffing {_MET}{_SURPLUS}."
    if any(peak.moves for peak in plan.peaks):
        keys |= {_MOVED_OUT: "moved away", _MOVED_IN: "moved here"}
        sums = (
            f"Demand is {_MET}{_SHORT}{_MOVED_OUT}, smoothed demand {_MET}{_MOVED_IN}{_SHORT}, "
            f"and staffing {_MET}{_MOVED_IN}{_SURPLUS}."
        )
    entries = (Text.assemble((key, _STYLES[key]), f" {name}") for key, name in keys.items())
    show(console, Text("   ").join(entries))
    show_prose(console, f"{sums}\nBelow a chart are the people over (+) or short (-).", "dim")
    if axis.cells.step > plan.slot_minutes:
        step = duration_text(axis.cells.step)
        show_prose(console, f"A column is {step}, and shows its worst slot.", "dim")


def _show_skill(console: Console, plan: Plan, skill: str, axis: TimeAxis) -> None:
    days = distinct_days(plan, skill)
    top = highest(plan.skills[skill])
    people_a_row = -(-top // (_ROWS if len(days) <= _FEW_DAYS or top <= _ROWS else _FEWER_ROWS))
    for names, day in days:
        curves = part_of(plan, plan.skills[skill], range(day, day + 1))
        slots = list(map(_Slot, curves.demand, curves.smoothed, curves.staffed))
        cells = _cells(slots, axis, plan.slot_minutes)
        if len(plan.days) > 1:
            show(console, text(names))
        show(console, *_panel(cells, axis, people_a_row, -(-top // people_a_row)))


def _cells(slots: Sequence[_Slot], axis: TimeAxis, slot_minutes: int) -> list[_Slot]:
    def badness(slot: _Slot) -> tuple[int, ...]:
        return max(-slot.gap, 0), slot.gap, abs(slot.moved), slot.demand

    count = axis.cells.step // slot_minutes
    firsts = (minute // slot_minutes for minute in axis.cells)
    return [max(slots[n : n + count], key=badness, default=_Slot(0, 0, 0)) for n in firsts]


def _panel(cells: Sequence[_Slot], axis: TimeAxis, people_a_row: int, rows: int) -> list[Text]:
    lines = []
    for row in reversed(range(rows)):
        labelled = (rows - 1 - row) % 2 == 0
        label = f"{(row + 1) * people_a_row:,} ┤" if labelled else "│"
        line = Text.assemble((label.rjust(_MARGIN + 1), "dim"))
        glyphs = (_glyph(cell, row * people_a_row, people_a_row) for cell in cells)
        for glyph, run in groupby(glyphs):
            line.append(glyph * (len(list(run)) * axis.cell_width), _STYLES.get(glyph))
        lines.append(line)
    lines.append(Text(f"{'└':>{_MARGIN + 1}}{axis.rule()}", "dim"))
    lines.append(Text(" " * (_MARGIN + 1) + axis.labels(), "dim"))
    if any(cell.gap for cell in cells):
        gaps = [cell.gap for cell in cells]
        lines.append(_figures("+/-", gaps, axis, _STYLES[_SHORT], _STYLES[_SURPLUS]))
    if any(cell.moved for cell in cells):
        moves = [cell.moved for cell in cells]
        lines.append(_figures("moved", moves, axis, _STYLES[_MOVED_OUT], _STYLES[_MOVED_IN]))
    return lines


def _glyph(slot: _Slot, floor: int, height: int) -> str:
    """What fills most of the cell from `floor` people upwards."""
    middle = floor + height / 2
    met = min(slot.smoothed, slot.staffed)
    if met < middle <= max(slot.smoothed, slot.staffed):
        return _SURPLUS if slot.gap > 0 else _SHORT
    if met < middle <= slot.demand:
        return _MOVED_OUT
    if slot.demand < middle <= met:
        return _MOVED_IN
    if met <= floor:
        return " "
    # Something stands on this cell, so it must be full.
    if max(slot) >= middle + height:
        return _MET
    return _EIGHTHS[max(1, min(8, round(8 * (met - floor) / height)))]


def _figures(name: str, values: Sequence[int], axis: TimeAxis, minus: str, plus: str) -> Text:
    """The exact amounts, which the chart is too coarse for; only the sign of one with no room."""
    line = Text.assemble((f"{name:>{_MARGIN - 1}}  ", "dim"))
    for value in values:
        figure = f"{value:+}" if value else ""
        shown = figure if len(figure) <= axis.cell_width else figure[0]
        line.append(shown.center(axis.cell_width), (plus if value > 0 else minus) if value else "")
    return line

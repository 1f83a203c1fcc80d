"""Demand, smoothed demand and staffing as a chart of characters, which needs no colour."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil
from typing import NamedTuple

from rich.console import Console
from rich.text import Text

from shiftdsl._basics.calendar import DAY_MINUTES, duration_text
from shiftdsl._output.content.panels import Panel, day_panels, worth_showing
from shiftdsl._output.content.plan_facts import busy_hours, highest
from shiftdsl._output.content.plan_words import skill_summary
from shiftdsl._output.terminal.axis import finest_cells, time_axis
from shiftdsl._output.terminal.console import show, show_prose, text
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
MARGIN = len("100,000")


class _Slot(NamedTuple):
    demand: float
    smoothed: float
    staffed: float

    @property
    def gap(self) -> float:
        return self.staffed - self.smoothed

    @property
    def moved(self) -> float:
        return self.smoothed - self.demand


def chart_columns(console: Console, plan: Plan) -> tuple[range, int]:
    """The minute at which each column of a day's chart starts, and a column's width."""
    room = console.width - MARGIN - 1
    multiples = range(plan.slot_minutes, DAY_MINUTES + 1, plan.slot_minutes)
    # Where slots must share a column, columns still start on the hour.
    steps = [m for m in multiples if m == plan.slot_minutes or 60 % m == 0 or m % 60 == 0]
    starts = finest_cells(busy_hours(plan), [m for m in steps if DAY_MINUTES % m == 0], room)
    return starts, max(1, min(_WIDEST_CELL, room // len(starts)))


def show_coverage(console: Console, plan: Plan) -> None:
    starts, cell_width = chart_columns(console, plan)
    panels, omission = worth_showing([p for skill in plan.skills for p in day_panels(plan, skill)])
    _show_legend(console, plan, starts.step)
    show_prose(console, omission, "yellow")
    for skill in plan.skills:
        show(console, "", text(skill, "bold").append(f"  {skill_summary(plan, skill)}", "not bold"))
        own = [panel for panel in panels if panel.skill == skill]
        top = ceil(highest(plan.skills[skill]))
        row_height = -(-top // (_ROWS if len(own) <= _FEW_DAYS or top <= _ROWS else _FEWER_ROWS))
        for panel in own:
            if len(plan.days) > 1:
                show(console, panel.name)
            cells = _worst_slots(panel, starts, plan.slot_minutes)
            floors = range(0, top, row_height)
            rows = _rows(cells, floors, cell_width)
            show(console, *time_axis(starts, cell_width).around(rows, MARGIN))
            _show_figures(console, "+/-", [c.gap for c in cells], cell_width, _SHORT, _SURPLUS)
            moves = [cell.moved for cell in cells]
            _show_figures(console, "moved", moves, cell_width, _MOVED_OUT, _MOVED_IN)


def _show_legend(console: Console, plan: Plan, column_minutes: int) -> None:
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
    if column_minutes > plan.slot_minutes:
        step = duration_text(column_minutes)
        show_prose(console, f"A column is {step}, and shows its worst slot.", "dim")


def _worst_slots(panel: Panel, starts: range, slot_minutes: int) -> list[_Slot]:
    def badness(slot: _Slot) -> tuple[float, ...]:
        return max(-slot.gap, 0), slot.gap, abs(slot.moved), slot.demand

    slots = list(map(_Slot, panel.curves.demand, panel.curves.smoothed, panel.curves.staffed))
    count = starts.step // slot_minutes
    firsts = (minute // slot_minutes for minute in starts)
    return [max(slots[n : n + count], key=badness, default=_Slot(0, 0, 0)) for n in firsts]


def _rows(cells: Sequence[_Slot], floors: range, cell_width: int) -> Iterator[tuple[str, Text]]:
    """From the top, with a label on every other one. `floors` are the people below each."""
    for number, floor in enumerate(reversed(floors)):
        line = Text()
        for glyph, run in groupby(_glyph(cell, floor, floors.step) for cell in cells):
            line.append(glyph * (len(list(run)) * cell_width), _STYLES.get(glyph))
        yield "" if number % 2 else f"{floor + floors.step:,}", line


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


def _show_figures(
    console: Console, name: str, values: Sequence[float], width: int, minus: str, plus: str
) -> None:
    """The exact amounts, which the chart is too coarse for; only the sign of one with no room."""
    line = Text.assemble((f"{name:>{MARGIN - 1}}  ", "dim"))
    for value in values:
        figure = f"{value:+}" if value else ""
        shown = figure if len(figure) <= width else figure[0]
        line.append(shown.center(width), _STYLES[plus if value > 0 else minus])
    if any(values):
        show(console, line)

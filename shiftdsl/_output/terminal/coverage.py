"""Demand, smoothed demand and staffing as a chart of characters, which needs no colour."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, zip_longest
from math import ceil
from typing import NamedTuple

from rich.console import Console
from rich.text import Text

from shiftdsl._basics.calendar import duration_text
from shiftdsl._output.content.panels import Panel, day_panels, worth_showing
from shiftdsl._output.content.plan_facts import backlog_skills, busy_hours, scenario_noun
from shiftdsl._output.content.plan_words import skill_summary
from shiftdsl._output.terminal.axis import column_steps, finest_cells, time_axis
from shiftdsl._output.terminal.console import show, show_prose, text
from shiftdsl._output.terminal.slot_rows import (
    ALWAYS,
    EIGHTHS,
    MARGIN,
    show_amounts,
    show_changes,
    show_shares,
)
from shiftdsl._plan.plan import Plan

_MET, _MOVED_IN, _SURPLUS, _SHORT, _MOVED_OUT = "█", "▓", "░", "x", "·"
_SOMETIMES_MET, _MEAN = "▒", "o"
_STYLES = {
    **dict.fromkeys(EIGHTHS[1:], "blue"),
    _SOMETIMES_MET: "blue",
    _MEAN: "bold",
    _MOVED_IN: "cyan",
    _SURPLUS: "yellow",
    _SHORT: "bold red",
    _MOVED_OUT: "cyan",
}
_ROWS, _FEWER_ROWS = 8, 5
_FEW_DAYS = 3  # with more days, each chart has fewer rows
_WIDEST_CELL = 8


class _Slot(NamedTuple):
    """One slot of SkillCurves."""

    demand: float
    smoothed: float
    staffed: float
    under: float
    over: float
    waiting: float
    low: float
    high: float
    worst: float
    short_share: float

    @property
    def gap(self) -> float:
        return self.staffed - self.smoothed

    @property
    def moved(self) -> float:
        return self.smoothed - self.demand


_EMPTY = _Slot(*[0] * len(_Slot._fields))
_Glyph = Callable[[_Slot, int, int], str]


def chart_columns(console: Console, plan: Plan) -> tuple[range, int]:
    """The minute at which each column of a day's chart starts, and a column's width."""
    room = console.width - MARGIN - 1
    starts = finest_cells(busy_hours(plan), column_steps(plan.slot_minutes), room)
    return starts, max(1, min(_WIDEST_CELL, room // len(starts)))


def show_coverage(console: Console, plan: Plan) -> None:
    starts, cell_width = chart_columns(console, plan)
    panels, omission = worth_showing([p for skill in plan.skills for p in day_panels(plan, skill)])
    _show_legend(console, plan, starts.step)
    show_prose(console, omission, "yellow")
    for skill in plan.skills:
        show(console, "", text(skill, "bold").append(f"  {skill_summary(plan, skill)}", "not bold"))
        own = [panel for panel in panels if panel.skill == skill]
        for panel in own:
            if len(plan.days) > 1:
                show(console, panel.name)
            top = max(1, ceil(panel.whole.top))
            row_count = _ROWS if len(own) <= _FEW_DAYS or top <= _ROWS else _FEWER_ROWS
            cells = _worst_slots(panel, starts, plan.slot_minutes)
            floors = range(0, top, -(-top // row_count))
            rows = _rows(cells, floors, cell_width, _glyph_for(panel))
            show(console, *time_axis(starts, cell_width).around(rows, MARGIN))
            _show_figures(console, panel, cells, cell_width)


def _show_figures(console: Console, panel: Panel, cells: Sequence[_Slot], width: int) -> None:
    short, moved = _STYLES[_SHORT], _STYLES[_MOVED_IN]
    if panel.curves.waiting:
        show_amounts(console, "arrive", [cell.demand for cell in cells], width, "")
        show_amounts(console, "done", [c.smoothed - c.under for c in cells], width, _STYLES[_MET])
        show_amounts(console, "pile", [cell.waiting for cell in cells], width, moved)
        show_amounts(console, "late", [cell.under for cell in cells], width, short)
    if panel.curves.short_share:
        show_shares(console, "short", [cell.short_share for cell in cells], width, short)
    elif not panel.curves.waiting:
        show_changes(console, "+/-", [c.gap for c in cells], width, short, _STYLES[_SURPLUS])
        show_changes(console, "moved", [cell.moved for cell in cells], width, moved, moved)


def _show_legend(console: Console, plan: Plan, column_minutes: int) -> None:
    keys, notes = _band_legend(plan) if plan.scenarios else _legend(plan)
    entries = (Text.assemble((key, _STYLES[key]), f" {name}") for key, name in keys.items())
    show(console, Text("   ").join(entries))
    if backlog_skills(plan):
        notes += (
            "\nBelow a backlog is the work that arrives, is done, waits in the pile, and arrives "
            "but is late, in people for one slot, rounded up, or as bars."
        )
    show_prose(console, notes, "dim")
    if column_minutes > plan.slot_minutes:
        step = duration_text(column_minutes)
        show_prose(console, f"A column is {step}, and shows its worst slot.", "dim")


def _legend(plan: Plan) -> tuple[dict[str, str], str]:
    keys = {_MET: "demand met"}
    keys |= {_SHORT: "shortfall"} if plan.under else {}
    keys |= {_SURPLUS: "surplus"} if plan.over else {}
    changed = [line for line in plan.skills.values() if line.smoothed != line.demand]
    is_smoothed = any(not line.waiting for line in changed)
    if is_smoothed:
        keys |= {_MOVED_OUT: "moved away", _MOVED_IN: "moved here"}
    elif changed:
        keys |= {_MOVED_OUT: "waits", _MOVED_IN: "from the pile"}

    def marks(*all_of_them: str) -> str:
        return "".join(mark for mark in all_of_them if mark in keys)

    smoothed = f"smoothed demand {marks(_MET, _MOVED_IN, _SHORT)}, " if is_smoothed else ""
    notes = (
        f"Demand is {marks(_MET, _SHORT, _MOVED_OUT)}, {smoothed}"
        f"and staffing {marks(_MET, _MOVED_IN, _SURPLUS)}."
    )
    if is_smoothed and backlog_skills(plan):
        notes += f" In a backlog, {_MOVED_OUT} waits, and {_MOVED_IN} is from the pile."
    if plan.under or plan.over:
        notes += "\nBelow a chart are the people over (+) or short (-)."
    return keys, notes if len(keys) > 1 else ""


def _band_legend(plan: Plan) -> tuple[dict[str, str], str]:
    keys = {
        _MET: "always needed",
        _SOMETIMES_MET: "at times",
        _SHORT: "above staffing",
        _SURPLUS: "above demand",
        _MEAN: "mean",
    }
    noun = scenario_noun(plan)
    before = ", before any work moves or waits" if plan.moved else ""
    if backlog_skills(plan):
        before += f". In a backlog, {_MOVED_OUT} may wait, and {_MOVED_IN} is from the pile"
    return keys, (
        f"Demand ranges over {_SOMETIMES_MET}{_SHORT} from {noun} to {noun}{before}. "
        f"{'Mean staffing' if plan.roles else 'Staffing'} is {_MET}{_SOMETIMES_MET}{_SURPLUS}.\n"
        f"Below a chart is how often a slot is short: 1 to 9 {noun}s in ten, or {ALWAYS} for all."
    )


def _worst_slots(panel: Panel, starts: range, slot_minutes: int) -> list[_Slot]:
    def badness(slot: _Slot) -> tuple[float, ...]:
        return slot.under, slot.over, abs(slot.moved), slot.demand, slot.waiting

    slots = [_Slot(*values) for values in zip_longest(*panel.curves, fillvalue=0)]
    count = starts.step // slot_minutes
    firsts = (minute // slot_minutes for minute in starts)
    return [max(slots[n : n + count], key=badness, default=_EMPTY) for n in firsts]


def _rows(
    cells: Sequence[_Slot], floors: range, cell_width: int, glyph_of: _Glyph
) -> Iterator[tuple[str, Text]]:
    """Yields the rows from the top, labelling every other. `floors` are the people below each."""
    for number, floor in enumerate(reversed(floors)):
        line = Text()
        for glyph, run in groupby(glyph_of(cell, floor, floors.step) for cell in cells):
            line.append(glyph * (len(list(run)) * cell_width), _STYLES.get(glyph))
        yield "" if number % 2 else f"{floor + floors.step:,}", line


def _glyph_for(panel: Panel) -> _Glyph:
    if not panel.curves.high:
        return _glyph
    return _backlog_band_glyph if panel.curves.waiting else _band_glyph


def _glyph(slot: _Slot, floor: int, height: int) -> str:
    """Returns the glyph for whatever fills most of the `height` people above `floor`."""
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
    # Another glyph is drawn above this one, so it must be a full block.
    if max(slot.demand, slot.smoothed, slot.staffed) >= middle + height:
        return _MET
    return EIGHTHS[max(1, min(8, round(8 * (met - floor) / height)))]


def _band_glyph(slot: _Slot, floor: int, height: int) -> str:
    middle = floor + height / 2
    if floor < slot.demand <= floor + height:
        return _MEAN
    if middle <= slot.staffed:
        if middle <= slot.low:
            return _MET
        return _SOMETIMES_MET if middle <= slot.high else _SURPLUS
    return _SHORT if middle <= slot.high else " "


def _backlog_band_glyph(slot: _Slot, floor: int, height: int) -> str:
    """Returns a backlog's glyph: excess arrivals need not be late, nor excess people idle."""
    glyph = _band_glyph(slot, floor, height)
    if glyph == _SURPLUS and floor + height / 2 <= slot.smoothed:
        return _MOVED_IN
    return _MOVED_OUT if glyph == _SHORT else glyph

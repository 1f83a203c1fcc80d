"""The table of shifts, with a bar for each across the day."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from shiftdsl._calendar import DAY_MINUTES
from shiftdsl._output.console import GAP, show, show_heading, show_table, text
from shiftdsl._output.plan_facts import break_texts, busy_hours, times_text
from shiftdsl._output.plan_tables import (
    PeopleColumn,
    head_count,
    people_cell,
    people_columns,
    people_table,
    tables_by_skill,
)
from shiftdsl._output.tables import cell_text
from shiftdsl._output.time_axis import TimeAxis, finest_axis
from shiftdsl._problem.plan import Plan, shift_of
from shiftdsl._problem.problem import Shift

_BAR_STEPS = (5, 10, 15, 20, 30, 40, 60, 120)
_COARSEST_USEFUL_STEP = 60
_WORK, _BREAK = "▇", "░"


@dataclass(frozen=True)
class _Column:
    heading: str
    cells: Sequence[Sequence[str]]  # the lines of each row
    total: str = ""
    numeric: bool = False

    @property
    def width(self) -> int:
        lines = (line for cell in self.cells for line in cell)
        return max(map(cell_len, (self.heading, self.total, *lines)))


def show_shifts(console: Console, plan: Plan) -> None:
    """People get a table of their own where they would leave the bars no room."""
    hours = busy_hours(plan)
    people = people_columns(plan)
    details = tables_by_skill(plan)
    columns = _columns(plan, people, console.width, numbered=bool(details))
    if _room(columns, console.width) < (hours[1] - hours[0]) // _COARSEST_USEFUL_STEP:
        one_day = len(plan.days) == 1
        if len(people) > 1 and not details:
            details = [people_table(plan, f"People by {'skill' if one_day else 'day'}", people)]
        columns = _columns(plan, [head_count()] * one_day, console.width, numbered=bool(details))
    axis = finest_axis(hours, _BAR_STEPS, _room(columns, console.width))
    show_heading(console, "Shifts")
    show(
        console,
        *_lines(plan, columns, axis if axis.width <= _room(columns, console.width) else None),
    )
    for table in details:
        show_table(console, table)


def _room(columns: Sequence[_Column], width: int) -> int:
    return width - sum(column.width + GAP for column in columns)


def _columns(plan: Plan, people: list[PeopleColumn], width: int, numbered: bool) -> list[_Column]:
    rows = plan.shifts
    names = [[_shortened(row.template or "–", max(8, width // 5))] for row in rows]
    columns = [
        _Column("Template", names, "Total" if people else ""),
        _Column("Time", [[times_text(row)] for row in rows]),
    ]
    if numbered:
        columns.insert(0, _Column("#", [[str(n + 1)] for n in range(len(rows))], numeric=True))
    if any(row.breaks for row in rows):
        a_line = max(1, width // 45)
        columns.append(_Column("Breaks", [_in_lines(break_texts(row), a_line) for row in rows]))
    for heading, count in people:
        cells = [[cell_text(people_cell(count(row)))] for row in rows]
        columns.append(_Column(text(heading).plain, cells, f"{sum(map(count, rows)):,}", True))
    return columns


def _shortened(name: str, width: int) -> str:
    shown = text(name)
    shown.truncate(width, overflow="ellipsis")
    return shown.plain


def _in_lines(words: list[str], a_line: int) -> list[str]:
    return [" ".join(words[n : n + a_line]) for n in range(0, len(words), a_line)]


def _lines(plan: Plan, columns: list[_Column], axis: TimeAxis | None) -> list[Text]:
    widths = [column.width for column in columns]

    def line(cells: Sequence[str], bar: Text | str = "", style: str = "") -> Text:
        result = Text(style=style)
        for column, width, cell in zip(columns, widths, cells, strict=True):
            padding = " " * (width - cell_len(cell))
            result.append((padding + cell if column.numeric else cell + padding) + " " * GAP)
        return result.append(bar)

    rule = "─" * (sum(widths) + GAP * (len(widths) - (axis is None)))
    lines = [line([column.heading for column in columns], axis.labels() if axis else "")]
    lines.append(Text(rule + (axis.rule() if axis else ""), "dim"))
    for number, row in enumerate(plan.shifts):
        cells = [column.cells[number] for column in columns]
        for depth in range(max(map(len, cells))):
            bar = _bar(shift_of(row), axis) if axis and not depth else ""
            lines.append(line([cell[depth] if depth < len(cell) else "" for cell in cells], bar))
    if any(column.total for column in columns):
        lines.append(Text(rule + "─" * (axis.width if axis else 0), "dim"))
        lines.append(line([column.total for column in columns]))
    return lines


def _bar(shift: Shift, axis: TimeAxis) -> Text:
    step = axis.cells.step

    def holds(cell: int, start: int, minutes: int) -> bool:
        """Whether the stretch has the cell's middle, or is so short that the cell has its."""
        has_cell = (cell + step / 2 - start) % DAY_MINUTES < minutes
        return has_cell or (minutes < step and (start + minutes / 2 - cell) % DAY_MINUTES < step)

    def glyph(cell: int) -> str:
        if any(holds(cell, shift.start + offset, minutes) for offset, minutes in shift.breaks):
            return _BREAK
        return _WORK if holds(cell, shift.start, shift.minutes) else " "

    runs = ("".join(run) for _, run in groupby(map(glyph, axis.cells)))
    return Text.assemble(*((run, "" if run.isspace() else "blue") for run in runs))

"""The table of shifts, with a bar for each across the day."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._output.content.plan_facts import break_texts, busy_hours, times_text
from shiftdsl._output.content.plan_tables import (
    PeopleColumn,
    by_skill,
    head_count,
    people_cell,
    people_columns,
    people_table,
    tables_by_skill,
)
from shiftdsl._output.content.tables import Table, cell_text
from shiftdsl._output.terminal.axis import TimeAxis, finest_axis
from shiftdsl._output.terminal.console import GAP, show, show_heading, show_table, text
from shiftdsl._plan.plan import Plan, shift_of
from shiftdsl._problem.problem import Shift

_BAR_STEPS = (5, 10, 15, 20, 30, 40, 60, 120)
_COARSEST_USEFUL_STEP = 60
_NARROWEST_BAR = 18
_ROOMY = 110  # columns
_WORK, _BREAK = "▇", "░"


@dataclass(frozen=True)
class _Column:
    heading: Sequence[str]  # its lines
    cells: Sequence[Sequence[str]]  # the lines of each row
    total: str = ""
    numeric: bool = False
    gap: int = GAP  # to its right

    @property
    def width(self) -> int:
        lines = (line for cell in self.cells for line in cell)
        return max(map(cell_len, (*self.heading, self.total, *lines)))


def show_shifts(console: Console, plan: Plan) -> None:
    hours = busy_hours(plan)
    layouts = [
        (_columns(plan, people, console.width, numbered=bool(details)), details)
        for people, details in _ways_to_show_people(plan, console.width)
    ]
    needed = max(_NARROWEST_BAR, (hours[1] - hours[0]) // _COARSEST_USEFUL_STEP)
    columns, details = next(
        (layout for layout in layouts if _width(layout[0]) + needed <= console.width), layouts[-1]
    )
    room = console.width - _width(columns)
    axis = finest_axis(hours, _BAR_STEPS, room)
    show_heading(console, "Shifts")
    show(console, *_lines(plan, columns, axis if axis.width <= room and axis.labels() else None))
    for table in details:
        show_table(console, table)


def _ways_to_show_people(
    plan: Plan, width: int
) -> Iterator[tuple[list[PeopleColumn], list[Table]]]:
    """Columns beside the bars, and tables below them. Each way leaves more room for the bars."""
    people, details = people_columns(plan), tables_by_skill(plan)
    is_total_spare = width < _ROOMY and len(plan.days) == 1 < len(plan.skills)
    yield by_skill(plan) if is_total_spare else people, details
    if len(plan.days) > 1:
        yield [], details or [people_table(plan, "People by day", people)]
    elif len(plan.skills) > 1:
        yield by_skill(plan), []
        yield [head_count()], [people_table(plan, "People by skill", people)]


def _width(columns: Sequence[_Column]) -> int:
    return sum(column.width + column.gap for column in columns)


def _columns(plan: Plan, people: list[PeopleColumn], width: int, numbered: bool) -> list[_Column]:
    rows = plan.shifts
    names = [[_shortened(row.template or "–", max(8, width // 5))] for row in rows]
    columns = [
        _Column(["Template"], names, "Total" if people else ""),
        _Column(["Time"], [[times_text(row)] for row in rows]),
    ]
    if numbered:
        columns.insert(0, _Column(["#"], [[str(n + 1)] for n in range(len(rows))], numeric=True))
    if any(row.breaks for row in rows):
        a_line = max(1, width // 45)
        columns.append(_Column(["Breaks"], [_in_lines(break_texts(row), a_line) for row in rows]))
    for number, (heading, count) in enumerate(people, 1):
        gap = 1 if width < _ROOMY and len(plan.days) > 1 and number < len(people) else GAP
        cells = [[cell_text(people_cell(count(row)))] for row in rows]
        columns.append(
            _Column(_heading_lines(heading, width), cells, f"{sum(map(count, rows)):,}", True, gap)
        )
    return columns


def _heading_lines(name: str, width: int) -> list[str]:
    """A narrow terminal has `short_haul` on two lines."""
    plain = text(name).plain
    joints = [match.end() for match in re.finditer(r"[_-](?=.)", plain)]
    if width >= _ROOMY or not joints:
        return [plain]
    cut = min(joints, key=lambda joint: abs(2 * joint - len(plain)))
    return [plain[:cut], plain[cut:]]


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
            result.append((padding + cell if column.numeric else cell + padding) + " " * column.gap)
        return result.append(bar)

    rule = "─" * (_width(columns) - (0 if axis else GAP))
    lines = []
    if any(len(column.heading) > 1 for column in columns):
        lines.append(line(["".join(column.heading[:-1]) for column in columns]))
    lines.append(line([column.heading[-1] for column in columns], axis.labels() if axis else ""))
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

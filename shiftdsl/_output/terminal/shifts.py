"""The table of shifts, with a bar for each across the day."""

import re
from collections.abc import Iterator, Sequence

from rich.console import Console

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._output.content import plan_tables as tables
from shiftdsl._output.content.plan_facts import break_texts, busy_hours, times_text
from shiftdsl._output.content.plan_tables import StaffColumn
from shiftdsl._output.content.tables import Table, cell_text
from shiftdsl._output.terminal.axis import finest_cells, time_axis
from shiftdsl._output.terminal.console import GAP, shortened, show, text
from shiftdsl._output.terminal.tables import TextColumn, grid, show_table
from shiftdsl._plan.plan import Plan, shift_of
from shiftdsl._problem.problem import Shift

_BAR_STEPS = (5, 10, 15, 20, 30, 40, 60, 120)
_COARSEST_USEFUL_STEP = 60
_NARROWEST_BAR = 18
_ROOMY = 110  # columns
_ROOM_FOR_A_BREAK = 45  # columns of the terminal, for each break on a line
_WORK, _BREAK = "▇", "░"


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
    cells = finest_cells(hours, _BAR_STEPS, room)
    axis = time_axis(cells)
    if axis.width <= room and axis.labels():
        bars = [[_bar(shift_of(row), cells)] for row in plan.shifts]
        columns.append(TextColumn([axis.labels()], bars, rule=axis.rule()))
    show(console, *grid(columns))
    for table in details:
        show_table(console, table)


def _ways_to_show_people(plan: Plan, width: int) -> Iterator[tuple[list[StaffColumn], list[Table]]]:
    """Columns beside the bars, and tables below them. Each way leaves more room for the bars."""
    people, details = tables.people_columns(plan), tables.tables_by_skill(plan)
    omits_total = width < _ROOMY and len(plan.days) == 1 < len(plan.skills)
    yield tables.by_skill(plan) if omits_total else people, details
    if len(plan.days) > 1:
        yield [], details or [tables.people_table(plan, "People by day", people)]
    elif len(plan.skills) > 1:
        yield tables.by_skill(plan), []
        yield [tables.HEAD_COUNT], [tables.people_table(plan, "People by skill", people)]


def _width(columns: Sequence[TextColumn]) -> int:
    return sum(column.width + column.gap for column in columns)


def _columns(plan: Plan, people: list[StaffColumn], width: int, numbered: bool) -> list[TextColumn]:
    rows = plan.shifts
    names = [[shortened(row.template or "–", max(8, width // 5))] for row in rows]
    columns = [
        TextColumn(["Template"], names, ["Total"] if people else []),
        TextColumn(["Time"], [[times_text(row)] for row in rows]),
    ]
    if numbered:
        columns.insert(
            0, TextColumn(["#"], [[str(n + 1)] for n in range(len(rows))], is_numeric=True)
        )
    if any(row.breaks for row in rows):
        per_line = max(1, width // _ROOM_FOR_A_BREAK)
        columns.append(
            TextColumn(["Breaks"], [_in_lines(break_texts(row), per_line) for row in rows])
        )
    for number, column in enumerate(people, 1):
        gap = 1 if width < _ROOMY and len(plan.days) > 1 and number < len(people) else GAP
        cells = [[cell_text(tables.people_cell(column.people(row)))] for row in rows]
        total = [f"{sum(map(column.people, rows)):,}"]
        columns.append(TextColumn(_heading_lines(column.heading, width), cells, total, True, gap))
    return columns


def _heading_lines(name: str, width: int) -> list[str]:
    """A narrow terminal has `short_haul` on two lines."""
    plain = text(name).plain
    joints = [match.end() for match in re.finditer(r"[_-](?=.)", plain)]
    if width >= _ROOMY or not joints:
        return [plain]
    cut = min(joints, key=lambda joint: abs(2 * joint - len(plain)))
    return [plain[:cut], plain[cut:]]


def _in_lines(words: list[str], per_line: int) -> list[str]:
    return [" ".join(words[n : n + per_line]) for n in range(0, len(words), per_line)]


def _bar(shift: Shift, cells: range) -> str:
    step = cells.step

    def holds(cell: int, start: int, minutes: int) -> bool:
        """Whether the stretch has the cell's middle, or is so short that the cell has its."""
        has_cell = (cell + step / 2 - start) % DAY_MINUTES < minutes
        return has_cell or (minutes < step and (start + minutes / 2 - cell) % DAY_MINUTES < step)

    def glyph(cell: int) -> str:
        if any(holds(cell, shift.start + offset, minutes) for offset, minutes in shift.breaks):
            return _BREAK
        return _WORK if holds(cell, shift.start, shift.minutes) else " "

    return "".join(map(glyph, cells))

"""The table of shifts, with a bar for each across the day."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rich.console import Console

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._output.content import plan_tables as tables
from shiftdsl._output.content.plan_facts import busy_hours, role_heading, role_names
from shiftdsl._output.content.plan_tables import StaffColumn
from shiftdsl._output.content.shift_rows import ShiftRow, has_staggered_breaks, shift_rows
from shiftdsl._output.content.tables import Table, cell_text
from shiftdsl._output.terminal.axis import BAR_STEPS, finest_cells, time_axis
from shiftdsl._output.terminal.console import GAP, shortened, show, show_prose, text
from shiftdsl._output.terminal.tables import TextColumn, grid, show_table
from shiftdsl._plan.plan import Plan

_COARSEST_USEFUL_STEP = 60
_NARROWEST_BAR = 18
_ROOMY = 110  # columns
_ROOM_FOR_A_BREAK = 45  # columns of the terminal, for each break on a line
_WORK, _FEW_AWAY, _MANY_AWAY, _BREAK = "▇", "▓", "▒", "░"
_FEW, _MANY = 1 / 3, 2 / 3  # of a shift's people
_SHADES = f"On a break: {_FEW_AWAY} up to a third, {_MANY_AWAY} up to two thirds, {_BREAK} more."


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
    _show_with_bars(console, plan, columns)
    for table in details:
        show_table(console, table)


def show_main_shifts(console: Console, plan: Plan, most: int) -> None:
    """Shows the first shifts in one table, which has room for their people before their bars."""
    layouts = (
        _columns(plan, people, console.width, numbered=False)
        for people, _ in _ways_to_show_people(plan, console.width)
    )
    columns = next((own for own in layouts if _width(own) - GAP <= console.width), None)
    if columns is None:
        show_shifts(console, plan)
        return
    count = len(columns[0].cells)
    _show_with_bars(console, plan, [replace(c, cells=c.cells[:most]) for c in columns])
    if count > most:
        show_prose(
            console, f"These are the first {most} of {count:,}; the total is of all.", "yellow"
        )


def _show_with_bars(console: Console, plan: Plan, columns: list[TextColumn]) -> None:
    room = console.width - _width(columns)
    cells = finest_cells(busy_hours(plan), BAR_STEPS, room)
    axis = time_axis(cells)
    if axis.width <= room and axis.labels():
        bars = [[_bar(row, cells)] for row in shift_rows(plan)[: len(columns[0].cells)]]
        columns = [*columns, TextColumn([axis.labels()], bars, rule=axis.rule())]
    show(console, *grid(columns))
    if has_staggered_breaks(plan) and columns[-1].rule:
        show_prose(console, _SHADES, "dim")


def _ways_to_show_people(plan: Plan, width: int) -> Iterator[tuple[list[StaffColumn], list[Table]]]:
    """Yields layouts as (columns beside the bars, tables below), each with more room for bars."""
    people, details = tables.people_columns(plan), tables.tables_by_role(plan)
    omits_total = width < _ROOMY and len(plan.days) == 1 < len(role_names(plan))
    yield tables.by_role(plan) if omits_total else people, details
    if len(plan.days) > 1:
        yield [], details or [tables.people_table(plan, "People by day", people)]
    elif len(role_names(plan)) > 1:
        yield tables.by_role(plan), []
        title = f"People by {role_heading(plan).lower()}"
        yield [tables.HEAD_COUNT], [tables.people_table(plan, title, people)]


def _width(columns: Sequence[TextColumn]) -> int:
    return sum(column.width + column.gap for column in columns)


def _columns(plan: Plan, people: list[StaffColumn], width: int, numbered: bool) -> list[TextColumn]:
    rows = shift_rows(plan)
    names = [[shortened(row.template or "–", max(8, width // 5))] for row in rows]
    columns = [
        TextColumn(["Template"], names, ["Total"] if people else []),
        TextColumn(["Time"], [[row.times_text] for row in rows]),
    ]
    if numbered:
        columns.insert(
            0, TextColumn(["#"], [[str(n + 1)] for n in range(len(rows))], is_numeric=True)
        )
    # A staggered shift's breaks are in the break sheet instead.
    if any(row.kinds and not row.is_staggered for row in rows):
        per_line = max(1, width // _ROOM_FOR_A_BREAK)
        texts = (["staggered"] if row.is_staggered else row.break_texts for row in rows)
        columns.append(TextColumn(["Breaks"], [_in_lines(each, per_line) for each in texts]))
    for number, column in enumerate(people, 1):
        gap = 1 if width < _ROOMY and len(plan.days) > 1 and number < len(people) else GAP
        cells = [[cell_text(tables.people_cell(column.people(row)))] for row in rows]
        total = [f"{sum(map(column.people, rows)):,}"]
        columns.append(TextColumn(_heading_lines(column.heading, width), cells, total, True, gap))
    return columns


def _heading_lines(name: str, width: int) -> list[str]:
    """Splits a heading such as `short_haul` over two lines in a narrow terminal."""
    plain = text(name).plain
    joints = [match.end() for match in re.finditer(r"[_-](?=.)", plain)]
    if width >= _ROOMY or not joints:
        return [plain]
    cut = min(joints, key=lambda joint: abs(2 * joint - len(plain)))
    return [plain[:cut], plain[cut:]]


def _in_lines(words: list[str], per_line: int) -> list[str]:
    return [" ".join(words[n : n + per_line]) for n in range(0, len(words), per_line)]


def _bar(row: ShiftRow, cells: range) -> str:
    step, shares = cells.step, list(row.break_shares())

    def holds(cell: int, start: int, minutes: int) -> bool:
        """Whether a stretch covers the column's middle, or is shorter and has its middle there."""
        has_cell = (cell + step / 2 - start) % DAY_MINUTES < minutes
        return has_cell or (minutes < step and (start + minutes / 2 - cell) % DAY_MINUTES < step)

    def glyph(cell: int) -> str:
        away = max((s.share for s in shares if holds(cell, s.start, s.minutes)), default=0)
        if away > _MANY:
            return _BREAK
        if away:
            return _MANY_AWAY if away > _FEW else _FEW_AWAY
        return _WORK if holds(cell, row.start, row.minutes) else " "

    return "".join(map(glyph, cells))

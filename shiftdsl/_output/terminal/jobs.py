"""The jobs to move, each with a bar for where it was and where it goes."""

from dataclasses import replace

from rich.console import Console

from shiftdsl._basics.calendar import DAY_MINUTES, clock_minutes
from shiftdsl._output.content.jobs import moves_table, new_start
from shiftdsl._output.content.plan_facts import busy_hours
from shiftdsl._output.content.tables import cell_text
from shiftdsl._output.terminal.axis import BAR_STEPS, finest_cells, time_axis
from shiftdsl._output.terminal.console import show, show_prose
from shiftdsl._output.terminal.tables import TextColumn, grid, show_table
from shiftdsl._plan.plan import Plan, PlannedJob, moved_jobs

_BEFORE, _AFTER = "░", "▇"


def show_jobs(console: Console, plan: Plan, most: int | None = None) -> None:
    moved = moved_jobs(plan)
    jobs = moved[:most]
    table, notes = moves_table(plan, jobs), []
    columns = [
        TextColumn([name], [[cell_text(row[n])] for row in table.rows], (), table.is_numeric(n))
        for n, name in enumerate(table.columns)
    ]
    room = console.width - sum(column.width + column.gap for column in columns)
    cells = finest_cells(busy_hours(plan), BAR_STEPS, room)
    axis = time_axis(cells)
    if axis.width <= room and axis.labels():
        bars = [[_bar(job, cells)] for job in jobs]
        show(console, *grid([*columns, TextColumn([axis.labels()], bars, rule=axis.rule())]))
        notes.append(f"{_BEFORE} as first planned, {_AFTER} as moved.")
    else:
        show_table(console, replace(table, title=""))
    if len(jobs) < len(moved):
        notes.append(f"These are the first {len(jobs)} of {len(moved):,}.")
    show_prose(console, " ".join(notes), "dim")


def _bar(job: PlannedJob, cells: range) -> str:
    def touches(cell: int, start: int) -> bool:
        return (cell + cells.step - 1 - start) % DAY_MINUTES < job.minutes + cells.step - 1

    before, after = clock_minutes(job.start), new_start(job)
    return "".join(
        _AFTER if touches(cell, after) else _BEFORE if touches(cell, before) else " "
        for cell in cells
    )

"""A plan on one screen: the answer, the shifts and a picture of the cover."""

from collections.abc import Sequence

from rich.console import Console

from shiftdsl._output.content.jobs import JOBS_TO_MOVE
from shiftdsl._output.content.panels import day_panels
from shiftdsl._output.content.plan_words import lead
from shiftdsl._output.content.report import Notice
from shiftdsl._output.content.reports import report_of
from shiftdsl._output.content.rotas import rota_walls
from shiftdsl._output.content.shift_rows import handover_note, shift_rows
from shiftdsl._output.content.tables import Table
from shiftdsl._output.content.verdict import closing_line, is_given
from shiftdsl._output.terminal.console import show_heading, show_prose
from shiftdsl._output.terminal.coverage import show_coverage
from shiftdsl._output.terminal.jobs import show_jobs
from shiftdsl._output.terminal.report import show_ending, show_opening, show_report
from shiftdsl._output.terminal.shifts import show_main_shifts
from shiftdsl._output.terminal.strips import show_strips
from shiftdsl._output.terminal.tables import show_table
from shiftdsl._plan.plan import Plan, moved_jobs
from shiftdsl._studies.measures import on_rotas

_MOST_SHIFTS, _MOST_JOBS, _MOST_FAULTS = 20, 12, 5
# Full charts are shown where they and the shifts fit in so many lines.
_LINES, _LINES_A_CHART = 24, 14
_MOST_WALL_LINES, _LINES_A_WALL = 20, 6  # for all rotas; for one, besides its weeks
_THE_REST = "--full shows {}the rest, and --out plan.html writes a report."
_AUTO = " --solver auto often finds a better plan."


def show_screen(console: Console, plan: Plan) -> None:
    if plan.objective is None:
        show_report(console, report_of(plan))
        return
    show_opening(console, plan.title, lead(plan), plan.messages)
    if plan.shifts:
        show_heading(console, "Shifts")
        show_main_shifts(console, plan, _MOST_SHIFTS)
        show_prose(console, handover_note(plan), "dim")
    if moves := min(len(moved_jobs(plan)), _MOST_JOBS):
        show_heading(console, JOBS_TO_MOVE)
        show_jobs(console, plan, _MOST_JOBS)
    has_walls = (
        is_given(plan) or on_rotas(plan) + _LINES_A_WALL * len(plan.rotas) <= _MOST_WALL_LINES
    )
    for wall, legend, *_ in rota_walls(plan) if has_walls else ():
        assert isinstance(wall, Table)
        show_table(console, wall)
        show_prose(console, legend, "dim")
    show_heading(console, "Demand and staffing")
    charts = sum(len(day_panels(plan, skill)) for skill in plan.skills)
    has_room = charts * _LINES_A_CHART + len(shift_rows(plan)) + moves + on_rotas(plan) <= _LINES
    (show_coverage if has_room else show_strips)(console, plan)
    may_do_better = plan.status == "feasible" and plan.strategy and plan.found_by == plan.solver
    the_rest = _THE_REST.format("" if has_walls else "the rota and ") + _AUTO * bool(may_do_better)
    show_prose(console, f"\n{the_rest}", "dim")
    show_ending(console, Notice("Rules broken", _first_few(plan.broken)), closing_line(plan))


def _first_few(faults: Sequence[str]) -> Sequence[str]:
    if len(faults) <= _MOST_FAULTS + 1:
        return faults
    return [*faults[:_MOST_FAULTS], f"--full lists the other {len(faults) - _MOST_FAULTS:,}"]

"""A plan or a study in a terminal or a pipe."""

from collections.abc import Iterable

from rich.console import Console

from shiftdsl._output.content.charts import Curves, HeatMap, PlanChart
from shiftdsl._output.content.report import Notice, Report, one_line
from shiftdsl._output.content.tables import Table
from shiftdsl._output.terminal.charts import show_curves, show_heat_map
from shiftdsl._output.terminal.console import show, show_heading, show_prose, text, wrapped
from shiftdsl._output.terminal.coverage import show_coverage
from shiftdsl._output.terminal.jobs import show_jobs
from shiftdsl._output.terminal.shifts import show_shifts
from shiftdsl._output.terminal.tables import show_table
from shiftdsl._output.terminal.workforce import show_roles, show_tours

_VIEWS = {
    "shifts": show_shifts,
    "jobs": show_jobs,
    "tours": show_tours,
    "coverage": show_coverage,
    "roles": show_roles,
}


def show_report(console: Console, report: Report) -> None:
    show_opening(console, report.title, report.lead, report.caveats)
    for content, explanation, page_only, terminal_note, _ in report.parts:
        if page_only:
            continue
        match content:
            case Table():
                show_table(console, content)
            case Curves():
                show_curves(console, content)
            case HeatMap():
                show_heat_map(console, content)
            case PlanChart(title, kind, plan):
                show_heading(console, title)
                _VIEWS[kind](console, plan)
            case Notice(title, lines):
                show_heading(console, title)
                show_list(console, lines)
        show_prose(console, explanation, "dim")
        show_prose(console, terminal_note, "dim")
    if report.method:
        show_prose(console, f"\n{report.method}", "dim")
    show_ending(console, report.faults, report.closing)


def show_opening(console: Console, title: str, lead: str, caveats: Iterable[str]) -> None:
    show(console, text(title, "bold underline"), "")
    show_prose(console, lead, "bold")
    show_list(console, caveats, "yellow")


def show_ending(console: Console, faults: Notice | None, closing: str) -> None:
    """Shows what must come last, because the end is what stays on the screen."""
    if faults and faults.lines:
        show_heading(console, faults.title)
        show_list(console, faults.lines, "red")
    if closing:
        show(console, "", closing)


def show_list(console: Console, items: Iterable[str], style: str = "") -> None:
    for item in items:
        first, *rest = wrapped(console, one_line(item), console.width - 2)
        show(console, text(f"- {first}", style), *(text(f"  {line}", style) for line in rest))

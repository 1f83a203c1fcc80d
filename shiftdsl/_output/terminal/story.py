"""A plan or a study in a terminal or a pipe."""

from collections.abc import Iterable

from rich.console import Console

from shiftdsl._output.content.charts import Curves, HeatMap, PlanChart
from shiftdsl._output.content.story import Notice, Story, one_line
from shiftdsl._output.content.tables import Table
from shiftdsl._output.terminal.charts import show_curves, show_heat_map
from shiftdsl._output.terminal.console import show, show_heading, show_prose, text, wrapped
from shiftdsl._output.terminal.coverage import show_coverage
from shiftdsl._output.terminal.roles import show_roles
from shiftdsl._output.terminal.shifts import show_shifts
from shiftdsl._output.terminal.tables import show_table
from shiftdsl._output.terminal.tours import show_tours

_VIEWS = {
    "shifts": show_shifts,
    "tours": show_tours,
    "coverage": show_coverage,
    "roles": show_roles,
}


def show_story(console: Console, story: Story) -> None:
    show(console, text(story.title, "bold underline"), "")
    show_prose(console, story.lead, "bold")
    if story.proof:
        show_prose(console, f"\n{story.proof}")
    _show_list(console, story.caveats, "yellow")
    for content, explanation, page_only, terminal_note in story.parts:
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
                _show_list(console, lines)
        show_prose(console, explanation, "dim")
        show_prose(console, terminal_note, "dim")
    if story.method:
        show_prose(console, f"\n{story.method}", "dim")
    # Last, because the end is what stays on the screen.
    if story.faults and story.faults.lines:
        show_heading(console, story.faults.title)
        _show_list(console, story.faults.lines, "red")


def _show_list(console: Console, items: Iterable[str], style: str = "") -> None:
    for item in items:
        first, *rest = wrapped(console, one_line(item), console.width - 2)
        show(console, text(f"- {first}", style), *(text(f"  {line}", style) for line in rest))

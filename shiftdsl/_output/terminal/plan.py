"""A plan in a terminal or a pipe."""

from collections.abc import Iterable

from rich.console import Console
from rich.table import Table as RichTable

from shiftdsl._output.content.plan_tables import baseline_table, moves_table, totals_table
from shiftdsl._output.content.plan_words import (
    coverage_sentence,
    gain_sentence,
    objective_sum,
    search_sentences,
    units_sentence,
    verdict,
)
from shiftdsl._output.terminal.console import show, show_heading, show_prose, show_table, text
from shiftdsl._output.terminal.coverage import show_charts
from shiftdsl._output.terminal.shifts import show_shifts
from shiftdsl._plan.plan import Plan


def show_plan(console: Console, plan: Plan) -> None:
    show(console, text(plan.title, "bold underline"), "")
    show_prose(console, verdict(plan), _verdict_style(plan))
    show_prose(console, "\n".join(search_sentences(plan)))
    _show_list(console, plan.messages)
    if plan.objective is None:
        return
    show(console, "")
    show_prose(console, coverage_sentence(plan))
    show_prose(console, gain_sentence(plan) or "")
    if plan.shifts:
        show_shifts(console, plan)
    show_charts(console, plan)
    _show_moves(console, plan)
    _show_totals(console, plan)
    # Last, because the end is what stays on the screen.
    if plan.broken:
        show_heading(console, "Rules broken")
        _show_list(console, plan.broken, "red")


def _verdict_style(plan: Plan) -> str:
    if plan.objective is None or plan.broken:
        return "bold red"
    return "bold green" if plan.status == "optimal" or plan.solver is None else "bold yellow"


def _show_list(console: Console, items: Iterable[str], style: str = "") -> None:
    grid = RichTable.grid(padding=(0, 1))
    grid.add_column()
    grid.add_column(overflow="fold")
    for item in items:
        for number, line in enumerate(item.splitlines()):
            grid.add_row(text("" if number else "-"), text(line, style))
    if grid.row_count:
        show(console, grid)


def _show_moves(console: Console, plan: Plan) -> None:
    table = moves_table(plan)
    if table.rows:
        show_table(console, table)
    elif plan.peaks:
        show_heading(console, table.title)
        show_prose(console, "None: moving demand would not improve this staffing.")


def _show_totals(console: Console, plan: Plan) -> None:
    show_table(console, totals_table(plan))
    show_prose(console, units_sentence(plan), "dim")
    show(console, "")
    show_prose(console, objective_sum(plan), "bold")
    if plan.baseline:
        show_table(console, baseline_table(plan, plan.baseline))
        _show_list(console, plan.baseline.messages)
        if plan.baseline.broken:
            show_heading(console, "Rules that the baseline breaks")
            _show_list(console, plan.baseline.broken)

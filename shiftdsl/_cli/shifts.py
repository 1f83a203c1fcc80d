"""`shiftdsl shifts`."""

import json
from dataclasses import asdict
from typing import Annotated, Any

import typer

from shiftdsl._basics.calendar import duration_text
from shiftdsl._basics.text import counted, printable
from shiftdsl._cli import common
from shiftdsl._output.content.tables import Table
from shiftdsl._output.terminal.console import show_prose
from shiftdsl._output.terminal.tables import show_table
from shiftdsl._plan.plan import planned
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.problem import Problem, Shift

# More shifts than this are listed only on request.
_SHORT_LIST = 40


def shifts(
    path: common.SpecArgument,
    list_all: Annotated[bool, typer.Option("--list", help="List every shift.")] = False,
    count: Annotated[bool, typer.Option("--count", help="Print only their number.")] = False,
    settings: common.SetOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Count or list the shifts that the templates allow."""
    problem = build_problem(common.load_spec(path, settings))
    if count:
        print(len(problem.shifts))
        return
    templates: dict[Shift, list[str]] = {shift: [] for shift in problem.shifts}
    for option in problem.options:
        names = (
            problem.templates[index].name for index in problem.contracts[option.contract].templates
        )
        templates[problem.shifts[option.shift]] += names
    if as_json:
        rows = [_as_dict(problem, shift, names) for shift, names in templates.items()]
        print(json.dumps({"count": len(rows), "shifts": rows}))
        return
    if list_all or len(templates) <= _SHORT_LIST:
        print("\n".join(_line(shift, names) for shift, names in templates.items()))
    _show_counts(problem, templates)


def _as_dict(problem: Problem, shift: Shift, templates: list[str]) -> dict[str, Any]:
    row = planned(shift, None, {})
    return {
        "templates": templates,
        "start": row.start,
        "minutes": row.minutes,
        "breaks": list(map(asdict, row.breaks)),
        "short": problem.is_short(shift),
    }


def _line(shift: Shift, templates: list[str]) -> str:
    row = planned(shift, None, {})
    breaks = "".join(f"  break {b.start} {duration_text(b.minutes)}" for b in row.breaks)
    names = printable(", ".join(templates))
    return f"{row.start}..{row.end}  {duration_text(row.minutes):<6}{breaks}  {names}"


def _show_counts(problem: Problem, templates: dict[Shift, list[str]]) -> None:
    own: dict[str, list[Shift]] = {template.name: [] for template in problem.templates}
    for shift, names in templates.items():
        for name in names:
            own[name].append(shift)
    rows = [(name, len(found), sum(map(problem.is_short, found))) for name, found in own.items()]
    console = common.stdout()
    show_table(console, Table(problem.title, ("Template", "Shifts", "Short"), rows))
    shared = sum(len(names) > 1 for names in templates.values())
    note = f"; {shared:,} of them come from several templates" if shared else ""
    show_prose(console, f"\n{counted(len(templates), 'distinct shift')}{note}.")

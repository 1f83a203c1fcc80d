"""`shiftdsl shifts`."""

import json
from typing import Annotated, Any

import typer

from shiftdsl._basics.calendar import clock, duration_text, end_clock
from shiftdsl._basics.text import counted, printable
from shiftdsl._cli import common
from shiftdsl._output.content.tables import Table
from shiftdsl._output.terminal.console import show_prose
from shiftdsl._output.terminal.tables import show_table
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.duties import BreakWindow, Shift, Stagger
from shiftdsl._problem.problem import Problem

# More shifts than this are listed only on request.
_SHORT_LIST = 40

# The names of the templates that allow one shift, grouped by their staggered breaks.
_Offers = dict[Stagger | None, list[str]]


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
    offers: dict[Shift, _Offers] = {shift: {} for shift in problem.shifts}
    for option in problem.options:
        contract = problem.contracts[option.contract]
        names = offers[problem.shifts[option.shift]].setdefault(contract.stagger, [])
        names += (problem.templates[index].name for index in contract.templates)
    if as_json:
        rows = [_as_dict(problem, shift, own) for shift, own in offers.items()]
        print(json.dumps({"count": len(rows), "shifts": rows}))
        return
    if list_all or len(offers) <= _SHORT_LIST:
        lines = (_line(shift, *each) for shift, own in offers.items() for each in own.items())
        print("\n".join(lines))
    _show_counts(problem, {shift: _templates(own) for shift, own in offers.items()})


def _templates(offers: _Offers) -> list[str]:
    return [name for names in offers.values() for name in names]


def _as_dict(problem: Problem, shift: Shift, offers: _Offers) -> dict[str, Any]:
    row = {
        "templates": _templates(offers),
        "start": clock(shift.start),
        "minutes": shift.minutes,
        "breaks": [
            {"start": clock(shift.start + offset), "minutes": minutes}
            for offset, minutes in shift.breaks
        ],
        "short": problem.is_short(shift),
        **({"handover": shift.handover} if shift.handover else {}),
    }
    staggered = [
        {"templates": names, "breaks": [_window(shift, each) for each in stagger.windows]}
        for stagger, names in offers.items()
        if stagger
    ]
    return {**row, "staggered": staggered} if staggered else row


def _window(shift: Shift, window: BreakWindow) -> dict[str, Any]:
    earliest, latest = (clock(shift.start + window.offsets[end]) for end in (0, -1))
    return {"earliest": earliest, "latest": latest, "minutes": window.minutes}


def _line(shift: Shift, stagger: Stagger | None, templates: list[str]) -> str:
    breaks = [(clock(shift.start + offset), minutes) for offset, minutes in shift.breaks]
    for window in stagger.windows if stagger else ():
        ends = dict.fromkeys(clock(shift.start + window.offsets[end]) for end in (0, -1))
        breaks.append(("..".join(ends), window.minutes))
    taken = "".join(f"  break {when} {duration_text(minutes)}" for when, minutes in breaks)
    taken = f"  handover {duration_text(shift.handover)}" * bool(shift.handover) + taken
    times = f"{clock(shift.start)}..{end_clock(shift.start + shift.minutes)}"
    names = printable(", ".join(templates))
    return f"{times}  {duration_text(shift.minutes):<6}{taken}  {names}"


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
    if any(contract.stagger for contract in problem.contracts):
        show_prose(console, "A staggered shift counts once, whenever its breaks start.")
    tours = {
        contract.templates[0]: contract.tour for contract in problem.contracts if contract.tour
    }
    for index, tour in sorted(tours.items()):
        days = counted(tour.days, "day") + (" in a row" if tour.in_a_row else "")
        name = printable(problem.templates[index].name)
        show_prose(console, f"Each person of {name} works one of its shifts on {days}.")

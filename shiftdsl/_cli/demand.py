"""`shiftdsl demand`."""

import json
from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from rich.console import Console

from shiftdsl._basics.calendar import Calendar, clock, duration_text, end_clock
from shiftdsl._basics.text import counted, listed, number_text, quoted
from shiftdsl._cli import common
from shiftdsl._output.content.tables import Cell, Table
from shiftdsl._output.terminal.console import show, show_heading, show_prose
from shiftdsl._output.terminal.tables import show_table

if TYPE_CHECKING:
    from shiftdsl._demand.files import Reading

_LONGEST_BAR = 40


def demand(
    path: common.SpecArgument,
    settings: common.SetOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Show a spec's demand, and how its files were understood."""
    analysis = common.load_analysis(path, settings)
    spec = analysis.spec
    if as_json:
        print(json.dumps({skill: spec.demand[skill] for skill in spec.skills}))
        return
    console = common.stdout()
    show_prose(console, spec.title, "bold")
    show_prose(console, f"People needed in each slot of {duration_text(spec.slot_minutes)}.")
    for skill in spec.skills:
        people = spec.demand[skill]
        show_heading(console, skill)
        show_prose(console, summary(people, spec.calendar))
        for reading in analysis.readings:
            if reading.file.skill == skill:
                _show_reading(console, reading, spec.calendar)
        if any(people):
            show(console, "")
            show_table(console, _table(people, spec.calendar, console.width))


def summary(people: Sequence[int], calendar: Calendar) -> str:
    if not any(people):
        return "No demand."
    hours = number_text(round(sum(people) * calendar.slot_minutes / 60, 1))
    most = counted(max(people), "person", "people")
    busiest = calendar.slot_text(people.index(max(people)))
    return f"{hours} h of work; at most {most}, first at {busiest}."


def _show_reading(console: Console, reading: "Reading", calendar: Calendar) -> None:
    file = reading.file
    days = listed(calendar.days[day] for day in file.days)
    on = "" if file.days == calendar.working_days else f", for {days}"
    show(console, "")
    show_table(
        console, Table("", ("", ""), [("from", quoted(file.name, 200) + on), *reading.facts])
    )


def _table(people: Sequence[int], calendar: Calendar, width: int) -> Table:
    """Times down and days across. Slots in a row with the same demand share a line."""
    per_day, slot = calendar.slots_per_day, calendar.slot_minutes
    by_day = [people[first : first + per_day] for first in range(0, len(people), per_day)]
    days = [day for day, row in enumerate(by_day) if day in calendar.working_days or any(row)]
    room = max(1, min(_LONGEST_BAR, width - 24))
    rows: list[list[Cell]] = []
    start = 0
    for counts, run in groupby(zip(*(by_day[day] for day in days), strict=True)):
        end = start + len(list(run)) * slot
        bar = ["█" * -(-counts[0] * room // max(people))] if len(by_day) == 1 else []
        rows.append([f"{clock(start)}..{end_clock(end)}", *counts, *bar])
        start = end
    if len(by_day) == 1:
        return Table("", ("Time", "People", ""), rows)
    hours = [round(sum(by_day[day]) * slot / 60, 1) for day in days]
    return Table("", ("Time", *(calendar.days[day] for day in days)), rows, total=["Hours", *hours])

"""`shiftdsl demand`."""

import json
from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from rich.console import Console

from shiftdsl._basics.calendar import Calendar, clock, duration_text, end_clock
from shiftdsl._basics.text import counted, listed, number_text, quoted
from shiftdsl._cli import common
from shiftdsl._language.spec import Spec
from shiftdsl._output.content.tables import Cell, Table
from shiftdsl._output.terminal.console import show, show_heading, show_prose
from shiftdsl._output.terminal.tables import show_table

if TYPE_CHECKING:
    from shiftdsl._demand.reading import Reading

_LONGEST_BAR = 40
_MOST_SCENARIOS_SHOWN = 20


def demand(
    path: common.SpecArgument,
    settings: common.SetOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Show a spec's demand, and how its files were understood."""
    analysis = common.load_analysis(path, settings)
    spec = analysis.spec
    if as_json:
        print(json.dumps(_as_json(spec)))
        return
    console = common.stdout()
    show_prose(console, spec.title, "bold")
    show_prose(console, f"People needed in each slot of {duration_text(spec.slot_minutes)}.")
    for skill in spec.skills:
        people = spec.demand[skill]
        curves = [own[skill] for own in spec.scenarios.values()]
        curves = curves if len(set(curves)) > 1 else []
        show_heading(console, skill)
        mean = "The scenarios' mean, rounded up: " if curves else ""
        show_prose(console, mean + summary(people, spec.calendar))
        if jobs := sum(job.skill == skill for job in spec.jobs):
            work = number_text(_hours(sum(spec.job_work[skill]), spec.calendar))
            show_prose(console, f"That includes {counted(jobs, 'job')} as first planned: {work} h.")
        for reading in analysis.readings:
            if reading.file.skill == skill:
                _show_reading(console, reading, spec.calendar)
        if any(people):
            show(console, "")
            show_table(console, _table(people, curves, spec.calendar, console.width))
    if spec.scenarios:
        _show_scenarios(console, spec)


def _as_json(spec: Spec) -> dict[str, object]:
    found: dict[str, object] = {skill: spec.demand[skill] for skill in spec.skills}
    if spec.scenarios:
        # No skill's name starts with "_".
        found["_scenarios"] = [{"name": n, "skills": own} for n, own in spec.scenarios.items()]
    return found


def _show_scenarios(console: Console, spec: Spec) -> None:
    """Shows a table of the scenarios, or only the quietest and busiest if there are many."""
    totals = {name: sum(map(sum, own.values())) for name, own in spec.scenarios.items()}
    ranked, half = sorted(totals, key=totals.__getitem__), _MOST_SCENARIOS_SHOWN // 2
    shown = {*ranked[:half], *ranked[-half:]}
    rows: list[list[Cell]] = [
        [name, _hours(totals[name], spec.calendar), max(map(sum, zip(*own.values(), strict=True)))]
        for name, own in spec.scenarios.items()
        if name in shown
    ]
    show_heading(console, counted(len(totals), "scenario"))
    if len(shown) < len(totals):
        show_prose(console, f"The {half} quietest and the {half} busiest; --json has them all.")
    show_table(console, Table("", ("Scenario", "Hours", "Most people"), rows))


def _hours(slots: int, calendar: Calendar) -> float:
    return round(slots * calendar.slot_minutes / 60, 1)


def summary(people: Sequence[int], calendar: Calendar) -> str:
    if not any(people):
        return "No demand."
    hours = number_text(_hours(sum(people), calendar))
    most = counted(max(people), "person", "people")
    busiest = calendar.slot_text(people.index(max(people)))
    return f"{hours} h of work; at most {most}, first at {busiest}."


def _show_reading(console: Console, reading: "Reading", calendar: Calendar) -> None:
    file = reading.file
    days = listed(calendar.days[day] for day in file.days)
    on = "" if file.days == calendar.working_days else f", for {days}"
    show(console, "")
    show_table(
        console,
        Table("", ("", ""), [("from", quoted(file.name, 200) + on), *reading.findings.facts]),
    )


def _table(
    people: Sequence[int], curves: Sequence[Sequence[int]], calendar: Calendar, width: int
) -> Table:
    """Returns a table with times down and days across. Consecutive equal slots share a row.

    Given the scenarios' `curves`, it shows their range: beside the mean for one day, and instead
    of the mean for several days.
    """
    per_day = calendar.slots_per_day
    ranges = [_range(slot) for slot in zip(*curves, strict=True)]
    if len(calendar.days) == 1:
        room = max(1, min(_LONGEST_BAR, width - (36 if ranges else 24)))
        bars = ["█" * -(-count * room // max(people)) for count in people]
        if ranges:
            return Table("", ("Time", "Mean", "Range", ""), _rows([people, ranges, bars], calendar))
        return Table("", ("Time", "People", ""), _rows([people, bars], calendar))
    parts = {
        name: part
        for day, name in enumerate(calendar.days)
        if any(people[(part := slice(day * per_day, (day + 1) * per_day))])
        or day in calendar.working_days
    }
    rows = _rows([(ranges or people)[part] for part in parts.values()], calendar)
    hours = [_hours(sum(people[part]), calendar) for part in parts.values()]
    return Table("", ("Time", *parts), rows, total=["Mean hours" if ranges else "Hours", *hours])


def _range(counts: Sequence[int]) -> str:
    least, most = min(counts), max(counts)
    return f"{least}..{most}" if least < most else str(least)


def _rows(columns: Sequence[Sequence[Cell]], calendar: Calendar) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    start = 0
    for cells, run in groupby(zip(*columns, strict=True)):
        end = start + len(list(run)) * calendar.slot_minutes
        rows.append([f"{clock(start)}..{end_clock(end)}", *cells])
        start = end
    return rows

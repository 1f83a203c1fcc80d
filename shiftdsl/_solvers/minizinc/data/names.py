"""The data of names.mzn and plan_table.mzn."""

import json
from collections.abc import Iterable, Iterator

from shiftdsl._basics.calendar import DAY_MINUTES, clock
from shiftdsl._basics.text import printable
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.job_table import job_table
from shiftdsl._solvers.minizinc.data import dzn


def name_data(problem: Problem) -> Iterator[str]:
    days, templates, shifts = problem.calendar.days, problem.templates, problem.shifts
    staggers = filter(None, (contract.stagger for contract in problem.contracts))
    giving = (dzn.set_of(n + 1 for n in contract.templates) for contract in problem.contracts)
    open_to = dzn.list_of(
        dzn.set_of(n for n, template in enumerate(templates, 1) if (day, role) in template.allowed)
        for day in range(len(days))
        for role in range(len(problem.roles))
    )
    yield "\n% Names, and times in minutes."
    yield f"n_templates = {len(templates)};"
    yield f"template_names = {_strings(template.name for template in templates)};"
    yield f"day_names = array1d(D, {_strings(days)});"
    yield f"role_names = {_strings(problem.role_names)};"
    yield f"shift_start = {dzn.list_of(shift.start for shift in shifts)};"
    yield f"shift_minutes = {dzn.list_of(shift.minutes for shift in shifts)};"
    yield f"shift_breaks = {_strings(map(_break_times, shifts))};"
    yield f"break_minutes = {dzn.list_of(w.minutes for each in staggers for w in each.windows)};"
    yield f"move_rows = {dzn.list_of(_move_rows(problem))};"
    yield f"templates_of = {dzn.list_of(giving)};"
    yield f"open_to = array2d(D, R, {open_to});"


def _break_times(shift: Shift) -> str:
    starts = ((shift.start + offset, minutes) for offset, minutes in shift.breaks)
    return " ".join(f"{clock(start)}-{clock(start + minutes)}" for start, minutes in starts)


def _move_rows(problem: Problem) -> Iterator[str]:
    for number, move in job_table(problem).listed_moves():
        job = problem.jobs[number]
        start = job.start + move * problem.calendar.slot_minutes
        name = printable(job.name).replace('"', '""')
        yield json.dumps(f'"{name}",{clock(start)},{start // DAY_MINUTES}', ensure_ascii=False)


def _strings(names: Iterable[str]) -> str:
    """The grammar allows no quote, backslash or comma in a name, so none needs escaping."""
    return dzn.list_of(f'"{printable(name)}"' for name in names)

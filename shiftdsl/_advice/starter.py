"""Writes a first spec, either for a demand file or with example demand."""

import os
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from shiftdsl._advice.survey import Survey, survey_file
from shiftdsl._advice.templates import (
    days_text,
    on_text,
    opening_hours,
    templates_text,
    with_days_of,
)
from shiftdsl._basics.calendar import Calendar, duration_text
from shiftdsl._basics.text import percent_text, printable
from shiftdsl._language.formatting import format_text
from shiftdsl._language.spec import DemandFile, InColumn, JobFile
from shiftdsl._tables.grid import TableError, naming_errors

_SPEC = """\
# A first spec. Solve it with `shiftdsl run`, then make the templates your own.
title {title}

# Demand is counted, and shifts start and end, in steps of one slot.
slot {slot}
{days}skills {skills}

# A template is a family of shifts; the plan picks among them. Lengths include
# breaks. `shiftdsl shifts` lists what they allow.
{templates}

{demand}

limits {{
  shifts 10  # most different shifts in the plan
  # short_share 30%  # most of them that may last 4h or less
  # understaffing none  # cover all demand, whatever the surplus
}}

# What one person too many, or too few, counts for in one slot.
weights {{
  over 1
  under {under}
}}

{peaks}"""
_OWN_DEMAND = """\
# People needed: a time, then a number for each slot from there on. To read a
# spreadsheet instead, write: demand staff from "demand.xlsx"
demand staff {
  08:00 3 4 5 6 6 6 7 12
  12:00 12 7 6 6 6 7 7 8
  16:00 8 7 5 4 3 3 2 2
}"""
_OWN_PEAKS = """\
# Part of the work in a peak may be done a little earlier or later.
peak staff 11:30..12:30

smoothing {
  reach 1h  # how far it may move
  share 30%  # how much of it
}
"""
_NO_PEAKS = """\
# If some work in a busy spell could be done a little earlier or later, mark it
# as a peak. `shiftdsl peaks` proposes lines to paste here.
"""
_UNDER_FOR_JOBS = 20  # a job without all its people cannot be done
_MOVING_JOBS = """\
# Once jobs may move, few should: write `jobs_moved 5` under limits, or give each
# move a price with `job 2` under weights.
"""


class Starter(NamedTuple):
    text: str
    assumptions: list[str]  # each is also a comment in the text
    columns: dict[str, str]  # what each column of the file was taken for


def blank_spec() -> Starter:
    calendar = Calendar()
    text = _SPEC.format(
        title='"My shifts"',
        slot=duration_text(calendar.slot_minutes),
        days="# days mon..fri  # to plan a week\n",
        skills="staff",
        templates=templates_text({0: (8 * 60, 20 * 60)}, calendar),
        demand=_OWN_DEMAND,
        under=1,
        peaks=_OWN_PEAKS,
    )
    return Starter(format_text(text), [], {})


def spec_for_file(path: Path, folder: Path) -> Starter:
    """Returns a first spec for a demand file, with the path as seen from the spec's `folder`."""
    with naming_errors(path):
        survey = survey_file(path, _relative_name(path, folder))
    hours = opening_hours(survey.busy, survey.calendar)
    calendar = with_days_of(hours, survey.busy, survey.calendar)
    days = f"days {days_text(calendar.working_days, calendar)}\n"
    text = _SPEC.format(
        title=_text(printable(path.stem)),
        slot=duration_text(calendar.slot_minutes),
        days=days if len(calendar.days) > 1 else "",
        skills=", ".join(file.skill for file in survey.files),
        templates=templates_text(hours, calendar),
        demand=_demand_text(survey, calendar),
        under=_UNDER_FOR_JOBS if survey.jobs else 1,
        peaks=_MOVING_JOBS if survey.jobs else _NO_PEAKS,
    )
    return Starter(format_text(text), survey.assumptions, survey.columns)


def _relative_name(path: Path, folder: Path) -> str:
    whole = path.parent.resolve() / path.name
    try:
        name = Path(os.path.relpath(whole, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        name = whole.as_posix()
    if printable(name) != name:
        raise TableError("a spec cannot hold this name", "rename the file")
    return whole.as_posix() if name.startswith("../../../") else name


def _text(text: str) -> str:
    return '"' + " ".join(text.splitlines()).replace('"', '""') + '"'


def _reference(column: str | int) -> str:
    return _text(column) if isinstance(column, str) else str(column)


def _demand_text(survey: Survey, calendar: Calendar) -> str:
    comments = ["`shiftdsl demand` shows how the file is understood."]
    comments += (f"CHECK: {printable(assumption)}." for assumption in survey.assumptions)
    lines = [f"# {line}" for comment in comments for line in textwrap.wrap(comment, 78)]
    statements = (_statement(file, survey.jobs, calendar) for file in survey.files)
    return "\n".join(lines) + "\n" + "\n\n".join(statements)


def _job_lines(jobs: JobFile) -> Iterator[str]:
    for keyword in ("name", "length", "people", "later"):
        if isinstance(value := getattr(jobs, keyword), InColumn):
            is_amount = keyword != "name" and isinstance(value.column, int)
            yield f"{keyword} {'column ' * is_amount}{_reference(value.column)}"
    if isinstance(jobs.people, int):
        yield f"people {jobs.people}"
    yield "# earlier 1h  # how far each job may move"
    if not jobs.later:
        yield "# later 2h"


def _statement(file: DemandFile, jobs: JobFile | None, calendar: Calendar) -> str:
    lines = [f"sheet {_text(file.sheet)}"] if file.sheet else []
    if file.cells:
        lines.append(f'cells "{file.cells}"')
    if file.rows and not jobs:
        lines.append(f"rows {file.rows}")
    for keyword, column in (("time", file.time), ("until", file.until), ("column", file.column)):
        if column is not None:
            lines.append(f"{keyword} {_reference(column)}")
    lines += (f"where {_reference(rule.column)} is {_text(rule.value)}" for rule in file.where)
    if file.dates:
        lines.append(f"dates {file.dates[0]}..{file.dates[1]}")
    if file.date_order:
        lines.append(f"date_order {file.date_order}  # or mdy")
    if file.decimal:
        lines.append(f'decimal "{file.decimal}"')
    if file.typical:
        lines.append(f"typical {file.typical}  # of the dates that fall on one day; or max, or 90%")
    if file.serves:
        lines.append(f"serves {file.serves} per hour")
    if calls := file.calls:
        columns = ", ".join(map(_reference, calls.handle_columns))
        handle = f"column {columns}" if columns else f"{calls.handle_seconds}s"
        answer = f"answer {percent_text(calls.answer_share)} in {calls.answer_seconds}s"
        lines += ["calls {", f"handle {handle}", answer, "# shrinkage 30%", "}"]
    lines += _job_lines(jobs) if jobs else ()
    keyword = "jobs" if jobs else "demand"
    head = f"{keyword} {file.skill}{on_text(file.days, calendar)} from {_text(file.name)}"
    return "\n".join([head + " {", *lines, "}"]) if lines else head

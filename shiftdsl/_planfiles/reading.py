"""A plan's shifts from any file. Whatever else the file says, such as its objective, is ignored."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_TABLE_BYTES
from shiftdsl._basics.text import listed
from shiftdsl._plan.plan import Plan, PlannedShift, planned, shift_of
from shiftdsl._plan.scorer import score_shifts
from shiftdsl._planfiles.json_plan import Entry, check_format, plan_from_dict, planned_shift
from shiftdsl._planfiles.names import find_name, unknown
from shiftdsl._planfiles.rows import EVERY_DAY_NOTE
from shiftdsl._planfiles.table_plan import read_tables
from shiftdsl._planfiles.work import Work
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.grid import TableError, naming_errors
from shiftdsl._tables.sheets import file_status, open_sheets

_MOST_NOTES = 8
_BEFORE_JSON = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"


def score_file(path: Path, problem: Problem, needs_breaks: bool = True) -> Plan:
    """The file's plan, scored. Its `messages` begin with what had to be assumed to read it.

    Without `needs_breaks`, a break that cannot be read is left out, as it is to be placed anew.
    """
    notes: list[str] = []
    plan = score_shifts(problem, read_plan(path, problem, notes, needs_breaks))
    notes = list(dict.fromkeys(notes))
    if len(notes) > _MOST_NOTES + 1:
        notes[_MOST_NOTES:] = [f"There are {len(notes) - _MOST_NOTES:,} more notes like these."]
    return replace(plan, messages=(*notes, *plan.messages))


def read_plan(
    path: Path, problem: Problem, notes: list[str] | None = None, needs_breaks: bool = True
) -> tuple[PlannedShift, ...]:
    """Raises SpecError, naming the file and the row. Adds to `notes` what it had to assume."""
    notes = [] if notes is None else notes
    with naming_errors(path):
        if (data := _json_bytes(path)) is None:
            work = read_tables(str(path), open_sheets(path), problem, notes, needs_breaks)
            return _rows(work, problem)
        with _reading_json():
            return _rows(_work_of(json.loads(data), problem, notes), problem)


def score_plan(plan: Plan, problem: Problem) -> Plan:
    """Scores a plan of perhaps another spec, matching skills and days by name."""
    notes: list[str] = []
    with naming_errors("the plan"):
        rows = _rows(_work_of(plan.to_dict(), problem, notes), problem)
    scored = score_shifts(problem, rows)
    return replace(scored, messages=(*notes, *scored.messages))


def open_plan(path: Path) -> Plan:
    """A plan's JSON as it stands, unscored."""
    with naming_errors(path):
        if (data := _json_bytes(path)) is None:
            raise TableError("it is not a plan's JSON", "`score` reads a table of shifts")
        with _reading_json():
            return plan_from_dict(json.loads(data))


def _work_of(data: Any, problem: Problem, notes: list[str]) -> Iterator[Work]:
    """The people of a plan's JSON, by the names of their skills and days."""
    root = Entry(data)
    check_format(root)
    if root["shifts"].value is None:
        root.fail('has no "shifts"', "give a file from `shiftdsl run --out plan.json`")
    calendar = problem.calendar
    days = root["days"].each(Entry.text) or calendar.days
    rows = root["shifts"].each(lambda entry: planned_shift(entry, len(days)))
    if not rows and root["status"].value in ("infeasible", "unknown"):
        root.fail("is from a run that found none")
    if len(days) == 1 < len(calendar.days) and days[0] not in calendar.days:
        notes.append(EVERY_DAY_NOTE)
    for row in rows:
        for name, by_day in row.staff.items():
            for day, people in zip(days, by_day, strict=True):
                if not people:
                    continue
                if (skill := find_name(name, problem.skills)) is None:
                    raise unknown("skill", name, problem.skills)
                for index in _spec_days(day, days, problem):
                    yield Work(shift_of(row), row.template, skill, index, people)


def _spec_days(day: str, days: tuple[str, ...], problem: Problem) -> tuple[int, ...]:
    calendar = problem.calendar
    if len(days) > 1 == len(calendar.days):
        raise TableError(f"it has the days {listed(days)}, but the spec has only one day")
    if day in calendar.days:
        return (calendar.days.index(day),)
    if len(days) > 1:
        raise unknown("day", day, calendar.days)
    return calendar.working_days


def _json_bytes(path: Path) -> bytes | None:
    """None for any other file, and for one that the table reader will refuse in its own words."""
    if file_status(path).st_size <= MAX_TABLE_BYTES:
        with suppress(OSError):
            data = path.read_bytes()
            first = data[:1000].lstrip(_BEFORE_JSON)[:1]
            if first == b"{" or (first == b"[" and path.suffix.lower() == ".json"):
                return data
    return None


@contextmanager
def _reading_json() -> Iterator[None]:
    try:
        yield
    except json.JSONDecodeError as fault:
        place = f"line {fault.lineno}, column {fault.colno}"
        raise TableError(f"its JSON is damaged at {place}: {fault.msg.lower()}") from None
    except (ValueError, RecursionError):
        raise TableError("it is not JSON that can be read", "save it as UTF-8") from None
    except SpecError as fault:
        raise TableError(fault.diagnostics[0].message, fault.diagnostics[0].hint) from None


def _rows(work: Iterable[Work], problem: Problem) -> tuple[PlannedShift, ...]:
    """One row for each shift and template, in the order of the file."""
    staff: dict[tuple[Shift, str | None], list[list[int]]] = defaultdict(
        lambda: [[0] * len(problem.calendar.days) for _ in problem.skills]
    )
    for each in work:
        staff[each.shift, each.template][each.skill][each.day] += each.people
    return tuple(
        planned(shift, template, dict(zip(problem.skills, map(tuple, people), strict=True)))
        for (shift, template), people in staff.items()
    )

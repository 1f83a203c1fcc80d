"""Opens and scores plan files. Scoring ignores a file's own results, such as its objective."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_TABLE_BYTES
from shiftdsl._basics.text import said_once
from shiftdsl._plan.matching import guesses_templates
from shiftdsl._plan.plan import Plan
from shiftdsl._plan.scorer import score_shifts
from shiftdsl._plan.service import with_real_service
from shiftdsl._planfiles.json_plan import edited_tours, plan_from_dict, work_of
from shiftdsl._planfiles.people import check_tours, with_own_tours
from shiftdsl._planfiles.table_plan import read_tables
from shiftdsl._planfiles.work import Work, planned_rows
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.files.frames import Frame, frame_sheet
from shiftdsl._tables.files.sheets import file_status, open_sheets
from shiftdsl._tables.grid import TableError, naming_errors

_MOST_NOTES = 8
_GUESS_NOTE = (
    "Some rows fit several templates, so theirs was a guess. Another choice may break other "
    "rules: name the template in each row."
)
_BEFORE_JSON = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"


def score_file(path: Path, problem: Problem, needs_breaks: bool = True) -> Plan:
    """Reads and scores a file's plan. Its `messages` begin with the assumptions made in reading.

    Without `needs_breaks`, an unreadable break is left out, since breaks will be placed again.
    """
    notes: list[str] = []
    work, tours = read_work(path, problem, notes, needs_breaks)
    return _scored(work, tours, problem, notes, needs_breaks)


def score_frame(frame: Frame, problem: Problem, needs_breaks: bool) -> Plan:
    """Scores a pandas table of shifts, as `score_file` does a sheet."""
    name, notes = f"the {type(frame).__name__}", list[str]()
    if frame.ndim == 1:
        frame = frame.rename("people") if frame.name is None else frame
        frame = frame.rename_axis("shift") if frame.index.names == [None] else frame
    with naming_errors(name):
        work = read_tables(name, [frame_sheet(frame)], problem, notes, needs_breaks)
    return _scored(work, [], problem, notes, needs_breaks)


def score_plan(plan: Plan, problem: Problem) -> Plan:
    """Scores a plan, which may come from another spec. Roles and days are matched by name."""
    notes: list[str] = []
    with naming_errors("the plan"):
        work, tours = _from_json(plan.to_dict(), problem, notes)
    return _scored(work, tours, problem, notes, needs_breaks=True)


def open_plan(path: Path) -> Plan:
    """Loads a plan from its JSON file, without scoring it again."""
    with naming_errors(path):
        if (data := _json_bytes(path)) is None:
            raise TableError("it is not a plan's JSON", "`score` reads a table of shifts")
        with _reading_json():
            return plan_from_dict(json.loads(data))


def read_work(
    path: Path, problem: Problem, notes: list[str], needs_breaks: bool
) -> tuple[list[Work], list[Work]]:
    """Returns a file's work, and that of a JSON's edited `tours`. Adds its guesses to `notes`."""
    with naming_errors(path):
        if (data := _json_bytes(path)) is None:
            return read_tables(str(path), open_sheets(path), problem, notes, needs_breaks), []
        with _reading_json():
            return _from_json(json.loads(data), problem, notes)


def _from_json(data: Any, problem: Problem, notes: list[str]) -> tuple[list[Work], list[Work]]:
    work = list(work_of(data, problem, notes))
    return work, list(edited_tours(data, work, problem, notes))


def _scored(
    work: Sequence[Work],
    tours: Sequence[Work],
    problem: Problem,
    notes: list[str],
    needs_breaks: bool,
) -> Plan:
    own = check_tours(work, problem, notes, needs_breaks)
    listed = check_tours(tours, problem, notes, keeps_breaks=False)
    rows = planned_rows(own.work, problem)
    plan = with_own_tours(score_shifts(problem, rows), (*own.tours, *listed.tours))
    plan = with_real_service(plan, problem)
    notes = said_once(notes)
    if len(notes) > _MOST_NOTES + 1:
        notes[_MOST_NOTES:] = [f"There are {len(notes) - _MOST_NOTES:,} more notes like these."]
    if plan.broken and (own.is_guess or guesses_templates(problem, rows)):
        notes.append(_GUESS_NOTE)
    broken = (*plan.broken, *own.breaches, *listed.breaches)
    status = "infeasible" if broken else plan.status
    return replace(plan, status=status, broken=broken, messages=(*notes, *plan.messages))


def _json_bytes(path: Path) -> bytes | None:
    """Returns a JSON file's bytes, or None to leave the file and its errors to the table reader."""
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

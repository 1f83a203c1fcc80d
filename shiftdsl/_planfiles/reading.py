"""Opens and scores plan files. Scoring ignores a file's own results, such as its objective."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path

from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_TABLE_BYTES
from shiftdsl._basics.text import said_once
from shiftdsl._language.spec import PlanLines
from shiftdsl._plan.finishing import finished
from shiftdsl._plan.matching import guesses_templates
from shiftdsl._plan.plan import Plan
from shiftdsl._plan.scorer import score_shifts
from shiftdsl._plan.weeks import over_weeks
from shiftdsl._planfiles.chosen_cells import last_solution
from shiftdsl._planfiles.job_moves import Moves
from shiftdsl._planfiles.json_plan import given_in_json, plan_from_dict
from shiftdsl._planfiles.people import check_tours, with_own_tours
from shiftdsl._planfiles.table_plan import TableReader
from shiftdsl._planfiles.work import GivenPlan, Work, planned_rows
from shiftdsl._planfiles.working_time import WorkingTime
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.files.frames import Frame, frame_sheet, is_frame
from shiftdsl._tables.files.sheets import file_status, open_sheets
from shiftdsl._tables.grid import TableError, naming_errors

_MOST_NOTES = 8
_GUESS_NOTE = (
    "Some rows fit several templates, so theirs was a guess. Another choice may break other "
    "rules: name the template in each row."
)
_OFFER = re.compile(r"(?:(?<=add )|(?<= or )|(?<=`, ))`(\w+ [^`]+)`")
_BEFORE_JSON = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"


def score_given(
    given: Plan | str | PathLike[str] | Frame,
    problem: Problem,
    needs_breaks: bool = True,
    checks_rotas: bool = True,
    lines: PlanLines | None = None,
) -> Plan:
    """Scores a plan, a file or a pandas table. Its `messages` begin with what reading assumed.

    Without `needs_breaks`, an unreadable break is left out, since breaks will be placed again.
    """
    notes, lines = list[str](), lines or PlanLines()
    kind = "plan" if isinstance(given, Plan) else type(given).__name__
    name = f"the {kind}" if isinstance(given, Plan) or is_frame(given) else str(Path(given))
    with _offering(lines), naming_errors(name):
        read = read_work(given, TableReader(name, problem, lines, needs_breaks), notes)
        weeks: dict[str, list[Work]] = {} if read.work else {"": []}
        for work in read.work:
            weeks.setdefault(work.week, []).append(work)
        plans = {
            week: _scored(read._replace(work=own), problem, [*notes], needs_breaks, checks_rotas)
            for week, own in weeks.items()
        }
    return over_weeks(plans) if len(plans) > 1 else next(iter(plans.values()))


@contextmanager
def _offering(lines: PlanLines) -> Iterator[None]:
    """Writes the lines that a hint offers as the user would add them."""
    spelt = partial(_OFFER.sub, lambda line: lines.how_to_add.format(line[1]))
    try:
        yield
    except SpecError as failure:
        found = (replace(each, hint=each.hint and spelt(each.hint)) for each in failure.diagnostics)
        raise SpecError(*found) from None


def _with_headings(frame: Frame) -> Frame:
    """Takes a bare Series for people by shift."""
    if frame.ndim == 1:
        frame = frame.rename("people") if frame.name is None else frame
        frame = frame.rename_axis("shift") if frame.index.names == [None] else frame
    return frame


def open_plan(path: Path) -> Plan:
    """Loads a plan from its JSON file, without scoring it again."""
    with naming_errors(path):
        if (data := _json_bytes(path)) is None:
            raise TableError("it is not a plan's JSON", "`score` reads a table of shifts")
        with _reading_json():
            return plan_from_dict(json.loads(data))


def read_work(
    given: Plan | str | PathLike[str] | Frame, tables: TableReader, notes: list[str]
) -> GivenPlan:
    """Adds its guesses to `notes`."""
    if isinstance(given, Plan):
        return given_in_json(given.to_dict(), tables.problem, notes)
    if is_frame(given):
        sheets = [frame_sheet(_with_headings(given))]
    elif (data := _json_bytes(Path(given))) is None:
        sheets = open_sheets(Path(given))
    else:
        with _reading_json():
            return given_in_json(json.loads(data), tables.problem, notes)
    sheets = [sheet if sheet.name else last_solution(sheet, notes) for sheet in sheets]
    moves = Moves(tables.problem, notes)
    return GivenPlan(tables.work(moves.take_from(sheets), notes), job_moves=moves.all())


def _scored(
    given: GivenPlan, problem: Problem, notes: list[str], needs_breaks: bool, checks_rotas: bool
) -> Plan:
    own = check_tours(given.work, problem, notes, needs_breaks)
    listed = check_tours(given.tours, problem, notes, keeps_breaks=False)
    people = WorkingTime(problem, own.work)
    plan = score_shifts(problem, planned_rows(people.work, problem), given.job_moves)
    plan = with_own_tours(plan, (*own.tours, *listed.tours))
    if checks_rotas:
        plan = people.checked(plan, [*given.rotas, *people.rotas()])
    plan = finished(plan, problem)
    notes = said_once(notes)
    if len(notes) > _MOST_NOTES + 1:
        notes[_MOST_NOTES:] = [f"There are {len(notes) - _MOST_NOTES:,} more notes like these."]
    matters = plan.broken or problem.rotas
    if matters and (own.is_guess or guesses_templates(problem, planned_rows(own.work, problem))):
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

"""Reads a plan from a spreadsheet or a text table, written by shiftdsl or by hand."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from shiftdsl._basics.diagnostics import Diagnostic, error
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.text import listed, quoted
from shiftdsl._planfiles.people_sheets import PEOPLE_PREFIX, with_people
from shiftdsl._planfiles.rows import RowReader
from shiftdsl._planfiles.sheet_versions import FINGERPRINT_SHEET, SheetVersion, choose_version
from shiftdsl._planfiles.turns import BreakSheet
from shiftdsl._planfiles.work import Person, Work
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.cells.headings import WHICH_BREAK
from shiftdsl._tables.cells.names import Names, SpecNames, is_a_day
from shiftdsl._tables.cells.roster_cells import is_off
from shiftdsl._tables.cells.shift_values import Row, ShiftValues
from shiftdsl._tables.columns.shift_layout import (
    NEEDED_HEADINGS,
    ONE_PERSON_NOTE,
    ShiftLayout,
    find_shift_layout,
    week_number,
)
from shiftdsl._tables.grid import Sheet, TableError, cell_text
from shiftdsl._tables.structure.shift_table import ShiftTable, find_shift_table, has_times, says_sum

_MOST_ERRORS = 10
_PLAN_SHEETS = ("shifts", "breaks", "hand-out")
_RESULT_SHEETS = (
    "coverage",
    "service level",
    "real service",
    "moves",
    "summary",
    "against the baseline",
    "changes by shift",
    "changes by template",
    "charts",
    "tours",
    "roles",
    "limits",
    "scenarios",
    "backlogs",
)
_PEOPLE_SHEETS = ("rota", "roster")
OUR_SHEETS = (*_PLAN_SHEETS, "jobs", *_PEOPLE_SHEETS, *_RESULT_SHEETS)


def read_tables(
    name: str, sheets: Sequence[Sheet], problem: Problem, notes: list[str], needs_breaks: bool
) -> list[Work]:
    """Returns the sheets' work. Raises SpecError for bad rows, and TableError for a bad file."""
    kept = (sheet for sheet in sheets if sheet.name == FINGERPRINT_SHEET)
    fingerprints = {cell_text(row[0]) for sheet in kept for row in sheet.rows}
    sheets = [sheet for sheet in sheets if not sheet.hidden]
    has_people = any(each.startswith(PEOPLE_PREFIX) for each in fingerprints)
    is_ours = has_people and any(s.name.casefold() in _PLAN_SHEETS for s in sheets)
    by_person = [s for s in sheets if is_ours and s.name.casefold() in _PEOPLE_SHEETS]
    sheets, versions = [sheet for sheet in sheets if sheet not in by_person], []
    for sheet in _versions(sheets, is_ours=bool(fingerprints)):
        if sheet.name.casefold() in _PLAN_SHEETS or _tables([sheet], problem):
            own: list[str] = []
            work = _read_sheets(name, [sheet], problem, own, needs_breaks)
            others = [note for note in own if note != ONE_PERSON_NOTE]
            versions.append(SheetVersion(sheet.name, work, others, ONE_PERSON_NOTE in own))
    if not versions:
        return _read_sheets(name, sheets, problem, notes, needs_breaks)
    work, is_edited = choose_version(versions, fingerprints, problem, notes)
    for sheet in by_person:
        people = _read_sheets(name, [sheet], problem, own := [], needs_breaks)
        work = with_people(work, is_edited, sheet.name, people, fingerprints, problem, notes, own)
    return work


def _versions(sheets: Sequence[Sheet], is_ours: bool) -> list[Sheet]:
    """Returns the sheets that may each hold a full copy of the plan, as in our own workbooks."""
    if is_ours:
        return [sheet for sheet in sheets if sheet.name.casefold() not in _RESULT_SHEETS]
    named = [sheet for sheet in sheets if sheet.name.casefold() in _PLAN_SHEETS and sheet.rows]
    headings = {(sheet.name, heading) for sheet in named for heading in sheet.rows[0]}
    return named if headings & {("Breaks", WHICH_BREAK), ("Hand-out", "person")} else []


def _read_sheets(
    name: str, sheets: Sequence[Sheet], problem: Problem, notes: list[str], needs_breaks: bool
) -> list[Work]:
    # Try the "Shifts" sheet first, to avoid searching the long coverage sheets of our workbooks.
    own = [sheet for sheet in sheets if sheet.name.casefold() == "shifts"]
    tables = _tables(own, problem) or _tables(sheets, problem)
    if not tables:
        raise TableError("it holds no table of shifts", NEEDED_HEADINGS)
    texts = {cell for table in tables for row in table.texts for cell in row}
    names = Names(_spec_names(problem), texts | {table.sheet.name for table in tables})
    titles = [table.sheet.name for table in tables]
    if len(tables) > 1 and not all(names.days(t) or names.role(t) is not None for t in titles):
        hint = 'call the one to use "Shifts", or name each after its day or its skill'
        raise TableError(f"sheets {listed(map(quoted, titles))} all hold shifts", hint)
    work: list[Work] = []
    errors: list[Diagnostic] = []
    for table in tables:
        for index, result in _read(table, problem, names, notes, needs_breaks):
            if isinstance(result, Work):
                work.append(result)
                continue
            sheet = f", sheet {quoted(table.sheet.name)}" if table.sheet.name else ""
            place = f"{name}{sheet}, row {table.row_numbers[index]}"
            if not any(known.message.endswith(f": {result.message}") for known in errors):
                errors.append(error(f"{place}: {result.message}", hint=result.hint))
            if len(errors) == _MOST_ERRORS:
                raise SpecError(*errors)
    if errors:
        raise SpecError(*errors)
    if names.found_order:
        first = "day" if names.found_order == "dmy" else "month"
        notes.append(f"Dates were read with the {first} first, as the file's other dates suggest.")
    if days := names.dated_days:
        return [w._replace(person=w.person and w.person._replace(days=days)) for w in work]
    return work


def _tables(sheets: Sequence[Sheet], problem: Problem) -> list[ShiftTable]:
    return [table for sheet in sheets if (table := find_shift_table(sheet, _spec_names(problem)))]


def _spec_names(problem: Problem) -> SpecNames:
    templates = [template.name for template in problem.templates]
    return SpecNames(problem.calendar, problem.role_names, templates, len(problem.skills) == 1)


def _read(
    table: ShiftTable, problem: Problem, names: Names, notes: list[str], needs_breaks: bool
) -> Iterator[tuple[int, Work | TableError]]:
    """Yields each row's work or error, with the row's index."""
    headings = table.heading_rows
    if not headings:
        notes.append(f"With no headings, the columns were read as {listed(table.headings)}.")
    parts = [table.part(index, headings, headings.start) for index in range(len(table.texts))]
    if set(parts[headings.stop :]) <= {"heading"}:
        return
    try:
        layout = find_shift_layout(table, names, notes)
    except TableError as fault:
        yield headings.start, fault
        return
    values = ShiftValues(problem.calendar.slot_minutes, notes)
    # A break sheet always needs its breaks, since they show which rows count the same people.
    reader = RowReader(
        problem, layout, names, values, needs_breaks or layout.which_break is not None
    )
    break_sheet = BreakSheet()
    source = f"sheet {quoted(table.sheet.name)}, " if table.sheet.name else ""
    _take_section(reader, {table.sheet.name})
    for index, (row, part) in enumerate(zip(table.texts, parts, strict=True)):
        filled = set(filter(None, row))
        try:
            is_week = layout.week is not None and week_number(row[layout.week]) is not None
            if (is_week and not says_sum(row)) or (part == "body" and layout.week is not None):
                person = _person(reader, row, table.row_numbers[index], source)
                for work in reader.read(row) or [reader.week_off(row)]:
                    yield index, work._replace(person=person)
            elif part == "body" or (part not in ("heading", "title") and reader.has_code(row)):
                which = "" if layout.which_break is None else row[layout.which_break]
                person = _person(reader, row, table.row_numbers[index], source)
                for work in reader.read(row):
                    if which or (layout.which_break is not None and work.shift.breaks):
                        number = row[table.headings.index("#")] if "#" in table.headings else ""
                        break_sheet.add(index, number, which, work)
                    else:
                        yield index, work._replace(person=person)
            elif part == "title" and has_times(row):
                raise TableError("it looks like a shift, but stands above the headings")
            elif part in ("heading", "rule") or _take_section(reader, filled):
                continue
            elif part != "title" and not _is_total(table, index, layout, notes):
                if _is_time_off(row, layout):
                    continue
                is_tally = not layout.has_shifts  # a roster's row of counts, such as "On duty"
                if not is_tally and (len(filled) > 1 or any(row[c.column] for c in layout.counts)):
                    reader.read(row)  # raises an error that says what is wrong with the row
                notes.append(f"Row {table.row_numbers[index]} is no shift, and was left out.")
        except TableError as fault:
            yield index, fault
    yield from break_sheet.work(problem)


def _person(reader: RowReader, row: Row, number: int, source: str) -> Person | None:
    if (name := reader.person(row)) is None:
        return None
    layout, cycle = reader.layout, len(reader.problem.calendar.days)
    days = tuple(day for count in layout.roster for day in count.days or ())
    are_in_a_row = all((before + 1) % cycle == day for before, day in pairwise(days))
    week = None if layout.week is None else week_number(row[layout.week]) or 0
    return Person(name, number, source, days if are_in_a_row else (), week)


def _is_time_off(row: Row, layout: ShiftLayout) -> bool:
    """Returns whether a person's row says only that they are off."""
    if layout.roster:
        cells = [row[count.column] for count in layout.roster]
    elif layout.persons and not layout.counts:
        cells = [row[c] for role, c in layout.columns.items() if role in ("start", "end", "times")]
        cells = cells or [row[layout.columns["template"]]]
    else:
        return False
    return any(cells) and all(map(is_off, cells))


def _is_total(table: ShiftTable, index: int, layout: ShiftLayout, notes: list[str]) -> bool:
    row = table.texts[index]
    if says_sum(row) and not has_times(row):
        return True
    if "end" in layout.columns and row[layout.columns["end"]]:
        return False
    # Look only in the time columns: elsewhere "Max" or "Peak" may name a person or a shift.
    labels = [c for role, c in layout.columns.items() if role in ("start", "times") and row[c]]
    counts = [count.column for count in layout.counts]
    is_total = table.says_total(index, labels) or (bool(counts) and table.adds_up(index, counts))
    if is_total and labels:
        notes.append(f"Row {table.row_numbers[index]} was taken for a total, and left out.")
    return is_total


def _take_section(reader: RowReader, cells: set[str]) -> bool:
    """Applies a skill or a day alone in its row to the rows below. Returns whether it was one."""
    if len(cells) != 1:
        return False
    (text,) = cells
    if reader.names.role(text) is not None:
        reader.skill = text
    elif reader.names.days(text) or is_a_day(text):
        reader.day = text
        # A date may also be the title of a whole week, so tell the user how it was read.
        is_used = not reader.layout.day_columns and not any(c.days for c in reader.layout.counts)
        if is_used and len(reader.names.calendar.days) > 1 and re.search(r"\d", text):
            reader.values.notes.append(f"{quoted(text)} was read as the day of the rows below it.")
    else:
        return False
    return True

"""Reads a plan from a spreadsheet or a text table, written by shiftdsl or by hand."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from shiftdsl._basics.diagnostics import Diagnostic, error
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.text import listed, quoted
from shiftdsl._language.spec import PlanLines
from shiftdsl._planfiles.break_rows import break_rows, says_only_break
from shiftdsl._planfiles.breaks import BreakSheet
from shiftdsl._planfiles.chosen_cells import chosen_cells
from shiftdsl._planfiles.own_workbook import (
    FINGERPRINT_SHEET,
    PEOPLE_PREFIX,
    SheetVersion,
    choose_version,
    with_people,
)
from shiftdsl._planfiles.rows import RowReader
from shiftdsl._planfiles.weeks import WEEK_FROM, with_untitled_weeks, with_weeks
from shiftdsl._planfiles.work import Work
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.cells.headings import WHICH_BREAK
from shiftdsl._tables.cells.names import Names, SpecNames, is_a_day, unknown
from shiftdsl._tables.cells.shift_cells import Row, is_absence, is_off
from shiftdsl._tables.columns.shift_layout import (
    NEEDED_HEADINGS,
    ONE_PERSON_NOTE,
    ShiftLayout,
    find_shift_layout,
    names_week,
    week_number,
)
from shiftdsl._tables.grid import Sheet, TableError, cell_text
from shiftdsl._tables.structure.regions import choices, extent, spec_text
from shiftdsl._tables.structure.roster_headings import OUR_HEADINGS
from shiftdsl._tables.structure.shift_table import (
    ShiftTable,
    find_shift_tables,
    has_times,
    says_sum,
)
from shiftdsl._tables.structure.table import Part

_MOST_ERRORS = 10
_PLAN_SHEETS = ("shifts", "breaks", "hand-out")
_RESULT_SHEETS = (
    *("coverage", "service level", "real service", "moves", "summary", "against the baseline"),
    *("changes by shift", "changes by template", "people whose week changes"),
    *("charts", "tours", "roles", "limits", "scenarios", "backlogs"),
)
_PEOPLE_SHEETS = ("rota", "roster")
OUR_SHEETS = (*_PLAN_SHEETS, "jobs", *_PEOPLE_SHEETS, *_RESULT_SHEETS)


class TableReader:
    """`name` is the file's, for errors. Without `needs_breaks`, an unreadable break is left out."""

    def __init__(self, name: str, problem: Problem, lines: PlanLines, needs_breaks: bool) -> None:
        self._name, self.problem, self._needs_breaks = name, problem, needs_breaks
        templates, has_one_skill = [t.name for t in problem.templates], len(problem.skills) == 1
        roles = problem.role_names
        self._spec = SpecNames(problem.calendar, roles, templates, has_one_skill, lines)
        known = [*templates, *roles, "off"]
        for _, meaning in lines.codes:
            if meaning not in known and not meaning[0].isdigit():
                raise unknown("template", meaning, known)

    def work(self, sheets: Sequence[Sheet], notes: list[str]) -> list[Work]:
        """Raises SpecError for bad rows, and TableError for a bad file."""
        kept = (sheet for sheet in sheets if sheet.name == FINGERPRINT_SHEET)
        problem, marks = self.problem, {cell_text(row[0]) for sheet in kept for row in sheet.rows}
        sheets = [sheet for sheet in chosen_cells(sheets, self._spec.lines) if not sheet.hidden]
        has_people = any(each.startswith(PEOPLE_PREFIX) for each in marks)
        is_ours = has_people and any(s.name.casefold() in _PLAN_SHEETS for s in sheets)
        by_person = [s for s in sheets if is_ours and s.name.casefold() in _PEOPLE_SHEETS]
        sheets, versions = [sheet for sheet in sheets if sheet not in by_person], []
        for sheet in _versions(sheets, is_ours=bool(marks)):
            is_plan = sheet.name.casefold() in _PLAN_SHEETS
            if is_plan or any(table.knows_headings for table in self._tables([sheet])):
                work = self._read_sheets([sheet], own := list[str]())
                others = [note for note in own if note != ONE_PERSON_NOTE]
                versions.append(SheetVersion(sheet.name, work, others, ONE_PERSON_NOTE in own))
        if not versions:
            return self._read_sheets(sheets, notes)
        work, is_edited = choose_version(versions, marks, problem, notes)
        for sheet in by_person:
            people = SheetVersion(sheet.name, self._read_sheets([sheet], own := []), own)
            work = with_people(work, is_edited, people, marks, problem, notes)
        return work

    def _tables(self, sheets: Sequence[Sheet]) -> list[ShiftTable]:
        found = [table for sheet in sheets for table in find_shift_tables(sheet, self._spec)]
        # Beside a sure table, any other two columns of times may be opening hours.
        return [table for table in found if table.knows_headings] or found

    def _read_sheets(self, sheets: Sequence[Sheet], notes: list[str]) -> list[Work]:
        # Try the "Shifts" sheet first, to spare the long coverage sheets of our workbooks.
        own = [sheet for sheet in sheets if sheet.name.casefold() == "shifts"]
        if not (tables := self._tables(own) or self._tables(sheets)):
            has_rows = any(sheet.rows[1:] for sheet in sheets)
            hint = NEEDED_HEADINGS if has_rows else "it is empty, or has only headings"
            raise TableError("it holds no table of shifts", hint)
        titles = dict.fromkeys(table.sheet.name for table in tables)
        cells = {cell for table in tables for row in (table.headings, *table.texts) for cell in row}
        names = Names(self._spec, cells | titles.keys())
        if len(titles) > 1:
            _check_sheets(tables, names)
        work: list[Work] = []
        errors: dict[str, Diagnostic] = {}
        for table in tables:
            found = []
            for index, result in _read(table, self.problem, names, notes, self._needs_breaks):
                if isinstance(result, Work):
                    found.append(result)
                    continue
                message = f"{self._name}, {table.sheet.prefix}{table.place(index)}: {result}"
                cause = result.hint if "`code" in (result.hint or "") else result.message
                errors.setdefault(cause or "", error(message, hint=result.hint))
                if len(errors) == _MOST_ERRORS:
                    raise SpecError(*errors.values())
            work += with_untitled_weeks(found, table, notes)
        if errors:
            raise SpecError(*errors.values())
        if order := names.guessed_order():
            first = "day" if order == "dmy" else "month"
            notes.append(
                f"Dates were read with the {first} first, as the file's other dates suggest."
            )
        return with_weeks(work, names, notes)


def _check_sheets(tables: Sequence[ShiftTable], names: Names) -> None:
    """Refuses several sheets, unless each is for its own day, skill, week or dates."""
    dates: dict[str, set[date]] = defaultdict(set)
    for table in tables:
        cells = table.headings if table.days else {c for n in table.body for c in table.texts[n]}
        dates[table.sheet.name].update(filter(None, map(names.date_in, cells)))
    each = [when for own in dates.values() for when in own]
    are_apart = all(dates.values()) and len(each) == len(set(each))
    are_named = all(names.days(t) or names.role(t) is not None or names_week(t) for t in dates)
    if not (are_named or are_apart):
        titles = list(map(spec_text, dates))
        raise TableError(f"sheets {listed(titles)} all hold shifts", choices("sheet", titles))


def _versions(sheets: Sequence[Sheet], is_ours: bool) -> list[Sheet]:
    """Returns the sheets that may each hold a full copy of the plan, as in our own workbooks."""
    if is_ours:
        return [sheet for sheet in sheets if sheet.name.casefold() not in _RESULT_SHEETS]
    named = [sheet for sheet in sheets if sheet.name.casefold() in _PLAN_SHEETS and sheet.rows]
    headings = {(sheet.name, heading) for sheet in named for heading in sheet.rows[0]}
    return named if headings & {("Breaks", WHICH_BREAK), ("Hand-out", "person")} else []


def _read(
    table: ShiftTable, problem: Problem, names: Names, notes: list[str], needs_breaks: bool
) -> Iterator[tuple[int, Work | TableError]]:
    """Yields each row's work or error, with the row's index."""
    headings = table.heading_rows
    if not headings:
        notes.append(f"With no headings, the columns were read as {listed(table.headings)}.")
    parts = [table.part(index, headings, headings.start) for index in range(len(table.texts))]
    below = zip(parts[headings.stop :], table.texts[headings.stop :], strict=True)
    if not table.body and all(part in ("heading", "rule") or says_sum(row) for part, row in below):
        if tuple(table.headings[:4]) == OUR_HEADINGS[:4]:
            notes.append("The plan has no shifts.")  # as we write one in which nobody works
        else:
            yield headings.start, TableError("it has only headings", "export it with its rows")
        return
    try:
        layout = find_shift_layout(table, names, notes)
    except TableError as fault:
        yield headings.start, fault
        return
    # A break sheet always needs its breaks, since they show which rows count the same people.
    reader = RowReader(problem, layout, needs_breaks or layout.which_break is not None)
    break_sheet = BreakSheet(layout)
    _take_section(reader, {table.sheet.name})
    for column in (0, *table.days[:1]) if table.days else ():
        if names_week(text := table.headings[column]) or (column and re.search(r"\d", text)):
            reader.week = reader.week or (text if names_week(text) else WEEK_FROM + text)
    further = break_rows(layout)
    attached = {index for own in further.values() for index in own}
    if attached:
        notes.append("Rows that hold only a break were joined to their shifts.")
    for index, part in enumerate(parts):
        try:
            for work in () if index in attached else _read_row(reader, index, part, further):
                if not break_sheet.takes(index, work):
                    yield index, work
        except TableError as fault:
            if part == "footer" and table.body:
                cells = extent(table.sheet)._replace(bottom=table.row_numbers[table.body[-1]])
                fault.hint = f'{fault.hint or "mend it"}; or leave it out: add `cells "{cells}"`'
            yield index, fault
    yield from break_sheet.work(problem)


def _read_row(
    reader: RowReader, index: int, part: Part, further: Mapping[int, list[int]]
) -> list[Work]:
    """Returns a row's work. Any other row must be a heading, a section, a total or time off."""
    layout, table = reader.layout, reader.layout.table
    row, number = table.texts[index], table.row_numbers[index]
    filled = set(filter(None, row))
    if part == "body" and says_only_break(row, layout):
        raise TableError("it is a break, but lies in no shift", "mend its name or its times")
    is_week = layout.is_rota and week_number(row[layout.week or 0]) is not None
    is_record = part == "body" or (is_week and not says_sum(row))
    if is_record or (part not in ("heading", "title") and reader.has_code(row)):
        found = reader.read(row, [table.texts[n] for n in further.get(index, ())])
        found = found or ([reader.week_off(row)] if layout.is_rota and is_record else [])
        person = reader.person(row, number)
        return [work._replace(person=person) for work in found]
    if part == "title" and has_times(row):
        raise TableError("it looks like a shift, but stands above the headings")
    if not filled:
        reader.notes.append("A person's rows were joined: only times and timed breaks were read.")
    if not filled or part in ("heading", "rule") or _take_section(reader, filled):
        return []
    if part == "title" or _is_total(layout, index):
        return []
    if _is_time_off(row, layout):
        reader.follow(row)
    else:
        # Where rows give no shifts, this is a tally such as "On duty".
        if layout.has_shifts and (len(filled) > 1 or any(row[c.column] for c in layout.counts)):
            reader.read(row)  # raises an error that says what is wrong with the row
        reader.notes.append(f"Row {number} is no shift, and was left out.")
    return []


def _is_time_off(row: Row, layout: ShiftLayout) -> bool:
    """Returns whether a person's row says only that they are off."""
    if layout.roster:
        cells = [row[count.column] for count in layout.roster]
    elif not layout.counts:
        cells = [row[c] for c in layout.time_columns or [layout.columns["template"]]]
        others = [cell for c, cell in enumerate(row) if c not in layout.persons]
        cells += filter(is_absence, others)
        if layout.persons and layout.day_columns and all(row[c] for c in layout.day_columns):
            rest = [*layout.break_columns, *filter(None, [layout.columns.get("length")])]
            cells += ["off"] * all(re.fullmatch(r"[0:.,]*", row[c]) or is_off(row[c]) for c in rest)
    else:
        return False
    return any(cells) and all(map(is_off, cells))


def _is_total(layout: ShiftLayout, index: int) -> bool:
    table, row = layout.table, layout.table.texts[index]
    if says_sum(row) and not has_times(row):
        return True
    if "end" in layout.columns and row[layout.columns["end"]]:
        return False
    # Look only in the time columns: elsewhere "Max" or "Peak" may name a person or a shift.
    labels = [c for role, c in layout.columns.items() if role in ("start", "times") and row[c]]
    counts = [count.column for count in layout.counts]
    is_total = table.says_total(index, labels) or (bool(counts) and table.adds_up(index, counts))
    if is_total and labels:
        layout.notes.append(f"Row {table.row_numbers[index]} was taken for a total, and left out.")
    return is_total


def _take_section(reader: RowReader, cells: set[str]) -> bool:
    """Applies a skill or a day alone in its row to the rows below. Returns whether it was one."""
    if len(cells) != 1:
        return False
    (text,) = cells
    if reader.names.role(text) is not None:
        reader.skill = text
    elif names_week(text) or (is_a_day(text) and reader.layout.roster):
        reader.week = text
    elif reader.names.days(text) or is_a_day(text):
        reader.day = text
        # A date may also be the title of a whole week, so tell the user how it was read.
        is_used = not reader.layout.day_columns and not reader.layout.has_columns_of_days
        if is_used and len(reader.names.calendar.days) > 1 and re.search(r"\d", text):
            reader.notes.append(f"{quoted(text)} was read as the day of the rows below it.")
    else:
        return False
    return True

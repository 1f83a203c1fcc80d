"""A plan from a spreadsheet or a text table, ours or typed by hand."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from shiftdsl._basics.diagnostics import Diagnostic, error
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_PLAN_ROWS
from shiftdsl._basics.text import listed, quoted
from shiftdsl._planfiles.header import Header, Row, find_header, has_times
from shiftdsl._planfiles.headings import read_heading
from shiftdsl._planfiles.layout import NEEDED_HEADINGS, PlanLayout, find_layout
from shiftdsl._planfiles.names import Names, is_a_day, words
from shiftdsl._planfiles.rows import RowReader, Work
from shiftdsl._planfiles.values import PlanValues, is_nothing
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.grid import Sheet, TableError, cell_text, too_large
from shiftdsl._tables.numbers import read_number

_MOST_ERRORS = 10
_TOTAL = re.compile(r"(?:sub|grand)?totals?|totaal|totale|sum|summe|gesamt|somme")
_RULE = re.compile(r"[-=_+:| ]*")


class _Table(NamedTuple):
    sheet: Sheet
    rows: Sequence[Row]
    header: Header


def read_tables(
    name: str, sheets: Sequence[Sheet], problem: Problem, notes: list[str]
) -> list[Work]:
    """Raises TableError for the file as a whole, and SpecError with the rows that are wrong."""
    sheets = [sheet for sheet in sheets if not sheet.hidden]
    # Our own workbooks have long sheets of coverage, which need no look.
    own = [sheet for sheet in sheets if sheet.name.casefold() == "shifts"]
    tables = _tables(own, problem) or _tables(sheets, problem)
    if not tables:
        raise TableError("it holds no table of shifts", NEEDED_HEADINGS)
    texts = {cell for table in tables for row in table.rows for cell in row}
    names = Names(problem, texts | {table.sheet.name for table in tables})
    titles = [table.sheet.name for table in tables]
    if len(tables) > 1 and not all(names.days(t) or names.skill(t) is not None for t in titles):
        hint = 'call the one to use "Shifts", or name each after its day or its skill'
        raise TableError(f"sheets {listed(map(quoted, titles))} all hold shifts", hint)
    work: list[Work] = []
    errors: list[Diagnostic] = []
    for table in tables:
        for index, result in _read(table, problem, names, notes):
            if isinstance(result, Work):
                work.append(result)
                continue
            sheet = f", sheet {quoted(table.sheet.name)}" if table.sheet.name else ""
            place = f"{name}{sheet}, row {table.sheet.row_numbers[index]}"
            if not any(known.message.endswith(f": {result.message}") for known in errors):
                errors.append(error(f"{place}: {result.message}", hint=result.hint))
            if len(errors) == _MOST_ERRORS:
                raise SpecError(*errors)
    if errors:
        raise SpecError(*errors)
    return work


def _tables(sheets: Sequence[Sheet], problem: Problem) -> list[_Table]:
    tables = []
    for sheet in sheets:
        rows = [[*map(cell_text, row)] for row in sheet.rows[: MAX_PLAN_ROWS + 1]]
        names = Names(problem, {cell for row in rows[:100] for cell in row})
        if header := find_header(rows, names):
            if len(rows) > MAX_PLAN_ROWS:
                raise too_large(f"it has more than the limit for a plan of {MAX_PLAN_ROWS:,} rows")
            tables.append(_Table(sheet, rows, header))
    return tables


def _read(
    table: _Table, problem: Problem, names: Names, notes: list[str]
) -> Iterator[tuple[int, Work | TableError]]:
    """What each row gives, with its index."""
    rows, (headings, header_rows) = table.rows, table.header
    if not header_rows:
        notes.append(f"With no headings, the columns were read as {listed(headings)}.")
    repeats = [rows[index] for index in header_rows]
    starts = _start_columns(headings)
    body = [row for row in rows[header_rows.stop :] if row not in repeats]
    shifts = [row for row in body if _is_shift(row, starts)]
    if not body:
        return
    try:
        layout = find_layout(headings, shifts, names, notes)
    except TableError as fault:
        yield header_rows.start, fault
        return
    reader = RowReader(problem, layout, names, PlanValues(problem.calendar.slot_minutes, notes))
    _take_section(reader, table.sheet.name)
    for index, row in enumerate(rows):
        try:
            if row in repeats or all(map(_RULE.fullmatch, row)):
                continue
            if index < header_rows.start and has_times(row):
                raise TableError("it looks like a shift, but stands above the headings")
            if index >= header_rows.stop and _is_shift(row, starts):
                yield from ((index, work) for work in reader.read(row))
            elif len(filled := set(filter(None, row))) == 1 and _take_section(reader, *filled):
                continue
            elif index >= header_rows.stop and not _is_total(row, layout, shifts):
                if len(filled) > 1 or any(row[count.column] for count in layout.counts):
                    reader.read(row)  # to say what is wrong with it
                notes.append(f"Row {table.sheet.row_numbers[index]} is no shift, and was left out.")
        except TableError as fault:
            yield index, fault


def _start_columns(headings: Row) -> list[int]:
    """Where a shift's start may stand: under its own heading, or in a stretch under another."""
    roles = [heading and heading.role for heading in map(read_heading, headings)]
    if "start" in roles:
        return [roles.index("start")]
    return [column for column, role in enumerate(roles) if role in ("times", "template", "length")]


def _is_shift(row: Row, starts: Sequence[int]) -> bool:
    if len(starts) > 1 and _says_total(row):
        return has_times(row)
    is_time = re.compile(r"(?i)^\W*(?:\d|noon|mid)|\d:\d\d").search
    is_alone = sum(map(bool, row)) == 1
    return any(is_time(row[c]) and (row[c][0].isdigit() or not is_alone) for c in starts)


def _says_total(row: Row) -> bool:
    return any(_TOTAL.fullmatch(word) for cell in row for word in words(cell))


def _is_total(row: Row, layout: PlanLayout, shifts: Sequence[Row]) -> bool:
    """By its label, or without one by its sums."""
    if _says_total(row) and not has_times(row):
        return True
    columns = [count.column for count in layout.counts]
    if not columns or any(row[c] for role, c in layout.columns.items() if role in ("start", "end")):
        return False
    sums = (sum(read_number(s[c]) or 0 for s in shifts if not is_nothing(s[c])) for c in columns)
    return all(read_number(row[c] or "0") == total for c, total in zip(columns, sums, strict=True))


def _take_section(reader: RowReader, text: str) -> bool:
    """A skill or a day that stands alone holds for the rows below it."""
    if reader.names.skill(text) is not None:
        reader.skill = text
    elif reader.names.days(text) or is_a_day(text):
        reader.day = text
        # A date may just as well be the title of a whole week.
        is_used = not reader.layout.day_columns and not any(c.days for c in reader.layout.counts)
        if is_used and len(reader.names.calendar.days) > 1 and re.search(r"\d", text):
            reader.values.notes.append(f"{quoted(text)} was read as the day of the rows below it.")
    else:
        return False
    return True

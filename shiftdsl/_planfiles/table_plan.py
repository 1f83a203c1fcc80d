"""A plan from a spreadsheet or a text table, ours or typed by hand."""

import re
from collections.abc import Iterator, Sequence

from shiftdsl._basics.diagnostics import Diagnostic, error
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.text import listed, quoted
from shiftdsl._planfiles.layout import NEEDED_HEADINGS, PlanLayout, find_layout
from shiftdsl._planfiles.names import Names, is_a_day
from shiftdsl._planfiles.rows import RowReader, Work
from shiftdsl._planfiles.table import ShiftTable, find_shift_table, has_times, says_sum
from shiftdsl._planfiles.values import PlanValues
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.grid import Sheet, TableError

_MOST_ERRORS = 10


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
    texts = {cell for table in tables for row in table.texts for cell in row}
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
    return work


def _tables(sheets: Sequence[Sheet], problem: Problem) -> list[ShiftTable]:
    return [table for sheet in sheets if (table := find_shift_table(sheet, problem))]


def _read(
    table: ShiftTable, problem: Problem, names: Names, notes: list[str]
) -> Iterator[tuple[int, Work | TableError]]:
    """What each row gives, with its index."""
    headings = table.heading_rows
    if not headings:
        notes.append(f"With no headings, the columns were read as {listed(table.headings)}.")
    parts = [table.part(index, headings, headings.start) for index in range(len(table.texts))]
    if set(parts[headings.stop :]) <= {"heading"}:
        return
    try:
        layout = find_layout(table.headings, [table.texts[row] for row in table.body], names, notes)
    except TableError as fault:
        yield headings.start, fault
        return
    reader = RowReader(problem, layout, names, PlanValues(problem.calendar.slot_minutes, notes))
    _take_section(reader, {table.sheet.name})
    for index, (row, part) in enumerate(zip(table.texts, parts, strict=True)):
        filled = set(filter(None, row))
        try:
            if part == "body":
                yield from ((index, work) for work in reader.read(row))
            elif part == "title" and has_times(row):
                raise TableError("it looks like a shift, but stands above the headings")
            elif part in ("heading", "rule") or _take_section(reader, filled):
                continue
            elif part != "title" and not _is_total(table, index, layout, notes):
                if len(filled) > 1 or any(row[count.column] for count in layout.counts):
                    reader.read(row)  # to say what is wrong with it
                notes.append(f"Row {table.row_numbers[index]} is no shift, and was left out.")
        except TableError as fault:
            yield index, fault


def _is_total(table: ShiftTable, index: int, layout: PlanLayout, notes: list[str]) -> bool:
    row = table.texts[index]
    if says_sum(row) and not has_times(row):
        return True
    if "end" in layout.columns and row[layout.columns["end"]]:
        return False
    # Elsewhere "Max" or "Peak" may be the name of a person or a shift whose times are missing.
    labels = [c for role, c in layout.columns.items() if role in ("start", "times") and row[c]]
    counts = [count.column for count in layout.counts]
    is_total = table.says_total(index, labels) or (bool(counts) and table.adds_up(index, counts))
    if is_total and labels:
        notes.append(f"Row {table.row_numbers[index]} was taken for a total, and left out.")
    return is_total


def _take_section(reader: RowReader, cells: set[str]) -> bool:
    """A skill or a day that stands alone holds for the rows below it."""
    if len(cells) != 1:
        return False
    (text,) = cells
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

"""Checks the rows and columns that a table leaves out, so that no demand is lost silently."""

import re
from bisect import bisect_left

from shiftdsl._basics.text import counted, listed, quoted
from shiftdsl._demand.selection import Selection
from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.dates import WrittenDay
from shiftdsl._tables.cells.words import in_one_language, read_weekdays
from shiftdsl._tables.columns.timed_layout import TimedLayout
from shiftdsl._tables.grid import TableError, cell_text, is_value, read_number

_LONGEST_FOOTER = 200  # rows
_LONGEST_SEARCH = 500  # characters of a cell
_TIME_OF_SORTS = re.compile(r"\b\d\d?(?::\d\d| ?[-–] ?\d\d?h?$)")
_TIME_AND_NUMBER = re.compile(
    r"(^|[;,|\t]|^[\d/.-]+ )\d\d?:[\d:]+( ?[AaPp][Mm])?([;,|\t]\d| +[\d.,]+$)"
)


def check_margins(selection: Selection) -> None:
    _check_row_lengths(selection)
    _check_other_columns(selection)
    table, layout, findings = selection.table, selection.layout, selection.findings
    # Rows above the nearest heading count as titles, even if they look like data.
    headings = layout.heading_rows if table.across else layout.heading_rows[:1]
    top = headings[0] + 1 if headings and not table.across else 0
    totals: list[int] = []
    unknown: list[int] = []
    for row in table.margins:
        is_next = row == table.body[0] - 1
        if is_next or row >= top:
            _check_separators(selection, row)
        part = table.part(row, headings, top)
        if part in ("title", "heading", "rule") or _is_filtered_out(selection, row):
            continue
        cells = table.rows[row]
        label = cell_text(cells[table.times.column])
        is_near = part == "inside" or (is_next and not table.across)
        if not any(is_value(cells[column.index]) for column in selection.values):
            if part == "inside":
                _check_second_heading(selection, row)
        elif _is_total(selection, row, label):
            totals.append(row)
        elif is_near or _is_like_record(selection, row, label) or len(unknown) > _LONGEST_FOOTER:
            found = f"has {quoted(label)}, which is not a time" if label else "has no time"
            raise TableError(f"{table.place(row)} {found}", "write it as 08:30, or remove it")
        else:
            unknown.append(row)
    if totals:
        findings.fact("left out", f"totals in {table.places(totals)}")
    if unknown:
        message = f"left out {table.places(unknown)}, with a number but no time"
        findings.warn(message, 'give it a time, or label it "Total"')


def check_log_margins(selection: Selection) -> None:
    """Warns of rows without a time, such as cancelled flights. A malformed time is an error."""
    table, headings = selection.table, selection.layout.heading_rows[:1]
    top = headings[0] + 1 if headings else table.body[0]
    timeless = []
    for row in table.margins:
        cells, part = table.rows[row], table.part(row, headings, top)
        label = cell_text(cells[table.times.column])
        if part in ("title", "heading", "rule") or _is_filtered_out(selection, row):
            continue
        heads_day = cells.count("") == len(cells) - 1 and selection.layout.days.read(label)
        if heads_day or words.says(label, words.TOTAL) or words.says(cells[0], words.SUM):
            continue
        is_remark = part == "footer" and cells.count("") >= len(cells) - 1
        if label[:1].isdigit() and not (is_remark and len(cells) > 1):
            message = f"{table.place(row)} has {quoted(label)}, which is not a time"
            raise TableError(message, "write it as in the other rows, or remove it")
        if not is_remark:
            timeless.append(row)
    left_out(selection, timeless, "without a time")


def left_out(selection: Selection, rows: list[int], why: str) -> None:
    if rows:
        which = f"{counted(len(rows), 'row')} {why}: {selection.table.places(sorted(rows))}"
        selection.findings.warn(f"left out {which}", "if they are work, mend their times")


def _is_like_record(selection: Selection, row: int, label: str) -> bool:
    """Returns whether a row names a day or has something like a time, and so may be demand."""
    layout, cells = selection.layout, selection.table.rows[row]
    has_time = _TIME_OF_SORTS.search(label[:_LONGEST_SEARCH])
    if label[:1].isdigit() or (has_time and not words.says(label, words.OTHER_DATE)):
        return True
    in_day_column = any(layout.days.read(cells[column]) for column in layout.day_columns)
    return in_day_column or _day_named(layout, label) is not None


def _day_named(layout: TimedLayout, label: str) -> WrittenDay | None:
    """Returns the day that a label names, if the table has days.

    "Man hours" names Monday only if the table's weekdays are in a language such as Danish.
    """
    if not layout.written_days or not label:
        return None
    if day := layout.days.read(label):
        return day
    day = layout.days.read(label.split()[0])
    weekdays = {known.weekday for known in layout.written_days if known.weekday} or {"monday"}
    return day if day and in_one_language({*weekdays, day.weekday}) else None


def _has_rows(layout: TimedLayout, day: WrittenDay) -> bool:
    if day.date:
        return any(not other.date or day.date == other.date for other in layout.written_days)
    weekdays = read_weekdays(other.weekday for other in (day, *layout.written_days))
    return any(
        weekdays.get(day.weekday) == weekdays.get(other.weekday) or other.date
        for other in layout.written_days
    )


def _is_filtered_out(selection: Selection, row: int) -> bool:
    if selection.table.across:
        return False
    cells, kept = selection.table.rows[row], selection.table.rows[selection.rows[0]]
    return any(
        cells[column] != "" and words.name_key(cells[column]) != words.name_key(kept[column])
        for column in selection.filtered
    )


def _is_total(selection: Selection, row: int, label: str) -> bool:
    table, column = selection.table, selection.values[0].index
    if words.says(label, words.TOTAL):
        return True
    # A row labelled with a day is that day's total, but only if the day also has rows with times.
    day = _day_named(selection.layout, label)
    if day and not _has_rows(selection.layout, day):
        return False
    if selection.layout.days.read(label):
        return True
    if label[:1].isdigit():
        return False
    if table.says_total(row, selection.layout.others):
        return True
    # A 0, or a copy of the table's only row, may equal the sum by chance.
    is_nonzero = any(read_number(table.rows[row][column], mark) for mark in ".,")
    return is_nonzero and len(table.body) > 1 and table.adds_up(row, [column])


def _check_separators(selection: Selection, row: int) -> None:
    """Rejects a row typed with another separator. As one cell, it would pass for a remark."""
    for cell in map(cell_text, selection.table.rows[row]):
        if _TIME_AND_NUMBER.search(cell[:_LONGEST_SEARCH]):
            place = selection.table.place(row)
            message = f"{place} has a time and a number in one cell, {quoted(cell)}"
            raise TableError(message, "part them as in the other rows")


def _check_second_heading(selection: Selection, row: int) -> None:
    """Rejects a row of new headings, which begins another table. Repeated headings are fine."""
    table, layout = selection.table, selection.layout
    if not layout.heading_rows:
        return
    cells = table.rows[row]
    for column in selection.values:
        cell, corner = cells[column.index], cells[table.times.column]
        known = map(words.name_key, column.headings)
        is_heading = corner == table.rows[layout.heading_rows[0]][table.times.column]
        if is_heading and cell != "" and words.name_key(cell) not in known:
            message = f"{table.place(row)} begins a second table, with {quoted(cell_text(cell))}"
            raise TableError(message, 'choose one table with a line such as `cells "A1:C49"`')


def _check_row_lengths(selection: Selection) -> None:
    """Rejects rows in which an extra or missing separator moves numbers to the wrong column."""
    sheet, table = selection.table.sheet, selection.table
    if sheet.separator not in (",", " "):
        return
    if table.across:
        heading, rows = table.times.column, [column.index for column in selection.values]
    elif sheet.separator == "," and selection.layout.heading_rows:
        heading, rows = selection.layout.heading_rows[0], list(selection.rows)
    else:
        heading, rows = selection.rows[0], list(selection.rows)
    width = sheet.lengths[heading]
    if sheet.separator == " " and table.across:
        width = sheet.lengths[rows[0]] if sheet.lengths[rows[0]] != width + 1 else -1
    beyond = bisect_left(sheet.column_numbers, width + 1)
    if table.across or selection.layout.heading_rows:
        beyond = max(index for index, cell in enumerate(sheet.rows[heading]) if cell != "") + 1
    for row in rows:
        if sheet.lengths[row] == width:
            continue
        place = f"row {sheet.row_numbers[row]}"
        if sheet.separator == " " and (table.across or max(width, sheet.lengths[row]) > 2):
            message = f"the cells of {place} do not line up with those of the other rows"
            raise TableError(message, "fill every cell, or save the file as CSV")
        cells = sheet.rows[row]
        spills = sheet.lengths[row] > width and any(cell != "" for cell in cells[beyond:])
        if spills and sum(cell_text(cell).isdigit() for cell in cells) > 1:
            message = f"{place} has more cells than row {sheet.row_numbers[heading]}"
            raise TableError(message, 'put a number with a comma in quotes, as in "1,5"')


def _check_other_columns(selection: Selection) -> None:
    if not selection.values[0].day:
        return
    others = [
        column.label
        for column in selection.columns
        if column.holds_numbers
        and not column.day
        and column.index not in selection.filtered
        and not any(words.says(name, words.TOTAL) for name in column.names)
    ]
    if others:
        name = f"{selection.table.column_word} {listed(others, most=5)}"
        hint = f"to read it, add a statement with `on` and `column {others[0]}`"
        selection.findings.warn(f"left out {name}, which names no day", hint)

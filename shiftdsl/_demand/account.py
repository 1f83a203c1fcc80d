"""Describes how a file was read, and warns where that may be wrong."""

import re
from collections.abc import Sequence

from shiftdsl._basics.calendar import Calendar, clock, duration_text, end_clock
from shiftdsl._basics.text import counted, listed, quoted
from shiftdsl._demand.blocks import DayBlock
from shiftdsl._demand.book import Book
from shiftdsl._demand.days import Day
from shiftdsl._demand.reading import Findings
from shiftdsl._demand.selection import Selection
from shiftdsl._tables.cells import words
from shiftdsl._tables.columns.kinds import column_role
from shiftdsl._tables.grid import Sheet, TableError
from shiftdsl._tables.structure.regions import extent
from shiftdsl._tables.structure.timed_table import TimedTable

_FIRST_IS = {"dmy": " (day first)", "mdy": " (month first)", None: ""}
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces"}


def describe_sheet(sheet: Sheet) -> str:
    if not sheet.separator:
        text = f"a workbook; sheet {quoted(sheet.name)}"
        return f"{text}, which is hidden" if sheet.hidden else text
    separator = _SEPARATORS.get(sheet.separator, quoted(sheet.separator))
    return f"{sheet.encoding} text, with {separator} between cells"


def describe_other_tables(book: Book, sheet: Sheet, part: Sheet, findings: Findings) -> None:
    """Lists the tables left out. Warns if one above or below has times: it may be more demand."""
    others = [str(extent(other)) for other in book.parts(sheet) if other is not part]
    message = f"its table is {extent(part)}; left out {listed(others, most=5)}"
    timed = (other for other in book.parts_with_times(sheet) if other is not part)
    if any(t.column_numbers[0] <= part.column_numbers[0] <= t.column_numbers[-1] for t in timed):
        findings.warn(message, f'if that is right, add `cells "{extent(part)}"`')
    else:
        findings.note(message)


def describe_values(selection: Selection) -> None:
    findings = selection.findings
    file, word, first = selection.file, selection.table.column_word, selection.values[0]
    title = first.title
    where = f"a {word} for each day" if first.day else f"{word} {first.number}"
    what = "calls" if file.calls else "items" if file.serves else "people"
    findings.fact("values", f"{what}, from {where}" + (f", {quoted(title)}" if title else ""))
    if file.column is None and words.name_key(title) != words.name_key(file.skill):
        findings.sole_column = title
        if not file.calls and not file.serves:
            _check_people(selection)
    elif file.column is None and file.calls:
        others = (c for c in selection.candidates() if c.title != title)
        if other := next((c for c in others if words.says(c.title, words.CALLS)), None):
            hint = f"for the other, add `column {other.label}`"
            findings.warn(f"{word} {first.label} is read as calls", hint)


def _check_people(selection: Selection) -> None:
    """Warns if the only column of numbers seems to hold something other than people."""
    table, column = selection.table, selection.values[0]
    kind = column_role(column.title, table.sample(column.index)).kind
    hint = f"if it counts people, add `column {column.label}`"
    if kind == "calls":
        hint += "; if calls, add `calls { handle 3m; answer 80% in 20s }` with your figures"
    elif kind == "items":
        hint += "; if items of work, add a line such as `serves 60 per hour`"
    elif kind not in ("codes", "shares", "money"):
        return
    selection.findings.warn(f"{table.column_word} {column.label} is read as people", hint)


def describe_times(blocks: list[DayBlock], selection: Selection) -> None:
    table, findings, slot = selection.table, selection.findings, selection.calendar.slot_minutes
    lengths = sorted({b - a for own in blocks for a, b in zip(own.starts, own.ends, strict=True)})
    first, last = min(block.starts[0] for block in blocks), max(block.ends[-1] for block in blocks)
    count = len({row for block in blocks for row in block.rows})
    each = "..".join(dict.fromkeys(map(duration_text, (lengths[0], lengths[-1]))))
    findings.fact(
        "times",
        f"{table.column_word} {table.column_numbers[table.times.column]}: "
        f"{counted(count, table.row_word)} of {each}, from {clock(first)} to {end_clock(last)}",
    )
    calls = selection.file.calls or selection.file.serves
    if lengths[0] < slot:
        findings.fact("slots", f"each takes the {'sum' if calls else 'highest'} of its times")
    elif lengths[-1] > slot:
        findings.fact(
            "slots", f"a value {'is shared evenly' if calls else 'holds for all its slots'}"
        )
    check_zone(table, blocks[0].rows[0], findings)


def check_zone(table: TimedTable, row: int, findings: Findings) -> None:
    stamp, title = table.stamps[row], table.times.title
    is_titled_utc = words.says(title, words.UTC) and not re.search("[1-9]", title)
    if (stamp and stamp.zone in ("z", "utc", "gmt", "+00:00", "+0000", "+00")) or is_titled_utc:
        hint = "if your clocks differ from UTC, export local times"
        findings.warn("its times are UTC, and are read as written", hint)


def describe_days(days: Sequence[Day], order: str | None, selection: Selection) -> None:
    selection.findings.days = tuple(days)
    selection.findings.fact("days", _days_text(days, selection.calendar) + _FIRST_IS[order])


def nothing_found(selection: Selection) -> TableError:
    wanted = listed((selection.calendar.days[day] for day in selection.file.days), "or")
    found = _days_text(selection.findings.days, selection.calendar)
    return TableError(f"it has nothing for {wanted}", f"it has {found}")


def _days_text(days: Sequence[Day], calendar: Calendar) -> str:
    if list(days) == [Day()]:
        return "none, so it serves each day" if len(calendar.days) > 1 else "none"
    if len(days) > 1 and days[0].date:
        return f"{counted(len(days), 'date')}, from {days[0].label} to {days[-1].label}"
    return listed(day.label for day in days)

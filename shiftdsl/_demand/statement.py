"""Reads one `demand … from` statement, step by step, and records how the file was understood."""

import re
from statistics import median

from shiftdsl._basics.calendar import Calendar, clock, duration_text, end_clock
from shiftdsl._basics.text import counted, listed, quoted
from shiftdsl._demand.blocks import DayBlock, fill_in_ends, gather_blocks
from shiftdsl._demand.book import Book
from shiftdsl._demand.cycle import choose_days, people_by_slot
from shiftdsl._demand.days import Day, resolve_days
from shiftdsl._demand.margins import check_margins
from shiftdsl._demand.profiles import Profiler
from shiftdsl._demand.reading import Findings, Remark
from shiftdsl._demand.selection import Selection
from shiftdsl._demand.values import Values
from shiftdsl._language.spec import DemandFile
from shiftdsl._tables import words
from shiftdsl._tables.grid import Sheet, TableError

_WHOLE_DAY_SHARE = 2 / 3  # of the usual number of rows
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces"}


def read_statement(book: Book, file: DemandFile, calendar: Calendar) -> Findings:
    findings = Findings()
    try:
        _read(book, file, calendar, findings)
    except TableError as fault:
        findings.remarks = [Remark("error", fault.message, fault.hint, fault.line)]
    return findings


def _read(book: Book, file: DemandFile, calendar: Calendar, findings: Findings) -> None:
    sheet = book.sheet(file.sheet)
    findings.sheet = sheet.name if len(book.sheets) > 1 else ""
    findings.fact("file", _describe_sheet(sheet))
    own_names = calendar.days if len(calendar.days) > 1 and not calendar.is_week else ()
    selection = Selection(book.layout(sheet, own_names), file)
    _describe_values(selection, findings)
    check_margins(selection, findings)
    blocks = {block.day: block for block in _read_days(selection, calendar, findings)}
    findings.days = tuple(blocks)
    values = Values(selection.layout, selection.values, file.decimal)
    profiler = Profiler(selection, values, calendar.slot_minutes)
    chosen = choose_days(list(blocks), file, calendar, findings)
    used = dict.fromkeys(day for days in chosen.values() for day in days)
    found = {day: profile for day in used if (profile := profiler.profile(blocks[day]))}
    if not found:
        raise _nothing_found(selection, list(blocks), calendar, has_rows=bool(used))
    if file.typical and (blank := [day.label for day in used if day not in found]):
        findings.warn(f"left out {listed(blank, most=5)}, whose cells are all empty")
    _check_part_days([[blocks[day] for day in days] for days in chosen.values()], file, findings)
    profiler.report(findings)
    if values.example:
        findings.fact("numbers", values.example)
    profiles = {
        index: [found[day] for day in days if day in found] for index, days in chosen.items()
    }
    filled = {index: group for index, group in profiles.items() if group}
    findings.people = people_by_slot(filled, file, calendar, findings)


def _read_days(selection: Selection, calendar: Calendar, findings: Findings) -> list[DayBlock]:
    file, table = selection.file, selection.table
    days, order = resolve_days(selection.layout.written_days, file, calendar)
    blocks = gather_blocks(selection, days)
    if not blocks:
        raise TableError("it has only totals")
    is_chosen = not selection.filtered.isdisjoint(selection.layout.day_columns)
    if is_chosen and len(blocks) == 1 and blocks[0].day.weekday is None:
        blocks[0].day = Day()
    # An interval that ends at midnight carries the next day's date.
    blocks = _within_dates(blocks, file, slack=1 if words.says_end(table.times.title) else 0)
    blocks = _within_dates(
        fill_in_ends(blocks, table, calendar.slot_minutes, findings), file, slack=0
    )
    if blocks[0].day.date:
        blocks.sort(key=lambda block: block.day.label)
    elif all(block.day.label.isdecimal() for block in blocks):
        blocks.sort(key=lambda block: block.day.label.zfill(20))
    _describe_times(blocks, selection, calendar, findings)
    first_is = {"dmy": " (day first)", "mdy": " (month first)", None: ""}[order]
    findings.fact("days", _describe_days([block.day for block in blocks], calendar) + first_is)
    return blocks


def _within_dates(blocks: list[DayBlock], file: DemandFile, slack: int) -> list[DayBlock]:
    if not file.dates:
        return blocks
    if not blocks[0].day.date:
        raise TableError("it has no dates to choose from", "remove this line", "dates")
    first, last = file.dates
    kept = [r for r in blocks if (on := r.day.date) and first <= on and (on - last).days <= slack]
    if not kept:
        labels = [block.day.label for block in blocks]
        hint = f"it has `dates {min(labels)}..{max(labels)}`"
        raise TableError(f"it has no date from {first} to {last}", hint, "dates")
    return kept


def _check_part_days(groups: list[list[DayBlock]], file: DemandFile, findings: Findings) -> None:
    """An export that starts or stops within a day would pull the typical day down."""
    short = []
    for group in groups if file.typical not in (None, "max") else ():
        usual = median(len(block.rows) for block in group)
        short += [block.day.label for block in group if len(block.rows) < _WHOLE_DAY_SHARE * usual]
    if short:
        findings.warn(
            f"it has only part of {listed(short, most=5)}, and the rest counts as 0 in `typical`",
            "choose whole days with `dates`",
        )


def _nothing_found(
    selection: Selection, days: list[Day], calendar: Calendar, has_rows: bool
) -> TableError:
    if has_rows:
        message = f"{selection.table.column_word} {selection.values[0].label} has no values"
        return TableError(message, "fill it in, or choose another with `column`", "column")
    wanted = listed((calendar.days[day] for day in selection.file.days), "or")
    return TableError(f"it has nothing for {wanted}", f"it has {_describe_days(days, calendar)}")


def _describe_sheet(sheet: Sheet) -> str:
    if not sheet.separator:
        text = f"a workbook; sheet {quoted(sheet.name)}"
        return f"{text}, which is hidden" if sheet.hidden else text
    separator = _SEPARATORS.get(sheet.separator, quoted(sheet.separator))
    return f"{sheet.encoding} text, with {separator} between cells"


def _describe_values(selection: Selection, findings: Findings) -> None:
    file, word, first = selection.file, selection.table.column_word, selection.values[0]
    title = first.title
    where = f"a {word} for each day" if first.day else f"{word} {first.number}"
    what = "calls" if file.calls else "people"
    findings.fact("values", f"{what}, from {where}" + (f", {quoted(title)}" if title else ""))
    if file.column is None and words.name_key(title) != words.name_key(file.skill):
        findings.sole_column = title
        if not file.calls and words.says(title, words.CALLS):
            findings.warn(
                f"{word} {first.label} is read as people",
                "if it counts calls, add `calls { handle 3m; answer 80% in 20s }` with your "
                f"figures; if people, add `column {first.label}`",
            )
    elif file.column is None and file.calls:
        for other in selection.candidates():
            if other.title != title and words.says(other.title, words.CALLS):
                findings.warn(
                    f"{word} {first.label} is read as calls",
                    f"for the other, add `column {other.label}`",
                )
                break
    for handle in selection.handles[:1]:
        if words.says(handle.title, words.NOT_SECONDS):
            findings.warn(f"{word} {handle.label} is read as seconds", "convert it if it is not")


def _describe_times(
    blocks: list[DayBlock], selection: Selection, calendar: Calendar, findings: Findings
) -> None:
    table = selection.table
    lengths = sorted(
        {b - a for block in blocks for a, b in zip(block.starts, block.ends, strict=True)}
    )
    first, last = min(block.starts[0] for block in blocks), max(block.ends[-1] for block in blocks)
    count = len({row for block in blocks for row in block.rows})
    each = "..".join(dict.fromkeys(map(duration_text, (lengths[0], lengths[-1]))))
    findings.fact(
        "times",
        f"{table.column_word} {table.column_numbers[table.times.column]}: "
        f"{counted(count, table.row_word)} of {each}, from {clock(first)} to {end_clock(last)}",
    )
    calls = selection.file.calls
    if lengths[0] < calendar.slot_minutes:
        findings.fact("slots", f"each takes the {'sum' if calls else 'highest'} of its times")
    elif lengths[-1] > calendar.slot_minutes:
        findings.fact(
            "slots", "calls are shared evenly" if calls else "a value holds for all its slots"
        )
    stamp, title = table.stamps[blocks[0].rows[0]], table.times.title
    is_titled_utc = words.says(title, words.UTC) and not re.search("[1-9]", title)
    if (stamp and stamp.zone in ("z", "utc", "gmt", "+00:00", "+0000", "+00")) or is_titled_utc:
        findings.warn(
            "its times are UTC, and are read as written",
            "if your clocks differ from UTC, export local times",
        )


def _describe_days(days: list[Day], calendar: Calendar) -> str:
    if days == [Day()]:
        return "none, so it serves each day" if len(calendar.days) > 1 else "none"
    if len(days) > 1 and days[0].date:
        return f"{counted(len(days), 'date')}, from {days[0].label} to {days[-1].label}"
    return listed(day.label for day in days)

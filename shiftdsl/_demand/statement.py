"""Reads one `demand … from` statement, step by step."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from statistics import median

from shiftdsl._basics.calendar import Calendar
from shiftdsl._basics.text import listed
from shiftdsl._demand.account import (
    check_zone,
    describe_days,
    describe_other_tables,
    describe_sheet,
    describe_times,
    describe_values,
)
from shiftdsl._demand.blocks import DayBlock, fill_in_ends, gather_blocks, rows_by_day
from shiftdsl._demand.book import Book, TimeLines
from shiftdsl._demand.cycle import choose_days
from shiftdsl._demand.days import Day, resolve_days
from shiftdsl._demand.events import EventReader, are_events
from shiftdsl._demand.margins import check_margins
from shiftdsl._demand.profiles import Profile, Profiler
from shiftdsl._demand.reading import Findings, Remark
from shiftdsl._demand.scenarios import read_scenarios, read_typical
from shiftdsl._demand.selection import Selection
from shiftdsl._demand.values import Values
from shiftdsl._language.spec import DemandFile
from shiftdsl._tables.cells import words
from shiftdsl._tables.grid import TableError
from shiftdsl._tables.structure.naming import choices
from shiftdsl._tables.structure.regions import extent

_WHOLE_DAY_SHARE = 2 / 3  # a day is incomplete below this share of the median number of rows
_FIRST_IS = {"dmy": " (day first)", "mdy": " (month first)", None: ""}


def read_statement(book: Book, file: DemandFile, calendar: Calendar) -> Findings:
    """Under `rows add`, calls or items at uneven times are a log of events with amounts."""
    as_log = TimeLines(True, file.time)
    if file.rows == "add" and (file.calls or file.serves):
        with suppress(TableError), selecting(book, file, calendar, Findings(), as_log) as log:
            if are_events(log.layout):
                return _findings(book, file, calendar, as_log)
    return _findings(book, file, calendar, TimeLines.of(file))


def _findings(book: Book, file: DemandFile, calendar: Calendar, lines: TimeLines) -> Findings:
    findings = Findings()
    try:
        with selecting(book, file, calendar, findings, lines) as selection:
            read = _read_log if lines.is_log else _read_intervals
            convert = read_scenarios if file.typical == "each" else read_typical
            findings.people = convert(read(selection, calendar, findings), file, calendar, findings)
    except TableError as fault:
        findings.remarks = [Remark("error", fault.message, fault.hint, fault.line)]
    return findings


@contextmanager
def selecting(
    book: Book, file: DemandFile, calendar: Calendar, findings: Findings, lines: TimeLines
) -> Iterator[Selection]:
    """Yields a statement's table. If reading it fails, the hint offers the sheet's other tables."""
    sheet = book.sheet(file.sheet, lines)
    findings.sheet = sheet.name if len(book.sheets) > 1 else ""
    findings.fact("file", describe_sheet(sheet))
    part = book.part(sheet, file, lines)
    if part is not sheet:
        findings.fact("table", f"cells {extent(part)}")
    if part is not sheet and not file.cells:
        describe_other_tables(book, sheet, part, findings)
    own_names = calendar.days if len(calendar.days) > 1 and not calendar.is_week else ()
    try:
        yield Selection(book.layout(part, own_names, lines), file)
    except TableError as fault:
        if part is sheet and len(book.parts(sheet)) > 1 and not fault.line:
            tables = book.parts_with_times(sheet, lines)
            if ranges := [f'"{extent(table)}"' for table in tables]:
                other = "" if "`cells" in (fault.hint or "`cells") else f"; or else {fault.hint}"
                fault.hint = f"to read one of its tables, {choices('cells', ranges)}{other}"
        raise


def _read_log(
    selection: Selection, calendar: Calendar, findings: Findings
) -> dict[int, list[Profile]]:
    if selection.values and (totals := selection.drop_totals()):
        findings.fact("left out", f"totals in {selection.table.places(totals)}")
    chosen, by_day, order = days_of_log(selection, calendar, findings)
    return EventReader(selection, order, calendar, findings).profiles(chosen, by_day)


def days_of_log(
    selection: Selection, calendar: Calendar, findings: Findings
) -> tuple[dict[int, list[Day]], dict[Day, list[int]], str | None]:
    """Returns the file's days on each day of the spec, the rows of each, and the order of dates."""
    file = selection.file
    days, order = resolve_days(selection.layout.written_days, file, calendar)
    by_day = rows_by_day(selection, days)
    findings.days = tuple(_in_order(_within_dates(list(by_day), file, slack=0)))
    check_zone(selection.table, selection.rows[0], findings)
    findings.fact("days", describe_days(list(findings.days), calendar) + _FIRST_IS[order])
    chosen = choose_days(list(findings.days), file, calendar, findings)
    if not chosen:
        raise _nothing_found(selection, list(findings.days), calendar, has_rows=False)
    return chosen, by_day, order


def _read_intervals(
    selection: Selection, calendar: Calendar, findings: Findings
) -> dict[int, list[Profile]]:
    file = selection.file
    describe_values(selection, findings)
    check_margins(selection, findings)
    if file.rows == "add":
        findings.fact("rows", "those of the same time are added up")
        if totals := selection.drop_totals():
            findings.fact("left out", f"totals in {selection.table.places(totals)}")
    blocks: dict[Day, list[DayBlock]] = {}
    for block in _read_days(selection, calendar, findings):
        blocks.setdefault(block.day, []).append(block)
    findings.days = tuple(blocks)
    values = Values(selection.layout, selection.values, file.decimal)
    profiler = Profiler(selection, values, calendar.slot_minutes, findings)
    chosen = choose_days(list(blocks), file, calendar, findings)
    used = dict.fromkeys(day for days in chosen.values() for day in days)
    found = {day: profile for day in used if (profile := profiler.profile(blocks[day]))}
    if not found:
        raise _nothing_found(selection, list(blocks), calendar, has_rows=bool(used))
    if file.typical and (blank := [day.label for day in used if day not in found]):
        findings.warn(f"left out {listed(blank, most=5)}, whose cells are all empty")
    sizes = {day: sum(len(block.rows) for block in blocks[day]) for day in used}
    _check_part_days(chosen.values(), sizes, file, findings)
    profiler.report(findings)
    if values.example:
        findings.fact("numbers", values.example)
    profiles = {
        index: [found[day] for day in days if day in found] for index, days in chosen.items()
    }
    return {index: group for index, group in profiles.items() if group}


def _read_days(selection: Selection, calendar: Calendar, findings: Findings) -> list[DayBlock]:
    file, table = selection.file, selection.table
    days, order = resolve_days(selection.layout.written_days, file, calendar)
    blocks = gather_blocks(selection, days)
    is_chosen = not selection.filtered.isdisjoint(selection.layout.day_columns)
    if is_chosen and len(blocks) == 1 and blocks[0].day.weekday is None:
        blocks[0].day = Day()
    # An interval that ends at midnight carries the next day's date.
    slack = 1 if words.says_end(table.times.title) else 0
    near = set(_within_dates([block.day for block in blocks], file, slack))
    blocks = [block for block in blocks if block.day in near]
    blocks = fill_in_ends(blocks, table, calendar.slot_minutes, findings)
    kept = _in_order(_within_dates(list(dict.fromkeys(b.day for b in blocks)), file, slack=0))
    rank = {day: index for index, day in enumerate(kept)}
    blocks = sorted((b for b in blocks if b.day in rank), key=lambda block: rank[block.day])
    describe_times(blocks, selection, calendar, findings)
    findings.fact("days", describe_days(kept, calendar) + _FIRST_IS[order])
    return blocks


def _in_order(days: list[Day]) -> list[Day]:
    if days[0].date or all(day.label.isdecimal() for day in days):
        return sorted(days, key=lambda day: day.label.zfill(20))
    return days


def _within_dates(days: list[Day], file: DemandFile, slack: int) -> list[Day]:
    if not days:
        raise TableError("it has only totals")
    if not file.dates or (file.dates_are_optional and not days[0].date):
        return days
    if not days[0].date:
        raise TableError("it has no dates to choose from", "remove this line", "dates")
    first, last = file.dates
    kept = [day for day in days if (on := day.date) and first <= on and (on - last).days <= slack]
    if not kept:
        labels = [day.label for day in days]
        hint = f"it has `dates {min(labels)}..{max(labels)}`"
        raise TableError(f"it has no date from {first} to {last}", hint, "dates")
    return kept


def _check_part_days(
    groups: Iterable[list[Day]], sizes: Mapping[Day, int], file: DemandFile, findings: Findings
) -> None:
    """Warns of incomplete days, as at either end of an export, which pull `typical` down."""
    short = []
    for group in groups if file.typical not in (None, "max") else ():
        usual = median(sizes[day] for day in group)
        short += [day.label for day in group if sizes[day] < _WHOLE_DAY_SHARE * usual]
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
    return TableError(f"it has nothing for {wanted}", f"it has {describe_days(days, calendar)}")

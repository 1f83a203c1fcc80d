"""Reads one `demand … from` statement, step by step."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from statistics import median

from shiftdsl._basics.calendar import Calendar
from shiftdsl._basics.text import listed
from shiftdsl._demand.account import (
    describe_days,
    describe_other_tables,
    describe_sheet,
    describe_times,
    describe_values,
    nothing_found,
)
from shiftdsl._demand.blocks import DayBlock, fill_in_ends, gather_blocks
from shiftdsl._demand.book import Book, TimeLines
from shiftdsl._demand.cycle import Cycle, choose_days
from shiftdsl._demand.days import Day, resolve_days, within_dates
from shiftdsl._demand.events import LogReader, are_events
from shiftdsl._demand.margins import check_margins
from shiftdsl._demand.profiles import Profile, Profiler
from shiftdsl._demand.reading import Findings
from shiftdsl._demand.selection import Selection
from shiftdsl._language.spec import DemandFile
from shiftdsl._tables.cells import words
from shiftdsl._tables.grid import TableError
from shiftdsl._tables.structure.regions import choices, extent

_WHOLE_DAY_SHARE = 2 / 3  # a day is incomplete below this share of the median number of rows


def read_statement(book: Book, file: DemandFile, calendar: Calendar) -> Findings:
    """Under `rows add`, calls or items at uneven times are a log of events with amounts."""
    as_log = TimeLines(True, file.time)
    if file.rows == "add" and (file.calls or file.serves):
        with suppress(TableError), selecting(book, file, calendar, Findings(), as_log) as log:
            if are_events(log):
                return _findings(book, file, calendar, as_log)
    return _findings(book, file, calendar, TimeLines.of(file))


def _findings(book: Book, file: DemandFile, calendar: Calendar, lines: TimeLines) -> Findings:
    findings = Findings()
    with findings.catching(), selecting(book, file, calendar, findings, lines) as selection:
        if lines.is_log and selection.values:
            selection.drop_totals()
        profiles = LogReader(selection).profiles() if lines.is_log else _read_intervals(selection)
        cycle = Cycle(profiles, file, calendar, findings)
        findings.people = cycle.as_scenarios() if file.typical == "each" else cycle.as_typical()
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
        yield Selection(book.layout(part, own_names, lines), file, calendar, findings)
    except TableError as fault:
        if part is sheet and len(book.parts(sheet)) > 1 and not fault.line:
            tables = book.parts_with_times(sheet, lines)
            if ranges := [f'"{extent(table)}"' for table in tables]:
                other = "" if "`cells" in (fault.hint or "`cells") else f"; or else {fault.hint}"
                fault.hint = f"to read one of its tables, {choices('cells', ranges)}{other}"
        raise


def _read_intervals(selection: Selection) -> dict[int, list[Profile]]:
    file, findings = selection.file, selection.findings
    describe_values(selection)
    check_margins(selection)
    if file.rows == "add":
        findings.fact("rows", "those of the same time are added up")
        selection.drop_totals()
    blocks, profiler = _read_days(selection), Profiler(selection)
    chosen = choose_days(list(blocks), selection)
    used = dict.fromkeys(day for days in chosen.values() for day in days)
    if not used:
        raise nothing_found(selection)
    if not (found := {day: own for day in used if (own := profiler.profile(blocks[day]))}):
        message = f"{selection.table.column_word} {selection.values[0].label} has no values"
        raise TableError(message, "fill it in, or choose another with `column`", "column")
    if file.typical and (blank := [day.label for day in used if day not in found]):
        findings.warn(f"left out {listed(blank, most=5)}, whose cells are all empty")
    if file.typical not in (None, "max"):
        _check_part_days(chosen.values(), blocks, findings)
    profiler.report()
    profiles = {n: [found[day] for day in days if day in found] for n, days in chosen.items()}
    return {index: group for index, group in profiles.items() if group}


def _read_days(selection: Selection) -> dict[Day, list[DayBlock]]:
    days, order = resolve_days(selection.layout.written_days, selection.file, selection.calendar)
    blocks = gather_blocks(selection, days)
    is_chosen = not selection.filtered.isdisjoint(selection.layout.day_columns)
    if is_chosen and len(blocks) == 1 and blocks[0].day.weekday is None:
        blocks[0].day = Day()
    # An interval that ends at midnight carries the next day's date.
    slack = 1 if words.says_end(selection.table.times.title) else 0
    near = set(within_dates([block.day for block in blocks], selection.file, slack))
    by_day: dict[Day, list[DayBlock]] = {}
    for block in fill_in_ends([block for block in blocks if block.day in near], selection):
        by_day.setdefault(block.day, []).append(block)
    by_day = {day: by_day[day] for day in within_dates(list(by_day), selection.file)}
    describe_times([block for own in by_day.values() for block in own], selection)
    describe_days(list(by_day), order, selection)
    return by_day


def _check_part_days(
    groups: Iterable[list[Day]], blocks: Mapping[Day, list[DayBlock]], findings: Findings
) -> None:
    """Warns of incomplete days, as at either end of an export, which pull `typical` down."""
    short = []
    for group in groups:
        sizes = {day: sum(len(block.rows) for block in blocks[day]) for day in group}
        usual = median(sizes.values())
        short += [day.label for day in group if sizes[day] < _WHOLE_DAY_SHARE * usual]
    if short:
        message = (
            f"it has only part of {listed(short, most=5)}, and the rest counts as 0 in `typical`"
        )
        findings.warn(message, "choose whole days with `dates`")

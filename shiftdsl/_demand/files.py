"""Reads demand from planners' files. The loader and the editor call these functions."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from shiftdsl._basics.calendar import Calendar
from shiftdsl._basics.diagnostics import Diagnostic, Span, error
from shiftdsl._basics.text import quoted
from shiftdsl._demand.book import Book, TimeLines, open_book
from shiftdsl._demand.jobs import read_job_file
from shiftdsl._demand.reading import Findings, Reading, Remark
from shiftdsl._demand.statement import read_statement
from shiftdsl._language.spec import CallSource, DemandFile, JobFile, JobSpec
from shiftdsl._tables.cells.words import name_key
from shiftdsl._tables.columns.timed_layout import TimedLayout
from shiftdsl._tables.grid import Sheet, TableError
from shiftdsl._tables.structure.time_columns import event_time_columns

_MOST_REMEMBERED_SLOTS = 500_000  # for each file
_LEAST_SLOTS_A_READING = 1000  # the least that a cached reading counts for, as messages take memory


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pauses the garbage collector, which would scan millions of cells repeatedly for nothing."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


@collector_paused()
def read_demand_files(files: Sequence[DemandFile], calendar: Calendar) -> list[Reading]:
    """Returns one reading for each file, in order. Errors are in its diagnostics, not raised."""
    findings: dict[int, Findings] = {}
    for path in dict.fromkeys(file.path for file in files):
        sharing = {index: file for index, file in enumerate(files) if file.path == path}
        try:
            book = open_book(path)
        except TableError as fault:
            failed = Findings(remarks=[Remark("error", fault.message, fault.hint)])
            findings.update(dict.fromkeys(sharing, failed))
        else:
            findings.update({i: findings_of(book, file, calendar) for i, file in sharing.items()})
    skills = {name_key(file.skill) for file in files}
    readings: list[Reading] = []
    for index, file in enumerate(files):
        reading = _reading(file, findings[index], calendar, skills)
        reading = _without_repeated_notes(reading, readings)
        readings.append(_without_overlap(reading, readings, calendar))
    return readings


def column_names(path: Path, sheet: str | None = None, of_times: bool = False) -> list[str]:
    """Returns the headings that a `demand` block may name, or [] if the file is unreadable."""
    try:
        book = open_book(path)
        if of_times:
            sheets = book.sheets if sheet is None else [book.sheet(sheet)]
            titles = (times.title for found in sheets for times in event_time_columns(found))
            return list(dict.fromkeys(" ".join(title.split()) for title in titles if title))
        sheets = book.sheets_with_tables() if sheet is None else [book.sheet(sheet)]
        layouts = [_any_layout(book, found) for found in sheets]
    except TableError:
        return []
    columns = [layout.columns[index] for layout in layouts for index in layout.others]
    names = (c.title or (c.day and c.day.text) for c in columns)
    return list(dict.fromkeys(" ".join(name.split()) for name in names if name))


def _any_layout(book: Book, sheet: Sheet) -> TimedLayout:
    """Returns the sheet's layout, or failing that reads it as a log by its first time column."""
    try:
        return book.layout(sheet)
    except TableError:
        first = (sheet.column_numbers[times.column] for times in event_time_columns(sheet))
        return book.layout(sheet, lines=TimeLines(True, next(first, None)))


def sheet_names(path: Path) -> list[str]:
    try:
        return [sheet.name for sheet in open_book(path).sheets if sheet.name]
    except TableError:
        return []


def findings_of(book: Book, file: DemandFile, calendar: Calendar) -> Findings:
    where = tuple((rule.column, rule.value) for rule in file.where)
    lines = (value for name, value in vars(file).items() if name not in ("span", "spans", "where"))
    key = calendar, where, *lines
    if (findings := book.findings.get(key)) is None:
        sizes = ((1 + len(old.scenarios)) * calendar.slot_count for old in book.findings.values())
        if sum(max(size, _LEAST_SLOTS_A_READING) for size in sizes) > _MOST_REMEMBERED_SLOTS:
            book.findings.clear()
        findings = book.findings[key] = read_statement(book, file, calendar)
    return findings


def read_job_files(
    files: Sequence[JobFile], calendar: Calendar
) -> Iterator[tuple[list[JobSpec], Reading]]:
    for file in files:
        jobs, findings = read_job_file(file, calendar)
        yield jobs, _reading(file.rows, findings, calendar, set())


def _reading(file: DemandFile, findings: Findings, calendar: Calendar, skills: set[str]) -> Reading:
    remarks = list(findings.remarks)
    if findings.people and name_key(findings.sole_column) in skills:
        title = quoted(findings.sole_column)
        message = f"it has no column for {file.skill}, which therefore gets that of {title}"
        remarks.append(Remark("warning", message, f"if that is right, add `column {title}`"))
    name = file.name + (f", sheet {quoted(findings.sheet)}" if findings.sheet else "")
    diagnostics = tuple(
        Diagnostic(remark.severity, f"{name}: {remark.message}", _span(file, remark), remark.hint)
        for remark in remarks
    )
    people = findings.people or (0,) * calendar.slot_count
    return Reading(file, people, diagnostics, findings, _call_source(file, findings))


def _call_source(file: DemandFile, findings: Findings) -> CallSource | None:
    by_scenario = findings.scenarios or {"": findings}
    traffic = {name: own.traffic for name, own in by_scenario.items() if own.traffic}
    if not (file.calls and traffic):
        return None
    return CallSource(file.skill, file.calls, traffic, findings.typical, findings.real_traffic)


def _without_repeated_notes(reading: Reading, earlier: list[Reading]) -> Reading:
    """Drops the notes of earlier readings, so that skills that share a file get each note once."""
    told = {d.message for other in earlier for d in other.diagnostics if d.severity == "note"}
    fresh = tuple(found for found in reading.diagnostics if found.message not in told)
    return replace(reading, diagnostics=fresh)


def _without_overlap(reading: Reading, earlier: list[Reading], calendar: Calendar) -> Reading:
    """Adds an error if rows past midnight overlap another statement's demand for the same skill."""
    file = reading.file
    for other in earlier:
        if other.file.skill == file.skill and set(other.file.days).isdisjoint(file.days):
            pairs = enumerate(zip(other.people, reading.people, strict=True))
            if both := [slot for slot, people in pairs if all(people)]:
                when = calendar.stretches_text(both)
                message = f"{file.name}: {other.file.name} also gives {when}"
                clash = error(message, file.span, "rows past midnight count for the next day")
                return replace(reading, diagnostics=(*reading.diagnostics, clash))
    return reading


def _span(file: DemandFile, remark: Remark) -> Span:
    if remark.line == "where" and file.where:
        named = (rule for rule in file.where if quoted(rule.value) in remark.message)
        missing = (rule for rule in file.where if quoted(str(rule.column)) in remark.message)
        return next(named, next(missing, file.where[0])).span
    return file.spans.get(remark.line or "", file.span)

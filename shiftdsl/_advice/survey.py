"""Works out the skills, days and slot that a demand file suggests."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import timedelta
from pathlib import Path

from shiftdsl._advice.logs import LogGuess, as_events, guess_log, propose_jobs, propose_log
from shiftdsl._advice.series import NOWHERE, ProposedDemand, propose_series
from shiftdsl._basics.calendar import WEEKDAYS, Calendar
from shiftdsl._basics.limits import MAX_DAYS
from shiftdsl._basics.text import listed
from shiftdsl._demand.book import Book, open_book
from shiftdsl._demand.files import collector_paused, findings_of
from shiftdsl._demand.jobs import columns_by_weekday, read_job_file
from shiftdsl._demand.reading import Findings
from shiftdsl._language.spec import DemandFile
from shiftdsl._problem.jobs import Job
from shiftdsl._tables.cells.times import is_inclusive_end
from shiftdsl._tables.columns.timed_layout import TimedLayout
from shiftdsl._tables.grid import Sheet, TableError
from shiftdsl._tables.structure.regions import extent, spec_text
from shiftdsl._tables.structure.time_columns import event_time_columns

_WEEK = Calendar(60, WEEKDAYS, tuple(range(7)))
_SHORTEST_SLOT = 15
_LOG_SLOT = 30
_LEAST_JOBS = 2
_MOST_SHEETS_TRIED = 12


@dataclass
class Survey(ProposedDemand):
    calendar: Calendar = field(default_factory=Calendar)
    # Slots of the cycle in which any skill is needed.
    busy: set[int] = field(default_factory=set)


@collector_paused()
def survey_file(path: Path, name: str) -> Survey:
    """Surveys the first sheet whose headings name demand, or else the first that can be read.

    Raises TableError if none of our guesses makes the file readable.
    """
    book = open_book(path)
    base = DemandFile("staff", _WEEK.working_days, path, name, NOWHERE, typical="mean")
    sheets = _sheets_with_times(book)
    found: list[Survey] = []
    faults: list[TableError] = []
    for sheet in sheets[:_MOST_SHEETS_TRIED]:
        named = replace(base, sheet=sheet.name if sheets[1:] else None)
        try:
            found.append(_survey_sheet(book, sheet, named))
        except TableError as fault:
            faults.append(fault)
            continue
        if others := [spec_text(other.name) for other in sheets if other is not sheet]:
            chosen = f"sheet {spec_text(sheet.name)} is read, and not {listed(others)}"
            found[-1].assumptions.insert(0, chosen)
        if found[-1].has_evidence:
            return found[-1]
    if not found:
        raise faults[0]
    return found[0]


def _sheets_with_times(book: Book) -> list[Sheet]:
    if len(book.sheets) < 2:
        return [book.sheet(None)]
    shown = [sheet for sheet in book.sheets if not sheet.hidden]
    if any(map(guess_log, shown[:_MOST_SHEETS_TRIED])):  # a log is too long to try as intervals
        return [sheet for sheet in shown if event_time_columns(sheet)]
    return book.sheets_with_tables() or book.sheets[:1]


def _survey_sheet(book: Book, sheet: Sheet, base: DemandFile) -> Survey:
    faults = []
    for part, log in _readings(book, sheet, base):
        file = base if part is sheet else replace(base, cells=extent(part))
        # A fault in a list of jobs is reported, since any other reading of it would be wrong.
        survey = _survey_jobs(book, part, file)
        try:
            survey = survey or _survey_table(book, part, file, log)
        except TableError as fault:
            faults.append(fault)
            continue
        if file.cells:
            others = listed(str(extent(other)) for other in book.parts(sheet) if other is not part)
            survey.assumptions.insert(0, f"the table in {file.cells} is read, and not {others}")
        return survey
    raise faults[0]


def _readings(
    book: Book, sheet: Sheet, base: DemandFile
) -> Iterator[tuple[Sheet, LogGuess | None]]:
    """Yields each table to try, likeliest first, with a log guess or None for intervals."""
    parts = book.parts(sheet)
    likeliest = sheet if len(parts) == 1 else book.part(sheet, base)
    if likeliest is sheet and any(p.column_numbers[:1] != sheet.column_numbers[:1] for p in parts):
        likeliest = parts[0]  # reading the whole sheet would mix tables that are side by side
    for part in dict.fromkeys([likeliest, *parts, sheet]):
        log = guess_log(part)
        if not log or not log.is_sure:
            yield part, None
        if log:
            yield part, log


def _survey_table(book: Book, part: Sheet, base: DemandFile, log: LogGuess | None) -> Survey:
    if log:
        proposal, slot = propose_log(log, base), _LOG_SLOT
    else:
        layout = book.layout(part)
        proposal, slot = propose_series(layout, base), _slot(layout)
    survey = Survey(**vars(proposal))
    _choose_days(book, survey, slot)
    for file in survey.files:
        people = _without_fault(findings_of(book, file, survey.calendar)).people
        survey.busy.update(slot for slot, count in enumerate(people) if count)
    if not survey.busy:
        raise TableError("all its demand is 0", "fill in the people needed at each time")
    return survey


def _survey_jobs(book: Book, part: Sheet, base: DemandFile) -> Survey | None:
    events = as_events(part, _LEAST_JOBS)
    if not events or not (proposal := propose_jobs(events, base)) or not proposal.jobs:
        return None
    survey = Survey(**vars(proposal))
    _choose_days(book, survey, _LOG_SLOT)
    if weekdays := tuple(sorted(columns_by_weekday(events.layout))):
        survey.calendar = Calendar(_LOG_SLOT, WEEKDAYS, weekdays)
        survey.files = [replace(survey.files[0], days=weekdays)]
    if survey.files[0].typical:
        _choose_week(book, survey)
    survey.jobs = replace(proposal.jobs, rows=survey.files[0])
    jobs, findings = read_job_file(survey.jobs, replace(survey.calendar, slot_minutes=1))
    if findings.fault and survey.jobs.people == 1:
        return None  # without a crew, it may as well be a log
    _without_fault(findings)
    step = math.gcd(_LOG_SLOT, *(minutes for job in jobs for minutes in job.stretch))
    calendar = survey.calendar = replace(survey.calendar, slot_minutes=max(step, _SHORTEST_SLOT))
    for job in jobs:
        survey.busy.update(Job(job.name, 0, job.days, *job.stretch, 1, range(1)).slots(calendar))
    return survey


def _choose_week(book: Book, survey: Survey) -> None:
    """Jobs have no typical day, so of several weeks this takes the first with the most dates."""
    (file,) = survey.files
    dates = [day.date for day in findings_of(book, file, _WEEK).days if day.date]
    weeks = Counter(when - timedelta(when.weekday()) for when in dates)
    chosen = None
    for monday, _ in weeks.most_common(1):
        chosen = monday, monday + timedelta(6)
        survey.assumptions.append(f"the week to plan is that of {monday}")
    survey.files = [replace(file, dates=chosen, typical=None)]


def _without_fault(findings: Findings) -> Findings:
    if fault := findings.fault:
        raise TableError(fault.message, fault.hint, fault.line)
    return findings


def _slot(layout: TimedLayout) -> int:
    stamps = [stamp for stamp in (*layout.table.stamps, *(layout.table.ends or ())) if stamp]
    times = {time for stamp in stamps for time in (stamp.start, stamp.end) if time is not None}
    step = math.gcd(60, *(time + 1 if is_inclusive_end(time) else time for time in times))
    return max(step, _SHORTEST_SLOT)


def _choose_days(book: Book, survey: Survey, slot: int) -> None:
    """Sets the calendar: a week for several weekdays, day1, day2… for other days, or one day."""
    found = [_read_with_guesses(book, survey, index).days for index in range(len(survey.files))]
    days = list(dict.fromkeys(day for own in found for day in own))
    weekdays = sorted({day.weekday for day in days if day.weekday is not None})
    if len(weekdays) > 1:
        survey.calendar = Calendar(slot, WEEKDAYS, tuple(weekdays))
    elif not weekdays and 1 < len(days) <= MAX_DAYS:
        names = tuple(f"day{number + 1}" for number in range(len(days)))
        survey.calendar = Calendar(slot, names, tuple(range(len(names))))
    else:
        survey.calendar = Calendar(slot)
    for index, own in enumerate(found):
        on = survey.calendar.working_days
        if survey.calendar.is_week:
            on = tuple(sorted({day.weekday for day in own if day.weekday is not None}))
        typical = survey.files[index].typical if len(own) > len(on) else None
        survey.files[index] = replace(survey.files[index], days=on, typical=typical)


def _read_with_guesses(book: Book, survey: Survey, index: int) -> Findings:
    """Reads a statement. Guesses an unclear date order or decimal mark, for all statements."""
    while True:
        file = survey.files[index]
        findings = findings_of(book, file, _WEEK)
        fault = findings.fault
        if fault and fault.line == "date_order" and not file.date_order and not findings.days:
            survey.files = [replace(file, date_order="dmy") for file in survey.files]
            survey.assumptions.append(f"dates have the day first: {fault.message}")
        elif fault and fault.line == "decimal" and not file.decimal:
            # Read 1,500 or 1.500 as 1.5, since demand is rarely thousands of people.
            mark = "," if re.search(r'"\d+,\d+"', fault.message) else "."
            survey.files = [replace(f, decimal="," if mark == "," else ".") for f in survey.files]
            survey.assumptions.append(f'"{mark}" is the decimal mark: {fault.message}')
        else:
            # Only the days are needed here. An error after that is reported on the next reading.
            return findings if findings.days else _without_fault(findings)

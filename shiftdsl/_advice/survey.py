"""Works out the skills, days and slot that a demand file suggests."""

import math
import re
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from unicodedata import normalize

from shiftdsl._basics.calendar import WEEKDAYS, Calendar
from shiftdsl._basics.diagnostics import Source, Span
from shiftdsl._basics.limits import MAX_DAYS, MAX_SKILLS
from shiftdsl._basics.text import listed
from shiftdsl._demand.book import Book, open_book
from shiftdsl._demand.layout import Column, Layout
from shiftdsl._demand.reading import Findings
from shiftdsl._demand.selection import spec_text
from shiftdsl._demand.statement import read_statement
from shiftdsl._language.spec import Calls, DemandFile, RowFilter
from shiftdsl._tables import words
from shiftdsl._tables.encodings import LEGACY
from shiftdsl._tables.grid import TableError, cell_text
from shiftdsl._tables.times import is_inclusive_end

_NOWHERE = Span(Source("", ""), 0, 0)
_WEEK = Calendar(60, WEEKDAYS, tuple(range(7)))
_SHORTEST_SLOT = 15
_LONGEST_SKILL_NAME = 40
_USUAL_CALLS = Calls(Fraction(180), None, Fraction(4, 5), Fraction(20))
# A share of the rows may repeat a time because the clocks went back, or by mistake.
_STRAY_REPEATS = 0.1


@dataclass
class Survey:
    calendar: Calendar = field(default_factory=Calendar)
    files: list[DemandFile] = field(default_factory=list)
    # What the file left open, and we had to choose for the spec to stand.
    assumptions: list[str] = field(default_factory=list)
    # Slots of the cycle in which any skill is needed.
    busy: set[int] = field(default_factory=set)


def survey_file(path: Path, name: str) -> Survey:
    """Raises TableError where no choice of ours makes the file readable."""
    survey, book = Survey(), open_book(path)
    sheets = book.sheets_with_tables()
    base = DemandFile("", _WEEK.working_days, path, name, _NOWHERE, typical="mean")
    if len(sheets) > 1:
        base = replace(base, sheet=sheets[0].name)
        others = listed(spec_text(sheet.name) for sheet in sheets[1:])
        survey.assumptions.append(f"sheet {spec_text(sheets[0].name)} is read, and not {others}")
    layout = book.layout(book.sheet(base.sheet))
    survey.files = _statements(layout, base, survey.assumptions)
    slot = _slot(layout)
    _choose_days(book, survey, slot)
    for file in survey.files:
        people = _without_fault(read_statement(book, file, survey.calendar)).people
        survey.busy.update(slot for slot, count in enumerate(people) if count)
    if not survey.busy:
        raise TableError("all its demand is 0", "fill in the people needed at each time")
    return survey


def _without_fault(findings: Findings) -> Findings:
    if fault := findings.fault:
        raise TableError(fault.message, fault.hint, fault.line)
    return findings


def _slot(layout: Layout) -> int:
    stamps = [stamp for stamp in (*layout.table.stamps, *(layout.table.ends or ())) if stamp]
    times = {time for stamp in stamps for time in (stamp.start, stamp.end) if time is not None}
    step = math.gcd(60, *(time + 1 if is_inclusive_end(time) else time for time in times))
    return max(step, _SHORTEST_SLOT)


def _statements(layout: Layout, base: DemandFile, assumptions: list[str]) -> list[DemandFile]:
    groups, grouped_by = _groups(layout)
    numeric = [c for c in layout.columns if c.holds_numbers and c.index not in grouped_by]
    numeric = [column for column in numeric if column.day] or numeric
    titles = {(column.title if column.day else column.index): column for column in numeric}
    candidates = list(titles.values())
    chosen, calls = _value_columns(candidates, assumptions)
    files: list[DemandFile] = []
    for where in groups:
        for column in chosen:
            title = column.title if len(chosen) > 1 or not where else ""
            if len(chosen) == 1 and calls:
                title = "" if where else "agents"
            skill = _skill_name(" ".join([*(rule.value for rule in where), title]), files)
            picked = _reference(column, layout) if len(candidates) > 1 else None
            files.append(replace(base, skill=skill, where=where, column=picked, calls=calls))
    if len(files) > MAX_SKILLS:
        assumptions.append(f"only the first {MAX_SKILLS} of its {len(files):,} series are read")
    # Without a column of numbers, reading the file says best what is wrong.
    return files[:MAX_SKILLS] or [replace(base, skill="staff")]


def _reference(column: Column, layout: Layout) -> str | int:
    title = column.title
    twins = [other for other in layout.columns if other.title == title]
    garbled = layout.table.sheet.encoding == LEGACY and not title.isascii()
    is_sure = title and title.isprintable() and len(twins) == 1 and not garbled
    return title if is_sure or column.day else column.number


def _value_columns(
    columns: list[Column], assumptions: list[str]
) -> tuple[list[Column], Calls | None]:
    """People if any heading says so, else calls if any does, else all that are no statistics."""

    def saying(vocabulary: frozenset[str], among: list[Column]) -> list[Column]:
        return [column for column in among if words.says(column.title, vocabulary)]

    statistics = saying(words.CALL_LENGTH | words.STATISTICS | words.TOTAL, columns)
    plain = [column for column in columns if column not in statistics] or columns
    counts = saying(words.CALLS, plain)
    people = saying(words.NEEDED, plain) or saying(words.STAFF_LEVEL, plain)
    # Beside "Nurses", "Support staff" is one skill of several and not the only people.
    chosen = people if people and (counts or saying(words.NEEDED, plain)) else counts
    calls = None
    if chosen is counts and counts:
        chosen = saying(frozenset({"offered"}), counts) or counts
        handles = saying(frozenset({"aht", "handle"}), columns)
        handle = handles[0].title if len(handles) == 1 and handles[0] not in chosen else None
        calls = _USUAL_CALLS
        if handle:
            calls = replace(calls, handle_seconds=None, handle_column=handle)
        length = "" if handle else "take 3 minutes each, and "
        assumptions.append(f"the values are calls, which {length}are 80% answered in 20 seconds")
    chosen = chosen or plain
    if len(chosen) > 1 and not all(column.title for column in chosen):
        chosen = [column for column in chosen if column.title] or chosen[-1:]
    if others := [column.label for column in plain if column not in chosen]:
        read = listed(column.label for column in chosen)
        assumptions.append(f"column {read} is the demand, and not {listed(others, 'or')}")
    return chosen, calls


def _groups(layout: Layout) -> tuple[list[tuple[RowFilter, ...]], list[int]]:
    """The queues of a table that has a row for each of them at each time, and their columns."""
    table = layout.table
    when = [
        (layout.row_days[row], stamp.start) for row in table.body if (stamp := table.stamps[row])
    ]
    keys: list[object] = list(when)
    count, grouped_by = len(set(keys)), []
    for index in layout.others:
        column = layout.columns[index]
        if table.across or count > (1 - _STRAY_REPEATS) * len(keys) or index in layout.day_columns:
            continue
        if column.holds_numbers and not words.says(column.title, words.GROUP):
            continue
        finer: list[object] = list(zip(keys, layout.labels(index), strict=True))
        if len(set(finer)) > (1 + _STRAY_REPEATS) * count:
            keys, count = finer, len(set(finer))
            grouped_by.append(index)
    references = [_reference(layout.columns[index], layout) for index in grouped_by]
    labels = zip(*(map(cell_text, layout.labels(index)) for index in grouped_by), strict=True)
    distinct = {tuple(map(words.name_key, values)): values for values in dict.fromkeys(labels)}
    groups = [
        tuple(RowFilter(*pair, _NOWHERE) for pair in zip(references, values, strict=True))
        for values in distinct.values()
        if not any(words.name_key(value) in words.TOTAL | {"all"} for value in values)
    ]
    return groups or [()], grouped_by


def _skill_name(title: str, earlier: list[DemandFile]) -> str:
    name = (
        "_".join(re.findall(r"[^\W_]+", normalize("NFKC", title).lower()))[:_LONGEST_SKILL_NAME]
        or "staff"
    )
    name = name if name[0].isalpha() else f"skill_{name}"
    taken = {file.skill for file in earlier}
    numbered = (f"{name}_{number}" for number in range(2, len(taken) + 3))
    return next(choice for choice in (name, *numbered) if choice not in taken)


def _choose_days(book: Book, survey: Survey, slot: int) -> None:
    """A week if the file has several weekdays, and else as many days as it names."""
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
    """Reads a statement, and where the file has two readings gives all statements the likelier."""
    while True:
        file = survey.files[index]
        findings = read_statement(book, file, _WEEK)
        fault = findings.fault
        if fault and fault.line == "date_order" and not file.date_order and not findings.days:
            survey.files = [replace(file, date_order="dmy") for file in survey.files]
            survey.assumptions.append(f"dates have the day first: {fault.message}")
        elif fault and fault.line == "decimal" and not file.decimal:
            # Whichever mark it is, read it as the decimal one: thousands of people are rarer.
            mark = "," if re.search(r'"\d+,\d+"', fault.message) else "."
            survey.files = [replace(f, decimal="," if mark == "," else ".") for f in survey.files]
            survey.assumptions.append(f'"{mark}" is the decimal mark: {fault.message}')
        else:
            # Days that fit no week are no fault yet; any other shows when the spec is read.
            return findings if findings.days else _without_fault(findings)

"""Reads `jobs … from`: a row for each job, found as a log's events are."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from shiftdsl._basics.calendar import DAY_MINUTES, Calendar, duration_text
from shiftdsl._basics.limits import MAX_JOBS, MAX_PEOPLE
from shiftdsl._basics.text import counted, listed, quoted
from shiftdsl._demand.book import TimeLines, open_book
from shiftdsl._demand.days import Day
from shiftdsl._demand.events import LogReader
from shiftdsl._demand.reading import Findings
from shiftdsl._demand.selection import Selection
from shiftdsl._demand.statement import selecting
from shiftdsl._demand.values import NOISE, Values
from shiftdsl._language.spec import InColumn, JobFile, JobSpec, Stretch
from shiftdsl._tables.cells.headings import length_unit
from shiftdsl._tables.cells.shift_cells import ShiftValues, is_nothing, says_half_of_day
from shiftdsl._tables.cells.times import NOON
from shiftdsl._tables.cells.words import SUM, is_empty, name_key, read_weekdays, says, word_set
from shiftdsl._tables.columns.timed_layout import TimedLayout
from shiftdsl._tables.grid import Cell, TableError, cell_text, is_number

_MOST_BARE_HOURS = 4  # a bare number up to this may be meant as hours, so it needs a unit
_TWELVE_HOURS = re.compile(r"([1-9]|1[0-2]):\d\d")
_OTHER_UNITS = word_set("s sec secs second seconds sekunden ms day days tage")
_UNIT = 'say so in the heading, as in "Slack (minutes)"'


def read_job_file(file: JobFile, calendar: Calendar) -> tuple[list[JobSpec], Findings]:
    """Returns no jobs where the findings have a fault."""
    findings = Findings()
    with findings.catching():
        book, lines = open_book(file.rows.path), TimeLines.of(file.rows)
        with selecting(book, file.rows, calendar, findings, lines) as selection:
            return _JobReader(file, selection).jobs(), findings
    return [], findings


def columns_by_weekday(layout: TimedLayout) -> dict[int, int]:
    """Returns the columns that mark each job's days, in a table whose rows have no day."""
    days = {index: layout.days.read(layout.heading(index)) for index in layout.others}
    headed = {index: day.weekday for index, day in days.items() if day and day.weekday}
    if len(headed) < 2 or any(layout.row_days):
        return {}
    weekdays = read_weekdays(headed.values())
    return {weekdays[word]: index for index, word in headed.items() if word in weekdays}


def _is_unmarked(cell: Cell) -> bool:
    return is_empty(cell) or name_key(cell) in ("0", "n", "false")


class _JobReader:
    def __init__(self, file: JobFile, selection: Selection) -> None:
        self._file, self._table, self._calendar = file, selection.log, selection.calendar
        self._findings, self._notes = selection.findings, list[str]()
        self._log = LogReader(selection)
        self._columns = {
            line: selection.named(value.column, line)[0]
            for line in ("name", "people", "length", "earlier", "later")
            if isinstance(value := getattr(file, line), InColumn)
        }
        counts = [column for line, column in self._columns.items() if line == "people"]
        self._numbers = Values(selection, counts)
        self._day_columns = columns_by_weekday(selection.layout)
        if self._day_columns and not self._calendar.is_week:
            raise TableError("it has a column for each weekday", "plan them, with `days mon..sun`")
        self._durations = ShiftValues(self._calendar.slot_minutes, self._notes)

    def jobs(self) -> list[JobSpec]:
        """Joins the rows of one name that differ only in their day, since they are one job."""
        rows: dict[tuple[str, tuple[int, ...]], int] = {}
        alike: dict[tuple[object, ...], list[JobSpec]] = defaultdict(list)
        for row, job in self._each_row():
            if (first := rows.setdefault((job.name, job.days), row)) != row:
                raise TableError(
                    f"{self._table.places([first, row])} are both job {quoted(job.name)}",
                    "give each its own name, or leave out `name`, so that their rows name them",
                    "name",
                )
            fits_a_day = job.stretch.minutes + self._calendar.slot_minutes <= DAY_MINUTES
            key = job.name, job.stretch, job.people, job.earlier, job.later, fits_a_day or row
            alike[key].append(job)
            if len(alike) > MAX_JOBS:
                raise TableError(f"it has more than the limit of {MAX_JOBS:,} jobs", "use `where`")
        jobs = self._named_apart(
            [replace(own[0], days=tuple(sorted(j.days[0] for j in own))) for own in alike.values()]
        )
        self._describe(jobs)
        return jobs

    def _named_apart(self, jobs: list[JobSpec]) -> list[JobSpec]:
        """Adds its days to the name of a job that is another job on other days."""

        def renamed(job: JobSpec) -> JobSpec:
            days = ", ".join(self._calendar.days[day] for day in job.days)
            return replace(job, name=f"{job.name} ({days})")

        counts = Counter(job.name for job in jobs)
        if names := [quoted(name) for name, count in counts.items() if count > 1]:
            these = listed(names, most=5)
            self._notes.append(f"these jobs differ by day, so their names get the day: {these}")
        return [renamed(job) if counts[job.name] > 1 else job for job in jobs]

    def _each_row(self) -> Iterator[tuple[int, JobSpec]]:
        file, slot = self._file, self._calendar.slot_minutes
        self._check_one_cycle()
        for index, (day,) in self._log.chosen.items():
            for row in (row for row in self._log.rows[day] if self._is_job_on(row, index)):
                name = f"{file.rows.path.stem} {self._table.place(row)}"
                name = self._text(row, "name") if file.name else name
                whose = f"job {quoted(name)} in {self._table.place(row)}"
                if not name:
                    raise TableError(f"{self._table.place(row)} has no name", "fill it in", "name")
                stretch = self._stretch(day, row, whose)
                earlier, later = (self._minutes(row, key, whose) for key in ("earlier", "later"))
                if earlier % slot or later % slot:
                    self._notes.append("how far a job may move is rounded down to whole slots")
                job = file.rows.skill, (index,), stretch, self._people(row, whose)
                yield row, JobSpec(name, *job, earlier // slot, later // slot, file.rows.span)

    def _check_one_cycle(self) -> None:
        hint = "choose the days of one cycle with `dates`"
        for days in (days for days in self._log.chosen.values() if days[1:]):
            labels = listed((day.label for day in days), most=3)
            hint += ", or plan `days mon..sun`" * (len(self._calendar.days) == 1)
            raise TableError(f"{labels} fall on one day of the spec", hint, "dates")
        dates = sorted(day.date for (day,) in self._log.chosen.values() if day.date)
        if dates and self._calendar.is_week and (dates[-1] - dates[0]).days >= 7:
            raise TableError(f"{dates[0]} and {dates[-1]} are over a week apart", hint, "dates")

    def _is_job_on(self, row: int, day: int) -> bool:
        """Passes over totals, and over a day whose own column has no mark."""
        cells = self._table.rows[row]
        labels = [cells[0], *([self._text(row, "name")] if self._file.name else [])]
        if any(name_key(label) in SUM for label in labels):
            self._notes.append(f"{self._table.place(row)} is left out, as a total")
            return False
        if not self._day_columns:
            return True
        self._notes.append("each job is on the days whose columns have a mark")
        return day in self._day_columns and not _is_unmarked(cells[self._day_columns[day]])

    def _text(self, row: int, line: str) -> str:
        return " ".join(cell_text(self._table.rows[row][self._columns[line].index]).split())

    def _stretch(self, day: Day, row: int, whose: str) -> Stretch:
        (start,), endless = self._table.starts([row]), list[int]()
        if self._file.length is not None:
            end = start + 60 * self._minutes(row, "length", whose)
        elif ends := self._log.spells(day, [row], endless, [])[1]:
            end = ends[0]
        else:
            fault = "has no end" if endless else "ends before it starts"
            raise TableError(f"{whose} {fault}", "mend that row", "until")
        if self._file.length is None and end - start > NOON * 60:
            start = self._start_of_a_long_job(row, start, end, whose)
        first, cycle = start // 60, self._calendar.slot_count * self._calendar.slot_minutes
        minutes = -(-end // 60) - first
        if end == start:
            raise TableError(f"{whose} takes no time", "mend that row, or remove it")
        if first % self._calendar.slot_minutes + minutes > cycle:
            raise TableError(f"{whose} is longer than the spec's days", "plan more `days`")
        if first >= DAY_MINUTES:
            raise TableError(f"{whose} starts after its day has ended", "give it the next day")
        return Stretch(first, minutes)

    def _start_of_a_long_job(self, row: int, start: int, end: int, whose: str) -> int:
        """Mends `1:00` to `2:30 PM`, and refuses `11:30` to `1:00`. A leading 0 settles both."""
        times = self._table.times
        assert times.end
        first, last = (cell_text(self._table.rows[row][c.column]) for c in (times, times.end))
        if not _TWELVE_HOURS.fullmatch(first):
            return start
        if says_half_of_day(last) and end - start < DAY_MINUTES * 60 and start < NOON * 60:
            self._notes.append("a start without am or pm is the last such time before its end")
            return start + NOON * 60
        if _TWELVE_HOURS.fullmatch(last) and end >= DAY_MINUTES * 60:
            hint = "write the 24-hour time, as 13:00 or 01:00"
            raise TableError(f"{whose} ends at {last}, which may be am or pm", hint, "until")
        return start

    def _people(self, row: int, whose: str) -> int:
        if isinstance(self._file.people, int):
            return self._file.people
        (people,) = self._numbers.numbers([row], self._columns["people"].index)
        if not people:
            raise TableError(f"{whose} has no people", "fill that in, or remove the row", "people")
        if abs(people - round(people)) > NOISE or people > MAX_PEOPLE:
            hint = f"give a whole number, up to {MAX_PEOPLE:,}"
            raise TableError(f"{whose} has {people:g} people", hint, "people")
        return round(people)

    def _minutes(self, row: int, line: str, whose: str) -> int:
        if isinstance(value := getattr(self._file, line), int):
            return value
        text, title = self._text(row, line), self._columns[line].title
        if is_nothing(text) or re.fullmatch(r"0+([.,:]0+)*", text):
            return 0
        unit = length_unit(title)
        if not unit:
            self._check_without_unit(text, title, line, whose)
        try:
            minutes = self._durations.duration(text, unit or "minutes", 0)
        except TableError as fault:
            raise TableError(f"{whose}: {fault.message}", fault.hint, line) from None
        if minutes > DAY_MINUTES and line != "length":
            message = f"{whose} may move by {duration_text(minutes)}"
            raise TableError(message, "the limit is 24h", line)
        return minutes

    def _check_without_unit(self, text: str, title: str, line: str, whose: str) -> None:
        found, hint = f"{whose} has {quoted(text)}", "write it as 2h or 45m"
        if re.fullmatch(r"[\d.,]+", text) and is_number(text):
            if says(title, _OTHER_UNITS):
                raise TableError(f"{quoted(title)} is not in hours or minutes", hint, line)
            if float(text.replace(",", ".")) <= _MOST_BARE_HOURS:
                hint = f'write {text}h or {text}m, or head the column "{title} (hours)"'
                raise TableError(f"{found}, which has no unit", hint, line)
            self._findings.warn(f"the numbers under {quoted(title)} are read as minutes", _UNIT)
        hours, colon, _ = text.partition(":")
        if line != "length" and colon and hours.isdecimal() and int(hours) > _MOST_BARE_HOURS:
            hint = f"give how far the job may move, not its last start: {hint}"
            raise TableError(f"{found}, which may be a time of day", hint, line)

    def _describe(self, jobs: list[JobSpec]) -> None:
        findings, times = self._findings, self._table.times
        findings.fact("values", f"{counted(len(jobs), 'job')}, each in the slots that it touches")
        columns = {"times": times.column, **({"until": times.end.column} if times.end else {})}
        for line, index in (columns | {k: own.index for k, own in self._columns.items()}).items():
            findings.fact(line, self._log.column_text(index))
        if late := [quoted(job.name) for job in jobs if sum(job.stretch) > DAY_MINUTES]:
            findings.note(f"these jobs end on a later day: {listed(late, most=5)}")
        for note in dict.fromkeys(self._notes):
            findings.note(note)

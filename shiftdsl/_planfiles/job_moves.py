"""Reads the moves of jobs from a plan's file: from its JSON's `jobs`, or from a table of them."""

from collections import defaultdict
from collections.abc import Sequence

from shiftdsl._basics.calendar import DAY_MINUTES, clock, duration_text
from shiftdsl._basics.text import listed, printable, quoted
from shiftdsl._plan.jobs import nearest_move
from shiftdsl._problem.jobs import Job, JobMoves
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.cells.shift_cells import ShiftValues, is_nothing
from shiftdsl._tables.cells.words import name_key
from shiftdsl._tables.grid import Sheet, TableError, cell_text
from shiftdsl._tables.structure.regions import crop_rows

JOB, NEW_START, DAYS_LATER = "job", "new start", "days later"


class Moves:
    """Gathers the moves of a file's jobs, which it matches to the spec's by name."""

    def __init__(self, problem: Problem, notes: list[str]) -> None:
        self._problem, self._slot_minutes = problem, problem.calendar.slot_minutes
        self._notes, self._by_name = notes, {job.name: job for job in problem.jobs}
        self._by_key = defaultdict(list)
        for job in problem.jobs:
            self._by_key[_key(job.name)].append(job)
        self._slots: dict[str, int] = {}
        self._strangers: list[str] = []

    def job(self, name: str) -> Job | None:
        if job := self._by_name.get(name) or self._by_name.get(name.removeprefix("'")):
            return job
        if len(alike := self._by_key.get(_key(name), [])) == 1:
            return alike[0]
        self._strangers.append(quoted(name))
        return None

    def add(self, job: Job, minutes: int) -> None:
        slots, rest = divmod(minutes, self._slot_minutes)
        if rest:
            moved, slot = duration_text(abs(minutes)), duration_text(self._slot_minutes)
            message = f"job {quoted(job.name)} moves by {moved} from {clock(job.start)}"
            raise TableError(message, f"a job moves in whole slots of {slot}")
        if self._slots.setdefault(job.name, slots) != slots:
            hint = "it moves alike on all its days: keep one row"
            raise TableError(f"job {quoted(job.name)} has two new starts", hint)

    def all(self) -> JobMoves:
        if self._strangers:
            names = listed(self._strangers, "or", most=5)
            self._notes.append(f"The spec has no job {names}, whose move was left out.")
        return tuple(self._slots.get(job.name, 0) for job in self._problem.jobs)

    def take_from(self, sheets: Sequence[Sheet]) -> list[Sheet]:
        """Reads the tables of moves, each of which ends a sheet, and returns what is left."""
        tops = {sheet: None if sheet.hidden else _heading_row(sheet) for sheet in sheets}
        for sheet, top in tops.items():
            if top is not None:
                self._read_table(sheet, top)
        if {*tops.values()} <= {None} and self._problem.most_jobs_moved:
            table = f'table with "{JOB}" and "{NEW_START}"'
            self._notes.append(f"The file has no {table}, so no job moves.")
        return [crop_rows(s, 0, top) if top else s for s, top in tops.items() if top != 0]

    def _read_table(self, sheet: Sheet, top: int) -> None:
        keys = [name_key(cell) for cell in sheet.rows[top]]
        values = ShiftValues(self._slot_minutes, self._notes)
        for number, cells in zip(sheet.row_numbers[top + 1 :], sheet.rows[top + 1 :], strict=True):
            row = dict(zip(keys, map(cell_text, cells), strict=True))
            name, start, days = (row.get(name_key(key), "") for key in (JOB, NEW_START, DAYS_LATER))
            try:
                time = None if is_nothing(start) else values.time(start)
                if time is not None and (job := self.job(name)):
                    self.add(job, self._minutes(job, time, days))
            except TableError as fault:
                raise TableError(f"{sheet.prefix}row {number}: {fault}", fault.hint) from None

    def _minutes(self, job: Job, start: int, days: str) -> int:
        if days:
            if days not in ("-1", "0", "1", "+1"):
                raise TableError(f'"{DAYS_LATER}" is {quoted(days)}', "write -1, 0 or 1")
            return start + int(days) * DAY_MINUTES - job.start
        near = nearest_move(job, start)
        far = near - DAY_MINUTES if near > 0 else near + DAY_MINUTES
        if near / self._slot_minutes in job.moves or far / self._slot_minutes not in job.moves:
            return near
        way = f"{duration_text(abs(far))} {'later' if far > 0 else 'earlier'}"
        self._notes.append(f"{clock(start)} for job {quoted(job.name)} was read as {way}.")
        return far


def _heading_row(sheet: Sheet) -> int | None:
    for index, row in enumerate(sheet.rows):
        words = {cell.casefold() for cell in row if isinstance(cell, str)}
        if JOB in words and name_key(NEW_START) in map(name_key, words):
            return index
    return None


def _key(name: str) -> str:
    """Ignores case, and the quote that our CSV puts before a name that looks like a formula."""
    return name_key(printable(name).lstrip("'"))

"""Reads the moves of jobs from a plan's file: from its JSON's `jobs`, or from a table of them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from shiftdsl._basics.calendar import DAY_MINUTES, clock, duration_text
from shiftdsl._basics.text import listed, printable, quoted
from shiftdsl._plan.jobs import minutes_moved, nearest_move
from shiftdsl._plan.plan import PlannedJob
from shiftdsl._problem.jobs import Job, JobMoves
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.cells.shift_values import ShiftValues, is_nothing
from shiftdsl._tables.cells.words import name_key
from shiftdsl._tables.grid import Sheet, TableError, cell_text
from shiftdsl._tables.structure.regions import crop, extent

JOB, NEW_START, DAYS_LATER = "job", "new start", "days later"
_MOST_NAMED = 5
_NO_TABLE = f'The file has no table with "{JOB}" and "{NEW_START}", so no job moves.'


def moves_in_json(jobs: Iterable[PlannedJob], problem: Problem, notes: list[str]) -> JobMoves:
    moves = _Moves(problem, notes)
    for planned in jobs:
        if planned.moved_minutes and (job := moves.job(planned.name)):
            moves.add(job, minutes_moved(job, planned))
    return moves.all()


def split_moves(
    sheets: Sequence[Sheet], problem: Problem, notes: list[str]
) -> tuple[list[Sheet], JobMoves]:
    """Returns the sheets without their tables of moves, each of which ends a sheet, and those."""
    moves, others, has_table = _Moves(problem, notes), [], False
    for sheet in sheets:
        top = next(_heading_rows(sheet), None)
        if top is None or sheet.hidden:
            others.append(sheet)
            continue
        has_table = True
        _read_table(sheet, top, moves)
        if top:
            others.append(crop(sheet, extent(sheet)._replace(bottom=sheet.row_numbers[top - 1])))
    if not has_table and problem.most_jobs_moved:
        notes.append(_NO_TABLE)
    return others, moves.all()


def _heading_rows(sheet: Sheet) -> Iterator[int]:
    for index, row in enumerate(sheet.rows):
        words = {cell.casefold() for cell in row if isinstance(cell, str)}
        if JOB in words and name_key(NEW_START) in map(name_key, words):
            yield index


def _read_table(sheet: Sheet, top: int, moves: "_Moves") -> None:
    keys = [name_key(cell) for cell in sheet.rows[top]]
    values = ShiftValues(moves.slot_minutes, moves.notes)
    for number, cells in zip(sheet.row_numbers[top + 1 :], sheet.rows[top + 1 :], strict=True):
        row = dict(zip(keys, map(cell_text, cells), strict=True))
        name, start, days = (row.get(name_key(key), "") for key in (JOB, NEW_START, DAYS_LATER))
        try:
            time = None if is_nothing(start) else values.time(start)
            if time is not None and (job := moves.job(name)):
                moves.add(job, _minutes(job, time, days, moves))
        except TableError as fault:
            place = f"sheet {quoted(sheet.name)}, " * bool(sheet.name)
            raise TableError(f"{place}row {number}: {fault.message}", fault.hint) from None


def _minutes(job: Job, start: int, days: str, moves: "_Moves") -> int:
    if days:
        if days not in ("-1", "0", "1", "+1"):
            raise TableError(f'"{DAYS_LATER}" is {quoted(days)}', "write -1, 0 or 1")
        return start + int(days) * DAY_MINUTES - job.start
    near = nearest_move(job, start)
    far = near - DAY_MINUTES if near > 0 else near + DAY_MINUTES
    if near / moves.slot_minutes in job.moves or far / moves.slot_minutes not in job.moves:
        return near
    way = f"{duration_text(abs(far))} {'later' if far > 0 else 'earlier'}"
    moves.notes.append(f"{clock(start)} for job {quoted(job.name)} was read as {way}.")
    return far


def _key(name: str) -> str:
    """Ignores case, and the quote that our CSV puts before a name that looks like a formula."""
    return name_key(printable(name).lstrip("'"))


class _Moves:
    def __init__(self, problem: Problem, notes: list[str]) -> None:
        self.slot_minutes, self.notes = problem.calendar.slot_minutes, notes
        self._jobs = problem.jobs
        self._by_name = {job.name: job for job in problem.jobs}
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
        slots, rest = divmod(minutes, self.slot_minutes)
        if rest:
            moved, slot = duration_text(abs(minutes)), duration_text(self.slot_minutes)
            message = f"job {quoted(job.name)} moves by {moved} from {clock(job.start)}"
            raise TableError(message, f"a job moves in whole slots of {slot}")
        if self._slots.setdefault(job.name, slots) != slots:
            hint = "it moves alike on all its days: keep one row"
            raise TableError(f"job {quoted(job.name)} has two new starts", hint)

    def all(self) -> JobMoves:
        if self._strangers:
            names = listed(self._strangers, "or", most=_MOST_NAMED)
            self.notes.append(f"The spec has no job {names}, whose move was left out.")
        return tuple(self._slots.get(job.name, 0) for job in self._jobs)

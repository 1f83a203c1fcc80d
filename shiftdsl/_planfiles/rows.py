"""One row of a typed plan: its shift, and its people by skill and day."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from shiftdsl._basics.calendar import DAY_MINUTES, clock, duration_text, end_clock
from shiftdsl._basics.text import listed, quoted
from shiftdsl._planfiles.breaks import MOST_BREAK_HOURS, with_breaks
from shiftdsl._planfiles.layout import PeopleColumn, PlanLayout
from shiftdsl._planfiles.names import Days, Names, day_text, unknown
from shiftdsl._planfiles.table import Row
from shiftdsl._planfiles.turns import STAGGERED, Turns, with_turns, written_turns
from shiftdsl._planfiles.values import (
    PlanValues,
    is_nothing,
    read_people,
    says_half_of_day,
    split_stretch,
)
from shiftdsl._planfiles.work import Work
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.grid import TableError
from shiftdsl._tables.headings import Heading, Role
from shiftdsl._tables.times import NOON, TWELVE_HOUR_TIMES, read_stamp, serial_stamp

EVERY_DAY_NOTE = "The plan names no days, so its people work on every day of the spec."


@dataclass
class _BreakFaults:
    """Where it has `notes`, a TableError ends only the block, and is noted."""

    notes: list[str] | None

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, fault: BaseException | None, traceback: object) -> bool:
        if self.notes is None or not isinstance(fault, TableError):
            return False
        self.notes.append(f"Some of the given breaks were left out: {fault.message}.")
        return True


def _as_date(text: str) -> str:
    """A spreadsheet's date that has lost its format is a number such as 46083."""
    stamp = serial_stamp(int(text)) if len(text) == 5 and text.isdecimal() else None
    return day_text(stamp) if stamp else text


@dataclass
class RowReader:
    problem: Problem
    layout: PlanLayout
    names: Names
    values: PlanValues
    needs_breaks: bool = True  # else those that cannot be read are left out
    # What a sheet's name, a heading between the rows or the row above has said.
    skill: str = ""
    day: str = ""

    def read(self, row: Row) -> list[Work]:
        shift = self._shift(row)
        template = self.names.template(self._cell(row, "template"))
        self._follow(row)
        work = []
        for count, people in self._people(row):
            for day in (count.days or self._days()) if people else ():
                own = Work(shift, template, self._skill(count), day, people)
                work += self._staggered(own, row, count)
        return work

    def _staggered(self, work: Work, row: Row, count: PeopleColumn) -> list[Work]:
        """The people of one cell, with the breaks that the row says they take in turn."""
        column = self.layout.turns.get(count.column)
        text = "" if column is None or is_nothing(row[column]) else row[column]
        if not text:
            cells = (row[c] for parts in self.layout.breaks for c, _ in parts.values())
            return [work._replace(is_guess=STAGGERED in map(str.casefold, cells))]
        if work.shift.breaks:
            hint = f"write {STAGGERED} as its breaks, or empty the other cell"
            raise TableError("it has both breaks for everyone and who goes when", hint)
        with self._reading_breaks():
            breaks = [self._turns(work.shift, turns) for turns in written_turns(text)]
            return list(with_turns(work, breaks, self.values.notes))
        return [work._replace(is_guess=True)]

    def _turns(self, shift: Shift, written: list[tuple[str, int]]) -> Turns:
        turns: Turns = Counter()
        for text, people in written:
            taken, *others = with_breaks(shift, [text], self.values, self.problem).breaks
            if others:
                raise TableError(f"{quoted(text)} is not one time", "put a comma between times")
            turns[taken] += people
        return turns

    def _reading_breaks(self) -> _BreakFaults:
        return _BreakFaults(None if self.needs_breaks else self.values.notes)

    def _cell(self, row: Row, role: Role) -> str:
        return row[self.layout.columns[role]] if role in self.layout.columns else ""

    def _follow(self, row: Row) -> None:
        """Takes the row's skill and day. A blank one is that of the row above."""
        skill = self._cell(row, "skill")
        day = " ".join(dict.fromkeys(_as_date(row[c]) for c in self.layout.day_columns)).strip()
        stamp = read_stamp(self._cell(row, "start") or self._cell(row, "times"))
        if not day and stamp and (stamp.date or stamp.weekday):
            day = day_text(stamp)
        if self.skill and not skill and "skill" in self.layout.columns:
            self.values.notes.append("A blank skill was read as the one above it.")
        if self.day and not day and self.layout.day_columns:
            self.values.notes.append("A blank day was read as the one above it.")
        self.skill, self.day = skill or self.skill, day or self.day

    def _skill(self, count: PeopleColumn) -> int:
        skills = self.problem.skills
        if count.skill is not None:
            return count.skill
        if self.skill:
            if (skill := self.names.skill(self.skill)) is None:
                raise unknown("skill", self.skill, skills)
            return skill
        if len(skills) > 1:
            hint = f"add a column headed skill, or a column for each of {listed(skills)}"
            raise TableError("it does not say which skill its people have", hint)
        return 0

    def _days(self) -> Days:
        if self.day:
            return self.names.days_of_row(self.day)
        if len(self.problem.calendar.days) > 1:
            if self.layout.day_columns:
                raise TableError("it has no day", "write one day, a range as mon..fri, or all")
            self.values.notes.append(EVERY_DAY_NOTE)
        return self.problem.calendar.working_days

    def _people(self, row: Row) -> list[tuple[PeopleColumn, int]]:
        counts, total = self.layout.counts, self.layout.total
        if not counts:
            return [(PeopleColumn(0), 1)]
        if not any(row[count.column] for count in counts):
            raise TableError("it gives no number of people", "write 0 for nobody")
        people = [read_people(row[count.column]) for count in counts]
        if total is not None and row[total] and read_people(row[total]) != sum(people):
            heading = quoted(self.layout.headings[total])
            raise TableError(f"its people add up to {sum(people):,}, but {heading} is {row[total]}")
        return list(zip(counts, people, strict=True))

    def _shift(self, row: Row) -> Shift:
        first, last = self._cell(row, "start"), self._cell(row, "end")
        if "times" in self.layout.columns:
            text = self._cell(row, "times")
            if not (stretch := split_stretch(text)):
                raise TableError(f"{quoted(text)} is not a start and an end", "write 06:00-14:00")
            first, last = stretch
        if not first:
            raise TableError("it has no start")
        start = self.values.time(first)
        if start > DAY_MINUTES or (start == DAY_MINUTES and len(self.problem.calendar.days) > 1):
            hint = f"write {clock(start)}, on the day on which the shift starts"
            raise TableError(f"{quoted(first)} is not a time of the day", hint)
        start %= DAY_MINUTES
        length = self._length(row, has_end=bool(last))
        minutes = self._until(start, first, last, length) if last else length
        if minutes is None:
            raise TableError("it has no end")
        if not 0 < minutes <= DAY_MINUTES:
            raise TableError(f"a shift cannot last {duration_text(minutes)}")
        shift = Shift(start, minutes)
        with self._reading_breaks():
            texts = [text for text in self._break_texts(row) if text.casefold() != STAGGERED]
            shift = with_breaks(shift, texts, self.values, self.problem)
        if length not in (None, shift.minutes, shift.worked_minutes):
            found = f"{clock(start)} to {end_clock(start + minutes)} is {duration_text(minutes)}"
            hint = "correct one of them, or remove the column of lengths"
            raise TableError(f"{found}, but its length is {duration_text(length or 0)}", hint)
        if not last and shift.breaks and self.layout.length.part == "bare":
            self.values.notes.append("The shifts' lengths were taken to include their breaks.")
        return shift

    def _length(self, row: Row, has_end: bool) -> int | None:
        text = self._cell(row, "length")
        # Beside an end, a column headed just "hours" may well be the sum over its people.
        if not text or (has_end and self.layout.length.part == "bare"):
            return None
        return self.values.duration(text, self.layout.length.unit, most_hours=24)

    def _until(self, start: int, first: str, last: str, length: int | None) -> int:
        end = self.values.time(last)
        minutes = end - start if end > start else end + DAY_MINUTES - start
        may_be_pm = 0 < end <= start < TWELVE_HOUR_TIMES.stop and not says_half_of_day(last)
        is_sure = length is not None or not may_be_pm
        if is_sure or any(shift.minutes == minutes for shift in self.problem.shifts):
            return minutes
        raise TableError(
            f"{quoted(first)} to {quoted(last)} would last {duration_text(minutes)}",
            f"write {clock(end + NOON)} for the same day, or add a column of lengths",
        )

    def _break_texts(self, row: Row) -> Iterator[str]:
        """Each break as one text, also where it is spread over columns."""
        for columns in self.layout.breaks:
            parts = {part: row[c] for part, (c, _) in columns.items() if not is_nothing(row[c])}
            start, whole = parts.get("start"), parts.get("")
            if start and whole and not parts.keys() & {"end", "length"}:
                yield f"{start} for {self._break_minutes(whole, columns[''][1])}m"
            elif not (start := start or whole):
                length = parts.get("length", "0")
                if "end" in parts or self._break_minutes(length, Heading("break")):
                    raise TableError("a break has no start", "add a column headed break start")
            elif "end" in parts:
                yield f"{start}-{parts['end']}"
            elif "length" in parts and not split_stretch(start):
                yield f"{start} for {self._break_minutes(parts['length'], columns['length'][1])}m"
            else:
                yield start

    def _break_minutes(self, text: str, heading: Heading) -> int:
        return self.values.duration(text, heading.unit, MOST_BREAK_HOURS)

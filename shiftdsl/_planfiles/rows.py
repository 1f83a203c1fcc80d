"""Reads one row of a typed plan: its shift, and its people by role and day."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.text import listed, quoted
from shiftdsl._planfiles.breaks import with_turns, written_turns
from shiftdsl._planfiles.shifts import ShiftReader, code_advice
from shiftdsl._planfiles.work import Person, Work
from shiftdsl._problem.duties import Shift
from shiftdsl._tables.cells.headings import STAGGERED
from shiftdsl._tables.cells.names import Days, day_text, restored_date, unknown
from shiftdsl._tables.cells.shift_cells import (
    CROSSES,
    Row,
    is_absence,
    is_mark,
    is_nothing,
    is_off,
    read_people,
)
from shiftdsl._tables.cells.times import read_stamp
from shiftdsl._tables.cells.words import folded
from shiftdsl._tables.columns.shift_layout import PeopleColumn, week_number
from shiftdsl._tables.grid import TableError

EVERY_DAY_NOTE = "The plan names no days, so its people work on every day of the spec."


@dataclass
class RowReader(ShiftReader):
    # The current skill and day, from the sheet's name, a section heading or an earlier row.
    skill: str = ""
    day: str = ""
    week: str = ""

    def read(self, row: Row, further_breaks: Sequence[Row] = ()) -> list[Work]:
        if (column := self.layout.code_column) is not None:
            row = [*row[:column], self._spelt_out(row[column]), *row[column + 1 :]]
        template = self.names.template(self._cell(row, "template"))
        if self.layout.roster:
            self.follow(row)
            return self._roster_row(row, template)
        shift = None if self._is_absent(row) else self._shift(row, further_breaks)
        self.follow(row)
        work = []
        for count, people in self._people(row):
            days = count.days or (self._days() if people else ())
            if not (people and shift):
                continue
            for day in days:
                own = Work(shift, template, self._role(count.role), day, people)
                work += self._staggered(self._dated(own, count), row, count)
        return work

    def _is_absent(self, row: Row) -> bool:
        """Some programs keep a shift's times when its person is away."""
        for column in self.layout.status_columns:
            if self.names.template_index(text := row[column]) is None:
                if text == "off":
                    self.notes.append("A row with times that says off was left out.")
                    return True
                if len(text) > 1 and is_absence(text) and "start" in self.layout.columns:
                    hint = f"{code_advice(text, 'off')}, or {self.layout.advice(column)}"
                    raise TableError(f"it has times, but says {quoted(text)}", hint)
        return False

    def _dated(self, work: Work, count: PeopleColumn) -> Work:
        is_own = count.days or self.layout.roster
        when = self.names.date_of(self.layout.headings[count.column] if is_own else self.day)
        return work._replace(date=when, week=", ".join(filter(None, (self.week, count.week))))

    def person(self, row: Row, number: int) -> Person | None:
        """Returns None for a mere head count. A roster's row needs no name to be a person."""
        layout = self.layout
        name = " ".join(filter(None, (row[column] for column in layout.persons)))
        if "people" in layout.columns and self._cell(row, "people") != "1":
            name = ""
        # Our hand-out sheet numbers its people anew each day, so a number identifies nobody.
        is_turn = name.isdecimal() and layout.headings[layout.persons[0]] == "person"
        is_one = all(row[count.column] == "1" for count in layout.counts)
        if not (layout.roster or (name and is_one and not is_turn)):
            return None
        week = week_number(row[layout.week or 0]) or 0 if layout.is_rota else None
        return Person(name, number, layout.table.sheet.prefix, self._roster_days, week)

    @cached_property
    def _roster_days(self) -> Days:
        """The days of a roster's columns, if each follows the one before it."""
        cycle = len(self.problem.calendar.days)
        days = tuple(day for count in self.layout.roster for day in count.days or ())[:cycle]
        return days if all((before + 1) % cycle == day for before, day in pairwise(days)) else ()

    def week_off(self, row: Row) -> Work:
        """Returns a stand-in for a rota's week, so that one without any work counts too."""
        self.follow(row)
        return Work(Shift(0, 0), None, self._role(None), 0, people=0)

    def _roster_row(self, row: Row, template: str | None) -> list[Work]:
        work: list[Work] = []
        for count in self.layout.roster:
            text, heading = self._spelt_out(row[count.column]), self.layout.headings[count.column]
            is_template = self.names.template_index(text) is not None
            if not is_template and self._is_day_off(text):
                continue
            people = self._people_in_roster(row)
            is_own = self.layout.has_only_marks or (is_mark(text) and not is_template)
            if is_own and self.layout.has_shifts:
                shifts, named, role = list(filter(None, [self._shift(row)])), None, None
            else:
                shifts, named, role = self._shifts_in_cell(text, heading, row)
            role = self._role(count.role if role is None else role)
            days = count.days or self.names.days_of_row(heading, count.week)
            own = (Work(s, named or template, role, d, people) for d in days for s in shifts)
            work += (self._dated(each, count) for each in own if people)
        return work

    def has_code(self, row: Row) -> bool:
        columns = [*(count.column for count in self.layout.roster), self.layout.code_column]
        return any(self._spelt_out(row[c]) != row[c] for c in columns if c is not None)

    def _spelt_out(self, text: str) -> str:
        """Reads a template's initials as its name. Refuses a day off that could be a shift."""
        if self.layout.has_only_marks or self.names.template_index(text) is not None:
            return text
        name = self.names.template_of_code(text)
        is_plain = text.upper() == "N" or not (is_off(text) or is_mark(text))
        may_be_mark = self.layout.has_shifts and self.layout.roster
        if name and is_plain and not may_be_mark:
            self.notes.append(f"{quoted(text)} was read as template {quoted(name)}.")
            return name
        if not is_absence(text) or is_nothing(text):
            return text
        alike = self.names.templates_like(text)
        if text.upper() == "N":
            nights = (n for n, own in sorted(self._shifts_of.items()) if any(map(_is_night, own)))
            alike += (self.names.templates[number] for number in nights)
        if alike and not may_be_mark:
            message = f"{quoted(text)} may be template {quoted(alike[0])}, or a day off"
            raise TableError(message, code_advice(text, alike[0], "22:00..06:00", "off"))
        self.notes.append(f"{quoted(text)} was read as a day off.")
        return text

    def _is_day_off(self, text: str) -> bool:
        if folded(text) not in CROSSES:
            return is_off(text)
        meaning = "worked" if self.layout.works_crosses else "off"
        self.notes.append(f"{quoted(text)} was read as a day {meaning}.")
        return not self.layout.works_crosses

    def _people_in_roster(self, row: Row) -> int:
        if "people" not in self.layout.columns:
            return 1
        if not (text := self._cell(row, "people")):
            raise TableError("it gives no number of people", "write 0 for nobody")
        if text.isalpha() and not is_nothing(text):
            line = self.layout.advice(self.layout.columns["people"], "name")
            hint = f"if each row is one person, {line}"
            raise TableError(f"{quoted(text)} is not a number of people", hint)
        return read_people(text)

    def _staggered(self, work: Work, row: Row, count: PeopleColumn) -> list[Work]:
        """Splits one cell's people by the staggered breaks that the row gives for them."""
        column = self.layout.turns.get(count.column)
        text = "" if column is None or is_nothing(row[column]) else row[column]
        if not text:
            cells = (row[column] for column in self.layout.break_columns)
            return [work._replace(is_guess=STAGGERED in map(str.casefold, cells))]
        if work.shift.breaks:
            hint = f"write {STAGGERED} as its breaks, or empty the other cell"
            raise TableError("it has both breaks for everyone and who goes when", hint)
        with self._reading_breaks():
            breaks = list(written_turns(text, work.shift, self.values, self.problem))
            return list(with_turns(work, breaks, self.notes))
        return [work._replace(is_guess=True)]

    def follow(self, row: Row) -> None:
        """Updates `skill` and `day` from the row. A blank cell keeps the value from above."""
        skill = self._cell(row, "skill")
        parts = dict.fromkeys(restored_date(row[column]) for column in self.layout.day_columns)
        day = " ".join(parts).strip()
        stamp = read_stamp(self._cell(row, "start") or self._cell(row, "times"))
        if not day and stamp and (stamp.date or stamp.weekday):
            day = day_text(stamp)
        if self.skill and not skill and "skill" in self.layout.columns:
            self.notes.append("A blank skill was read as the one above it.")
        if self.day and not day and self.layout.day_columns:
            self.notes.append("A blank day was read as the one above it.")
        self.skill, self.day = skill or self.skill, day or self.day
        if self.layout.day_columns and not self.layout.has_columns_of_days:
            self.names.date_of(self.day)  # a day without work still belongs to its week
        if (column := self.layout.week) is not None and row[column] and not self.layout.is_rota:
            self.week = f"week {week_number(row[column]) or row[column]}"

    def _role(self, named: int | None) -> int:
        roles = self.names.roles
        if named is not None:
            return named
        if self.skill:
            if (role := self.names.role(self.skill)) is None:
                raise unknown("skill", self.skill, roles, code_advice(self.skill, roles[0]))
            return role
        if not self.names.has_one_skill:
            hint = f"name the column that has {listed(roles, 'or')}: add `skill 2`, with its number"
            raise TableError("it does not say which skill its people have", hint)
        if len(roles) > 1:
            self.notes.append(f"People without a role were counted as {quoted(roles[0])}.")
        return 0

    def _days(self) -> Days:
        if self.day:
            return self.names.days_of_row(self.day, self.week)
        if len(self.problem.calendar.days) > 1:
            if self.layout.day_columns:
                raise TableError("it has no day", "write one day, a range as mon..fri, or all")
            self.notes.append(EVERY_DAY_NOTE)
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


def _is_night(shift: Shift) -> bool:
    return not 3 * 60 < shift.start <= DAY_MINUTES - shift.minutes

"""Reads a typed shift from a row's columns, a roster's cell or a template's name."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain

from shiftdsl._basics.calendar import DAY_MINUTES, clock, duration_text, end_clock
from shiftdsl._basics.text import quoted
from shiftdsl._plan.crews import options_like
from shiftdsl._plan.rules import shift_text
from shiftdsl._planfiles.breaks import MOST_BREAK_HOURS, with_breaks
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.cells.headings import STAGGERED, Heading, Role
from shiftdsl._tables.cells.names import unknown
from shiftdsl._tables.cells.shift_cells import (
    Row,
    ShiftValues,
    is_nothing,
    is_off,
    plain_time,
    says_half_of_day,
    shift_cell,
    split_stretch,
)
from shiftdsl._tables.cells.times import NOON, TWELVE_HOUR_TIMES, read_time
from shiftdsl._tables.columns.shift_layout import ShiftLayout
from shiftdsl._tables.grid import TableError
from shiftdsl._tables.structure.regions import spec_text

_DATE_BEFORE = re.compile(r"^\d+([-/.])\w+\1\d+,?[ T](?=\d+:)")


def _lasting(start: int, minutes: int) -> Shift:
    if not 0 < minutes <= DAY_MINUTES:
        raise TableError(f"a shift cannot last {duration_text(minutes)}")
    return Shift(start, minutes)


def code_advice(text: str, *meanings: str) -> str:
    return "add " + " or ".join(f"`code {spec_text(text)} is {each}`" for each in meanings)


def _times_advice(text: str) -> str:
    if text != text.strip("-"):
        return "give it both a start and an end"
    if ":" in text and plain_time(text) is not None:
        return f"put its end beside it or below it, or {code_advice(text, '06:00..14:00')}"
    return f"{code_advice(text, 'off', '06:00..14:00')}, with its times or its template"


@dataclass
class ShiftReader:
    problem: Problem
    layout: ShiftLayout
    needs_breaks: bool  # if False, unreadable breaks are left out

    def __post_init__(self) -> None:
        self.names, self.notes = self.layout.names, self.layout.notes
        self.values = ShiftValues(self.problem.calendar.slot_minutes, self.notes)

    @cached_property
    def _shifts_of(self) -> dict[int, set[Shift]]:
        """Each template's shifts."""
        found, problem = defaultdict[int, set[Shift]](set), self.problem
        for option in problem.options:
            for template in problem.contracts[option.contract].templates:
                found[template].add(problem.shifts[option.shift])
        return found

    @contextmanager
    def _reading_breaks(self) -> Iterator[None]:
        try:
            yield
        except TableError as fault:
            if self.needs_breaks:
                raise
            self.notes.append(f"Some of the given breaks were left out: {fault.message}.")

    def _cell(self, row: Row, role: Role) -> str:
        return row[self.layout.columns[role]] if role in self.layout.columns else ""

    def _shift(self, row: Row, further_breaks: Sequence[Row] = ()) -> Shift | None:
        """Returns None for a day off that is written with times."""
        first, last = self._cell(row, "start"), self._cell(row, "end")
        named = self.names.template_index(self._cell(row, "times") or self._cell(row, "template"))
        if named is not None and not self.layout.columns.keys() & {"start", "end"}:
            return self._with_breaks(self._only_shift(named), self._break_texts(row))
        if not self.layout.columns.keys() & {"start", "times"}:
            label = self._cell(row, "template")
            raise unknown("template", label, self.names.templates, _times_advice(label))
        if "times" in self.layout.columns:
            text = self._cell(row, "times")
            if not (stretch := split_stretch(text)):
                raise TableError(f"{quoted(text)} is not a start and an end", _times_advice(text))
            first, last = stretch
        if not first:
            raise TableError("it has no start")
        if first.isalpha() and read_time(first) is None:
            raise TableError(f"{quoted(first)} is not a time", code_advice(first, "off"))
        if self._is_no_shift(first, last, self._cell(row, "length")):
            return None
        start = self._start(first)
        length = self._length(row, has_end=bool(last))
        minutes = self._until(start, first, last, length) if last else length
        if minutes is None:
            raise TableError("it has no end")
        texts = chain(self._break_texts(row), *(self._breaks_of(x, row) for x in further_breaks))
        shift = self._with_breaks(_lasting(start, minutes), texts)
        if length not in (None, shift.minutes, shift.worked_minutes):
            found = f"{clock(start)} to {end_clock(start + minutes)} is {duration_text(minutes)}"
            hint = f"correct one of them, or {self.layout.advice(self.layout.columns['length'])}"
            raise TableError(f"{found}, but its length is {duration_text(length or 0)}", hint)
        if not last and shift.breaks and self.layout.length.part == "bare":
            self.notes.append("The shifts' lengths were taken to include their breaks.")
        return shift

    def _shifts_in_cell(
        self, text: str, day: str, row: Row
    ) -> tuple[list[Shift], str | None, int | None]:
        """Returns the shifts in a roster's cell, and the template and role that it names."""
        if (number := self.names.template_index(text)) is not None:
            shift = self._with_breaks(self._only_shift(number), self._break_texts(row))
            return [shift], self.names.templates[number], None
        cell = shift_cell(text)
        label = cell.before if cell and self.names.template_index(cell.before) is None else ""
        if not cell or (label and is_off(label)):
            message = f"{quoted(text)} under {quoted(day)} is not a shift"
            raise TableError(message, _times_advice(text))
        if self._is_no_shift(*cell.times, ""):
            return [], None, None
        template, role, rest = None, None, cell.after
        for label in filter(None, (cell.before, cell.after)):
            if self.names.template_index(label) is not None:
                template = self.names.template(label)
            elif self.names.role(label) is not None:
                role = self.names.role(label)
            elif label is cell.after:
                continue
            else:
                self.notes.append(f"Before a shift, {quoted(label)} was passed over.")
            rest = "" if label is cell.after else rest
        shift = self._stretch(*cell.times)
        if parts := self._split_shift(shift, rest):
            return parts, template, role
        texts = [rest] if rest else self._break_texts(row)
        return [self._with_breaks(shift, texts)], template, role

    def _is_no_shift(self, first: str, last: str, length: str) -> bool:
        """Programs write a day off as 00:00-00:00. It is 24 hours only if something says so."""
        is_zero = bool(re.fullmatch(r"[0:.,]+", length))
        if not last or first != last or not (is_zero or self.values.time(first) == 0):
            return False
        if length and not is_zero and self.values.duration(length, None, 24) != DAY_MINUTES:
            raise TableError(f"it has the length {quoted(length)}, but no times", "fill them in")
        if not is_zero and (length or options_like(self.problem, Shift(0, DAY_MINUTES))):
            return False
        self.notes.append(f"{quoted(f'{first}-{last}')} was read as a day off.")
        return True

    def _breaks_of(self, row: Row, host: Row) -> Iterator[str]:
        """Yields the breaks of a row that belongs to another's shift."""
        times = [row[column] for column in self.layout.time_columns]
        if any(times) and times != [host[column] for column in self.layout.time_columns]:
            yield "-".join(_DATE_BEFORE.sub("", text) for text in times)
        else:
            yield from self._break_texts(row)

    def _split_shift(self, shift: Shift, rest: str) -> list[Shift]:
        """Reads `08:00-12:00 & 14:00-18:00` as one shift if the spec has it, or else as two."""
        second = shift_cell(rest)
        if not second or second.before not in ("", "&", "+", "and") or second.after:
            return []
        with suppress(TableError):
            with_breaks(shift, [rest], self.values, self.problem)
            return []
        later = self._stretch(*second.times)
        resumed = (later.start - shift.start) % DAY_MINUTES
        if resumed <= shift.minutes or later.start < shift.start:
            return []
        pause = shift.minutes, resumed - shift.minutes
        whole = _lasting(shift.start, resumed + later.minutes)._replace(breaks=(pause,))
        if options_like(self.problem, whole):
            return [whole]
        self.notes.append("Two stretches in one cell were read as two shifts.")
        return [shift, later]

    def _stretch(self, first: str, last: str) -> Shift:
        """Reads a start and an end. `9-5` ends at 17:00 if the spec has only that reading."""
        start, end = self._start(first), self.values.time(last)
        by_day = Shift(start, end + NOON - start)
        is_open = end <= start and not says_half_of_day(last) and not last.startswith("0")
        by_night = Shift(start, end + DAY_MINUTES - start)
        fits = partial(options_like, self.problem)
        if is_open and fits(by_day) and not fits(by_night):
            self.notes.append(f"{quoted(f'{first}-{last}')} was read as {shift_text(by_day)}.")
            return by_day
        return _lasting(start, self._until(start, first, last, None))

    def _only_shift(self, template: int) -> Shift:
        """Returns a template's only shift, without breaks if the template lets them vary."""
        shifts = self._shifts_of[template]
        if len(shifts) > 1:
            shifts = {shift._replace(breaks=()) for shift in shifts}
        if len(shifts) != 1:
            name = quoted(self.names.templates[template])
            found = f"template {name} has {len(shifts):,} shifts"
            hint = f"add `code {name} is 06:00..14:00`, with your own times"
            raise TableError(f"{found}, so its name does not say when", hint)
        return min(shifts)

    def _with_breaks(self, shift: Shift, texts: Iterable[str]) -> Shift:
        with self._reading_breaks():
            given = [text for text in texts if text.casefold() != STAGGERED]
            return with_breaks(shift, given, self.values, self.problem) if given else shift
        return shift

    def _start(self, first: str) -> int:
        start = self.values.time(first)
        if start > DAY_MINUTES or (start == DAY_MINUTES and len(self.problem.calendar.days) > 1):
            hint = f"write {clock(start)}, on the day on which the shift starts"
            raise TableError(f"{quoted(first)} is not a time of the day", hint)
        return start % DAY_MINUTES

    def _length(self, row: Row, has_end: bool) -> int | None:
        text = self._cell(row, "length")
        # If the row has an end, a column headed just "hours" may be the total for all its people.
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
        """Yields each break as one text, even if it is spread over several columns."""
        for columns in self.layout.breaks:
            cells = ((part, _DATE_BEFORE.sub("", row[c])) for part, (c, _) in columns.items())
            parts = {part: text for part, text in cells if not is_nothing(text)}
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

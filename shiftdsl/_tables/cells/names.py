"""Recognises the spec's roles, days and templates, however a planner types them."""

import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import NamedTuple

from shiftdsl._basics.calendar import Calendar
from shiftdsl._basics.diagnostics import unknown_name
from shiftdsl._basics.text import initials, quoted
from shiftdsl._language.spec import PlanLines
from shiftdsl._tables.cells.dates import (
    ORDERS,
    WrittenDay,
    as_date,
    check_short_years,
    possible_orders,
)
from shiftdsl._tables.cells.times import UNTIL, Stamp, WrittenDate, read_stamp, serial_stamp
from shiftdsl._tables.cells.words import folded, read_weekdays, tokens, weekday_words
from shiftdsl._tables.grid import TableError

Days = tuple[int, ...]

_EVERY_DAY = {"all", "all days", "daily", "every day", "each day"}
_PARTS_OF_A_WEEK = {"weekday": (0, 1, 2, 3, 4), "weekend": (5, 6)}
_ENGLISH = re.compile("mon|tue|wed|thu|fri|sat|sun")
_YEAR = "give the year: add `dates 2026-03-02..2026-03-29`, with your own dates"
# What may stand beside a weekday: "Mon 2nd", "Wk2 Mon" or "Mon 2nd (holiday)".
_DAY_NUMBER = re.compile(
    r"(?i)(?:^|[\s,.]+)\(?(?:w(?:ee)?k? ?)?[0-3]?\d(?:st|nd|rd|th|er)?\.?\)?(?:\s+|$)"
)
_REMARK = re.compile(r"\s*\([^\d()]*\)$")
_LIST = re.compile(r" ?(?:[,;/&+]| and ) ?")


def find_name(text: str, names: Sequence[str]) -> int | None:
    """Returns the index of `text`, or of the one name that differs in case, spacing or plural."""
    if text in names:
        return names.index(text)
    key = " ".join(tokens(text))
    keys = [" ".join(tokens(name)) for name in names]
    for spellings in ({key}, {key.removesuffix("s"), key.removesuffix("es"), f"{key}s"}):
        if found := [index for index, name in enumerate(keys) if name in spellings]:
            return found[0] if len(found) == 1 and key else None
    return None


def is_a_day(text: str) -> bool:
    """Returns whether the text is a weekday or a date, whatever days the spec has."""
    stamp = read_stamp(text)
    # A workbook's date may come with 00:00.
    return bool(
        stamp and (stamp.start is None or (stamp.date and (stamp.start, stamp.end) == (0, None)))
    )


def day_text(stamp: Stamp) -> str:
    """Formats a stamp's weekday and date as text that `Names.days` can read."""
    if stamp.date is None:
        return stamp.weekday
    year, month, day, mark = stamp.date
    written = f"{day}{mark}{month}{mark}{year:04}" if mark else f"{year:04}-{month:02}-{day:02}"
    return f"{stamp.weekday} {written}".strip()


def restored_date(text: str) -> str:
    """Turns a spreadsheet's unformatted date, such as 46083, into `2026-03-02`."""
    stamp = serial_stamp(int(text)) if len(text) == 5 and text.isdecimal() else None
    return day_text(stamp) if stamp else text


def unknown(kind: str, text: str, names: Iterable[str], way_out: str = "") -> TableError:
    diagnostic = unknown_name(kind, text, names, None)
    hint = f"{diagnostic.hint}{' Or' if '?' in (diagnostic.hint or '') else ', or'} {way_out}"
    return TableError(diagnostic.message, hint if way_out else diagnostic.hint)


class SpecNames(NamedTuple):
    calendar: Calendar
    roles: Sequence[str]  # each skill is also the role of its own people
    templates: Sequence[str]
    has_one_skill: bool
    lines: PlanLines = PlanLines()


class Names:
    """Finds a spec's names in a file's cells.

    `texts` are the cells. They show the weekdays' language, and whether dates have the day first.
    """

    def __init__(self, spec: SpecNames, texts: Collection[str]) -> None:
        self._texts = texts
        self.calendar, self.roles, self.templates, self.has_one_skill, self.lines = spec
        found = {word for text in texts for word in tokens(text)} & weekday_words()
        # A lone word such as "Man" or "Per" is not enough to assume weekdays in another language.
        weekdays = found - {"to"} if len(found - {"to"}) > 1 else filter(_ENGLISH.match, found)
        self._weekdays = read_weekdays(weekdays)
        self._weekdays |= {w: d for w, d in read_weekdays(found).items() if w == "to"}
        self._period = None if self.lines.dates_are_optional else self.lines.dates
        self.dates: set[date] = set()  # that `date_of` has found
        self._without_year: dict[tuple[str, int], object] = {}
        self._only_day = ""

    def template(self, text: str) -> str | None:
        """Returns the spec's name for a template. An unknown name is kept, as the shift's label."""
        index = self.template_index(text)
        return self.templates[index] if index is not None else text.removeprefix("'") or None

    def template_index(self, text: str) -> int | None:
        return find_name(text, self.templates)

    def role(self, text: str) -> int | None:
        return find_name(text, self.roles)

    def days(self, text: str) -> Days | None:
        """Reads a day, a list or a range. Returns None for other text, or in a one-day spec."""
        if len(self.calendar.days) == 1:
            return None
        if found := self._run_of_days(text):
            return found
        for parts in (_LIST.split(folded(text)), folded(text).split()):
            runs = [self._run_of_days(part) for part in parts if part]
            if runs and all(runs):
                return tuple(sorted({day for run in runs for day in run or ()}))
        return None

    def days_of_row(self, text: str, week: str = "") -> Days:
        """Reads a row's days. Refuses unknown days, and different ones that would be added up."""
        stamp, is_dated = read_stamp(text), self.date_of(text) is not None
        if len(self.calendar.days) == 1:
            self._only_day = self._only_day or text
            if folded(text) != folded(self._only_day) and not is_dated:
                both = f"{quoted(self._only_day)} and {quoted(text)}"
                hint = "choose one day with `where`, or give the spec `days mon..sun`"
                raise TableError(f"{both} are different days, but the spec has only one", hint)
            return (0,)
        written = stamp.date if stamp and not is_dated else None
        hint = "add `date_order dmy` or `date_order mdy`" if written and written.year else _YEAR
        if (days := self.days(text)) is None:
            if written and self.calendar.is_week:
                raise TableError(f"the weekday of {quoted(text)} is unclear", hint)
            raise unknown("day", text, self.calendar.days)
        if in_month := None if stamp else _DAY_NUMBER.search(text):
            hint = 'choose one week: add `cells "A1:H20"`, with its own cells'
        which = written or (in_month and in_month[0])
        if which and self._without_year.setdefault((week, days[0]), which) != which:
            raise TableError(f"{quoted(text)} is a second {self.calendar.days[days[0]]}", hint)
        return days

    def date_of(self, text: str) -> date | None:
        """Reads the date of a row or a column, and keeps it in `dates`."""
        if (when := self.date_in(text)) and (self.calendar.is_week or len(self.calendar.days) == 1):
            self.dates.add(when)
            return when
        return None

    def date_in(self, text: str) -> date | None:
        """Returns the date that a text has in every order that fits the file."""
        if not ((stamp := read_stamp(text)) and stamp.date and (stamp.date.year or self._period)):
            return None
        dates = self._readings(stamp.date, self._date_orders if stamp.date.mark else ORDERS)
        return dates.pop() if len(dates) == 1 else None

    def guessed_order(self) -> str | None:
        """Returns "dmy" or "mdy" where the file's other dates settle an ambiguous one."""
        if self.lines.date_order or len(self._date_orders) != 1:
            return None
        is_open = any(len(self._readings(day.date, ORDERS)) > 1 for day in self._dated if day.date)
        return min(self._date_orders) if is_open else None

    def _readings(self, written: WrittenDate, orders: Iterable[str]) -> set[date]:
        is_stated = bool(self.lines.date_order)
        return {when for o in orders if (when := as_date(written, o, is_stated, self._period))}

    def template_of_code(self, text: str) -> str | None:
        """Returns the one template whose initials these are."""
        found = [name for name in self.templates if text and initials(name) == text.upper()]
        return found[0] if len(found) == 1 else None

    def templates_like(self, code: str) -> list[str]:
        """Returns the templates for which a short code could stand."""
        key = re.sub(r"\W", "", code).upper()
        alike = (t for t in self.templates if t.upper().startswith(key) or initials(t) == key)
        return list(alike) if key.isalpha() else []

    def _run_of_days(self, text: str) -> Days | None:
        if (day := self._day(text)) is not None:
            return (day,)
        key = folded(text)
        if key in _EVERY_DAY:
            return self.calendar.working_days
        if self.calendar.is_week and key.removesuffix("s") in _PARTS_OF_A_WEEK:
            return _PARTS_OF_A_WEEK[key.removesuffix("s")]
        ends = [self._day(part) for part in UNTIL.split(key)]
        if len(ends) != 2 or ends[0] is None or ends[1] is None:
            return None
        count = len(self.calendar.days)
        return tuple((ends[0] + n) % count for n in range((ends[1] - ends[0]) % count + 1))

    def _day(self, text: str) -> int | None:
        day = find_name(text, self.calendar.days)
        if day is not None or not self.calendar.is_week:
            return day
        plain = _REMARK.sub("", text) if re.search(r"\d", text) else text
        if not (stamp := read_stamp(text) or read_stamp(_DAY_NUMBER.sub("", plain, count=1))):
            return None
        if stamp.weekday or not stamp.date:
            return self._weekdays.get(stamp.weekday)
        return when.weekday() if (when := self.date_in(text)) else None

    @cached_property
    def _dated(self) -> dict[WrittenDay, str]:
        stamps = filter(None, map(read_stamp, self._texts))
        dated = (s for s in stamps if s.date and (s.date.year or self._period))
        return {WrittenDay(s.date, s.weekday, ""): "" for s in dated}

    @cached_property
    def _date_orders(self) -> Collection[str]:
        """The date orders ("dmy", "mdy") that fit all the dates in the file."""
        if self.lines.date_order:
            return [self.lines.date_order]
        try:
            check_short_years(self._dated)
        except TableError:
            return ()
        with suppress(TableError):  # if no order fits all the dates, each is read on its own
            return possible_orders(self._dated, self._weekdays, None, self._period)
        return ORDERS

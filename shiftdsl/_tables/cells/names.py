"""Recognises the spec's roles, days and templates, however a planner types them."""

import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from shiftdsl._basics.calendar import Calendar
from shiftdsl._basics.diagnostics import unknown_name
from shiftdsl._basics.text import initials, quoted
from shiftdsl._tables.cells.bare_times import serial_stamp
from shiftdsl._tables.cells.dates import (
    ORDERS,
    WrittenDay,
    as_date,
    check_short_years,
    possible_orders,
)
from shiftdsl._tables.cells.day_names import read_weekdays, weekday_words
from shiftdsl._tables.cells.times import UNTIL, Stamp, WrittenDate, read_stamp
from shiftdsl._tables.cells.words import folded, tokens
from shiftdsl._tables.grid import TableError

Days = tuple[int, ...]

_EVERY_DAY = {"all", "all days", "daily", "every day", "each day"}
_PARTS_OF_A_WEEK = {"weekday": (0, 1, 2, 3, 4), "weekend": (5, 6)}
_ENGLISH = re.compile("mon|tue|wed|thu|fri|sat|sun")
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
    return stamp is not None and stamp.start is None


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


def unknown(kind: str, text: str, names: Iterable[str]) -> TableError:
    diagnostic = unknown_name(kind, text, names, None)
    return TableError(diagnostic.message, diagnostic.hint)


class SpecNames(NamedTuple):
    calendar: Calendar
    roles: Sequence[str]  # each skill is also the role of its own people
    templates: Sequence[str]
    has_one_skill: bool


class Names:
    """Finds a spec's names in a file's cells.

    `texts` are the cells. They show the weekdays' language, and whether dates have the day first.
    """

    def __init__(self, spec: SpecNames, texts: Collection[str]) -> None:
        self._texts = texts
        self.calendar, self.roles, self._templates, self.has_one_skill = spec
        found = {word for text in texts for word in tokens(text)} & weekday_words()
        # A lone word such as "Man" or "Per" is not enough to assume weekdays in another language.
        weekdays = found - {"to"} if len(found - {"to"}) > 1 else filter(_ENGLISH.match, found)
        self._weekdays = read_weekdays(weekdays)
        self._weekdays |= {w: d for w, d in read_weekdays(found).items() if w == "to"}
        self._dates: dict[int, WrittenDate] = {}
        self._only_day = ""
        self.found_order = ""  # "dmy" or "mdy", once other dates settle an ambiguous one

    def template(self, text: str) -> str | None:
        """Returns the spec's name for a template. An unknown name is kept, as the shift's label."""
        index = self.template_index(text)
        return self._templates[index] if index is not None else text.removeprefix("'") or None

    def template_index(self, text: str) -> int | None:
        return find_name(text, self._templates)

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

    def days_of_row(self, text: str) -> Days:
        """Reads a row's days. Refuses unknown days, and different ones that would be added up."""
        if len(self.calendar.days) == 1:
            self._only_day = self._only_day or text
            if folded(text) != folded(self._only_day):
                both = f"{quoted(self._only_day)} and {quoted(text)}"
                hint = "keep one day's rows, or add `days mon..sun` to the spec"
                raise TableError(f"{both} are different days, but the spec has only one", hint)
            return (0,)
        stamp = read_stamp(text)
        if (days := self.days(text)) is None:
            if stamp and stamp.date and self.calendar.is_week:
                raise TableError(f"the weekday of {quoted(text)} is unclear", "write it as mon")
            raise unknown("day", text, self.calendar.days)
        if stamp and stamp.date and self._dates.setdefault(days[0], stamp.date) != stamp.date:
            day = self.calendar.days[days[0]]
            raise TableError(f"{quoted(text)} is a second {day}", "keep one week's rows")
        return days

    @property
    def dated_days(self) -> tuple[int, ...]:
        """The weekdays from the rows' earliest date to their latest, if they have dates."""
        known = [
            date
            for day, written in self._dates.items()
            for order in self._date_orders
            if written.year and (date := as_date(written, order)) and date.weekday() == day
        ]
        if not (known and self.calendar.is_week):
            return ()
        count = min(7, (max(known) - min(known)).days + 1)
        return tuple((min(known).weekday() + later) % 7 for later in range(count))

    def template_of_code(self, text: str) -> str | None:
        """Returns the one template whose initials these are."""
        found = [name for name in self._templates if text and initials(name) == text.upper()]
        return found[0] if len(found) == 1 else None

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
        if not (stamp := read_stamp(text)):
            return None
        if stamp.weekday or not stamp.date:
            return self._weekdays.get(stamp.weekday)
        if not stamp.date.year:
            return None
        orders = self._date_orders if stamp.date.mark else ORDERS
        dates = {when for order in orders if (when := as_date(stamp.date, order))}
        if len(orders) == 1 and len({as_date(stamp.date, order) for order in ORDERS} - {None}) > 1:
            (self.found_order,) = orders
        return dates.pop().weekday() if len(dates) == 1 else None

    @cached_property
    def _date_orders(self) -> Collection[str]:
        """The date orders ("dmy", "mdy") that fit all the dates in the file."""
        stamps = filter(None, map(read_stamp, self._texts))
        places = {WrittenDay(s.date, s.weekday, ""): "" for s in stamps if s.date and s.date.year}
        try:
            check_short_years(places)
        except TableError:
            return ()
        with suppress(TableError):  # if no order fits all the dates, each is read on its own
            return possible_orders(places, self._weekdays)
        return ORDERS

"""Decides whether `03/04/2026` is in April or March, by reading a file's dates together."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from shiftdsl._basics.calendar import WEEKDAY_NAMES, WEEKDAYS
from shiftdsl._basics.text import quoted
from shiftdsl._tables.cells.times import Stamp, WrittenDate, read_stamp, serial_stamp
from shiftdsl._tables.cells.words import in_one_language, name_key
from shiftdsl._tables.grid import Cell, TableError, cell_text, read_number

ORDERS = ("dmy", "mdy")
_YEARS = range(1901, 2200)
_LEAP_YEAR = 2000  # for dates without a year
_LONGEST_GAP_DAYS = 19  # consecutive dates that are read in the wrong order are a month apart
_WITH_FULL_YEAR = re.compile(r"\d[./-]\d\d?[./-]\d{4}")


_Period = tuple[date, date] | None


class WrittenDay(NamedTuple):
    date: WrittenDate | None
    weekday: str
    text: str


Places = Mapping[WrittenDay, str]  # where each day first stands, for errors


def as_date(written: WrittenDate, order: str, is_stated: bool, period: _Period) -> date | None:
    """Returns the date in this order, or None if it does not exist. `period` gives a missing year.

    A date with dots has the day first, unless the user stated the order.
    """
    year, month, day, mark = written
    if order == "mdy" and mark and (mark != "." or is_stated):
        month, day = day, month
    if not year and period:
        first, last = period
        year = first.year if (month, day) >= (first.month, first.day) else last.year
    try:
        return date(year or _LEAP_YEAR, month, day) if not year or year in _YEARS else None
    except ValueError:
        return None


def possible_orders(
    places: Places, weekdays: Mapping[str, int], stated: str | None, period: _Period
) -> dict[str, dict[WrittenDay, date]]:
    """Returns the dates for each order in which they all exist and match their weekdays.

    An order that makes them consecutive wins.
    """
    options: dict[str, dict[WrittenDay, date]] = {}
    faults: list[tuple[int, str]] = []
    for order in [stated] if stated else ORDERS:
        found: dict[WrittenDay, date] = {}
        for day, place in places.items():
            if not day.date:
                continue
            when = as_date(day.date, order, bool(stated), period)
            weekday = weekdays.get(day.weekday) if period or day.date.year else None
            if when and weekday in (None, when.weekday()):
                found[day] = when
                continue
            if when and weekday is not None:
                fault = f"a {WEEKDAY_NAMES[when.weekday()].title()} and not a "
                fault += WEEKDAY_NAMES[weekday].title()
            else:
                fault = f"no date when read as {order}" if day.date.mark else "no date"
            faults.append((len(found), f"{place} has {quoted(day.text)}, which is {fault}"))
            break
        else:
            options[order] = found
    if not options:
        hint = "mend the date, or set the order with `date_order dmy` or `date_order mdy`"
        raise TableError(max(faults, key=lambda fault: fault[0])[1], hint, "date_order")
    return {order: found for order, found in options.items() if _are_consecutive(found)} or options


def _are_consecutive(found: Mapping[WrittenDay, date]) -> bool:
    gaps = [(b - a).days for a, b in pairwise(sorted(set(found.values())))]
    return bool(gaps) and 2 * gaps.count(1) >= len(gaps) and max(gaps) <= _LONGEST_GAP_DAYS


def check_short_years(places: Places) -> None:
    """Refuses dates such as 26-03-02, 26-03-03, which would be read as a year apart."""
    short = (day for day in places if not _WITH_FULL_YEAR.search(day.text))
    dates = {day.date for day in short if day.date and day.date.mark}
    if len({when.year for when in dates}) > 1 and len({when.day for when in dates}) == 1:
        first = next(day for day in places if day.date)
        message = f"{places[first]} has {quoted(first.text)}, whose year is not clear"
        raise TableError(message, "write the dates as 2026-03-02")


class DayReader:
    """Reads dates, weekdays and the spec's own names for its days."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = set(map(name_key, names))

    def read(self, cell: Cell, serials: bool = False) -> WrittenDay | None:
        if self._names and name_key(cell) in self._names:
            return WrittenDay(None, "", cell_text(cell))
        stamp = read_stamp(cell)
        if not stamp and serials and (number := read_number(cell)) and number.is_integer():
            stamp = serial_stamp(number)
        return day_of(stamp, cell) if stamp and not stamp.start else None


def day_of(stamp: Stamp, cell: Cell) -> WrittenDay | None:
    has_day = stamp.date or stamp.weekday
    return WrittenDay(stamp.date, stamp.weekday, cell_text(cell)) if has_day else None


def merge_days(own: WrittenDay | None, beside: list[WrittenDay], early: bool) -> WrittenDay | None:
    """Merges the day in a time's own cell with those beside it, such as a date and its weekday."""
    if own and own.date and (early or not beside or beside[0].date):
        return own  # a time after midnight is often listed under the day before
    parts = [own, *beside] if own else beside
    if not parts:
        return None
    # A label that is neither a date nor a weekday wins, so that it is not silently dropped.
    odd = next((part for part in parts if not part.date and not part.weekday), None)
    main = odd or next((part for part in parts if part.date), parts[0])
    weekday = "" if odd else next((part.weekday for part in parts if part.weekday), "")
    return main._replace(weekday=weekday)


def are_surely_days(days: list[WrittenDay]) -> bool:
    """Returns False if short weekdays may be codes: "MAN" for a site, "FR" for a language."""
    short = [day for day in days if day.weekday and not day.date and len(day.text) < 4]
    if len(short) < len(days) or not short[0].text.isascii():
        return True
    if len({day.weekday for day in short}) > 1:
        return in_one_language(day.weekday for day in short)
    return short[0].weekday in WEEKDAYS and not short[0].text.isupper()

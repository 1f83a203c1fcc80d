"""Times that are written as bare numbers, such as 8.5, 8.30, 830, 0.354 or 46083.354.

A *notation* returns the moment that a number stands for, or None if it cannot stand for one. Most
numbers fit several notations. A table of intervals, a log and a plan each have their own evidence
for choosing among them.
"""

from collections.abc import Callable
from datetime import UTC, date, datetime
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._tables.cells.numbers import read_number
from shiftdsl._tables.cells.times import Stamp, WrittenDate
from shiftdsl._tables.grid import Cell

DAY_SECONDS = DAY_MINUTES * 60
_SERIAL_ZERO = date(1899, 12, 30).toordinal()
# Both from 1990 to 2099.
_SERIALS = range(32874, 73051)
_UNIX_TIMES = range(631_152_000, 4_102_444_800)


class Moment(NamedTuple):
    seconds: float  # from midnight; may pass 24:00
    date: WrittenDate | None = None
    zone: str = ""


Notation = Callable[[float], Moment | None]


def bare_number(cell: Cell) -> float | None:
    """Returns the number in a cell. A time has no thousands, so a comma is a decimal mark."""
    return read_number(cell.replace(",", ".") if isinstance(cell, str) else cell)


def share_of_day(number: float) -> Moment | None:
    """Reads 0.354 as 08:30. This is a spreadsheet's time that has lost its format."""
    return Moment(number * DAY_SECONDS) if 0 <= number <= 1 else None


def decimal_hours(number: float) -> Moment | None:
    """Reads 8.5 as 08:30."""
    return Moment(number * 3600) if number >= 0 else None


def clock_digits(number: float) -> Moment | None:
    """Reads 830 as 08:30."""
    hours, minutes = divmod(number, 100)
    is_time = number >= 0 and minutes < 60 and not minutes % 1
    return Moment(hours * 3600 + minutes * 60) if is_time else None


def dotted_clock(number: float) -> Moment | None:
    """Reads 8.30 as 08:30, and also the 8.3 that a spreadsheet makes of it."""
    return clock_digits(round(number * 100, 6))


def spreadsheet_serial(number: float) -> Moment | None:
    """Reads 46083.354 as 2026-03-02 08:30. This is a spreadsheet's count of days."""
    if not _SERIALS.start <= number < _SERIALS.stop:
        return None
    day = date.fromordinal(_SERIAL_ZERO + int(number))
    return Moment(number % 1 * DAY_SECONDS, WrittenDate(day.year, day.month, day.day))


def unix_time(number: float) -> Moment | None:
    """Reads seconds or milliseconds since 1970."""
    seconds = number / 1000 if number >= _UNIX_TIMES.stop else number
    if not _UNIX_TIMES.start <= seconds < _UNIX_TIMES.stop:
        return None
    when = datetime.fromtimestamp(seconds, UTC)
    return Moment(seconds % DAY_SECONDS, WrittenDate(when.year, when.month, when.day), "utc")


def serial_stamp(number: float) -> Stamp | None:
    """Returns a spreadsheet's count of days as a stamp, to the nearest minute."""
    days, minutes = divmod(round(number * DAY_MINUTES, 0), DAY_MINUTES)
    day = spreadsheet_serial(days)
    return Stamp(day.date, start=int(minutes)) if day else None

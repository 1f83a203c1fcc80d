"""The times of a log, which are to the second and nearly all different.

A million of them cannot each be parsed in full. So a time is read as its hour, which many rows
share, and the seconds past that hour.
"""

import re
from array import array
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.limits import MAX_TABLE_TIMES
from shiftdsl._tables.grid import Cell, TableError
from shiftdsl._tables.numbers import read_number
from shiftdsl._tables.time_columns import written_time
from shiftdsl._tables.times import Stamp, WrittenDate, read_stamp, serial_stamp

DAY_SECONDS = DAY_MINUTES * 60
_CLOCK = re.compile(r"([^:]*\d):([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)?(?![\d:])(.*)")
_UNIX_TIMES = range(631_152_000, 4_102_444_800)  # 1990 to 2099
_SECOND_DIGITS = 3  # 08:30 is often stored as 08:29:59.9999

_Moment = tuple[Stamp | None, int]  # and the seconds past the stamp
_NO_TIME: _Moment = (None, 0)


class _Hours(dict[tuple[str, str], Stamp | None]):
    """By what stands before the minutes and after the seconds."""

    def __missing__(self, key: tuple[str, str]) -> Stamp | None:
        if len(self) > MAX_TABLE_TIMES:
            message = f"it has more than the limit of {MAX_TABLE_TIMES:,} different hours"
            raise TableError(message, "save fewer dates")
        stamp = self[key] = written_time(f"{key[0]}:00:00{key[1]}")
        return stamp


def read_moments(
    cells: Iterable[Cell], sample: Sequence[Cell]
) -> tuple[list[Stamp | None], Sequence[int]]:
    """For each cell a stamp, and the seconds past it. `sample` shows what bare numbers mean."""
    stamps: list[Stamp | None] = []
    seconds = array("H")
    hours, bare = _Hours(), _bare_reader(sample)
    has_dates = any(stamp.date for cell in sample if (stamp := written_time(cell)))
    shared: dict[Stamp | None, Stamp | None] = {}
    for cell in cells:
        if isinstance(cell, str) and (match := _CLOCK.fullmatch(cell)):
            before, minute, second, after = match.groups("0")
            stamp, past = hours[before, after], int(minute) * 60 + int(second)
        else:
            stamp, past = _other_moment(cell, bare, has_dates)
            stamp = shared.setdefault(stamp, stamp)
        stamps.append(stamp)
        seconds.append(past)
    return stamps, seconds


def _other_moment(cell: Cell, bare: Callable[[float], _Moment] | None, has_dates: bool) -> _Moment:
    if bare and (number := _number(cell)) is not None:
        return bare(number)
    stamp = read_stamp(cell)
    if stamp and stamp.start is None:
        # Many programs write midnight as the date alone.
        return (stamp._replace(start=0), 0) if stamp.date and has_dates else _NO_TIME
    return stamp, 0


def _number(cell: Cell) -> float | None:
    return read_number(cell.replace(",", ".") if isinstance(cell, str) else cell)


def _bare_reader(sample: Sequence[Cell]) -> Callable[[float], _Moment] | None:
    """The first reading that fits all the numbers. 8.30 fits none: it may be 08:18."""
    numbers = [number for cell in sample if (number := _number(cell)) is not None]
    if len(numbers) <= sum(bool(written_time(cell)) for cell in sample):
        return _share_of_day
    readers = (_hour, _share_of_day, _military, _serial, _unix)
    return next((read for read in readers if all(read(number)[0] for number in numbers)), None)


def _split(stamp: Stamp, seconds: float) -> _Moment:
    hour, past = divmod(int(round(seconds, _SECOND_DIGITS)), 3600)
    return Stamp(stamp.date, "", hour * 60, None, stamp.zone), past


def _hour(number: float) -> _Moment:
    return _split(Stamp(), number * 3600) if number in range(24) else _NO_TIME


def _share_of_day(number: float) -> _Moment:
    return _split(Stamp(), number * DAY_SECONDS) if 0 <= number < 1 else _NO_TIME


def _military(number: float) -> _Moment:
    hour, minute = divmod(number, 100)
    is_time = number.is_integer() and 0 <= number <= 2400 and minute < 60
    return _split(Stamp(), hour * 3600 + minute * 60) if is_time else _NO_TIME


def _serial(number: float) -> _Moment:
    day = serial_stamp(number // 1)
    return _split(day, number % 1 * DAY_SECONDS) if day else _NO_TIME


def _unix(number: float) -> _Moment:
    seconds = number / 1000 if number >= _UNIX_TIMES.stop else number
    if not _UNIX_TIMES.start <= seconds < _UNIX_TIMES.stop:
        return _NO_TIME
    when = datetime.fromtimestamp(seconds, UTC)
    day = Stamp(WrittenDate(when.year, when.month, when.day), zone="utc")
    return _split(day, seconds % DAY_SECONDS)

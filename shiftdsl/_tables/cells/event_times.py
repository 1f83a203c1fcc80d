"""Reads the times of a log, which are exact to the second and nearly all different.

Parsing a million of them in full is too slow. So each is split into its hour, which many rows
share, and the seconds past that hour.
"""

import re
from array import array
from collections.abc import Iterable, Sequence

from shiftdsl._basics.limits import MAX_TABLE_TIMES
from shiftdsl._tables.cells.times import (
    Moment,
    Notation,
    Stamp,
    bare_number,
    clock_digits,
    decimal_hours,
    read_stamp,
    share_of_day,
    spreadsheet_serial,
    unix_time,
    written_time,
)
from shiftdsl._tables.grid import Cell, TableError

_CLOCK = re.compile(r"([^:]*\d):([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)?(?![\d:])(.*)")
_SECOND_DIGITS = 3  # 08:30 is often stored as 08:29:59.9999

_EventTime = tuple[Stamp | None, int]  # a stamp, and the seconds past it
_NO_TIME: _EventTime = (None, 0)


class _Hours(dict[tuple[str, str], Stamp | None]):
    """Parsed hours, keyed by the text before the minutes and the text after the seconds."""

    def __missing__(self, key: tuple[str, str]) -> Stamp | None:
        if len(self) > MAX_TABLE_TIMES:
            message = f"it has more than the limit of {MAX_TABLE_TIMES:,} different hours"
            raise TableError(message, "save fewer dates")
        stamp = self[key] = written_time(f"{key[0]}:00:00{key[1]}")
        return stamp


def read_moments(
    cells: Iterable[Cell], sample: Sequence[Cell]
) -> tuple[list[Stamp | None], Sequence[int]]:
    """Returns each cell's stamp and the seconds past it. `sample` shows what bare numbers mean."""
    stamps: list[Stamp | None] = []
    seconds = array("H")
    hours, notation = _Hours(), _notation_of(sample)
    has_dates = any(stamp.date for cell in sample if (stamp := written_time(cell)))
    shared: dict[Stamp | None, Stamp | None] = {}
    for cell in cells:
        if isinstance(cell, str) and (match := _CLOCK.fullmatch(cell)):
            before, minute, second, after = match.groups("0")
            stamp, past = hours[before, after], int(minute) * 60 + int(second)
        else:
            stamp, past = _other_time(cell, notation, has_dates)
            stamp = shared.setdefault(stamp, stamp)
        stamps.append(stamp)
        seconds.append(past)
    return stamps, seconds


def _other_time(cell: Cell, notation: Notation | None, has_dates: bool) -> _EventTime:
    if notation and (number := bare_number(cell)) is not None:
        if not (moment := notation(number)):
            return _NO_TIME
        hour, past = divmod(int(round(moment.seconds, _SECOND_DIGITS)), 3600)
        return Stamp(moment.date, "", hour * 60, None, moment.zone), past
    stamp = read_stamp(cell)
    if stamp and stamp.start is None:
        # Many programs write midnight as the date alone.
        return (stamp._replace(start=0), 0) if stamp.date and has_dates else _NO_TIME
    return stamp, 0


def _notation_of(sample: Sequence[Cell]) -> Notation | None:
    """Returns the first notation that fits all the numbers. The ambiguous 8.30 fits none."""
    numbers = [number for cell in sample if (number := bare_number(cell)) is not None]
    if len(numbers) <= sum(bool(written_time(cell)) for cell in sample):
        return _share_of_day
    notations = (_full_hour, _share_of_day, _clock_digits, spreadsheet_serial, unix_time)
    return next((notation for notation in notations if all(map(notation, numbers))), None)


def _full_hour(number: float) -> Moment | None:
    return decimal_hours(number) if number in range(31) else None


def _share_of_day(number: float) -> Moment | None:
    return share_of_day(number) if number < 1 else None


def _clock_digits(number: float) -> Moment | None:
    return clock_digits(number) if number < 3100 else None

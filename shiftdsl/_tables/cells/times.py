"""Parses times, dates and stretches, in words and as bare numbers such as 8.5, 830 or 0.354."""

import re
from collections.abc import Callable
from datetime import UTC, date, datetime
from functools import lru_cache
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES, DAY_SECONDS
from shiftdsl._tables.cells.words import folded, month_words, weekday_words
from shiftdsl._tables.grid import Cell, read_number

_SERIAL_ZERO = date(1899, 12, 30).toordinal()
# Both from 1990 to 2099.
_SERIALS = range(32874, 73051)
_UNIX_TIMES = range(631_152_000, 4_102_444_800)


class WrittenDate(NamedTuple):
    """A date as written, which may not exist. The year is 0 if none is written."""

    year: int
    month: int
    day: int
    # The separator in 03/04/2026 or 03.04.2026. Such dates are stored day first, but may be meant
    # month first. It is "" if the order is certain.
    mark: str = ""


class Stamp(NamedTuple):
    """The date, weekday and times in one cell. Minutes count from midnight, and may pass 24:00."""

    date: WrittenDate | None = None
    weekday: str = ""  # a folded word, for `read_weekdays`
    start: int | None = None
    end: int | None = None
    zone: str = ""


NOON = 12 * 60
# The times that a 12-hour clock shows, 1:00 to 12:59.
TWELVE_HOUR_TIMES = range(60, 13 * 60)
_LONGEST_STAMP = 80  # characters
_USUAL_INTERVALS = (15, 30, 60)
_LAST_HOUR = 47  # rotas count on past midnight, as in 25:00

_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})"
    r"(?:(?P<mark>[:.]| ?[hu時时] ?)(?P<minute>\d\d)[m分]?(?::(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[ap])(?:\.? ?m\.?)?|(?P<unit>uhr|uur|u|hrs?|h|o'clock|時|时|点))?"
)
_NAMED = {"noon": NOON, "12 noon": NOON, "midday": NOON, "midnight": 0, "12 midnight": 0}
_ZONE = re.compile(
    r"(?<=[\dm]) ?(z|(?:utc|gmt)(?:[-+][\d:]{1,5})?|\+\d\d(?::?\d\d)?"
    r"|[ecmp][sd]?t|[cew]es?t|mes?z|[bijk]st|ae[sd]t)(?:\[[\w/+-]+\])?$"
)
# "-05:00" is a time zone only after a date or seconds. Otherwise it is the end of a stretch.
_WESTERN_ZONE = re.compile(r" ?(-(?:0\d|1[0-2])(?::?[03]0)?)(?:\[[\w/+-]+\])?$")
_ISO_MINUTES = re.compile(r"(\dt\d\d:\d\d)(-\d\d:?\d\d)$")
_RUN_TOGETHER = re.compile(r"^(20\d{6})(\d{4}|\d{6})$")
_TIME_FIRST = re.compile(r"^(\d\d?:[\d:]+(?: ?[ap]m)?),? (\d+[-/.]\d+[-/.]\d+)$")
UNTIL = re.compile(r" ?(?:->|[-–—−~→]|\.\.+) ?| (?:to|until|till|bis|tot|a) ")
NEXT_DAY = re.compile(r" ?(?:\(?\+ ?1 ?d?\)?|\(?next day\)?)$")
_WORD = r"[^\W\d_]+(?:-feira)?"
_WEEKDAY_FIRST = re.compile(rf"\(?({_WORD})\.?\)?(?:[,:]? |[,_]|$)")
_WEEKDAY_LAST = re.compile(rf"([\d:.]+ ?[-–] ?[\d:.]+),? \(?({_WORD})\.?\)?")
_DATE_END = r"(?:(?P<t>t)|,? (?:at |um |- )?|,|_|(?=\()|$)"
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th|er|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d(?![:.]\d| ?[ap]m|h))"
_DATES = [
    re.compile(pattern + _DATE_END)
    for pattern in (
        r"(?P<year>\d{4})(?:[-/.年]|\. )(?P<month>\d\d?)(?:[-/.月]|\. )(?P<day>\d\d?)[.日]?",
        r"(?P<year>(?:19|20)\d\d)(?P<month>[01]\d)(?P<day>[0-3]\d)",
        r"(?P<day>\d\d?)(?P<mark>\.) ?(?P<month>\d\d?)\.(?: ?(?P<year>\d{4})|(?P<short>\d\d))?",
        r"(?P<day>\d\d?)(?P<mark>[-/])(?P<month>\d\d?)(?P=mark)(?P<year>\d{4}|\d\d)",
        r"(?P<day>\d\d?)(?P<mark>/)(?P<month>\d\d?)",
        rf"{_DAY}(?: de |[-/ ])?(?P<name>{_WORD})\.?(?:(?: de |, |[-/ ])?{_YEAR})?",
        rf"(?P<name>{_WORD})\.?[-/ ]{_DAY}(?:(?:[-/ ]|, ?){_YEAR})?",
        rf"(?P<year>\d{{4}})[-/ ](?P<name>{_WORD})[-/ ]{_DAY}",
    )
]
# Placeholder dates that spreadsheets, databases and libraries put before a time with no date.
_NO_DATE = {(1899, 12, 30), (1899, 12, 31), (1900, 1, 0), (1900, 1, 1), (1970, 1, 1)}


def read_time(cell: Cell) -> int | None:
    """Reads `8:30`, `8.30pm`, `8h30`, `noon` or a workbook's 0.354 as minutes from midnight."""
    if not isinstance(cell, str):
        return round(cell * DAY_MINUTES) if 0 <= cell < 1 else None
    stamp = read_stamp(cell)
    return stamp.start if stamp and stamp.end is None else None


def read_stamp(cell: Cell) -> Stamp | None:
    """Reads a weekday, a date, a time or a stretch, or several: `Mon 2026-03-02 08:00-08:30`."""
    if not isinstance(cell, str):
        is_date = 1900_00_00 < cell < 2100_00_00 and cell.is_integer()  # as in 20260302
        return read_stamp(f"{cell:.0f}") if is_date else None
    if not cell or len(cell) > _LONGEST_STAMP:
        return None
    text = _ISO_MINUTES.sub(r"\1:00\2", _RUN_TOGETHER.sub(r"\1t\2", folded(cell)))
    if times := _times(text, after_date=False):
        return Stamp(None, "", *times)
    text = _TIME_FIRST.sub(r"\2 \1", text)
    if (last := _WEEKDAY_LAST.fullmatch(text)) and last[2] in weekday_words():
        text = f"{last[2]} {last[1]}"
    weekday, rest = _take_weekday(text)
    # "Mar" is Tuesday in Spanish, but a month in "Mar 3 2026", so both readings are tried.
    return (_dated(rest, weekday) if weekday else None) or _dated(text, "")


def written_time(cell: Cell) -> Stamp | None:
    """Returns the stamp of a text that has a time of day in it."""
    stamp = read_stamp(cell) if isinstance(cell, str) else None
    return stamp if stamp and stamp.start is not None else None


def is_inclusive_end(minutes: int) -> bool:
    """Returns whether a time is the last minute of its interval, as in 08:00-08:29."""
    return minutes % 5 == 4


def start_before(end: int, start: int) -> int:
    """Reads a start without am or pm so that the stretch is shortest: 1-9pm starts at 13:00."""
    if start not in TWELVE_HOUR_TIMES:
        return start
    return (end - ((end - start) % NOON or NOON)) % DAY_MINUTES


def _take_weekday(text: str) -> tuple[str, str]:
    match = _WEEKDAY_FIRST.match(text)
    if match and match[1] in weekday_words():
        return match[1], text[match.end() :]
    return "", text


def _take_date(text: str) -> tuple[WrittenDate | None, str]:
    for pattern in _DATES:
        if not (match := pattern.match(text)):
            continue
        parts = match.groupdict()
        month = month_words().get(parts["name"]) if "name" in parts else int(parts["month"])
        if month is None:
            continue
        digits = parts.get("year") or parts.get("short") or ""
        year = int(digits or 0) + (2000 if len(digits) == 2 else 0)
        rest = text[match.end() :]
        if (parts["t"] or len(digits) == 4) and re.fullmatch(r"\d{4}(\d\d)?z?", rest):
            rest = f"{rest[:2]}:{rest[2:4]}" + ("z" if rest.endswith("z") else "")
        return WrittenDate(year, month, int(parts["day"]), parts.get("mark", "")), rest
    return None, text


def _dated(text: str, weekday: str) -> Stamp | None:
    written, rest = _take_date(text)
    if not written and not weekday:
        return None
    if not weekday:
        weekday, rest = _take_weekday(rest)
    if written and rest and written[:3] in _NO_DATE:
        written = None
    if not rest:
        return Stamp(written, weekday)
    times = _times(rest, after_date=written is not None) or _bare_stretch(rest)
    return Stamp(written, weekday, *times) if times else None


def _bare_stretch(text: str) -> tuple[int, int, str] | None:
    """Reads 0-6, 8.30-12 or 0800-1600. After a day, these can only be times."""
    parts = (re.sub(r"^(\d\d?)(\d\d)$", r"\1:\2", part) for part in UNTIL.split(text))
    match [_clock(part, loose=True) for part in parts]:
        case [int(start), int(end)] if max(start, end) <= DAY_MINUTES:
            return start, end, ""
    return None


@lru_cache(maxsize=4096)
def _times(text: str, after_date: bool) -> tuple[int, int | None, str] | None:
    zone = _ZONE.search(text)
    if not zone and (west := _WESTERN_ZONE.search(text)):
        start = _clock(text[: west.start()])
        seconds = text[: west.start()].count(":") == 2
        end = _clock(west[1][1:])
        lasts = None if start is None or end is None else (end - start) % DAY_MINUTES
        if start is not None and (seconds or (after_date and lasts not in _USUAL_INTERVALS)):
            zone = west
    name = zone[1] if zone else ""
    text = text[: zone.start()] if zone else text
    if (start := _clock(text)) is not None:
        return start, None, name
    for until in UNTIL.finditer(text):
        last = _take_date(text[until.end() :])[1] if after_date else text[until.end() :]
        if stretch := _stretch(text[: until.start()], NEXT_DAY.sub("", last)):
            return *stretch, name
    return None


def _stretch(first: str, last: str) -> tuple[int, int] | None:
    start, end = _clock(first), _clock(last, loose=True)
    if end is None or (start is None and _clock(last) is None):
        return None
    says_half = re.search("[ap]", last) or last in _NAMED
    if says_half and not re.search("[ap]", first) and first not in _NAMED:
        start = _clock(first, loose=True)
        if start is not None:
            start = start_before(end, start)
    elif start is None:
        start = _clock(first, loose=True)
    return None if start is None else (start, end)


def _clock(text: str, loose: bool = False) -> int | None:
    """Reads a time as minutes. `8` and `8.30` are also numbers, so they count only if `loose`."""
    if text in _NAMED:
        return _NAMED[text]
    if not (match := _CLOCK.fullmatch(text)):
        return None
    if match["mark"] in (None, ".") and not (match["half"] or match["unit"] or loose):
        return None
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    second = float((match["second"] or "0").replace(",", "."))
    if match["half"]:
        if hour > 12 and (match["half"] == "a" or hour > 23):
            return None
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    if hour > _LAST_HOUR or minute > 59 or second > 60:
        return None
    return hour * 60 + minute + (1 if second >= 30 else 0)


class Moment(NamedTuple):
    seconds: float  # from midnight; may pass 24:00
    date: WrittenDate | None = None
    zone: str = ""


# Returns the moment that a bare number stands for, or None. Most numbers fit several notations, and
# a table of intervals, a log and a plan each have their own evidence for choosing among them.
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

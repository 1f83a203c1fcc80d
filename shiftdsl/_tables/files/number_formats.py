"""A workbook stores dates, times and percentages as numbers: the cell's format tells which."""

import math
import re
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

from shiftdsl._tables.grid import Cell, elapsed_text

Converter = Callable[[float], Cell]

# The day that a workbook's serial numbers count from.
EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)
FIRST_DATE_SERIAL = 61  # 1 March 1900; a smaller number is a time or a weekday
DAY = timedelta(days=1)
_LAST_SERIAL = 2_900_000  # within the year 9999
_DAY_SECONDS = 86_400
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
# Files give only these formats' numbers. East Asian and Thai ones vary by country, in looks only.
_BUILT_IN: dict[int, str] = {
    **BUILTIN_FORMATS,
    **dict.fromkeys((*range(27, 37), *range(50, 59), *range(71, 82)), "yyyy-mm-dd"),
    **dict.fromkeys((32, 33, *range(75, 81)), "h:mm"),
    **dict.fromkeys((67, 68), "0%"),
}
_NO_CODES = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm|a/p')
_WEEKDAY_CODE = re.compile("d{3,}|a{3,}")  # "aaa" in East Asia
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")


def format_code(number: int, own_formats: Mapping[int, str]) -> str:
    return own_formats.get(number) or _BUILT_IN.get(number, "General")


def converter(code: str, epoch: datetime) -> Converter:
    """Returns the function that turns a number in this format into a cell."""
    codes = _NO_CODES.sub("", code.lower())
    has_weekday = bool(_WEEKDAY_CODE.search(codes))
    if not has_weekday and not is_date_format(code):
        return percentage if "%" in codes else plain_number
    if re.search(r"\[[hms]+\]", codes):
        return lambda days: elapsed_text(days) if 0 <= days < _LAST_SERIAL else plain_number(days)
    has_clock = "h" in codes
    date_codes = "[dy]" if has_clock else "[dmy]"
    if has_weekday and not re.search(date_codes, _WEEKDAY_CODE.sub("", codes)):
        return lambda serial: weekday_text(serial, epoch, has_clock)
    return lambda serial: iso_text(serial, epoch, has_clock)


def plain_number(value: float) -> Cell:
    return value if math.isfinite(value) else "#NUM!"


def percentage(share: float) -> Cell:
    return f"{share * 100:.10g}%"


def iso_text(serial: float, epoch: datetime, has_clock: bool) -> Cell:
    """Formats a serial as ISO text, rounded to seconds: 08:30 is often stored as 08:29:59.9997."""
    if not 0 <= serial < _LAST_SERIAL:
        return plain_number(serial)
    seconds = round(serial * _DAY_SECONDS)
    if serial < FIRST_DATE_SERIAL:
        # Times filled down a column run on past 24:00. From 48:00, the full days are dropped.
        return elapsed_text(serial if serial < 2 else seconds % _DAY_SECONDS / _DAY_SECONDS)
    moment = epoch + timedelta(seconds=seconds)
    return str(moment if seconds % _DAY_SECONDS or has_clock else moment.date())


def weekday_text(serial: float, epoch: datetime, has_clock: bool) -> Cell:
    """Formats a small serial as a weekday, not a date: 1 is Sun, or Sat in a 1904 workbook."""
    if not 0 <= serial < FIRST_DATE_SERIAL:
        return iso_text(serial, epoch, has_clock)
    moment = epoch + timedelta(seconds=round(serial * _DAY_SECONDS))
    weekday = _WEEKDAYS[moment.weekday()]
    return f"{weekday} {moment.time()}" if has_clock else weekday


def iso_serial(text: str, epoch: datetime) -> float:
    """Returns the serial number of an ISO date, time or duration, or raises ValueError."""
    if match := _DURATION.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
        length = days + (hours * 3600 + minutes * 60 + seconds) / _DAY_SECONDS
        return -length if match[1] else length
    if re.match(r"T?\d\d:", text):
        text = f"{epoch.date()}T{text.removeprefix('T')}"
    return (datetime.fromisoformat(text).replace(tzinfo=None) - epoch) / DAY

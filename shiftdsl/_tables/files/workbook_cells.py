"""What the workbook readers share: they collect a sheet's filled cells, by their number formats.

A workbook stores dates, times and percentages as numbers, and only the cell's format tells which.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

from shiftdsl._basics.calendar import DAY_SECONDS
from shiftdsl._basics.limits import MAX_WORKBOOK_CELLS, MAX_WORKBOOK_SHEETS
from shiftdsl._tables.cells import words
from shiftdsl._tables.grid import Cell, Sheet, TableError, check_size, elapsed_text, too_large

Converter = Callable[[float], Cell]

# The day that a workbook's serial numbers count from.
EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)
FIRST_DATE_SERIAL = 61  # 1 March 1900; a smaller number is a time or a weekday
DAY = timedelta(days=1)
_LAST_SERIAL = 2_900_000  # within the year 9999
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

SAVE_AS = "open it in your spreadsheet and save it as .xlsx or CSV"
_LARGEST_MERGE = 10_000
_EARLIEST, _LATEST = datetime(1990, 1, 1), datetime(2104, 1, 1)
_LONGEST_GAP_DAYS = 7
_HEADING_WORDS = words.DAY | words.TIME

_Rows = list[tuple[Cell, ...]]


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
    seconds = round(serial * DAY_SECONDS)
    if serial < FIRST_DATE_SERIAL:
        # Times filled down a column run on past 24:00. From 48:00, the full days are dropped.
        return elapsed_text(serial if serial < 2 else seconds % DAY_SECONDS / DAY_SECONDS)
    moment = epoch + timedelta(seconds=seconds)
    return str(moment if seconds % DAY_SECONDS or has_clock else moment.date())


def weekday_text(serial: float, epoch: datetime, has_clock: bool) -> Cell:
    """Formats a small serial as a weekday, not a date: 1 is Sun, or Sat in a 1904 workbook."""
    if not 0 <= serial < FIRST_DATE_SERIAL:
        return iso_text(serial, epoch, has_clock)
    moment = epoch + timedelta(seconds=round(serial * DAY_SECONDS))
    weekday = _WEEKDAYS[moment.weekday()]
    return f"{weekday} {moment.time()}" if has_clock else weekday


def iso_serial(text: str, epoch: datetime) -> float:
    """Returns the serial number of an ISO date, time or duration, or raises ValueError."""
    if match := _DURATION.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
        length = days + (hours * 3600 + minutes * 60 + seconds) / DAY_SECONDS
        return -length if match[1] else length
    if re.match(r"T?\d\d:", text):
        text = f"{epoch.date()}T{text.removeprefix('T')}"
    return (datetime.fromisoformat(text).replace(tzinfo=None) - epoch) / DAY


class SparseSheet:
    """Stores only filled cells, so a distant one costs nothing. Rows and columns count from 1."""

    def __init__(self) -> None:
        self._rows: dict[int, dict[int, Cell]] = {}
        self._columns: set[int] = set()
        self._merged_cells = 0

    def add_row(self, number: int, cells: dict[int, Cell]) -> None:
        if cells:
            self._rows.setdefault(number, {}).update(cells)
            self._columns.update(cells)
            check_size(len(self._rows), len(self._columns))

    def expose_placeholders(self, formulas: dict[tuple[int, int], str]) -> None:
        """Replaces the formulas' results with their text, if all the results are 0 or empty.

        Libraries that cannot compute formulas store such results. The keys are (row, column).
        """
        if not any(self._rows.get(row, {}).get(column) for row, column in formulas):
            for (row, column), formula in formulas.items():
                self.add_row(row, {column: formula})

    def merge(self, left: int, top: int, right: int, bottom: int) -> None:
        """Copies a merged cell's value to every cell that it covers, unless it is a title."""
        if left not in self._rows.get(top, ()):
            return
        area = (right - left + 1) * (bottom - top + 1)
        is_title = len(self._rows[top]) == 1 and right > left
        if is_title or not 0 < area <= _LARGEST_MERGE or self._merged_cells > MAX_WORKBOOK_CELLS:
            return
        self._merged_cells += area
        covered = dict.fromkeys(range(left, right + 1), self._rows[top][left])
        for row in range(top, bottom + 1):
            self.add_row(row, covered)

    def finish(self, name: str, hidden: bool, epoch: datetime) -> Sheet:
        numbers, columns = sorted(self._rows), sorted(self._columns)
        blanks = [""] * len(columns)
        rows = [tuple(map(self._rows.pop(number).get, columns, blanks)) for number in numbers]
        if epoch != EPOCH_1900:
            rows = with_dates(rows, epoch)
        return Sheet(name, rows, numbers, columns, hidden)


def check_cell_count(count: int) -> None:
    if count > MAX_WORKBOOK_CELLS:
        raise too_large(f"it has more than the limit of {MAX_WORKBOOK_CELLS:,} cells")


def check_sheet_count(count: int) -> None:
    if count > MAX_WORKBOOK_SHEETS:
        raise too_large(f"it has more than the limit of {MAX_WORKBOOK_SHEETS} sheets")


def has_password() -> TableError:
    return TableError("it is a workbook with a password", "save a copy without the password")


def with_dates(rows: _Rows, epoch: datetime) -> _Rows:
    """Restores dates that have lost their format, in a workbook that does not count from 1900.

    As bare numbers they would later be counted from 1900, and fall on the wrong weekdays. Numbers
    count as dates under a day or time heading, or if they rise along a row by at most a week each.
    """
    first, last = (_EARLIEST - epoch) / DAY, (_LATEST - epoch) / DAY

    def serials(line: Sequence[Cell]) -> list[float]:
        numbers = [cell for cell in line if isinstance(cell, float)]
        return numbers if all(first <= number < last for number in numbers) else []

    def dated(line: tuple[Cell, ...]) -> tuple[Cell, ...]:
        has_clock = any(serial % 1 for serial in serials(line))
        return tuple(iso_text(c, epoch, has_clock) if isinstance(c, float) else c for c in line)

    rows = [dated(row) if _rise_as_days(serials(row)) else row for row in rows]
    columns = [
        dated(column) if serials(column) and _is_headed_as_dates(column) else column
        for column in zip(*rows, strict=True)
    ]
    return list(zip(*columns, strict=True))


def _rise_as_days(serials: Sequence[float]) -> bool:
    gaps = [later - earlier for earlier, later in pairwise(serials)]
    return any(gaps) and all(0 <= gap <= _LONGEST_GAP_DAYS for gap in gaps)


def _is_headed_as_dates(column: Sequence[Cell]) -> bool:
    start = next(row for row, cell in enumerate(column) if isinstance(cell, float))
    return any(words.says(cell, _HEADING_WORDS) for cell in column[:start])

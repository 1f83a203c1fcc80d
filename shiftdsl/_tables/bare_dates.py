"""Dates that have lost their format, in a workbook that does not count from 1900.

Left as numbers, they would later be counted from 1900, and fall on other weekdays.
"""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from shiftdsl._tables import words
from shiftdsl._tables.grid import Cell
from shiftdsl._tables.number_formats import DAY, iso_text

_EARLIEST, _LATEST = datetime(1990, 1, 1), datetime(2104, 1, 1)
_LONGEST_GAP_DAYS = 7
_HEADING_WORDS = words.DAY | words.TIME

_Rows = list[tuple[Cell, ...]]


def with_dates(rows: _Rows, epoch: datetime) -> _Rows:
    """Dates stand in a column whose heading says so, or rise along a row."""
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

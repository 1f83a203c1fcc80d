"""Code that the workbook readers share: collecting a sheet's filled cells, and size checks."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from shiftdsl._basics.limits import MAX_WORKBOOK_CELLS, MAX_WORKBOOK_SHEETS
from shiftdsl._tables.cells import words
from shiftdsl._tables.files.number_formats import DAY, EPOCH_1900, iso_text
from shiftdsl._tables.grid import Cell, Sheet, TableError, check_size, too_large

SAVE_AS = "open it in your spreadsheet and save it as .xlsx or CSV"
_LARGEST_MERGE = 10_000
_EARLIEST, _LATEST = datetime(1990, 1, 1), datetime(2104, 1, 1)
_LONGEST_GAP_DAYS = 7
_HEADING_WORDS = words.DAY | words.TIME

_Rows = list[tuple[Cell, ...]]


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

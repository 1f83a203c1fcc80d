"""Reads the numbers in the chosen columns, and rejects cells that are not numbers."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import itemgetter

from shiftdsl._basics.text import quoted
from shiftdsl._tables.cells.numbers import read_number
from shiftdsl._tables.cells.words import is_empty
from shiftdsl._tables.columns.timed_layout import Column, TimedLayout
from shiftdsl._tables.grid import Cell, TableError, cell_text

_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_LARGEST = 1e12
# Spreadsheets often store 3 as 3.0000000000000004, which must not round up to 4 people.
NOISE = 1e-9


class Values:
    """The cells of one table as numbers; None stands for an empty cell."""

    def __init__(self, layout: TimedLayout, columns: Sequence[Column], decimal: str | None) -> None:
        self.layout = layout
        self.table = layout.table
        self.columns = columns
        self.decimal = decimal
        self.example: str | None = None  # how an ambiguous cell was read: "1,500 is 1.5"
        self._known: dict[Cell, float | None] = {}

    def numbers(self, rows: Sequence[int], column: int) -> list[float | None]:
        cells = list(map(itemgetter(column), map(self.table.rows.__getitem__, rows)))
        known = self._known
        for row, cell in zip(rows, cells, strict=True):
            if cell not in known:
                known[cell] = self.number(cell, row, column)
        return list(map(known.__getitem__, cells))

    def number(self, cell: Cell, row: int, column: int) -> float | None:
        decimal = self.decimal
        if not decimal and isinstance(cell, str) and _EITHER_MARK.fullmatch(cell):
            decimal = self._shown_mark or self._refuse_either(cell, row, column)
            self.example = f"{cell} is {read_number(cell, decimal):g}"
        value = read_number(cell, decimal or ".")
        if value is None and not decimal:
            value = read_number(cell, ",")
        if value is not None and -NOISE < value < _LARGEST:
            return max(value, 0)
        if is_empty(cell):
            return None
        raise self._refusal(cell_text(cell), value, self.table.place(row, column))

    @cached_property
    def _shown_mark(self) -> str | None:
        """The decimal mark used in the chosen columns, or else in the others. None if unclear."""
        others = [c for c in self.layout.others if c not in self.layout.day_columns]
        for columns in ([column.index for column in self.columns], others):
            marks = _marks(cell for column in columns for cell in self.table.distinct(column))
            if marks:
                return marks.pop() if len(marks) == 1 else None
        return "." if self.table.sheet.separator == "," else None

    def _refuse_either(self, cell: str, row: int, column: int) -> str:
        point, comma = (f"{read_number(cell, mark):g}" for mark in ".,")
        raise TableError(
            f"{self.table.place(row, column)} has {quoted(cell)}, which may be {point} or {comma}",
            f'add `decimal "."` for {point}, or `decimal ","` for {comma}',
            "decimal",
        )

    def _refusal(self, text: str, value: float | None, place: str) -> TableError:
        found = f"{place} has {quoted(text)}"
        if value is not None:
            return TableError(
                f"{found}, which is {'negative' if value < 0 else 'far too large'}",
                "mend that cell",
            )
        if text.startswith("="):
            return TableError(
                f"{place} has a formula that was never computed: {quoted(text)}",
                "open the file in your spreadsheet, and save it again",
            )
        if text.startswith("#"):
            return TableError(f"{found}, a spreadsheet's error", "mend its formula, or put 0")
        if self.decimal and _marks([text]):
            return TableError(
                f'{found}, which is no number with `decimal "{self.decimal}"`',
                "mend that cell, or that line",
                "decimal",
            )
        return TableError(f"{found}, which is not a number", "put a plain number there, or 0")


def _marks(cells: Iterable[Cell]) -> set[str]:
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            text = cell.rstrip("% ")
            fitting = [mark for mark in ".," if read_number(text, mark) is not None]
            marks.update(fitting if len(fitting) == 1 else ())
    return marks

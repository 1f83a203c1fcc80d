"""The parts of a table on a sheet: titles, headings, body, totals and footer.

A subclass says which rows are records, such as those with a time or a shift, and which are
headings. This module classifies all other rows. Rows and columns are indices, from 0.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, islice
from operator import itemgetter
from typing import Literal

from shiftdsl._basics.text import listed
from shiftdsl._tables.cells import words
from shiftdsl._tables.grid import SAMPLE_SIZE, Cell, Sheet, cell_text, read_number

# A "rule" is a line such as "-----". "Inside" is any other row between two rows of the body.
Part = Literal["title", "heading", "rule", "body", "before", "inside", "footer"]

_SUM_TOLERANCE = 1e-3  # a total is often computed before its numbers are rounded
_MOST_BLOCKS_IN_A_SUBTOTAL = 400


class SheetTable:
    """A sheet whose records are rows. A sheet that runs `across` is transposed."""

    def __init__(self, sheet: Sheet, across: bool = False) -> None:
        self.sheet = sheet
        self.across = across
        self.rows = list(zip(*sheet.rows, strict=True)) if across else sheet.rows
        self.row_numbers = sheet.column_numbers if across else sheet.row_numbers
        self.column_numbers = sheet.row_numbers if across else sheet.column_numbers
        self.row_word, self.column_word = ("column", "row") if across else ("row", "column")
        self._distinct: dict[int, dict[Cell, None]] = {}
        self._running_sums: dict[tuple[int, str], list[float]] = {}

    def mark_body(self, is_record: Sequence[object]) -> None:
        """Sorts the rows into body and margins, given a truth value for each. Call it once."""
        self._is_record = is_record
        self.body = [row for row, record in enumerate(is_record) if record]
        self.margins = [row for row, record in enumerate(is_record) if not record]

    def part(self, row: int, headings: Sequence[int], top: int) -> Part:
        """Classifies a row. Rows above `top` are titles. Headings may repeat, as on each page."""
        if self._is_record[row]:
            return "body"
        if any(self.rows[row] == self.rows[heading] for heading in headings):
            return "heading"
        if not any(cell_text(cell).strip("-=_+:| ") for cell in self.rows[row]):
            return "rule"
        if row < top:
            return "title"
        if not self.body or row > self.body[-1]:
            return "footer"
        return "inside" if row > self.body[0] else "before"

    def says_total(self, row: int, columns: Iterable[int]) -> bool:
        """Returns whether a row is labelled as a total. "Max" is not if the body has it too."""
        cells = self.rows[row]
        return any(
            words.says(cells[c], words.TOTAL) and cells[c] not in self._cells(c) for c in columns
        )

    def adds_up(self, row: int, columns: Sequence[int]) -> bool:
        """Returns whether a row is the sum of the body, or of the blocks of rows just above it."""
        stop = bisect_left(self.body, row) or len(self.body)
        blocks = bisect_left(self._block_starts, stop - 1)  # one row alone has no subtotal
        starts = self._block_starts[max(0, blocks - _MOST_BLOCKS_IN_A_SUBTOTAL) : blocks]
        spans = [(0, len(self.body)), *((start, stop) for start in starts)]
        for mark in ".,":
            totals = [read_number(self.rows[row][column] or "0", mark) for column in columns]
            sums = [self._running_sum(column, mark) for column in columns]
            for a, b in spans:
                if all(
                    total is not None
                    and math.isclose(own[b] - own[a], total, rel_tol=_SUM_TOLERANCE)
                    for total, own in zip(totals, sums, strict=True)
                ):
                    return True
        return False

    @cached_property
    def body_rows(self) -> list[tuple[Cell, ...]]:
        return list(map(self.rows.__getitem__, self.body))

    def distinct(self, column: int, most: int | None = None) -> list[Cell]:
        """Returns a column's distinct filled cells in the body, in order, up to `most` of them."""
        if most and column not in self._distinct:
            # A log's column may have a million distinct cells, so avoid caching them all.
            first = dict.fromkeys(map(itemgetter(column), self.body_rows[: 2 * most]))
            first.pop("", None)
            if len(first) >= most:
                return list(islice(first, most))
        return list(islice(self._cells(column), most))

    def sample(self, column: int) -> list[Cell]:
        """Returns evenly spaced cells of a column's body, with their repeats."""
        return [row[column] for row in self.body_rows[:: len(self.body) // SAMPLE_SIZE + 1]]

    def place(self, row: int, column: int | None = None) -> str:
        """Names a cell's place in the file, such as `row 7`, whichever way the table runs."""
        if column is None or not self.across:
            return f"{self.row_word} {self.row_numbers[row]}"
        return f"row {self.column_numbers[column]}, column {self.row_numbers[row]}"

    def places(self, rows: Sequence[int]) -> str:
        word = f"{self.row_word}s" if len(rows) > 1 else self.row_word
        return f"{word} {listed((str(self.row_numbers[row]) for row in rows), most=5)}"

    def _cells(self, column: int) -> dict[Cell, None]:
        if column not in self._distinct:
            self._distinct[column] = dict.fromkeys(map(itemgetter(column), self.body_rows))
            self._distinct[column].pop("", None)
        return self._distinct[column]

    @cached_property
    def _block_starts(self) -> list[int]:
        """The positions in the body at which a run of adjacent rows begins."""
        return [at for at, row in enumerate(self.body) if not at or self.body[at - 1] != row - 1]

    def _running_sum(self, column: int, mark: str) -> list[float]:
        if (column, mark) not in self._running_sums:
            values = {cell: read_number(cell, mark) or 0 for cell in self._cells(column)}
            numbers = (values.get(cells[column], 0) for cells in self.body_rows)
            self._running_sums[column, mark] = list(accumulate(numbers, initial=0.0))
        return self._running_sums[column, mark]

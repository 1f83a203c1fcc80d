"""A sheet of cells, whatever kind of file it came from, and the text or the number in a cell."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TypeAlias
from unicodedata import normalize

from shiftdsl._basics.calendar import DAY_SECONDS
from shiftdsl._basics.diagnostics import error
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_TABLE_CELLS, MAX_TABLE_COLUMNS, MAX_TABLE_ROWS
from shiftdsl._basics.text import quoted

# Trimmed text, "" when empty. Only a workbook has floats. Its dates and times come as ISO text,
# its errors as "#N/A" and the like, and an uncomputed formula as text that begins with "=".
Cell: TypeAlias = str | float
ColumnName: TypeAlias = str | int | None  # a heading or a number from 1, if a line gives one
SAMPLE_SIZE = 500  # how many of a column's cells are examined to tell what it holds

_LONGEST_NUMBER = 60  # characters
_PLAIN = re.compile(r"[0-9]{1,20}(?:\.[0-9]{1,20})?")


class TableError(Exception):
    """A table cannot be read. The message omits the file's name, which the caller adds."""

    def __init__(self, message: str, hint: str | None = None, line: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.hint = hint
        self.line = line  # first word of the spec's line that is at fault, if one is


@contextmanager
def naming_errors(source: object) -> Iterator[None]:
    """Turns a TableError into a SpecError that names the file."""
    try:
        yield
    except TableError as fault:
        raise SpecError(error(f"{source}: {fault.message}", hint=fault.hint)) from None


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows of equal width, without blank rows and columns. Row and column numbers count from 1."""

    name: str  # "" for a text file
    rows: Sequence[tuple[Cell, ...]] = field(repr=False)
    row_numbers: Sequence[int] = field(repr=False)
    column_numbers: Sequence[int] = field(repr=False)
    hidden: bool = False
    separator: str = ""  # of a text file; " " if spaces separate the cells
    encoding: str = ""  # of a text file
    # How many cells each row of a text file had before it was padded.
    lengths: Sequence[int] = field(default=(), repr=False)

    @property
    def prefix(self) -> str:
        """What a message says before one of its rows."""
        return f"sheet {quoted(self.name)}, " if self.name else ""

    def with_rows(self, kept: Sequence[int]) -> "Sheet":
        rows, numbers = [self.rows[n] for n in kept], [self.row_numbers[n] for n in kept]
        lengths = self.lengths and [self.lengths[n] for n in kept]
        return replace(self, rows=rows, row_numbers=numbers, lengths=lengths)

    def with_columns(self, kept: Sequence[int]) -> "Sheet":
        if len(kept) == len(self.column_numbers):
            return self
        rows = [tuple(map(row.__getitem__, kept)) for row in self.rows]
        return replace(self, rows=rows, column_numbers=[self.column_numbers[n] for n in kept])


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def elapsed_text(days: float) -> str:
    """Formats a length of time with all its hours, as `[h]:mm:ss` does."""
    seconds = round(days * DAY_SECONDS)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def check_size(rows: int, columns: int) -> None:
    for count, limit, things in (
        (rows, MAX_TABLE_ROWS, "rows"),
        (columns, MAX_TABLE_COLUMNS, "columns"),
        (rows * columns, MAX_TABLE_CELLS, "cells"),
    ):
        if count > limit:
            raise too_large(f"it has more than the limit of {limit:,} {things}")


def too_large(message: str) -> TableError:
    return TableError(message, "save only the rows and columns that you need to a new file")


def _pattern(point: str, comma: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{comma} '’]\d{{3}})+|[1-9]\d?(?:{comma}\d\d)+{comma}\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:{grouped}|\d+)(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d+)?")


_PATTERNS = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}
_GROUPING = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def read_number(cell: Cell, decimal: str = ".") -> float | None:
    """Reads `1,351.5`, or `1.351,5` with `decimal=","`. Returns None if it is not a number."""
    if not isinstance(cell, str):
        return cell
    if decimal == "." and _PLAIN.fullmatch(cell):
        return float(cell)
    if len(cell) > _LONGEST_NUMBER:
        return None
    text = cell if cell.isascii() else normalize("NFKC", cell).replace("−", "-")
    if not _PATTERNS[decimal].fullmatch(text):
        return None
    value = float(text.translate(_GROUPING[decimal]))
    return value if math.isfinite(value) else None


def is_number(cell: Cell) -> bool:
    """Returns whether the cell is a number with either decimal mark."""
    return read_number(cell) is not None or read_number(cell, ",") is not None


def is_value(cell: Cell) -> bool:
    """Returns whether a cell is a number, an uncomputed formula or an error such as `#N/A`."""
    return is_number(cell) or (isinstance(cell, str) and len(cell) > 2 and cell[0] in "=#")

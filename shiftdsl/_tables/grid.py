"""A sheet of cells, whatever kind of file it came from."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeAlias

from shiftdsl._basics.diagnostics import error
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_TABLE_CELLS, MAX_TABLE_COLUMNS, MAX_TABLE_ROWS

# Trimmed text, "" when empty. Only a workbook has floats. Its dates and times come as ISO text,
# its errors as "#N/A" and the like, and an uncomputed formula as text that begins with "=".
Cell: TypeAlias = str | float
SAMPLE_SIZE = 500  # how many of a column's cells are examined to tell what it holds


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


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def elapsed_text(days: float) -> str:
    """Formats a length of time with all its hours, as `[h]:mm:ss` does."""
    seconds = round(days * 86_400)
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

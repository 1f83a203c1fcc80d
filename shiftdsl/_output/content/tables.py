"""One table type for the terminal, CSV, XLSX and HTML. A `str` in it is only ever text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import time, timedelta
from fractions import Fraction

from shiftdsl._basics.calendar import DAY_MINUTES, clock, duration_text, end_clock
from shiftdsl._basics.text import number_text, printable


@dataclass(frozen=True)
class Formatted:
    """A value for files, the text that people see, and Excel's format for the same look."""

    value: float | time | timedelta
    text: str
    number_format: str = "General"


class Coloured(str):
    """Text on a background, in the media that have colours."""

    colour: str

    @classmethod
    def of(cls, text: str, colour: str) -> "Coloured":
        cell = cls(text)
        cell.colour = colour
        return cell


Cell = str | int | float | Formatted | None

DAY_ON, DAY_OFF = Formatted(1, "on", '"on"'), Formatted(0, "·", '"·"')


@dataclass(frozen=True)
class SheetChart:
    """A workbook's line chart of a table. Columns count from 0."""

    title: str
    labels: int  # the column along the x axis
    lines: Sequence[tuple[int, str]]  # a column and its colour
    y_title: str
    label_every: int = 1  # rows


@dataclass(frozen=True)
class Table:
    title: str  # also the sheet's name
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    # The leading columns that name a row. They repeat where a wide table is shown in parts.
    key_columns: int = 1
    total: Sequence[Cell] | None = None  # a last row for people to read; files leave it out
    charts: Sequence[SheetChart] = ()
    is_hidden: bool = False  # as a sheet

    @property
    def shown_rows(self) -> list[Sequence[Cell]]:
        return [*self.rows, self.total] if self.total else list(self.rows)

    def is_numeric(self, column: int) -> bool:
        return not any(isinstance(row[column], str) and row[column] for row in self.rows)

    def without_empty_columns(self) -> "Table":
        columns = range(len(self.columns))
        kept = [c for c in columns if any(row[c] not in (None, "") for row in self.shown_rows)]
        return replace(
            self,
            columns=[self.columns[column] for column in kept],
            rows=[[row[column] for column in kept] for row in self.rows],
            key_columns=sum(column < self.key_columns for column in kept),
            total=self.total and [self.total[column] for column in kept],
        )

    def parts(self, widths: Sequence[int], room: int) -> Iterator[list[int]]:
        """Groups of columns whose `widths` fit in `room`. Each starts with the key columns."""
        part = keys = list(range(self.key_columns))
        for column in range(self.key_columns, len(self.columns)):
            if part != keys and sum(widths[c] for c in [*part, column]) > room:
                yield part
                part = keys
            part = [*part, column]
        yield part


def clock_cell(minutes: int) -> Formatted:
    return Formatted(time(*divmod(minutes % DAY_MINUTES, 60)), clock(minutes), "hh:mm")


def end_clock_cell(minutes: int) -> Formatted:
    if minutes % DAY_MINUTES:
        return clock_cell(minutes)
    return Formatted(timedelta(days=1), end_clock(minutes), "[hh]:mm")


def duration_cell(minutes: int) -> Formatted:
    return Formatted(timedelta(minutes=minutes), duration_text(minutes), "[h]:mm")


def share_cell(share: float | Fraction | None, decimals: int = 0) -> Formatted | None:
    """Returns a cell that shows as `22%`, and is stored in files as 0.22."""
    if share is None:
        return None
    number_format = f"0.{'0' * decimals}%" if decimals else "0%"
    return Formatted(float(share), f"{float(share):.{decimals}%}", number_format)


def rounded_cell(value: float | Fraction | None, decimals: int = 1) -> Formatted | None:
    """Returns a cell that shows rounded, and is stored in files at full precision."""
    if value is None:
        return None
    number_format = f"#,##0.{'0' * decimals}" if decimals else "#,##0"
    return Formatted(float(value), f"{float(value):,.{decimals}f}", number_format)


def cell_text(cell: Cell) -> str:
    """The cell as people read it."""
    if cell is None:
        return ""
    if isinstance(cell, Formatted):
        return cell.text
    return printable(cell) if isinstance(cell, str) else number_text(cell)

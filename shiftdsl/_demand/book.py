"""An opened demand file, and a cache so that the editor does not reread it on each keystroke."""

import time
from collections.abc import Sequence
from copy import copy
from functools import cache
from pathlib import Path
from threading import Lock
from typing import NamedTuple

from shiftdsl._basics.text import listed, quoted
from shiftdsl._demand.reading import Findings
from shiftdsl._language.spec import DemandFile
from shiftdsl._tables.cells.words import TIME, name_key, says
from shiftdsl._tables.columns.timed_layout import TimedLayout
from shiftdsl._tables.files.sheets import file_status, open_sheets
from shiftdsl._tables.grid import ColumnName, Sheet, TableError, cell_text
from shiftdsl._tables.structure.regions import (
    MOST_TITLE_ROWS,
    choices,
    chosen_range,
    extent,
    named_sheet,
    spec_text,
    tables_on,
)
from shiftdsl._tables.structure.timed_table import (
    LogTable,
    TimedTable,
    find_log_table,
    find_timed_table,
)

_MOST_FILES = 16
_MOST_CELLS = 8_000_000
_SAMPLE_ROWS = 500
# A file modified this recently may change again and keep the same timestamp, so it is reread.
_SETTLING_SECONDS = 2


class TimeLines(NamedTuple):
    """The lines of a statement that say how its times are read."""

    is_log: bool = False
    time: ColumnName = None
    until: ColumnName = None

    @classmethod
    def of(cls, file: DemandFile) -> "TimeLines":
        return cls(file.rows == "count", file.time, file.until)


_NO_LINES = TimeLines()


class Book:
    def __init__(self, sheets: list[Sheet]) -> None:
        self.sheets = sheets
        self.cells = sum(len(sheet.rows) * len(sheet.column_numbers) for sheet in sheets)
        self.findings: dict[object, Findings] = {}
        self._crop, self._table = cache(chosen_range), cache(_table)
        self._parts: dict[Sheet, list[Sheet]] = {}
        self._layouts: dict[TimedTable, tuple[Sequence[str], TimedLayout]] = {}

    def sheets_with_tables(self, lines: TimeLines = _NO_LINES) -> list[Sheet]:
        """Returns the sheets with a table of times. Hidden ones count only if no other has one."""
        for hidden in (False, True):
            sheets = [s for s in self.sheets if s.hidden == hidden and self._table(s, lines)]
            tables = [t for s in sheets if isinstance(t := self._table(s, lines), TimedTable)]
            if lines != _NO_LINES and tables:
                sheets = [table.sheet for table in tables]
            covers = [table.sheet for table in tables if _is_cover_sheet(table)]
            if found := [sheet for sheet in sheets if sheet not in covers] or sheets:
                return found
        return []

    def sheet(self, name: str | None, lines: TimeLines = _NO_LINES) -> Sheet:
        if name is not None:
            return named_sheet(self.sheets, name)
        if len(self.sheets) == 1:
            return self.sheets[0]
        found = self.sheets_with_tables(lines) or self.sheets[:1]
        if len(found) > 1:
            names = [spec_text(sheet.name) for sheet in found]
            raise TableError(f"the sheets {listed(names)} each hold times", choices("sheet", names))
        if not found:
            raise TableError("it has no sheet of cells")
        return found[0]

    def parts(self, sheet: Sheet) -> list[Sheet]:
        if sheet not in self._parts:
            self._parts[sheet] = tables_on(sheet)
        return self._parts[sheet]

    def parts_with_times(self, sheet: Sheet, lines: TimeLines = _NO_LINES) -> list[Sheet]:
        return [p for p in self.parts(sheet) if isinstance(self._table(p, lines), TimedTable)]

    def part(self, sheet: Sheet, file: DemandFile, lines: TimeLines = _NO_LINES) -> Sheet:
        """Returns the table that a statement means, or the whole sheet if that is unclear."""
        if file.cells:
            # A sheet is not split just for this, but a table that is known keeps its layout.
            known = (p for p in self._parts.get(sheet, ()) if p.rows and extent(p) == file.cells)
            return next(known, None) or self._crop(sheet, file.cells)
        parts = self.parts(sheet)
        if len(parts) == 1:
            return sheet
        tables = [t for part in parts if isinstance(t := self._table(part, lines), TimedTable)]
        tables = [table for table in tables if not _is_cover_sheet(table)]
        # Dates often come with the time 00:00, so prefer tables that have other times.
        tables = [table for table in tables if any(table.times.starts.values())] or tables
        name = file.skill if file.column is None else file.column
        named = [part for part in parts if _has_column(part, name)]
        if not named and file.column is None:
            named = [table.sheet for table in tables]
        chosen = [table for table in tables if [table.sheet] == named and not table.across]
        if not chosen or any(self._continues(chosen[0], part, tables) for part in parts):
            return sheet
        return chosen[0].sheet

    def _continues(self, table: TimedTable, part: Sheet, tables: list[TimedTable]) -> bool:
        """Returns whether `part` may be more rows of `table`, cut off by a blank row."""
        if part is table.sheet or part.column_numbers[0] != table.sheet.column_numbers[0]:
            return False
        if other := next((other for other in tables if other.sheet is part), None):
            title = other.times.title
            return title != table.times.title and not says(title, TIME)
        return _has_column(part, table.times.title)

    def layout(
        self, sheet: Sheet, day_names: Sequence[str] = (), lines: TimeLines = _NO_LINES
    ) -> TimedLayout:
        table = self._table(sheet, lines)
        if not isinstance(table, TimedTable):
            raise copy(table) if table else _no_times(sheet)
        if table not in self._layouts or self._layouts[table][0] != day_names:
            self._layouts[table] = day_names, TimedLayout(table, day_names)
        return self._layouts[table][1]


def _table(sheet: Sheet, lines: TimeLines) -> TimedTable | TableError | None:
    try:
        if lines.is_log:
            return find_log_table(sheet, lines.time, lines.until)
        return find_timed_table(sheet, lines.time)
    except TableError as fault:
        return copy(fault)  # without the traceback, which would keep the half-read table alive


def _has_column(part: Sheet, name: str | int) -> bool:
    if isinstance(name, int):
        return name in part.column_numbers
    key = name_key(name)
    return any(name_key(cell) == key for row in part.rows[:MOST_TITLE_ROWS] for cell in row)


def _is_cover_sheet(table: TimedTable) -> bool:
    """Returns whether a table is just a title page with a time on it: one row, or no values."""
    if len(table.body) < 2:
        return True
    return not (
        isinstance(table, LogTable) or any(map(table.has_values, table.body[:_SAMPLE_ROWS]))
    )


def _no_times(sheet: Sheet) -> TableError:
    hint = "give it a column or a row of times such as 08:00, with the demand beside them"
    if not sheet.rows:
        return TableError("it is empty", hint)
    row = min(1, len(sheet.rows) - 1)
    cells = [quoted(cell_text(cell), 20) for cell in sheet.rows[row] if cell != ""]
    found = f"row {sheet.row_numbers[row]} has {listed(cells, most=4)}"
    if any(cell.startswith('"=') for cell in cells):
        hint = "a formula was never computed: open the file in your spreadsheet, and save it again"
    return TableError(f"it has no times of day; {found}", hint)


_books: dict[Path, tuple[object, Book | TableError]] = {}
_lock = Lock()


def open_book(path: Path) -> Book:
    status = file_status(path)
    version = (status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    with _lock:
        known, book = _books.pop(path, (None, None))
        if book is None or known != version:
            del book  # frees the old book's memory before the new one is read
            settled = abs(time.time() - status.st_mtime) > _SETTLING_SECONDS
            known = version if settled else None
            try:
                book = Book(open_sheets(path))
            except TableError as fault:
                book = copy(fault)
        _books[path] = known, book
        while len(_books) > _MOST_FILES or (len(_books) > 1 and _cached_cells() > _MOST_CELLS):
            del _books[next(iter(_books))]
    if isinstance(book, TableError):
        raise copy(book)
    return book


def _cached_cells() -> int:
    return sum(book.cells for _, book in _books.values() if isinstance(book, Book))

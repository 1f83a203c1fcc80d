"""An opened demand file, and the cache that spares an editor from reading it at each key."""

import time
from collections.abc import Sequence
from pathlib import Path
from threading import Lock

from shiftdsl._basics.text import listed, quoted
from shiftdsl._demand.layout import Layout
from shiftdsl._demand.reading import Findings
from shiftdsl._demand.selection import choices, spec_text, suggestion
from shiftdsl._demand.table import DemandTable, find_demand_table
from shiftdsl._tables.grid import Sheet, TableError, cell_text
from shiftdsl._tables.sheets import file_status, open_sheets
from shiftdsl._tables.words import name_key

_MOST_FILES = 16
_MOST_CELLS = 8_000_000
_SAMPLE_ROWS = 500
# A file this fresh may change again without its time showing it.
_SETTLING_SECONDS = 2


class Book:
    def __init__(self, sheets: list[Sheet]) -> None:
        self.sheets = sheets
        self.cells = sum(len(sheet.rows) * len(sheet.column_numbers) for sheet in sheets)
        self.findings: dict[object, Findings] = {}
        self._tables: dict[Sheet, DemandTable | TableError | None] = {}
        self._layouts: dict[DemandTable, tuple[Sequence[str], Layout]] = {}

    def sheets_with_tables(self) -> list[Sheet]:
        """Hidden sheets count only where no other has a table."""
        for hidden in (False, True):
            sheets = [s for s in self.sheets if s.hidden == hidden and self._table(s)]
            tables = [t for s in sheets if isinstance(t := self._table(s), DemandTable)]
            covers = [table.sheet for table in tables if _is_cover_sheet(table)]
            if found := [sheet for sheet in sheets if sheet not in covers] or sheets:
                return found
        return []

    def sheet(self, name: str | None) -> Sheet:
        if name is not None:
            return self._named_sheet(name)
        found = self.sheets_with_tables() or self.sheets[:1]
        if len(found) > 1:
            names = [spec_text(sheet.name) for sheet in found]
            raise TableError(f"the sheets {listed(names)} each hold times", choices("sheet", names))
        if not found:
            raise TableError("it has no sheet of cells")
        return found[0]

    def layout(self, sheet: Sheet, day_names: Sequence[str] = ()) -> Layout:
        table = self._table(sheet)
        if isinstance(table, TableError):
            raise TableError(table.message, table.hint)
        if table is None:
            raise _no_times(sheet)
        if table not in self._layouts or self._layouts[table][0] != day_names:
            self._layouts[table] = day_names, Layout(table, day_names)
        return self._layouts[table][1]

    def _named_sheet(self, name: str) -> Sheet:
        found = [sheet for sheet in self.sheets if sheet.name == name]
        found = found or [sheet for sheet in self.sheets if name_key(sheet.name) == name_key(name)]
        if found:
            return found[0]
        names = [sheet.name for sheet in self.sheets]
        if not any(names):
            raise TableError("it is text, and has no sheets", "remove this line", "sheet")
        raise TableError(f"it has no sheet called {quoted(name)}", suggestion(name, names), "sheet")

    def _table(self, sheet: Sheet) -> DemandTable | TableError | None:
        if sheet not in self._tables:
            try:
                self._tables[sheet] = find_demand_table(sheet)
            except TableError as fault:
                self._tables[sheet] = fault
        return self._tables[sheet]


def _is_cover_sheet(table: DemandTable) -> bool:
    """A cover sheet may well have a time or two."""
    return len(table.body) < 2 or not any(map(table.has_values, table.body[:_SAMPLE_ROWS]))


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
            del book  # before its successor takes as much memory again
            settled = abs(time.time() - status.st_mtime) > _SETTLING_SECONDS
            known = version if settled else None
            try:
                book = Book(open_sheets(path))
            except TableError as fault:
                book = TableError(fault.message, fault.hint)
        _books[path] = known, book
        while len(_books) > _MOST_FILES or (len(_books) > 1 and _cached_cells() > _MOST_CELLS):
            del _books[next(iter(_books))]
    if isinstance(book, TableError):
        raise TableError(book.message, book.hint)
    return book


def _cached_cells() -> int:
    return sum(book.cells for _, book in _books.values() if isinstance(book, Book))

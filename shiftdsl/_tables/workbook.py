"""The cells of an .xlsx workbook.

openpyxl reads the workbook's sheets, texts and styles. The cells are streamed here, because its
own readers either pad a far-away cell with billions of empty ones or lose the merged cells, and
cannot tell a formula without a result from an empty cell in one pass.
"""

import io
import math
import re
import warnings
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import cache
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from shiftdsl._basics.limits import MAX_UNPACKED_BYTES, MAX_WORKBOOK_CELLS, MAX_WORKBOOK_SHEETS
from shiftdsl._tables.grid import Cell, Sheet, TableError, check_size, too_large

_Cells = dict[int, dict[int, Cell]]
_SAVE_AS = "open it in your spreadsheet and save it as .xlsx or CSV"
_LARGEST_MERGE = 10_000
_FIRST_DATE_SERIAL = 61  # 1 March 1900; a smaller number is a time
_LAST_SERIAL = 2_900_000  # within the year 9999
# Counting tags finds a workbook that is too large long before parsing it would.
_CELL_TAGS = (b"<c ", b"<c>", b"<c/", b":c ", b":c>")
_TAGS_A_CELL = 10
_MOST_TEXT_TAGS = 4_000_000
_MOST_OTHER_TAGS = 2_500_000


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        with ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of features that openpyxl leaves out
            _check(archive)
            return _sheets(data, archive)
    except TableError:
        raise
    except Exception as fault:  # a damaged workbook fails in zipfile, zlib, expat or anywhere
        raise TableError("it is a damaged workbook, or was cut short", _SAVE_AS) from fault


def _check(archive: ZipFile) -> None:
    names = archive.namelist()
    if "content.xml" in names:
        raise TableError("it is an OpenDocument (.ods) file, which cannot be read", _SAVE_AS)
    if "xl/workbook.bin" in names:
        raise TableError("it is a binary (.xlsb) workbook, which cannot be read", _SAVE_AS)
    if not any(name.startswith("xl/") for name in names):
        raise TableError("it is an archive, and no .xlsx workbook", "unpack it, or " + _SAVE_AS)
    # zipfile never unpacks more than a part's stated size.
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise too_large(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB")
    sheets = [name for name in names if re.fullmatch(r"xl/worksheets/[^/]+", name)]
    if len(sheets) > MAX_WORKBOOK_SHEETS:
        raise too_large(f"it has more than the limit of {MAX_WORKBOOK_SHEETS} sheets")
    cells = tags = 0
    for name in names:
        is_read = name.endswith((".xml", ".rels")) and not re.search("Cache|calcChain", name)
        part = archive.read(name) if is_read else b""
        if name in sheets:
            cells += sum(map(part.count, _CELL_TAGS))
            tags += part.count(b"<")
        elif part.count(b"<") > (_MOST_TEXT_TAGS if "sharedStrings" in name else _MOST_OTHER_TAGS):
            raise too_large("it has too many different texts or styles")
        if cells > MAX_WORKBOOK_CELLS or tags > _TAGS_A_CELL * cells + _MOST_OTHER_TAGS:
            raise too_large(f"it has more than the limit of {MAX_WORKBOOK_CELLS:,} cells")


def _sheets(data: bytes, archive: ZipFile) -> list[Sheet]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
    # Libraries that cannot compute formulas store 0 for each, and ask the spreadsheet to redo them.
    stale = any(b'fullCalcOnLoad="1"' in archive.read(name) for name in _book_parts(archive))
    sheets = []
    for source in book.worksheets:
        with archive.open(source._worksheet_path) as stream:
            cells = _SheetParser(source, stale).read(stream)
        sheets.append(_compact(source.title, cells, source.sheet_state != "visible"))
    return sheets


def _book_parts(archive: ZipFile) -> list[str]:
    return [name for name in archive.namelist() if name.endswith("/workbook.xml")]


class _SheetParser:
    def __init__(self, source: Any, stale: bool) -> None:
        self.source = source
        self.texts = source._shared_strings
        self.cells: _Cells = {}
        self.formulas: list[tuple[int, int, str]] = []
        self.columns: set[int] = set()
        self.stale = stale
        self.merged = 0
        self.converter = cache(self._converter)

    def read(self, stream: IO[bytes]) -> _Cells:
        number = 0
        for _, element in iterparse(stream):
            if element.tag.endswith("}row"):
                number = int(element.get("r") or number + 1)
                self._read_row(element, number)
                element.clear()
            elif element.tag.endswith("}mergeCell"):
                self._merge(element.get("ref", ""))
        if self.stale and not any(self.cells[row][column] for row, column, _ in self.formulas):
            for row, column, formula in self.formulas:
                self.cells[row][column] = formula
        return self.cells

    def _read_row(self, row: Element, number: int) -> None:
        space = row.tag[:-3]
        cells, column = {}, 0
        for element in row:
            place = element.get("r")
            column = _column_number(place.rstrip("0123456789")) if place else column + 1
            cell = self._value(element, space)
            if (formula := element.findtext(space + "f")) is not None:
                if cell == "" and element.get("t") != "str":
                    cell = f"={formula}"
                elif cell != "":
                    self.formulas.append((number, column, f"={formula}"))
            if cell != "":
                cells[column] = cell
        if cells:
            self.cells.setdefault(number, {}).update(cells)
            self.columns.update(cells)
            check_size(len(self.cells), len(self.columns))

    def _value(self, element: Element, space: str) -> Cell:
        kind, text = element.get("t", "n"), element.findtext(space + "v")
        if kind == "inlineStr":
            runs = (*element.iterfind(f"*/{space}t"), *element.iterfind(f"*/{space}r/{space}t"))
            return "".join(run.text or "" for run in runs).strip()
        if not text:
            return ""
        if kind == "s":
            return str(self.texts[int(text)]).strip()
        if kind == "b":
            return "TRUE" if text == "1" else "FALSE"
        if kind != "n" or not math.isfinite(value := float(text)):
            return text.strip()
        return self.converter(element.get("s", "0"))(value)

    def _converter(self, style: str) -> Callable[[float], Cell]:
        from openpyxl.cell.read_only import ReadOnlyCell
        from openpyxl.styles.numbers import is_date_format

        try:
            shown = ReadOnlyCell(self.source, 1, 1, None, style_id=int(style)).number_format
        except IndexError:
            return float
        codes = re.sub(r'"[^"]*"|\\.|\[[^\]hms]*\]', "", shown).lower()
        if is_date_format(shown):
            return lambda serial: _iso_text(serial, self.source.parent.epoch, codes)
        return (lambda share: f"{share * 100:.10g}%") if "%" in codes else float

    def _merge(self, reference: str) -> None:
        """A merged cell's value holds for all that it covers, unless it is a title."""
        from openpyxl.utils import range_boundaries

        left, top, right, bottom = range_boundaries(reference)
        if None in (left, top, right, bottom) or left not in self.cells.get(top, ()):
            return
        area = (right - left + 1) * (bottom - top + 1)
        is_title = len(self.cells[top]) == 1 and right > left
        if is_title or area > _LARGEST_MERGE or self.merged > MAX_WORKBOOK_CELLS:
            return
        self.merged += area
        covered = dict.fromkeys(range(left, right + 1), self.cells[top][left])
        for row in range(top, bottom + 1):
            self.cells.setdefault(row, {}).update(covered)


@cache
def _column_number(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return int(column_index_from_string(letters))


def _iso_text(serial: float, epoch: datetime, codes: str) -> Cell:
    """A date or time as ISO text, to the second: 08:30 is often stored as 08:29:59.9997."""
    if not 0 <= serial < _LAST_SERIAL:
        return serial
    seconds = round(serial * 86400)
    if codes in ("ddd", "dddd") and serial < 8:  # 1 to 7 shown as Sunday to Saturday
        return ("Sat", "Sun", "Mon", "Tue", "Wed", "Thu", "Fri")[int(serial) % 7]
    if serial < _FIRST_DATE_SERIAL:
        # Times filled down a column count on past 24:00, though the cell shows the clock.
        seconds = seconds if serial < 2 else seconds % 86400
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    moment = epoch + timedelta(seconds=seconds)
    return str(moment if seconds % 86400 or "h" in codes else moment.date())


def _compact(name: str, cells: _Cells, hidden: bool) -> Sheet:
    numbers = sorted(cells)
    columns = sorted(set().union(*cells.values()))
    check_size(len(numbers), len(columns))
    blanks = [""] * len(columns)
    rows = [tuple(map(cells.pop(number).get, columns, blanks)) for number in numbers]
    return Sheet(name, rows, numbers, columns, hidden)

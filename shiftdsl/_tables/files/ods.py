"""Reads an OpenDocument (.ods) workbook. Repeated empty rows and cells are never expanded."""

import re
from collections.abc import Iterator
from datetime import datetime
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from shiftdsl._tables.files.workbook_cells import (
    EPOCH_1900,
    SparseSheet,
    check_cell_count,
    check_sheet_count,
    iso_serial,
    iso_text,
    percentage,
    plain_number,
    weekday_text,
)
from shiftdsl._tables.grid import Cell, Sheet, TableError, check_size, elapsed_text

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_SHEET, _ROW = _TABLE + "table", _TABLE + "table-row"
_CELLS = (_TABLE + "table-cell", _TABLE + "covered-table-cell")
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}
_MOST_SPACES = 100
# Some programs store 0 for an error, so errors are recognised by the displayed text.
_ERROR = re.compile(r"#[^\W\d]|Err:\d")
_WEEKDAY_SHOWN = re.compile(r"\D+(\d+:[\d:]+\D*)?")  # "Mon" or "Mon 08:00"


def read_ods(archive: ZipFile) -> list[Sheet]:
    parser = _OdsParser()
    depth = 0  # a cell or a drawing may hold a table of its own
    with archive.open("content.xml") as stream:
        for event, element in iterparse(stream, ("start", "end")):
            if element.tag == _SHEET:
                depth += 1 if event == "start" else -1
                if depth == 0:
                    parser.end_sheet(element)
            elif event == "end":
                if element.tag == _ROW and depth == 1:
                    parser.read_row(element)
                elif depth == 0:
                    parser.read_setting(element)
    if not parser.is_spreadsheet:
        raise TableError(
            "it is an OpenDocument file, but no spreadsheet (.ods)",
            "copy the table into a spreadsheet, and save that",
        )
    return parser.sheets


class _OdsParser:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.is_spreadsheet = False
        self.epoch = EPOCH_1900
        self.hiding_styles: set[str] = set()
        self.cell_count = 0
        self._start_sheet()

    def _start_sheet(self) -> None:
        self.cells = SparseSheet()
        self.next_row = 1
        self.merges: list[tuple[int, int, int, int]] = []
        self.doubtful_formulas: dict[tuple[int, int], str] = {}

    def read_setting(self, element: Element) -> None:
        if element.tag == _OFFICE + "spreadsheet":
            self.is_spreadsheet = True
        elif element.tag == _TABLE + "null-date":
            self.epoch = datetime.fromisoformat(element.get(_TABLE + "date-value", "1899-12-30"))
        elif element.tag == _STYLE + "style" and any(
            child.get(_TABLE + "display") == "false" for child in element
        ):
            self.hiding_styles.add(element.get(_STYLE + "name", ""))

    def end_sheet(self, table: Element) -> None:
        self.cells.expose_placeholders(self.doubtful_formulas)
        for bounds in self.merges:
            self.cells.merge(*bounds)
        hidden = table.get(_TABLE + "style-name") in self.hiding_styles
        name = table.get(_TABLE + "name", f"Sheet{len(self.sheets) + 1}")
        self.sheets.append(self.cells.finish(name, hidden, self.epoch))
        check_sheet_count(len(self.sheets))
        table.clear()
        self._start_sheet()

    def read_row(self, row: Element) -> None:
        top = self.next_row
        height = _count(row, "number-rows-repeated")
        self.next_row += height
        cells: dict[int, Cell] = {}
        next_column = 1
        for element in row:
            if element.tag not in _CELLS:
                continue
            left, width = next_column, _count(element, "number-columns-repeated")
            next_column += width
            if (cell := self._cell(element, top, left)) != "":
                self.cell_count += height * width
                check_cell_count(self.cell_count)
                check_size(height, width)
                cells.update(dict.fromkeys(range(left, next_column), cell))
                self._note_merge(element, range(top, self.next_row), left)
        if cells:
            for number in range(top, self.next_row):
                self.cells.add_row(number, cells)
        row.clear()

    def _note_merge(self, element: Element, rows: range, left: int) -> None:
        width = _count(element, "number-columns-spanned")
        height = _count(element, "number-rows-spanned")
        if width > 1 or height > 1:
            self.merges += [(left, top, left + width - 1, top + height - 1) for top in rows]

    def _cell(self, element: Element, row: int, column: int) -> Cell:
        lines = ["".join(_pieces(line)) for line in element.findall(_TEXT + "p")]
        shown = "\n".join(lines).strip()
        formula = element.get(_TABLE + "formula")
        if formula is None:
            return self._value(element, shown)
        if _ERROR.match(shown):
            return "#" + shown.removeprefix("#")
        cell = self._value(element, shown)
        if lines:  # displayed text, even if empty, shows that the formula was computed
            return cell
        formula = "=" + formula.split("=", 1)[-1]
        if cell == "" and element.get(_OFFICE + "string-value") is None:
            return formula
        if cell != "":
            self.doubtful_formulas[row, column] = formula
        return cell

    def _value(self, element: Element, shown: str) -> Cell:
        kind = element.get(_OFFICE + "value-type")
        if shown in ("TRUE", "FALSE"):  # LibreOffice may store them as 1 and 0
            return shown
        if kind in ("float", "currency", "percentage"):
            if stored := element.get(_OFFICE + "value"):
                return (percentage if kind == "percentage" else plain_number)(float(stored))
        elif kind in ("date", "time"):
            if stored := element.get(f"{_OFFICE}{kind}-value"):
                return self._moment(stored, shown, kind == "time")
        elif kind == "boolean":
            return "TRUE" if element.get(_OFFICE + "boolean-value") in ("true", "1") else "FALSE"
        return element.get(_OFFICE + "string-value", "").strip() or shown

    def _moment(self, stored: str, shown: str, is_time: bool) -> Cell:
        try:
            serial = iso_serial(stored, self.epoch)
        except ValueError:
            return shown or stored
        if (hours := re.match(r"(\d+):", shown)) and int(hours[1]) == int(24 * serial + 1e-6):
            return elapsed_text(serial)
        has_clock = is_time or ":" in (shown or stored)
        if not is_time and _WEEKDAY_SHOWN.fullmatch(shown):
            return weekday_text(serial, self.epoch, has_clock)
        return iso_text(serial, self.epoch, has_clock)


def _count(element: Element, attribute: str) -> int:
    count = int(element.get(_TABLE + attribute, 1))
    if count < 1:
        raise ValueError(f"{attribute} is {count}")
    return count


def _pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag in _SPACES:
            yield _SPACES[child.tag] * min(int(child.get(_TEXT + "c", 1)), _MOST_SPACES)
        elif child.tag.startswith(_TEXT):
            yield from _pieces(child)
        yield child.tail or ""

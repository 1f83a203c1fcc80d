"""Reads an .xls workbook.

xlrd reads the values and formats. It does not say which cells are formulas, so the workbook's
records are surveyed for those first.
"""

import io
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from struct import unpack_from
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from shiftdsl._tables.files.workbook_cells import (
    EPOCH_1900,
    EPOCH_1904,
    SAVE_AS,
    Converter,
    SparseSheet,
    check_cell_count,
    check_sheet_count,
    converter,
    format_code,
    has_password,
    plain_number,
)
from shiftdsl._tables.grid import Cell, Sheet, TableError

# The types of records, by their names in the format's specification.
_BOF, _EOF, _BOUNDSHEET, _FILEPASS = 0x809, 0x0A, 0x85, 0x2F
_FORMULA, _RECALCID, _UNCALCED, _MULRK = 0x06, 0x1C1, 0x5E, 0xBD
_ONE_CELL = {_FORMULA, 0x203, 0x204, 0x205, 0x27E, 0xD6, 0xFD}
_HEADER_BYTES = 4
_MULRK_CELL_BYTES = 6
_WORKSHEET = 0
_UNKNOWN_FORMULA = "=…"  # .xls stores formulas compiled, so their text is not available


@dataclass
class _SheetSurvey:
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    is_stale: bool = False


def read_xls(data: bytes) -> list[Sheet]:
    stream = _workbook_stream(data)
    surveys = _survey(stream)
    book = xlrd.open_workbook(
        file_contents=stream,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )
    epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    converters = _converters(book, epoch)
    sheets = []
    for index, survey in enumerate(surveys):
        source = book.sheet_by_index(index)
        cells = _cells(source, converters)
        if survey.is_stale:
            cells.expose_placeholders(survey.formulas)
        for top, bottom, left, right in source.merged_cells:
            cells.merge(left + 1, top + 1, right, bottom)
        sheets.append(cells.finish(source.name, source.visibility != 0, epoch))
        book.unload_sheet(index)
    return sheets


def _workbook_stream(data: bytes) -> bytes:
    container = CompDoc(data, logfile=io.StringIO())
    entries = {entry.name.lower(): entry for entry in container.dirlist}
    if "encryptedpackage" in entries:
        raise has_password()
    for name in ("workbook", "book"):
        if name in entries:
            if entries[name].tot_size < container.min_size_std_stream:
                _check_chain(container.SSAT, entries[name].first_SID)
            memory, start, size = container.locate_named_stream(name)
            return bytes(memory[start : start + size])
    raise TableError("it is an Office file, but no workbook", SAVE_AS)


def _check_chain(next_sectors: list[int], sector: int) -> None:
    """Raises if a short stream's sectors form a loop, which xlrd would follow for ever."""
    for _ in range(len(next_sectors) + 1):
        if sector < 0:
            return
        sector = next_sectors[sector]
    raise ValueError("the sectors run in a circle")


def _records(stream: bytes, start: int) -> Iterator[tuple[int, int, int]]:
    """Yields the type, offset and size of each record in one part, skipping embedded charts."""
    depth = 0
    while True:
        kind, size = unpack_from("<HH", stream, start)
        start += _HEADER_BYTES
        if kind == _BOF:
            depth += 1
        elif kind == _EOF:
            depth -= 1
        elif depth == 1:
            yield kind, start, size
        if depth <= 0:
            return
        start += size


def _survey(stream: bytes) -> list[_SheetSurvey]:
    starts, was_computed = [], False
    for kind, offset, _ in _records(stream, 0):
        if kind == _FILEPASS:
            raise has_password()
        if kind == _RECALCID:  # names the program that last computed the workbook
            was_computed = True
        elif kind == _BOUNDSHEET:
            start, _, sheet_type = unpack_from("<IBB", stream, offset)
            if sheet_type == _WORKSHEET:
                starts.append(start)
    check_sheet_count(len(starts))
    if not starts:
        raise ValueError("no sheets")
    surveys, cell_count = [], 0
    for start in starts:
        survey = _SheetSurvey(is_stale=not was_computed)
        for kind, offset, size in _records(stream, start):
            if kind == _FORMULA:
                row, column = unpack_from("<HH", stream, offset)
                survey.formulas[row + 1, column + 1] = _UNKNOWN_FORMULA
            elif kind == _UNCALCED:
                survey.is_stale = True
            if kind in _ONE_CELL:
                cell_count += 1
            elif kind == _MULRK:
                cell_count += size // _MULRK_CELL_BYTES - 1
        check_cell_count(cell_count)
        surveys.append(survey)
    return surveys


def _converters(book: Any, epoch: datetime) -> dict[int, Converter]:
    """Returns the converter for each style, by the style's number."""
    own = {number: found.format_str for number, found in book.format_map.items()}
    return {
        index: converter(format_code(style.format_key, own), epoch)
        for index, style in enumerate(book.xf_list)
    }


def _cells(source: Any, converters: dict[int, Converter]) -> SparseSheet:
    sheet = SparseSheet()
    for row in filter(source.row_len, range(source.nrows)):
        cells: dict[int, Cell] = {}
        values = source.row_values(row)
        for column, kind in enumerate(source.row_types(row)):
            value = values[column]
            if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                convert = converters.get(source.cell_xf_index(row, column), plain_number)
                cells[column + 1] = convert(float(value))
            elif kind == xlrd.XL_CELL_ERROR:
                cells[column + 1] = xlrd.error_text_from_code.get(value, "#N/A")
            elif kind == xlrd.XL_CELL_BOOLEAN:
                cells[column + 1] = "TRUE" if value else "FALSE"
            elif text := value.strip():
                cells[column + 1] = text
        sheet.add_row(row + 1, cells)
    return sheet

"""Tables as the sheets of an Excel workbook."""

import io
import re
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.chart import LineChart, Reference
from openpyxl.chart.data_source import AxDataSource, MultiLevelStrRef
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from rich.cells import cell_len

from shiftdsl._output.tables import Cell, Chart, Formatted, Table, cell_text
from shiftdsl._text import printable

_WIDEST_COLUMN = 70
_ROWS_A_CHART = 19
_NOT_IN_XML = re.compile("[\ufffe\uffff]")
_NOT_IN_SHEET_NAMES = re.compile(r"[\\/*?:\[\]']")


def xlsx_bytes(title: str, tables: Sequence[Table]) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.title = _clean(title)[:255]
    book.properties.creator = "shiftdsl"
    for table in tables:
        name = _NOT_IN_SHEET_NAMES.sub(" ", _clean(table.title))[:31]
        _fill(book.create_sheet(name), table)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", printable(text))


def _fill(sheet: Any, table: Table) -> None:
    for row, cells in enumerate((table.columns, *table.rows), 1):
        for column, cell in enumerate(cells, 1):
            _put(sheet.cell(row, column), cell)
    for column, heading in enumerate(sheet[1]):
        heading.font = Font(bold=True)
        heading.fill = PatternFill("solid", fgColor="E8EEF4")
        heading.alignment = Alignment("right" if table.is_numeric(column) else "left")
        texts = (table.columns[column], *(cell_text(row[column]) for row in table.rows))
        width = min(_WIDEST_COLUMN, max(6, *map(cell_len, texts)) + 3)
        sheet.column_dimensions[heading.column_letter].width = width
    sheet.freeze_panes = "A2"
    beside = get_column_letter(len(table.columns) + 2)
    for number, chart in enumerate(table.charts):
        sheet.add_chart(_line_chart(sheet, chart), f"{beside}{2 + number * _ROWS_A_CHART}")


def _put(target: Any, cell: Cell) -> None:
    if isinstance(cell, Formatted):
        target.value = cell.value
        target.number_format = cell.number_format
    elif isinstance(cell, str):
        target.value = _clean(cell) or None
        # openpyxl takes "=…" for a formula and "#N/A" for an error.
        if target.data_type in ("f", "e"):
            target.data_type = "s"
            target.quotePrefix = True
    else:
        target.value = cell


def _line_chart(sheet: Any, chart: Chart) -> Any:
    last = sheet.max_row
    drawing = LineChart()
    drawing.title = _clean(chart.title)
    drawing.y_axis.title = _clean(chart.y_title)
    drawing.title.overlay = drawing.y_axis.title.overlay = False
    # Without these, Excel draws no axes.
    drawing.x_axis.delete = drawing.y_axis.delete = False
    drawing.legend.position = "b"
    drawing.width, drawing.height = 28, 9
    for column, colour in chart.lines:
        drawing.add_data(Reference(sheet, column + 1, 1, column + 1, last), titles_from_data=True)
        line = drawing.series[-1]
        line.smooth = False
        line.graphicalProperties.line.solidFill = colour.lstrip("#")
        line.graphicalProperties.line.width = 19_050  # 1.5 points
    labels = Reference(sheet, chart.labels.start + 1, 2, chart.labels.stop, last)
    drawing.set_categories(labels)
    if len(chart.labels) > 1:
        for line in drawing.series:
            line.cat = AxDataSource(multiLvlStrRef=MultiLevelStrRef(f=str(labels)))
    return drawing

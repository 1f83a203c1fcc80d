"""Tables as the sheets of an Excel workbook."""

import io
import re
import textwrap
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.chart import LineChart, Reference
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.styles import Alignment, Font, PatternFill
from rich.cells import cell_len

from shiftdsl._basics.text import printable
from shiftdsl._output.content.tables import Cell, Chart, Formatted, Table, cell_text
from shiftdsl._output.plots.pictures import RULE

_WIDEST_COLUMN = 70
_ROWS_A_CHART = 19
_LINE_POINTS = 15
_TEXT = Alignment("left", indent=1, wrap_text=True)
_NOT_IN_XML = re.compile("[\ufffe\uffff]")
_NOT_IN_SHEET_NAMES = re.compile(r"[\\/*?:\[\]']")


def xlsx_bytes(title: str, tables: Sequence[Table]) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.title = _clean(title)[:255]
    book.properties.creator = "shiftdsl"
    charts = []
    for table in tables:
        name = _NOT_IN_SHEET_NAMES.sub(" ", _clean(table.title))[:31]
        _fill(sheet := book.create_sheet(name), table)
        charts += [_line_chart(sheet, chart) for chart in table.charts]
    if charts:
        # Beside a wide table they would be out of sight.
        sheet = book.create_sheet("Charts")
        sheet.sheet_view.showGridLines = False
        for number, chart in enumerate(charts):
            sheet.add_chart(chart, f"A{1 + number * _ROWS_A_CHART}")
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
        heading.font = Font("Calibri", 11, bold=True)
        heading.fill = PatternFill("solid", fgColor="E8EEF4")
        if table.is_numeric(column):
            heading.alignment = Alignment("right", wrap_text=True)
        else:
            for row in range(1, len(table.rows) + 2):
                sheet.cell(row, column + 1).alignment = _TEXT
        texts = (
            "",
            *table.columns[column].split(),
            *(cell_text(row[column]) for row in table.rows),
        )
        width = min(_WIDEST_COLUMN, max(6, *map(cell_len, texts)) + 4)
        sheet.column_dimensions[heading.column_letter].width = width
    _fit_heights(sheet)
    sheet.freeze_panes = "A2"


def _fit_heights(sheet: Any) -> None:
    """Not every spreadsheet makes room for wrapped text by itself."""
    for row in sheet.iter_rows():
        lines = [
            len(
                textwrap.wrap(
                    cell.value, int(sheet.column_dimensions[cell.column_letter].width) - 3
                )
            )
            for cell in row
            if isinstance(cell.value, str) and " " in cell.value
        ]
        if max(lines, default=1) > 1:
            sheet.row_dimensions[row[0].row].height = _LINE_POINTS * max(lines)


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
    drawing.set_categories(Reference(sheet, chart.labels + 1, 2, chart.labels + 1, max(2, last)))
    drawing.x_axis.tickLblSkip = drawing.x_axis.tickMarkSkip = chart.label_every
    drawing.x_axis.number_format = sheet.cell(2, chart.labels + 1).number_format
    grey = LineProperties(solidFill=RULE.lstrip("#"))
    drawing.y_axis.majorGridlines.spPr = GraphicalProperties(ln=grey)
    return drawing

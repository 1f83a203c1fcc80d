"""Tables as the sheets of an Excel workbook."""

import io
import re
import textwrap
from collections.abc import Iterable
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.chart import LineChart, Reference
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from rich.cells import cell_len

from shiftdsl._basics.text import printable
from shiftdsl._output.content.tables import (
    DAY_ON,
    Cell,
    Coloured,
    Formatted,
    SheetChart,
    Table,
    cell_text,
)
from shiftdsl._output.plots.pictures import RULE

_NARROWEST_COLUMN, _WIDEST_COLUMN = 6, 70
_ROWS_A_CHART = 19
_LINE_POINTS = 15
_TEXT = Alignment("left", indent=1, wrap_text=True)
_DAY_ON_FILL = PatternFill("solid", fgColor="BBDDF2")
_NOT_IN_XML = re.compile("[\ufffe\uffff]")
_NOT_IN_SHEET_NAMES = re.compile(r"[\\/*?:\[\]']")


def xlsx_bytes(title: str, tables: Iterable[Table]) -> bytes:
    book = Workbook(write_only=True)
    book.properties.title = _clean(title)[:255]
    book.properties.creator = "shiftdsl"
    for table in tables:
        name = _NOT_IN_SHEET_NAMES.sub(" ", _clean(table.title))[:31]
        _fill(sheet := book.create_sheet(name), table)
        if table.is_hidden:
            sheet.sheet_state = "hidden"
        if table.charts:
            _add_charts(book, [_line_chart(sheet, table, chart) for chart in table.charts])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _add_charts(book: Any, charts: Iterable[Any]) -> None:
    """Gives charts a sheet of their own: beside a wide table they would be out of sight."""
    sheet = book.create_sheet("Charts")
    sheet.sheet_view.showGridLines = False
    for number, chart in enumerate(charts):
        sheet.add_chart(chart, f"A{1 + number * _ROWS_A_CHART}")


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", printable(text))


def _fill(sheet: Any, table: Table) -> None:
    widths = []
    for column, heading in enumerate(table.columns):
        texts = (*heading.split(), *map(cell_text, {row[column] for row in table.rows}))
        widths.append(min(_WIDEST_COLUMN, max([_NARROWEST_COLUMN, *map(cell_len, texts)]) + 4))
        sheet.column_dimensions[get_column_letter(column + 1)].width = widths[-1]
    sheet.freeze_panes = "A2"
    headings = [_sheet_cell(sheet, heading) for heading in table.columns]
    for column, cell in enumerate(headings):
        cell.font = Font("Calibri", 11, bold=True)
        cell.fill = PatternFill("solid", fgColor="E8EEF4")
        if table.is_numeric(column):
            cell.alignment = Alignment("right", wrap_text=True)
    for number, row in enumerate((table.columns, *table.rows), 1):
        # Not every spreadsheet makes room for wrapped text by itself.
        prose = (p for p in zip(row, widths, strict=True) if isinstance(p[0], str) and " " in p[0])
        lines = max((len(textwrap.wrap(str(text), width - 3)) for text, width in prose), default=1)
        if lines > 1:
            sheet.row_dimensions[number].height = _LINE_POINTS * lines
        sheet.append(headings if number == 1 else [_sheet_cell(sheet, cell) for cell in row])


def _sheet_cell(sheet: Any, cell: Cell) -> Any:
    if isinstance(cell, Formatted):
        target = WriteOnlyCell(sheet, cell.value)
        target.number_format = cell.number_format
        if cell is DAY_ON:
            target.fill = _DAY_ON_FILL
    elif isinstance(cell, str):
        target = WriteOnlyCell(sheet, _clean(cell) or None)
        target.alignment = _TEXT
        if isinstance(cell, Coloured):
            target.fill = PatternFill("solid", fgColor=cell.colour.lstrip("#"))
        # openpyxl takes "=…" for a formula and "#N/A" for an error.
        if target.data_type in ("f", "e"):
            target.data_type = "s"
            target.quotePrefix = True
    else:
        return cell
    return target


def _line_chart(sheet: Any, table: Table, chart: SheetChart) -> Any:
    last = len(table.rows) + 1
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
    if table.rows and isinstance(first := table.rows[0][chart.labels], Formatted):
        drawing.x_axis.number_format = first.number_format
    grey = LineProperties(solidFill=RULE.lstrip("#"))
    drawing.y_axis.majorGridlines.spPr = GraphicalProperties(ln=grey)
    return drawing

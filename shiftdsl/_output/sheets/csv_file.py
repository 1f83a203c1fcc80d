"""Tables as a CSV file, with an empty line between two."""

import csv
import io

from shiftdsl._basics.text import printable
from shiftdsl._output.content.tables import Cell, Table
from shiftdsl._output.sheets.records import plain_value

# What makes a spreadsheet take a field for a formula, and the quote that prevents it.
_FORMULA_STARTS = ("=", "+", "-", "@", "'")


def csv_bytes(*tables: Table) -> bytes:
    buffer = io.StringIO()
    rows = [row for table in tables for row in ((), table.columns, *table.rows)]
    csv.writer(buffer).writerows(map(_field, row) for row in rows[1:])
    text = buffer.getvalue()
    # Excel needs the byte-order mark to read accents; scripts are better off without it.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _field(cell: Cell) -> str | float | None:
    if isinstance(cell, str):
        text = printable(cell)
        return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
    return plain_value(cell)

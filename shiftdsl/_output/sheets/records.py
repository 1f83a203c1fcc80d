"""A table as plain Python rows, in the form that `pandas.DataFrame` takes."""

from collections import Counter
from collections.abc import Iterable
from datetime import time, timedelta

from shiftdsl._output.content.tables import Cell, Formatted, Table

Value = str | float | None


def plain_value(cell: Cell) -> Value:
    """Returns a number at full precision, and a time or a length as its text."""
    if isinstance(cell, Formatted):
        return cell.text if isinstance(cell.value, time | timedelta) else cell.value
    return str(cell) if isinstance(cell, str) else cell


def records(table: Table) -> list[dict[str, Value]]:
    keys = _keys(table.columns)
    return [dict(zip(keys, map(plain_value, row), strict=True)) for row in table.rows]


def _keys(headings: Iterable[str]) -> list[str]:
    """Names each column apart, as `pandas.read_csv` does: a skill may be called `start`."""
    seen, keys = Counter[str](), []
    for heading in (heading or "figure" for heading in headings):
        keys.append(f"{heading}.{seen[heading]}" if seen[heading] else heading)
        seen[heading] += 1
    return keys

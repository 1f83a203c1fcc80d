"""A pandas Series or DataFrame as a sheet of cells, without importing pandas."""

import math
import re
import sys
from datetime import datetime, timedelta
from numbers import Real
from typing import Any

from shiftdsl._tables.grid import Cell, Sheet, check_size, elapsed_text

Frame = Any


def is_frame(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, (pandas.Series, pandas.DataFrame))


def are_positions(labels: Any) -> bool:
    """Whether an index only numbers the rows, as pandas does by itself."""
    return labels.nlevels == 1 and labels.name is None and labels.dtype.kind in "iu"


def is_in_plain_order(row: Frame) -> bool:
    """Whether a Series' labels count from 0 or are times from 00:00, and so say nothing more."""
    first = _cell(row.index[0]) if len(row) else 0
    is_midnight = isinstance(first, str) and re.search(r"(^| )0?0:00(:00)?$", first)
    return bool(first == 0 or is_midnight) and row.index.is_monotonic_increasing


def frame_sheet(frame: Frame) -> Sheet:
    """Returns the labels and the values, laid out and numbered as in `to_csv`."""
    if frame.ndim == 1:
        frame = frame.to_frame("" if frame.name is None else frame.name)
    check_size(*frame.shape)
    index, columns = frame.index, frame.columns
    keys = range(0 if are_positions(index) else index.nlevels)
    headings = [
        [*(index.names[key] if level == columns.nlevels - 1 else None for key in keys), *labels]
        for level in range(columns.nlevels)
        for labels in [columns.get_level_values(level)]
    ]
    if are_positions(columns) and list(columns) == list(range(len(columns))) and not keys:
        headings = []
    rows = [tuple(map(_cell, row)) for row in headings]
    labels = [index.get_level_values(key) for key in keys]
    lines = [*labels, *(frame.iloc[:, number] for number in range(len(columns)))]
    rows += zip(*(map(_cell, line) for line in lines), strict=True)
    numbers = [number for number, row in enumerate(rows, 1) if any(cell != "" for cell in row)]
    used = [n for n in range(len(lines)) if any(row[n] != "" for row in rows)]
    kept = [tuple(rows[number - 1][n] for n in used) for number in numbers]
    return Sheet("", kept, numbers, [n + 1 for n in used])


def _cell(value: Any) -> Cell:
    pandas = sys.modules["pandas"]
    if pandas.api.types.is_scalar(value) and pandas.isna(value):
        return ""
    if isinstance(value, pandas.Interval):
        return f"{_cell(value.left)} - {_cell(value.right)}"
    if isinstance(value, pandas.Period):
        value = value.start_time
    if isinstance(value, datetime):
        return str(value.replace(tzinfo=None))  # the time on its own zone's clock
    if isinstance(value, timedelta) and value >= timedelta():
        return elapsed_text(value / timedelta(1))
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value) if math.isfinite(value) else "#NUM!"
    return str(value).strip()

"""Finds the parts of a file: a sheet's tables, and the sheet, cells or column that a line names."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from shiftdsl._basics.cell_ranges import CellRange
from shiftdsl._basics.text import closest, listed, offered, quoted
from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.times import read_stamp
from shiftdsl._tables.cells.words import name_key
from shiftdsl._tables.files.text import LEGACY, legacy_keys
from shiftdsl._tables.grid import Cell, Sheet, TableError, cell_text, is_value

_MOST_TABLES = 30  # more than this are taken for the pages of one report
_SAMPLE_ROWS = 2000

MOST_TITLE_ROWS = 30
MOST_NAMES = 500  # the most names or labels to search, as for a "did you mean" hint
_MOST_SPELT_OUT = 7


def crop(sheet: Sheet, cells: CellRange) -> Sheet:
    """Returns the part of a sheet within a range. Rows and columns keep their numbers."""
    numbers, columns = sheet.row_numbers, sheet.column_numbers
    left, right = bisect_left(columns, cells.left), bisect_right(columns, cells.right)
    within = range(bisect_left(numbers, cells.top), bisect_right(numbers, cells.bottom))
    used = [c for c in range(left, right) if any(sheet.rows[row][c] != "" for row in within)]
    kept = [row for row in within if any(sheet.rows[row][c] != "" for c in used)]
    part = sheet.with_rows(kept).with_columns(used)
    return replace(part, lengths=[min(length, cells.right) for length in part.lengths])


def crop_rows(sheet: Sheet, first: int, stop: int) -> Sheet:
    """Returns some rows, by their indices, without the columns that are blank in them."""
    top, bottom = sheet.row_numbers[first], sheet.row_numbers[stop - 1]
    return crop(sheet, extent(sheet)._replace(top=top, bottom=bottom))


def extent(sheet: Sheet) -> CellRange:
    rows, columns = sheet.row_numbers, sheet.column_numbers
    return CellRange(columns[0], rows[0], columns[-1], rows[-1])


def tables_on(sheet: Sheet) -> list[Sheet]:
    """Splits a sheet at blank rows and columns, where a table with its own headings follows."""
    if not sheet.rows:
        return [sheet]
    found = [table for part in _side_by_side(sheet) for table in _stacked(part)]
    return found if 1 < len(found) <= _MOST_TABLES else [sheet]


def is_heading(cells: Sequence[Cell]) -> bool:
    """Returns whether a row has several filled cells, and no number, time or day among them."""
    filled = [cell for cell in cells if cell != ""]
    return len(filled) > 1 and not any(
        is_value(cell) or words.is_empty(cell) or (len(cell_text(cell)) > 2 and read_stamp(cell))
        for cell in filled
    )


def _after_gaps(numbers: Sequence[int]) -> list[int]:
    return [index for index, (a, b) in enumerate(pairwise(numbers), 1) if b > a + 1]


def _side_by_side(sheet: Sheet) -> list[Sheet]:
    columns, sample = sheet.column_numbers, sheet.rows[:_SAMPLE_ROWS]
    edges = [0]
    for gap, stop in pairwise([*_after_gaps(columns), len(columns)]):
        left, right = [row[edges[-1] : gap] for row in sample], [row[gap:stop] for row in sample]
        if _stand_apart(left, right):
            edges.append(gap)
    if not 1 < len(edges) <= _MOST_TABLES:
        return [sheet]
    whole = extent(sheet)
    return [
        crop(sheet, whole._replace(left=columns[first], right=columns[stop - 1]))
        for first, stop in pairwise([*edges, len(columns)])
    ]


def _stand_apart(left: Sequence[Sequence[Cell]], right: Sequence[Sequence[Cell]]) -> bool:
    """Returns whether each side has headings and numbers, and their rows are different records."""
    shapes = [_shape(left), _shape(right)]
    if not shapes[0] or not shapes[1]:
        return False
    if shapes[0].start != shapes[1].start:
        return True
    keys = [[rows[row][0] for row in shapes[0]] for rows in (left, right)]
    if all(map(_are_times, keys)):
        return keys[0] != keys[1]
    # The right side is separate if it ends on another row and has its own key, such as dates.
    key = right[shapes[1].start][0]
    return shapes[0] != shapes[1] and key != "" and not is_value(key)


def _are_times(cells: Sequence[Cell]) -> bool:
    return any((stamp := read_stamp(cell)) and stamp.start for cell in cells[:3])


def _shape(rows: Sequence[Sequence[Cell]]) -> range | None:
    """Returns the range of rows with numbers, if it is under a heading and has few gaps."""
    numeric = [index for index, row in enumerate(rows) if any(map(is_value, row))]
    if len(numeric) < 2 or not numeric[0] or not is_heading(rows[numeric[0] - 1]):
        return None
    if 2 * len(numeric) <= numeric[-1] - numeric[0] + 1:
        return None  # such sparse numbers label blocks of rows, as in a pivot table
    return range(numeric[0], numeric[-1] + 1)


def _stacked(sheet: Sheet) -> list[Sheet]:
    rows, edges = sheet.rows, [0]
    for gap in _after_gaps(sheet.row_numbers):
        has_title = sum(cell != "" for cell in rows[gap]) == 1
        heading = gap + 1 if has_title else gap
        if heading + 1 >= len(rows) or not is_heading(rows[heading]):
            continue
        above = rows[max(edges[-1], gap - _SAMPLE_ROWS) : gap]
        has_records = sum(any(map(is_value, row)) for row in above) > 1
        if has_records and any(map(is_value, rows[heading + 1])):
            edges.append(gap)
            if len(edges) > _MOST_TABLES:
                return [sheet]
    if len(edges) == 1:
        return [sheet]
    return [crop_rows(sheet, first, stop) for first, stop in pairwise([*edges, len(rows)])]


def spec_text(text: str) -> str:
    """Quotes text as a spec's string, for use in a message."""
    return quoted(" ".join(text.split()).replace('"', '""'), longest=200)


def choices(line: str, values: Iterable[str]) -> str:
    first, *others = list(values) or ["…"]
    if len(others) > _MOST_SPELT_OUT:
        return f"add `{line} {first}`, or the same with {offered(others)}"
    return "add " + listed((f"`{line} {value}`" for value in (first, *others)), "or")


def suggestion(name: str, known: Iterable[str]) -> str:
    names = list(dict.fromkeys(filter(None, known)))[:MOST_NAMES]
    if guess := closest(name, names):
        return f"did you mean {spec_text(guess)}?"
    found = offered(map(spec_text, names), name, "and")
    return f"it has {found}" if names else "count from 1, as in `column 2`"


def name_keys(sheet: Sheet, name: str) -> frozenset[str]:
    """Returns the keys that a name may have in a sheet, whose encoding may be a wrong guess."""
    is_legacy = sheet.encoding == LEGACY and not name.isascii()
    return frozenset({name_key(name), *(legacy_keys(name) if is_legacy else ())})


def named_sheet(sheets: Sequence[Sheet], name: str) -> Sheet:
    found = [sheet for sheet in sheets if sheet.name == name]
    if found := found or [sheet for sheet in sheets if name_key(sheet.name) == name_key(name)]:
        return found[0]
    if not any(names := [sheet.name for sheet in sheets]):
        raise TableError("it is text, and has no sheets", "remove this line", "sheet")
    raise TableError(f"it has no sheet called {quoted(name)}", suggestion(name, names), "sheet")


def chosen_range(sheet: Sheet, cells: CellRange) -> Sheet:
    if not (found := crop(sheet, cells)).rows:
        hint = f"the sheet's cells are {extent(sheet)}" if sheet.rows else None
        raise TableError(f"the cells {cells} are empty", hint, "cells")
    return found


def named_cell(
    sheet: Sheet, name: str | int, line: str, likely: Sequence[str] = ()
) -> tuple[int | None, int]:
    """Returns the row and the column of a heading. A column's number gives no row."""
    if isinstance(name, int):
        if name not in sheet.column_numbers:
            raise TableError(f"column {name} is empty", "columns count from 1", line)
        return None, sheet.column_numbers.index(name)
    keys, top = name_keys(sheet, name), sheet.rows[:MOST_TITLE_ROWS]
    # A title above the table may have the same text, so the fullest rows are searched first.
    rows = sorted(range(len(top)), key=lambda row: top[row].count(""))
    for row in rows:
        found = [column for column, cell in enumerate(top[row]) if name_key(cell) in keys]
        if len(found) > 1:
            numbers = [str(sheet.column_numbers[column]) for column in found]
            message = f"columns {listed(numbers)} are all called {quoted(name)}"
            raise TableError(message, f"say which, with `{line} {numbers[0]}` or the like", line)
        if found:
            return row, found[0]
    known = likely or [cell_text(cell) for row in rows[:1] for cell in top[row]]
    raise TableError(f"it has no column called {quoted(name)}", suggestion(name, known), line)

"""Finds the sheet, the cells or the column that a spec's line names, and offers others."""

from collections.abc import Iterable, Sequence

from shiftdsl._basics.cell_ranges import CellRange
from shiftdsl._basics.text import closest, listed, offered, quoted
from shiftdsl._tables.cells.words import name_key
from shiftdsl._tables.files.encodings import LEGACY, legacy_keys
from shiftdsl._tables.grid import Sheet, TableError, cell_text
from shiftdsl._tables.structure.regions import crop, extent

MOST_TITLE_ROWS = 30
MOST_NAMES = 500  # the most names or labels to search, as for a "did you mean" hint
_MOST_SPELT_OUT = 7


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

"""Finds the plan in its file: where the user's lines say, or last in MiniZinc's output."""

import re
from collections.abc import Sequence
from dataclasses import replace

from shiftdsl._basics.text import quoted
from shiftdsl._language.spec import PlanLines, RowFilter
from shiftdsl._tables.cells.headings import role_of
from shiftdsl._tables.cells.names import is_a_day
from shiftdsl._tables.cells.words import name_key
from shiftdsl._tables.columns.kinds import is_for_names
from shiftdsl._tables.grid import Sheet, TableError, cell_text
from shiftdsl._tables.structure.regions import chosen_range, named_cell, named_sheet, suggestion
from shiftdsl._tables.structure.shift_table import has_times

# Headings that leave no doubt.
_HEADINGS = {"name": "employee id", "people": "headcount", "shift": "template", "ignore": ""}

_FIRST_HEADINGS, _LAST_LINE = ("template", "start", "end", "breaks"), "% objective: "
_NO_SOLUTION = re.compile(r"=====([A-Za-z]+)=====")


def chosen_cells(sheets: Sequence[Sheet], lines: PlanLines) -> list[Sheet]:
    """Returns the sheets as if the user had edited them. One that lacks a column is left out."""
    if lines.sheet is not None:
        sheets = [replace(named_sheet(sheets, lines.sheet), hidden=False)]
    found, faults = [], []
    for sheet in sheets:
        try:
            found.append(sheet if sheet.hidden else _edited(sheet, lines))
        except TableError as fault:
            faults.append(fault)
    if faults and all(sheet.hidden for sheet in found):
        raise faults[0]
    return found


def _edited(sheet: Sheet, lines: PlanLines) -> Sheet:
    sheet = chosen_range(sheet, lines.cells) if lines.cells else sheet
    names = [*(rule.column for rule in lines.where), *(name for _, name in lines.columns)]
    if not names:
        return sheet
    keywords = {name: keyword for keyword, name in lines.columns}
    places = {name: named_cell(sheet, name, keywords.get(name, "where")) for name in names}
    top = max((row for row, _ in places.values() if row is not None), default=_top(sheet))
    if top < 0:
        blank = ("",) * len(sheet.column_numbers)
        numbers = [sheet.row_numbers[0], *sheet.row_numbers]
        sheet, top = replace(sheet, rows=[blank, *sheet.rows], row_numbers=numbers, lengths=()), 0
    for rule in lines.where:
        sheet = _where(sheet, top, places[rule.column][1], rule)
    told = {places[name][1]: line for line, name in lines.columns}
    headings = [_heading(cell_text(cell), told, at) for at, cell in enumerate(sheet.rows[top])]
    rows = [*sheet.rows[:top], tuple(h or "" for h in headings), *sheet.rows[top + 1 :]]
    kept = [at for at, heading in enumerate(headings) if heading is not None]
    return replace(sheet, rows=rows).with_columns(kept)


def _top(sheet: Sheet) -> int:
    """Returns the row of headings: the first with days, or else the one above the first times."""
    for index, cells in enumerate(sheet.rows):
        row = list(map(cell_text, cells))
        if has_times(row):
            return index - 1
        if sum(map(is_a_day, row)) > 2:
            return index
    return 0


def _heading(text: str, told: dict[int, str], column: int) -> str | None:
    """Returns None for a column to leave out, such as a rival of one that the user chose."""
    if column in told:
        return _HEADINGS.get(told[column], told[column]) or None
    role = (role_of(text) or "").replace("template", "shift")
    is_rival = role in told.values() or ("name" in told.values() and is_for_names(text))
    return None if is_rival else text


def _where(sheet: Sheet, top: int, column: int, rule: RowFilter) -> Sheet:
    """Keeps headings and section titles. A row that begins blank goes with the one above."""
    value, heading, is_kept = name_key(rule.value), sheet.rows[top][column], True
    cells = [cell_text(row[column]) for row in sheet.rows[top + 1 :]]
    if value not in map(name_key, cells):
        message = f"no row has {quoted(rule.value)} in column {quoted(str(rule.column))}"
        raise TableError(message, suggestion(rule.value, cells))
    kept = list(range(top + 1))
    for index, row in enumerate(sheet.rows[top + 1 :], top + 1):
        is_title = row.count("") == len(row) - 1 and row[0] != ""
        if row[column] != "" or (row[0] != "" and not is_title):
            is_kept = name_key(row[column]) == value or row[column] == heading != ""
        kept += [index] * (is_kept or is_title)
    return sheet.with_rows(kept)


def last_solution(sheet: Sheet, notes: list[str]) -> Sheet:
    """Returns the table of MiniZinc's last and best plan. Any other sheet is returned as it is."""
    firsts = [cell_text(row[0]) for row in sheet.rows]
    ends = [index for index, first in enumerate(firsts) if first.startswith(_LAST_LINE)]
    if not ends:
        if status := next(filter(None, map(_NO_SOLUTION.fullmatch, firsts[:3])), None):
            raise TableError(f"it holds no plan: MiniZinc's answer was {status[1].lower()}")
        return sheet
    starts = [n for n, row in enumerate(sheet.rows[: ends[-1]]) if row[:4] == _FIRST_HEADINGS]
    if not starts:
        return sheet
    if len(ends) > 1:
        notes.append(f"The file holds {len(ends):,} plans of MiniZinc's, and the last was read.")
    return sheet.with_rows(range(starts[-1], ends[-1]))

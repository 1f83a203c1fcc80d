"""Finds the plan among all that MiniZinc prints when it runs a compiled model."""

import re
from dataclasses import replace

from shiftdsl._tables.grid import Sheet, TableError, cell_text

_FIRST_HEADINGS, _LAST_LINE = ("template", "start", "end", "breaks"), "% objective: "
_NO_SOLUTION = re.compile(r"=====([A-Za-z]+)=====")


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
    own = slice(starts[-1], ends[-1])
    rows, numbers, lengths = sheet.rows[own], sheet.row_numbers[own], sheet.lengths[own]
    return replace(sheet, rows=rows, row_numbers=numbers, lengths=lengths)

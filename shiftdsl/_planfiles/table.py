"""A sheet understood as a table of shifts: its headings, and which rows are its body."""

import re
from collections.abc import Sequence

from shiftdsl._basics.limits import MAX_PLAN_ROWS
from shiftdsl._planfiles.names import Names
from shiftdsl._planfiles.values import split_stretch
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.grid import Sheet, cell_text, too_large
from shiftdsl._tables.headings import read_heading
from shiftdsl._tables.numbers import is_number
from shiftdsl._tables.table import SheetTable
from shiftdsl._tables.times import read_time
from shiftdsl._tables.words import SUM, tokens

Row = Sequence[str]

_MOST_TITLE_ROWS = 50
_SAMPLE_ROWS = 3  # under a heading, to see whether it is over stretches
_WITHOUT_HEADINGS = {3: ("start", "end", "people"), 4: ("start", "end", "breaks", "people")}


class ShiftTable(SheetTable):
    """The records are the rows under the headings that have a start."""

    def __init__(self, sheet: Sheet, texts: Sequence[Row], headings: Row, rows: range) -> None:
        super().__init__(sheet)
        self.texts = texts
        self.headings = headings
        self.heading_rows = rows  # empty where the headings are assumed
        starts, repeats = _start_columns(headings), texts[rows.start : rows.stop]
        below = [row not in repeats and _is_shift(row, starts) for row in texts[rows.stop :]]
        self.mark_body([False] * rows.stop + below)


def find_shift_table(sheet: Sheet, problem: Problem) -> ShiftTable | None:
    texts = [[*map(cell_text, row)] for row in sheet.rows[: MAX_PLAN_ROWS + 1]]
    for index, row in enumerate(texts[:_MOST_TITLE_ROWS]):
        if _is_header(row, texts[index + 1 : index + 1 + _SAMPLE_ROWS]):
            names = Names(problem, {cell for row in texts[: 2 * _MOST_TITLE_ROWS] for cell in row})
            headings, rows = _with_second_row(texts, index, names)
        elif _is_plain_shift(row):
            headings, rows = _WITHOUT_HEADINGS[len(row)], range(index, index)
        else:
            continue
        if len(texts) > MAX_PLAN_ROWS:
            raise too_large(f"it has more than the limit for a plan of {MAX_PLAN_ROWS:,} rows")
        return ShiftTable(sheet, texts, headings, rows)
    return None


def _is_plain_shift(row: Row) -> bool:
    has_both_times = all(read_time(cell) is not None for cell in row[:2])
    return len(row) in _WITHOUT_HEADINGS and has_both_times and is_number(row[-1])


def has_times(row: Row) -> bool:
    """Whether the row could be a shift, whatever the headings."""
    filled = list(filter(None, row))
    times = sum(read_time(cell) is not None for cell in filled)
    return times > 1 or (any(map(split_stretch, filled)) and any(map(is_number, filled)))


def _is_header(row: Row, below: Sequence[Row]) -> bool:
    headings = {column: read_heading(cell) for column, cell in enumerate(row)}
    roles = {column: heading.role for column, heading in headings.items() if heading}
    if sum(map(bool, row)) < 2 or has_times(row):
        return False
    if "start" in roles.values() and len(roles) > 1:
        return True
    maybe_times = [c for c, role in roles.items() if role in ("times", "template", "length")]
    has_stretches = any(split_stretch(other[c]) for other in below for c in maybe_times)
    return has_stretches or {"times", "length"} <= set(roles.values())


def _with_second_row(rows: Sequence[Row], index: int, names: Names) -> tuple[Row, range]:
    """Days over skills, or skills over days."""

    def is_name(text: str) -> bool:
        return names.skill(text) is not None or names.days(text) is not None

    for top in (index, index - 1):
        if not 0 <= top < len(rows) - 1:
            continue
        upper, lower = rows[top], rows[top + 1]
        other = lower if top == index else upper
        added = [
            text for text, own in zip(other, rows[index], strict=True) if text not in ("", own)
        ]
        if len(added) > 1 and all(map(is_name, added)):
            headings, above = [], ""
            for first, second in zip(upper, lower, strict=True):
                # A heading that spans columns stands only over the first of them.
                above = first or above
                is_pair = is_name(second) and is_name(above) and above != second
                headings.append(f"{above} {second}" if is_pair else second or first)
            return headings, range(top, top + 2)
    return rows[index], range(index, index + 1)


def _start_columns(headings: Row) -> list[int]:
    """Where a shift's start may stand: under its own heading, or in a stretch under another."""
    roles = [heading and heading.role for heading in map(read_heading, headings)]
    if "start" in roles:
        return [roles.index("start")]
    return [column for column, role in enumerate(roles) if role in ("times", "template", "length")]


def _is_shift(row: Row, starts: Sequence[int]) -> bool:
    if len(starts) > 1 and says_sum(row):
        return has_times(row)
    is_time = re.compile(r"(?i)^\W*(?:\d|noon|mid)|\d:\d\d").search
    is_alone = sum(map(bool, row)) == 1
    return any(is_time(row[c]) and (row[c][0].isdigit() or not is_alone) for c in starts)


def says_sum(row: Row) -> bool:
    return any(not SUM.isdisjoint(tokens(cell)) for cell in row)

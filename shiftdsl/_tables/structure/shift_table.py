"""Finds a table of shifts on a sheet: its headings, and the rows of its body."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from shiftdsl._basics.limits import MAX_PLAN_ROWS
from shiftdsl._tables.cells.headings import read_heading
from shiftdsl._tables.cells.names import Names, SpecNames, is_a_day, restored_date
from shiftdsl._tables.cells.numbers import is_number
from shiftdsl._tables.cells.roster_cells import is_mark, is_off, names_shift
from shiftdsl._tables.cells.shift_values import Row, split_stretch
from shiftdsl._tables.cells.times import read_time
from shiftdsl._tables.cells.words import SUM, tokens
from shiftdsl._tables.grid import Sheet, cell_text, too_large
from shiftdsl._tables.structure.table import SheetTable

_MOST_TITLE_ROWS = 50
# How many rows under a heading are searched for stretches, and for a roster's shifts.
_STRETCH_ROWS, _ROSTER_ROWS = 3, 20
_WITHOUT_HEADINGS = {3: ("start", "end", "people"), 4: ("start", "end", "breaks", "people")}
_OUR_HEADINGS = ("template", "start", "end", "length", "breaks", "skill")


class ShiftTable(SheetTable):
    """A table whose records are the rows with a start, a template's name or a roster's shift."""

    def __init__(
        self,
        sheet: Sheet,
        names: Names,
        texts: Sequence[Row],
        headings: Row,
        rows: range,
        days: Sequence[int] = (),
    ) -> None:
        if len(texts) > MAX_PLAN_ROWS:
            raise too_large(f"it has more than the limit for a plan of {MAX_PLAN_ROWS:,} rows")
        super().__init__(sheet)
        self.texts = texts
        self.headings = headings
        self.heading_rows = rows  # empty where the headings are assumed
        self.days = days  # the columns whose cells are shifts
        starts, repeats = _start_columns(headings), texts[rows.start : rows.stop]
        # If other rows have times, a row with only a template's name is probably a subtotal.
        is_by_name = not any(_is_shift(row, starts) for row in texts[rows.stop :])

        def is_record(row: Row) -> bool:
            if any(not is_off(row[c]) and not is_number(row[c]) for c in days):
                return not says_sum(row) or any(split_stretch(row[c]) for c in days)
            return _is_shift(row, starts) or (is_by_name and _names_template(row, starts, names))

        below = [row not in repeats and is_record(row) for row in texts[rows.stop :]]
        self.mark_body([False] * rows.stop + below)


def find_shift_table(sheet: Sheet, spec_names: SpecNames) -> ShiftTable | None:
    texts = [[*map(cell_text, row)] for row in sheet.rows[: MAX_PLAN_ROWS + 1]]
    names = Names(spec_names, {cell for row in texts[: 2 * _MOST_TITLE_ROWS] for cell in row})
    for index, row in enumerate(texts[:_MOST_TITLE_ROWS]):
        if roster := _find_roster(texts, index, names):
            return ShiftTable(sheet, names, *roster)
        if _is_header(row, texts[index + 1 : index + 1 + _STRETCH_ROWS]):
            return ShiftTable(sheet, names, texts, *_with_second_row(texts, index, names))
        if _is_plain_shift(row):
            return ShiftTable(sheet, names, texts, _WITHOUT_HEADINGS[len(row)], range(index, index))
    # Names without times are tried last: a summary by template may stand above the real table.
    for index, row in enumerate(texts[:_MOST_TITLE_ROWS]):
        below = texts[index + 1 : index + 1 + _STRETCH_ROWS]
        is_named = any(_names_template(other, _start_columns(row), names) for other in below)
        if is_named and _has_days_or_people(row, names):
            return ShiftTable(sheet, names, texts, row, range(index, index + 1))
    return None


def _has_days_or_people(row: Row, names: Names) -> bool:
    roles = {heading.role for heading in map(read_heading, row) if heading}
    return bool(roles & {"day", "name", "people"}) or any(map(names.days, row))


def _names_template(row: Row, starts: Sequence[int], names: Names) -> bool:
    is_named = any(names.template_index(row[column]) is not None for column in starts)
    return is_named and sum(map(bool, row)) > 1 and not says_sum(row)


def _is_plain_shift(row: Row) -> bool:
    has_both_times = all(read_time(cell) is not None for cell in row[:2])
    return len(row) in _WITHOUT_HEADINGS and has_both_times and is_number(row[-1])


def has_times(row: Row) -> bool:
    """Returns whether the row could be a shift, whatever the headings."""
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
    """Returns the headings and their rows. Joins two rows of days over skills, or the reverse."""

    def is_name(text: str) -> bool:
        return names.role(text) is not None or names.days(text) is not None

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
    """Returns the column headed as the start, or else those that may hold a stretch."""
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


class _Roster(NamedTuple):
    texts: Sequence[Row]  # with a day's start and end in one cell, where they had two
    headings: Row
    heading_rows: range
    days: list[int]  # columns


def _find_roster(texts: Sequence[Row], index: int, names: Names) -> _Roster | None:
    """Returns the roster whose headings begin in row `index`, if there is one."""
    headings, rows = _headings(texts, index, names)
    headings = list(map(restored_date, headings))
    pairs = _start_and_end_columns(headings, names)
    for column, day in pairs.items():
        headings[column : column + 2] = day, ""
    days = [column for column, text in enumerate(headings) if _is_day(text, names)]
    if len(days) < 2:
        return None
    if pairs:
        texts = [*texts[: rows.stop], *(_joined(row, list(pairs)) for row in texts[rows.stop :])]
    below = texts[rows.stop : rows.stop + _ROSTER_ROWS]
    cells = [row[c] for row in below for c in days if not is_off(row[c]) and not is_mark(row[c])]
    # Dates in a title may stand over the headings of another kind of table.
    is_title = any(
        read_heading(row[c])
        and not (is_off(row[c]) or is_mark(row[c]) or names_shift(row[c], names))
        for row in below[:1]
        for c in days
    )
    shifts = sum(names_shift(text, names) for text in cells)
    if is_title or not shifts or shifts < sum(map(is_number, cells)) - len(days):
        return None
    return _Roster(texts, headings, rows, days)


def _is_day(text: str, names: Names) -> bool:
    if text in _OUR_HEADINGS:
        return False  # even if the spec has a day of that name
    return bool(text) and (names.days(text) is not None or is_a_day(text))


def _headings(texts: Sequence[Row], index: int, names: Names) -> tuple[list[str], range]:
    """Returns a roster's headings and rows. A second row may add dates, weekdays or start/end."""
    upper, lower = texts[index], texts[min(index + 1, len(texts) - 1)]
    under = [lower[column] for column, text in enumerate(upper) if _is_day(text, names)]
    has_parts = bool(under) and all(_part(text) == "start" for text in under)
    has_dates = bool(under) and all(_is_day(t, names) and not is_mark(t) for t in under)
    if lower is upper or not (has_parts or has_dates):
        return list(upper), range(index, index + 1)
    headings, day = [], ""
    for first, second in zip(upper, lower, strict=True):
        day = (first if _is_day(first, names) else "") if first else day
        if has_parts and day and _part(second):
            headings.append(f"{day} {_part(second)}")
        elif has_dates and first and day:
            both = (f"{first} {second}", f"{second} {first}", first, second)
            headings.append(next(filter(names.days, both), first))
        else:
            headings.append(second or first)
    return headings, range(index, index + 2)


def _part(text: str) -> str:
    heading = read_heading(text)
    return heading.role if heading and heading.role in ("start", "end") else ""


def _start_and_end_columns(headings: Row, names: Names) -> dict[int, str]:
    """Returns the day of each column such as "Mon start" that has a "Mon end" after it."""

    def day_of(text: str, part: str) -> str:
        own = text.replace("_", " ").split()
        for word, rest in ((own[-1], own[:-1]), (own[0], own[1:])) if own else ():
            if _part(word) == part and _is_day(" ".join(rest), names):
                return " ".join(rest)
        return ""

    starts = {column: day_of(text, "start") for column, text in enumerate(headings[:-1])}
    return {c: day for c, day in starts.items() if day and day == day_of(headings[c + 1], "end")}


def _joined(row: Row, starts: Sequence[int]) -> Row:
    cells = list(row)
    for column in starts:
        first, last = cells[column : column + 2]
        is_complete = not last and (split_stretch(first) or read_time(first) is None)
        is_one = is_complete or (is_off(first) and is_off(last))
        cells[column : column + 2] = (first if is_one else f"{first}-{last}"), ""
    return cells

"""Finds a table of shifts on a sheet: its headings, and the rows of its body."""

import re
from collections import Counter
from collections.abc import Sequence

from shiftdsl._basics.limits import MAX_PLAN_ROWS
from shiftdsl._tables.cells.headings import is_status, role_of
from shiftdsl._tables.cells.names import Names, SpecNames
from shiftdsl._tables.cells.shift_cells import Row, is_mark, is_off, split_stretch
from shiftdsl._tables.cells.times import read_time
from shiftdsl._tables.cells.words import SUM, folded, tokens
from shiftdsl._tables.grid import Sheet, cell_text, is_number, too_large
from shiftdsl._tables.structure.roster_headings import Headed, find_roster, is_day
from shiftdsl._tables.structure.table import SheetTable

_MOST_TITLE_ROWS = 50
# How many rows under a heading are searched for stretches.
_STRETCH_ROWS = 3
_MOST_ROWS_TO_TURN = 800
_ASSUMED = {3: ("start", "end", "people"), 4: ("start", "end", "breaks", "people")}


class ShiftTable(SheetTable):
    """A table whose records are the rows with a start, a template's name or a roster's shift."""

    def __init__(self, sheet: Sheet, names: Names, found: Headed, across: bool = False) -> None:
        self.texts, self.headings, self.heading_rows, self.days = found
        texts, headings, rows, days = found
        if len(texts) > MAX_PLAN_ROWS:
            raise too_large(f"it has more than the limit for a plan of {MAX_PLAN_ROWS:,} rows")
        super().__init__(sheet, across)
        starts, repeats = _start_columns(headings), texts[rows.start : rows.stop]
        # If other rows have times, a template's name beside a number is probably a subtotal.
        is_by_name = not any(_is_shift(row, starts) for row in texts[rows.stop :])
        is_list = not days and [role_of(headings[column]) for column in starts] == ["template"]

        def is_record(row: Row) -> bool:
            if any(not is_off(row[c]) and not is_number(row[c]) for c in days):
                return not says_sum(row) or any(split_stretch(row[c]) for c in days)
            if is_by_name and is_list and not says_sum(row) and sum(map(bool, row)) > 1:
                return any(not is_off(row[column]) for column in starts)
            may_name = is_by_name or not any(map(is_number, row))
            return _is_shift(row, starts) or (may_name and _names_template(row, starts, names))

        below = [row not in repeats and is_record(row) for row in texts[rows.stop :]]
        self.mark_body([False] * rows.stop + below)
        self.next_roster = None if across else self._next_roster(names)
        # A code stands for a shift or a skill, so the same letters in a name stay as they are.
        coded = ("start", "end", "times", "template", "skill")
        meanings = {meaning for _, meaning in names.lines.codes}
        for column, heading in enumerate(headings if meanings else ()):
            is_coded = role_of(heading) in coded or is_status(heading) or is_day(heading, names)
            if not is_coded and column not in days:
                for row, cells in zip(texts, self.rows, strict=True):
                    if row[column] in meanings:
                        row[column] = cell_text(cells[column])

    def _next_roster(self, names: Names) -> int | None:
        """Returns the row at which other headings of days begin."""
        own, top = self.rows[self.heading_rows.start : self.heading_rows.stop], None
        for index in range(self.heading_rows.stop + 1, len(self.texts)) if self.days else ():
            cells = [cell_text(self.rows[index][column]) for column in self.days]
            is_heading = all(is_day(text, names) and not is_mark(text) for text in cells[:2])
            top = (top or index) if is_heading else None
            if top and self.rows[index] not in own:
                return top
        return None


def find_shift_tables(sheet: Sheet, spec_names: SpecNames) -> list[ShiftTable]:
    """Returns a sheet's table, or each of the rosters that stand below one another on it."""
    tables: list[ShiftTable] = []
    while table := _find_table(sheet, spec_names):
        if (top := table.next_roster) is None:
            return [*tables, table]
        above, sheet = sheet.with_rows(range(top)), sheet.with_rows(range(top, len(sheet.rows)))
        tables += filter(None, [_find_table(above, spec_names)])
    return tables


def _find_table(sheet: Sheet, spec_names: SpecNames) -> ShiftTable | None:
    codes = {folded(code): meaning for code, meaning in spec_names.lines.codes}
    texts = [[*map(cell_text, row)] for row in sheet.rows[: MAX_PLAN_ROWS + 1]]
    texts = [[codes.get(folded(cell), cell) for cell in row] for row in texts] if codes else texts
    names = Names(spec_names, {cell for row in texts[: 2 * _MOST_TITLE_ROWS] for cell in row})
    tops = list(enumerate(texts[:_MOST_TITLE_ROWS]))
    for index, row in tops:
        if roster := find_roster(texts, index, names, knows_codes=True):
            return ShiftTable(sheet, names, roster)
        if _is_header(row, texts[index + 1 : index + 1 + _STRETCH_ROWS]):
            roles = Counter(map(role_of, row))
            is_by_person = index and roles["start"] == roles["end"] > 1
            turned = _turned_roster(sheet, texts, names, range(1)) if is_by_person else None
            return turned or ShiftTable(sheet, names, _with_second_row(texts, index, names))
        if _is_plain_shift(row):
            return ShiftTable(sheet, names, Headed(texts, _ASSUMED[len(row)], range(index, index)))
    # Names without times are tried later: a summary by template may stand above the real table.
    for index, row in tops:
        below = texts[index + 1 : index + 1 + _STRETCH_ROWS]
        is_named = any(_names_template(other, _start_columns(row), names) for other in below)
        is_named |= bool(below) and {"template", "day"} <= {*map(role_of, row)}
        if is_named and _has_days_or_people(row, names):
            return ShiftTable(sheet, names, Headed(texts, row, range(index, index + 1)))
    rosters = (find_roster(texts, index, names, knows_codes=False) for index, _ in tops)
    coded = (ShiftTable(sheet, names, roster) for roster in rosters if roster)
    return _turned_roster(sheet, texts, names, range(3)) or next(coded, None)


def _turned_roster(
    sheet: Sheet, texts: Sequence[Row], names: Names, tops: range
) -> ShiftTable | None:
    """Finds a roster whose days run down one of the columns `tops`."""
    turned = [*map(list, zip(*texts, strict=True))] if len(texts) < _MOST_ROWS_TO_TURN else []
    for index in tops[: len(turned)]:
        if roster := find_roster(turned, index, names, knows_codes=True):
            headings = ["name", *roster.headings[1:]]
            return ShiftTable(sheet, names, roster._replace(headings=headings), across=True)
    return None


def _has_days_or_people(row: Row, names: Names) -> bool:
    return bool({*map(role_of, row)} & {"day", "name", "people"}) or any(map(names.days, row))


def _names_template(row: Row, starts: Sequence[int], names: Names) -> bool:
    is_named = any(names.template_index(row[column]) is not None for column in starts)
    return is_named and sum(map(bool, row)) > 1 and not says_sum(row)


def _is_plain_shift(row: Row) -> bool:
    has_both_times = all(read_time(cell) is not None for cell in row[:2])
    return len(row) in _ASSUMED and has_both_times and is_number(row[-1])


def has_times(row: Row) -> bool:
    """Returns whether the row could be a shift, whatever the headings."""
    filled = list(filter(None, row))
    times = sum(read_time(cell) is not None for cell in filled)
    return times > 1 or (any(map(split_stretch, filled)) and any(map(is_number, filled)))


def _is_header(row: Row, below: Sequence[Row]) -> bool:
    roles = {column: role for column, cell in enumerate(row) if (role := role_of(cell))}
    has_stretch = any(":" in text and split_stretch(text) for text in row[:4])
    if sum(map(bool, row)) < 2 or has_times(row) or has_stretch:
        return False
    if "start" in roles.values() and len(roles) > 1:
        return True
    maybe_times = [c for c, role in roles.items() if role in ("times", "template", "length")]
    has_stretches = any(split_stretch(other[c]) for other in below for c in maybe_times)
    return has_stretches or {"times", "length"} <= set(roles.values())


def _with_second_row(rows: Sequence[list[str]], index: int, names: Names) -> Headed:
    """Takes a row for the headings. Joins two rows of days over skills, or the reverse."""

    def is_name(text: str) -> bool:
        return names.role(text) is not None or (":" not in text and names.days(text) is not None)

    for top in (index, index - 1):
        if not 0 <= top < len(rows) - 1:
            continue
        upper, lower = rows[top], rows[top + 1]
        other = lower if top == index else upper
        added = [new for new, own in zip(other, rows[index], strict=True) if new not in ("", own)]
        if len(added) > 1 and all(map(is_name, added)):
            headings, above = [], ""
            for first, second in zip(upper, lower, strict=True):
                # A heading that spans columns stands only over the first of them.
                above = first or above
                is_pair = is_name(second) and is_name(above) and above != second
                headings.append(f"{above} {second}" if is_pair else second or first)
            return Headed(rows, headings, range(top, top + 2))
    return Headed(rows, rows[index], range(index, index + 1))


def _start_columns(headings: Row) -> list[int]:
    """Returns the column headed as the start, or else those that may hold a stretch."""
    roles = list(map(role_of, headings))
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

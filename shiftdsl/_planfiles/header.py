"""Finds a table's headings among titles, and joins those that take two rows."""

from collections.abc import Sequence
from typing import NamedTuple

from shiftdsl._planfiles.headings import read_heading
from shiftdsl._planfiles.names import Names
from shiftdsl._planfiles.values import split_stretch
from shiftdsl._tables.numbers import is_number
from shiftdsl._tables.times import read_time

Row = Sequence[str]

_MOST_TITLE_ROWS = 50
_WITHOUT_HEADINGS = {3: ("start", "end", "people"), 4: ("start", "end", "breaks", "people")}


class Header(NamedTuple):
    headings: Row
    rows: range  # those that the headings take up; none where they are assumed


def find_header(rows: Sequence[Row], names: Names) -> Header | None:
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        if _is_header(row, rows[index + 1 : index + 4]):
            return _with_second_row(rows, index, names)
        if has_times(row):
            is_plain = all(read_time(cell) is not None for cell in row[:2]) and is_number(row[-1])
            if is_plain and len(row) in _WITHOUT_HEADINGS:
                return Header(_WITHOUT_HEADINGS[len(row)], range(index, index))
    return None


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


def _with_second_row(rows: Sequence[Row], index: int, names: Names) -> Header:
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
            return Header(headings, range(top, top + 2))
    return Header(rows[index], range(index, index + 1))

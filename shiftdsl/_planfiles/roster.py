"""Finds a roster: a row for each person, and a column for each day that holds their shift."""

from collections.abc import Sequence
from typing import NamedTuple

from shiftdsl._planfiles.day_cells import is_mark, is_off, names_shift
from shiftdsl._planfiles.names import Names, is_a_day, restored_date
from shiftdsl._planfiles.values import Row, split_stretch
from shiftdsl._tables.headings import read_heading
from shiftdsl._tables.numbers import is_number
from shiftdsl._tables.times import read_time

_SAMPLE_ROWS = 20
_OUR_HEADINGS = ("template", "start", "end", "length", "breaks", "skill")


class Roster(NamedTuple):
    texts: Sequence[Row]  # with a day's start and end in one cell, where they had two
    headings: Row
    heading_rows: range
    days: list[int]  # columns


def find_roster(texts: Sequence[Row], index: int, names: Names) -> Roster | None:
    """The roster whose headings begin in this row."""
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
    below = texts[rows.stop : rows.stop + _SAMPLE_ROWS]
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
    return Roster(texts, headings, rows, days)


def _is_day(text: str, names: Names) -> bool:
    if text in _OUR_HEADINGS:
        return False  # though a spec may have a day of that name
    return bool(text) and (names.days(text) is not None or is_a_day(text))


def _headings(texts: Sequence[Row], index: int, names: Names) -> tuple[list[str], range]:
    """A second row may have the days' dates, their weekdays, or a start and an end for each."""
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
    """The day of each column such as "Mon start" that has a "Mon end" beside it."""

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
        is_whole = not last and (split_stretch(first) or read_time(first) is None)
        is_one = is_whole or (is_off(first) and is_off(last))
        cells[column : column + 2] = (first if is_one else f"{first}-{last}"), ""
    return cells

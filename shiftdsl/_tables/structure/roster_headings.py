"""Finds a roster's headings, and joins the cells of a day that spans several columns."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, permutations
from typing import NamedTuple

from shiftdsl._tables.cells.headings import read_heading, role_of
from shiftdsl._tables.cells.names import Names, is_a_day, restored_date
from shiftdsl._tables.cells.numbers import is_number
from shiftdsl._tables.cells.roster_cells import is_mark, is_off, names_shift
from shiftdsl._tables.cells.shift_values import TIME, Row, split_stretch
from shiftdsl._tables.cells.words import folded

_MOST_HEADING_ROWS, _SAMPLE_ROWS = 3, 20
OUR_HEADINGS = ("template", "start", "end", "length", "breaks", "skill")
_ONE_TIME = re.compile(TIME)


class Roster(NamedTuple):
    texts: Sequence[list[str]]  # with each day in one cell
    headings: Row
    heading_rows: range
    days: list[int]  # columns


def is_day(text: str, names: Names) -> bool:
    if not text or text in OUR_HEADINGS:
        return False  # even if the spec has a day of that name
    return names.days(text) is not None or is_a_day(restored_date(text))


def find_roster(
    texts: Sequence[list[str]], top: int, names: Names, knows_codes: bool
) -> Roster | None:
    """Returns the roster whose headings begin in a row. Its shifts may all have unknown codes."""
    if sum(is_day(_day_and_part(text, names)[0], names) for text in texts[top]) < 2:
        return None
    days, labels, rows = _headings(texts, top, names)
    body, headings, day_columns = [list(row) for row in texts[rows.stop :]], list(labels), []
    outside = (row[c] for row in (labels, *body[:1]) for c, day in enumerate(days) if not day)
    has_own_times = "start" in map(role_of, outside)
    for day, group in groupby(range(len(days)), days.__getitem__):
        block = list(group) if day else []
        has_skills = any(names.role(row[c]) is not None for row in body[:1] for c in block)
        pairs = [] if has_own_times or has_skills else _pairs(block, labels, body[:_SAMPLE_ROWS])
        if pairs:
            _join(body, pairs, [c for c in block if role_of(labels[c]) == "break"], labels)
        for column in block:
            headings[column] = f"{day} {labels[column]}".strip()
        own = [pairs[0][0]] if pairs else [c for c in block if not labels[c]][:1]
        day_columns += own
        for column in own:
            headings[column] = day
        for column in {*block} - {*own} if own else ():
            headings[column] = f"{labels[column] or 'other cells'} under {day}"
    below = body[:_SAMPLE_ROWS]
    cells = [x for row in below for c in day_columns if not (is_off(x := row[c]) or is_mark(x))]
    # Dates in a title may stand over the headings of another kind of table.
    is_title = any(
        read_heading(text) and text in cells and not names_shift(text, names)
        for row in below[:1]
        for text in map(row.__getitem__, day_columns)
    )
    shifts = sum(names_shift(x, names) if knows_codes else not is_number(x) for x in cells)
    if is_title or not shifts or shifts < sum(map(is_number, cells)) - len(day_columns):
        return None
    return Roster([*texts[: rows.stop], *body], headings, rows, day_columns)


def _headings(texts: Sequence[Row], top: int, names: Names) -> tuple[list[str], list[str], range]:
    """Returns each column's day and its other heading. Further rows add dates, or start and end."""
    days, labels = map(list, zip(*(_day_and_part(text, names) for text in texts[top]), strict=True))
    stop = top + 1
    for row in texts[stop : top + _MOST_HEADING_ROWS]:
        under = [text for text, day in zip(row, days, strict=True) if day]
        roles = list(map(role_of, row[days.index(next(filter(None, days))) :]))
        has_parts = roles.count("start") > 1 and roles.count("end") > 1
        if not has_parts and not all(is_day(text, names) and not is_mark(text) for text in under):
            break
        for column, text in enumerate(row):
            if days[column] and not has_parts:
                both = (days[column], restored_date(text))
                spellings = (*map(" ".join, permutations(both)), *both)
                days[column] = next(filter(names.days, spellings), both[0])
            elif text:
                labels[column] = text
        stop += 1
    # A day that spans columns stands only over the first of them.
    for column in range(1, len(days)):
        if not any(texts[row][column] for row in range(top, max(top + 1, stop - 1))):
            days[column] = days[column - 1]
    return days, labels, range(top, stop)


def _day_and_part(text: str, names: Names) -> tuple[str, str]:
    """Splits a heading such as "Mon start"."""
    if is_day(text, names):
        return restored_date(text), ""
    own = text.replace("_", " ").split()
    for part, rest in ((own[-1], own[:-1]), (own[0], own[1:])) if own else ():
        if role_of(part) in ("start", "end") and is_day(" ".join(rest), names):
            return " ".join(rest), part
    return "", text


def _pairs(block: list[int], labels: Row, rows: Sequence[Row]) -> list[tuple[int, int]]:
    """Returns the columns of each start and end: by their headings, or else the first two."""
    starts, ends = ([c for c in block if role_of(labels[c]) == part] for part in ("start", "end"))
    if starts or ends or any(labels[column] for column in block):
        return list(zip(starts, ends, strict=False))

    def has_times(column: int) -> bool:
        return any(_is_time(row[column]) for row in rows)

    timed = list(filter(has_times, block))
    if len(timed) < 2 or sum(bool(split_stretch(row[timed[0]])) for row in rows) > len(rows) / 2:
        return []
    is_split = len(timed) > 3 and all(
        ":" in row[timed[2]] and row[timed[2]].zfill(5) > row[timed[1]].zfill(5)
        for row in rows
        if not is_off(row[timed[2]])
    )
    return [(timed[0], timed[1]), *([(timed[2], timed[3])] if is_split else [])]


def _is_time(text: str) -> bool:
    return bool(_ONE_TIME.fullmatch(folded(text)))


def _join(
    body: list[list[str]], pairs: list[tuple[int, int]], breaks: list[int], labels: Row
) -> None:
    """Moves a day's times, and any breaks that have times, into its first cell."""
    pauses = [column for column in breaks if _has_time_of_day(labels[column])]
    pauses = pauses[: len(pauses) // 2 * 2]
    pairs = [*pairs, *zip(pauses[::2], pauses[1::2], strict=True)]
    for row in body:
        stretches = list(_stretches(row, pairs))
        for column in (column for pair in pairs for column in pair):
            row[column] = ""
        worked = [text for text in stretches if not is_off(text)]
        row[pairs[0][0]] = " / ".join(worked or stretches[:1])


def _has_time_of_day(label: str) -> bool:
    return (heading := read_heading(label)) is not None and heading.part in ("start", "end")


def _stretches(row: Row, pairs: list[tuple[int, int]]) -> Iterator[str]:
    for start, end in pairs:
        first, last = row[start], row[end]
        is_word = not re.search(r"\d|noon|mid", folded(first + last)) or split_stretch(first)
        if (is_off(first) and is_off(last)) or (is_word and (last == first or is_off(last))):
            yield first
        else:
            yield f"{first}-{last}"

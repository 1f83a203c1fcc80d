"""Finds a roster's headings, and joins the cells of a day that spans several columns or rows."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby, permutations
from typing import NamedTuple

from shiftdsl._basics.calendar import clock
from shiftdsl._tables.cells.headings import in_punch_order, read_heading, role_of
from shiftdsl._tables.cells.names import Names, is_a_day, restored_date
from shiftdsl._tables.cells.shift_cells import (
    Row,
    ShiftValues,
    is_mark,
    is_off,
    names_shift,
    plain_time,
    split_stretch,
)
from shiftdsl._tables.cells.words import folded
from shiftdsl._tables.grid import TableError, is_number

_MOST_HEADING_ROWS, _SAMPLE_ROWS = 3, 20
OUR_HEADINGS = ("template", "start", "end", "length", "breaks", "skill")
_OF_A_ROW = ("start", "end", "length", "break", "template")  # the roles of a row's label
OF_A_DAY = "\0"  # heads the other columns of a day, which are left out


class Headed(NamedTuple):
    texts: Sequence[list[str]]  # with each day in one cell
    headings: Row
    heading_rows: range  # empty where the headings are assumed
    days: Sequence[int] = ()  # the columns whose cells are shifts


def is_day(text: str, names: Names) -> bool:
    if not text or text in OUR_HEADINGS:
        return False  # even if the spec has a day of that name
    return names.days(text) is not None or is_a_day(restored_date(text))


def heads_day(text: str, above: str, names: Names) -> bool:
    """Returns whether a cell below a day's heading is one too. "ND" is a Sunday, or a code."""
    if not is_day(text, names) or is_mark(text) or names_shift(text, names):
        return False
    is_sure = len(text) > 2 or re.search(r"\d", text + above)
    return bool(is_sure) or names.days(text) == names.days(above)


def find_roster(
    texts: Sequence[list[str]], top: int, names: Names, knows_codes: bool
) -> Headed | None:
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
        sample = [] if has_own_times or has_skills else body[:_SAMPLE_ROWS]
        parts = _parts(block, labels, sample, names)
        for column in block:
            headings[column] = f"{day} {labels[column]}".strip()
        if parts:
            _join(body, parts, labels)
            day_columns.append(first := parts[0][0])
            headings[block[0] : block[-1] + 1] = (day if c == first else OF_A_DAY for c in block)
    if day_columns and OF_A_DAY not in headings:
        _join_rows(body, day_columns, names)
    below = body[:_SAMPLE_ROWS]
    cells = [x for row in below for c in day_columns if not (is_off(x := row[c]) or is_mark(x))]
    # Dates in a title may stand over the headings of another kind of table.
    is_title = any(
        len(text) > 2 and read_heading(text) and text in cells and not names_shift(text, names)
        for row in below[:1]
        for text in map(row.__getitem__, day_columns)
    )
    shifts = sum(names_shift(x, names) if knows_codes else not is_number(x) for x in cells)
    if is_title or not shifts or shifts < sum(map(is_number, cells)) - len(day_columns):
        return None
    return Headed([*texts[: rows.stop], *body], headings, rows, day_columns)


def _headings(texts: Sequence[Row], top: int, names: Names) -> tuple[list[str], list[str], range]:
    """Returns each column's day and its other heading. Further rows add dates, or start and end."""
    days, labels = map(list, zip(*(_day_and_part(text, names) for text in texts[top]), strict=True))
    stop = top + 1
    for row in texts[stop : top + _MOST_HEADING_ROWS]:
        under = [(text, day) for text, day in zip(row, days, strict=True) if day]
        has_days = len({t for t, _ in under}) > 1 and all(heads_day(*p, names) for p in under)
        roles = list(map(role_of, row[days.index(next(filter(None, days))) :]))
        has_parts = max(roles.count("start"), roles.count("template"), roles.count("times")) > 1
        has_parts &= not any(names_shift(text, names) for text in row)
        if not (has_parts or has_days):
            break
        for column, text in enumerate(row):
            if days[column] and not has_parts:
                both = dict.fromkeys((days[column], restored_date(text)))
                spellings = (*map(" ".join, permutations(both)), *both)
                days[column] = next(filter(names.days, spellings), days[column])
            elif text:
                labels[column] = text
        stop += 1
    # A day that spans columns stands only over the first of them.
    for column in range(1, len(days)):
        if not any(texts[row][column] for row in range(top, max(top + 1, stop - 1))):
            days[column] = days[column - 1]
    return days, in_punch_order(labels), range(top, stop)


def _day_and_part(text: str, names: Names) -> tuple[str, str]:
    """Splits a heading such as "Mon start"."""
    day, part = (text, "") if is_day(text, names) else without_part(text)
    return (restored_date(day), part) if is_day(day, names) else ("", text)


def without_part(text: str) -> tuple[str, str]:
    """Takes a first or last word for a start or an end from a text, and returns both."""
    own = text.replace("_", " ").split()
    for part, rest in ((own[-1], own[:-1]), (own[0], own[1:])) if own else ():
        if role_of(part) in ("start", "end"):
            return " ".join(rest), part
    return text, ""


def _join_rows(body: list[list[str]], days: Sequence[int], names: Names) -> None:
    """Moves a person's rows into the first, where each start stands above its end."""
    blocks: list[list[int]] = []
    labels, whose = [""] * len(body), list[list[str]]()
    for index, row in enumerate(body):
        cells = [("", t) if role_of(t) in _OF_A_ROW else without_part(t) for t in row[: days[0]]]
        labels[index] = next((part for _, part in reversed(cells) if part), "")
        whose.append([rest for rest, _ in cells])
        top = blocks[-1][0] if blocks else index
        is_same = all(own in ("", above) for own, above in zip(whose[-1], whose[top], strict=True))
        is_first = role_of(labels[index]) == "template" or (labels[index] and not labels[top])
        if top == index or is_first or not is_same:
            blocks.append([])
        blocks[-1].append(index)
    by_day, labels = [[row[day] for row in body] for day in days], in_punch_order(labels)
    for first, *others in (block for block in blocks if block[1:]):
        # Without labels, short numbers may be hours or people.
        starts = [own[first] for own in by_day if not is_off(own[first])]
        has_starts = all(len(text) > 3 and plain_time(text) is not None for text in starts)
        has_name = any(text[:1].isalpha() for text in whose[first])
        is_sure = labels[first] or (has_starts and has_name)
        if role_of(labels[first]) != "template" and any(map(split_stretch, starts)):
            continue  # "Goods in" is a post
        parts = _parts([first, *others], labels, by_day, names) if is_sure else []
        if parts and (labels[first] or len(parts[0]) == 2):
            _join(by_day, parts, labels)
            body[first][: days[0]] = whose[first]
            for day, own in zip(days, by_day, strict=True):
                body[first][day] = own[parts[0][0]]
            for index in others:
                body[index] = [""] * len(body[index])


def _parts(
    block: list[int], labels: Row, rows: Sequence[Row], names: Names
) -> list[tuple[int, ...]]:
    """Returns the columns that make up a day: a start with its end, or a cell that stands alone."""

    def headed(role: str, part: str = "") -> list[int]:
        found = ((c, read_heading(labels[c])) for c in block)
        return [c for c, own in found if own and own.role == role and own.part in (part, "bare")]

    if any(labels[column] for column in block):
        shifts: list[tuple[int, ...]]
        pauses: list[tuple[int, ...]]
        shifts = [*zip(headed("start"), headed("end") or headed("length"), strict=False)]
        shifts = shifts or [*zip(headed("times") or headed("template"))]
        pauses = [*zip(headed("break", "start"), headed("break", "end"), strict=False)]
        pauses += [(c,) for c in headed("break") if any(split_stretch(row[c]) for row in rows)]
        return shifts and [*shifts, *pauses, *zip(headed("skill"))]
    whole = [c for c in block if any(names_shift(row[c], names) for row in rows)]
    timed = [c for c in block if any(plain_time(row[c]) is not None for row in rows)]
    if len(timed) < 2 or sum(bool(split_stretch(row[block[0]])) for row in rows) > len(rows) / 2:
        return [*zip(sorted({*block[:1], *whole}))]
    days = [[plain_time(row[c]) for c in timed[1:4]] for row in rows]
    later = [(end or 0) < again for end, again, *_ in days if again] if timed[3:] else []
    return [(timed[0], timed[1]), *([(timed[2], timed[3])] if later and all(later) else [])]


def _join(body: list[list[str]], parts: list[tuple[int, ...]], labels: Row) -> None:
    """Moves a day's times, and its breaks and skill, into its first cell."""
    for row in body:
        texts = [_text([row[c] for c in part], role_of(labels[part[-1]])) for part in parts]
        worked = [text for text in texts if not is_off(text)]
        # A skill may stand beside a day off.
        has_times = any(map(split_stretch, worked))
        is_worked = not labels[parts[0][0]] or has_times or not is_off(texts[0])
        row[parts[0][0]] = " / ".join(dict.fromkeys(worked if worked and is_worked else texts[:1]))


def _text(cells: Row, last_role: str | None) -> str:
    first, last = cells[0], cells[-1]
    is_word = not re.search(r"\d|noon|mid", folded(first)) or split_stretch(first)
    is_alone = is_word and first and (last == first or is_off(last))
    is_alone = is_alone or (is_number(first) and not last)  # such as a day's hours
    if not cells[1:] or is_alone or (is_off(first) and is_off(last)):
        return first
    with suppress(TableError):
        if last_role == "length" and (start := plain_time(first)) is not None:
            return f"{clock(start)}-{clock(start + ShiftValues(1, []).duration(last, None, 24))}"
    return f"{first}-{last}"

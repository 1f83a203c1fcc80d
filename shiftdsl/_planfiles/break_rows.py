"""Finds the rows that only add a break to another row's shift, as time clocks export them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._tables.cells.headings import role_of
from shiftdsl._tables.cells.shift_cells import Row, ShiftValues, is_nothing, split_stretch
from shiftdsl._tables.columns.shift_layout import ShiftLayout
from shiftdsl._tables.grid import TableError

_Rows = dict[int, list[int]]
_ONLY_A_BREAK = re.compile(r"(?i)^(?!no )\D{0,10}(break|brk|pause|pausa|pauze|descanso)\W*\d?$")


def break_rows(layout: ShiftLayout) -> _Rows:
    """Returns, for a shift's row, the rows of its further breaks.

    Such a row has no times, or repeats a person's times, or says "Break". Work on both sides of
    that is joined into one row.
    """
    rows, top = layout.table.texts, layout.table.heading_rows.stop
    times, pauses = layout.time_columns, layout.break_columns
    if layout.roster or layout.which_break is not None or not times:
        return {}
    keys, found = [*layout.persons, *layout.day_columns], defaultdict[int, list[int]](list)
    shifts: dict[Row, list[int]] = defaultdict(list)
    labelled: list[tuple[Row, int]] = []
    who: Row = ("",) * len(keys)
    for index, row in enumerate(rows[top:], top):
        label = _label(row, layout)
        cells = ("" if row[column] == label else row[column] for column in keys)
        who = tuple(cell or above for cell, above in zip(cells, who, strict=True))
        own, last = [row[c] for c in times], shifts[who][-1] if shifts[who] else index
        has_break = any(not is_nothing(row[c]) and row[c] != rows[last][c] for c in pauses)
        is_repeat = layout.persons and own == [rows[last][c] for c in times]
        if has_break and (not any(own) or is_repeat):
            found[last].append(index)
        elif any(own) and label and (layout.persons or _ONLY_A_BREAK.match(label)):
            labelled.append((who, index))
        elif any(own):
            shifts[who].append(index)
    for who, index in labelled:
        # A night's break may have the next day's date.
        name = slice(len(layout.persons))
        others = (own for key, own in shifts.items() if key[name] == who[name])
        near = shifts[who] or [n for own in others for n in own if n < index][-1:]
        _join_around(layout, index, near, found)
        hosts = sorted(near, key=lambda n: (n > index, abs(n - index)))
        for host in [n for n in hosts if _lies_in(rows[index], rows[n], times)][:1]:
            found[host].append(index)
    return found


def says_only_break(row: Row, layout: ShiftLayout) -> bool:
    """A shift may be called "Lunch", but not "Break"."""
    return bool(_ONLY_A_BREAK.match(_label(row, layout)))


def _label(row: Row, layout: ShiftLayout) -> str:
    """Returns a word for a break in one person's row, unless the spec has that name."""
    names = layout.names
    is_of_one = not (layout.counts or layout.roster or layout.which_break is not None)
    texts = (text for c, text in enumerate(row) if is_of_one and c not in layout.break_columns)
    words = (text for text in texts if role_of(text) == "break" or _ONLY_A_BREAK.match(text))
    return next((w for w in words if names.template_index(w) is names.role(w) is None), "")


def _join_around(layout: ShiftLayout, pause: int, near: list[int], found: _Rows) -> None:
    if len(layout.time_columns) != 2:
        return
    rows, (start, end) = layout.table.texts, layout.time_columns
    before = [n for n in near if rows[n][end] == rows[pause][start]]
    after = [n for n in near if rows[n][start] == rows[pause][end]]
    for first, second in zip(before[:1], after, strict=False):
        rows[first][end], rows[second][start], rows[second][end] = rows[second][end], "", ""
        if "length" in layout.columns:
            rows[first][layout.columns["length"]] = ""
        found[first] += [second, *found.pop(second, ())]


def _lies_in(row: Row, host: Row, times: Sequence[int]) -> bool:
    with suppress(TableError, ValueError):
        cells = ([own[column] for column in times] for own in (row, host))
        ends = (own if own[1:] else split_stretch(own[0]) or () for own in cells)
        first, last, start, end = (ShiftValues(1, []).time(text) for own in ends for text in own)
        first, last, end = ((time - start) % DAY_MINUTES for time in (first, last, end))
        return first < last <= end and last - first < end / 2
    return False

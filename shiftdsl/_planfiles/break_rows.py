"""Finds the rows that only add a break to another row's shift, as time clocks export them."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._tables.cells.headings import role_of
from shiftdsl._tables.cells.shift_values import Row, ShiftValues, is_nothing, split_stretch
from shiftdsl._tables.columns.shift_layout import ShiftLayout
from shiftdsl._tables.grid import TableError


def break_rows(rows: Sequence[Row], top: int, layout: ShiftLayout) -> dict[int, list[int]]:
    """Returns, for a shift's row, the rows of its further breaks.

    Such a row has no times, or repeats a person's times, or says "Break" and lies inside them.
    """
    times = layout.time_columns
    pauses = [column for parts in layout.breaks for column, _ in parts.values()]
    if layout.roster or layout.which_break is not None or not times:
        return {}
    keys = [*layout.persons, *layout.day_columns]
    shifts: dict[Row, list[int]] = defaultdict(list)
    pending: list[tuple[Row, int]] = []
    who: Row = ("",) * len(keys)
    for index, row in enumerate(rows[top:], top):
        who = tuple(row[column] or above for column, above in zip(keys, who, strict=True))
        has_break = not all(is_nothing(row[column]) for column in pauses)
        is_labelled = layout.persons and "break" in map(role_of, row)
        last = rows[shifts[who][-1]] if shifts[who] and layout.persons else None
        differing = [c for c, cell in enumerate(last or ()) if row[c] not in ("", cell)]
        is_repeat = has_break and differing and set(differing) <= set(pauses)
        if is_labelled or is_repeat or (has_break and not any(row[c] for c in times)):
            pending.append((who, index))
        if any(row[column] for column in times) and not is_repeat:
            shifts[who].append(index)
    found: dict[int, list[int]] = defaultdict(list)
    for who, index in pending:
        if index in shifts[who]:
            hosts = [n for n in shifts[who] if _lies_in(rows[index], rows[n], times)]
        else:
            hosts = [n for n in shifts[who] if n < index]
        for host in hosts[-1:]:
            found[host].append(index)
    return found


def _lies_in(row: Row, host: Row, times: Sequence[int]) -> bool:
    with suppress(TableError, ValueError):
        ends = (split_stretch("-".join(own[c] for c in times)) or () for own in (row, host))
        first, last, start, end = (ShiftValues(1, []).time(text) for own in ends for text in own)
        first, last, end = ((time - start) % DAY_MINUTES for time in (first, last, end))
        return first < last <= end and last - first < end / 2
    return False

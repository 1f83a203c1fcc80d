"""Finds where a sheet's times are, and whether they run down it or across."""

from collections.abc import Sequence

from shiftdsl._basics.text import listed, quoted
from shiftdsl._tables import words
from shiftdsl._tables.grid import Cell, Sheet, TableError
from shiftdsl._tables.numbers import is_value
from shiftdsl._tables.time_columns import (
    TimeColumn,
    bare_time_columns,
    written_time,
    written_time_columns,
)

MOST_TITLE_ROWS = 30
# How much of a sheet is searched for its times.
_SAMPLE_CELLS, _LEAST_SAMPLE_ROWS, _MOST_SAMPLE_ROWS = 40_000, 40, 400
_FOOTER_ROWS = 20  # are kept out of the sample


def find_times(sheet: Sheet) -> tuple[TimeColumn, bool] | None:
    """The times, and whether they run across. If so, their column is one of the turned sheet."""
    if not sheet.rows:
        return None
    down = _sample(sheet.rows, _SAMPLE_CELLS // len(sheet.column_numbers))
    turned = list(zip(*sheet.rows[:MOST_TITLE_ROWS], strict=True))[:_MOST_SAMPLE_ROWS]
    columns = written_time_columns(down)
    crossing = [times for times in written_time_columns(turned) if _heads_values(times, turned)]
    if _most_times(columns) < 2 and _most_times(crossing) < 2:
        bare = bare_time_columns(down, across=False)
        bare_crossing = [
            c for c in bare_time_columns(turned, across=True)[:1] if _heads_values(c, turned)
        ]
        if bare and bare_crossing and not words.says(bare[0].title, words.TIME):
            bare = [] if len(bare_crossing[0].starts) > len(bare[0].starts) else bare
        if bare or bare_crossing:
            columns, crossing = bare, ([] if bare else bare_crossing)
    across = _most_times(crossing) > max(_most_times(columns), 1)
    found = crossing if across else columns
    if len(found) > 2 and _most_times(found) == 1:
        raise TableError("it has times but no numbers", "put the demand under the times")
    if len(found) > 1:
        raise _several_time_columns(sheet, found, across)
    return (found[0], across) if found else None


def _sample(rows: Sequence[tuple[Cell, ...]], count: int) -> Sequence[tuple[Cell, ...]]:
    """The first rows, and enough later ones to show many times where each time has many rows."""
    count = min(max(count, _LEAST_SAMPLE_ROWS), _MOST_SAMPLE_ROWS)
    if len(rows) <= 2 * count:
        return rows
    return [*rows[:count], *rows[count : -_FOOTER_ROWS : (len(rows) // count) | 1]][
        : count + count // 4
    ]


def _most_times(columns: list[TimeColumn]) -> int:
    return max((times.distinct for times in columns), default=0)


def _heads_values(times: TimeColumn, turned: Sequence[tuple[Cell, ...]]) -> bool:
    """Whether a row of times has numbers under it, and is not a start and an end side by side."""
    under = (turned[row][times.column + 1 :] for row in times.starts)
    filled = sum(
        any(is_value(cell) and not written_time(cell) for cell in cells) for cells in under
    )
    return filled > 1


def _several_time_columns(sheet: Sheet, columns: list[TimeColumn], across: bool) -> TableError:
    word, numbers = ("row", sheet.row_numbers) if across else ("column", sheet.column_numbers)
    names = [
        f"{word} {numbers[times.column]}" + (f" ({quoted(times.title)})" if times.title else "")
        for times in columns
    ]
    return TableError(
        f"{listed(names, most=5)} hold different times, and it is not clear which count",
        f'keep one {word} of times, or title a pair "Start" and "End"',
    )

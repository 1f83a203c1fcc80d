"""Finds where a sheet's times are, and whether they run down it or across."""

from collections.abc import Sequence
from dataclasses import replace

from shiftdsl._basics.text import listed, offered, quoted
from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.event_times import read_moments
from shiftdsl._tables.cells.numbers import is_value
from shiftdsl._tables.cells.times import written_time
from shiftdsl._tables.grid import Cell, Sheet, TableError
from shiftdsl._tables.structure.naming import MOST_TITLE_ROWS, named_cell
from shiftdsl._tables.structure.time_columns import (
    TimeColumn,
    all_time_columns,
    bare_time_columns,
    says_length,
    time_column,
    written_time_columns,
)

# How much of a sheet is searched for its times.
_SAMPLE_CELLS, _LEAST_SAMPLE_ROWS, _MOST_SAMPLE_ROWS = 40_000, 40, 400
_FOOTER_ROWS = 20  # the last rows of a long sheet, which are kept out of the sample


def find_times(sheet: Sheet, name: str | int | None = None) -> tuple[TimeColumn, bool] | None:
    """Returns the times, and whether they run across. If so, their `column` is a row's index."""
    if not sheet.rows:
        return None
    if name is not None:
        return _named_times(sheet, name)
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


def find_event_times(sheet: Sheet, name: str | int | None, until: str | int | None) -> TimeColumn:
    """Finds a log's column of times. They always run down, in any order and at any spacing."""
    sample = _sample(sheet.rows, _MOST_SAMPLE_ROWS)

    def titled(column: int) -> TimeColumn:
        cells = [row[column] for row in sample]
        stamps = dict(zip(cells, read_moments(cells, cells)[0], strict=True))
        if found := time_column(column, cells, stamps.get):
            return replace(found, read=written_time)
        message = f"column {sheet.column_numbers[column]} has no times of day"
        raise TableError(message, "write them as 08:30 or 2026-03-02 08:30:15", "time")

    end = None if until is None else titled(_named_column(sheet, until, "until"))
    if name is not None:
        start = titled(_named_column(sheet, name, "time"))
    else:
        found = [t for t in event_time_columns(sheet) if not end or t.column != end.column]
        found = [times for times in found if not words.says_end(times.title)] or found
        if len(found) > 1:
            raise _several_time_columns(sheet, found, across=False)
        if not found:
            raise TableError("it has no times of day", 'name their column, as in `time "Start"`')
        start = found[0]
    if end and end.column == start.column:
        raise TableError("its events end when they start", "name the column of ends", "until")
    return replace(start, end=end)


def event_time_columns(sheet: Sheet) -> list[TimeColumn]:
    """Returns the columns that may hold the times of a log's events."""
    found = all_time_columns(_sample(sheet.rows, _MOST_SAMPLE_ROWS))
    longest = max((len(times.starts) for times in found), default=0)
    found = [times for times in found if 4 * len(times.starts) > longest]
    found = [times for times in found if not says_length(times.title)] or found
    return [times for times in found if times.distinct > 1] or found


def _named_column(sheet: Sheet, name: str | int, line: str) -> int:
    titles = [times.title for times in event_time_columns(sheet) if times.title]
    return named_cell(sheet, name, line, titles)[1]


def _named_times(sheet: Sheet, name: str | int) -> tuple[TimeColumn, bool]:
    """Finds the times in the named column, or in the named row if they run across."""
    column = _named_column(sheet, name, "time")
    down = _sample(sheet.rows, _SAMPLE_CELLS // len(sheet.column_numbers))
    alone = [[cell if at == column else "" for at, cell in enumerate(row)] for row in down]
    own = written_time_columns(alone) or bare_time_columns(alone, across=False)
    if own and (own[0].distinct > 1 or isinstance(name, int)):
        paired = written_time_columns(down) or bare_time_columns(down, across=False)
        return next((times for times in paired if times.column == column), own[0]), False
    turned = list(zip(*sheet.rows[:MOST_TITLE_ROWS], strict=True))[:_MOST_SAMPLE_ROWS]
    for times in all_time_columns(turned):
        if words.name_key(times.title) == words.name_key(str(name)):
            return times, True
    if own:
        return own[0], False
    message = f"column {sheet.column_numbers[column]} has no times of day"
    raise TableError(message, "write them as 08:30", "time")


def _sample(rows: Sequence[tuple[Cell, ...]], count: int) -> Sequence[tuple[Cell, ...]]:
    """Returns the first rows and some later ones, in case the first all have the same time."""
    count = min(max(count, _LEAST_SAMPLE_ROWS), _MOST_SAMPLE_ROWS)
    if len(rows) <= 2 * count:
        return rows
    return [*rows[:count], *rows[count : -_FOOTER_ROWS : (len(rows) // count) | 1]][
        : count + count // 4
    ]


def _most_times(columns: list[TimeColumn]) -> int:
    return max((times.distinct for times in columns), default=0)


def _heads_values(times: TimeColumn, turned: Sequence[tuple[Cell, ...]]) -> bool:
    """Returns whether a row of times has numbers under it, unlike a start beside an end."""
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
    lines = [f"`time {_reference(times, columns, numbers)}`" for times in columns]
    hint = f'keep one {word} of times, or title a pair "Start" and "End"'
    return TableError(
        f"{listed(names, most=5)} hold different times, and it is not clear which count",
        hint if across else f'add {offered(lines)}; or title a pair "Start" and "End"',
    )


def _reference(times: TimeColumn, among: list[TimeColumn], numbers: Sequence[int]) -> str:
    is_named = times.title and sum(other.title == times.title for other in among) == 1
    return quoted(times.title) if is_named else str(numbers[times.column])

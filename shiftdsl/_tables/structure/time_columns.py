"""Finds a sheet's times of day, and whether they run down it or across."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.text import listed, offered, quoted
from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.event_times import read_moments
from shiftdsl._tables.cells.times import (
    NOON,
    TWELVE_HOUR_TIMES,
    UNTIL,
    Notation,
    Stamp,
    bare_number,
    clock_digits,
    decimal_hours,
    dotted_clock,
    is_inclusive_end,
    read_stamp,
    read_time,
    serial_stamp,
    share_of_day,
    written_time,
)
from shiftdsl._tables.grid import (
    Cell,
    ColumnName,
    Sheet,
    TableError,
    cell_text,
    is_number,
    is_value,
)
from shiftdsl._tables.structure.regions import MOST_TITLE_ROWS, named_cell

Reader = Callable[[Cell], Stamp | None]
_Rows = Sequence[Sequence[Cell]]

_ROUNDING_MINUTES = 0.8  # how far a rounded number, such as 0.354, may be from its time
_LATEST = 31 * 60 - 1  # 30:59 is just before 07:00 of the next morning
_LONGEST_STEP = 8 * 60
_LEAST_UNTITLED_STEPS = 3
_MOST_COLUMNS_TO_END = 2
_OF_LENGTHS = words.word_set("avg average mean max maximum longest speed delay moyenne")

# How much of a sheet is searched for its times.
_SAMPLE_CELLS, _LEAST_SAMPLE_ROWS, _MOST_SAMPLE_ROWS = 40_000, 40, 400
_FOOTER_ROWS = 20  # the last rows of a long sheet, which are kept out of the sample


@dataclass(frozen=True)
class TimeColumn:
    """A column that may hold the table's times, judged by a sample of its rows."""

    column: int
    read: Reader
    title: str
    starts: dict[int, int]  # by row of the sample
    end: "TimeColumn | None" = None

    @property
    def distinct(self) -> int:
        return len(set(self.starts.values()))


def _written_or_share(cell: Cell) -> Stamp | None:
    """Reads a written time, or a workbook's time that has lost its format, such as 0.354."""
    if isinstance(cell, str):
        return written_time(cell)
    return Stamp(start=read_time(cell)) if 0 < cell < 1 else None


def _interval_start(notation: Notation, cell: Cell) -> int | None:
    """Returns the minutes of a bare number. Intervals start at multiples of five minutes."""
    number = bare_number(cell)
    moment = None if number is None else notation(number)
    if not moment or moment.seconds > _LATEST * 60:
        return None
    nearest = round(moment.seconds / 300) * 5
    return nearest if abs(moment.seconds / 60 - nearest) < _ROUNDING_MINUTES else None


def _bare(notation: Notation, cell: Cell) -> Stamp | None:
    return None if (start := _interval_start(notation, cell)) is None else Stamp(start=start)


def _bare_stretch(notation: Notation, cell: Cell, suffix: str = "") -> Stamp | None:
    """Reads one time, or a stretch such as 8-9 or 0830-0900."""
    parts = (part.strip().removesuffix(suffix) for part in UNTIL.split(cell_text(cell), 2))
    start, *end = (_interval_start(notation, part) for part in parts)
    is_read = None not in (start, *end) and not end[1:]
    return Stamp(start=start, end=end[0] if end else None) if is_read else None


def _serial(cell: Cell) -> Stamp | None:
    number = bare_number(cell)
    return None if number is None else serial_stamp(number)


_dotted = partial(_bare_stretch, dotted_clock)
_digits = partial(_bare_stretch, clock_digits, suffix="h")
# In the order in which they are tried.
_BARE_READERS: tuple[Reader, ...] = (
    partial(_bare, share_of_day),
    _dotted,
    partial(_bare, decimal_hours),
    _digits,
    _serial,
)


def all_time_columns(sample: _Rows) -> list[TimeColumn]:
    """Returns every column that has a written time, even if it has only one."""
    return [
        replace(times, read=_written_or_share)
        for column, cells in enumerate(zip(*sample, strict=True))
        if (times := time_column(column, cells, written_time))
    ]


def written_time_columns(sample: _Rows) -> list[TimeColumn]:
    """Returns the likeliest columns of times such as 08:30, with an end joined to its start."""
    found = all_time_columns(sample)
    # The filters drop lookalikes: a date with 00:00, the time of the export, a handle time.
    longest = max((len(times.starts) for times in found), default=0)
    for is_better in (
        lambda times: not says_length(times.title),
        lambda times: any(any(map(is_number, sample[row])) for row in times.starts),
        lambda times: times.distinct > 1 or _may_bound_rows(times, sample),
        lambda times: (
            2 * sum(start % 5 == 0 for start in times.starts.values()) > len(times.starts)
            or all(map(is_inclusive_end, times.starts.values()))
        ),
        lambda times: 4 * len(times.starts) > longest,
        lambda times: not words.says(times.title, words.UTC),
    ):
        found = list(filter(is_better, found)) or found
    if len(paired := _pair_ends(found)) > 1 and (ordered := list(filter(_mostly_rises, found))):
        return _pair_ends(ordered)
    return paired


def _mostly_rises(times: TimeColumn) -> bool:
    """Lengths such as 1:05 go up and down from row to row. Times fall only where a day ends."""
    steps = [b - a for a, b in pairwise(times.starts.values())]
    return len(steps) < 2 or 3 * sum(step < 0 for step in steps) <= len(steps)


def says_length(title: str) -> bool:
    """Returns whether a title names a duration, such as a handle time, and not a time of day."""
    return words.says(title, words.CALL_LENGTH | words.HANDLE | _OF_LENGTHS)


def bare_time_columns(sample: _Rows, across: bool) -> list[TimeColumn]:
    """Returns the columns of bare numbers that rise evenly through the day, and so are times."""
    found = []
    for column, cells in enumerate(zip(*sample, strict=True)):
        if across and any(map(read_stamp, cells)):
            continue  # a row that names a day holds that day's values, not the times
        if times := next(_bare_readings(column, cells, across), None):
            found.append(times)
    titled = [times for times in found if words.says(times.title, words.TIME)]
    return _pair_ends(titled or found)


def _bare_readings(column: int, cells: Sequence[Cell], across: bool) -> Iterator[TimeColumn]:
    numeric = [cell for cell in cells if is_number(cell) or _digits(cell) or _dotted(cell)]
    for read in _BARE_READERS:
        if len(numeric) < 2 or not all(map(read, numeric)):
            continue
        times = time_column(column, cells, read)
        if times and across and words.says(times.title, words.DAY):
            times = replace(times, title="time")  # "Day" in the corner heads the days below
        if times and _rises_evenly(times) and not _counts_rows(times, numeric):
            yield times


def _rises_evenly(times: TimeColumn) -> bool:
    starts = [a for a, b in pairwise([*times.starts.values(), -1]) if a != b]
    steps = [(b - a) % DAY_MINUTES for a, b in pairwise(starts)]
    if words.says(times.title, words.TIME):
        # Under such a title the rows may come in any order.
        steps = [b - a for a, b in pairwise(sorted(set(starts)))]
    elif len(steps) < _LEAST_UNTITLED_STEPS:
        return False
    usual = max(set(steps), key=steps.count, default=0)
    is_step = 0 < usual <= _LONGEST_STEP and DAY_MINUTES % usual == 0
    return is_step and 3 * steps.count(usual) > 2 * len(steps)


def _counts_rows(times: TimeColumn, numeric: Sequence[Cell]) -> bool:
    """Returns whether 1, 2, 3 number rows or days. Hours are titled as such, or fill a day."""
    values = {bare_number(cell) for cell in numeric}
    if words.says(times.title, words.DAY) and not words.says(times.title, words.TIME):
        return times.read is not _serial
    is_late = max(times.starts.values()) > DAY_MINUTES and times.read is not _digits
    if is_late and not words.says(times.title, words.TIME):
        return True
    if not {1, 2} <= values:
        return False
    fills_day = values in (set(range(24)), set(range(1, 25)))
    in_parts = any(start % 60 for start in times.starts.values())
    return not (fills_day or in_parts or words.says(times.title, words.HOUR))


def time_column(column: int, cells: Sequence[Cell], read: Reader) -> TimeColumn | None:
    stamps = {row: read(cell) for row, cell in enumerate(cells) if cell != ""}
    starts = {row: own.start for row, own in stamps.items() if own and own.start is not None}
    if not starts:
        return None
    # A title may hold a time too, so the heading is sought above the first two times in a row.
    first = next((row for row in starts if row + 1 in starts), min(starts))
    above = (cells[row] for row in reversed(stamps) if row < first and row not in starts)
    # A day's name under the heading is skipped. "To" is kept, though it is Thursday in Norwegian.
    title = next((cell for cell in above if len(cell_text(cell)) < 3 or not read_stamp(cell)), "")
    return TimeColumn(column, read, cell_text(title), starts)


def _may_bound_rows(times: TimeColumn, sample: _Rows) -> bool:
    """Returns whether a constant time may be each row's start or end, as with one row a day."""
    stamp = written_time(sample[min(times.starts)][times.column])
    is_titled = words.says(times.title, words.START) or words.says_end(times.title)
    return stamp is not None and not stamp.date and (is_titled or not times.title)


def _pair_ends(found: list[TimeColumn]) -> list[TimeColumn]:
    distinct: list[TimeColumn] = []
    for times in found:
        if all(other.starts != times.starts for other in distinct):
            distinct.append(times)
    if len(distinct) == 2:
        for start, end in (distinct, distinct[::-1]):
            if _is_end_of(end, start):
                return [replace(start, end=end)]
    return distinct


def _is_end_of(end: TimeColumn, start: TimeColumn) -> bool:
    if words.says_end(start.title) or words.says(end.title, words.START):
        return False
    if words.says_end(end.title):
        return True
    if start.title and start.title == end.title and abs(end.column - start.column) > 1:
        return False  # two tables side by side
    rows = start.starts.keys() & end.starts.keys()
    # Starts without am or pm may go with ends that have them.
    is_twelve_hour = all(time in TWELVE_HOUR_TIMES for time in start.starts.values())
    cycle = NOON if is_twelve_hour else DAY_MINUTES
    lengths = [(end.starts[row] - start.starts[row]) % cycle for row in rows]
    starts = {time % cycle for time in start.starts.values()}
    ends = [end.starts[row] for row in rows]
    joins = sum(time % cycle in starts or (time + 1) % cycle in starts for time in ends)
    is_short = 2 * sum(0 < length <= cycle // 2 for length in lengths) > len(rows)
    is_near = abs(end.column - start.column) <= _MOST_COLUMNS_TO_END
    return is_short and is_near and 2 * joins >= len(rows)


def find_times(sheet: Sheet, name: ColumnName = None) -> tuple[TimeColumn, bool] | None:
    """Returns the times, and whether they run across. If so, their `column` is a row's index."""
    if not sheet.rows:
        return None
    if name is not None:
        return _named_times(sheet, name)
    down, turned = _samples(sheet)
    columns = written_time_columns(down)
    if columns and all(says_length(times.title) for times in columns):
        columns = bare_time_columns(down, across=False) or columns
    crossing = [times for times in written_time_columns(turned) if _heads_values(times, turned)]
    if _most_times(columns) < 2 and _most_times(crossing) < 2:
        bare = bare_time_columns(down, across=False)
        first_row = bare_time_columns(turned, across=True)[:1]
        bare_crossing = [times for times in first_row if _heads_values(times, turned)]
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


def find_event_times(sheet: Sheet, name: ColumnName, until: ColumnName) -> TimeColumn:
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
        found = event_time_columns(sheet)
        found = [times for times in found if not end or times.column != end.column] or found
        found = [times for times in found if not words.says_end(times.title)] or found
        if len(found) > 1:
            raise _several_time_columns(sheet, found, across=False)
        if not found:
            raise TableError("it has no times of day", 'name their column, as in `time "Start"`')
        start = found[0]
    if end and end.column == start.column and not has_stretches(sheet, start):
        raise TableError("its events end when they start", "name the column of ends", "until")
    return replace(start, end=end)


def event_time_columns(sheet: Sheet) -> list[TimeColumn]:
    """Returns the columns that may hold the times of a log's events."""
    found = all_time_columns(_sample(sheet.rows, _MOST_SAMPLE_ROWS))
    longest = max((len(times.starts) for times in found), default=0)
    found = [times for times in found if 4 * len(times.starts) > longest]
    found = [times for times in found if not says_length(times.title)] or found
    return [times for times in found if times.distinct > 1] or found


def has_stretches(sheet: Sheet, times: TimeColumn) -> bool:
    """Returns whether a log's column gives each event's end as well, as in 09:00-10:30."""
    sample = _sample(sheet.rows, _MOST_SAMPLE_ROWS)
    stamps = filter(None, (written_time(row[times.column]) for row in sample))
    return 2 * sum(stamp.end is not None for stamp in stamps) > len(times.starts)


def _named_column(sheet: Sheet, name: str | int, line: str) -> int:
    titles = [times.title for times in event_time_columns(sheet) if times.title]
    return named_cell(sheet, name, line, titles)[1]


def _named_times(sheet: Sheet, name: str | int) -> tuple[TimeColumn, bool]:
    """Finds the times in the named column, or in the named row if they run across."""
    column = _named_column(sheet, name, "time")
    down, turned = _samples(sheet)
    alone = [[cell if at == column else "" for at, cell in enumerate(row)] for row in down]
    own = written_time_columns(alone) or bare_time_columns(alone, across=False)
    if own and (own[0].distinct > 1 or isinstance(name, int)):
        paired = written_time_columns(down) or bare_time_columns(down, across=False)
        return next((times for times in paired if times.column == column), own[0]), False
    for times in all_time_columns(turned):
        if words.name_key(times.title) == words.name_key(str(name)):
            return times, True
    if own:
        return own[0], False
    message = f"column {sheet.column_numbers[column]} has no times of day"
    raise TableError(message, "write them as 08:30", "time")


def _samples(sheet: Sheet) -> tuple[_Rows, _Rows]:
    """Returns some of a sheet's rows, and the tops of its columns."""
    turned = list(zip(*sheet.rows[:MOST_TITLE_ROWS], strict=True))[:_MOST_SAMPLE_ROWS]
    return _sample(sheet.rows, _SAMPLE_CELLS // len(sheet.column_numbers)), turned


def _sample(rows: _Rows, count: int) -> _Rows:
    """Returns the first rows and some later ones, in case the first all have the same time."""
    count = min(max(count, _LEAST_SAMPLE_ROWS), _MOST_SAMPLE_ROWS)
    later = rows[count : -_FOOTER_ROWS : (len(rows) // count) | 1][: count // 4]
    return rows if len(rows) <= 2 * count else [*rows[:count], *later]


def _most_times(columns: list[TimeColumn]) -> int:
    return max((times.distinct for times in columns), default=0)


def _heads_values(times: TimeColumn, turned: _Rows) -> bool:
    """Returns whether a row of times has numbers under it, unlike a start beside an end."""
    under = (turned[row][times.column + 1 :] for row in times.starts)
    return sum(any(is_value(c) and not written_time(c) for c in cells) for cells in under) > 1


def _several_time_columns(sheet: Sheet, columns: list[TimeColumn], across: bool) -> TableError:
    word, numbers = ("row", sheet.row_numbers) if across else ("column", sheet.column_numbers)
    names, lines, titles = [], [], [times.title for times in columns]
    for times in columns:
        number, title = numbers[times.column], times.title and quoted(times.title)
        names.append(f"{word} {number}" + (title and f" ({title})"))
        lines.append(f"`time {title if title and titles.count(times.title) == 1 else number}`")
    message = f"{listed(names, most=5)} hold different times, and it is not clear which count"
    remedy = f"keep one {word} of times," if across else f"add {offered(lines)};"
    return TableError(message, f'{remedy} or title a pair "Start" and "End"')

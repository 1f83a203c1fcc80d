"""Finds the column of a grid that holds the times of day."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.bare_times import (
    Notation,
    bare_number,
    clock_digits,
    decimal_hours,
    dotted_clock,
    serial_stamp,
    share_of_day,
)
from shiftdsl._tables.cells.numbers import is_number
from shiftdsl._tables.cells.times import (
    NOON,
    TWELVE_HOUR_TIMES,
    UNTIL,
    Stamp,
    is_inclusive_end,
    read_stamp,
    read_time,
    written_time,
)
from shiftdsl._tables.grid import Cell, cell_text

Reader = Callable[[Cell], Stamp | None]

_ROUNDING_MINUTES = 0.8  # how far a rounded number, such as 0.354, may be from its time
_LATEST = 31 * 60 - 1  # 30:59 is just before 07:00 of the next morning
_LONGEST_STEP = 8 * 60
_LEAST_UNTITLED_STEPS = 3
_MOST_COLUMNS_TO_END = 2
_OF_LENGTHS = words.word_set("avg average mean max maximum longest speed delay moyenne")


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


def _stamp(*times: int | None) -> Stamp | None:
    """Returns the stamp of a start, or of a start and an end."""
    if None in times or len(times) > 2:
        return None
    return Stamp(start=times[0], end=times[1] if len(times) == 2 else None)


def _single(notation: Notation, cell: Cell) -> Stamp | None:
    return _stamp(_interval_start(notation, cell))


def _dotted(cell: Cell) -> Stamp | None:
    """Reads 8.30, and stretches such as 8-9 and 8.00-8.30."""
    parts = UNTIL.split(cell_text(cell), maxsplit=2)
    return _stamp(*(_interval_start(dotted_clock, part.strip()) for part in parts))


def _digits(cell: Cell) -> Stamp | None:
    """Reads 0830 or 830, and stretches such as 0830-0900."""
    parts = (part.strip().removesuffix("h") for part in UNTIL.split(cell_text(cell)))
    return _stamp(*(_interval_start(clock_digits, part) for part in parts))


def _serial(cell: Cell) -> Stamp | None:
    number = bare_number(cell)
    return None if number is None else serial_stamp(number)


# In the order in which they are tried.
_BARE_READERS: tuple[Reader, ...] = (
    partial(_single, share_of_day),
    _dotted,
    partial(_single, decimal_hours),
    _digits,
    _serial,
)


def all_time_columns(sample: Sequence[Sequence[Cell]]) -> list[TimeColumn]:
    """Returns every column that has a written time, even if it has only one."""
    return [
        replace(times, read=_written_or_share)
        for column, cells in enumerate(zip(*sample, strict=True))
        if (times := time_column(column, cells, written_time))
    ]


def written_time_columns(sample: Sequence[Sequence[Cell]]) -> list[TimeColumn]:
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


def bare_time_columns(sample: Sequence[Sequence[Cell]], across: bool) -> list[TimeColumn]:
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
    starts = {
        row: stamp.start for row, stamp in stamps.items() if stamp and stamp.start is not None
    }
    if not starts:
        return None
    # A title may hold a time too, so the heading is sought above the first two times in a row.
    first = next((row for row in starts if row + 1 in starts), min(starts))
    above = (cells[row] for row in reversed(stamps) if row < first and row not in starts)
    # A day's name under the heading is skipped. "To" is kept, though it is Thursday in Norwegian.
    title = next((cell for cell in above if len(cell_text(cell)) < 3 or not read_stamp(cell)), "")
    return TimeColumn(column, read, cell_text(title), starts)


def _may_bound_rows(times: TimeColumn, sample: Sequence[Sequence[Cell]]) -> bool:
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
    joins = sum(
        not starts.isdisjoint({(end.starts[row] + n) % cycle for n in (0, 1)}) for row in rows
    )
    is_short = 2 * sum(0 < length <= cycle // 2 for length in lengths) > len(rows)
    return (
        is_short
        and 2 * joins >= len(rows)
        and abs(end.column - start.column) <= _MOST_COLUMNS_TO_END
    )

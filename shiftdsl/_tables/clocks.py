"""Finds the column of a grid that holds the times of day."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._tables import words
from shiftdsl._tables.grid import Cell, cell_text
from shiftdsl._tables.numbers import is_number, read_number
from shiftdsl._tables.times import UNTIL, Stamp, read_stamp, read_time, serial_stamp

Reader = Callable[[Cell], Stamp | None]


@dataclass(frozen=True)
class Clock:
    """A column that may be the table's times, as a sample of its rows shows it."""

    column: int
    read: Reader
    title: str
    starts: dict[int, int]  # by row of the sample
    end: "Clock | None" = None

    @property
    def distinct(self) -> int:
        return len(set(self.starts.values()))


def written_time(cell: Cell) -> Stamp | None:
    stamp = read_stamp(cell) if isinstance(cell, str) else None
    return stamp if stamp and stamp.start is not None else None


def _written_or_share(cell: Cell) -> Stamp | None:
    """Among written times, a workbook's cell may have lost its format."""
    if isinstance(cell, str):
        return written_time(cell)
    return Stamp(start=read_time(cell)) if 0 < cell < 1 else None


def _at(minutes: float | None) -> Stamp | None:
    if minutes is None or not 0 <= minutes <= DAY_MINUTES:
        return None
    nearest = round(minutes / 5) * 5
    return Stamp(start=nearest) if abs(minutes - nearest) < 0.8 else None


def _number(cell: Cell) -> float | None:
    return read_number(cell.replace(",", ".") if isinstance(cell, str) else cell)


def _hours(cell: Cell) -> Stamp | None:
    """8, or 8.5 for half past."""
    value = _number(cell)
    return _at(None if value is None else value * 60)


def _dotted(cell: Cell) -> Stamp | None:
    """8.30, which a spreadsheet shortens to 8.3, and the stretches 8-9 and 8.00-8.30."""
    parts = [_number(part.strip()) for part in UNTIL.split(cell_text(cell), maxsplit=2)]
    times = [
        _digits(round(part * 100, 6)) if part is not None and part <= 24 else None for part in parts
    ]
    return _joined(times)


def _military(cell: Cell) -> Stamp | None:
    """0830 or 830, and the stretch 0830-0900."""
    parts = [part.strip().removesuffix("h") for part in UNTIL.split(cell_text(cell))]
    return _joined([_digits(_number(part)) for part in parts])


def _digits(value: float | None) -> int | None:
    if value is None or not 0 <= value < 3100 or value % 100 >= 60 or value % 5:
        return None
    return int(value // 100 * 60 + value % 100)


def _joined(times: list[int | None]) -> Stamp | None:
    if None in times or len(times) > 2:
        return None
    return Stamp(start=times[0], end=times[1] if len(times) == 2 else None)


def _share_of_day(cell: Cell) -> Stamp | None:
    value = _number(cell)
    return _at(None if value is None else value * DAY_MINUTES)


def _serial(cell: Cell) -> Stamp | None:
    value = _number(cell)
    return None if value is None else serial_stamp(value)


_BARE_READERS = (_share_of_day, _dotted, _hours, _military, _serial)


def written_clocks(sample: Sequence[Sequence[Cell]]) -> list[Clock]:
    """The columns of times such as 08:30, with an end column joined to its start column."""
    clocks = [
        replace(clock, read=_written_or_share)
        for column, cells in enumerate(zip(*sample, strict=True))
        if (clock := _clock(column, cells, written_time))
    ]
    # A date may carry 00:00, a title the time of the export, and a handle time looks like one.
    longest = max((len(clock.starts) for clock in clocks), default=0)
    for is_better in (
        lambda clock: not words.says(clock.title, words.CALL_LENGTH),
        lambda clock: any(any(map(is_number, sample[row])) for row in clock.starts),
        lambda clock: clock.distinct > 1 or _may_bound_rows(clock, sample),
        lambda clock: (
            2 * sum(start % 5 == 0 for start in clock.starts.values()) > len(clock.starts)
            or _ends_a_minute_early(clock)
        ),
        lambda clock: 4 * len(clock.starts) > longest,
        lambda clock: not words.says(clock.title, words.UTC),
    ):
        clocks = list(filter(is_better, clocks)) or clocks
    return _pair_ends(clocks)


def bare_clocks(sample: Sequence[Sequence[Cell]], across: bool) -> list[Clock]:
    """The columns of numbers that can only be times: they rise evenly through the day."""
    clocks = []
    for column, cells in enumerate(zip(*sample, strict=True)):
        if across and any(map(read_stamp, cells)):
            continue  # a day's row of values
        if clock := next(_bare_readings(column, cells, across), None):
            clocks.append(clock)
    titled = [clock for clock in clocks if words.says(clock.title, words.TIME)]
    return _pair_ends(titled or clocks)


def _bare_readings(column: int, cells: Sequence[Cell], across: bool) -> Iterator[Clock]:
    numeric = [cell for cell in cells if is_number(cell) or _military(cell) or _dotted(cell)]
    for read in _BARE_READERS:
        if len(numeric) < 2 or not all(map(read, numeric)):
            continue
        clock = _clock(column, cells, read)
        if clock and across and words.says(clock.title, words.DAY):
            clock = replace(clock, title="time")  # the corner titles the days under it
        if clock and _rises_evenly(clock) and not _counts_rows(clock, numeric):
            yield clock


def _rises_evenly(clock: Clock) -> bool:
    times = [a for a, b in pairwise([*clock.starts.values(), -1]) if a != b]
    steps = [(b - a) % DAY_MINUTES for a, b in pairwise(times)]
    if words.says(clock.title, words.TIME):
        # Under such a title the rows may come in any order.
        steps = [b - a for a, b in pairwise(sorted(set(times)))]
    elif len(steps) < 3:
        return False
    usual = max(set(steps), key=steps.count, default=0)
    return 0 < usual <= 480 and DAY_MINUTES % usual == 0 and 3 * steps.count(usual) > 2 * len(steps)


def _counts_rows(clock: Clock, numeric: Sequence[Cell]) -> bool:
    """1, 2, 3 are hours only under a title that says so, or if they fill a day."""
    values = {_number(cell) for cell in numeric}
    if words.says(clock.title, words.DAY) and not words.says(clock.title, words.TIME):
        return clock.read is not _serial
    if not {1, 2} <= values:
        return False
    fills_day = values in (set(range(24)), set(range(1, 25)))
    in_parts = any(start % 60 for start in clock.starts.values())
    return not (fills_day or in_parts or words.says(clock.title, words.HOUR))


def _clock(column: int, cells: Sequence[Cell], read: Reader) -> Clock | None:
    stamps = {row: read(cell) for row, cell in enumerate(cells) if cell != ""}
    starts = {
        row: stamp.start for row, stamp in stamps.items() if stamp and stamp.start is not None
    }
    if not starts:
        return None
    # A title may hold a time too, so the heading is sought above the first two times in a row.
    first = next((row for row in starts if row + 1 in starts), min(starts))
    above = (cells[row] for row in reversed(stamps) if row < first and row not in starts)
    # A day's name may stand between; "To" is a heading, though a Thursday in Oslo.
    title = next((cell for cell in above if len(cell_text(cell)) < 3 or not read_stamp(cell)), "")
    return Clock(column, read, cell_text(title), starts)


def _may_bound_rows(clock: Clock, sample: Sequence[Sequence[Cell]]) -> bool:
    """With a row for each day, every row may have the same start or the same end."""
    stamp = written_time(sample[min(clock.starts)][clock.column])
    is_titled = words.says(clock.title, words.START) or words.says_end(clock.title)
    return stamp is not None and not stamp.date and (is_titled or not clock.title)


def _ends_a_minute_early(clock: Clock) -> bool:
    return all(start % 5 == 4 for start in clock.starts.values())


def _pair_ends(clocks: list[Clock]) -> list[Clock]:
    distinct: list[Clock] = []
    for clock in clocks:
        twin = next((other for other in distinct if other.starts == clock.starts), None)
        if twin is None:
            distinct.append(clock)
    if len(distinct) == 2:
        for start, end in (distinct, distinct[::-1]):
            if _is_end_of(end, start):
                return [replace(start, end=end)]
    return distinct


def _is_end_of(end: Clock, start: Clock) -> bool:
    if words.says_end(start.title) or words.says(end.title, words.START):
        return False
    if words.says_end(end.title):
        return True
    if start.title and start.title == end.title and abs(end.column - start.column) > 1:
        return False  # two tables side by side
    rows = start.starts.keys() & end.starts.keys()
    lengths = [(end.starts[row] - start.starts[row]) % DAY_MINUTES for row in rows]
    starts = set(start.starts.values())
    joins = sum(end.starts[row] in starts or end.starts[row] + 1 in starts for row in rows)
    is_short = 2 * sum(0 < length <= 720 for length in lengths) > len(rows)
    return is_short and 2 * joins >= len(rows) and abs(end.column - start.column) <= 2

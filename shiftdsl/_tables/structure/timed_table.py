"""A sheet as a table of intervals or a log of events: its times, its headings and its body."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import islice
from operator import itemgetter

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.limits import MAX_TABLE_TIMES
from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.dates import DayReader
from shiftdsl._tables.cells.event_times import read_moments
from shiftdsl._tables.cells.times import (
    NOON,
    TWELVE_HOUR_TIMES,
    Stamp,
    WrittenDate,
    read_stamp,
    start_before,
    written_time,
)
from shiftdsl._tables.cells.words import folded, month_words
from shiftdsl._tables.grid import (
    SAMPLE_SIZE,
    Cell,
    ColumnName,
    Sheet,
    TableError,
    cell_text,
    is_value,
    read_number,
)
from shiftdsl._tables.structure.regions import MOST_TITLE_ROWS, is_heading
from shiftdsl._tables.structure.table import SheetTable
from shiftdsl._tables.structure.time_columns import Reader, TimeColumn, find_event_times, find_times

_EDGE_ROWS = 50  # rows at the top and bottom that may hold the time of the export
_MOST_HEADING_ROWS = 3
_HALF = re.compile(r"\d ?[ap]\.? ?(m\.?)?$", re.IGNORECASE)
_LONGEST_FIRST_STEP = 4 * 60  # from a midnight written as a bare date to that day's first time


class TimedTable(SheetTable):
    """A table whose records are the rows with a time."""

    def __init__(self, sheet: Sheet, times: TimeColumn, across: bool) -> None:
        super().__init__(sheet, across)
        self.times = times
        self.time_columns = {times.column, *([times.end.column] if times.end else [])}
        self._read_starts()
        self.mark_body(self.stamps)
        self._add_minutes()
        self._add_halves()
        self._take_halves_from_ends()
        self._add_dates()
        self.others = [c for c in range(len(self.rows[0])) if c not in self.time_columns]

    @cached_property
    def ends(self) -> list[Stamp | None] | None:
        end = self.times.end
        return self._read_column(end.column, end.read) if end else None

    @property
    def has_clock_times(self) -> bool:
        return bool(written_time(self.rows[self.body[0]][self.times.column]))

    def has_values(self, row: int) -> bool:
        cells = enumerate(self.rows[row])
        return any(is_value(cell) for column, cell in cells if column not in self.time_columns)

    def heading_rows(self, days: DayReader) -> list[int]:
        """Returns the rows that hold the columns' headings, the nearest to the body first."""
        filled = [column for column in self.others if self.distinct(column, 1)]
        above = range(self.body[0] - 1, max(self.body[0] - MOST_TITLE_ROWS, -1), -1)
        rows = [row for row in above if any(self.rows[row][c] != "" for c in filled)]
        if self.across:
            # Labels may stand to the right of the times as well, where totals usually do.
            after = range(self.body[-1] + 1, min(self.body[-1] + MOST_TITLE_ROWS, len(self.rows)))
            rows += (row for row in after if not self.has_values(row))
            corners = {row: self.rows[row][self.times.column] for row in rows}
            return [row for row in rows if not words.says(corners[row], words.TOTAL)]
        # Between the headings and the body there may be totals, or the first day's name.
        while rows and not self._is_heading(rows[0], filled, days, is_last=len(rows) == 1):
            del rows[0]
        return [row for step, row in enumerate(rows[:_MOST_HEADING_ROWS]) if row == rows[0] - step]

    def _is_heading(self, row: int, filled: list[int], days: DayReader, is_last: bool) -> bool:
        cells = self.rows[row]
        texts = [cell for cell in cells if cell != ""]
        if len(texts) == 1 and len(filled) > 1:
            return False
        if not any(is_value(cells[column]) for column in filled):
            return True
        corner = cell_text(cells[self.times.column])
        if corner[:1].isdigit() or words.says(corner, words.TOTAL):
            return False
        dated = all(days.read(cells[c], serials=True) for c in filled if is_value(cells[c]))
        return is_last or dated or words.says(corner, words.TIME)

    def _read_starts(self) -> None:
        self.stamps = self._read_column(self.times.column, self.times.read)
        self._drop_margins()

    def _read_column(self, column: int, read: Reader) -> list[Stamp | None]:
        cells = list(map(itemgetter(column), self.rows))
        distinct = set(cells)
        if len(distinct) > MAX_TABLE_TIMES:
            message = f"it has more than the limit of {MAX_TABLE_TIMES:,} different times"
            raise TableError(message, "if each row is one event, add `rows count`")
        stamps = {cell: read(cell) for cell in distinct}
        stamps.update(_bare_midnights(stamps))
        return list(map(stamps.__getitem__, cells))

    def _drop_margins(self) -> None:
        """Drops the time of the export: a time with no value, set apart at the top or bottom."""
        for order in (range(len(self.rows)), range(len(self.rows) - 1, -1, -1)):
            pending: list[int] = []
            for row in islice(order, _EDGE_ROWS):
                stamp = self.stamps[row]
                if stamp and self.has_values(row) and not self._heads_page(row):
                    for other in (other for other in pending if self._stands_apart(other, row)):
                        self.stamps[other] = None
                    break
                if stamp:
                    pending.append(row)

    def _heads_page(self, row: int) -> bool:
        """Returns whether a row is a page header: a dated time, set apart above undated ones."""
        stamp, later = self.stamps[row], self.stamps[row + 1 : row + MOST_TITLE_ROWS]
        following = [other for other in later if other]
        is_alone = bool(following) and not later[0] and not any(other.date for other in following)
        return is_alone and stamp is not None and stamp.date is not None

    def _stands_apart(self, row: int, first: int) -> bool:
        one, other = self.stamps[row], self.stamps[first]
        if one and other and (one.date is None) != (other.date is None):
            return True
        between = range(min(row, first), max(row, first))
        gap = abs(self.row_numbers[row] - self.row_numbers[first]) > len(between)
        return gap or not all(self.stamps[index] for index in between)

    def _add_halves(self) -> None:
        """Applies AM and PM from a column of their own, right after the starts or the ends."""
        for times, stamps in ((self.times, self.stamps), (self.times.end, self.ends)):
            if not times or not stamps or not (halves := self._halves_after(times)):
                continue
            self.time_columns.add(times.column + 1)
            for row in self.body:
                if (stamp := stamps[row]) and stamp.start is not None:
                    half = NOON if halves.get(self.rows[row][times.column + 1]) == "pm" else 0
                    stamps[row] = stamp._replace(start=stamp.start % NOON + half)

    def _halves_after(self, times: TimeColumn) -> dict[Cell, str]:
        column = times.column + 1
        if column == len(self.rows[0]) or max(times.starts.values()) >= TWELVE_HOUR_TIMES.stop:
            return {}
        halves = {cell: words.name_key(cell).replace(".", "") for cell in self.distinct(column, 9)}
        return halves if set(halves.values()) <= {"am", "pm"} else {}

    def _says_halves(self, times: TimeColumn) -> bool:
        cells = map(cell_text, self.distinct(times.column, _EDGE_ROWS))
        return bool(self._halves_after(times)) or any(map(_HALF.search, cells))

    def _take_halves_from_ends(self) -> None:
        """Gives starts their AM or PM from the ends, as in the cells `12:30`, `-`, `1:00PM`.

        At least half of the ends must then meet a start, since 8:00 to 9:00PM may mean 13 hours.
        """
        end, ends = self.times.end, self.ends
        if not end or not ends or self._says_halves(self.times) or not self._says_halves(end):
            return
        found = {
            row: (stamp._replace(start=start_before(ending.start, stamp.start)), ending.start)
            for row in self.body
            if (stamp := self.stamps[row]) and stamp.start is not None
            if (ending := ends[row]) and ending.start is not None
        }
        starts = {stamp.start for stamp, _ in found.values()}
        joins = sum(time in starts or time + 1 in starts for _, time in found.values())
        if 2 * joins >= len(found) and max(self.times.starts.values()) < TWELVE_HOUR_TIMES.stop:
            for row, (stamp, _) in found.items():
                self.stamps[row] = stamp

    def _add_dates(self) -> None:
        """Adds dates to the stamps, if year, month and day have a column each."""
        heading = self.rows[self.body[0] - 1] if self.body and self.body[0] else ()
        titles = [words.name_key(cell) for cell in heading]
        parts = next((parts for parts in words.DATE_PARTS if {*parts} <= {*titles}), None)
        if parts is None:
            return
        columns = list(map(titles.index, parts))
        values = {cell: _date_part(cell) for column in columns for cell in self.distinct(column)}
        if not all(values.values()):
            return
        self.time_columns.update(columns)
        for row in self.body:
            year, month, day = (values.get(self.rows[row][column], 0) for column in columns)
            if (stamp := self.stamps[row]) and not stamp.date:
                self.stamps[row] = stamp._replace(date=WrittenDate(year, month, day))

    def _add_minutes(self) -> None:
        """Adds minutes to the stamps, if hours and minutes have a column each."""
        if not self.body or not self.body[0] or self.times.end:
            return
        heading = self.rows[self.body[0] - 1]
        columns = [c for c, cell in enumerate(heading) if words.says(cell, words.MINUTE)]
        if len(columns) != 1 or any(start % 60 for start in self.times.starts.values()):
            return
        minutes = {cell: read_number(cell) for cell in self.distinct(columns[0])}
        if columns[0] in self.time_columns or not set(minutes.values()) <= set(range(60)):
            return
        self.time_columns.add(columns[0])
        for row in self.body:
            if (stamp := self.stamps[row]) and stamp.start is not None:
                extra = int(minutes.get(self.rows[row][columns[0]]) or 0)
                self.stamps[row] = stamp._replace(start=stamp.start + extra)


def _date_part(cell: Cell) -> int:
    text = folded(cell_text(cell))
    return int(text) if text.isdecimal() and len(text) < 5 else month_words().get(text, 0)


def _bare_midnights(stamps: Mapping[Cell, Stamp | None]) -> dict[Cell, Stamp]:
    """Returns stamps at 00:00 for bare dates that mean midnight, as many programs write it.

    A bare date is a heading instead if any time has no date, or if that day's earliest time is
    00:00 or after 04:00.
    """
    earliest: dict[WrittenDate | None, int] = {}
    for stamp in filter(None, stamps.values()):
        earliest[stamp.date] = min(stamp.start or 0, earliest.get(stamp.date, DAY_MINUTES))
    if None in earliest:
        return {}
    others = {cell: read_stamp(cell) for cell, stamp in stamps.items() if not stamp}
    return {
        cell: stamp._replace(start=0)
        for cell, stamp in others.items()
        if stamp and stamp.date and 0 < earliest.get(stamp.date, 1) <= _LONGEST_FIRST_STEP
    }


def find_timed_table(sheet: Sheet, time: ColumnName = None) -> TimedTable | None:
    found = find_times(sheet, time)
    table = TimedTable(sheet, *found) if found else None
    return table if table and table.body else None


class LogTable(TimedTable):
    """A log. An event starts `seconds` after its stamp, and ends `end_seconds` after its end."""

    seconds: Sequence[int] = ()
    end_seconds: Sequence[int] = ()

    def starts(self, rows: Sequence[int]) -> list[int]:
        """Returns the starts of these rows, in seconds from midnight."""
        stamps, seconds = self.stamps, self.seconds
        return [(stamp.start or 0) * 60 + seconds[row] for row in rows if (stamp := stamps[row])]

    def _read_starts(self) -> None:
        if self.times.end and self.times.end.column == self.times.column:
            stamps = self._read_column(self.times.column, written_time)
            self.ends = [Stamp(start=s.end) if s and s.end is not None else None for s in stamps]
            self.seconds = self.end_seconds = bytes(len(stamps))
        else:
            stamps, self.seconds = self._moments(self.times)
            if self.times.end:
                self.ends, self.end_seconds = self._moments(self.times.end)
        self.stamps = stamps
        # The time of the export is no event: it stands above the headings, or alone at the end.
        top = self.rows[:MOST_TITLE_ROWS]
        fullest = min(row.count("") for row in top)
        headings = (at for at, row in enumerate(top) if row.count("") <= fullest + 1)
        heading = next((at for at in headings if is_heading(top[at])), 0)
        if sum(map(bool, stamps[:heading])) <= 1:
            stamps[:heading] = [None] * heading
        numbers = self.row_numbers
        is_apart = len(numbers) > 2 and numbers[-1] - numbers[-2] > numbers[-2] - numbers[-3]
        if is_apart and self.rows[-1].count("") > self.rows[-2].count(""):
            stamps[-1] = None

    def _moments(self, times: TimeColumn) -> tuple[list[Stamp | None], Sequence[int]]:
        cell = itemgetter(times.column)
        sample = list(map(cell, self.rows[:: len(self.rows) // SAMPLE_SIZE + 1]))
        return read_moments(map(cell, self.rows), sample)

    def _add_minutes(self) -> None:
        if not any(self.seconds):  # otherwise the times already include their minutes
            super()._add_minutes()

    def _take_halves_from_ends(self) -> None:
        """Does nothing: events do not run end to start, so AM or PM cannot be inferred."""


def find_log_table(sheet: Sheet, time: ColumnName, until: ColumnName) -> LogTable | None:
    table = LogTable(sheet, find_event_times(sheet, time, until), False) if sheet.rows else None
    return table if table and table.body else None

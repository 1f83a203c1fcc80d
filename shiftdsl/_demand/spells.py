"""Counts, for each slot, the most events under way at once in a log that has end times."""

from bisect import bisect_right
from collections.abc import Mapping
from datetime import timedelta
from functools import cached_property

from shiftdsl._basics.calendar import DAY_MINUTES, Calendar
from shiftdsl._basics.limits import MAX_DAYS
from shiftdsl._demand.days import Day, dated
from shiftdsl._demand.margins import left_out
from shiftdsl._demand.profiles import Profile
from shiftdsl._demand.reading import Findings
from shiftdsl._demand.selection import Selection
from shiftdsl._tables.cells.bare_times import DAY_SECONDS
from shiftdsl._tables.cells.dates import as_date
from shiftdsl._tables.cells.times import WrittenDate
from shiftdsl._tables.columns.kinds import column_role
from shiftdsl._tables.grid import Cell, TableError
from shiftdsl._tables.structure.timed_table import LogTable

# An undated end before its start is on the next day, if the event then lasts at most this long.
_LONGEST_NIGHT_SECONDS = 16 * 3600
_LONGEST_SECONDS = MAX_DAYS * DAY_SECONDS

_Place = tuple[int, Day]  # a day of the spec, and one of the file's days that fall on it
_Spells = tuple[list[int], list[int]]  # starts and ends, in seconds from the day's midnight


class SpellCounter:
    def __init__(
        self, selection: Selection, order: str | None, calendar: Calendar, findings: Findings
    ) -> None:
        assert isinstance(selection.table, LogTable)
        self.table, self.layout, self.file = selection.table, selection.layout, selection.file
        self.order, self.calendar, self.findings = order or "dmy", calendar, findings

    def profiles(
        self, chosen: Mapping[int, list[Day]], used: Mapping[Day, list[int]]
    ) -> dict[int, list[Profile]]:
        endless: list[int] = []
        backwards: list[int] = []
        own = {day: self.spells(day, rows, endless, backwards) for day, rows in used.items()}
        if not any(starts for starts, _ in own.values()):
            raise TableError(
                "none of its events ends after it starts", "check this column", "until"
            )
        left_out(self.table, self.findings, endless, "without an end")
        left_out(
            self.table,
            self.findings,
            backwards,
            f"whose end is before the start, or over {MAX_DAYS} days later",
        )
        spells: dict[_Place, _Spells] = {
            (index, day): ([], []) for index, days in chosen.items() for day in days
        }
        for place in spells:
            starts, ends = own[place[1]]
            at: _Place | None = place
            # The part of an event after midnight is counted with the next day's events.
            while at and starts:
                spells[at][0].extend(starts)
                following = (at[0] + 1) % len(self.calendar.days)
                if following not in chosen:
                    spells[at][1].extend(ends)
                    break
                spells[at][1].extend(min(end, DAY_SECONDS) for end in ends)
                late = [pair for pair in zip(starts, ends, strict=True) if pair[1] > DAY_SECONDS]
                starts = [max(start - DAY_SECONDS, 0) for start, _ in late]
                ends = [end - DAY_SECONDS for _, end in late]
                at = _next_place(at, following, chosen)
        return {
            index: [
                Profile(day, self._most(*spells[index, day]), [], 0, DAY_MINUTES) for day in days
            ]
            for index, days in chosen.items()
        }

    def spells(
        self, day: Day, rows: list[int], endless: list[int], backwards: list[int]
    ) -> _Spells:
        """Adds the rows that have no such end to `endless` or `backwards`."""
        stamps, seconds = self.table.ends or [], self.table.end_seconds
        offsets: dict[WrittenDate | None, int | None] = {}
        starts, ends = [], []
        for row, start in zip(rows, self.table.starts(rows), strict=True):
            if not (stamp := stamps[row]):
                endless.append(row)
                continue
            written = stamp.date or self._end_dates.get(self.table.rows[row][self._before_end])
            if written not in offsets:
                offsets[written] = self._seconds_to(written, day)
            offset = offsets[written]
            end = (stamp.start or 0) * 60 + seconds[row] + (offset or 0)
            if (
                offset is None
                and end < start <= end + DAY_SECONDS <= start + _LONGEST_NIGHT_SECONDS
            ):
                end += DAY_SECONDS
            if 0 <= end - start <= _LONGEST_SECONDS:
                starts.append(start)
                ends.append(end)
            else:
                backwards.append(row)
        return starts, ends

    @cached_property
    def _before_end(self) -> int:
        return (self.table.times.end or self.table.times).column - 1

    @cached_property
    def _end_dates(self) -> dict[Cell, WrittenDate | None]:
        """The date in each cell of the column before the end times, if that holds end dates."""
        layout, column = self.layout, self._before_end
        if column not in layout.others or column in layout.day_columns:
            return {}
        if column_role("", self.table.sample(column)).kind != "days":
            return {}
        days = {cell: layout.days.read(cell) for cell in self.table.distinct(column)}
        return {cell: day.date for cell, day in days.items() if day}

    def _seconds_to(self, written: WrittenDate | None, day: Day) -> int | None:
        """Returns the seconds from `day` to the date `written`, or None if either is unknown."""
        if not written or not day.date or not (written.year or self.file.dates):
            return None
        when = as_date(written, self.order, bool(self.file.date_order), self.file.dates)
        return (when - day.date).days * DAY_SECONDS if when else None

    def _most(self, starts: list[int], ends: list[int]) -> list[float]:
        """Returns the most events at once in each slot. Back-to-back events do not overlap."""
        starts.sort()
        ends.sort()
        slot_seconds = self.calendar.slot_minutes * 60
        edges = range(0, ends[-1] if ends else 0, slot_seconds)
        most = [max(0, bisect_right(starts, at) - bisect_right(ends, at)) for at in edges]
        for begun, start in enumerate(starts, 1):
            slot, level = start // slot_seconds, begun - bisect_right(ends, start)
            if level > 0 and level > most[slot]:
                most[slot] = level
        return list(map(float, most))


def _next_place(place: _Place, following: int, chosen: Mapping[int, list[Day]]) -> _Place | None:
    """Returns the day that takes over the events that pass midnight, or None if there is none.

    The log's last night wraps round, in place of the unknown night before its first day.
    """
    index, day = place
    days = chosen[following]
    if day.date and (tomorrow := dated(day.date + timedelta(1))) in days:
        return following, tomorrow
    if not day.date and len(days) == len(chosen[index]):
        position = chosen[index].index(day) + (1 if following <= index else 0)
        return following, days[position % len(days)]
    has_own_night = days[0].date and dated(days[0].date - timedelta(1)) in chosen[index]
    return (following, days[0]) if day == chosen[index][-1] and not has_own_night else None

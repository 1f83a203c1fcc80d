"""Turns a log's events into a value for each slot: their sum, or the most under way at once."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping
from datetime import timedelta
from functools import cached_property
from itertools import pairwise

from shiftdsl._basics.calendar import DAY_MINUTES, DAY_SECONDS
from shiftdsl._basics.limits import MAX_DAYS
from shiftdsl._basics.text import counted, listed, quoted
from shiftdsl._demand.account import check_zone, describe_days, nothing_found
from shiftdsl._demand.blocks import rows_by_day
from shiftdsl._demand.cycle import choose_days
from shiftdsl._demand.days import Day, dated, resolve_days, within_dates
from shiftdsl._demand.margins import check_log_margins, left_out
from shiftdsl._demand.profiles import Profile
from shiftdsl._demand.selection import Selection
from shiftdsl._demand.values import HandleTimes, Values
from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.dates import as_date
from shiftdsl._tables.cells.times import WrittenDate
from shiftdsl._tables.columns.kinds import column_role
from shiftdsl._tables.grid import SAMPLE_SIZE, Cell, TableError
from shiftdsl._tables.structure.time_columns import event_time_columns

# An undated end before its start is on the next day, if the event then lasts at most this long.
_LONGEST_NIGHT = 16 * 3600  # seconds
_LONGEST_SECONDS = MAX_DAYS * DAY_SECONDS

_Place = tuple[int, Day]  # a day of the spec, and one of the file's days that fall on it
_Spells = tuple[list[int], list[int]]  # starts and ends, in seconds from the day's midnight


class LogReader:
    """Reads a log's days at once: `chosen` has those on each day of the spec, `rows` their rows."""

    def __init__(self, selection: Selection) -> None:
        self.selection, self.table, self.layout = selection, selection.log, selection.layout
        self.file, self.calendar = selection.file, selection.calendar
        self.findings, self.slot = selection.findings, selection.calendar.slot_minutes * 60
        days, self.order = resolve_days(self.layout.written_days, self.file, self.calendar)
        self.rows = rows_by_day(selection, days)
        check_zone(self.table, selection.rows[0], self.findings)
        kept = within_dates(list(self.rows), self.file)
        describe_days(kept, self.order, selection)
        self.chosen = choose_days(kept, selection)
        if not self.chosen:
            raise nothing_found(selection)
        check_log_margins(selection)
        self._values = Values(selection, selection.values)
        self._empty: list[int] = []

    def profiles(self) -> dict[int, list[Profile]]:
        used = {day: self.rows[day] for days in self.chosen.values() for day in days}
        self._check_missing_dates(list(used))
        events = counted(sum(map(len, used.values())), "event")
        self.findings.fact("values", f"{events}, one in each row")
        self.findings.fact("times", self.column_text(self.table.times.column))
        if end := self.table.times.end:
            self.findings.fact("until", self.column_text(end.column))
            self.findings.fact("slots", "each takes the most that are under way at once")
            return self._under_way(used)
        what = f"sum of {self.column_text(c[0].index)}" if (c := self.selection.values) else ""
        self.findings.fact("slots", f"each takes the {what or 'number of its events'}")
        if not self.file.calls and not self.file.serves:
            self.findings.warn(
                "each event is read as one person for its whole slot",
                "say what an event takes, with `calls { … }`, `serves` or `until`",
            )
        lengths = self._handle_times(used)
        found = {day: self._arrivals(day, own, lengths.get(day)) for day, own in used.items()}
        if self._empty:
            message = f"it has no amount in {self.table.places(sorted(self._empty))}"
            self.findings.warn(message, "fill in the cells, with 0 if that is right")
        return {index: [found[day] for day in days] for index, days in self.chosen.items()}

    def column_text(self, index: int) -> str:
        column = self.layout.columns[index]
        return f"column {column.number}" + (f", {quoted(column.title)}" if column.title else "")

    def _check_missing_dates(self, used: list[Day]) -> None:
        dates = sorted(day.date for day in used if day.date)
        weekdays = {when.weekday() for when in dates}
        missing = [
            str(when)
            for before, after in pairwise(dates if self.file.typical else ())
            for when in (before + timedelta(step) for step in range(1, (after - before).days))
            if when.weekday() in weekdays and dated(when) not in self.rows
            if not any(first <= when <= last for first, last in self.file.excepted)
        ]
        if missing:
            self.findings.warn(
                f"it has no events on {listed(missing, most=5)}, which `typical` leaves out",
                "if those days were closed, name them with `except`",
            )

    def _handle_times(self, used: Mapping[Day, list[int]]) -> dict[Day, list[float]]:
        """Returns the calls' lengths by day. A call without one (never answered) gets the mean."""
        if not self.selection.handles:
            return {}
        times, columns = HandleTimes(self.selection), self.selection.handles
        lengths = {day: [times.of(row, columns) for row in rows] for day, rows in used.items()}
        missing = sum(own.count(0) for own in lengths.values())
        known = sum(map(len, lengths.values())) - missing
        if not known:
            hint = "give one for all: `handle 3m`"
            raise TableError("none of its calls has a handle time", hint, "handle")
        mean = sum(map(sum, lengths.values())) / known
        named = " + ".join(self.column_text(column.index) for column in columns)
        self.findings.fact("handle", f"{named}: {mean:.0f} s on average")
        if missing:
            self.findings.note(f"the mean handle time stands in for {counted(missing, 'call')}")
        return {day: [length or mean for length in own] for day, own in lengths.items()}

    def _arrivals(self, day: Day, rows: list[int], lengths: list[float] | None) -> Profile:
        slots = [start // self.slot for start in self.table.starts(rows)]
        amounts, counts = [0.0] * (max(slots) + 1), self._amounts(rows)
        for slot, count in zip(slots, counts, strict=True):
            amounts[slot] += count
        work = [0.0] * len(amounts) if lengths else []
        for slot, count, length in zip(slots, counts, lengths or (), strict=False):
            work[slot] += count * length
        return Profile(day, amounts, work, 0, DAY_MINUTES)

    def _amounts(self, rows: list[int]) -> list[float]:
        if not (columns := self.selection.values):
            return [1.0] * len(rows)
        numbers = self._values.numbers(rows, columns[0].index)
        self._empty += (row for row, number in zip(rows, numbers, strict=True) if number is None)
        return [number or 0 for number in numbers]

    def _under_way(self, used: Mapping[Day, list[int]]) -> dict[int, list[Profile]]:
        chosen, endless, backwards = self.chosen, list[int](), list[int]()
        own = {day: self.spells(day, rows, endless, backwards) for day, rows in used.items()}
        if not any(starts for starts, _ in own.values()):
            message = "none of its events ends after it starts"
            raise TableError(message, "check this column", "until")
        left_out(self.selection, endless, "without an end")
        why = f"whose end is before the start, or over {MAX_DAYS} days later"
        left_out(self.selection, backwards, why)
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
        most = {at: Profile(at[1], self._most(*spells[at]), [], 0, DAY_MINUTES) for at in spells}
        return {index: [most[index, day] for day in days] for index, days in chosen.items()}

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
            if offset is None and end < start <= end + DAY_SECONDS <= start + _LONGEST_NIGHT:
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
        when = as_date(written, self.order or "dmy", bool(self.file.date_order), self.file.dates)
        return (when - day.date).days * DAY_SECONDS if when else None

    def _most(self, starts: list[int], ends: list[int]) -> list[float]:
        """Returns the most events at once in each slot. Back-to-back events do not overlap."""
        starts.sort()
        ends.sort()
        edges = range(0, ends[-1] if ends else 0, self.slot)
        most = [max(0, bisect_right(starts, at) - bisect_right(ends, at)) for at in edges]
        for begun, start in enumerate(starts, 1):
            slot, level = start // self.slot, begun - bisect_right(ends, start)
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


def are_events(selection: Selection) -> bool:
    """Returns whether a table's times have no ends, and no even step or a name in each row."""
    table, layout = selection.log, selection.layout
    if any(stamp and stamp.end is not None for stamp in table.stamps[:SAMPLE_SIZE]):
        return False
    seconds = table.starts(table.body)
    starts = sorted({round(second / 60) for second in seconds})
    gaps = Counter(b - a for a, b in pairwise(starts))
    step = min(gaps, key=lambda gap: (-gaps[gap], gap), default=5)
    has_seconds = len({second % 60 for second in seconds}) > 3
    has_ends = any(words.says_end(times.title) for times in event_time_columns(table.sheet))
    is_uneven = any(gap % step for gap in gaps) or (step < 15 and 2 * gaps[step] <= len(starts))
    texts = (c for c in layout.columns if not (c.holds_numbers or words.says(c.title, words.TIME)))
    roles = filter(None, (layout.roles.get(column.index) for column in texts))
    has_names = any(role.is_unique and role.kind in ("text", "codes") for role in roles)
    return has_seconds or (not has_ends and (is_uneven or has_names or DAY_MINUTES % step > 0))

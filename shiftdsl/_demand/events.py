"""Turns a log's events into a value for each slot."""

from collections import Counter
from collections.abc import Mapping
from datetime import timedelta
from itertools import pairwise

from shiftdsl._basics.calendar import DAY_MINUTES, Calendar
from shiftdsl._basics.text import counted, listed, quoted
from shiftdsl._demand.days import Day, dated
from shiftdsl._demand.handle_times import HandleTimes
from shiftdsl._demand.margins import is_filtered_out, left_out
from shiftdsl._demand.profiles import Profile
from shiftdsl._demand.reading import Findings
from shiftdsl._demand.selection import Selection
from shiftdsl._demand.spells import SpellCounter
from shiftdsl._demand.values import Values
from shiftdsl._tables.cells import words
from shiftdsl._tables.columns.timed_layout import TimedLayout
from shiftdsl._tables.grid import SAMPLE_SIZE, TableError, cell_text
from shiftdsl._tables.structure.direction import event_time_columns
from shiftdsl._tables.structure.timed_table import LogTable


class EventReader:
    def __init__(
        self, selection: Selection, order: str | None, calendar: Calendar, findings: Findings
    ) -> None:
        assert isinstance(selection.table, LogTable)
        self.selection = selection
        self.table = selection.table
        self.file = selection.file
        self.order = order
        self.calendar = calendar
        self.slot = calendar.slot_minutes * 60
        self.findings = findings
        self._values = Values(selection.layout, selection.values, self.file.decimal)
        self._empty: list[int] = []

    def profiles(
        self, chosen: Mapping[int, list[Day]], rows: Mapping[Day, list[int]]
    ) -> dict[int, list[Profile]]:
        used = {day: rows[day] for days in chosen.values() for day in days}
        self.check_margins()
        self._check_missing_dates(list(used), rows)
        events = counted(sum(map(len, used.values())), "event")
        self.findings.fact("values", f"{events}, one in each row")
        self.findings.fact("times", self.column_text(self.table.times.column))
        if end := self.table.times.end:
            self.findings.fact("until", self.column_text(end.column))
            self.findings.fact("slots", "each takes the most that are under way at once")
            counter = SpellCounter(self.selection, self.order, self.calendar, self.findings)
            return counter.profiles(chosen, used)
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
        return {index: [found[day] for day in days] for index, days in chosen.items()}

    def column_text(self, index: int) -> str:
        column = self.selection.layout.columns[index]
        return f"column {column.number}" + (f", {quoted(column.title)}" if column.title else "")

    def check_margins(self) -> None:
        """Warns of rows without a time, such as cancelled flights. A malformed time is an error."""
        table, headings = self.table, self.selection.layout.heading_rows[:1]
        top = headings[0] + 1 if headings else table.body[0]
        timeless = []
        for row in table.margins:
            cells, part = table.rows[row], table.part(row, headings, top)
            label = cell_text(cells[table.times.column])
            if part in ("title", "heading", "rule") or is_filtered_out(self.selection, row):
                continue
            heads_day = cells.count("") == len(cells) - 1 and self.selection.layout.days.read(label)
            if heads_day or words.says(label, words.TOTAL) or words.says(cells[0], words.SUM):
                continue
            is_remark = part == "footer" and cells.count("") >= len(cells) - 1
            if label[:1].isdigit() and not (is_remark and len(cells) > 1):
                message = f"{table.place(row)} has {quoted(label)}, which is not a time"
                raise TableError(message, "write it as in the other rows, or remove it")
            if not is_remark:
                timeless.append(row)
        left_out(table, self.findings, timeless, "without a time")

    def _check_missing_dates(self, used: list[Day], known: Mapping[Day, list[int]]) -> None:
        dates = sorted(day.date for day in used if day.date)
        weekdays = {when.weekday() for when in dates}
        missing = [
            str(when)
            for before, after in pairwise(dates if self.file.typical else ())
            for when in (before + timedelta(step) for step in range(1, (after - before).days))
            if when.weekday() in weekdays and dated(when) not in known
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
        times, columns = HandleTimes(self.selection, self.findings), self.selection.handles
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


def are_events(layout: TimedLayout) -> bool:
    """Returns whether a table's times have no ends, and no even step or a name in each row."""
    table = layout.table
    assert isinstance(table, LogTable)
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

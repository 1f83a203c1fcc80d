"""Turns a log's events into a value for each slot: how many arrive, or how many are under way."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from datetime import timedelta
from itertools import pairwise

from shiftdsl._basics.calendar import DAY_MINUTES, Calendar
from shiftdsl._basics.limits import MAX_DAYS
from shiftdsl._basics.text import counted, listed, quoted
from shiftdsl._demand.days import Day, dated
from shiftdsl._demand.log_table import LogTable
from shiftdsl._demand.margins import is_filtered_out
from shiftdsl._demand.profiles import Profile
from shiftdsl._demand.reading import Findings
from shiftdsl._demand.selection import Selection
from shiftdsl._demand.values import Values
from shiftdsl._tables import words
from shiftdsl._tables.dates import as_date
from shiftdsl._tables.event_times import DAY_SECONDS
from shiftdsl._tables.grid import TableError, cell_text
from shiftdsl._tables.times import WrittenDate

_LONGEST_NIGHT_SECONDS = 16 * 3600  # of an event whose end has no date and is before its start
_LONGEST_SECONDS = MAX_DAYS * DAY_SECONDS

_Place = tuple[int, Day]  # a day of the spec, and one of the file's days that fall on it
_Spells = tuple[list[int], list[int]]  # starts and ends, in seconds from the day's midnight


class EventReader:
    def __init__(
        self, selection: Selection, order: str | None, calendar: Calendar, findings: Findings
    ) -> None:
        assert isinstance(selection.table, LogTable)
        self.selection = selection
        self.table = selection.table
        self.file = selection.file
        self.order = order or "dmy"
        self.calendar = calendar
        self.slot = calendar.slot_minutes * 60
        self.findings = findings

    def profiles(
        self, chosen: Mapping[int, list[Day]], rows: Mapping[Day, list[int]]
    ) -> dict[int, list[Profile]]:
        used = {day: rows[day] for days in chosen.values() for day in days}
        self._check_margins()
        self._check_missing_dates(list(used), rows)
        events = counted(sum(map(len, used.values())), "event")
        self.findings.fact("values", f"{events}, one in each row")
        self.findings.fact("times", self._column_text(self.table.times.column))
        if end := self.table.times.end:
            self.findings.fact("until", self._column_text(end.column))
            self.findings.fact("slots", "each takes the most that are under way at once")
            return self._under_way(chosen, used)
        self.findings.fact("slots", "each takes the number of its events")
        if not self.file.calls and not self.file.serves:
            self.findings.warn(
                "each event is read as one person for its whole slot",
                "say what an event takes, with `calls { … }`, `serves` or `until`",
            )
        lengths = self._handle_times(used)
        found = {day: self._arrivals(day, own, lengths.get(day)) for day, own in used.items()}
        return {index: [found[day] for day in days] for index, days in chosen.items()}

    def _column_text(self, index: int) -> str:
        column = self.selection.layout.columns[index]
        return f"column {column.number}" + (f", {quoted(column.title)}" if column.title else "")

    def _check_margins(self) -> None:
        """Logs have rows without a time, such as cancelled flights. A spoilt time is an error."""
        table, headings = self.table, self.selection.layout.heading_rows[:1]
        top = headings[0] + 1 if headings else table.body[0]
        timeless = []
        for row in table.margins:
            cells, part = table.rows[row], table.part(row, headings, top)
            label = cell_text(cells[table.times.column])
            if part in ("title", "heading", "rule") or is_filtered_out(self.selection, row):
                continue
            if words.says(label, words.TOTAL) or words.says(cells[0], words.SUM):
                continue
            is_remark = part == "footer" and cells.count("") >= len(cells) - 1
            if label[:1].isdigit() and not (is_remark and len(cells) > 1):
                message = f"{table.place(row)} has {quoted(label)}, which is not a time"
                raise TableError(message, "write it as in the other rows, or remove it")
            if not is_remark:
                timeless.append(row)
        self._left_out(timeless, "without a time")

    def _left_out(self, rows: list[int], why: str) -> None:
        if rows:
            places = self.table.places(sorted(rows))
            message = f"left out {counted(len(rows), 'row')} {why}: {places}"
            self.findings.warn(message, "if they are work, mend their times")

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

    def _starts(self, rows: Sequence[int]) -> list[int]:
        stamps, seconds = self.table.stamps, self.table.seconds
        return [(stamp.start or 0) * 60 + seconds[row] for row in rows if (stamp := stamps[row])]

    def _handle_times(self, used: Mapping[Day, list[int]]) -> dict[Day, list[float]]:
        """A call that was never answered has no length. It would have taken the mean."""
        if not self.selection.handles:
            return {}
        values = Values(self.selection.layout, self.selection.handles, self.file.decimal)
        column = self.selection.handles[0].index
        lengths = {day: [values.length(row, column) for row in rows] for day, rows in used.items()}
        missing = sum(own.count(0) for own in lengths.values())
        known = sum(map(len, lengths.values())) - missing
        if not known:
            hint = "give one for all: `handle 3m`"
            raise TableError("none of its calls has a handle time", hint, "handle")
        mean = sum(map(sum, lengths.values())) / known
        self.findings.fact("handle", f"{self._column_text(column)}: {mean:.0f} s on average")
        if missing:
            self.findings.note(f"the mean handle time stands in for {counted(missing, 'call')}")
        return {day: [length or mean for length in own] for day, own in lengths.items()}

    def _arrivals(self, day: Day, rows: list[int], lengths: list[float] | None) -> Profile:
        slots = [start // self.slot for start in self._starts(rows)]
        amounts = [0.0] * (max(slots) + 1)
        for slot in slots:
            amounts[slot] += 1
        work = [0.0] * len(amounts) if lengths else []
        for slot, length in zip(slots, lengths or (), strict=False):
            work[slot] += length
        return Profile(day, amounts, work, 0, DAY_MINUTES)

    def _under_way(
        self, chosen: Mapping[int, list[Day]], used: Mapping[Day, list[int]]
    ) -> dict[int, list[Profile]]:
        endless: list[int] = []
        backwards: list[int] = []
        own = {day: self._spells(day, rows, endless, backwards) for day, rows in used.items()}
        if not any(starts for starts, _ in own.values()):
            raise TableError(
                "none of its events ends after it starts", "check this column", "until"
            )
        self._left_out(endless, "without an end")
        self._left_out(backwards, f"whose end is before the start, or over {MAX_DAYS} days later")
        spells: dict[_Place, _Spells] = {
            (index, day): ([], []) for index, days in chosen.items() for day in days
        }
        for place in spells:
            starts, ends = own[place[1]]
            at: _Place | None = place
            # What passes midnight is under way together with the next day's own events.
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

    def _spells(
        self, day: Day, rows: list[int], endless: list[int], backwards: list[int]
    ) -> _Spells:
        stamps, seconds = self.table.ends or [], self.table.end_seconds
        offsets: dict[WrittenDate | None, int | None] = {}
        starts, ends = [], []
        for row, start in zip(rows, self._starts(rows), strict=True):
            if not (stamp := stamps[row]):
                endless.append(row)
                continue
            if stamp.date not in offsets:
                offsets[stamp.date] = self._seconds_to(stamp.date, day)
            offset = offsets[stamp.date]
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

    def _seconds_to(self, written: WrittenDate | None, day: Day) -> int | None:
        """From a day's midnight to that of an end's date, where both are known."""
        if not written or not day.date or not (written.year or self.file.dates):
            return None
        when = as_date(written, self.order, bool(self.file.date_order), self.file.dates)
        return (when - day.date).days * DAY_SECONDS if when else None

    def _most(self, starts: list[int], ends: list[int]) -> list[float]:
        """An event that ends frees its person for one that starts in the same second."""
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
    """The next date. The log's last night stands in for the one before its first day."""
    index, day = place
    days = chosen[following]
    if day.date and (tomorrow := dated(day.date + timedelta(1))) in days:
        return following, tomorrow
    if not day.date and len(days) == len(chosen[index]):
        position = chosen[index].index(day) + (1 if following <= index else 0)
        return following, days[position % len(days)]
    has_own_night = days[0].date and dated(days[0].date - timedelta(1)) in chosen[index]
    return (following, days[0]) if day == chosen[index][-1] and not has_own_night else None

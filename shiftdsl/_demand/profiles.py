"""Turns a day's rows into a value for each slot."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from shiftdsl._basics.calendar import DAY_MINUTES, end_clock
from shiftdsl._basics.limits import MAX_PEOPLE
from shiftdsl._basics.text import listed, number_text
from shiftdsl._demand.blocks import DayBlock
from shiftdsl._demand.days import Day
from shiftdsl._demand.selection import Selection
from shiftdsl._demand.values import HandleTimes, Values
from shiftdsl._tables.cells import words
from shiftdsl._tables.columns.timed_layout import Column
from shiftdsl._tables.grid import TableError, cell_text
from shiftdsl._tables.structure.regions import choices, spec_text

# Clocks change on the hour, around the small hours of a weekend in spring or autumn.
_CLOCK_CHANGE_MONTHS = (3, 4, 9, 10, 11)
_CLOCK_CHANGE_TIMES = (23 * 60, 0, 60, 2 * 60, 3 * 60)
_FRIDAY = 4
_MOST_LABELS = 200  # the most labels to consider for a hint that suggests a `where` line

_Interval = tuple[int, int, int, float]  # start, end, row and value


@dataclass
class Profile:
    """One day of a file, by slot from its midnight. It may run on into the next day."""

    day: Day
    amounts: list[float]  # people, calls or items
    work: list[float]  # seconds of calls, where each row has its own handle time
    first: int  # demand lies between `first` and `last`, in minutes from midnight
    last: int


class Profiler:
    """Makes profiles, and collects the warnings that `report` gives."""

    def __init__(self, selection: Selection) -> None:
        self.selection, self.table, self.file = selection, selection.table, selection.file
        self.values, self.handles = Values(selection, selection.values), HandleTimes(selection)
        self.slot = selection.calendar.slot_minutes
        self.extents: list[tuple[DayBlock, int, int]] = []  # where each day's rows start and end
        self.holes, self.empty, self.empty_edges = list[str](), list[str](), list[str]()
        self.skipped_hours, self.repeated_hours = list[str](), list[str]()

    def profile(self, blocks: Sequence[DayBlock]) -> Profile | None:
        """Merges one day's blocks into a profile. Returns None if all their cells are empty."""
        filled = [(block, used) for block in blocks if (used := self._used(block)) is not None]
        if not filled:
            return None
        end = max(max(block.ends) for block in blocks)
        self.extents.append((blocks[0], min(block.starts[0] for block in blocks), end))
        day, size = blocks[0].day, -(-end // self.slot)
        intervals = [interval for _, used in filled for interval in used]
        first = min((start for start, *_ in intervals), default=size * self.slot)
        last = max((interval[1] for interval in intervals), default=0)
        if not self.file.calls and not self.file.serves:
            if self.file.rows == "add" or len(filled) > 1:
                intervals = _stacked(intervals)
            return Profile(day, self._highest(intervals, size, blocks[0]), [], first, last)
        work = [
            (a, b, row, self.handles.work(row, columns, count))
            for block, used in filled
            if (columns := self._handle_columns(block))
            for a, b, row, count in used
        ]
        seconds = self._shared(work, size) if self.selection.handles else []
        return Profile(day, self._shared(intervals, size), seconds, first, last)

    def _used(self, block: DayBlock) -> list[_Interval] | None:
        numbers = self.values.numbers(block.rows, block.column.index)
        if self.file.rows == "add":
            self._record_holes(block)
        elif block.ends[:-1] != block.starts[1:]:
            numbers = self._mend_sequence(block, numbers)
        if None in numbers and not self._record_empty(block, numbers):
            return None
        intervals = zip(block.starts, block.ends, block.rows, numbers, strict=True)
        return [(start, end, row, number) for start, end, row, number in intervals if number]

    def report(self) -> None:
        word, findings = self.table.row_word, self.selection.findings
        for missing, places, remedy in (
            (word, [*self.holes, *self._cut_off()], f"add the {word}s"),
            ("value", self.empty, "fill in the cells"),
        ):
            if places:
                message = f"it has no {missing} for {listed(places, most=5)}, so demand there is 0"
                findings.warn(message, f"{remedy}, with 0 if that is right")
        for days, effect in (
            (self.skipped_hours, "lacks an hour, as when the clocks go forward; it counts as 0"),
            (
                self.repeated_hours,
                "has an hour twice, as when the clocks go back; the busier counts",
            ),
        ):
            if days:
                findings.warn(f"{listed(days, most=3)} {effect}", "`dates` can leave that day out")
        if self.empty_edges:
            text = listed(self.empty_edges, most=3)
            findings.note(f"empty cells at the start or end of a day count as 0: {text}")
        if self.values.example:
            findings.fact("numbers", self.values.example)

    def _cut_off(self) -> Iterator[str]:
        """Yields the times that a day lacks at either end, where most days have all 24 hours."""
        # One row for a whole day is a list of opening hours, not a series that could be cut.
        extents = Counter((start, end) for block, start, end in self.extents if block.rows[1:])
        first, last = usual = max(extents, key=extents.__getitem__, default=(0, 0))
        if last - first != DAY_MINUTES or 2 * extents[usual] <= len(self.extents):
            return
        for block, start, end in self.extents:
            gaps = (first, start), (end, last)
            yield from (f"{block.time_text(a)}..{end_clock(b)}" for a, b in gaps if a < b)

    def _highest(self, used: Sequence[_Interval], size: int, block: DayBlock) -> list[float]:
        amounts, slot = [0.0] * size, self.slot
        for start, end, row, people in used:
            if people > MAX_PEOPLE:
                raise TableError(
                    f"{self.table.place(row, block.column.index)} asks for {number_text(people)} "
                    f"people, and the limit is {MAX_PEOPLE:,}",
                    "if these are calls or items, add a `calls` block or a `serves` line",
                )
            for index in range(start // slot, -(-end // slot)):
                if people > amounts[index]:
                    amounts[index] = people
        return amounts

    def _shared(self, used: Sequence[_Interval], size: int) -> list[float]:
        amounts, slot = [0.0] * size, self.slot
        for start, end, _, amount in used:
            first, last = start // slot, (end - 1) // slot
            if first == last:
                amounts[first] += amount
                continue
            for index in range(first, last + 1):
                minutes = min(end, (index + 1) * slot) - max(start, index * slot)
                amounts[index] += amount * minutes / (end - start)
        return amounts

    def _handle_columns(self, block: DayBlock) -> list[Column]:
        own = [c for c in self.selection.handles if c.day in (None, block.column.day)]
        if self.selection.handles and not own:
            raise TableError(f"it has no handle times for {block.day.label}", None, "handle")
        return own

    def _record_empty(self, block: DayBlock, numbers: list[float | None]) -> bool:
        filled = [index for index, number in enumerate(numbers) if number is not None]
        given = {block.starts[index] for index in filled}  # with `rows add`, rows share times
        for index, number in enumerate(numbers if filled else ()):
            if number is None:
                place = self.table.place(block.rows[index], block.column.index)
                is_inside = filled[0] < index < filled[-1] or block.starts[index] in given
                found = self.empty if is_inside else self.empty_edges
                found.append(f"{block.time_text(block.starts[index])} ({place})")
        return bool(filled)

    def _record_holes(self, block: DayBlock) -> None:
        for start, end in zip(accumulate(block.ends, max), block.starts[1:], strict=False):
            if end - start == 60 and _may_change_clocks(block, start):
                self.skipped_hours.append(block.time_text(start))
            elif start < end:
                self.holes.append(f"{block.time_text(start)}..{end_clock(end)}")

    def _mend_sequence(self, block: DayBlock, numbers: list[float | None]) -> list[float | None]:
        """Records gaps, and rejects overlaps. If the clocks went back, keeps the busier row."""
        pairs = pairwise(range(len(block.rows)))
        overlaps = [(a, b) for a, b in pairs if block.starts[b] < block.ends[a]]
        self._record_holes(block)
        if overlaps and not self._is_repeated_hour(block, overlaps):
            raise self._overlap(block, *overlaps[0])
        if overlaps:
            self.repeated_hours.append(block.time_text(block.starts[overlaps[0][0]]))
        for a, b in overlaps:
            numbers[a if (numbers[a] or 0) < (numbers[b] or 0) else b] = 0
        return numbers

    def _is_repeated_hour(self, block: DayBlock, overlaps: list[tuple[int, int]]) -> bool:
        start = block.starts[overlaps[0][0]]
        return (
            _may_change_clocks(block, start)
            and all(block.starts[a] == block.starts[b] for a, b in overlaps)
            and len({block.starts[a] for a, _ in overlaps}) == len(overlaps)
            and sum(min(block.ends[a], block.ends[b]) - block.starts[a] for a, b in overlaps) == 60
            and block.starts[overlaps[-1][0]] < start + 60
            and len(block.rows) > 2 * len(overlaps)
        )

    def _overlap(self, block: DayBlock, a: int, b: int) -> TableError:
        table, layout = self.table, self.selection.layout
        rows = sorted((block.rows[a], block.rows[b]))
        message = f"{table.places(rows)} both give {block.time_text(block.starts[b])}"
        one, other = (table.rows[row] for row in rows)
        differing = [
            column
            for column in layout.columns
            if one[column.index] != other[column.index]
            and column.index in layout.others
            and column not in self.selection.values
        ]
        differing.sort(key=lambda column: column.holds_numbers)
        if differing and not table.across:
            labels = [cell_text(cell) for cell in table.distinct(differing[0].index, _MOST_LABELS)]
            skill = words.name_key(self.selection.file.skill)
            labels = [label for label in labels if words.name_key(label) == skill] or labels
            if not differing[0].holds_numbers or len(labels) * 4 <= len(table.body):
                hint = choices(f"where {differing[0].label} is", map(spec_text, labels))
                return TableError(message, f"{hint}; or pool them with `rows add`")
        hint = "add them up with `rows add`"
        if one == other:
            hint = f"remove one {table.row_word} if it is a copy, or else {hint}"
        return TableError(message, hint if block.day.date else f"{hint}, or add the dates")


def _stacked(intervals: Sequence[_Interval]) -> list[_Interval]:
    """Adds up overlapping intervals, and returns intervals that do not overlap."""
    changes: defaultdict[int, float] = defaultdict(float)
    for start, end, _, people in intervals:
        changes[start] += people
        changes[end] -= people
    rows = {start: row for start, _, row, _ in intervals}
    stacked, level, row = [], 0.0, 0
    for start, end in pairwise(sorted(changes)):
        level, row = level + changes[start], rows.get(start, row)
        stacked.append((start, end, row, level))
    return stacked


def _may_change_clocks(block: DayBlock, minutes: int) -> bool:
    when = block.day.date
    is_season = when and when.month in _CLOCK_CHANGE_MONTHS and when.weekday() >= _FRIDAY
    return bool(is_season) and minutes in _CLOCK_CHANGE_TIMES

"""Puts a table's rows in order of day and time, and works out how long each lasts."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import pairwise

from shiftdsl._basics.calendar import DAY_MINUTES, clock, duration_text
from shiftdsl._basics.text import quoted
from shiftdsl._demand.days import Day, dated
from shiftdsl._demand.selection import Selection
from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.dates import WrittenDay
from shiftdsl._tables.cells.times import NOON, TWELVE_HOUR_TIMES, is_inclusive_end
from shiftdsl._tables.columns.timed_layout import Column
from shiftdsl._tables.grid import TableError, cell_text
from shiftdsl._tables.structure.timed_table import TimedTable

_LONGEST_NIGHT_ROW = 16 * 60
_CLOCKS_GO_BACK = range(60, 4 * 60)


@dataclass
class DayBlock:
    """The rows of one day. Minutes count from its midnight, and may pass the next."""

    day: Day
    column: Column
    rows: list[int] = field(default_factory=list)
    starts: list[int] = field(default_factory=list)
    ends: list[int] = field(default_factory=list)

    def sort(self) -> None:
        if self.starts == sorted(self.starts):
            return
        order = sorted(zip(self.starts, self.rows, strict=True))
        self.starts, self.rows = [start for start, _ in order], [row for _, row in order]

    def time_text(self, minutes: int) -> str:
        return f"{self.day.label} {clock(minutes)}".strip()


def rows_by_day(selection: Selection, days: Mapping[WrittenDay, Day]) -> dict[Day, list[int]]:
    row_days = selection.layout.row_days
    written: defaultdict[WrittenDay | None, list[int]] = defaultdict(list)
    for row in selection.rows:
        written[row_days[row]].append(row)
    by_day: dict[Day, list[int]] = {}
    for day, rows in written.items():
        if not (day and not day.date and words.says(day.text, words.TOTAL)):
            by_day.setdefault(days[day] if day else Day(), []).extend(rows)
    _check_day_kinds(selection.table, by_day)
    return _by_week(by_day, selection)


def gather_blocks(selection: Selection, days: Mapping[WrittenDay, Day]) -> list[DayBlock]:
    table, by_day = selection.table, rows_by_day(selection, days)
    blocks = []
    for column in selection.values:
        for own, rows in by_day.items():
            if column.day and len(by_day) > 1:
                message = "it has days both across and down"
                raise TableError(message, f"choose one with `where` or `column {column.number}`")
            rows.sort()
            starts = [stamp.start or 0 for row in rows if (stamp := table.stamps[row])]
            day = days[column.day] if column.day else own
            blocks.append(DayBlock(day, column, list(rows), starts))
    if len({block.day for block in blocks}) < len(blocks) and not selection.adds_across:
        twice = Counter(block.day for block in blocks).most_common(1)[0][0]
        raise TableError(f"two {table.column_word}s are for {twice.label}", "give each day once")
    return blocks


def _by_week(by_day: dict[Day, list[int]], selection: Selection) -> dict[Day, list[int]]:
    """Splits undated weekdays by a column of weeks, if there is one: "mon of week 2"."""
    layout = selection.layout
    weeks = [c for c in layout.others if words.name_key(layout.heading(c)) in words.WEEK]
    if not weeks or any(day.date or day.weekday is None for day in by_day):
        return by_day
    week_of = dict(zip(selection.table.body, layout.labels(weeks[0]), strict=True))
    parted: dict[Day, list[int]] = {}
    for day, rows in by_day.items():
        for row in rows:
            label = f"{day.label} of week {cell_text(week_of[row])}"
            parted.setdefault(day._replace(label=label), []).append(row)
    return parted if len(parted) > len(by_day) else by_day


def _check_day_kinds(table: TimedTable, by_day: Mapping[Day, list[int]]) -> None:
    known = sum(day.weekday is not None or day.label[:1].isdigit() for day in by_day)
    has_dates = any(day.date for day in by_day)
    for day, rows in by_day.items():
        if day == Day() and len(by_day) > 1:
            message = f"{table.place(rows[0])} has no day"
            raise TableError(message, "fill it in, as in the other rows")
        odd = not day.date if has_dates else day.weekday is None and not day.label[:1].isdigit()
        if odd and known:
            kind = "date" if has_dates else "day"
            message = f"{table.place(rows[0])} has {quoted(day.label)}, which is not a {kind}"
            raise TableError(message, "write it as in the other rows")


def fill_in_ends(blocks: list[DayBlock], selection: Selection) -> list[DayBlock]:
    """Sorts each day's rows, and fills in its ends."""
    table, findings = selection.table, selection.findings
    passing = [block for block in blocks if _pass_midnight(block, table)]
    for block in blocks:
        _check_half_days(block, table)
        block.sort()
        if block.starts[0] >= DAY_MINUTES and len(block.starts) > 1 and table.has_clock_times:
            # A workbook's times may count from its first day, and not from 0.
            block.starts = [start - DAY_MINUTES for start in block.starts]
    stamps = [stamp for block in blocks for row in block.rows if (stamp := table.stamps[row])]
    stretches = sum(stamp.end is not None for stamp in stamps)
    # Among times with zones, 04:30-05:00 is a time and a UTC offset, not a range.
    is_zoned = 0 < 4 * stretches < len(stamps) and any(stamp.zone for stamp in stamps)
    if table.ends or (stretches and not is_zoned):
        for block in blocks:
            pairs = zip(block.rows, block.starts, strict=True)
            block.ends = [start + _written_length(table, row, start) for row, start in pairs]
    else:
        step = _step(blocks, table) or selection.calendar.slot_minutes
        if _marks_ends(blocks, selection, step, bool(passing)):
            blocks = _shift_back(blocks, step)
        for block in blocks:
            block.ends = [start + step for start in block.starts]
    passing = [block for block in passing if block.starts and block.starts[-1] >= DAY_MINUTES]
    if passing and passing[0].day != Day():
        findings.note(f"the rows of {passing[0].day.label} after midnight count for the next day")
    return blocks


def _pass_midnight(block: DayBlock, table: TimedTable) -> bool:
    """Adds 24 hours to the rows that continue past midnight. Returns whether there were any."""
    starts = block.starts
    if starts[-1] >= starts[0]:
        return False
    falls = [index for index in range(1, len(starts)) if starts[index] < starts[index - 1]]
    stamp = table.stamps[block.rows[falls[0]]]
    if not stamp or stamp.date or stamp.weekday:
        return False
    if len(falls) > 1:
        return _pass_midnights(starts, falls)
    fall = falls[0]
    steps = [b - a for a, b in pairwise(starts) if b > a]
    longest = max(steps, default=DAY_MINUTES // 2)
    if table.ends or stamp.end is not None:
        longest = _written_length(table, block.rows[fall - 1], starts[fall - 1])
    if starts[fall] + DAY_MINUTES - starts[fall - 1] > longest:
        return False
    starts[fall:] = [start + DAY_MINUTES for start in starts[fall:]]
    return True


def _pass_midnights(starts: list[int], falls: list[int]) -> bool:
    """Does as `_pass_midnight`, for several queues in a row that each run through the night."""
    step = min((b - a for a, b in pairwise(starts) if b > a), default=0)
    if any(starts[fall] + DAY_MINUTES - starts[fall - 1] > step for fall in falls):
        return False
    closed = (starts[-1] + starts[0]) / 2
    starts[:] = [start + DAY_MINUTES if start < closed else start for start in starts]
    return True


def _check_half_days(block: DayBlock, table: TimedTable) -> None:
    if not all(start in TWELVE_HOUR_TIMES for start in (min(block.starts), max(block.starts))):
        return
    for index, (before, now) in enumerate(pairwise(block.starts), 1):
        cell = table.rows[block.rows[index]][table.times.column]
        if before >= NOON and now <= 2 * 60 and not words.words_of(cell):
            raise TableError(
                f"{table.place(block.rows[index])} has {quoted(cell_text(cell))} after "
                f"{clock(before)}, which may be by day or by night",
                "write the times with am and pm, or as 13:00",
            )


def _written_length(table: TimedTable, row: int, start: int) -> int:
    stamp, ending = table.stamps[row], table.ends[row] if table.ends else None
    end = ending.start if ending else stamp.end if stamp else None
    if end is None:
        raise TableError(f"{table.place(row)} has no end time", "give one, as in the other rows")
    if is_inclusive_end(end) and start % 5 == 0 and end != start:
        end += 1
    length = (end - start) % DAY_MINUTES or (DAY_MINUTES if end - start == DAY_MINUTES else 0)
    if start in _CLOCKS_GO_BACK and end % 60 == 0 and 0 <= start - end < 60:
        return end + 60 - start  # the clocks went back within this row
    if not length or (end < start and length > _LONGEST_NIGHT_ROW):
        message = f"{table.place(row)} runs from {clock(start)} to {clock(end)}"
        raise TableError(message, "a row must end after it starts; a whole day is 00:00-24:00")
    return length


def _step(blocks: list[DayBlock], table: TimedTable) -> int | None:
    """Returns a row's length: the commonest gap between rows. Each gap must be a multiple of it."""
    gaps = Counter(b - a for block in blocks for a, b in pairwise(block.starts) if b > a)
    if not gaps:
        if len(blocks) > 1 and not any(block.starts[0] for block in blocks):
            raise TableError("it has only 00:00 on each day", "export it by hour or by interval")
        return None
    step = min(gaps, key=lambda gap: (-gaps[gap], gap))
    if all(gap % step == 0 for gap in gaps):
        return step
    block, index = next(
        (block, index)
        for block in blocks
        for index in range(1, len(block.starts))
        if (block.starts[index] - block.starts[index - 1]) % step
    )
    before, now = block.starts[index - 1 : index + 1]
    raise TableError(
        f"{table.place(block.rows[index])} is {duration_text(now - before)} after {clock(before)}, "
        f"where most are {duration_text(step)} apart, so it is not clear how long each lasts",
        "space the times evenly, or give each its end, as in 08:00-09:30; if each row is one "
        "event, add `rows count`",
    )


def _marks_ends(blocks: list[DayBlock], selection: Selection, step: int, passed: bool) -> bool:
    table, findings = selection.table, selection.findings
    if words.says_end(table.times.title):
        findings.fact("times", f"each ends its interval, as {quoted(table.times.title)} says")
        return True
    if words.says(table.times.title, words.START):
        return False
    ordered = sorted(blocks, key=lambda block: block.day.label) if blocks[0].day.date else blocks
    whole = all(block.starts[0] == step and block.starts[-1] == DAY_MINUTES for block in blocks)
    hint = 'title the times "Start" or "End", whichever they are'
    if whole and not passed:
        findings.warn(f"its times run from {clock(step)} to 24:00, and are read as ends", hint)
        return True
    if whole or (ordered[0].starts[0] == step and set(ordered[-1].starts) == {0}):
        message = f"its times run from {clock(step)} to midnight, and may be starts or ends"
        raise TableError(message, hint)
    return False


def _shift_back(blocks: list[DayBlock], step: int) -> list[DayBlock]:
    """Turns end times into start times. An interval that ends at 00:00 moves to the day before."""
    shifted: dict[tuple[Day, int], DayBlock] = {}
    for block in blocks:
        for row, end in zip(block.rows, block.starts, strict=True):
            when = block.day.date
            day = dated(when - timedelta(1)) if when and end < step else block.day
            own = shifted.setdefault((day, block.column.index), DayBlock(day, block.column))
            own.rows.append(row)
            own.starts.append(end - step + (DAY_MINUTES if end < step else 0))
    for block in shifted.values():
        block.sort()
    return list(shifted.values())

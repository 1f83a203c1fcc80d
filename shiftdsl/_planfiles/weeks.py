"""Tells a file's weeks apart, by their dates or else by their labels."""

from bisect import bisect
from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from itertools import groupby, pairwise

from shiftdsl._basics.calendar import Calendar
from shiftdsl._basics.text import listed
from shiftdsl._planfiles.work import Work
from shiftdsl._problem.duties import Shift
from shiftdsl._tables.cells.names import Names
from shiftdsl._tables.grid import TableError
from shiftdsl._tables.structure.shift_table import ShiftTable

WEEK_FROM = "week from "
_NO_DATES = 'its days have no dates: to choose a week, add `cells "A1:H20"`, with its own cells'


def with_weeks(work: Sequence[Work], names: Names, notes: list[str]) -> list[Work]:
    """Names each work's week, where there are several."""
    lines, calendar = names.lines, names.calendar
    dates: Collection[date] = names.dates  # with those that have no work
    if lines.dates:
        first, last = lines.dates
        chosen = [when for when in dates if first <= when <= last]
        if not (chosen or lines.dates_are_optional):
            hint = f"it has {min(dates)}..{max(dates)}" if dates else _NO_DATES
            raise TableError(f"it has no date from {first} to {last}", hint)
        if chosen and (_repeat(dates, calendar) or not lines.dates_are_optional):
            work, dates = [w for w in work if not w.date or w.date in chosen], chosen
    if _repeat(dates, calendar):
        if not all(each.date for each in work):
            raise TableError("it has several weeks, and work without a date", "date every row")
        starts = _first_days(dates, calendar, notes)
        word = "week of " * calendar.is_week
        idle = [Work(Shift(0, 0), None, 0, 0, people=0, date=when) for when in starts]
        worked = {starts.get(each.date or date.min) for each in work}
        work = [*work, *(each for each in idle if starts[each.date or date.min] not in worked)]
        return [
            _from(start, 7 * calendar.is_week, each)._replace(week=f"{word}{start}")
            for each in sorted(work, key=lambda each: each.date or date.min)
            if each.date and (start := starts.get(each.date))
        ]
    # Blocks with different days, and no word of weeks, are the parts of one.
    are_parts = len({(w.day, w.week) for w in work}) == len({w.day for w in work})
    if dates or (are_parts and any(each.week.startswith(WEEK_FROM) for each in work)):
        work = [each._replace(week="") for each in work]
    if dates and calendar.is_week:
        return [_from(min(dates), (max(dates) - min(dates)).days + 1, each) for each in work]
    return list(work)


def with_untitled_weeks(work: list[Work], table: ShiftTable, notes: list[str]) -> list[Work]:
    """Begins a new week where a block of rows without a title has the same people and days again.

    Unless the headings come again too, the shifts must overlap: the block may be the evenings.
    """
    people = [each.person for each in work if each.person and not (each.date or each.week)]
    if not table.heading_rows or len(people) < len(work):
        return work
    numbers, headings = table.row_numbers, table.rows[table.heading_rows.start]
    has_headings: dict[int, bool] = {}  # by the first row of each further block
    for above, row in pairwise(table.body):
        is_gap = table.days and row == above + 1 and numbers[row] > numbers[above] + 1
        between = table.rows[above + 1 : row]
        has_title = any(own.count("") == len(own) - 1 for own in between)
        if is_gap or (headings in between and not has_title):
            has_headings[numbers[row]] = not is_gap
    if not has_headings:
        return work
    week, seen, found = 1, dict[tuple[str, int, int], Shift](), list[Work]()
    tops = [0, *has_headings]
    for top, pairs in groupby(zip(people, work, strict=True), lambda p: bisect(tops, p[0].row)):
        block = list(pairs)
        days = {(who.name, each.role, each.day): each.shift for who, each in block if who.name}
        again = days.keys() & seen.keys()
        if not has_headings.get(tops[top - 1]):
            again = {key for key in again if _overlap(days[key], seen[key])}
        names, same = ({name for name, *_ in keys} for keys in (days, again))
        if 3 * len(again) > max(len(days), len(seen)) and 2 * len(same) > len(names):
            week, seen = week + 1, {}
        seen |= days
        found += (each._replace(week=f"week {week}") for _, each in block)
    if week > 1:
        notes.append("Where the same people and days come again, a new week was begun.")
    return found if week > 1 else work


def _overlap(one: Shift, other: Shift) -> bool:
    return one.start < other.start + other.minutes and other.start < one.start + one.minutes


def _repeat(dates: Collection[date], calendar: Calendar) -> bool:
    return len(dates) > (len({when.weekday() for when in dates}) if calendar.is_week else 1)


def _from(first: date, count: int, work: Work) -> Work:
    """Puts a person's days in the order of time, for the rules on rest."""
    days = tuple((first.weekday() + later) % 7 for later in range(min(7, count)))
    return work._replace(person=work.person and work.person._replace(days=days))


def _first_days(dates: Collection[date], calendar: Calendar, notes: list[str]) -> dict[date, date]:
    """Returns the start of each date's week, and leaves out the weeks that the file cuts short.

    Weeks start on Monday, unless the file's own first day cuts fewer dates off.
    """
    if not calendar.is_week:
        return {when: when for when in dates}
    first, last, weekdays = min(dates), max(dates), {when.weekday() for when in dates}

    def whole_weeks(weekday: int) -> dict[date, date]:
        starts = {when: when - timedelta((when.weekday() - weekday) % 7) for when in dates}
        days, sizes = [timedelta((day - weekday) % 7) for day in weekdays], Counter(starts.values())
        inside = {s for s in sizes if first <= s + min(days) and s + max(days) <= last}
        # A list has no rows for days off, so a week as full as another is whole too.
        least = min((sizes[start] for start in inside), default=7)
        return {when: at for when, at in starts.items() if at in inside or sizes[at] >= least}

    starts, own = whole_weeks(0), whole_weeks(first.weekday())
    starts = own if not starts or len(starts) < len(own) == len(dates) else starts
    if cut := sorted(str(when) for when in dates if when not in starts):
        notes.append(f"These dates make no whole week, and were left out: {listed(cut, most=12)}.")
    return starts

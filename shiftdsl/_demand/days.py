"""Works out which days a table's cells name, and maps them to the days of the spec."""

import datetime
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from shiftdsl._basics.calendar import WEEKDAYS, Calendar
from shiftdsl._basics.text import counted, offered, quoted
from shiftdsl._language.spec import DemandFile
from shiftdsl._tables.cells.dates import (
    ORDERS,
    Places,
    WrittenDay,
    check_short_years,
    possible_orders,
)
from shiftdsl._tables.cells.times import read_stamp
from shiftdsl._tables.cells.words import name_key, read_weekdays
from shiftdsl._tables.grid import TableError


class Day(NamedTuple):
    """A day of a file: a date, a weekday, some other name, or nothing in a file without days."""

    label: str = ""
    date: datetime.date | None = None
    weekday: int | None = None


def dated(when: date) -> Day:
    return Day(when.isoformat(), when, when.weekday())


def resolve_days(
    places: Places, file: DemandFile, calendar: Calendar
) -> tuple[dict[WrittenDay, Day], str | None]:
    """Returns the day that each written day means, and the date order ("dmy", "mdy") if any."""
    weekdays = read_weekdays(day.weekday for day in places)
    written = [day for day in places if day.date]
    order = None
    dates: Mapping[WrittenDay, date] = {}
    if written:
        check_short_years(places)
        options = possible_orders(places, weekdays, file.date_order, file.dates)
        if len({tuple(found.values()) for found in options.values()}) == 1:
            order, dates = next(iter(options.items()))
        elif file.dates or (calendar.days[1:] and any(d.date and d.date.year for d in written)):
            raise _either_order(options, places)
    days = {}
    by_date: dict[object, Day] = {}
    for day in places:
        weekday = weekdays.get(day.weekday)
        if day.date and day in dates and (day.date.year or file.dates):
            days[day] = dated(dates[day])
        elif day.date:
            label = day.text.split()[0] if day.text[:1].isdigit() and ":" in day.text else day.text
            days[day] = by_date.setdefault(day.date, Day(label, None, weekday))
        else:
            days[day] = Day(day.text if weekday is None else WEEKDAYS[weekday], None, weekday)
    return days, order if any(day.date and day.date.mark for day in written) else None


def _either_order(options: Mapping[str, Mapping[WrittenDay, date]], places: Places) -> TableError:
    dmy, mdy = (options[order] for order in ORDERS)
    day = next(day for day in dmy if dmy[day] != mdy[day])
    one, other = (f"{when.day} {when:%B}" for when in (dmy[day], mdy[day]))
    return TableError(
        f"{places[day]} has {quoted(day.text)}, which may be {one} or {other}",
        f"add `date_order dmy` for {one}, or `date_order mdy` for {other}",
        "date_order",
    )


def within_dates(days: list[Day], file: DemandFile, slack: int = 0) -> list[Day]:
    """Returns, in order, the days that `dates` chooses, and `slack` more after them."""
    if not days:
        raise TableError("it has only totals")
    if days[0].date or all(day.label.isdecimal() for day in days):
        days = sorted(days, key=lambda day: day.label.zfill(20))
    if not file.dates or (file.dates_are_optional and not days[0].date):
        return days
    if not days[0].date:
        raise TableError("it has no dates to choose from", "remove this line", "dates")
    first, last = file.dates
    kept = [day for day in days if (on := day.date) and first <= on and (on - last).days <= slack]
    if not kept:
        hint = f"it has `dates {days[0].label}..{days[-1].label}`"
        raise TableError(f"it has no date from {first} to {last}", hint, "dates")
    return kept


def assign_days(days: list[Day], file: DemandFile, calendar: Calendar) -> dict[int, list[Day]]:
    """Groups the file's days by the day of the spec that they fall on."""
    names = {name_key(name): index for index, name in enumerate(calendar.days)}
    if days == [Day()]:
        return dict.fromkeys(file.days, days)
    if len(calendar.days) == 1:
        indices = [0] * len(days)
    elif calendar.is_week:
        indices = [_weekday(day) for day in days]
    elif all(name_key(day.label) in names for day in days):
        indices = [names[name_key(day.label)] for day in days]
    elif any(name_key(day.label) in names for day in days):
        odd = next(day for day in days if name_key(day.label) not in names)
        hint = f"use {offered(calendar.days, odd.label)}"
        raise TableError(f"{quoted(odd.label)} is no day of the spec", hint)
    else:
        indices = _in_order(days, file, len(calendar.days))
    assigned: dict[int, list[Day]] = {}
    for index, day in zip(indices, days, strict=True):
        assigned.setdefault(index, []).append(day)
    return assigned


def _weekday(day: Day) -> int:
    if day.weekday is not None:
        return day.weekday
    hint = "write the days as Mon, Tue and so on, or as dates"
    if (stamp := read_stamp(day.label)) and stamp.date:
        hint = "give the year with a line such as `dates 2026-03-02..2026-03-08`"
    raise TableError(f"it is not clear which weekday {quoted(day.label)} is", hint)


def _in_order(days: list[Day], file: DemandFile, count: int) -> list[int]:
    if len(days) == len(file.days):
        return list(file.days)
    dates = [day.date for day in days if day.date]
    if len(dates) < len(days) or len(days) % count == 0:
        return [index % count for index in range(len(days))]
    # Count days from the first date, so that a missing date does not shift the later ones.
    offsets = [(when - dates[0]).days for when in dates]
    if offsets[-1] >= max(count, len(days)):
        raise TableError(
            f"its {counted(len(days), 'date')} have gaps, and do not fill {counted(count, 'day')}",
            f"choose whole cycles with a line such as `dates {dates[0]}..{dates[:count][-1]}`",
        )
    return [offset % count for offset in offsets]

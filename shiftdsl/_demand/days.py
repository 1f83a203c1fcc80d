"""Which days a table's cells name, and which days of the spec those are."""

import datetime
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from shiftdsl._basics.calendar import WEEKDAYS, Calendar
from shiftdsl._basics.text import counted, listed, quoted
from shiftdsl._language.spec import DemandFile
from shiftdsl._tables.dates import ORDERS, WrittenDay, check_short_years, possible_orders
from shiftdsl._tables.day_names import in_one_language, read_weekdays
from shiftdsl._tables.grid import Cell, TableError, cell_text
from shiftdsl._tables.numbers import read_number
from shiftdsl._tables.times import Stamp, read_stamp, serial_stamp
from shiftdsl._tables.words import name_key


class Day(NamedTuple):
    """A day of a file: a date, a weekday, some other name, or nothing in a file without days."""

    label: str = ""
    date: datetime.date | None = None
    weekday: int | None = None


def dated(when: date) -> Day:
    return Day(when.isoformat(), when, when.weekday())


class DayReader:
    """Reads dates, weekdays and the spec's own names for its days."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = set(map(name_key, names))

    def read(self, cell: Cell, serials: bool = False) -> WrittenDay | None:
        if self._names and name_key(cell) in self._names:
            return WrittenDay(None, "", cell_text(cell))
        stamp = read_stamp(cell)
        if not stamp and serials and (number := read_number(cell)) and number.is_integer():
            stamp = serial_stamp(number)
        return day_of(stamp, cell) if stamp and not stamp.start else None


def day_of(stamp: Stamp, cell: Cell) -> WrittenDay | None:
    has_day = stamp.date or stamp.weekday
    return WrittenDay(stamp.date, stamp.weekday, cell_text(cell)) if has_day else None


def merge_days(own: WrittenDay | None, beside: list[WrittenDay], early: bool) -> WrittenDay | None:
    """One day from a time's own and those beside it, such as a date and its weekday."""
    if own and own.date and (early or not beside or beside[0].date):
        return own  # the small hours are often listed under the day before
    parts = [own, *beside] if own else beside
    if not parts:
        return None
    # What is neither a date nor a weekday must not hide behind one that is.
    odd = next((part for part in parts if not part.date and not part.weekday), None)
    main = odd or next((part for part in parts if part.date), parts[0])
    weekday = "" if odd else next((part.weekday for part in parts if part.weekday), "")
    return main._replace(weekday=weekday)


def are_surely_days(days: list[WrittenDay]) -> bool:
    """Short names may be codes instead: "MAN" for a site, "FR" and "PT" for languages."""
    short = [day for day in days if day.weekday and not day.date and len(day.text) < 4]
    if len(short) < len(days) or not short[0].text.isascii():
        return True
    if len({day.weekday for day in short}) > 1:
        return in_one_language(day.weekday for day in short)
    return short[0].weekday in WEEKDAYS and not short[0].text.isupper()


def resolve_days(
    places: Mapping[WrittenDay, str], file: DemandFile, calendar: Calendar
) -> tuple[dict[WrittenDay, Day], str | None]:
    """The day that each written day means, and the order of dates where one had to be found."""
    weekdays = read_weekdays(day.weekday for day in places)
    written = [day for day in places if day.date]
    order = None
    dates: Mapping[WrittenDay, date] = {}
    if written:
        check_short_years(places)
        options = possible_orders(places, weekdays, file.date_order, file.dates)
        if len({tuple(found.values()) for found in options.values()}) == 1:
            order, dates = next(iter(options.items()))
        elif file.dates or (
            len(calendar.days) > 1 and any(d.date and d.date.year for d in written)
        ):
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


def _either_order(
    options: Mapping[str, Mapping[WrittenDay, date]], places: Mapping[WrittenDay, str]
) -> TableError:
    dmy, mdy = (options[order] for order in ORDERS)
    day = next(day for day in dmy if dmy[day] != mdy[day])
    one, other = (f"{when.day} {when:%B}" for when in (dmy[day], mdy[day]))
    return TableError(
        f"{places[day]} has {quoted(day.text)}, which may be {one} or {other}",
        f"add `date_order dmy` for {one}, or `date_order mdy` for {other}",
        "date_order",
    )


def assign_days(days: list[Day], file: DemandFile, calendar: Calendar) -> dict[int, list[Day]]:
    """The file's days by the day of the spec that they fall on."""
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
        raise TableError(
            f"{quoted(odd.label)} is no day of the spec", f"use {listed(calendar.days, 'or')}"
        )
    else:
        indices = _in_order(days, file, len(calendar.days))
    assigned: dict[int, list[Day]] = {}
    for index, day in zip(indices, days, strict=True):
        assigned.setdefault(index, []).append(day)
    return assigned


def _weekday(day: Day) -> int:
    if day.weekday is not None:
        return day.weekday
    message = f"it is not clear which weekday {quoted(day.label)} is"
    if (stamp := read_stamp(day.label)) and stamp.date:
        raise TableError(
            message, "give the year with a line such as `dates 2026-03-02..2026-03-08`"
        )
    raise TableError(message, "write the days as Mon, Tue and so on, or as dates")


def _in_order(days: list[Day], file: DemandFile, count: int) -> list[int]:
    if len(days) == len(file.days):
        return list(file.days)
    dates = [day.date for day in days if day.date]
    if len(dates) < len(days) or len(days) % count == 0:
        return [index % count for index in range(len(days))]
    # A date that is missing must not pull the later ones forward.
    offsets = [(when - dates[0]).days for when in dates]
    if offsets[-1] >= max(count, len(days)):
        raise TableError(
            f"its {counted(len(days), 'date')} have gaps, and do not fill {counted(count, 'day')}",
            f"choose whole cycles with a line such as `dates {dates[0]}..{dates[:count][-1]}`",
        )
    return [offset % count for offset in offsets]

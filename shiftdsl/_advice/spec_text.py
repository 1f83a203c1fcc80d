"""Formats times and days in the spec's syntax."""

from collections.abc import Iterable
from itertools import groupby

from shiftdsl._basics.calendar import Calendar, clock, end_clock


def stretch_text(start: int, end: int) -> str:
    return f"{clock(start)}..{end_clock(end)}"


def days_text(days: Iterable[int], calendar: Calendar) -> str:
    """Formats days as `mon..wed, fri`. Ranges are used only if the days are those of a week."""
    parts = []
    for _, run in groupby(enumerate(sorted(days)), key=lambda pair: pair[1] - pair[0]):
        names = [calendar.days[day] for _, day in run]
        parts += [f"{names[0]}..{names[-1]}"] if calendar.is_week and len(names) > 2 else names
    return ", ".join(parts)


def on_text(days: Iterable[int], calendar: Calendar) -> str:
    """Returns a clause such as ` on mon..fri`, or "" for all the working days."""
    chosen = set(days)
    return "" if chosen == set(calendar.working_days) else f" on {days_text(chosen, calendar)}"

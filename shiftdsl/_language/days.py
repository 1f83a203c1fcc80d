"""The `days` statement, and lists of days such as `on mon..fri`."""

from shiftdsl._basics.calendar import WEEKDAY_NAMES, WEEKDAYS, Calendar
from shiftdsl._basics.diagnostics import unknown_name
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_DAYS
from shiftdsl._basics.text import closest, offered, quoted
from shiftdsl._language import values
from shiftdsl._language.grammar import Node
from shiftdsl._language.values import wrong


def read_calendar(node: Node, slot_minutes: int) -> Calendar:
    words = list(node.all("NAME"))
    others = [word for word in words if _weekday(word.text) is None]
    for word in others:
        _reject_dashed_range(word)
    if not others:
        week = Calendar(slot_minutes, WEEKDAYS, tuple(range(7)))
        return Calendar(slot_minutes, WEEKDAYS, read_days(node, week))
    if len(others) < len(words):
        word = others[0]
        guess = closest(word.text, WEEKDAYS)
        hint = f'did you mean "{guess}"?' if guess else "use only weekdays, or only other names"
        raise wrong(f"{quoted(word.text)} is not a weekday, as the others are", word, hint, guess)
    for day_range in node.all("day_range"):
        if len(day_range.parts) > 1:
            raise wrong("only weekdays make a range here", day_range, "list each day, with commas")
    if len(words) > MAX_DAYS:
        raise wrong(f"{len(words)} days are too many", node, f"the limit is {MAX_DAYS}")
    names = tuple(name for name, _ in values.names(node))
    return Calendar(slot_minutes, names, tuple(range(len(names))))


def read_days(node: Node, calendar: Calendar) -> tuple[int, ...]:
    """Returns the working days that a list names. A range may wrap, as `fri..mon` does."""
    count = len(calendar.days)
    days: set[int] = set()
    for day_range in node.all("day_range"):
        ends = [_day(word, calendar) for word in day_range.all("NAME")]
        days.update((ends[0] + step) % count for step in range((ends[-1] - ends[0]) % count + 1))
    return tuple(day for day in calendar.working_days if day in days)


def _weekday(name: str) -> int | None:
    for spellings in (WEEKDAYS, WEEKDAY_NAMES):
        if name.lower() in spellings:
            return spellings.index(name.lower())
    return None


def _reject_dashed_range(word: Node) -> None:
    first, _, last = word.text.partition("-")
    if _weekday(first) is not None and _weekday(last) is not None:
        meant = f"{first}..{last}"
        raise wrong(f"{quoted(word.text)} is not a range", word, f"did you mean {meant}?", meant)


def _day(word: Node, calendar: Calendar) -> int:
    name = values.name(word)
    if name in calendar.days and not calendar.is_week:
        return calendar.days.index(name)
    _reject_dashed_range(word)
    working = [calendar.days[day] for day in calendar.working_days]
    weekday = _weekday(name)
    if weekday is None:
        raise SpecError(unknown_name("day", name, working, word.span))
    if calendar.is_week and weekday in calendar.working_days:
        return weekday
    if calendar.days == Calendar().days:
        raise wrong("this spec has no days of the week", word, 'add the line "days mon..sun"')
    hint = f'add it to "days", or use {offered(working)}'
    raise wrong(f"{quoted(name)} is not one of this spec's days", word, hint)

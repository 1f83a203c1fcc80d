"""Writes templates that fit the hours in which there is demand."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from shiftdsl._basics.calendar import DAY_MINUTES, Calendar, clock, duration_text, end_clock

_MOST_KINDS_OF_DAY = 3
_SHORTEST_CLOSING = 120
_SHORT, _LONGEST_SHORT = 4 * 60, 6 * 60
_FULL, _LONGEST_FULL = 7 * 60, 8 * 60
_TWO_SHIFT_DAY = 12 * 60
_ROUND_THE_CLOCK = {"early": "05:00..11:00", "late": "12:00..18:00", "night": "21:00..00:00"}


def opening_hours(busy: set[int], calendar: Calendar) -> dict[int, tuple[int, int]]:
    """Returns each day's opening and closing minute, or {} if work goes on round the clock."""
    per_day, slot = calendar.slots_per_day, calendar.slot_minutes
    times = sorted({index % per_day for index in busy})
    gaps = [((time - times[i - 1] - 1) % per_day, time) for i, time in enumerate(times)]
    # If work pauses at midnight, the day starts after that pause, even if another is longer.
    closed, opens = gaps[0] if gaps[0][0] else max(gaps)
    if not closed or (opens != times[0] and closed * slot < _SHORTEST_CLOSING):
        return {}
    hours: dict[int, tuple[int, int]] = {}
    for index in busy:
        day, offset = divmod((index - opens) % calendar.slot_count, per_day)
        start = (opens + offset) * slot
        first, last = hours.get(day, (start, start))
        hours[day] = min(first, start), max(last, start + slot)
    return hours


def with_days_of(hours: dict[int, tuple[int, int]], busy: set[int], calendar: Calendar) -> Calendar:
    """Adds the days on which shifts must start, such as Sunday for work early on Monday."""
    days = {start for day in hours for start in _starting_days(day, hours[day], calendar)}
    days = days or {slot // calendar.slots_per_day for slot in busy}
    return replace(calendar, working_days=tuple(sorted({*calendar.working_days, *days})))


def _starting_days(day: int, hours: tuple[int, int], calendar: Calendar) -> list[int]:
    """Returns `day`, and also the next day if one of its shifts may start after midnight."""
    opens, closes = hours
    is_late = max(opens, closes - _SHORT) >= DAY_MINUTES
    return [day, (day + 1) % len(calendar.days)] if is_late else [day]


def templates_text(hours: dict[int, tuple[int, int]], calendar: Calendar) -> str:
    if not hours:
        return "\n\n".join(_round_the_clock(calendar))
    kinds: dict[tuple[int, int], list[int]] = {}
    for day in sorted(hours):
        kinds.setdefault(hours[day], []).append(day)
    if len(kinds) > 1 and all(closes <= DAY_MINUTES for _, closes in kinds):
        return _with_open_hours(kinds, calendar)
    if len(kinds) > _MOST_KINDS_OF_DAY or any(opens >= DAY_MINUTES for opens, _ in kinds):
        kinds = {_widest(list(kinds)): sorted(hours)}
    blocks: list[str] = []
    for (opens, closes), days in kinds.items():
        suffix = "_" + days_text(days[:1], calendar) if blocks else ""
        starting = {start for day in days for start in _starting_days(day, hours[day], calendar)}
        on = on_text(starting, calendar).strip()
        fitted = _fitted([(opens, closes)], calendar)
        blocks += (_block(name + suffix, [on, *lines]) for name, lines in fitted)
    return "\n\n".join(blocks)


def _with_open_hours(kinds: dict[tuple[int, int], list[int]], calendar: Calendar) -> str:
    """Writes one set of templates for all days, and `open` lines with each day's hours."""
    lines = (f"open {stretch_text(*kind)}{on_text(days, calendar)}" for kind, days in kinds.items())
    blocks = [_block(name, body) for name, body in _fitted(list(kinds), calendar)]
    blocks.append("\n".join(["# A shift lies inside its day's open hours.", *lines]))
    return "\n\n".join(blocks)


def _fitted(
    hours: Sequence[tuple[int, int]], calendar: Calendar
) -> Iterator[tuple[str, list[str]]]:
    opens, closes = _widest(hours)
    spans = [last - first for first, last in hours]
    # If the days have different hours, `open` lines limit when shifts end.
    end_by = f"end by {end_clock(closes)}" if len(hours) == 1 else ""
    step = _step(calendar)
    # Steps of half an hour from opening time could miss closing time.
    if any((time - opens) % step for kind in hours for time in kind):
        step = calendar.slot_minutes
    every = f" every {duration_text(step)}" if step > calendar.slot_minutes else ""

    def shifts(first: int, last: int, least: int, most: int) -> list[str]:
        starts = f"{clock(first)}..{clock(last)}{every}" if last > first else clock(first)
        lengths = duration_text(least)
        if most > least:
            lengths += f"..{duration_text(most)}{every}"
        return [f"start {starts}", f"length {lengths}", end_by if last + most > closes else ""]

    if long_days := [(first, last) for first, last in hours if last - first >= _FULL]:
        earliest, ends = _widest(long_days)
        latest, longest, rest = ends - _FULL, min(_LONGEST_FULL, max(spans)), _break(calendar)
        if ends - earliest >= _TWO_SHIFT_DAY:
            middle = earliest + (latest - earliest) // (2 * step) * step
            yield "early", [*shifts(earliest, middle, _FULL, longest), *rest]
            yield "late", [*shifts(middle + step, latest, _FULL, longest), *rest]
        else:
            yield "full", [*shifts(earliest, latest, _FULL, longest), *rest]
    shortest = min(_SHORT, *spans)
    yield "short", shifts(opens, closes - shortest, shortest, min(_LONGEST_SHORT, max(spans)))


def _widest(hours: Sequence[tuple[int, int]]) -> tuple[int, int]:
    return min(opens for opens, _ in hours), max(closes for _, closes in hours)


def _round_the_clock(calendar: Calendar) -> Iterator[str]:
    step = _step(calendar)
    every = f" every {duration_text(step)}" if step > calendar.slot_minutes else ""
    for name, starts in _ROUND_THE_CLOCK.items():
        yield _block(name, [f"start {starts}{every}", f"length 7h..8h{every}", *_break(calendar)])
    yield _block("short", [f"start 00:00..23:00{every}", "length 4h"])


def _step(calendar: Calendar) -> int:
    return 30 if 30 % calendar.slot_minutes == 0 else 60


def _break(calendar: Calendar) -> list[str]:
    return [
        f"break {duration_text(_step(calendar))} not in first 3h or last 3h",
        "breaks staggered  # each person at a time of their own; or: together",
    ]


def _block(name: str, lines: list[str]) -> str:
    return "\n".join([f"template {name} {{", *filter(None, lines), "}"])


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

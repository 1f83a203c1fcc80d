"""Reads a typed shift's breaks: `12:00-12:30`, `12:00 30m`, `30m at 12:00`, or several."""

import re
from collections.abc import Iterator, Sequence

from shiftdsl._basics.calendar import DAY_MINUTES, clock, duration_text
from shiftdsl._basics.text import quoted
from shiftdsl._plan.crews import options_like
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.cells.shift_values import (
    HOUR_WORDS,
    MINUTE_WORDS,
    STRETCH,
    TIME,
    WORD_END,
    ShiftValues,
    is_nothing,
    says_half_of_day,
    split_stretch,
)
from shiftdsl._tables.cells.times import NOON, TWELVE_HOUR_TIMES
from shiftdsl._tables.cells.words import folded
from shiftdsl._tables.grid import TableError

# A length without a unit is read as hours up to this number, and as minutes above it.
MOST_BREAK_HOURS = 4

_MINUTES = rf"\d{{1,3}} ?(?:{MINUTE_WORDS})\.?"
_HOURS = rf"\d(?:[.,]\d\d?)? ?(?:{HOUR_WORDS})(?: ?{_MINUTES}|\d\d)?"
_LENGTH = rf"(?:{_HOURS}|{_MINUTES}){WORD_END}"
_FORMS = [
    re.compile(form)
    for form in (
        STRETCH.pattern,
        rf"(?P<length>{_LENGTH}|\d+(?::\d\d)?) ?(?:at|from|@) ?(?P<start>{TIME})",
        rf"(?P<start>{TIME}) ?(?:for|[-–+/(=x×,:])? ?(?P<length>{_LENGTH})(?! ?(?:at|@|[-–]))",
        rf"(?P<start>{TIME}) ?(?:for|\() ?(?P<length>\d+(?::\d\d)?){WORD_END}(?! ?[-–])",
        rf"(?P<start>{TIME}) ?[+/ ] ?(?P<length>[1-9][05]){WORD_END}(?! ?[-–])",
        rf"(?P<length>{_LENGTH}) ?[(,]? ?(?P<start>{TIME})",
        rf"(?P<length>{_LENGTH})",
        rf"(?P<start>{TIME})",
    )
]
_LABELS = re.compile(r"\b(?:breaks?|lunch|meal|dinner|tea|coffee|rest|pause|unpaid|paid)\b:?")
_BETWEEN = re.compile(r"(?:[ ,;/&+|()]|and\b|at\b|from\b)*")
_HOW_TO_WRITE = "write each break as 12:00-12:30 or 12:00 30m"
_LONGEST_CELL = 500


def with_breaks(shift: Shift, texts: Sequence[str], values: ShiftValues, problem: Problem) -> Shift:
    """Returns `shift` with the breaks that `texts` name."""
    written = [match for text in texts for match in _matches(text)]
    found = sorted((_place(shift, match, values) for match in written), key=lambda b: b[0])
    if any(minutes is None for _, minutes in found):
        found = list(_lengths_from_templates(shift, found, problem, values.notes))
    breaks = tuple((offset, minutes or 0) for offset, minutes in found)
    resumed = 0
    for offset, minutes in breaks:
        name = f"the break at {clock(shift.start + offset)}"
        if not minutes or offset + minutes > shift.minutes:
            raise TableError(f"{name} {'is not inside its shift' if minutes else 'has no length'}")
        if offset < resumed:
            raise TableError(f"{name} overlaps the one before it")
        resumed = offset + minutes
    return shift._replace(breaks=breaks)


def _matches(text: str) -> Iterator[re.Match[str]]:
    if is_nothing(text) or re.fullmatch(r"0+ ?(?:m|min|h)?", text):
        return
    rest = folded(_LABELS.sub(" ", folded(text.replace("\n", ";"))))
    is_first = True
    while (rest := _BETWEEN.sub("", rest, count=1)) or is_first:
        match = next(filter(None, (form.match(rest) for form in _FORMS)), None)
        if match is None or len(text) > _LONGEST_CELL:
            raise TableError(f"{quoted(text)} cannot be read as breaks", _HOW_TO_WRITE)
        # A lone "30" or "1" is far likelier a length than a time.
        if "start" not in match.groupdict() or re.fullmatch(r"\d{1,3}|\d[.,]\d+", match[0]):
            hint = f"{_HOW_TO_WRITE}, or let `score --place-breaks` choose the times"
            raise TableError(f"{quoted(text)} does not say when the break is", hint)
        yield match
        rest, is_first = rest[match.end() :], False


def _place(shift: Shift, match: re.Match[str], values: ShiftValues) -> tuple[int, int | None]:
    """Returns the break's offset, and its length if that is given."""
    parts = match.groupdict()
    if "end" in parts:
        first, last = split_stretch(match[0]) or (parts["start"], parts["end"])
        offset = _offset(first, shift.start, shift.minutes - 1, values)
        return offset, _offset(last, shift.start + offset, shift.minutes - offset, values)
    offset = _offset(parts["start"], shift.start, shift.minutes - 1, values)
    length = parts.get("length")
    return offset, values.duration(length, None, MOST_BREAK_HOURS) if length else None


def _offset(text: str, start: int, most: int, values: ShiftValues) -> int:
    """Returns the minutes from `start`. Reads `1:00` as 13:00 if only that is within `most`."""
    time = values.time(text)
    offset, later = (time - start) % DAY_MINUTES, (time + NOON - start) % DAY_MINUTES
    is_certain = time >= TWELVE_HOUR_TIMES.stop or text.startswith("0") or says_half_of_day(text)
    if offset > most >= later and not is_certain:
        values.notes.append(f"In a break, {quoted(text)} was read as {clock(start + later)}.")
        return later
    return offset


def _break_lengths(problem: Problem, option: int) -> tuple[int, ...]:
    if stagger := problem.contract_of(option).stagger:
        return tuple(window.minutes for window in stagger.windows)
    return tuple(minutes for _, minutes in problem.shift_of(option).breaks)


def _lengths_from_templates(
    shift: Shift,
    found: Sequence[tuple[int, int | None]],
    problem: Problem,
    notes: list[str],
) -> tuple[tuple[int, int], ...]:
    # Match breaks by length only. The scorer reports a break at the wrong time.
    choices = {_break_lengths(problem, option) for option in options_like(problem, shift)}
    fitting = [
        lengths
        for lengths in choices
        if len(lengths) == len(found)
        and all(given in (None, length) for (_, given), length in zip(found, lengths, strict=True))
    ]
    offset = next(offset for offset, minutes in found if minutes is None)
    if offset >= shift.minutes:
        return ((offset, 1),)  # refused by the caller, as outside its shift
    if len(fitting) != 1:
        raise TableError(f"the break at {clock(shift.start + offset)} has no length", _HOW_TO_WRITE)
    lengths = " and ".join(map(duration_text, fitting[0]))
    notes.append(f"Breaks without a length were taken to last {lengths}, as in their template.")
    return tuple(zip((offset for offset, _ in found), fitting[0], strict=True))

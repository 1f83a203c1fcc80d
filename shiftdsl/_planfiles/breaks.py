"""Reads a typed shift's breaks: `12:00-12:30`, `12:00 30m`, `30m at 12:00`, or several.

Staggered breaks come as *turns*: the head count at each time for a break. People take every break
in the same order. If any matching keeps the limits on the work between breaks, this one does.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from shiftdsl._basics.calendar import DAY_MINUTES, clock, duration_text
from shiftdsl._basics.text import counted, listed, quoted
from shiftdsl._plan.crews import options_like
from shiftdsl._plan.rules import shift_text
from shiftdsl._planfiles.work import Work
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.cells.headings import WHICH_BREAK
from shiftdsl._tables.cells.shift_cells import (
    HOUR_WORDS,
    MINUTE_WORDS,
    STRETCH,
    TIME,
    WORD_END,
    ShiftValues,
    is_nothing,
    read_people,
    says_half_of_day,
    split_stretch,
)
from shiftdsl._tables.cells.times import NOON, TWELVE_HOUR_TIMES
from shiftdsl._tables.cells.words import folded
from shiftdsl._tables.columns.shift_layout import ShiftLayout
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

Turns = Counter[tuple[int, int]]  # for one break: the people at each (offset, length)

_BREAK = re.compile(r"(?P<length>\d[^:]*?)(?: (?:un)?paid)? ?: ?(?P<turns>.+)")
_TURN = re.compile(r"(?P<start>[^(]+?) ?(?:\((?P<people>\d+)\))?")
_HOW_TO_WRITE_TURNS = "write 15m: 10:00 (4), 10:15 (3); 30m: 12:00 (7)"


def with_breaks(shift: Shift, texts: Sequence[str], values: ShiftValues, problem: Problem) -> Shift:
    """Returns `shift` with the breaks that `texts` name."""
    written = [match for text in texts for match in _matches(text)]
    found = sorted((_place(shift, match, values) for match in written), key=lambda b: b[0])
    if any(minutes is None for _, minutes in found):
        found = list(_lengths_from_templates(shift, found, problem, values.notes))
    breaks = tuple((offset, minutes or 0) for offset, minutes in found)
    return _checked(shift._replace(breaks=breaks))


def _checked(shift: Shift, where: str = "") -> Shift:
    resumed = 0
    for offset, minutes in shift.breaks:
        name = f"{where}the break at {clock(shift.start + offset)}"
        if not minutes or offset + minutes > shift.minutes:
            raise TableError(f"{name} {'is not inside its shift' if minutes else 'has no length'}")
        if offset < resumed:
            raise TableError(f"{name} overlaps the one before it")
        resumed = offset + minutes
    return shift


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
    shift: Shift, found: Sequence[tuple[int, int | None]], problem: Problem, notes: list[str]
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


def written_turns(
    text: str, shift: Shift, values: ShiftValues, problem: Problem
) -> Iterator[Turns]:
    """Yields the turns of each break in a cell such as `15m: 10:00 (4), 10:15 (3)`."""
    for part in filter(None, map(str.strip, re.split(r"[;\n]", text.casefold()))):
        whole, turns = _BREAK.fullmatch(part), Turns()
        written = [_TURN.fullmatch(t.strip()) for t in whole["turns"].split(",")] if whole else []
        if not whole or not all(written):
            raise TableError(f"{quoted(part)} does not say who goes when", _HOW_TO_WRITE_TURNS)
        for turn in filter(None, written):
            one = f"{turn['start']} for {whole['length']}"
            taken, *others = with_breaks(shift, [one], values, problem).breaks
            if others:
                raise TableError(f"{quoted(one)} is not one time", "put a comma between times")
            turns[taken] += read_people(turn["people"] or "1")
        yield turns


def matched(shift: Shift, breaks: Sequence[Turns]) -> Iterator[tuple[Shift, int]]:
    """Combines the breaks' turns into duties. Yields each with its head count, earliest first."""
    totals = [turns.total() for turns in breaks]
    if len(set(totals)) > 1:
        found = f"the breaks of {shift_text(shift)} are for {listed(map(str, totals))} people"
        raise TableError(found, "each break must have all of the shift's people")
    left = [+turns for turns in breaks]
    while left and left[0]:
        taken = [min(turns) for turns in left]
        people = min(turns[turn] for turns, turn in zip(left, taken, strict=True))
        for turns, turn in zip(left, taken, strict=True):
            turns -= Counter({turn: people})
        duty = shift._replace(breaks=tuple(sorted(taken)))
        yield _checked(duty, f"in {shift_text(shift)}, "), people


def with_turns(work: Work, breaks: Sequence[Turns], notes: list[str]) -> Iterator[Work]:
    """Splits work into duties. Keeps its head count, even if the breaks are for another number."""
    duties = list(matched(work.shift, breaks))
    planned, left = sum(people for _, people in duties), work.people
    work = work._replace(is_guess=planned != left)
    if planned and work.is_guess:
        found = f"{counted(left, 'person', 'people')}, but breaks for {planned:,}"
        outcome = "the rest have none" if left > planned else "the last were left out"
        notes.append(f"{shift_text(work.shift)} has {found}: {outcome}.")
    for duty, people in duties:
        if left > 0:
            yield work._replace(shift=duty, people=min(people, left))
        left -= people
    if left > 0:
        yield work._replace(people=left)


class BreakSheet:
    """Gathers a table in which each row is one turn at one break."""

    def __init__(self, layout: ShiftLayout) -> None:
        self._table, self._which = layout.table, layout.which_break
        self._shifts: dict[tuple[str, Work], dict[str, Turns]] = defaultdict(dict)
        self._rows: dict[tuple[str, Work], int] = {}

    def takes(self, index: int, work: Work) -> bool:
        """Keeps a row's work if it is a turn, and returns whether it is."""
        row, headings, breaks = self._table.texts[index], self._table.headings, work.shift.breaks
        if self._which is None or not (row[self._which] or breaks):
            return False
        if len(breaks) != 1 or not row[self._which]:
            raise TableError(f"it needs one break, and its number under {quoted(WHICH_BREAK)}")
        shift = work._replace(shift=work.shift._replace(breaks=()), people=0, person=None)
        key = row[headings.index("#")] if "#" in headings else "", shift
        self._rows.setdefault(key, index)
        self._shifts[key].setdefault(row[self._which], Counter())[breaks[0]] += work.people
        return True

    def work(self, problem: Problem) -> Iterator[tuple[int, Work | TableError]]:
        """Yields each shift's duties or error, with the index of its first row."""
        days = problem.calendar.days
        for key, breaks in self._shifts.items():
            _, work = key
            try:
                for duty, people in matched(work.shift, list(breaks.values())):
                    yield self._rows[key], work._replace(shift=duty, people=people)
            except TableError as fault:
                when = f"on {days[work.day]}, " if len(days) > 1 else ""
                yield self._rows[key], TableError(when + fault.message, fault.hint)

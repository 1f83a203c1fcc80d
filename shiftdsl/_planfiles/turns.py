"""Converts the head counts at staggered breaks into duties. A *turn* is one time for a break.

People take every break in the same order. If any matching keeps the limits on the work between
breaks, this one does.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from shiftdsl._basics.calendar import clock
from shiftdsl._basics.text import counted, listed, quoted
from shiftdsl._plan.rules import shift_text
from shiftdsl._planfiles.work import Work
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._tables.cells.headings import WHICH_BREAK
from shiftdsl._tables.cells.shift_values import read_people
from shiftdsl._tables.grid import TableError

Turns = Counter[tuple[int, int]]  # for one break: the people at each (offset, length)

_BREAK = re.compile(r"(?P<length>\d[^:]*?)(?: (?:un)?paid)? ?: ?(?P<turns>.+)")
_TURN = re.compile(r"(?P<start>[^(]+?) ?(?:\((?P<people>\d+)\))?")
_HOW_TO_WRITE = "write 15m: 10:00 (4), 10:15 (3); 30m: 12:00 (7)"


def written_turns(text: str) -> Iterator[list[tuple[str, int]]]:
    """Yields the turns of each break in a cell: `15m: 10:00 (4)` gives [("10:00 for 15m", 4)]."""
    for part in filter(None, map(str.strip, re.split(r"[;\n]", text.casefold()))):
        whole = _BREAK.fullmatch(part)
        turns = [_TURN.fullmatch(t.strip()) for t in whole["turns"].split(",")] if whole else []
        if not whole or not all(turns):
            raise TableError(f"{quoted(part)} does not say who goes when", _HOW_TO_WRITE)
        yield [
            (f"{turn['start']} for {whole['length']}", read_people(turn["people"] or "1"))
            for turn in filter(None, turns)
        ]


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
        resumed = 0
        for offset, minutes in sorted(taken):
            if offset < resumed:
                name = f"in {shift_text(shift)}, the break at {clock(shift.start + offset)}"
                raise TableError(f"{name} overlaps the one before it")
            resumed = offset + minutes
        yield shift._replace(breaks=tuple(sorted(taken))), people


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

    def __init__(self) -> None:
        self._shifts: dict[tuple[str, Work], dict[str, Turns]] = defaultdict(dict)
        self._rows: dict[tuple[str, Work], int] = {}

    def add(self, index: int, shift_number: str, which: str, work: Work) -> None:
        if len(work.shift.breaks) != 1 or not which:
            raise TableError(f"it needs one break, and its number under {quoted(WHICH_BREAK)}")
        key = shift_number, work._replace(shift=work.shift._replace(breaks=()), people=0)
        self._rows.setdefault(key, index)
        self._shifts[key].setdefault(which, Counter())[work.shift.breaks[0]] += work.people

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

"""The whole integer programme as an MPS or LP file, for any solver of a user's own."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from unicodedata import normalize

import numpy as np

from shiftdsl._basics.calendar import clock, duration_text
from shiftdsl._basics.errors import EngineError
from shiftdsl._problem.duties import Shift
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.arrays import Arrays, problem_arrays
from shiftdsl._solvers.common.head_counts import most_people
from shiftdsl._solvers.highs.form.linear_form import LinearForm
from shiftdsl._solvers.highs.form.people import columns_of
from shiftdsl._solvers.highs.form.shift_rules import add_shift_rules
from shiftdsl._solvers.highs.programme import Naming, Programme

_MOST_ENTRIES = 20_000_000
_LONGEST_WORD = 40  # of a user's; some readers take no name of more than 255 characters
# CBC takes HiGHS's short headings for variables, and then solves without whole numbers.
_LP_HEADINGS = {
    b"min": b"Minimize",
    b"st": b"Subject To",
    b"bounds": b"Bounds",
    b"bin": b"Binaries",
    b"gen": b"Generals",
    b"semi": b"",  # there are none
    b"end": b"End",
}


def programme_file(problem: Problem, suffix: str) -> bytes:
    """Returns the file, in the format that the suffix names: "mps" or "lp"."""
    arrays = problem_arrays(problem)
    columns = columns_of(most_people(arrays))
    if (size := arrays.worked_slots[arrays.option_shifts[columns.options]].sum()) > _MOST_ENTRIES:
        raise EngineError(
            f"the programme would have over {size:,} entries, and the limit is {_MOST_ENTRIES:,}\n"
            'narrow the templates, as with "start 06:00..10:00 every 1h"'
        )
    form = LinearForm(arrays, is_plain=True, is_exact=True)
    people = form.add_people(form.builder, columns)
    integers = np.append(form.integers(people), form.service.integers)
    if arrays.shifts_matter:
        integers = np.append(integers, add_shift_rules(form, columns, people.counts)[0])
    piece = form.builder.piece()
    programme = Programme(piece._replace(costs=piece.costs * float(problem.cost_unit)))
    programme.make_integer(integers)
    model, words = programme.highs.getLp(), _words(problem, arrays)
    model.model_name_ = _plain(problem.title, "shifts")
    model.col_names_ = _distinct(_names(form.builder.column_names, words))
    model.row_names_ = _distinct(_names(form.builder.row_names, words))
    programme.highs.passModel(model)
    # Some readers refuse a row without entries.
    is_idle = np.bincount(piece.rows, minlength=len(piece.low)) == 0
    idle = np.flatnonzero(is_idle & (piece.low <= 0) & (piece.high >= 0))
    programme.remove(idle[:0], idle, keeps_basis=False)
    with TemporaryDirectory(prefix="shiftdsl-") as scratch:
        programme.highs.writeModel(str(file := Path(scratch, f"programme.{suffix}")))
        lines = file.read_bytes().splitlines()
    return b"".join(_LP_HEADINGS.get(line, line) + b"\n" for line in lines)


def _words(problem: Problem, arrays: Arrays) -> dict[str, Callable[[int], str]]:
    """Returns, for each kind of subject that a row or a column has, how to write one."""
    calendar = problem.calendar
    roles = [_plain(name, f"role{n}") for n, name in enumerate(problem.role_names, 1)]

    def day(number: int) -> str:
        return calendar.days[number] if len(calendar.days) > 1 else ""

    def time(slot: int) -> str:
        return _digits(slot * calendar.slot_minutes)

    def slot(number: int) -> str:
        return f"{day(number % calendar.slot_count // calendar.slots_per_day)}_{time(number)}"

    def move(slots: int) -> str:
        way = "later" if slots > 0 else "earlier"
        return f"{duration_text(abs(slots) * calendar.slot_minutes)}_{way}"

    def option(number: int) -> str:
        template = problem.contract_of(number).templates[0]
        name = _plain(problem.templates[template].name, f"template{template + 1}")
        return f"{name}_{_shift_name(problem.shift_of(number))}"

    words: dict[str, Callable[[int], str]] = {
        "skill": roles.__getitem__,
        "role": roles.__getitem__,
        "day": day,
        "day_role": lambda number: f"{day(number // len(roles))}_{roles[number % len(roles)]}",
        "time": time,
        "slot": slot,
        "peak": lambda first: f"peak_{slot(first)}",
        "offset": lambda slots: f"after_{duration_text(slots * calendar.slot_minutes)}",
        "shift": lambda number: _shift_name(problem.shifts[number]),
        "option": option,
        "scenario": lambda number: _plain(problem.scenarios[number].name, f"scenario{number + 1}"),
        "job": lambda number: _plain(problem.jobs[number].name, f"job{number + 1}"),
        "move": move,
        "rank": lambda number: str(number + 1),
        "rule": lambda number: _plain(arrays.limits.rules[number].removeprefix("limits."), "rule"),
    }
    return {subject: cache(word) for subject, word in words.items()}


def _shift_name(shift: Shift) -> str:
    breaks = (f"_break{_digits(shift.start + offset)}" for offset, _ in shift.breaks)
    return f"{_digits(shift.start)}_{_digits(shift.start + shift.minutes)}{''.join(breaks)}"


def _digits(minutes: int) -> str:
    return clock(minutes).replace(":", "")


def _plain(name: str, otherwise: str) -> str:
    """Returns a user's name in the characters that every reader takes."""
    letters = normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9]+", "_", letters)[:_LONGEST_WORD].strip("_") or otherwise


def _names(blocks: Sequence[Naming], words: dict[str, Callable[[int], str]]) -> Iterator[str]:
    for stem, shape, subjects in blocks:
        parts = [
            map(words[subject], np.broadcast_to(numbers, shape).ravel().tolist())
            for subject, numbers in subjects.items()
        ]
        for own in zip([stem] * int(np.prod(shape)), *parts, strict=True):
            yield "_".join(filter(None, "_".join(own).split("_")))


def _distinct(names: Iterable[str]) -> list[str]:
    """Numbers the names that repeat. No other name has a full stop."""
    names, seen = list(names), Counter[str]()
    counts = Counter(names)

    def numbered(name: str) -> str:
        seen[name] += 1
        return f"{name}.{seen[name]}"

    return [name if counts[name] == 1 else numbered(name) for name in names]

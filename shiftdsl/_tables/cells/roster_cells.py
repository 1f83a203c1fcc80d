"""Reads a roster's cell under a day: a shift, a mark that the shift is worked, or a day off."""

import re
from collections.abc import Collection
from typing import NamedTuple

from shiftdsl._tables.cells.names import Names, is_a_day
from shiftdsl._tables.cells.shift_values import STRETCH, is_nothing, split_stretch
from shiftdsl._tables.cells.words import folded, says, word_set

CROSSES = word_set("x ×")  # worked or off: see `crosses_are_worked`
_TICKS = word_set(
    "✓ ✔ ✔️ ☑ ✅ √ ● • ■ █ ▇ * + 1 y yes on w work works working true ja oui si sí wahr"
)
_NOT_WORKED = word_set("0 / . ○ □ ☐ ░ ✗ ✘ ❌ false falsch nein non")
# Without dots, slashes or spaces: "A/L" is "al".
_ABSENT = word_set(
    "o n r do rd rdo ro al bh ph sl ml pl ul pto uto loa lwop fmla toil hol hols vac ooo nwd cp rtt"
)
_ABSENCE = word_set(
    "off rest free leave holiday holidays vacation sick sickness ill absent absence unavailable "
    "maternity paternity bereavement jury lieu frei urlaub krank feiertag abwesend repos congé "
    "congés maladie férié libre descanso vacaciones baja permiso riposo ferie malattia folga "
    "férias vrij verlof ziek ledig semester wolne urlop выходной отпуск 休 休み"
)
_PARTLY = word_set("half am pm morning afternoon part partial not cover")
_AROUND = " ,;:/|-–()[]"


class ShiftCell(NamedTuple):
    """A cell such as `early 06:00-14:00 (10:00 30m)`, split at its start and end times."""

    before: str
    times: tuple[str, str]
    after: str


def is_off(text: str) -> bool:
    return (
        is_nothing(text)
        or folded(text) in _NOT_WORKED
        or not text.strip("-–—_")
        or is_absence(text)
    )


def is_absence(text: str) -> bool:
    """Returns whether a cell is a word or a code for a day away, such as "Sick" or "A/L"."""
    if re.search(r"\d", text) or says(text, _PARTLY):
        return False
    return says(text, _ABSENCE) or re.sub(r"[ ./()-]", "", folded(text)) in _ABSENT


def is_mark(text: str) -> bool:
    return folded(text) in _TICKS or folded(text) in CROSSES


def crosses_are_worked(cells: Collection[str]) -> bool:
    """Returns whether an X marks a day worked. In a roster that also has ticks, it is a day off."""
    return not any(folded(text) in _TICKS for text in cells)


def shift_cell(text: str) -> ShiftCell | None:
    plain = folded(text.replace("\n", " ; "))
    match = None if is_a_day(text) else STRETCH.search(plain)
    if not match or re.search(r"\d$|\d[:.]$", plain[: match.start()]):
        return None
    if not (times := split_stretch(match[0])):
        return None
    return ShiftCell(
        plain[: match.start()].strip(_AROUND), times, plain[match.end() :].strip(_AROUND)
    )


def names_shift(text: str, names: Names) -> bool:
    is_code = bool(names.template_of_code(text)) and not (is_off(text) or is_mark(text))
    return is_code or names.template_index(text) is not None or shift_cell(text) is not None

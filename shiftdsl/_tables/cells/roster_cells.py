"""Reads a roster's cell under a day: a shift, a mark that the shift is worked, or a day off."""

import re
from collections.abc import Collection
from typing import NamedTuple

from shiftdsl._tables.cells.names import Names, is_a_day
from shiftdsl._tables.cells.shift_values import STRETCH, is_nothing, split_stretch
from shiftdsl._tables.cells.words import folded, word_set

CROSSES = word_set("x ×")  # worked or off: see `crosses_are_worked`
_TICKS = word_set(
    "✓ ✔ ✔️ ☑ ✅ √ ● • ■ █ ▇ * + 1 y yes on w work works working true ja oui si sí wahr"
)
_OFF = word_set(
    "0 o n / . ○ □ ☐ ░ ✗ ✘ ❌ false falsch rest rdo do r free leave holiday hol vacation vac pto "
    "al a/l sick absent unavailable frei urlaub krank nein repos congé non libre descanso "
    "vacaciones riposo ferie folga vrij ledig wolne выходной 休 休み"
) | {"day off", "off day", "rest day", "annual leave", "sick leave", "on leave", "time off"}
_AROUND = " ,;:/|-–()[]"


class ShiftCell(NamedTuple):
    """A cell such as `early 06:00-14:00 (10:00 30m)`, split at its start and end times."""

    before: str
    times: tuple[str, str]
    after: str


def is_off(text: str) -> bool:
    return is_nothing(text) or folded(text).strip("()") in _OFF or not text.strip("-–—_")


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

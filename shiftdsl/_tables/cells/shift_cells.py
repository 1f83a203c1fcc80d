"""Reads a typed plan's cells: times, lengths, head counts, marks for work, and days off."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from shiftdsl._basics.calendar import DAY_MINUTES, clock, duration_text
from shiftdsl._basics.limits import MAX_PEOPLE
from shiftdsl._basics.text import listed, quoted
from shiftdsl._tables.cells.headings import HOUR_UNITS, MINUTE_UNITS
from shiftdsl._tables.cells.names import Names, is_a_day
from shiftdsl._tables.cells.times import (
    NEXT_DAY,
    UNTIL,
    Notation,
    clock_digits,
    decimal_hours,
    dotted_clock,
    read_stamp,
    read_time,
    share_of_day,
)
from shiftdsl._tables.cells.words import folded, is_empty, says, word_set
from shiftdsl._tables.grid import TableError, read_number

Row = Sequence[str]

HOUR_WORDS = "|".join([*HOUR_UNITS, "hr"])
MINUTE_WORDS = "|".join([*MINUTE_UNITS, "minute", "'"])

_ROUNDING_MINUTES = 0.25  # 8.33 hours are 8h20m
_AMOUNT = r"\d{1,4}(?:[.,]\d{1,9})?"
_DURATION = re.compile(
    rf"(?:(?P<hours>{_AMOUNT}) ?(?:{HOUR_WORDS})\.?)? ?"
    rf"(?:(?P<minutes>\d{{1,4}}) ?(?P<unit>{MINUTE_WORDS})?\.?)?"
)
WORD_END = r"(?![\w']|[:.]\d)"
TIME = (
    r"(?:\d{1,4}(?:[:.h]\d\d?(?::\d\d)?)?(?: ?(?:[ap]\.?m\.?|uhr|h)|[ap])?|noon|midday|midnight)"
    rf"{WORD_END}(?! (?:{MINUTE_WORDS}|hours?|hrs?)\b)"
)
STRETCH = re.compile(rf"(?P<start>{TIME})(?:{UNTIL.pattern})(?P<end>{TIME})")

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
    "férias vrij verlof ziek ledig semester wolne urlop выходной отпуск 休 休み "
    "festivo vakantie permesso sjuk cancelled canceled"
)
_HOURS_AWAY = re.compile(r"(?<=[^\W\d]{2}) (?:\([\d.,]+ ?h?\)|[\d.,]+ ?h)$")  # "AL (7.5)"
_PARTLY = word_set("half am pm morning afternoon part partial not cover")
_AROUND = " ,;:/|-–()[]"


def is_nothing(text: str) -> bool:
    """Returns whether a cell is empty, "n/a" or "no break". `read_people` is stricter."""
    return is_empty(text) or folded(text) in ("n/a", "no break", "no breaks")


def says_half_of_day(text: str) -> bool:
    return bool(re.search(r"\d ?[ap]|noon|mid", folded(text)))


def read_people(text: str) -> int:
    if is_empty(text):
        return 0
    readings = {read_number(text), read_number(text, ",")} - {None}
    number = readings.pop() if len(readings) == 1 else None
    if number is None or number < 0 or not number.is_integer():
        raise TableError(f"{quoted(text)} is not a number of people", "write a whole number")
    if number > MAX_PEOPLE:
        raise TableError(f"{quoted(text)} is past the limit of {MAX_PEOPLE:,} people")
    return int(number)


def split_stretch(text: str) -> tuple[str, str] | None:
    """Splits `6-14` or `6:00am to 2pm` into its start and end, both as text."""
    stamp = read_stamp(text)
    if stamp and stamp.start is not None and stamp.end is not None and says_half_of_day(text):
        # In "1-9pm" the "pm" applies to the start too, so both are given their am or pm.
        return _with_half(stamp.start), _with_half(stamp.end)
    if stamp and stamp.date and not re.fullmatch(r"\d\d?\.\d\d?\W+\d\d?\.\d\d?", text):
        is_stretch = stamp.start is not None and stamp.end is not None
        return (clock(stamp.start or 0), clock(stamp.end or 0)) if is_stretch else None
    parts = UNTIL.split(folded(text))
    if len(parts) == 2 and all(re.search(r"\d|noon|mid", part) for part in parts):
        return parts[0], parts[1]
    return None


def _with_half(minutes: int) -> str:
    hour, minute = divmod(minutes % DAY_MINUTES, 60)
    return f"{hour % 12 or 12}:{minute:02}{'am' if hour < 12 else 'pm'}"


def _readings(text: str, notations: Sequence[Notation]) -> list[int]:
    """Returns the different times, in whole minutes, that a number has in these notations."""
    moments = (notation(float(text.replace(",", "."))) for notation in notations)
    exact = [moment.seconds / 60 for moment in moments if moment]
    return sorted({round(each) for each in exact if abs(each - round(each)) < _ROUNDING_MINUTES})


class ShiftValues:
    """Reads times and lengths. The slot length settles ambiguous ones, and `notes` says so."""

    def __init__(self, slot_minutes: int, notes: list[str]) -> None:
        self._slot_minutes = slot_minutes
        self.notes = notes

    def time(self, text: str) -> int:
        """Reads `6:30`, `6.30`, `0630`, `6h30`, `6:30am` or `6` as minutes from midnight."""
        plain = NEXT_DAY.sub("", folded(text))
        minutes: int | None
        if match := re.fullmatch(r"([012]?\d[0-5]\d) ?(?:h|hrs)?", plain):
            (minutes,) = _readings(match[1], [clock_digits])
        elif re.fullmatch(r"[012]?\d(?:[.,]\d{1,20})?", plain):
            minutes = self._hours(plain, is_time=True)
        else:
            minutes = read_time(plain)
        if minutes is None:
            raise TableError(f"{quoted(text)} is not a time", "write it as 06:30")
        return minutes

    def duration(self, text: str, unit: str | None, most_hours: int) -> int:
        """Reads a length as minutes. A bare number is in `unit`.

        Without a unit, a number up to `most_hours` is hours, and a larger one is minutes.
        """
        plain = folded(text)
        minutes = None
        if match := re.fullmatch(r"(\d{1,4}):([0-5]\d)(?::00)?", plain):
            minutes = int(match[1]) * 60 + int(match[2])
        elif re.fullmatch(_AMOUNT, plain):
            amount = Fraction(plain.replace(",", "."))
            if unit == "hours" or (unit is None and amount <= most_hours):
                minutes = self._hours(plain, is_time=False)
            elif amount.denominator == 1:
                minutes = int(amount)
        elif (match := _DURATION.fullmatch(plain)) and (match["hours"] or match["unit"]):
            hours = self._hours(match["hours"] or "0", is_time=False)
            minutes = hours + int(match["minutes"] or 0)
        if minutes is None:
            raise TableError(f"{quoted(text)} is not a length of time", "write it as 7h30m or 45m")
        return minutes

    def _hours(self, text: str, is_time: bool) -> int:
        """Reads `8.30` or `8.5` as minutes. `8.50` may be 8:30 or 8:50, so the slots decide."""
        decimals = len(text.replace(",", ".").partition(".")[2])
        notations: list[Notation] = [decimal_hours]
        if decimals == 2 or (is_time and decimals < 2):
            notations.append(dotted_clock)
        if is_time and float(text.replace(",", ".")) < 1:
            notations.append(share_of_day)
        readings = _readings(text, notations)
        likely = [minutes for minutes in readings if minutes % 5 == 0] or readings
        if len(likely) == 1:
            return likely[0]
        written = clock if is_time else duration_text
        on_grid = [minutes for minutes in likely if minutes % self._slot_minutes == 0]
        if len(on_grid) == 1:
            self.notes.append(f"{quoted(text)} was read as {written(on_grid[0])}.")
            return on_grid[0]
        meanings = listed(map(written, likely), "or")
        complaint = f"could be {meanings}" if likely else "is no whole number of minutes"
        raise TableError(f"{quoted(text)} {complaint}", f"write it as {written(6 * 60 + 30)}")


class ShiftCell(NamedTuple):
    """A cell such as `early 06:00-14:00 (10:00 30m)`, split at its start and end times."""

    before: str
    times: tuple[str, str]
    after: str


def plain_time(text: str) -> int | None:
    """Reads a time in any notation, where its slots and its errors do not matter."""
    with suppress(TableError):
        return ShiftValues(1, []).time(text)
    return None


def is_off(text: str) -> bool:
    is_blank = is_nothing(text) or not text.strip("-–—_")
    return is_blank or folded(text) in _NOT_WORKED or is_absence(text)


def is_absence(text: str) -> bool:
    """Returns whether a cell is a word or a code for a day away, such as "Sick" or "A/L"."""
    text = _HOURS_AWAY.sub("", text)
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
    is_dated = is_a_day(text) or re.match(r"\d{4}-\d\d-\d\d ", plain)
    match = None if is_dated else STRETCH.search(plain)
    if not match or re.search(r"\d$|\d[:.]$", plain[: match.start()]):
        return None
    if not (times := split_stretch(match[0])):
        return None
    before, after = plain[: match.start()], plain[match.end() :]
    return ShiftCell(before.strip(_AROUND), times, after.strip(_AROUND))


def names_shift(text: str, names: Names) -> bool:
    is_code = bool(names.template_of_code(text)) and not (is_off(text) or is_mark(text))
    return is_code or names.template_index(text) is not None or shift_cell(text) is not None

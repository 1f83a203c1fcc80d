"""Spells out the days of a row that has only weekdays' initials, or the numbers of a month."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import groupby, pairwise

from shiftdsl._basics.calendar import WEEKDAYS
from shiftdsl._language.spec import PlanLines
from shiftdsl._tables.cells.words import folded, month_words, weekday_words, weekdays_in_turn
from shiftdsl._tables.grid import Sheet, cell_text

_LEAST_INITIALS, _LEAST_NUMBERS = 5, 14  # fewer may be codes or head counts
_TITLE_ROWS = 10
_MONTH_AND_YEAR = re.compile(r"(?<!\d\W)\b([^\W\d]{3,})\W+(?:year\W+)?(20\d\d)\b")


def month_of(sheet: Sheet, lines: PlanLines) -> date | None:
    """Returns the first day of the one month that a sheet's titles name, or else `dates`."""
    titles = [sheet.name, *(" ".join(map(cell_text, row)) for row in sheet.rows[:_TITLE_ROWS])]
    named = (pair for title in titles for pair in _MONTH_AND_YEAR.findall(folded(title[:200])))
    found = {
        date(int(year), month_words()[word], 1) for word, year in named if word in month_words()
    }
    if not found and lines.dates:
        found = {when.replace(day=1) for when in lines.dates}
    return found.pop() if len(found) == 1 else None


def spell_out_days(rows: Sequence[list[str]], month: date | None, notes: list[str]) -> None:
    """Below the first row of weekdays, it changes only a repeat of that row: others hold codes."""
    first: Sequence[str] = ()
    for row in (row for row in rows if len(row) >= _LEAST_INITIALS):
        filled = [(column, text) for column, text in enumerate(row) if text]
        for is_short, run in groupby(filled, lambda cell: len(cell[1].rstrip(".")) < 4):
            columns, texts = zip(*run, strict=True)
            if is_short and len(texts) >= _LEAST_INITIALS:
                weekdays = _weekdays(texts) if first in ((), texts) else []
                first = texts if weekdays else first
                for at, day in _dates(texts, month, notes) or weekdays:
                    row[columns[at]] = day
        if not first and len({*map(folded, row)} & weekday_words()) >= _LEAST_INITIALS:
            first = tuple(row)


def _dates(texts: Sequence[str], month: date | None, notes: list[str]) -> list[tuple[int, str]]:
    numbers = [(at, int(t.rstrip("."))) for at, t in enumerate(texts) if t.rstrip(".").isdecimal()]
    if not month or len(numbers) < _LEAST_NUMBERS or not 0 < numbers[0][1] <= numbers[-1][1] < 32:
        return []
    if any(after != before + 1 for (_, before), (_, after) in pairwise(numbers)):
        return []
    notes.append(f"The numbered days were read as those of {month:%B %Y}.")
    days = ((at, month + timedelta(number - 1)) for at, number in numbers)
    return [(at, str(when)) for at, when in days if when.month == month.month]


def _weekdays(texts: Sequence[str]) -> list[tuple[int, str]]:
    """Other short headings, such as "No" and "Hrs", may stand before and after the days."""
    if not any(len(text) == 1 or "ª" in text for text in texts) or len(set(texts)) < 4:
        return []
    spans = (range(first, len(texts) - cut) for first in range(3) for cut in range(5))
    for span in sorted(spans, key=len, reverse=True):
        if len(span) >= _LEAST_INITIALS and (days := weekdays_in_turn([texts[n] for n in span])):
            return [(at, WEEKDAYS[day]) for at, day in zip(span, days, strict=True)]
    return []

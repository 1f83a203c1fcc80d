"""Reads the lengths of calls, in the unit that their heading or their cells show."""

import re
from collections.abc import Sequence
from statistics import median

from shiftdsl._basics.text import number_text, quoted
from shiftdsl._demand.reading import Findings
from shiftdsl._demand.selection import Selection
from shiftdsl._demand.values import Values
from shiftdsl._language.spec import Traffic
from shiftdsl._tables.cells.headings import seconds_of_unit
from shiftdsl._tables.cells.words import is_missing
from shiftdsl._tables.columns.timed_layout import Column
from shiftdsl._tables.grid import Cell, TableError, cell_text

_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d{0,3}):([0-5]\d(?:\.\d+)?)(?: ?[Aa][Mm])?")
_WITH_UNITS = re.compile(r"(?:(\d+) ?h ?)?(?:(\d+(?:\.\d+)?) ?m(?:in)? ?)?(?:(\d+) ?s(?:ec)?)?")
_HOUR = 3600
_SHORTEST_MEAN, _LONGEST_MEAN, _LONGEST_IN_A_SLOT = 15, _HOUR, 3 * _HOUR


class HandleTimes:
    """`columns` add up, as talk, hold and wrap-up do."""

    def __init__(self, selection: Selection, findings: Findings) -> None:
        self._values = Values(selection.layout, selection.handles, selection.file.decimal)
        self._table, self._findings = selection.table, findings
        self._known: dict[int, dict[Cell, float]] = {}
        self._units: dict[int, tuple[float, float]] = {}

    def of(self, row: int, columns: Sequence[Column]) -> float:
        """Returns a row's seconds, or 0 if its cells are empty."""
        return sum(self._seconds(row, column) for column in columns)

    def needed(self, row: int, columns: Sequence[Column]) -> float:
        if seconds := self.of(row, columns):
            return seconds
        message = f"{self._table.place(row, columns[0].index)} has calls but no handle time"
        raise TableError(message, "fill it in, or give one for all: `handle 3m`", "handle")

    def _seconds(self, row: int, column: Column) -> float:
        if column.index not in self._known:
            self._known[column.index], self._units[column.index] = {}, self._units_of(column)
        known, cell = self._known[column.index], self._table.rows[row][column.index]
        if cell not in known:
            of_numbers, of_clocks = self._units[column.index]
            if (seconds := _written_seconds(cell, _CLOCK)) is not None:
                known[cell] = seconds * of_clocks
            elif is_missing(cell) or (seconds := _written_seconds(cell, _WITH_UNITS)):
                known[cell] = seconds or 0
            else:
                known[cell] = (self._values.number(cell, row, column.index) or 0) * of_numbers
        return known[cell]

    def _units_of(self, column: Column) -> tuple[float, float]:
        """Returns the seconds of a bare 1, and the factor for a cell with colons."""
        name = f"{self._table.column_word} {column.label}"
        unit, seconds = seconds_of_unit(" ".join(reversed(column.names)))
        if seconds != 1:
            self._findings.fact("handle", f"{name} is in {unit}")
        if example := self._mistaken_for_hours(column):
            meant = example.rpartition(":")[0].lstrip("0")
            message = f"{quoted(example)} in {name} is read as the minutes and seconds {meant}"
            self._findings.warn(message, f"a spreadsheet takes {meant} for hours: type 0:{meant}")
            return seconds, 1 / 60
        return seconds, 60 if re.search(r"(?i)h\]?:mm(?!:s)", column.title) else 1

    def _mistaken_for_hours(self, column: Column) -> str | None:
        """Returns a cell to quote, if the calls all last whole minutes, and mostly over an hour.

        A hold of 0:30 is under an hour even so, and goes by the columns beside it.
        """
        lengths = {
            own.index: {
                cell_text(cell): seconds
                for cell in self._table.distinct(own.index)
                if (seconds := _written_seconds(cell, _CLOCK)) and cell_text(cell).count(":") == 2
            }
            for own in (column, *self._values.columns)
        }
        is_whole = not any(n % 60 for own in lengths.values() for n in own.values())
        is_long = any(own and median(own.values()) >= _HOUR for own in lengths.values())
        return next(iter(lengths[column.index]), None) if is_whole and is_long else None


def _written_seconds(cell: Cell, form: re.Pattern[str]) -> float | None:
    if not isinstance(cell, str) or not (match := form.fullmatch(cell)):
        return None
    hours, minutes, seconds = (float(part or 0) for part in match.groups())
    return (hours % 12 if cell[-2:].lower() == "am" else hours) * _HOUR + minutes * 60 + seconds


def check_handle_times(traffic: Traffic, findings: Findings) -> None:
    slots = [(calls, seconds) for calls, seconds in zip(*traffic, strict=True) if calls]
    if not slots:
        return
    mean = sum(calls * seconds for calls, seconds in slots) / sum(calls for calls, _ in slots)
    longest = max(seconds for _, seconds in slots)
    if mean < _SHORTEST_MEAN:
        hint = 'if those are minutes, head the column "AHT (min)", or write `handle 3m`'
        findings.warn(f"its calls take only {number_text(round(mean, 2))} s on average", hint)
    elif mean > _LONGEST_MEAN or longest > _LONGEST_IN_A_SLOT:
        hint = "a handle time is that of one call, and no total: check it and its unit"
        findings.warn(f"its calls take up to {number_text(round(longest / _HOUR, 1))} h each", hint)

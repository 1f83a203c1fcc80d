"""Reads the chosen columns' cells as numbers or as lengths of calls, and refuses any others."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import itemgetter
from statistics import median

from shiftdsl._basics.text import listed, number_text, quoted
from shiftdsl._demand.reading import Findings
from shiftdsl._demand.selection import Selection
from shiftdsl._language.spec import Calls, Traffic
from shiftdsl._tables.cells.headings import seconds_of_unit
from shiftdsl._tables.cells.words import SUM, is_empty, is_missing, says
from shiftdsl._tables.columns.timed_layout import Column
from shiftdsl._tables.grid import Cell, TableError, cell_text, read_number

_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_LARGEST = 1e12
# Spreadsheets often store 3 as 3.0000000000000004, which must not round up to 4 people.
NOISE = 1e-9

_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d{0,3}):([0-5]\d(?:\.\d+)?)(?: ?[Aa][Mm])?")
_WITH_UNITS = re.compile(r"(?:(\d+) ?h ?)?(?:(\d+(?:\.\d+)?) ?m(?:in)? ?)?(?:(\d+) ?s(?:ec)?)?")
_HOUR = 3600
_SHORTEST_MEAN, _LONGEST_IN_A_SLOT = 15, 3 * _HOUR


class Values:
    """The cells of one table as numbers; None stands for an empty cell."""

    def __init__(self, selection: Selection, columns: Sequence[Column]) -> None:
        self.layout, self.table, self.columns = selection.layout, selection.table, columns
        self.decimal: str | None = selection.file.decimal
        self.example: str | None = None  # how an ambiguous cell was read: "1,500 is 1.5"
        self._known: dict[Cell, float | None] = {}

    def numbers(self, rows: Sequence[int], column: int) -> list[float | None]:
        cells = list(map(itemgetter(column), map(self.table.rows.__getitem__, rows)))
        known = self._known
        for row, cell in zip(rows, cells, strict=True):
            if cell not in known:
                known[cell] = self.number(cell, row, column)
        return list(map(known.__getitem__, cells))

    def number(self, cell: Cell, row: int, column: int) -> float | None:
        decimal = self.decimal
        if not decimal and isinstance(cell, str) and _EITHER_MARK.fullmatch(cell):
            decimal = self._shown_mark or self._refuse_either(cell, row, column)
            self.example = f"{cell} is {read_number(cell, decimal):g}"
        value = read_number(cell, decimal or ".")
        if value is None and not decimal:
            value = read_number(cell, ",")
        if value is not None and -NOISE < value < _LARGEST:
            return max(value, 0)
        if is_empty(cell):
            return None
        raise self._refusal(cell_text(cell), value, self.table.place(row, column))

    @cached_property
    def _shown_mark(self) -> str | None:
        """The decimal mark used in the chosen columns, or else in the others. None if unclear."""
        others = [c for c in self.layout.others if c not in self.layout.day_columns]
        for columns in ([column.index for column in self.columns], others):
            marks = _marks(cell for column in columns for cell in self.table.distinct(column))
            if marks:
                return marks.pop() if len(marks) == 1 else None
        return "." if self.table.sheet.separator == "," else None

    def _refuse_either(self, cell: str, row: int, column: int) -> str:
        point, comma = (f"{read_number(cell, mark):g}" for mark in ".,")
        raise TableError(
            f"{self.table.place(row, column)} has {quoted(cell)}, which may be {point} or {comma}",
            f'add `decimal "."` for {point}, or `decimal ","` for {comma}',
            "decimal",
        )

    def _refusal(self, text: str, value: float | None, place: str) -> TableError:
        found = f"{place} has {quoted(text)}"
        if value is not None:
            fault = "negative" if value < 0 else "far too large"
            return TableError(f"{found}, which is {fault}", "mend that cell")
        if text.startswith("="):
            message = f"{place} has a formula that was never computed: {quoted(text)}"
            return TableError(message, "open the file in your spreadsheet, and save it again")
        if text.startswith("#"):
            return TableError(f"{found}, a spreadsheet's error", "mend its formula, or put 0")
        if self.decimal and _marks([text]):
            message = f'{found}, which is no number with `decimal "{self.decimal}"`'
            return TableError(message, "mend that cell, or that line", "decimal")
        return TableError(f"{found}, which is not a number", "put a plain number there, or 0")


def _marks(cells: Iterable[Cell]) -> set[str]:
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            text = cell.rstrip("% ")
            fitting = [mark for mark in ".," if read_number(text, mark) is not None]
            marks.update(fitting if len(fitting) == 1 else ())
    return marks


class HandleTimes:
    """`columns` add up, as talk, hold and wrap-up do."""

    def __init__(self, selection: Selection) -> None:
        self._values = Values(selection, selection.handles)
        self._selection, self._table = selection, selection.table
        self._findings = selection.findings
        self._known: dict[int, dict[Cell, float]] = {}
        self._units: dict[int, tuple[float, float]] = {}

    def of(self, row: int, columns: Sequence[Column]) -> float:
        """Returns a row's seconds, or 0 if its cells are empty."""
        return sum(self._seconds(row, column) for column in columns)

    def work(self, row: int, columns: Sequence[Column], calls: float) -> float:
        """Returns the seconds of all the calls of an interval."""
        if seconds := self.of(row, columns):
            return seconds if self._are_totals else calls * seconds
        message = f"{self._table.place(row, columns[0].index)} has calls but no handle time"
        raise TableError(message, "fill it in, or give one for all: `handle 3m`", "handle")

    @cached_property
    def _are_totals(self) -> bool:
        """Whether "Total talk" is that of all of a row's calls. It may be one call's, in all."""
        columns, rows = self._values.columns, self._selection.rows
        if not all(says(column.title, SUM) for column in columns):
            return False
        each = ([self._seconds(row, column) for row in rows] for column in columns)
        if are_long := any(median([*filter(None, own)] or [0]) > _HOUR / 3 for own in each):
            names = listed(dict.fromkeys(column.label for column in columns))
            self._findings.note(f"the time in {names} is read as that of all of a row's calls")
        return are_long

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
        may_be_long = unit == "hours" or says(column.title, SUM)
        if not may_be_long and (example := self._mistaken_for_hours(column)):
            meant = re.sub(r"^0+(?=\d)", "", example.rpartition(":")[0])
            message = f"{quoted(example)} in {name} is read as the minutes and seconds {meant}"
            hint = f'type 0:{meant:0>5}, or head the column "AHT (hours)" if calls last so long'
            self._findings.warn(message, f"a spreadsheet takes {meant} for hours: {hint}")
            return seconds, 1 / 60
        return seconds, 60 if re.search(r"(?i)h\]?:mm(?!:s)", column.title) else 1

    @cached_property
    def _clock_lengths(self) -> dict[int, dict[str, float]]:
        """For each column, the seconds of its cells that are written as h:mm:ss."""
        return {
            column.index: {
                cell_text(cell): seconds
                for cell in self._table.distinct(column.index)
                if (seconds := _written_seconds(cell, _CLOCK)) and cell_text(cell).count(":") == 2
            }
            for column in self._values.columns
        }

    def _mistaken_for_hours(self, column: Column) -> str | None:
        """Returns a cell to quote, if the calls all last whole minutes, and up to an hour or more.

        A hold of 0:30 is under an hour even so, and goes by the columns beside it.
        """
        lengths = self._clock_lengths
        is_whole = not any(n % 60 for own in lengths.values() for n in own.values())
        each = (own.values() for own in lengths.values() if own)
        usual = _HOUR if "h:mm" in column.title else _HOUR / 2
        is_long = any(median(own) >= usual and max(own) >= _HOUR for own in each)
        return next(iter(lengths[column.index]), None) if is_whole and is_long else None


def _written_seconds(cell: Cell, form: re.Pattern[str]) -> float | None:
    if not isinstance(cell, str) or not (match := form.fullmatch(cell)):
        return None
    hours, minutes, seconds = (float(part or 0) for part in match.groups())
    return (hours % 12 if cell[-2:].lower() == "am" else hours) * _HOUR + minutes * 60 + seconds


def check_handle_times(traffic: Traffic, rules: Calls, findings: Findings) -> None:
    slots = [(calls, seconds) for calls, seconds in zip(*traffic, strict=True) if calls]
    if not slots:
        return
    mean = sum(calls * seconds for calls, seconds in slots) / sum(calls for calls, _ in slots)
    longest = max(seconds for _, seconds in slots)
    if mean < _SHORTEST_MEAN:
        hint = 'if those are minutes, head the column "AHT (min)", or write `handle 3m`'
        findings.warn(f"its calls take only {number_text(round(mean, 2))} s on average", hint)
    elif mean > (_HOUR if rules.handle_seconds else _HOUR / 2) or longest > _LONGEST_IN_A_SLOT:
        hint = "a handle time is that of one call, and no total: check it and its unit"
        findings.warn(f"its calls take up to {number_text(round(longest / _HOUR, 1))} h each", hint)

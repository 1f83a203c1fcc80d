"""The layout of a timed table: each column's role and name, and the day of each cell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from shiftdsl._basics.text import quoted
from shiftdsl._tables.cells import words
from shiftdsl._tables.cells.dates import DayReader, WrittenDay, are_surely_days, day_of, merge_days
from shiftdsl._tables.columns.kinds import ColumnRole, Kind, column_role
from shiftdsl._tables.grid import SAMPLE_SIZE, Cell, TableError, cell_text, is_value, read_number
from shiftdsl._tables.structure.timed_table import LogTable, TimedTable

# The kinds of column that may be demand, the best evidence first.
DEMAND_KINDS: tuple[Kind, ...] = ("people", "calls", "items", "numbers")
_END_OF_NIGHT = 8 * 60
_UNIT = re.compile(r"[(\[]?(?:#|%|s|secs?|mins?|h|(?:hh?:)?mm:ss)[)\]]?")  # in a row of its own
_OF_AN_INDEX = re.compile(r"(?i)|#|no\.?|nr\.?|id|index|row|unnamed: 0")


@dataclass(frozen=True)
class Column:
    index: int
    number: int  # in the file
    names: tuple[str, ...]  # its headings, the nearest first, without those that are days
    headings: tuple[Cell, ...]  # one for each of the layout's heading rows
    day: WrittenDay | None
    holds_numbers: bool

    @property
    def title(self) -> str:
        return " ".join(self.names[0].split()) if self.names else ""

    @property
    def label(self) -> str:
        """The column as a spec would refer to it: its quoted heading, or else its number."""
        name = self.title or (self.day and self.day.text)
        return quoted(name.replace('"', '""')) if name else str(self.number)


class TimedLayout:
    def __init__(self, table: TimedTable, day_names: Sequence[str]) -> None:
        self.table = table
        self.days = DayReader(day_names)
        self.others = table.others
        self.heading_rows = table.heading_rows(self.days)
        self.day_columns = self._find_day_columns()
        self._numeric = [c for c in self.others if self._holds_numbers(c)]
        self.columns = self._describe_columns()
        self._indexes: dict[int, dict[str, list[int]]] = {}

    def of_kind(self, *kinds: str) -> list[Column]:
        return [self.columns[index] for index, role in self.roles.items() if role.kind in kinds]

    def heading(self, column: int) -> str:
        cells = (self.table.rows[row][column] for row in self.heading_rows)
        return next((cell_text(cell) for cell in cells if cell != ""), "")

    @cached_property
    def row_days(self) -> list[WrittenDay | None]:
        """The day of each row. A day that is written once applies until the next one."""
        table = self.table
        found: list[WrittenDay | None] = [None] * len(table.rows)
        sections = self._sections()
        current: dict[int, WrittenDay] = {}
        readers = {column: self._day_cells(column) for column in self.day_columns}
        merged: dict[tuple[object, ...], WrittenDay | None] = {}
        for row, (stamp, cells) in enumerate(zip(table.stamps, table.rows, strict=True)):
            if row in sections:
                current = {-1: sections[row]}
            if not stamp:
                continue
            for column, reader in readers.items():
                if (cell := cells[column]) != "":
                    current[column] = reader[cell]
            early = (stamp.start or 0) < _END_OF_NIGHT
            key = (stamp.date, stamp.weekday, early, *current.values())
            if key not in merged:
                own = day_of(stamp, cells[table.times.column])
                merged[key] = merge_days(own, list(current.values()), early)
            found[row] = merged[key]
            if stamp.date or stamp.weekday:
                # Some exports date only the first time of each day.
                current = current if readers else {-1: found[row] or current[-1]}
        return found

    @cached_property
    def written_days(self) -> dict[WrittenDay, str]:
        """Each day in the table, with the place where it first appears, such as `row 7`."""
        table = self.table
        first = dict(zip(reversed(self.row_days), range(len(table.rows) - 1, -1, -1), strict=True))
        in_order = sorted(first, key=first.__getitem__)
        places = {day: table.place(first[day]) for day in in_order if day}
        for column in self.columns:
            if column.day:
                places.setdefault(column.day, f"{table.column_word} {column.number}")
        return places

    @cached_property
    def roles(self) -> dict[int, ColumnRole]:
        """The role of each column, except the time columns."""
        return {index: self._role(self.columns[index]) for index in self.others}

    def _role(self, column: Column) -> ColumnRole:
        table, cells = self.table, self.table.sample(column.index)
        names = column.names or [self._title_of_days(column)]
        own, *higher = (column_role(name, cells) for name in names)
        if own.kind == "numbers":
            # An upper heading, such as "Calls" over a row of queues, may say what is counted.
            own = next((role for role in higher if role.kind in DEMAND_KINDS[:-1]), own)
        is_key = column.index < table.times.column and not table.across
        if is_key and own.kind == "numbers" and len(table.distinct(column.index, 2)) == 1:
            return ColumnRole("codes", "it is the same in every row")
        return own

    def _title_of_days(self, column: Column) -> str:
        """Returns the table's title for a day's column, if that title says it counts people."""
        rows = self.table.sheet.rows[:1] if column.day else ()
        cells = self.table.sample(column.index)
        titles = (cell_text(row[0]) for row in rows if row.count("") == len(row) - 1)
        return next((title for title in titles if column_role(title, cells).kind == "people"), "")

    def labels(self, column: int) -> list[Cell]:
        """Returns a column's cells in the body. A label written once per block is filled down."""
        cells = [row[column] for row in self.table.body_rows]
        if self._heads_blocks(cells):
            for index, cell in enumerate(cells):
                cells[index] = cells[index - 1] if cell == "" else cell
        return cells

    def rows_by_label(self, column: int) -> dict[str, list[int]]:
        """Returns the body's rows, grouped by the name key of their cell in a column."""
        if column not in self._indexes:
            cells = self.labels(column)
            index_of: dict[str, list[int]] = {}
            rows_of = {cell: index_of.setdefault(words.name_key(cell), []) for cell in set(cells)}
            for row, cell in zip(self.table.body, cells, strict=True):
                rows_of[cell].append(row)
            self._indexes[column] = index_of
        return self._indexes[column]

    def _heads_blocks(self, cells: list[Cell]) -> bool:
        """Returns whether labels stand only where the times begin again, as in a pivot table."""
        if cells[0] == "" or "" not in cells or isinstance(self.table, LogTable):
            return False
        starts = [stamp.start or 0 for stamp in self.table.stamps if stamp]
        steps = zip(cells[1:], pairwise(starts), strict=True)
        return all(cell == "" or now <= before for cell, (before, now) in steps)

    def _day_cells(self, column: int) -> dict[Cell, WrittenDay]:
        """Returns each cell's day. Other text is kept as a label, and refused only if used."""
        serials = words.says(self.heading(column), words.DAY)
        return {
            cell: self.days.read(cell, serials) or WrittenDay(None, "", cell_text(cell))
            for cell in self.table.distinct(column)
        }

    def _find_day_columns(self) -> list[int]:
        """Returns at most one column of dates and one of weekdays, or else one of day labels."""
        dated, named, labelled = [], [], []
        for column in self.others:
            cells = self.table.distinct(column, SAMPLE_SIZE)
            title = self.heading(column)
            titled = words.says(title, words.DAY)
            days = [day for cell in cells if (day := self.days.read(cell, serials=titled))]
            if days and 2 * len(days) >= len(cells):
                if any(day.date for day in days):
                    dated += [] if words.says(title, words.OTHER_DATE) else [column]
                elif titled or are_surely_days(days):
                    named.append(column)
            elif len(cells) > 1 and words.name_key(title) in words.DAY | {"day_of_week"}:
                labelled.append(column)
        if any(stamp and stamp.date for stamp in self.table.stamps[:SAMPLE_SIZE]):
            dated = labelled = []
        return [*self._own_dates(dated), *named[:1]] or labelled[:1]

    def _own_dates(self, columns: list[int]) -> list[int]:
        """Picks the column with the rows' own dates, not the date of the week or the export."""
        if isinstance(self.table, LogTable):
            # A log may have other dates, such as birthdays. Prefer the one just before the time.
            columns = [c for c in columns if not words.says(self.heading(c), words.END)]
            columns = (
                [c for c in columns if c == self.table.times.column - 1]
                or [c for c in columns if words.name_key(self.heading(c)) in words.DAY]
                or columns
            )
        most = max((len(self.table.distinct(column)) for column in columns), default=0)
        columns = [column for column in columns if len(self.table.distinct(column)) == most]
        plain = [c for c in columns if words.name_key(self.heading(c)) in words.DAY]
        starting = [c for c in columns if words.words_of(self.heading(c)) == ("start", "date")]
        columns = plain or starting or columns
        if len({tuple(self.table.distinct(column)) for column in columns}) > 1:
            one, other = (self.table.column_numbers[column] for column in columns[:2])
            word = self.table.column_word
            message = f"{word}s {one} and {other} hold different dates"
            raise TableError(message, f'title the {word} that counts "Date"')
        return columns[:1]

    def _sections(self) -> dict[int, WrittenDay]:
        """Returns the rows that name the day of the rows under them, each with that day."""
        if self.day_columns or any(column.day for column in self.columns):
            return {}
        found = {}
        for row in self.table.margins:
            cells = (cell for cell in self.table.rows[row] if cell != "")
            if row < self.table.body[-1] and (day := self.days.read(next(cells, ""))):
                found[row] = day
        return found if any(row > self.table.body[0] for row in found) else {}

    def _holds_numbers(self, column: int) -> bool:
        cells = self.table.distinct(column, SAMPLE_SIZE)
        if column in self.day_columns or not cells or 4 * sum(map(is_value, cells)) < len(cells):
            return False
        # Leave out the row index (0, 1, 2, ...) that a database or a data frame puts first.
        numbers = list(map(read_number, cells))
        counts = len(cells) > 2 and any(numbers == [*range(n, n + len(cells))] for n in (0, 1))
        untitled = _OF_AN_INDEX.fullmatch(self.heading(column))
        return not (counts and untitled and column < self.table.times.column)

    def _describe_columns(self) -> list[Column]:
        table = self.table
        headings = [self._fill_spans(row) for row in self.heading_rows]
        day_rows = [row for depth, row in enumerate(headings) if self._names_days(headings, depth)]
        columns = []
        for index, number in enumerate(table.column_numbers):
            days = [self.days.read(cells[index], serials=True) for cells in day_rows]
            day = merge_days(None, [day for day in days if day], early=False)
            day = day if index in self.others and index not in self.day_columns else None
            own = tuple(cells[index] for cells in headings)
            texts = [c[index] for c in headings if not (day and any(c is d for d in day_rows))]
            names = tuple(cell_text(cell) for cell in texts if cell != "")
            if names[1:] and _UNIT.fullmatch(names[0]):
                names = (f"{names[1]} {names[0]}", *names)
            columns.append(Column(index, number, names, own, day, index in self._numeric))
        return columns

    def _fill_spans(self, row: int) -> list[Cell]:
        """Returns a heading row, with a heading that spans several columns copied to each."""
        cells, rows = list(self.table.rows[row]), [self.table.rows[n] for n in self.heading_rows]
        others = (self.table.rows[other] for other in self.heading_rows if other != row)
        filled = ([own[c] for c in self._numeric if own[c] != ""] for own in others)
        if any(len(set(own)) < len(own) for own in filled) or (self.table.across and rows[1:]):
            for before, column in pairwise(self._numeric):
                is_total = any(words.says(own[column], words.TOTAL) for own in rows)
                if cells[column] == "" and not is_total:
                    cells[column] = cells[before]
        return cells

    def _names_days(self, headings: list[list[Cell]], depth: int) -> bool:
        cells = [headings[depth][c] for c in self._numeric if headings[depth][c] != ""]
        cells = [cell for cell in cells if not words.says(cell, words.TOTAL)]
        days = [day for cell in cells if (day := self.days.read(cell, serials=True))]
        if 2 * len(days) <= len(cells) or not are_surely_days(days):
            return False
        if self.table.across or depth == 0:
            return True
        # Upper dates may be the report's period. Real days have repeated titles or days below.
        nearest = [headings[0][column] for column in self._numeric]
        return len(days) > 1 and (len(set(nearest)) < len(nearest) or self._names_days(headings, 0))

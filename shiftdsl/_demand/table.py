"""A sheet understood as a table of times: which way it runs, and which rows are its body."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import islice
from operator import itemgetter

from shiftdsl._basics.calendar import DAY_MINUTES
from shiftdsl._basics.limits import MAX_TABLE_TIMES
from shiftdsl._basics.text import listed, quoted
from shiftdsl._tables import words
from shiftdsl._tables.clocks import Clock, Reader, bare_clocks, written_clocks, written_time
from shiftdsl._tables.day_names import month_words
from shiftdsl._tables.grid import Cell, Sheet, TableError, cell_text
from shiftdsl._tables.numbers import is_value, read_number
from shiftdsl._tables.table import SheetTable
from shiftdsl._tables.times import Stamp, WrittenDate, read_stamp
from shiftdsl._tables.words import folded

_SAMPLE_CELLS = 40_000


class DemandTable(SheetTable):
    """The records are the rows with a time."""

    def __init__(self, sheet: Sheet, clock: Clock, across: bool) -> None:
        super().__init__(sheet, across)
        self.clock = clock
        self.time_columns = {clock.column, *([clock.end.column] if clock.end else [])}
        self.stamps = self._read_column(clock.column, clock.read)
        self._drop_margins()
        self.mark_body(self.stamps)
        self._add_minutes()
        self._add_halves()
        self._add_dates()

    @cached_property
    def ends(self) -> list[Stamp | None] | None:
        end = self.clock.end
        return self._read_column(end.column, end.read) if end else None

    def has_values(self, row: int) -> bool:
        cells = enumerate(self.rows[row])
        return any(is_value(cell) for column, cell in cells if column not in self.time_columns)

    def _read_column(self, column: int, read: Reader) -> list[Stamp | None]:
        cells = list(map(itemgetter(column), self.rows))
        distinct = set(cells)
        if len(distinct) > MAX_TABLE_TIMES:
            message = f"it has more than the limit of {MAX_TABLE_TIMES:,} different times"
            raise TableError(message, "sum the rows by quarter hour, or save fewer dates")
        stamps = {cell: read(cell) for cell in distinct}
        stamps.update(_bare_midnights(stamps))
        return list(map(stamps.__getitem__, cells))

    def _drop_margins(self) -> None:
        """A time without a value, apart from the others, is that of the export."""
        for order in (range(len(self.rows)), range(len(self.rows) - 1, -1, -1)):
            pending: list[int] = []
            for row in islice(order, 50):
                stamp = self.stamps[row]
                if stamp and self.has_values(row) and not self._heads_page(row):
                    for other in pending:
                        if self._stands_apart(other, row):
                            self.stamps[other] = None
                    break
                if stamp:
                    pending.append(row)

    def _heads_page(self, row: int) -> bool:
        """A date and time beside a page number, above the heading of times without dates."""
        stamp, later = self.stamps[row], self.stamps[row + 1 : row + 30]
        following = [other for other in later if other]
        is_alone = bool(following) and not later[0] and not any(other.date for other in following)
        return is_alone and stamp is not None and stamp.date is not None

    def _stands_apart(self, row: int, first: int) -> bool:
        one, other = self.stamps[row], self.stamps[first]
        if one and other and (one.date is None) != (other.date is None):
            return True
        between = range(min(row, first), max(row, first))
        gap = abs(self.row_numbers[row] - self.row_numbers[first]) > len(between)
        return gap or not all(self.stamps[index] for index in between)

    def _add_halves(self) -> None:
        """AM and PM may have a column of their own."""
        column = self.clock.column + 1
        if not self.body or column == len(self.rows[0]) or max(self.clock.starts.values()) >= 780:
            return
        halves = {cell: words.name_key(cell).replace(".", "") for cell in self.distinct(column, 9)}
        if not halves or not set(halves.values()) <= {"am", "pm"}:
            return
        self.time_columns.add(column)
        for row in self.body:
            if (stamp := self.stamps[row]) and stamp.start is not None:
                is_late = halves.get(self.rows[row][column]) == "pm"
                self.stamps[row] = stamp._replace(start=stamp.start % 720 + 720 * is_late)

    def _add_dates(self) -> None:
        """Year, month and day may have a column each."""
        heading = self.rows[self.body[0] - 1] if self.body and self.body[0] else ()
        titles = [words.name_key(cell) for cell in heading]
        parts = next((parts for parts in words.DATE_PARTS if {*parts} <= {*titles}), None)
        if parts is None:
            return
        columns = list(map(titles.index, parts))
        values = {cell: _date_part(cell) for column in columns for cell in self.distinct(column)}
        if not all(values.values()):
            return
        self.time_columns.update(columns)
        for row in self.body:
            year, month, day = (values.get(self.rows[row][column], 0) for column in columns)
            if (stamp := self.stamps[row]) and not stamp.date:
                self.stamps[row] = stamp._replace(date=WrittenDate(year, month, day))

    def _add_minutes(self) -> None:
        """Hours and minutes may have a column each."""
        if not self.body or not self.body[0] or self.clock.end:
            return
        heading = self.rows[self.body[0] - 1]
        columns = [c for c, cell in enumerate(heading) if set(words.words_of(cell)) & words.MINUTE]
        if len(columns) != 1 or any(start % 60 for start in self.clock.starts.values()):
            return
        minutes = {cell: read_number(cell) for cell in self.distinct(columns[0])}
        if columns[0] in self.time_columns or not set(minutes.values()) <= set(range(60)):
            return
        self.time_columns.add(columns[0])
        for row in self.body:
            if (stamp := self.stamps[row]) and stamp.start is not None:
                extra = int(minutes.get(self.rows[row][columns[0]]) or 0)
                self.stamps[row] = stamp._replace(start=stamp.start + extra)


def _date_part(cell: Cell) -> int:
    text = folded(cell_text(cell))
    return int(text) if text.isdecimal() and len(text) < 5 else month_words().get(text, 0)


def _bare_midnights(stamps: Mapping[Cell, Stamp | None]) -> dict[Cell, Stamp]:
    """Many programs write midnight as the date alone. Elsewhere a lone date heads its day."""
    earliest: dict[WrittenDate | None, int] = {}
    for stamp in filter(None, stamps.values()):
        earliest[stamp.date] = min(stamp.start or 0, earliest.get(stamp.date, DAY_MINUTES))
    if None in earliest:
        return {}
    others = {cell: read_stamp(cell) for cell, stamp in stamps.items() if not stamp}
    return {
        cell: stamp._replace(start=0)
        for cell, stamp in others.items()
        if stamp and stamp.date and 0 < earliest.get(stamp.date, 1) <= 240
    }


def find_table(sheet: Sheet) -> DemandTable | None:
    """The sheet's table of times, if it has one."""
    if not sheet.rows:
        return None
    down = _sample(sheet.rows, _SAMPLE_CELLS // len(sheet.column_numbers))
    turned = list(zip(*sheet.rows[:30], strict=True))[:400]
    clocks = written_clocks(down)
    crossing = [clock for clock in written_clocks(turned) if _heads_values(clock, turned)]
    if not _varies(clocks) and not _varies(crossing):
        bare = bare_clocks(down, across=False)
        bare_crossing = [
            c for c in bare_clocks(turned, across=True)[:1] if _heads_values(c, turned)
        ]
        if bare and bare_crossing and not words.says(bare[0].title, words.TIME):
            bare = [] if len(bare_crossing[0].starts) > len(bare[0].starts) else bare
        if bare or bare_crossing:
            clocks, crossing = bare, ([] if bare else bare_crossing)
    across = _most(crossing) > max(_most(clocks), 1)
    found = crossing if across else clocks
    if len(found) > 2 and _most(found) == 1:
        raise TableError("it has times but no numbers", "put the demand under the times")
    if len(found) > 1:
        raise _several_clocks(sheet, found, across)
    table = DemandTable(sheet, found[0], across) if found else None
    return table if table and table.body else None


def _sample(rows: Sequence[tuple[Cell, ...]], count: int) -> Sequence[tuple[Cell, ...]]:
    """The first rows, and enough later ones to show many times where each time has many rows."""
    count = min(max(count, 40), 400)
    if len(rows) <= 2 * count:
        return rows
    return [*rows[:count], *rows[count : -20 : (len(rows) // count) | 1]][: count + count // 4]


def _most(clocks: list[Clock]) -> int:
    return max((clock.distinct for clock in clocks), default=0)


def _varies(clocks: list[Clock]) -> bool:
    return _most(clocks) > 1


def _heads_values(clock: Clock, turned: Sequence[tuple[Cell, ...]]) -> bool:
    """Whether a row of times has numbers under it, and is not a start and an end side by side."""
    under = (turned[row][clock.column + 1 :] for row in clock.starts)
    filled = sum(
        any(is_value(cell) and not written_time(cell) for cell in cells) for cells in under
    )
    return filled > 1


def _several_clocks(sheet: Sheet, clocks: list[Clock], across: bool) -> TableError:
    word, numbers = ("row", sheet.row_numbers) if across else ("column", sheet.column_numbers)
    names = [
        f"{word} {numbers[clock.column]}"
        + f" ({quoted(cell_text(clock.title))})" * bool(clock.title)
        for clock in clocks
    ]
    return TableError(
        f"{listed(names, most=5)} hold different times, and it is not clear which count",
        f'keep one {word} of times, or title a pair "Start" and "End"',
    )

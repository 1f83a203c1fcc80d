"""Applies a spec's `column`, `where` and `handle column` lines to a table."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from shiftdsl._basics.calendar import Calendar
from shiftdsl._basics.text import listed, quoted
from shiftdsl._demand.reading import Findings
from shiftdsl._language.spec import DemandFile, RowFilter
from shiftdsl._tables.cells import words
from shiftdsl._tables.columns.timed_layout import Column, TimedLayout
from shiftdsl._tables.grid import TableError, cell_text, is_value
from shiftdsl._tables.structure.regions import MOST_NAMES, choices, name_keys, spec_text, suggestion
from shiftdsl._tables.structure.timed_table import LogTable

_OR_LOG = "; if each row is one event, add `rows count`"


class Selection:
    """The rows and columns of a table that one statement reads, and what it has found."""

    def __init__(
        self, layout: TimedLayout, file: DemandFile, calendar: Calendar, findings: Findings
    ) -> None:
        self.layout, self.table = layout, layout.table
        self.file, self.calendar, self.findings = file, calendar, findings
        self._keys = partial(name_keys, layout.table.sheet)
        self.rows: Sequence[int] = self.table.body
        self.columns = layout.columns
        self.filtered: set[int] = set()
        # If times run across, the table is transposed, so `rows add` adds up its columns.
        self.adds_across = file.rows == "add" and self.table.across
        for rule in file.where:
            self._keep(rule)
        names = file.calls.handle_columns if file.calls else ()
        self.handles = [column for name in names for column in self.named(name, "handle")]
        if len({column.index for column in self.handles}) < len(self.handles):
            raise TableError("`handle` names a column twice", "name each once", "handle")
        self.values = [] if file.rows == "count" else self._choose_values()
        if self.values and (first := self.values[0]).day:
            # Keep the days whose column is empty or has only words: they are still days.
            known = {column.day for column in self.values}
            others = (c for c in self.columns if c.day and c.day not in known)
            self.values += (column for column in others if column.names == first.names)
            self.values.sort(key=lambda column: column.index)

    @property
    def log(self) -> LogTable:
        assert isinstance(self.table, LogTable)
        return self.table

    def drop_totals(self) -> None:
        """Drops the rows of totals, which `rows add` would otherwise count twice."""
        totals: set[int] = set()
        for index in self.layout.others:
            if index in self.filtered or self.layout.columns[index].holds_numbers:
                continue
            labels = self.table.distinct(index, MOST_NAMES)
            sums = [label for label in labels if words.names_all(label)]
            if sums and len(sums) < len(labels):
                rows = self.layout.rows_by_label(index)
                totals.update(row for label in sums for row in rows[words.name_key(label)])
        if dropped := [row for row in self.rows if row in totals]:
            self.findings.fact("left out", f"totals in {self.table.places(dropped)}")
        self.rows = [row for row in self.rows if row not in totals]

    def candidates(self) -> list[Column]:
        """Returns the columns of numbers that may be the values."""
        taken = self.filtered | {column.index for column in self.handles}
        found = [c for c in self.columns if c.holds_numbers and c.index not in taken]
        return [column for column in found if column.day] or found

    def _titled(self, name: str) -> list[Column]:
        """Returns the columns with this heading, trying an exact match before looser ones."""
        keys = self._keys(name)
        for matches in (
            lambda column: name in column.names[:1],
            lambda column: words.name_key(" ".join(reversed(column.names))) in keys,
            lambda column: not keys.isdisjoint(map(words.name_key, column.names[:1])),
            lambda column: not keys.isdisjoint(map(words.name_key, column.names)),
        ):
            if found := list(filter(matches, self.columns)):
                return found
        return []

    def named(self, name: str | int, line: str) -> list[Column]:
        word = self.table.column_word
        if isinstance(name, int):
            found = [replace(c, day=None) for c in self.columns if c.number == name]
            if not found:
                last = self.layout.columns[-1].number
                raise TableError(f"{word} {name} is empty", f"the last {word} is {last}", line)
            return found
        found = self._titled(name)
        if not found:
            keys = self._keys(name)
            days = (c for c in self.columns if not keys.isdisjoint(map(words.name_key, c.headings)))
            found = [replace(column, day=None) for column in days]
        if not found:
            known = (cell_text(cell) for column in self.columns for cell in column.headings)
            hint = suggestion(name, known)
            raise TableError(f"it has no {word} called {quoted(name)}", hint, line)
        return self._one_a_day(found, name, line)

    def _one_a_day(self, found: list[Column], name: str, line: str) -> list[Column]:
        found = [column for column in found if column.day] or found
        if self.adds_across and line == "column":
            return found
        if len({column.day for column in found}) < len(found):
            same = [c for c in found if sum(other.day == c.day for other in found) > 1]
            word = self.table.column_word
            numbers = listed((str(column.number) for column in same), most=6)
            start = "handle column" if line == "handle" else line
            hint = f"say which, with `{start} {same[0].number}` or the like"
            if same[0].day:
                name, hint = same[0].day.text, self._tell_apart(same)
            raise TableError(f"{word}s {numbers} are all called {quoted(name)}", hint, line)
        return found

    def _tell_apart(self, same: list[Column]) -> str:
        for depth, row in enumerate(self.layout.heading_rows if self.table.across else ()):
            values = dict.fromkeys(
                cell_text(c.headings[depth]) for c in same if c.day == same[0].day
            )
            if len(values) > 1:
                return choices(f"where {self.table.row_numbers[row]} is", map(spec_text, values))
        return "give each day once"

    def _keep(self, rule: RowFilter) -> None:
        keys = self._keys(rule.value)
        if self.table.across:
            depth = self._heading_depth(rule.column)
            known = [cell_text(c.headings[depth]) for c in self.columns if c.holds_numbers]
            self.columns = [c for c in self.columns if words.name_key(c.headings[depth]) in keys]
            is_empty = not self.columns
        else:
            column = self.named(rule.column, "where")[0].index
            self.filtered.add(column)
            index = self.layout.rows_by_label(column)
            exact = words.name_key(rule.value)
            kept = index.get(exact) or [row for key in keys for row in index.get(key, ())]
            self.rows = kept if self.rows is self.table.body else sorted({*kept} & {*self.rows})
            known = list(map(cell_text, self.table.distinct(column, MOST_NAMES)))
            is_empty = not self.rows
        if is_empty:
            name = spec_text(rule.column) if isinstance(rule.column, str) else rule.column
            message = f"no row has {quoted(rule.value)} in column {name}"
            if not keys.isdisjoint(map(words.name_key, known)):
                raise TableError(f"{message} and fits the other `where` lines", None, "where")
            raise TableError(message, suggestion(rule.value, known), "where")

    def _heading_depth(self, name: str | int) -> int:
        """Returns the heading level that `where` names, in a table transposed from times across."""
        table, rows = self.table, self.layout.heading_rows
        titles = [cell_text(table.rows[row][table.times.column]) for row in rows]
        for depth, (row, title) in enumerate(zip(rows, titles, strict=True)):
            if name == table.row_numbers[row] or words.name_key(title) in self._keys(str(name)):
                return depth
        message = f"it has no column of labels called {quoted(str(name))}"
        raise TableError(message, suggestion(str(name), titles), "where")

    def _choose_values(self) -> list[Column]:
        if self.file.column is not None:
            found = self.named(self.file.column, "column")
            if found[0].index in self.table.time_columns:
                message = f"{self.table.column_word} {found[0].number} holds the times"
                raise TableError(message, choices("column", self._labels()), "column")
            return found
        taken = self.filtered | self.table.time_columns | {*self.layout.day_columns}
        named = [column for column in self._titled(self.file.skill) if column.index not in taken]
        candidates = self.candidates()
        # Prefer columns of numbers, since the skill's name may also stand above a column of text.
        skill = self._keys(self.file.skill)
        headed = [c for c in named if not skill.isdisjoint(map(words.name_key, c.names[:1]))]
        named = [column for column in named if column.holds_numbers] or headed
        like_days = (c for c in candidates if c.day and words.name_key(c.day.text) in skill)
        if named := named or [replace(column, day=None) for column in like_days]:
            return self._one_a_day(named, self.file.skill, "column")
        if not candidates:
            raise self._no_numbers()
        if self.adds_across:
            return [c for c in candidates if not any(map(words.names_all, c.names))] or candidates
        if len({(column.names[:1] if column.day else column.index) for column in candidates}) > 1:
            labels, name = self._labels(), quoted(self.file.skill)
            several = f"it has several {self.table.column_word}s of numbers, {listed(labels)}"
            raise TableError(f"{several}, and none is called {name}", choices("column", labels))
        return self._one_a_day(candidates, "", "column")

    def _labels(self) -> list[str]:
        columns = self.candidates()
        labels = [column.label for column in columns]
        if not any(column.day for column in columns):
            pairs = zip(labels, columns, strict=True)
            labels = [label if labels.count(label) == 1 else str(c.number) for label, c in pairs]
        return list(dict.fromkeys(labels))

    def _no_numbers(self) -> TableError:
        table = self.table
        for column in reversed(self.layout.others):
            cells = [cell for cell in table.distinct(column, 5) if not is_value(cell)]
            if cells and column not in {*self.layout.day_columns, *self.filtered}:
                row = next(row for row in table.body if table.rows[row][column] == cells[0])
                found = f"{table.place(row, column)} has {quoted(cell_text(cells[0]))}"
                hint = f"give plain numbers{_OR_LOG}"
                return TableError(f"it has times but no numbers: {found}", hint)
        return TableError(
            "it has times but no numbers", f"put the demand beside the times{_OR_LOG}"
        )

"""Tables in a terminal. rich's own take too long for many cells, and cannot be split."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from shiftdsl._basics.text import printable
from shiftdsl._output.content.tables import Coloured, Table, cell_text
from shiftdsl._output.terminal.console import GAP, show, show_heading, wrapped

# Text is wrapped down to this width before a table is cut into parts.
_NARROWEST_TEXT = 14
_BLOCKS = "[▇░▒▓█]+"  # of bars and shades


@dataclass(frozen=True)
class TextColumn:
    """A table column, whose heading, cells and total are each a list of lines."""

    heading: Sequence[str]
    cells: Sequence[Sequence[str]]
    total: Sequence[str] = ()
    is_numeric: bool = False
    gap: int = GAP  # to its right
    rule: str = ""  # a custom line under the heading, such as a time axis

    @property
    def width(self) -> int:
        lines = (line for cell in self.cells for line in cell)
        return max(map(cell_len, (*self.heading, *self.total, self.rule, *lines)))


def grid(columns: Sequence[TextColumn]) -> list[Text]:
    widths = [column.width for column in columns]

    def row(cells: Sequence[Sequence[str]]) -> Iterator[Text]:
        for pieces in zip_longest(*cells, fillvalue=""):
            line = ""
            for column, width, piece in zip(columns, widths, pieces, strict=True):
                padding = " " * (width - cell_len(piece))
                line += padding + piece if column.is_numeric else piece + padding
                line += " " * column.gap
            shown = Text(line)
            shown.highlight_regex(_BLOCKS, "blue")
            yield shown

    rule = "".join(c.rule.ljust(w + c.gap, "─") for c, w in zip(columns, widths, strict=True))
    rule = rule[: -columns[-1].gap]
    lines: list[Text] = []
    if any(any(column.heading) for column in columns):
        # Built from the bottom up, so that every heading stands on the rule.
        lines += reversed(list(row([column.heading[::-1] for column in columns])))
        lines.append(Text(rule, "dim"))
    for cells in zip(*(column.cells for column in columns), strict=True):
        lines += row(cells)
    if any(column.total for column in columns):
        lines += [Text("─" * len(rule), "dim"), *row([column.total for column in columns])]
    return lines


def show_table(console: Console, table: Table) -> None:
    """Shows the table under its title, in several parts where it is too wide. Nothing is cut."""

    def text_column(column: int, width: int) -> TextColumn:
        heading, *cells = (
            wrapped(console, cell_text(row[column]), width)
            for row in (table.columns, *table.shown_rows)
        )
        total = cells.pop() if table.total else ()
        return TextColumn(heading, cells, total, table.is_numeric(column))

    if table.title:
        show_heading(console, table.title)
    if not table.rows:
        return
    ranges = [_width_range(table, column) for column in range(len(table.columns))]
    for number, part in enumerate(table.parts([n + GAP for n, _ in ranges], console.width + GAP)):
        if number:
            show(console, "")
        widths = _fitted_widths([ranges[column] for column in part], console.width)
        show(console, *_painted(grid(list(map(text_column, part, widths))), table))


def _painted(lines: list[Text], table: Table) -> list[Text]:
    coloured = {cell for row in table.rows for cell in row if isinstance(cell, Coloured)}
    colours = {cell_text(cell): cell.colour for cell in coloured}
    for line in lines[1:] if colours else ():
        for word in re.finditer(r"\S+", line.plain):
            if word[0] in colours:
                line.stylize(f"black on {colours[word[0]]}", word.start(), word.end() + 1)
    return lines


def _width_range(table: Table, column: int) -> tuple[int, int]:
    """The least width that a column reads well in, and the width at which nothing wraps."""
    heading = printable(table.columns[column])
    cells = max(cell_len(cell_text(row[column])) for row in table.shown_rows)
    word = min(_NARROWEST_TEXT, max(map(cell_len, heading.split()), default=0))
    least = cells if table.is_numeric(column) else min(cells, _NARROWEST_TEXT)
    return max(least, word, 1), max(cells, cell_len(heading), 1)


def _fitted_widths(ranges: Sequence[tuple[int, int]], room: int) -> list[int]:
    widths = [min(most, room) for _, most in ranges]
    for _ in range(sum(widths) + GAP * (len(widths) - 1) - room):
        loosest = max(range(len(widths)), key=lambda c: (widths[c] - ranges[c][0], widths[c]))
        widths[loosest] = max(1, widths[loosest] - 1)
    return widths

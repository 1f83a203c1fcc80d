"""Printing that suits any terminal or pipe, and takes no text for markup."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from unicodedata import normalize

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.segment import Segment, Segments
from rich.table import Table as RichTable
from rich.text import Text

from shiftdsl._basics.text import printable
from shiftdsl._output.content.tables import Table, cell_text

GAP = 2  # between columns
_WIDEST_PROSE = 100
# Text is wrapped down to this width before a table is cut into parts.
_NARROWEST_TEXT = 14
# No line ends inside "16.5 h" or "11:30 (5)". rich would break even at a no-break space.
_BOUND_SPACE = re.compile(r"(?<=\d) (?=(?:h|s|each)\b|\(\d)")
_TIE = "\uf8fe"
_IN_ASCII = dict(zip("█▓▒░▁▂▃▄▅▆▇─│┤└┬–−·…×→", "#%=:___####-|+++--.~x>", strict=True))


def text(content: str, style: str = "") -> Text:
    return Text(_BOUND_SPACE.sub(_TIE, printable(content)), style)


def show(console: Console, *renderables: RenderableType, width: int | None = None) -> None:
    """Prints without trailing blanks, in characters that the stream can take."""
    options = console.options.update_width(min(width or console.width, console.width))
    segments = []
    for renderable in renderables:
        item = text(renderable) if isinstance(renderable, str) else renderable
        for line in console.render_lines(item, options, pad=False):
            while line and not line[-1].text.strip():
                line.pop()
            if line:
                line[-1] = Segment(line[-1].text.rstrip(), line[-1].style)
            segments += [Segment(_encodable(s.text, console.encoding), s.style) for s in line]
            segments.append(Segment.line())
    console.print(Segments(segments), end="")


def show_prose(console: Console, content: str, style: str = "") -> None:
    for line in content.splitlines():
        show(console, text(line, style), width=_WIDEST_PROSE)


def show_heading(console: Console, heading: str) -> None:
    show(console, "", text(heading, "bold"))


def show_table(console: Console, table: Table) -> None:
    """Shows the table under its title, in several parts where it is too wide. Nothing is cut."""
    if table.title:
        show_heading(console, table.title)
    for number, columns in enumerate(_parts(table, console.width)):
        show(console, *[""] * bool(number), _rich_table(table, columns, console.width))


def _encodable(content: str, encoding: str) -> str:
    content = content.replace(_TIE, " ")
    if content.isascii() or encoding.startswith("utf"):
        return content
    return "".join(_substitute(character, encoding) for character in content)


@cache
def _substitute(character: str, encoding: str) -> str:
    """The character, or a stand-in of the same width."""
    if character in _IN_ASCII:
        return _IN_ASCII[character]
    for candidate in (character, normalize("NFD", character)[0]):
        if candidate.encode(encoding, "ignore"):
            return candidate
    return "?" * cell_len(character)


def _column_widths(table: Table, column: int) -> tuple[int, int]:
    """The least width that a column reads well in, and the width at which nothing wraps."""
    heading = printable(table.columns[column])
    cells = max((cell_len(cell_text(row[column])) for row in table.shown_rows), default=0)
    word = min(_NARROWEST_TEXT, max(map(cell_len, heading.split()), default=0))
    least = cells if table.is_numeric(column) else min(cells, _NARROWEST_TEXT)
    return max(least, word, 1), max(cells, cell_len(heading), 1)


def _parts(table: Table, width: int) -> Iterator[list[int]]:
    needs = [_column_widths(table, column)[0] + GAP for column in range(len(table.columns))]
    keys = list(range(table.key_columns))
    part = keys
    for column in range(len(keys), len(needs)):
        if part != keys and sum(needs[c] for c in [*part, column]) - GAP > width:
            yield part
            part = keys
        part = [*part, column]
    yield part


def _fitted_widths(table: Table, columns: Sequence[int], width: int) -> list[int]:
    least, widths = map(list, zip(*(_column_widths(table, c) for c in columns), strict=True))
    widths = [min(wide, width) for wide in widths]
    for _ in range(sum(widths) + GAP * (len(columns) - 1) - width):
        loosest = max(range(len(widths)), key=lambda c: (widths[c] - least[c], widths[c]))
        widths[loosest] = max(1, widths[loosest] - 1)
    return widths


def _rich_table(table: Table, columns: Sequence[int], width: int) -> RichTable:
    shown = RichTable(box=_RULES, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False)
    shown.border_style, shown.header_style = "dim", ""
    shown.show_header, shown.show_footer = any(table.columns), bool(table.total)
    for column, fitted in zip(columns, _fitted_widths(table, columns, width), strict=True):
        shown.add_column(
            text(table.columns[column]),
            text(cell_text(table.total[column]) if table.total else ""),
            justify="right" if table.is_numeric(column) else "left",
            overflow="fold",
            width=fitted,
        )
    for row in table.rows:
        shown.add_row(*(text(cell_text(row[column])) for column in columns))
    return shown


# Rules under the head and over the foot. Marked as ASCII so that rich leaves the fallback to us.
_RULES = box.Box("    \n    \n ── \n    \n    \n ── \n    \n    \n", ascii=True)

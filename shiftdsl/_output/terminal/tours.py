"""Tours as a grid, with a block for each day on."""

from rich.cells import cell_len
from rich.console import Console

from shiftdsl._basics.text import printable
from shiftdsl._output.content.tables import DAY_ON, cell_text
from shiftdsl._output.content.tours import tours_table
from shiftdsl._output.terminal.console import GAP, shortened, show
from shiftdsl._output.terminal.tables import TextColumn, grid
from shiftdsl._plan.plan import Plan

_NARROWEST_NAME = 11  # which holds a shift's times
_NAMES_ABREAST = 6  # a name gets that part of the terminal's width


def show_tours(console: Console, plan: Plan) -> None:
    """Days that do not fit go to further grids below."""
    table, longest = tours_table(plan), max(_NARROWEST_NAME, console.width // _NAMES_ABREAST)
    assert table.total is not None
    columns = []
    for number, (heading, total) in enumerate(zip(table.columns, table.total, strict=True)):
        name, figure = printable(heading), cell_text(total)
        cells = [row[number] for row in table.rows]
        if number < table.key_columns:
            texts = [[shortened(cell_text(cell), longest)] for cell in cells]
            columns.append(TextColumn([name], texts, [figure], table.is_numeric(number)))
        else:
            width = max(cell_len(name), len(figure))
            marks = [["▇" * width if cell is DAY_ON else "·".center(width)] for cell in cells]
            columns.append(TextColumn([name], marks, [figure], is_numeric=True, gap=1))
    widths = [column.width + column.gap for column in columns]
    for number, part in enumerate(table.parts(widths, console.width + GAP - 1)):
        if number:
            show(console, "")
        show(console, *grid([columns[column] for column in part]))

"""The grid of tours, and which skill a role's people cover when, in characters."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, cycle
from string import ascii_letters

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from shiftdsl._basics.calendar import duration_text
from shiftdsl._basics.text import printable
from shiftdsl._output.content import role_panels
from shiftdsl._output.content.tables import DAY_ON, cell_text
from shiftdsl._output.content.tours import tours_table
from shiftdsl._output.terminal.axis import time_axis
from shiftdsl._output.terminal.console import GAP, shortened, show, show_prose, text
from shiftdsl._output.terminal.coverage import chart_columns
from shiftdsl._output.terminal.slot_rows import MARGIN
from shiftdsl._output.terminal.tables import TextColumn, grid
from shiftdsl._plan.plan import Plan

_SHADES = "█░▓▒"  # more skills than these get letters
_COLOURS = ("blue", "yellow", "cyan", "magenta", "green", "red")
_ROWS = 6

_Look = tuple[str, str]  # a character and its colour
_Stack = tuple[float, ...]  # the people on each skill in one slot
_NARROWEST_NAME = 11  # wide enough for a shift's times
_NAMES_ABREAST = 6  # a name gets the terminal's width divided by this


def show_roles(console: Console, plan: Plan) -> None:
    starts, width = chart_columns(console, plan)
    roles, slots = role_panels.staffed_roles(plan), starts.step // plan.slot_minutes
    panels, omission = role_panels.few_enough(
        [panel for role in roles for panel in role_panels.role_day_panels(plan, role)]
    )
    show_prose(console, omission, "yellow")
    if slots > 1:
        step = duration_text(starts.step)
        show_prose(console, f"A column is {step}, and shows its busiest slot.", "dim")
    for role in roles:
        skills = plan.roles[role]
        marks = _SHADES if len(skills) <= len(_SHADES) else ascii_letters
        looks = [look for look, _ in zip(zip(cycle(marks), cycle(_COLOURS)), skills, strict=False)]
        summary = printable(role_panels.role_summary(plan, role))
        show(console, "", text(role, "bold").append(f"  {summary}", "not bold"))
        keys = zip(looks, skills, strict=True)
        show(console, Text("   ").join(Text.assemble(look, " ", text(name)) for look, name in keys))
        top = role_panels.most_at_work(plan, role)
        floors = range(0, top, -(-top // _ROWS))
        for panel in (panel for panel in panels if panel.role == role):
            if len(plan.days) > 1:
                show(console, panel.name)
            by_slot = list(zip(*panel.layers, strict=True))
            firsts = (minute // plan.slot_minutes for minute in starts)
            stacks = [max(by_slot[first : first + slots], key=sum) for first in firsts]
            rows = _rows(stacks, floors, looks, width)
            show(console, *time_axis(starts, width).around(rows, MARGIN))
            show(console, *_figures(stacks, looks, width))


def _rows(
    stacks: Sequence[_Stack], floors: range, looks: Sequence[_Look], width: int
) -> Iterator[tuple[str, Text]]:
    """Yields the rows from the top. Each character shows the skill of its middle person."""
    for number, floor in enumerate(reversed(floors)):
        line, middle = Text(), floor + floors.step / 2
        for stack in stacks:
            # However few they are, people at work show in the lowest row.
            height = middle if floor else min(middle, sum(stack) or middle)
            layers = zip(accumulate(stack), looks, strict=True)
            mark, colour = next((look for top, look in layers if top >= height), (" ", ""))
            line.append(mark * width, colour)
        yield "" if number % 2 else f"{floor + floors.step:,}", line


def _figures(stacks: Sequence[_Stack], looks: Sequence[_Look], width: int) -> Iterator[Text]:
    """Yields each skill's people as a row of rounded numbers, unless they would run together."""
    if len(str(round(max(map(max, stacks))))) < width:
        for look, people in zip(looks, zip(*stacks, strict=True), strict=True):
            figures = "".join(str(round(count) or "").center(width) for count in people)
            yield Text.assemble(" " * (MARGIN - 2), look, "  ", figures)


def show_tours(console: Console, plan: Plan) -> None:
    """Shows the grid of tours. Days that do not fit go to further grids below."""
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

"""Curves and heat maps in characters. They read without colour too."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle, pairwise
from string import ascii_lowercase

from rich.console import Console
from rich.text import Text

from shiftdsl._basics.text import number_text, printable
from shiftdsl._output.content.charts import Curves, HeatCell, HeatMap
from shiftdsl._output.terminal.axis import Axis
from shiftdsl._output.terminal.console import GAP, shortened, show, show_heading, show_prose, text
from shiftdsl._output.terminal.tables import TextColumn, grid

_SHADES = "░▒▓█"
_COLOURS = ("blue", "yellow", "cyan", "magenta", "green", "red")
_HEIGHT, _WIDEST_PLOT = 12, 90
_LONGEST_ROW_NAME = 30
_MOST_STEPS = 6  # between an axis's ticks

Scale = Callable[[float], int]


def show_heat_map(console: Console, chart: HeatMap) -> None:
    show_heading(console, chart.title)
    down = f"; down: {chart.y_title}" if chart.y_title else ""
    show_prose(console, f"Across: {chart.x_title}{down}. Lowest {_SHADES} highest.", "dim")
    row_names = TextColumn([""], [[shortened(name, _LONGEST_ROW_NAME)] for name in chart.rows])
    room = console.width - row_names.width
    columns = _heat_columns(chart, is_stacked=False)
    if sum(column.width + GAP for column in columns) > room:
        columns = _heat_columns(chart, is_stacked=True)
    abreast = max(1, room // (max(column.width for column in columns) + GAP))
    for first in range(0, len(columns), abreast):
        if first:
            show(console, "")
        show(console, *grid([row_names, *columns[first : first + abreast]]))


def _heat_columns(chart: HeatMap, is_stacked: bool) -> list[TextColumn]:
    """Returns a heat map's columns. If `is_stacked`, a cell's detail gets a line of its own."""
    size = max(len(cell.text) for row in chart.cells for cell in row)

    def lines(cell: HeatCell, level: float | None) -> list[str]:
        shade = " " if level is None else _SHADES[min(len(_SHADES) - 1, int(level * len(_SHADES)))]
        parts = filter(None, (f"{shade * 2} {cell.text:>{size}}", cell.detail))
        return list(parts) if is_stacked else [" ".join(parts)]

    rows = [list(map(lines, *pair)) for pair in zip(chart.cells, chart.levels(), strict=True)]
    return [
        TextColumn([printable(name)], cells)
        for name, *cells in zip(chart.columns, *rows, strict=True)
    ]


def show_curves(console: Console, chart: Curves) -> None:
    if not chart.points or len(chart.series) > len(ascii_lowercase):
        return
    row_of, y_labels = _y_axis(chart)
    margin = max(map(len, y_labels.values())) + 1
    width = max(10, min(_WIDEST_PLOT, console.width - margin - 2))
    column_of, x_axis = _x_axis(chart, width)
    symbols = ascii_lowercase if len(chart.series) > 1 else "o"
    looks = list(zip(symbols, cycle(_COLOURS)))
    canvas: dict[tuple[int, int], tuple[str, str]] = {}
    for series, (symbol, colour) in zip(chart.series, looks, strict=False):
        places = [(column_of(x), row_of(y)) for x, y in series.points]
        for place in _between(places, chart.is_stepped):
            canvas.setdefault(place, ("·", colour))
        for place in [(column_of(x), row_of(y)) for (x, y), _ in chart.marks] or places:
            is_taken = canvas.get(place, "·")[0] not in ("·", symbol)
            canvas[place] = ("*", "bold") if is_taken else (symbol, f"bold {colour}")
    show_heading(console, chart.title)
    rows = [
        (y_labels.get(y, ""), Text.assemble(*(canvas.get((x, y), " ") for x in range(width))))
        for y in range(max(y_labels), -1, -1)
    ]
    show(console, *x_axis.around(rows, margin))
    show(console, text(f"{'':{margin}} {chart.x_title:^{width}}", "dim"))
    if len(chart.series) > 1:
        is_shared = any(symbol == "*" for symbol, _ in canvas.values())
        _show_legend(console, chart, looks, is_shared)


def _y_axis(chart: Curves) -> tuple[Scale, dict[int, str]]:
    values = [y for _, y in chart.points]
    if chart.is_logarithmic:
        # The bottom row is kept for 0.
        low = math.floor(math.log10(min(filter(None, values))))
        high = max(low + 1, math.ceil(math.log10(max(values))))
        rows, first = max(1, _HEIGHT // (high - low)), int(0 in values)

        def row_of(value: float) -> int:
            return first + round((math.log10(value) - low) * rows) if value else 0

        ticks = [0.0] * first + [10.0**power for power in range(low, high + 1)]
        return row_of, {row_of(tick): number_text(tick) for tick in ticks}
    ticks = _round_ticks(max(values))
    rows = _HEIGHT // (len(ticks) - 1)
    labels = {rows * number: number_text(tick) for number, tick in enumerate(ticks)}
    return lambda value: round(value / ticks[1] * rows), labels


def _x_axis(chart: Curves, width: int) -> tuple[Scale, Axis]:
    end = chart.x_end or max(x for x, _ in chart.points)
    ticks = chart.x_ticks or [(x, number_text(x)) for x in _round_ticks(end) if x <= end]
    low, high = min(x for x, _ in ticks), max(end, *(x for x, _ in ticks))

    def column_of(value: float) -> int:
        return round((value - low) / (high - low or 1) * (width - 1))

    return column_of, Axis(
        width, {column_of(x): printable(name) for x, name in ticks}, is_centred=True
    )


def _between(places: Sequence[tuple[int, int]], is_stepped: bool) -> Iterator[tuple[int, int]]:
    for (x1, y1), (x2, y2) in pairwise(places):
        for x in range(x1, x2):
            yield x, y1 if is_stepped else round(y1 + (y2 - y1) * (x - x1) / (x2 - x1))


def _round_ticks(end: float) -> list[float]:
    """Returns ticks from 0 to `end` or just past it, spaced by 1, 2 or 5 times a power of ten."""
    unit = 10 ** math.floor(math.log10((end or 1) / _MOST_STEPS))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor * _MOST_STEPS >= end)
    return [step * number for number in range(max(1, math.ceil(end / step - 1e-9)) + 1)]


def _show_legend(
    console: Console, chart: Curves, looks: Sequence[tuple[str, str]], is_shared: bool
) -> None:
    entries = [text(f"{chart.legend_title}:", "dim")] if chart.legend_title else []
    for series, (symbol, colour) in zip(chart.series, looks, strict=False):
        if series.points:
            entries.append(Text.assemble((symbol, f"bold {colour}"), printable(f" {series.name}")))
    if is_shared:
        entries.append(text("* several"))
    lines = [Text()]
    for entry in entries:
        if lines[-1] and lines[-1].cell_len + entry.cell_len > console.width:
            lines.append(Text())
        lines[-1].append(entry).append("   ")
    show(console, *lines)

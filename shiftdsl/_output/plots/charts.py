"""Curves and heat maps, drawn for files."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

from shiftdsl._basics.text import number_text
from shiftdsl._output.content.charts import Curves, HeatMap, Point, label
from shiftdsl._output.plots.pictures import COLOURS, HEAT_MAP, INK, MUTED, WIDTH

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MARKERS = "os^DvPX"
_MOST_IN_LEGEND = 16
_MOST_TICKS = 20
_MOST_ROWS_WITH_TEXT, _MOST_COLUMNS_WITH_TEXT = 40, 14
_MOST_PANELS = 24
_TITLE_HEIGHT = 0.4  # inches


def draw_charts(figure: "Figure", charts: Sequence[Curves | HeatMap], title: str = "") -> None:
    """Draws the charts in one column, or in two if there are many."""
    charts = charts[:_MOST_PANELS]
    columns = 2 if len(charts) > 2 else 1
    heights = [_height(chart) / math.sqrt(columns) for chart in charts[::columns]] or [1.0]
    figure.set_size_inches(WIDTH, sum(heights) + (_TITLE_HEIGHT if title else 0))
    if title:
        figure.suptitle(label(title, 80), x=0.01, horizontalalignment="left")
    if not charts:
        figure.text(0.5, 0.4, "There is nothing to plot.", horizontalalignment="center")
    layout = figure.add_gridspec(len(heights), columns, height_ratios=heights)
    for number, chart in enumerate(charts):
        axes = figure.add_subplot(layout[divmod(number, columns)])
        axes.set_title(label(chart.title, 100 // columns))
        axes.set(xlabel=label(chart.x_title, 100), ylabel=label(chart.y_title, 40))
        if isinstance(chart, Curves):
            _draw_curves(axes, chart)
        else:
            _draw_heat_map(axes, chart)


def _height(chart: Curves | HeatMap) -> float:
    if isinstance(chart, Curves):
        return 3.8
    return 1.1 + 0.45 * min(len(chart.rows), _MOST_ROWS_WITH_TEXT)


def _draw_curves(axes: Any, chart: Curves) -> None:
    lines = []
    style = "steps-post" if chart.is_stepped else "default"
    for series, colour, marker in zip(chart.series, cycle(COLOURS), cycle(_MARKERS)):
        # Markers tell the lines apart on a page that is printed in grey.
        every = [-1] if chart.is_stepped and series.points else None
        look = {"color": colour, "drawstyle": style, "clip_on": False, "in_layout": False}
        shown = None if chart.marks else marker
        lines += axes.plot(*_columns(series.points), marker=shown, markevery=every, **look)
        axes.plot(*_columns(series.bound), linestyle=":", linewidth=1.2, **look)
    for point, caption in chart.marks:
        axes.plot(*point, "o", color=INK, clip_on=False)
        axes.annotate(label(caption), point, (8, -12), textcoords="offset points")
    _scale(axes, chart)
    names = [label(s.name, 36) + ("" if s.points else " (no plan)") for s in chart.series]
    if any(names) and len(names) <= _MOST_IN_LEGEND:
        if any(series.bound for series in chart.series):
            lines += axes.plot([], [], ":", color=MUTED)
            names.append("lower bound")
        title = label(chart.legend_title, 36) or None
        axes.legend(lines, names, title=title, loc="upper left", bbox_to_anchor=(1.01, 1))


def _columns(points: Sequence[Point]) -> tuple[list[float], list[float]]:
    return [x for x, _ in points], [y for _, y in points]


def _scale(axes: Any, chart: Curves) -> None:
    if chart.is_logarithmic:
        # Linear below the least value, so that 0 has a place.
        least = min(y for _, y in chart.points if y)
        axes.set_yscale("symlog", linthresh=10 ** math.floor(math.log10(least)), linscale=0.4)
        top = 1.3 * max(y for _, y in chart.points)
        powers = range(math.floor(math.log10(least)), math.ceil(math.log10(top)))
        factors = (1, 2, 5) if len(powers) < 5 else (1,)
        axes.set_yticks([0, *(factor * 10**power for power in powers for factor in factors)])
    else:
        top = 1.08 * max((y for _, y in chart.points), default=0) or 1
    axes.set_ylim(0, top)
    axes.yaxis.set_major_formatter(lambda value, _: number_text(value))
    if chart.x_end:
        axes.set_xlim(0, chart.x_end)
    if chart.x_ticks:
        _set_ticks(axes.xaxis, chart.x_ticks)
    else:
        axes.xaxis.set_major_formatter(lambda value, _: number_text(value))


def _set_ticks(axis: Any, ticks: Sequence[tuple[float, str]], most: int = _MOST_TICKS) -> None:
    ticks = ticks[:: math.ceil(len(ticks) / most)]
    names = [label(name, 36) for _, name in ticks]
    is_crowded = axis.axis_name == "x" and len(names) * max(map(len, names)) > 100
    slant = {"rotation": 30, "horizontalalignment": "right"} if is_crowded else {}
    axis.set_ticks([place for place, _ in ticks], names, **slant)


def _draw_heat_map(axes: Any, chart: HeatMap) -> None:
    levels = chart.levels()
    shades = [[math.nan if level is None else level for level in row] for row in levels]
    axes.pcolormesh(shades, cmap=HEAT_MAP, vmin=0, vmax=1, edgecolors="white", linewidth=0.8)
    axes.invert_yaxis()
    axes.grid(False)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
    _set_ticks(axes.xaxis, [(n + 0.5, name) for n, name in enumerate(chart.columns)])
    rows = [(n + 0.5, name) for n, name in enumerate(chart.rows)]
    _set_ticks(axes.yaxis, rows, _MOST_ROWS_WITH_TEXT)
    if len(chart.rows) > _MOST_ROWS_WITH_TEXT or len(chart.columns) > _MOST_COLUMNS_WITH_TEXT:
        _add_colour_key(axes, chart)
        return
    for y, row in enumerate(chart.cells):
        for x, (cell, level) in enumerate(zip(row, levels[y], strict=True)):
            colour = "white" if level is not None and level < 0.5 else "black"
            content = f"{cell.text}\n{cell.detail}".strip()
            axes.text(x + 0.5, y + 0.5, content, color=colour, ha="center", va="center")


def _add_colour_key(axes: Any, chart: HeatMap) -> None:
    texts = {c.value: c.text for row in chart.cells for c in row if c.value is not None}
    if texts:
        key = axes.figure.colorbar(axes.collections[0], ax=axes)
        key.set_ticks([0, 1], labels=[texts[min(texts)], texts[max(texts)]])

"""The grid of tours, a rota, and which skill a role's people cover when."""

from __future__ import annotations

from itertools import cycle, product
from operator import add
from textwrap import fill
from typing import TYPE_CHECKING, Any

from shiftdsl._output.content.charts import label
from shiftdsl._output.content.report import Part
from shiftdsl._output.content.role_panels import RolePanel, most_at_work
from shiftdsl._output.content.tables import Table, cell_text
from shiftdsl._output.content.tours import post_names, tour_rows
from shiftdsl._output.content.workforce_words import hiring
from shiftdsl._output.plots.pictures import BLUE, COLOURS, INK, MUTED, RULE
from shiftdsl._output.plots.time_axes import people_over_time
from shiftdsl._plan.plan import Plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_TOURS = 100
_MOST_DAY_NAMES = 14
_TOUR_ROW, _TOURS_FRAME = 0.2, 0.9  # inches
_HATCHES = ("", "////", "....", "xxxx", "\\\\\\\\")  # for a grey print


def tours_height(plan: Plan) -> float:
    return _TOURS_FRAME + _TOUR_ROW * min(len(plan.tours), _MOST_TOURS)


def draw_tours(axes: Axes, plan: Plan) -> None:
    from matplotlib.colors import ListedColormap

    rows = tour_rows(plan)[:_MOST_TOURS]
    shades = ListedColormap([RULE, BLUE])
    grid = [list(map(int, row.is_on)) for row in rows]
    axes.pcolormesh(grid, cmap=shades, vmin=0, vmax=1, edgecolors="white", linewidth=1.5)
    texts = zip(*post_names(plan, rows).values(), strict=True)
    names = ["   ".join(label(text, 22) for text in row) for row in texts]
    middles = [number + 0.5 for number in range(len(rows))]
    axes.set_yticks(middles, names, color=INK)
    days = range(0, len(plan.days), -(-len(plan.days) // _MOST_DAY_NAMES))
    axes.set_xticks([day + 0.5 for day in days], [label(plan.days[day], 10) for day in days])
    people = axes.secondary_yaxis("right")
    people.set_yticks(middles, [f"{len(row.persons):,}" for row in rows], color=INK)
    people.set_ylabel("People")
    for each in (axes, people):
        each.tick_params(length=0, pad=6)
        each.spines[:].set_visible(False)
    axes.invert_yaxis()
    axes.grid(False)
    axes.set_title(label(hiring(plan), 70))
    cut = f" Of {len(plan.tours):,} tours, the first {len(rows)} are shown."
    axes.set_xlabel(f"Dark days are on.{cut if len(plan.tours) > len(rows) else ''}", color=MUTED)


def wall_height(wall: Part) -> float:
    assert isinstance(wall.content, Table)
    return _TOURS_FRAME + _TOUR_ROW * (2 + min(len(wall.content.rows), _MOST_TOURS))


def draw_wall(axes: Axes, wall: Part) -> None:
    from matplotlib.colors import to_rgb

    table = wall.content
    assert isinstance(table, Table)
    rows = table.rows[:_MOST_TOURS]
    fills = [[to_rgb(getattr(cell, "colour", "white")) for cell in row[1:]] for row in rows]
    axes.pcolormesh(fills, edgecolors=RULE, linewidth=0.5)
    for (y, row), x in product(enumerate(rows), range(len(table.columns) - 1)):
        text = label(cell_text(row[x + 1]))
        axes.text(x + 0.5, y + 0.5, text, ha="center", va="center", color=INK, fontsize=8)
    axes.set_yticks([y + 0.5 for y in range(len(rows))], [cell_text(row[0]) for row in rows])
    axes.set_xticks([x + 0.5 for x in range(len(table.columns) - 1)], table.columns[1:])
    axes.tick_params(length=0, pad=6)
    axes.spines[:].set_visible(False)
    axes.invert_yaxis()
    axes.grid(False)
    cut = f" (the first {len(rows)} of {len(table.rows):,} weeks)" * (len(table.rows) > len(rows))
    axes.set_title(label(table.title, 70) + cut)
    axes.set_xlabel(fill(label(wall.explanation, 420), 140), color=MUTED, fontsize=8)


def draw_role_panel(axes: Axes, plan: Plan, panel: RolePanel, ticks: int = 12) -> None:
    below = [0] * len(panel.layers[0])
    edges = [slot * plan.slot_minutes for slot in range(len(below) + 1)]
    looks = zip(cycle(COLOURS), cycle(_HATCHES))
    for people, (colour, hatch) in zip(panel.layers, looks, strict=False):
        above = list(map(add, below, people))
        style: dict[str, Any] = {"fc": colour, "ec": "white", "hatch": hatch, "lw": 0}
        axes.stairs(above, edges, baseline=below, fill=True, **style)
        below = above
    axes.set_ylim(0, most_at_work(plan, panel.role) * 1.08)
    people_over_time(axes, plan, panel, ticks)


def role_legend(axes: Axes, plan: Plan, role: str) -> dict[str, Any]:
    """The arguments of a legend for a role's panel."""
    names = [label(skill, 24) for skill in plan.roles[role]]
    return {"handles": list(axes.patches), "labels": names, "ncols": min(len(names), 6)}

"""A plan's pictures: the timeline of shifts, and each skill's demand against its staffing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

from shiftdsl._output.content.charts import label
from shiftdsl._output.content.panels import WEEK, Panel, day_panels, week_panels, worth_showing
from shiftdsl._output.content.plan_facts import on_the_clock
from shiftdsl._output.content.plan_tables import HEAD_COUNT, by_day
from shiftdsl._output.content.plan_words import lead, skill_summary
from shiftdsl._output.content.role_panels import (
    RolePanel,
    few_enough,
    role_week_panels,
    staffed_roles,
)
from shiftdsl._output.content.rotas import rota_walls
from shiftdsl._output.content.shift_rows import ShiftRow, shift_rows
from shiftdsl._output.content.verdict import verdict
from shiftdsl._output.content.workforce_words import pay_sentence
from shiftdsl._output.plots.coverage import draw_coverage, height_factor
from shiftdsl._output.plots.jobs import draw_jobs, jobs_height
from shiftdsl._output.plots.pictures import BLUE, INK, MUTED, WIDTH
from shiftdsl._output.plots.service import SERVICE_HEIGHT, draw_service_panel, service_panels
from shiftdsl._output.plots.time_axes import rows_across_the_day
from shiftdsl._output.plots.workforce import (
    draw_role_panel,
    draw_tours,
    draw_wall,
    role_legend,
    tours_height,
    wall_height,
)
from shiftdsl._plan.plan import Plan, moved_jobs

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FEW_DAYS = 3  # more are drawn side by side
# Heights in inches.
_TITLE, _LEGEND = 0.45, 0.45
_SHIFT_ROW, _TIMELINE_FRAME = 0.25, 0.65
_PANEL, _SMALL_PANEL = 2.4, 1.8
_BREAK_FILL = "#dcebf5"
_LEAST_PALENESS = 0.15  # so that one person's break shows in a large crew
_COLUMN_POINTS = 27
_LEGEND_COLUMNS = 7


def draw_plan(figure: Figure, plan: Plan) -> None:
    """The whole plan in one picture."""
    panels, omission = worth_showing([p for skill in plan.skills for p in week_panels(plan, skill)])
    roles, more_roles = few_enough(
        [p for r in staffed_roles(plan) for p in role_week_panels(plan, r)]
    )
    services, more_services = service_panels(plan)
    rows = shift_rows(plan)
    # The heights of the plots, in groups that share their margins.
    groups = [[_PANEL * height_factor(p) for p in panels] + [_SMALL_PANEL] * len(roles)]
    groups[0] += [SERVICE_HEIGHT] * len(services)
    if plan.tours:
        groups.insert(0, [tours_height(plan)])
    walls = list(rota_walls(plan))
    groups[:0] = [[wall_height(wall)] for wall in walls]
    if moved_jobs(plan):
        groups.insert(0, [jobs_height(plan)])
    if plan.shifts:
        groups.insert(0, [_TITLE + _TIMELINE_FRAME + _SHIFT_ROW * len(rows)])
    if len(plan.days) == 1:
        groups = [list(chain(*groups))]
    figure.set_size_inches(WIDTH, _TITLE + sum(map(sum, groups)) + _LEGEND)
    figure.suptitle(label(plan.title, 75), x=0.01, ha="left")
    places = _places(figure, groups)
    if plan.shifts:
        axes = next(places)
        _timeline(axes, plan, rows)
        lines = filter(None, (label(pay_sentence(plan), 110), verdict(plan)))
        axes.set_title(
            "\n".join(lines), fontweight="normal", pad=20 if len(plan.days) > 1 else None
        )
        if any(row.is_staggered for row in rows):
            axes.set_xlabel("The paler, the more of a shift's people are on a break.")
    if moved_jobs(plan):
        draw_jobs(axes := next(places), plan)
        axes.set_title("Jobs, before and after")
    for wall in walls:
        draw_wall(next(places), wall)
    if plan.tours:
        draw_tours(next(places), plan)
    drawn = list(islice(places, len(panels)))
    for number, (panel, axes) in enumerate(zip(panels, drawn, strict=True)):
        draw_coverage(axes, plan, panel)
        if number == 0 or panel.skill != panels[number - 1].skill:
            axes.set_title(label(panel.skill, 40))
            summary = skill_summary(plan, panel.skill)
            axes.set_title(summary, loc="right", color=MUTED, fontweight="normal", fontsize=9)
    axes.set_xlabel(f"{omission} {more_roles} {more_services}".strip())
    for role, place in zip(roles, islice(places, len(roles)), strict=True):
        draw_role_panel(place, plan, role)
        place.set_title(f"What {label(role.role, 30)} covers")
        legend = role_legend(place, plan, role.role)
        place.legend(**legend, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)
    for service, place in zip(services, places, strict=True):
        draw_service_panel(place, plan, service)
    if plan.objective is None:
        figure.supxlabel(lead(plan))
    else:
        _legend(figure, drawn)


def _places(figure: Figure, groups: Sequence[Sequence[float]]) -> Iterator[Axes]:
    grid = figure.add_gridspec(len(groups), height_ratios=list(map(sum, groups)))
    for number, heights in enumerate(groups):
        part = figure.add_subfigure(grid[number])
        yield from part.subplots(len(heights), squeeze=False, height_ratios=heights).flat


def draw_timeline(figure: Figure, plan: Plan, rows: Sequence[ShiftRow]) -> None:
    figure.set_size_inches(WIDTH, _TIMELINE_FRAME + _SHIFT_ROW * len(rows))
    _timeline(figure.subplots(), plan, rows)


def skill_panels(plan: Plan, skill: str) -> list[Panel]:
    """Returns a panel for each distinct day, or for each week if there are very many days."""
    panels = day_panels(plan, skill)
    return panels if 0 < len(panels) <= 2 * WEEK else week_panels(plan, skill)


def draw_skill(figure: Figure, plan: Plan, panels: Sequence[Panel]) -> None:
    places = _day_places(figure, plan, panels, height_factor(panels[0]))
    for panel, (axes, ticks) in zip(panels, places, strict=True):
        draw_coverage(axes, plan, panel, ticks)
    _legend(figure, [axes])


def draw_role(figure: Figure, plan: Plan, panels: Sequence[RolePanel]) -> None:
    for panel, (axes, ticks) in zip(panels, _day_places(figure, plan, panels), strict=True):
        draw_role_panel(axes, plan, panel, ticks)
    figure.legend(**role_legend(axes, plan, panel.role), loc="outside lower center")


def _day_places(
    figure: Figure, plan: Plan, panels: Sequence[Panel | RolePanel], taller: float = 1
) -> Iterator[tuple[Axes, int]]:
    """Yields titled axes for each panel, with the number of ticks that fit on them."""
    across = 2 if len(panels) > _FEW_DAYS and panels[0].name else 1
    down = -(-len(panels) // across)
    figure.set_size_inches(WIDTH, _LEGEND + taller * down * (_PANEL if down == 1 else _SMALL_PANEL))
    for number, panel in enumerate(panels, 1):
        axes = figure.add_subplot(down, across, number)
        if len(plan.days) > 1:
            axes.set_title(label(panel.name, 45))
        yield axes, 12 // across


def _legend(figure: Figure, plots: Sequence[Axes]) -> None:
    pairs = (pair for axes in plots for pair in zip(*axes.get_legend_handles_labels(), strict=True))
    handles = {name: handle for handle, name in pairs}
    names = list(handles)[::-1]
    figure.legend(
        [handles[name] for name in names],
        names,
        loc="outside lower center",
        ncols=min(len(names), _LEGEND_COLUMNS),
    )


def _timeline(axes: Axes, plan: Plan, rows: Sequence[ShiftRow]) -> None:
    for y, row in enumerate(rows):
        _bar(axes, y, row)
    names = [f"{label(row.template or '', 22)}   {row.times_text}".strip() for row in rows]
    rows_across_the_day(axes, plan, names)
    _people_beside(axes, plan, rows)


def _bar(axes: Axes, y: int, row: ShiftRow) -> None:
    def draw(start: int, minutes: int, **style: Any) -> None:
        pieces = [(first, end - first) for first, end in on_the_clock(start, minutes)]
        axes.broken_barh(pieces, (y - 0.33, 0.66), **style)

    draw(row.start, row.minutes, facecolor=BLUE, lw=0)
    for start, minutes, share in row.break_shares():
        paleness = _LEAST_PALENESS + (1 - _LEAST_PALENESS) * share
        draw(start, minutes, facecolor=_BREAK_FILL, alpha=paleness, lw=0)
    draw(row.start, row.minutes, facecolor="none", edgecolor=BLUE, lw=0.7)


def _people_beside(axes: Axes, plan: Plan, rows: Sequence[ShiftRow]) -> None:
    columns = [HEAD_COUNT] if len(plan.days) == 1 else by_day(plan)
    if len(columns) > WEEK:
        return
    for number, column in enumerate(columns, 1):
        right = number * _COLUMN_POINTS + (15 if len(plan.days) == 1 else 5)
        cells = [label(column.heading, 6 if len(plan.days) == 1 else 4)]
        cells += [str(column.people(row) or "·") for row in rows]
        for y, cell in enumerate(cells, -1):
            axes.annotate(
                cell,
                (1, y),
                (right, 0),
                xycoords=("axes fraction", "data"),
                textcoords="offset points",
                annotation_clip=False,
                ha="right",
                va="center",
                color=INK if y >= 0 else MUTED,
            )

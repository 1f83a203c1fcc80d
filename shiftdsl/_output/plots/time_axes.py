"""The x axis of a plan's plots: the hours of a day, or days side by side."""

from __future__ import annotations

from typing import TYPE_CHECKING

from shiftdsl._basics.calendar import DAY_MINUTES, clock, end_clock
from shiftdsl._output.content.charts import label
from shiftdsl._output.content.panels import WEEK
from shiftdsl._output.content.plan_facts import busy_hours
from shiftdsl._output.plots.pictures import INK, MUTED
from shiftdsl._plan.plan import Plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from shiftdsl._output.content.panels import Panel
    from shiftdsl._output.content.role_panels import RolePanel


def hours_axis(axes: Axes, plan: Plan, most_ticks: int) -> None:
    first, end = busy_hours(plan)
    every = next(m for m in (30, 60, 120, 180, 240, 360) if (end - first) / m <= most_ticks)
    ticks = [minute for minute in range(first, end + 1, 30) if minute % every == 0]
    axes.set_xticks(ticks, [end_clock(minute) if minute else clock(0) for minute in ticks])
    axes.set_xlim(first, end)


def rows_across_the_day(axes: Axes, plan: Plan, names: list[str]) -> None:
    axes.set_yticks(range(len(names)), names, color=INK)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params("y", length=0, pad=8)
    axes.grid(False, axis="y")
    axes.spines["left"].set_visible(False)
    hours_axis(axes, plan, 12 if len(plan.days) == 1 else 9)


def days_axis(axes: Axes, plan: Plan, days: range) -> None:
    """Sets an x axis of days. A short last week keeps the day width of the full weeks."""
    axes.set_xticks([n * DAY_MINUTES for n in range(len(days) + 1)], [""] * (len(days) + 1))
    noons = [n * DAY_MINUTES + DAY_MINUTES // 2 for n in range(len(days))]
    axes.set_xticks(noons, [label(plan.days[day], 14) for day in days], minor=True)
    axes.tick_params("x", which="major", length=12, grid_color=MUTED)
    axes.tick_params("x", which="minor", length=0)
    axes.set_xlim(0, min(WEEK, len(plan.days)) * DAY_MINUTES)


def people_over_time(axes: Axes, plan: Plan, panel: Panel | RolePanel, ticks: int) -> None:
    axes.locator_params("y", nbins=5, integer=True)
    axes.set_ylabel("People")
    if panel.name or len(plan.days) == 1:
        hours_axis(axes, plan, ticks)
    else:
        days_axis(axes, plan, panel.days)

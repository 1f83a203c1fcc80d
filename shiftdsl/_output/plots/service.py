"""The service level of each slot, against its target."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from shiftdsl._output.content.charts import label
from shiftdsl._output.content.panels import WEEK
from shiftdsl._output.content.plan_facts import slots_per_day
from shiftdsl._output.content.service import (
    SlotService,
    level_of,
    level_text,
    slots_with_calls,
    target_text,
)
from shiftdsl._output.plots.pictures import GREEN, INK, MUTED, VERMILION, WIDTH
from shiftdsl._output.plots.time_axes import days_axis, hours_axis
from shiftdsl._plan.plan import Plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SERVICE_HEIGHT = 2.0  # inches
_MOST_PANELS = 12


class ServicePanel(NamedTuple):
    """One skill's slots with calls, in up to a week."""

    days: range
    slots: Sequence[SlotService]


def service_panels(plan: Plan) -> tuple[list[ServicePanel], str]:
    """Returns the panels to show and a note. Of too many, those with the worst service are kept."""
    days, panels = range(len(plan.days)), []
    for slots in slots_with_calls(plan).values():
        for week in (days[first : first + WEEK] for first in days[::WEEK]):
            if own := [each for each in slots if each.slot // slots_per_day(plan) in week]:
                panels.append(ServicePanel(week, own))
    if len(panels) <= _MOST_PANELS:
        return panels, ""
    worst = sorted(panels, key=lambda panel: level_of(panel.slots))[:_MOST_PANELS]
    note = f"Of {len(panels):,} charts of service, only the worst {_MOST_PANELS} are shown."
    return sorted(worst, key=panels.index), note


def draw_service(figure: Figure, plan: Plan, panel: ServicePanel) -> None:
    figure.set_size_inches(WIDTH, SERVICE_HEIGHT)
    draw_service_panel(figure.subplots(), plan, panel)


def draw_service_panel(axes: Axes, plan: Plan, panel: ServicePanel) -> None:
    days, slots = panel
    count, first = len(days) * slots_per_day(plan), days.start * slots_per_day(plan)
    levels, targets = [math.nan] * count, [math.nan] * count
    for each in slots:
        levels[each.slot - first], targets[each.slot - first] = each.level, each.target
    edges = [slot * plan.slot_minutes for slot in range(count + 1)]
    missed = list(map(min, levels, targets))
    axes.stairs(targets, edges, baseline=missed, fill=True, color=VERMILION, alpha=0.35, lw=0)
    width = 2.0 if len(days) == 1 else 0.9
    axes.stairs(levels, edges, baseline=None, color=GREEN, lw=width, zorder=3, clip_on=False)
    axes.stairs(targets, edges, baseline=None, color=INK, lw=0.8, linestyle="--")
    axes.set_ylim(0, 1)
    axes.set_yticks([0, 0.25, 0.5, 0.75, 1], ["0%", "25%", "50%", "75%", "100%"])
    axes.set_ylabel("Answered in time")
    axes.set_title(f"Service level of {label(slots[0].skill, 30)}")
    summary = f"{level_text(level_of(slots))} in all; target {target_text(slots)}, dashed"
    axes.set_title(summary, loc="right", color=MUTED, fontweight="normal", fontsize=9)
    if len(plan.days) == 1:
        hours_axis(axes, plan, 12)
    else:
        days_axis(axes, plan, days)

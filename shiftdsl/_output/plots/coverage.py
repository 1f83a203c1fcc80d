"""One plot of a skill's demand against its staffing."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from shiftdsl._output.content.panels import Panel
from shiftdsl._output.content.plan_facts import scenario_noun
from shiftdsl._output.plots.pictures import BLUE, GREEN, INK, MUTED, ORANGE, SKY, VERMILION
from shiftdsl._output.plots.time_axes import people_over_time
from shiftdsl._plan.plan import Plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MET_FILL, _BAND_FILL = "#e9eef3", "#c9d1d9"
_STRIP = 0.36  # a strip's height, as a share of the main plot's
_STRIP_GAP = 0.38  # the share of a strip's height that is kept for its name


class _Strip(NamedTuple):
    """A low plot with a scale of its own, below the main one."""

    name: str
    values: Sequence[float]
    top: float
    top_text: str
    colour: str


def height_factor(panel: Panel) -> float:
    return 1 + _STRIP * (bool(panel.curves.waiting) + bool(panel.curves.short_share))


def draw_coverage(axes: Axes, plan: Plan, panel: Panel, ticks: int = 12) -> None:
    edges = [slot * plan.slot_minutes for slot in range(len(panel.curves.demand) + 1)]
    _draw_curves(axes, plan, panel, edges)
    top = max(1, panel.whole.top) * 1.08
    axes.set_ylim(0, top)
    people_over_time(axes, plan, panel, ticks)
    if strips := _strips(plan, panel):
        axes.set_yticks([tick for tick in axes.get_yticks() if 0 <= tick <= top])
        axes.set_ylim(-top * _STRIP * len(strips), top)
        axes.spines["left"].set_bounds(0, top)
        height = _STRIP / height_factor(panel)
        for number, strip in enumerate(strips):
            _draw_strip(axes, strip, edges, number * height, height * (1 - _STRIP_GAP))


def _draw_curves(axes: Axes, plan: Plan, panel: Panel, edges: list[int]) -> None:
    curves, weight = panel.curves, 1.5 if len(panel.days) == 1 else 0.6

    def outline(values: Sequence[float], name: str, colour: str, scale: float, dash: str) -> None:
        style: dict[str, Any] = {"color": colour, "linewidth": weight * scale, "linestyle": dash}
        axes.stairs(values, edges, baseline=None, label=name, zorder=3, **style)

    if plan.objective is None:
        axes.stairs(curves.demand, edges, fill=True, color=_MET_FILL)
        outline(curves.demand, "Demand", INK, 0.8, "-")
        return
    if curves.high:
        band: dict[str, Any] = {"color": _BAND_FILL, "lw": 0, "label": "Range of demand"}
        axes.stairs(curves.high, edges, baseline=curves.low, fill=True, **band)
        outline(curves.staffed, "Mean staffing" if plan.roles else "Staffing", BLUE, 1.5, "-")
        outline(curves.worst, f"Worst {scenario_noun(plan)}", VERMILION, 0.65, "--")
        outline(curves.demand, "Mean demand", INK, 0.65, "-")
        if curves.waiting:
            outline(curves.done, "Mean work done", GREEN, 0.8, "-")
        return
    _shade(axes, edges, panel)
    outline(curves.staffed, "Staffing", BLUE, 1.5, "-")
    if curves.waiting:
        outline(curves.done, "Work done", GREEN, 0.8, "-")
        outline(curves.demand, "Arrivals", INK, 0.8, "--")
    elif panel.whole.smoothed != panel.whole.demand:
        outline(curves.smoothed, "Smoothed demand", INK, 0.65, "-")
        outline(curves.demand, "Original demand", INK, 0.8, ":")
    else:
        outline(curves.smoothed, "Demand", INK, 0.65, "-")


def _shade(axes: Axes, edges: list[int], panel: Panel) -> None:
    curves, met = panel.curves, panel.curves.done
    axes.stairs(met, edges, fill=True, color=_MET_FILL)
    if any(panel.whole.over):
        surplus: dict[str, Any] = {"color": SKY, "lw": 0, "label": "Surplus"}
        axes.stairs(curves.staffed, edges, baseline=met, fill=True, **surplus)
    # Hatched, so that it stands apart from the surplus on a grey print too.
    hatched: dict[str, Any] = {"fc": VERMILION, "ec": "white", "hatch": "////", "lw": 0}
    name = "Shortfall"
    if curves.waiting:
        name, hatched["hatch"] = "Late", "xxxx"
    if any(panel.whole.under):
        axes.stairs(curves.smoothed, edges, baseline=met, fill=True, label=name, **hatched)


def _strips(plan: Plan, panel: Panel) -> list[_Strip]:
    """Returns the strips below a panel's main plot, the lowest first."""
    curves, strips = panel.curves, []
    if curves.short_share:
        name = f"Share of {scenario_noun(plan)}s {'with late work' if curves.waiting else 'short'}"
        strips.append(_Strip(name, curves.short_share, 1, "100%", VERMILION))
    if curves.waiting:
        in_hours = plan.slot_minutes / 60
        most = max(1, *panel.whole.waiting)
        name = "Mean pile waiting" if curves.high else "Pile waiting"
        strips.append(_Strip(name, curves.waiting, most, f"{most * in_hours:,.1f} h", ORANGE))
    return strips


def _draw_strip(axes: Axes, strip: _Strip, edges: list[int], bottom: float, height: float) -> None:
    inset = axes.inset_axes((0, bottom, 1, height))
    inset.stairs(strip.values, edges, fill=True, color=strip.colour, lw=0)
    inset.set(xlim=axes.get_xlim(), ylim=(0, strip.top), xticks=[], facecolor="none")
    inset.set_yticks([strip.top], [strip.top_text], fontsize=7)
    inset.text(0.005, 1.04, strip.name, transform=inset.transAxes, color=MUTED, fontsize=8)

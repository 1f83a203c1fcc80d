"""Which charts of demand and staffing a plan gets."""

from collections.abc import Sequence
from typing import NamedTuple

from shiftdsl._output.content.plan_facts import slots_per_day
from shiftdsl._output.content.skill_curves import SkillCurves, skill_curves
from shiftdsl._plan.plan import Plan

WEEK = 7
# More charts than this are slow to draw and too many to read, so only the worst few are shown.
MOST_PANELS, _WORST_FEW = 100, 8


class Panel(NamedTuple):
    """One skill on one day, or on a run of days."""

    skill: str
    days: range
    curves: SkillCurves
    whole: SkillCurves  # sets the scale, which all days share
    name: str = ""  # for a single day: its name, and those of identical days


def day_panels(plan: Plan, skill: str) -> list[Panel]:
    """Returns a panel for each distinct day of a skill, leaving out empty days."""
    whole = skill_curves(plan, skill)
    alike: dict[SkillCurves, list[int]] = {}
    for day in range(len(plan.days)):
        curves = _part(plan, whole, range(day, day + 1))
        if curves.top or any(curves.waiting):
            alike.setdefault(curves, []).append(day)
    return [
        Panel(skill, range(days[0], days[0] + 1), curves, whole, days_text(plan, days))
        for curves, days in alike.items()
    ]


def week_panels(plan: Plan, skill: str) -> list[Panel]:
    whole, days = skill_curves(plan, skill), range(len(plan.days))
    weeks = (days[first : first + WEEK] for first in days[::WEEK])
    return [Panel(skill, week, _part(plan, whole, week), whole) for week in weeks]


def worth_showing(panels: Sequence[Panel]) -> tuple[Sequence[Panel], str]:
    """Returns the panels to show and a note. Of too many, the worst few are kept, in order."""
    if len(panels) <= MOST_PANELS:
        return panels, ""
    worst = sorted(panels, key=_shortfall_and_surplus, reverse=True)[:_WORST_FEW]
    note = f"Of {len(panels):,} charts, only the worst {_WORST_FEW} are shown."
    return sorted(worst, key=panels.index), f"{note} --out plan.xlsx has every skill and day."


def _shortfall_and_surplus(panel: Panel) -> tuple[float, float]:
    return sum(panel.curves.under), sum(panel.curves.over)


def _part(plan: Plan, whole: SkillCurves, days: range) -> SkillCurves:
    return whole.part(slice(days.start * slots_per_day(plan), days.stop * slots_per_day(plan)))


def days_text(plan: Plan, days: list[int]) -> str:
    if len(days) > 2 and days[-1] - days[0] == len(days) - 1:
        return f"{plan.days[days[0]]} to {plan.days[days[-1]]}"
    return ", ".join(plan.days[day] for day in days)

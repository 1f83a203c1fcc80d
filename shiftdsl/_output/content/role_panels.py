"""The charts of which skill a role's people cover when."""

from collections.abc import Sequence
from typing import NamedTuple

from shiftdsl._output.content.panels import MOST_PANELS, WEEK, days_text
from shiftdsl._output.content.plan_facts import slots_per_day
from shiftdsl._output.content.plan_words import hours_text
from shiftdsl._plan.plan import Plan

_FIRST_FEW = 8

_Layers = tuple[tuple[float, ...], ...]  # people, by the role's skill and by slot


class RolePanel(NamedTuple):
    """One role on one day, or on a run of days."""

    role: str
    days: range
    layers: _Layers
    name: str = ""  # for a single day: its name, and those of identical days


def staffed_roles(plan: Plan) -> list[str]:
    """Returns the roles that cover several skills and have people."""
    return [role for role, skills in plan.roles.items() if any(map(any, skills.values()))]


def most_at_work(plan: Plan, role: str) -> int:
    # Means over scenarios add up to an integer, apart from rounding noise.
    return round(max(sum(people) for people in zip(*plan.roles[role].values(), strict=True)))


def role_summary(plan: Plan, role: str) -> str:
    skills = plan.roles[role].items()
    return ", ".join(f"{hours_text(plan, sum(people))} on {skill}" for skill, people in skills)


def role_day_panels(plan: Plan, role: str) -> list[RolePanel]:
    """Returns a panel for each distinct day of a role, leaving out empty days."""
    alike: dict[_Layers, list[int]] = {}
    for day in range(len(plan.days)):
        if any(map(any, layers := _layers(plan, role, range(day, day + 1)))):
            alike.setdefault(layers, []).append(day)
    return [
        RolePanel(role, range(days[0], days[0] + 1), layers, days_text(plan, days))
        for layers, days in alike.items()
    ]


def role_week_panels(plan: Plan, role: str) -> list[RolePanel]:
    days = range(len(plan.days))
    weeks = (days[first : first + WEEK] for first in days[::WEEK])
    return [RolePanel(role, week, _layers(plan, role, week)) for week in weeks]


def few_enough(panels: Sequence[RolePanel]) -> tuple[Sequence[RolePanel], str]:
    """Returns the panels to show and a note. Of too many, only the first few are kept."""
    if len(panels) <= MOST_PANELS:
        return panels, ""
    note = f"Of {len(panels):,} charts of roles, only the first {_FIRST_FEW} are shown."
    return panels[:_FIRST_FEW], f"{note} --out plan.xlsx has every role and day."


def _layers(plan: Plan, role: str, days: range) -> _Layers:
    part = slice(days.start * slots_per_day(plan), days.stop * slots_per_day(plan))
    return tuple(people[part] for people in plan.roles[role].values())

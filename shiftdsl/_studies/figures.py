"""What a manager asks of each plan of a study."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

from shiftdsl._plan.plan import Plan
from shiftdsl._plan.service import weighted_level
from shiftdsl._problem.problem import Problem
from shiftdsl._studies.measures import hired, to_employ


@dataclass(frozen=True, kw_only=True)
class ManagerFigures:
    """Each is None without a plan, and where it does not apply."""

    wages: float | None = None
    paid_hours: float | None = None
    shortfall: float | None = None  # in hours
    service_level: float | None = None  # of all calls
    to_hire: float | None = None  # for tours, and to employ for rotas
    changes: float | None = None


FIGURES = tuple(field.name for field in fields(ManagerFigures))
# For the figures that need not apply: what a spec must have.
NEEDS: dict[str, tuple[str, Callable[[Problem], object]]] = {
    "wages": ("a `cost`", lambda problem: any(any(own.wages) for own in problem.contracts)),
    "service_level": ("`calls`", lambda problem: problem.calls),
    "to_hire": ("`works` or a `rota`", lambda problem: problem.has_tours or problem.rotas),
    "changes": ("a `baseline`", lambda problem: problem.baseline is not None),
}


def applies(figure: str, problem: Problem) -> bool:
    return figure not in NEEDS or bool(NEEDS[figure][1](problem))


def manager_figures(plan: Plan, problem: Problem) -> dict[str, Any]:
    """Takes a plan with its service levels."""
    if plan.objective is None:
        return {}
    lines = (line for line in plan.skills.values() if line.calls and line.service_level)
    slots = (zip(line.calls or (), line.service_level or (), strict=True) for line in lines)
    figures = {
        "wages": plan.costs["wages"],
        "paid_hours": plan.paid_hours,
        "shortfall": (plan.under or 0) * plan.slot_minutes / 60,
        "service_level": weighted_level(slot for own in slots for slot in own),
        "to_hire": hired(plan) + to_employ(plan),
        "changes": plan.changes,
    }
    return {name: value for name, value in figures.items() if applies(name, problem)}

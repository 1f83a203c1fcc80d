"""What smoothing saves, and when it has paid for itself. All arithmetic is exact."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from shiftdsl._basics.diagnostics import Diagnostic
from shiftdsl._basics.result import Result
from shiftdsl._basics.text import plain_number
from shiftdsl._language.spec import Economics
from shiftdsl._plan.plan import Plan

PAYBACK_FORMAT = 1
HORIZONS = (6, 12)  # months


@dataclass(frozen=True)
class Workforce:
    """The plan without smoothing, or the one with it. With no plan, its figures are None."""

    plan: Plan
    people: float | None  # those on tours, plus the mean number of others per working day
    fte: float | None
    monthly_cost: float | None
    fewest_proven: bool  # whether it is proven that no plan of the same objective has fewer people

    @property
    def fte_hours(self) -> float | None:
        """The paid hours of one full-time equivalent, over all the spec's days."""
        return plain(round(Fraction(self.plan.paid_hours / self.fte), 2)) if self.fte else None

    def to_dict(self) -> dict[str, Any]:
        keys = ("fte", "fte_hours", "people", "monthly_cost", "fewest_proven")
        return {**{key: getattr(self, key) for key in keys}, "plan": self.plan.to_dict()}


@dataclass(frozen=True, repr=False)
class Payback(Result):
    """The result of `payback`. A figure that cannot be given is None."""

    title: str
    without: Workforce
    with_smoothing: Workforce
    monthly_saving: float | None  # below 0 where smoothing takes more staff
    modifications: float | None
    months: float | None
    max_move_cost: Mapping[int, int | None]  # by months
    currency: str | None
    monthly_salary: float
    move_cost: float | None
    full_time_hours: float | None
    minimised: str  # "overstaffing", or "objective" where the spec has wages
    reasons: tuple[Diagnostic, ...] = ()  # why there is no plan
    interrupted: bool = False

    @property
    def proven(self) -> bool:
        """Whether both plans are proven optimal, with the fewest people of any optimal plan."""
        sides = (self.without, self.with_smoothing)
        return all(side.plan.status == "optimal" and side.fewest_proven for side in sides)

    def to_dict(self) -> dict[str, Any]:
        """Returns the result as `--json` prints it."""
        answers = ("title", "monthly_saving", "modifications", "months")
        terms = ("currency", "monthly_salary", "move_cost", "full_time_hours", "minimised")
        return {
            "format": PAYBACK_FORMAT,
            **{key: getattr(self, key) for key in answers},
            "max_move_cost": {str(months): cost for months, cost in self.max_move_cost.items()},
            **{key: getattr(self, key) for key in ("proven", "interrupted", *terms)},
            "without": self.without.to_dict(),
            "with": self.with_smoothing.to_dict(),
        }

    def __repr__(self) -> str:
        return f"<Payback {self.title!r}: saves {self.monthly_saving} a month>"


def payback_figures(
    fte_saved: Fraction | None, modifications: Fraction | None, economics: Economics
) -> dict[str, Any]:
    """Returns the fields of a Payback that the paper's three formulas give."""
    salary, move_cost = economics.monthly_salary or Fraction(), economics.move_cost
    saving = None if fte_saved is None else fte_saved * salary
    months, most = None, dict.fromkeys(HORIZONS)
    if saving is not None and saving > 0 and modifications is not None:
        months = None if move_cost is None else modifications * move_cost / saving
        if modifications:
            most = {horizon: math.floor(horizon * saving / modifications) for horizon in HORIZONS}
    return {
        "monthly_saving": plain(saving),
        "modifications": plain(modifications),
        "months": plain(months),
        "max_move_cost": most,
    }


def plain(value: Fraction | None) -> float | None:
    return None if value is None else plain_number(value)

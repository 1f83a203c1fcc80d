"""A skill's figures in each slot, as the charts and sheets show them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from shiftdsl._plan.plan import Coverage, Plan

_Curve = tuple[float, ...]


class SkillCurves(NamedTuple):
    """A skill's curves. With scenarios, the first six are means. Unused curves are empty."""

    demand: _Curve
    smoothed: _Curve
    staffed: _Curve
    under: _Curve
    over: _Curve
    waiting: _Curve
    # Over the scenarios: the range of demand, the worst scenario's demand, and the share of
    # scenarios with shortfall.
    low: _Curve = ()
    high: _Curve = ()
    worst: _Curve = ()
    short_share: _Curve = ()

    @property
    def top(self) -> float:
        return max((0, *self.demand, *self.smoothed, *self.staffed, *self.high))

    @property
    def done(self) -> _Curve:
        return tuple(due - late for due, late in zip(self.smoothed, self.under, strict=True))

    def part(self, slots: slice) -> "SkillCurves":
        return SkillCurves(*(curve[slots] for curve in self))


def skill_curves(plan: Plan, skill: str) -> SkillCurves:
    """Returns a skill's curves.

    Shortfall and surplus are computed per scenario, because they cancel out in the mean curves.
    """
    line = plan.skills[skill]
    own = [each.skills[skill] for each in plan.scenarios] or [line]
    under, over = list(map(shortfall, own)), list(map(surplus, own))
    curves = SkillCurves(
        line.demand, line.smoothed, line.staffed, _mean(under), _mean(over), line.waiting or ()
    )
    if not plan.scenarios:
        return curves
    demands = list(zip(*(each.demand for each in own), strict=True))
    return curves._replace(
        low=tuple(map(min, demands)),
        high=tuple(map(max, demands)),
        worst=own[worst_first(plan)[0]].demand,
        short_share=_mean([tuple(map(bool, curve)) for curve in under]),
    )


def worst_first(plan: Plan) -> list[int]:
    """Returns the scenarios' indices, by descending shortfall and then objective."""
    ranks = [(-each.under, -each.objective) for each in plan.scenarios]
    return sorted(range(len(ranks)), key=ranks.__getitem__)


def shortfall(line: Coverage) -> _Curve:
    return _excess(line.smoothed, line.staffed)


def surplus(line: Coverage) -> _Curve:
    return _excess(line.staffed, line.smoothed)


def _excess(curve: Iterable[float], other: Iterable[float]) -> _Curve:
    return tuple(a - b if a > b else 0 for a, b in zip(curve, other, strict=False))


def _mean(curves: Sequence[_Curve]) -> _Curve:
    if len(curves) == 1:
        return curves[0]
    return tuple(sum(values) / len(curves) for values in zip(*curves, strict=True))

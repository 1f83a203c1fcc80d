"""The score of a roster of several weeks: the mean of each week's own."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from statistics import mean

from shiftdsl._basics.text import plain_number
from shiftdsl._plan.plan import Plan
from shiftdsl._plan.scorer import mean_skills


def over_weeks(plans: Mapping[str, Plan]) -> Plan:
    """Returns the means, with no shifts. Each of its `weeks` has its name as its title."""
    first, each = next(iter(plans.values())), plans.values()
    shared = [text for text in first.messages if all(text in plan.messages for plan in each)]
    return Plan(
        title=first.title,
        slot_minutes=first.slot_minutes,
        days=first.days,
        status="infeasible" if any(plan.broken for plan in each) else "feasible",
        skills=mean_skills([plan.skills for plan in each]),
        objective=_mean(plan.objective for plan in each),
        over=_mean(plan.over for plan in each),
        under=_mean(plan.under for plan in each),
        moved=_mean(plan.moved for plan in each),
        costs={part: _mean(plan.costs[part] for plan in each) for part in first.costs},
        broken=tuple(f"{week}: {rule}" for week, plan in plans.items() for rule in plan.broken),
        messages=tuple(shared),
        currency=first.currency,
        weeks=tuple(replace(plan, title=week) for week, plan in plans.items()),
    )


def last_week(plan: Plan) -> Plan:
    """Returns one week, for what cannot take several."""
    if not plan.weeks:
        return plan
    last = plan.weeks[-1]
    note = f"Of the file's {len(plan.weeks):,} weeks, the last was taken: {last.title}."
    return replace(last, title=plan.title, messages=(note, *last.messages))


def _mean(values: Iterable[float | None]) -> float:
    return plain_number(mean(Fraction(str(value or 0)) for value in values))

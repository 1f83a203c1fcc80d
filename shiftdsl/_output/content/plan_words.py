"""A plan in plain sentences."""

import math

from shiftdsl._basics.calendar import duration_text
from shiftdsl._basics.text import counted, number_text
from shiftdsl._output.content.plan_facts import days_in_use, hours, shift_count, totals
from shiftdsl._plan.plan import Plan

_STOPS = {
    "time": "reached the time limit",
    "steps": "took all its steps",
    "interrupt": "was interrupted",
    "error": "stopped with an error",
}
_COST_NAMES = {
    "under": "shortfall",
    "over": "surplus",
    "wages": "wages",
    "shifts": "shifts used",
    "moves": "moves",
}


def hours_text(value: float) -> str:
    return f"{number_text(round(value, 2))} h"


def share_text(share: float) -> str:
    """`6%` or `0.4%`, and never 0% or 100% for what only comes close."""
    if 0 < share < 0.001:
        return "under 0.1%"
    tenths = round(share * 1000)
    return f"{number_text((min(tenths, 999) if share < 1 else tenths) / 10)}%"


def verdict(plan: Plan) -> str:
    """The status, in one sentence."""
    if plan.objective is None:
        if plan.status == "infeasible":
            return "No plan exists: the spec's rules cannot all be kept."
        return "No plan was found, though one may exist."
    objective = f"objective {number_text(plan.objective)}"
    if plan.solver is None:
        rules = f"breaks {counted(len(plan.broken), 'rule')}" if plan.broken else "keeps every rule"
        return f"Scored as given: {objective}. The plan {rules}."
    if plan.status == "optimal":
        return f"Proven optimal: {objective}. No better plan exists."
    return f"Best plan found: {objective}. It is not proven to be the best."


def search_sentences(plan: Plan) -> list[str]:
    """The bound, why the solver stopped, and who found the plan."""
    if plan.solver is None:
        return []
    sentences = []
    if plan.status == "feasible" and plan.bound and plan.gap is not None:
        bound, gap = number_text(plan.bound), share_text(plan.gap)
        sentences.append(f"No plan can score below {bound}: the gap is {gap}.")
    stop = _STOPS.get(plan.stopped_by or "proof", "finished")
    sentences.append(f"Solver {plan.solver} {stop} after {plan.seconds:,.1f} s.")
    if plan.objective is not None and plan.found_by not in (None, plan.solver):
        # `auto` is a team of solvers, so one of them finding the plan is no mark against it.
        instead = "" if plan.solver == "auto" else f", not by {plan.solver}"
        sentences.append(f"The plan was found by {plan.found_by}{instead}.")
    return sentences


def coverage_sentence(plan: Plan) -> str:
    """What the plan uses, and how well it meets demand."""
    total, shifts = totals(plan), shift_count(plan)
    if not shifts:
        subject = "The plan has no shifts, and covers"
    else:
        subject = f"{counted(shifts, 'shift')} with {people_text(plan)} cover{'s' * (shifts == 1)}"
    surplus = f"{hours_text(hours(plan, total.over))} of surplus" if total.over else "no surplus"
    if total.under:
        # Rounded down: a plan must not be flattered.
        share = math.floor(1000 * (total.demand - total.under) / max(total.demand, 1)) / 1000
        shortfall = hours_text(hours(plan, total.under))
        result = f"{share_text(share)} of demand, with {shortfall} of shortfall and {surplus}"
    else:
        result = f"all demand, with {surplus}"
    moving = f", after moving {hours_text(hours(plan, total.moved))} of work out of peaks"
    wages = plan.costs.get("wages")
    paying = f" Wages come to {number_text(round(wages, 2))}." if wages else ""
    return f"{subject} {result}{moving if total.moved else ''}.{paying}"


def people_text(plan: Plan) -> str:
    counts = [plan.people[day] for day in days_in_use(plan)]
    most = counted(max(counts), "person", "people")
    if len(plan.days) == 1:
        return most
    return f"{most} a day" if min(counts) == max(counts) else f"{min(counts):,} to {most} a day"


def gain_sentence(plan: Plan) -> str | None:
    if plan.baseline is None or plan.baseline.objective is None or plan.gain is None:
        return None
    before, broken = plan.baseline.objective, len(plan.baseline.broken)
    share = f" ({share_text(abs(plan.gain) / before)})" if before else ""
    change = f"a {'gain' if plan.gain > 0 else 'loss'} of {number_text(abs(plan.gain))}{share}"
    breaking = f" and breaks {counted(broken, 'rule')}" if broken else ""
    outcome = f"{number_text(plan.objective or 0)}, {change}" if plan.gain else "the same"
    return f"The baseline scores {number_text(before)}{breaking}; this plan scores {outcome}."


def lead(plan: Plan) -> str:
    """The answer, for someone who has not seen the spec."""
    if plan.objective is None:
        return verdict(plan)
    if plan.solver is None and plan.broken:
        standing = f"The plan breaks {counted(len(plan.broken), 'rule')}."
    elif plan.solver is None:
        standing = "The plan keeps every rule."
    elif plan.status == "optimal":
        standing = "The plan is proven optimal."
    else:
        gap = f" (gap {share_text(plan.gap)})" if plan.bound and plan.gap else ""
        standing = f"It is the best plan found, but not proven to be the best{gap}."
    return " ".join(filter(None, (coverage_sentence(plan), standing, gain_sentence(plan))))


def objective_sum(plan: Plan) -> str:
    """`Objective 50 = 29 for shortfall + 21 for surplus`."""
    costs = ((plan.costs.get(key), name) for key, name in _COST_NAMES.items())
    parts = " + ".join(f"{number_text(cost)} for {name}" for cost, name in costs if cost)
    return f"Objective {number_text(plan.objective or 0)}{' = ' if parts else ''}{parts}"


def units_sentence(plan: Plan) -> str:
    return (
        f"Both are summed over people: a slot is one person for {duration_text(plan.slot_minutes)}."
    )


def skill_summary(plan: Plan, skill: str) -> str:
    total = totals(plan, skill)
    amounts = {"demand": total.demand}
    if plan.objective is not None:
        amounts |= {"shortfall": total.under, "surplus": total.over}
        amounts |= {"moved": total.moved} if total.moved else {}
    return ", ".join(f"{name} {hours_text(hours(plan, slots))}" for name, slots in amounts.items())

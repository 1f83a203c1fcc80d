"""The closing line of a plan: how far it can be trusted, and how its solver fared."""

from shiftdsl._basics.text import counted, number_text
from shiftdsl._output.content.plan_facts import has_placed_breaks
from shiftdsl._output.content.plan_words import share_text
from shiftdsl._output.content.workforce_words import mixes_money
from shiftdsl._plan.plan import Plan
from shiftdsl._solvers.common.interface import WITHIN_BIG_M

# A wider gap is not quoted: it may say more about the bound than about the plan.
_NARROW_GAP = 0.05
_LATE = 0.5  # a plan found after this share of the run suggests that more time may help
_STRATEGIES = {"rounds": " in rounds", "whole": " on the whole problem"}
_STOPS = {"interrupt": "interrupted after ", "error": "failed after "}


def closing_line(plan: Plan) -> str:
    return " ".join(filter(None, (verdict(plan), _search(plan), _finder(plan))))


def verdict(plan: Plan) -> str:
    if plan.objective is None:
        return ""
    objective = f"objective {number_text(plan.objective)}"
    objective += " (wages plus weighted slots)" if mixes_money(plan) else ""
    if plan.solver is None or is_given(plan):
        rules = f"breaks {counted(len(plan.broken), 'rule')}" if plan.broken else "keeps every rule"
        how = "Breaks placed" if has_placed_breaks(plan) else "Scored as given"
        return f"{how}: {objective}. The plan {rules}."
    if plan.status == "optimal":
        is_limited = any(WITHIN_BIG_M in message for message in plan.messages)
        return f"Proven optimal{f' {WITHIN_BIG_M}' * is_limited}: {objective}."
    if not plan.bound:
        return f"Best plan found: {objective}, with no proof."
    is_narrow = plan.gap is not None and plan.gap <= _NARROW_GAP
    gap = f", gap {share_text(plan.gap or 0)}" if is_narrow else ""
    return f"Best plan found: {objective}, bound {number_text(plan.bound)}{gap}."


def is_given(plan: Plan) -> bool:
    """Whether a solver found only the rotas, for head counts that it was given."""
    return bool(plan.solver and plan.shifts and plan.found_by is None)


def _search(plan: Plan) -> str:
    time = f"{_STOPS.get(plan.stopped_by or '', '')}{plan.seconds:,.1f} s"
    if plan.solver is None:
        return _placement(plan, time) if has_placed_breaks(plan) else ""
    if is_given(plan):
        fewest = ", with the fewest people" if plan.stopped_by == "proof" else ""
        return (
            f"Rota by {plan.solver}{fewest}, {time}."
            if plan.rotas
            else f"Solver {plan.solver}, {time}."
        )
    if plan.stopped_by is None:
        return f"Solver {plan.solver} is still at work."
    found_at = next((p.seconds for p in plan.history if p.objective == plan.objective), 0.0)
    is_own = plan.solver in ("auto", plan.found_by)
    is_improving = is_own and plan.status == "feasible" and found_at > plan.seconds * _LATE
    still = ", still improving" if is_improving and plan.stopped_by == "time" else ""
    return f"Solver {plan.solver}{_STRATEGIES.get(plan.strategy or '', '')}, {time}{still}."


def _placement(plan: Plan, time: str) -> str:
    """Describes how good the placed breaks are. The bound holds only for the given shifts."""
    if plan.bound == plan.objective:
        return "These breaks are proven best for the given shifts and people."
    floor = f": none score below {number_text(plan.bound)}" if plan.bound else ""
    return f"These breaks are not proven best{floor} ({time})."


def _finder(plan: Plan) -> str:
    # `auto` is a team of solvers, so one of them finding the plan is no mark against it.
    if plan.objective is None or plan.found_by in (None, plan.solver) or plan.solver is None:
        return ""
    if plan.found_by == "baseline":
        return "The plan is the baseline."
    return "" if plan.solver == "auto" else f"Found by {plan.found_by}, not by {plan.solver}."

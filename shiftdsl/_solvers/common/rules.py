"""The rules that a problem may have, in a spec's words, and those that each solver takes.

A solver gets no problem with a rule that it does not list. So a new rule reaches none by default.
"""

from collections.abc import Callable

from shiftdsl._basics.errors import EngineError
from shiftdsl._basics.text import listed
from shiftdsl._problem.problem import Problem

RULES: dict[str, Callable[[Problem], object]] = {
    "peak": lambda problem: problem.peaks,
    "premium": lambda problem: problem.premiums,
    "shifts": lambda problem: problem.max_shifts is not None,
    "short_share": lambda problem: problem.short_share < 1,
    "staff, hours or mean_length": lambda problem: problem.linear_limits,
    "understaffing none": lambda problem: not problem.understaffing_allowed,
    "breaks staggered": lambda problem: problem.is_staggered,
    "at_work": lambda problem: problem.limits_on("at_work"),
    "understaffing at most": lambda problem: (
        problem.limits_on("shortfall") and problem.understaffing_allowed
    ),
    "works": lambda problem: problem.has_tours,
    "role": lambda problem: problem.has_roles,
    "backlog": lambda problem: problem.backlogs,
    "typical each": lambda problem: problem.scenarios,
    "job": lambda problem: problem.jobs,
    "changes": lambda problem: problem.limits_on("changes"),
    "new_shifts": lambda problem: problem.limits_on("new_shifts"),
    "service": lambda problem: problem.limits_on("service"),
}

_PLAIN = {
    "peak",
    "premium",
    "shifts",
    "short_share",
    "staff, hours or mean_length",
    "understaffing none",
}
_WORKPLACE = {
    "breaks staggered",
    "at_work",
    "understaffing at most",
    "works",
    "role",
    "backlog",
    "typical each",
    "job",
    "changes",
    "new_shifts",
}
# Our two solvers, and the two MiniZinc models.
TAKEN_BY = {
    "anneal": _PLAIN,
    "auto": _PLAIN | _WORKPLACE | {"service"},
    "places": _PLAIN,
    "paper": _PLAIN | _WORKPLACE,
}


def lacking(solver: str, problem: Problem) -> list[str]:
    """Returns the problem's rules that a solver or a model does not take."""
    return [rule for rule, has in RULES.items() if rule not in TAKEN_BY[solver] and has(problem)]


def check_taken(solver: str, problem: Problem) -> None:
    """Raises EngineError where a solver or a model lacks one of the problem's rules."""
    if rules := [f"`{rule}`" for rule in lacking(solver, problem)]:
        advice = "" if lacking("auto", problem) else "\nuse the solver auto"
        name = "a MiniZinc solver" if solver == "paper" else solver
        raise EngineError(f"{name} cannot plan with {listed(rules, 'or')}{advice}")


def model_for(problem: Problem, wanted: str) -> str:
    """Returns the wanted MiniZinc model, or the paper's where the places model lacks a rule."""
    model = "paper" if wanted == "places" and lacking("places", problem) else wanted
    if model in TAKEN_BY:
        check_taken(model, problem)
    return model


def why_not_places(problem: Problem) -> str:
    rules = listed([f"`{rule}`" for rule in lacking("places", problem)], "and")
    return f"The places model lacks {rules}, so the paper's model was used."

"""The annealer and `places.mzn` are fast paths: each takes only some of the mechanisms."""

from collections.abc import Iterator

from shiftdsl._basics.text import listed
from shiftdsl._problem.problem import Problem


def beyond_annealer(problem: Problem) -> Iterator[str]:
    """The rules that it cannot take, as a spec has them."""
    if problem.is_staggered:
        yield "breaks staggered"
    if problem.limits_on("at_work"):
        yield "at_work"
    if problem.limits_on("shortfall") and problem.understaffing_allowed:
        yield "understaffing at most"
    if problem.has_tours:
        yield "works"
    if problem.has_roles:
        yield "role"
    if problem.backlogs:
        yield "backlog"
    if problem.scenarios:
        yield "typical each"


def beyond_places(problem: Problem) -> Iterator[str]:
    return beyond_annealer(problem)


def model_for(problem: Problem, wanted: str) -> str:
    """The paper's model has every rule, and stands in where the places model lacks one."""
    return "paper" if wanted == "places" and any(beyond_places(problem)) else wanted


def why_not_places(problem: Problem) -> str:
    rules = listed([f"`{rule}`" for rule in beyond_places(problem)], "and")
    return f"The places model lacks {rules}, so the paper's model was used."

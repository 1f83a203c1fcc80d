"""The annealer and `places.mzn` are fast paths: each takes only some of the mechanisms."""

from collections.abc import Iterator

from shiftdsl._problem.problem import Problem


def beyond_annealer(problem: Problem) -> Iterator[str]:
    """The rules that it cannot take, as a spec has them."""
    if problem.is_staggered:
        yield "breaks staggered"
    if problem.limits_on("at_work"):
        yield "at_work"
    if problem.limits_on("shortfall") and problem.understaffing_allowed:
        yield "understaffing at most"


def beyond_places(problem: Problem) -> Iterator[str]:
    return beyond_annealer(problem)

"""The data of a round: what it leaves open, and the people whom it keeps."""

from collections.abc import Iterator

import numpy as np

from shiftdsl._solvers.common.arrays import Ints
from shiftdsl._solvers.minizinc import dzn
from shiftdsl._solvers.minizinc.round_problem import RoundProblem

WHOLE_PROBLEM = (
    "% This is the whole problem, and no round of it.",
    "near_shifts = [];",
    "near_people = [];",
    "least_people = [];",
    "present_picks = [];",
    "present_people = [];",
    "kept_shifts = {};",
    "kept_at_work = array2d(R, T, [0 | k in R, t in T]);",
    "kept_total = [0 | l in L];",
    "kept_wages = 0;",
)


def round_data(part: RoundProblem, from_incumbent: bool) -> Iterator[str]:
    shifts = (dzn.set_of(shift + 1 for shift in place.shifts) for place in part.places)
    posts = part.posts if part.model == "places" else ()
    counts = (dzn.set_of(place.allowed(post)) for place in part.places for post in posts)
    yield f"near_shifts = {dzn.list_of(shifts)};"
    yield f"near_people = {dzn.list_of(counts)};"
    yield f"least_people = {dzn.list_of(part.least.T.ravel().tolist())};"
    guided = part.places if from_incumbent else []
    picks = (1 + sorted(place.shifts).index(place.shifts[0]) for place in guided)
    people = (place.people.get(post, 0) for place in guided for post in posts)
    yield f"present_picks = {dzn.list_of(picks)};"
    yield f"present_people = {dzn.list_of(people)};"
    yield f"kept_shifts = {dzn.set_of(shift + 1 for shift in part.kept_shifts)};"
    yield f"kept_at_work = array2d(R, T, {dzn.list_of(_kept_at_work(part).ravel().tolist())});"
    yield f"kept_total = {dzn.list_of(_kept_totals(part).tolist())};"
    yield f"kept_wages = {part.problem.in_steps(part.kept_wages)};"


def _kept_at_work(part: RoundProblem) -> Ints:
    """By role and slot."""
    at_work = np.zeros((part.arrays.role_count, part.arrays.slot_count), np.int64)
    for crew in part.kept_crews:
        at_work[crew.role, part.problem.covered_slots(crew.duty, crew.day)] += crew.people
    return at_work


def _kept_totals(part: RoundProblem) -> Ints:
    """By linear limit."""
    arrays, limits = part.arrays, part.arrays.limits
    totals = np.zeros(len(limits.rules), np.int64)
    for (option, day, role, *_), people in part.kept.items():
        where = arrays.option_contracts[option], day * arrays.role_count + role
        np.add.at(totals, limits.rows[where], people * limits.weights[where])
    return totals

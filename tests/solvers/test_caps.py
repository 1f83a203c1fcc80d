"""Weeks in which the number of shifts trades against cover."""

import random

import numpy as np

import shiftdsl
from shiftdsl._solvers.anneal.search import ShiftCaps
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.search import Candidate
from tests.support import problem_of

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def week_made_of(shift_count, seed):
    """Its demand is what so many shifts with a break cover exactly."""
    draw, demand = random.Random(seed), np.zeros((3, 7, 48), int)
    for _ in range(shift_count):
        start, length = draw.randint(8, 28), draw.randint(12, 18)
        worked = np.delete(np.arange(start, start + length), draw.randint(4, length - 5))
        for curve in demand.reshape(-1, 48):
            curve[worked] += draw.randint(1, 5)
    lines = [
        f"demand s{skill} on {day} {{ 00:00 {' '.join(map(str, demand[skill, number]))} }}"
        for skill in range(3)
        for number, day in enumerate(DAYS)
    ]
    template = "start 04:00..14:00; length 6h..9h; break 30m not in first 2h or last 2h"
    return "\n".join(
        ["days mon..sun", f"template a {{ {template} }}", "weights { shift 2 }", *lines]
    )


def test_the_search_finds_the_few_shifts_that_a_week_was_made_of():
    plan = shiftdsl.solve(shiftdsl.parse(week_made_of(8, seed=1)), "anneal", steps=3_000_000)
    assert plan.objective <= 8 * 2


def test_caps_lie_on_both_sides_of_the_incumbent_and_within_the_limit():
    arrays = problem_arrays(problem_of(week_made_of(1, seed=1) + "\nlimits { shifts 12 }"))
    incumbent = Candidate(9.0, np.array([[option, 0, 1] for option in range(10)]))
    caps, drawn = ShiftCaps(arrays, np.random.default_rng(0)), []
    for number in range(150):
        drawn.append(caps.next(incumbent))
        caps.record(drawn[-1], incumbent._replace(cost=abs(number - 4)))
    assert set(drawn) == {None, *range(6, 13)}
    assert caps.most_fruitful == drawn[4] is not None

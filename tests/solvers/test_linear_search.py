"""The search for rules that the annealer cannot take, on specs too large for a proof."""

import math
import threading
from contextlib import closing

import pytest

import shiftdsl
from shiftdsl._plan.scorer import score_staffing
from shiftdsl._solvers.auto.drafts import Drafts
from shiftdsl._solvers.auto.linear_search import LinearSearch
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.interface import Job
from tests.support import ROOT, problem_of

DAY = ROOT / "benchmarks/workplaces/breaks-day.shift"


def test_steps_and_a_seed_repeat_exactly_and_beat_breaks_taken_together():
    one, other = (shiftdsl.solve(DAY, steps=800_000, seed=1, threads=n) for n in (1, 2))
    assert (one.stopped_by, one.shift_count) == ("steps", 6)
    assert 3 <= one.bound < one.objective  # the linear relaxation gives 3
    assert one.shifts == other.shifts
    assert one.objective < 200  # the nearest spec whose crews break together scores about 400


def test_drafts_come_to_keep_a_limit_on_shortfall_that_they_cannot_see():
    problem = problem_of(DAY.read_text() + "limits { understaffing at most 5% }")
    arrays = problem_arrays(problem)
    drafts, broken = Drafts(problem, arrays, Job(math.inf)), []
    while len(broken) < 15 and (not broken or broken[-1]):
        *_, crews = drafts.draft(30_000, math.inf)
        broken.append(score_staffing(problem, arrays.staffing(crews)).plan.broken)
    assert all("understaffed" in rule for rules in broken for rule in rules)
    assert broken[0] and not broken[-1]


@pytest.mark.parametrize("threads", [2, 3])
def test_long_solves_of_the_walks_do_not_hold_up_the_drafts(threads):
    drafted, walks = threading.Event(), []

    class SlowWalks(LinearSearch):
        def _drafting(self, deadline, steps):
            yield from [None] * 5
            drafted.set()

        def _walk(self, number, deadline, steps):
            walks.append(drafted.wait(timeout=10))
            yield

    problem = problem_of(DAY.read_text())
    with closing(SlowWalks(problem, problem_arrays(problem), Job(math.inf, threads))) as search:
        list(search.stages(math.inf, None))
    assert walks == [True] * threads

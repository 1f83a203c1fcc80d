"""The search for rules that `anneal` cannot take, on specs too large for a proof."""

import math
import threading
from contextlib import closing

import pytest

import shiftdsl
from benchmarks.drawn_weeks import draw_week
from shiftdsl._plan.scorer import score_staffing
from shiftdsl._problem.build import build_problem
from shiftdsl._solvers.auto.combined_search import CombinedSearch
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.staffing import staff
from tests.support import EXAMPLES, ROOT, problem_of

DAY = ROOT / "benchmarks/workplaces/breaks-day.shift"


def searched(problem, steps):
    """The scored plan of the search alone, without the time that bounds take."""
    with closing(CombinedSearch(problem, problem_arrays(problem), Attempt(math.inf))) as search:
        list(search.stages(math.inf, steps))
        (found,) = search.news()
    scored = score_staffing(problem, found.staffing)
    assert not scored.plan.broken and scored.objective <= found.objective
    return scored.plan


def test_steps_and_a_seed_repeat_exactly_and_beat_breaks_taken_together():
    one, other = (shiftdsl.solve(DAY, steps=400_000, seed=1, threads=n) for n in (1, 2))
    assert (one.stopped_by, one.shift_count) == ("steps", 6)
    assert 3 <= one.bound < one.objective  # the linear relaxation gives 3
    assert one.shifts == other.shifts
    assert one.objective < 200  # the nearest spec whose crews break together scores about 400


def test_the_very_first_plan_keeps_the_rules_and_follows_demand():
    plan = searched(build_problem(shiftdsl.load(EXAMPLES / "supermarket.shift")), steps=1)
    assert plan.tours and plan.objective < 1.1 * 10_015  # the linear relaxation


@pytest.mark.parametrize("seed", range(4))
def test_a_drawn_week_gets_a_plan_no_worse_than_the_planted_one(seed, tmp_path):
    path, planted = draw_week(seed, tmp_path, most_people=40)
    assert searched(build_problem(shiftdsl.load(path)), 150_000).objective <= planted.objective


def test_very_large_crews_are_planned_in_groups(monkeypatch):
    monkeypatch.setattr(staff, "_MOST_ROWS", 1_000)
    problem = problem_of(
        "slot 1h; days mon..sun; demand a { 08:00..16:00 70001 }; limits { understaffing none }\n"
        "template t { start 08:00; length 8h; works 5 days; cost 1 }; weights { over 0 }"
    )
    assert 7 * 70_001 < searched(problem, steps=1).objective < 1.02 * 7 * 70_001


@pytest.mark.parametrize("threads", [1, 2])
def test_a_long_linear_solve_does_not_hold_up_the_first_plan(threads):
    has_plan = threading.Event()

    class Stuck(CombinedSearch):
        def _choose_shifts(self, number, tries, until):
            has_plan.wait()
            yield

    problem, attempt = problem_of(DAY.read_text()), Attempt(math.inf, threads)
    with closing(Stuck(problem, problem_arrays(problem), attempt)) as search:
        next(None for _ in search.stages(math.inf, None) if search.best)
        has_plan.set()
    assert len(search.best.crews)

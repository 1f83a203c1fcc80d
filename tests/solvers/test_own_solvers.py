from fractions import Fraction

import pytest
from hypothesis import given

import shiftdsl
from shiftdsl._plan.scorer import score_staffing
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.highs.bounds.relaxation import relax
from shiftdsl._solvers.highs.form.people import columns_of
from shiftdsl._solvers.highs.search.exact import solve_exactly
from shiftdsl._solvers.highs.search.feasibility import find_any_plan
from shiftdsl._solving.request import Request
from shiftdsl._solving.runner import run
from tests.oracle.brute_force import brute_force
from tests.oracle.drawing import medium_workplaces, small_workplaces, tiny_workplaces
from tests.oracle.loading import problem_for
from tests.oracle.programme import programme_optimum
from tests.support import EXAMPLES, PATIENCE, PLAIN_WARD, draws


def ignore(message):
    pass


@draws(50)
@given(tiny_workplaces())
def test_the_search_and_the_programs_agree_with_brute_force(workplace):
    problem = problem_for(workplace)
    best = brute_force(workplace)
    expected = None if best is None else float(best)
    # The short search misses about one optimum in 400.
    for steps in (100_000, 2_000_000):
        plan = run(problem, Request("anneal", steps=steps, threads=1)).plan
        assert plan.stopped_by != "error"
        if plan.objective == expected:
            break
    assert plan.objective == expected
    assert_programs_find(problem, best)


@draws(60)
@given(small_workplaces(is_plain=False))
def test_the_programs_agree_with_the_oracle_on_any_mix_of_rules(workplace):
    assert_programs_find(problem_for(workplace), programme_optimum(workplace))


@draws(8)
@given(medium_workplaces(is_plain=False))
def test_counting_breaks_agrees_with_listing_them(workplace):
    assert_programs_find(problem_for(workplace), programme_optimum(workplace))


def assert_programs_find(problem, best):
    arrays, messages = problem_arrays(problem), []
    relaxed = relax(messages.append, arrays)
    is_finished = solve_exactly(messages.append, arrays, columns_of(relaxed.most), None, PATIENCE)
    # An exact share is a question of divisibility, which branching may never settle.
    assert is_finished or any(x.per and x.least == x.most for x in problem.linear_limits)
    assert find_any_plan(ignore, arrays) is (best is not None)
    if best is None:
        assert messages[-1] == float("inf")
        return
    bounds = [problem.proven_bound(each) for each in messages if isinstance(each, float)]
    assert max(bounds) == bounds[-1] == best if is_finished else max(bounds) <= best
    crews, job_moves = [each for each in messages if not isinstance(each, float)][-1]
    scored = score_staffing(problem, arrays.staffing(crews), job_moves)
    assert (scored.objective, scored.plan.broken) == (best, ())


@pytest.mark.parametrize("solver", ["anneal", "auto"])
def test_steps_and_a_seed_repeat_exactly_on_any_number_of_threads(solver):
    def shifts(seed, threads):
        plan = shiftdsl.solve(PLAIN_WARD, solver, steps=150_000, seed=seed, threads=threads)
        assert plan.stopped_by == "steps"
        return plan.shifts

    assert shifts(1, 1) == shifts(1, 3) != shifts(2, 1)


def test_the_search_comes_near_the_best_known_plan_of_a_real_day():
    plan = shiftdsl.solve(EXAMPLES / "airport.shift", steps=3_000_000)
    assert plan.bound == 46
    assert 50 <= plan.objective <= 56


@pytest.mark.parametrize("threads", [1, 2])
def test_union_airways(threads):
    plan = shiftdsl.solve(EXAMPLES / "union-airways.shift", time_limit=PATIENCE, threads=threads)
    assert (plan.status, plan.objective) == ("optimal", 30_610)


@pytest.mark.parametrize("solver", ["anneal", "auto"])
@pytest.mark.parametrize("lines", ["limits { shifts 0 }", "limits { staff 0 }"])
def test_where_nobody_may_work_the_plan_is_empty(solver, lines):
    spec = shiftdsl.parse(
        f"template t {{ start 08:00; length 8h }}; demand a {{ 08:00 4 }}; {lines}"
    )
    plan = shiftdsl.solve(spec, solver, steps=1000)
    assert (plan.objective, plan.shifts) == (4, ())


def test_the_largest_numbers_give_an_exact_plan():
    spec = shiftdsl.parse(
        "slot 20m; template t { start 08:00; length 7h20m; cost 999999.9999 per hour }\n"
        "demand a { 08:00..15:20 100000 }; weights { under 1000000; over 0.0001 }"
    )
    plan = shiftdsl.solve(spec, "anneal", steps=300_000)
    assert plan.stopped_by == "steps"
    assert plan.objective == float(Fraction("999999.9999") * Fraction(22, 3) * 100_000)


def test_a_share_with_many_digits_is_kept_exactly():
    text = (
        "slot 4h; template long { start 00:00..04:00; length 8h }\n"
        "template brief { start 16:00; length 4h }; demand a { 00:00 1 2 1 0 5 }\n"
        "limits { short_share %s }"
    )
    shares = ("33.33333333333333333333%", "33.33333333333333333334%")
    plans = [shiftdsl.solve(shiftdsl.parse(text % share), time_limit=PATIENCE) for share in shares]
    assert [(plan.status, plan.objective) for plan in plans] == [("optimal", 5), ("optimal", 0)]

"""No bound lies above the oracle's optimum, and each sees what the plain relaxation cannot."""

import math

import numpy as np
import pytest
from hypothesis import given

import shiftdsl
from shiftdsl._solvers.auto.bounds import cost_of_demand
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.head_counts import most_people
from shiftdsl._solvers.highs.bounds import relaxation
from shiftdsl._solvers.highs.bounds.cutting_planes import bound_by_cuts
from shiftdsl._solvers.highs.bounds.edges import bound_by_edges
from shiftdsl._solvers.highs.bounds.parts import bound_by_parts, split_into_parts
from shiftdsl._solvers.highs.bounds.relaxation import relax, useful_columns
from shiftdsl._solvers.highs.form.people import columns_of
from shiftdsl._solvers.highs.search.diving import HeadCounts
from tests.oracle.brute_force import brute_force
from tests.oracle.drawing import small_workplaces, tiny_workplaces
from tests.oracle.loading import problem_for
from tests.oracle.programme import programme_optimum
from tests.solvers.test_caps import week_made_of
from tests.support import PATIENCE, draws, problem_of

LONG_ENOUGH = 60.0


def bounds_of(problem, known_plan):
    """The best of each kind, where a plan of that objective is known."""
    arrays, best = problem_arrays(problem), float(known_plan / problem.cost_unit)
    sent = {kind: [0.0] for kind in ("relaxation", "edges", "both", "cuts", "parts")}
    sent["demand"] = [cost_of_demand(arrays)]
    relaxed = relax(sent["relaxation"].append, arrays)
    bound_by_edges(sent["edges"].append, arrays, None, -math.inf, LONG_ENOUGH)
    bound_by_edges(sent["both"].append, arrays, relaxed, -math.inf, LONG_ENOUGH)
    bound_by_cuts(sent["cuts"].append, arrays, useful_columns(relaxed, best), best, LONG_ENOUGH)
    bound_by_parts(sent["parts"].append, arrays, 0, best, LONG_ENOUGH, LONG_ENOUGH)
    return {kind: problem.proven_bound(max(bounds)) for kind, bounds in sent.items()}


def assert_none_is_above(workplace, optimum):
    problem = problem_for(workplace)
    if optimum is not None and problem.allows_anyone:
        # A poor plan, so that it does not cap a false bound.
        bounds = bounds_of(problem, 2 * optimum + 5 * problem.cost_unit)
        assert max(bounds.values()) <= optimum, bounds


@draws(30)
@given(tiny_workplaces())
def test_no_bound_is_above_brute_force(workplace):
    assert_none_is_above(workplace, brute_force(workplace))


@draws(40)
@given(small_workplaces(is_plain=False))
def test_no_bound_is_above_the_optimum_under_any_rule(workplace):
    assert_none_is_above(workplace, programme_optimum(workplace))


def optimum_and_bounds(text):
    plan = shiftdsl.solve(shiftdsl.parse(text), time_limit=PATIENCE, threads=1)
    assert plan.status == "optimal"
    return plan.objective, bounds_of(problem_of(text), int(plan.objective) + 5)


@draws(30)
@given(small_workplaces(is_plain=False))
def test_the_interior_point_method_on_a_few_columns_at_a_time_meets_the_simplex_bound(workplace):
    problem = problem_for(workplace)
    if problem.allows_anyone:
        arrays, bounds = problem_arrays(problem), [0.0]
        exact = relax(lambda bound: None, arrays).bound
        with pytest.MonkeyPatch.context() as patch:
            for name in ("_FEW_VARIABLES", "_MOST_AT_ONCE", "_VARIABLES_A_SOLVE"):
                patch.setattr(relaxation, name, 5)
            relax(bounds.append, arrays)
        assert exact * 0.998 - 0.01 <= max(bounds) <= exact + 1e-4


def test_demand_costs_at_least_its_cheapest_wage_or_weight():
    problem = problem_of(
        "slot 1h; skills a, b, c; role b covers a; demand a { 08:00 10 }\n"
        "demand b { 08:00 1 }; demand c { 08:00 100 }; limits { understaffing at most 20% }\n"
        "template t { start 08:00; length 4h; cost 9 per hour; cost 7 per hour for b }\n"
        "weights { under 50 }; weights for c { under 2 }"
    )
    bound = problem.proven_bound(cost_of_demand(problem_arrays(problem)))
    assert bound == 10 * 7 + 1 * 7 + 80 * 9 + 20 * 2


STEPS = "slot 1h; template a { start 06:00..14:00; length 4h..8h }\n"
STEPS += "demand x { 06:00 1 1 9 9 9 9 12 12 12 11 3 3 3 3 }\n"


def test_edges_count_the_shifts_that_the_steps_of_demand_need():
    optimum, bounds = optimum_and_bounds(STEPS + "weights { over 9; under 9; shift 5 }")
    assert (bounds["relaxation"], bounds["edges"], optimum) == (0, 20, 20)


def test_edges_add_to_the_wages_that_the_relaxation_sees():
    text = STEPS.replace("4h..8h", "4h..8h; cost 2 per hour")
    optimum, bounds = optimum_and_bounds(text + "weights { over 9; under 9; shift 5 }")
    assert (bounds["relaxation"], bounds["edges"]) == (2 * 97, 20)
    assert bounds["both"] == optimum == 2 * 97 + 20


def test_edges_give_no_bound_from_completing_their_fractional_solution():
    """Nine shifts have all these edges. Those that extend the fractional solution must be ten."""
    arrays, bounds = problem_arrays(problem_of(week_made_of(12, seed=2))), []
    bound_by_edges(bounds.append, arrays, None, -math.inf, LONG_ENOUGH)
    assert max(bounds) == pytest.approx(9 * 2)


def test_cuts_see_a_limit_on_shifts():
    optimum, bounds = optimum_and_bounds(STEPS + "limits { shifts 1 }")
    assert bounds["relaxation"] == 0 and bounds["edges"] < bounds["cuts"] <= optimum


WEEK = """slot 1h; days mon..sun
template day { start 08:00; length 8h; break 1h between 11:00..14:00 }
template night { start 22:00; length 10h }
demand x { 00:00..16:00 3; 22:00..24:00 3 }
demand y { 08:00..16:00 3 }
weights { under 9 }
"""


@pytest.mark.parametrize(("limits", "x_costs"), [("", 11), ("limits { shifts 3 }", 18)])
def test_parts_see_whole_people_and_a_limit_on_shifts(limits, x_costs):
    """Three at work through three breaks take 4.5 people, or 5 whole ones. Once the night has taken
    one of three shifts, they take 6."""
    bounds = bounds_of(problem_of(WEEK + limits), 7 * 40)
    assert (bounds["relaxation"], bounds["parts"]) == (7 * 2 * 7.5, 7 * (x_costs + 11))


def test_equal_days_give_equal_parts():
    parts = list(split_into_parts(problem_arrays(problem_of(WEEK + "limits { staff 9 for x }"))))
    distinct = {b"".join(array.tobytes() for array in part.piece) for part in parts}
    assert (len(parts), len(distinct)) == (14, 2)


def test_branching_finds_whole_head_counts_that_no_dive_beats():
    arrays = problem_arrays(
        problem_of(
            "slot 1h; days mon..sun; template t { start 08:00..09:00; length 3h; works 5 days }\n"
            "demand a { 08:00 1 3 3 2 }"
        )
    )
    counts = HeadCounts(arrays, columns_of(most_people(arrays)))
    *_, dived = counts.dive(math.inf, np.random.default_rng(0))
    best = counts.branch(math.inf, seconds=60)
    # The shifts want 7 and 14 days of work, and get 5 and 15. One day lacks someone for three
    # hours, and on another someone comes an hour late and stays an hour too long.
    assert best.people.sum() == 20
    assert best.cost == pytest.approx(5) and best.cost <= dived.cost + 1e-6
    assert counts.branch(best.cost - 0.5, seconds=60) is None

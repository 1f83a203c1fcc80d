"""The staffing search against the scorer: compiled, and as plain Python, which checks indices."""

import math
from dataclasses import replace

import numba
import numpy as np
import pytest
from hypothesis import given

from shiftdsl._plan.scorer import score_staffing
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.jit import add_wrapping
from shiftdsl._solvers.common.search import Draft
from shiftdsl._solvers.highs.bounds.relaxation import relax
from shiftdsl._solvers.staffing import annealer
from shiftdsl._solvers.staffing.annealer import Effort, StaffingAnnealer
from shiftdsl._solvers.staffing.offers import make_offers
from shiftdsl._solvers.staffing.search import StaffingSearch, rounded_crews
from shiftdsl._solvers.staffing.surrogates import on_median_demand
from tests.oracle.drawing import small_workplaces
from tests.oracle.loading import problem_for
from tests.oracle.rules import RULES, deciding_case
from tests.support import draws, each_seed, problem_of

EVERY_RULE = """
slot 1h; days mon..sun; skills a, b, c; role b covers a; role any covers a, b, c
template day {
  start 06:00..10:00; length 7h..8h; break 1h after 1h..3h; break 30m paid after 4h..6h
  break_gap 1h; breaks staggered; works 5 days; cost 10 per hour; cost 11 per hour for any
}
template night {
  start 22:00..00:00; length 8h; break 1h after 3h..4h; works 3 days in a row; cost 10 per hour
}
template brief { start 07:00..16:00; length 3h; on mon..fri; hours at most 30%; cost 25 }
demand a { 08:00..11:00 2; 11:00 5; 12:00..14:00 1 }
demand b { 00:00..06:00 1; 09:00..14:00 2 }
demand c { 07:00..12:00 1 }
job "j" a on mon, thu 09:00..11:00 { people 2; later 2h }
job "k" b on sun 23:00..01:00 { people 1; earlier 1h; later 2h }
peak a 11:00 { reach 2h; share 50% }; backlog c { within 3h }
premium 25% between 22:00..06:00; premium 50% on sun
limits { shifts 5; short_share 25%; at_work 7; understaffing at most 50% for b; staff 12 }
limits { jobs_moved 1 }
weights { over 1; under 30; shift 7; job 3 }
"""


def anneal(problem, steps, is_compiled, start=None):
    """Returns the best legal plan, once the scorer has agreed with it."""
    arrays, random = problem_arrays(problem), np.random.default_rng(0)
    start = start or Draft(arrays.crews({}))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numba.config, "DISABLE_JIT", not is_compiled)
        patch.setattr(annealer, "TUNING", replace(annealer.TUNING, repair_sweeps=20))
        cooling = StaffingAnnealer(arrays, make_offers(arrays), start, random)
        list(cooling.anneal(Effort(steps), heat=4))
    if best := cooling.best():
        scored = score_staffing(problem, arrays.staffing(best.crews), best.job_moves)
        assert not scored.plan.broken
        # A wait or a move with a price may take a path that is not the cheapest.
        cost = best.cost * problem.cost_unit
        assert scored.objective <= cost + 1e-6
        assert problem.move_weight or scored.objective == pytest.approx(cost)
    return best


@draws(25)
@given(small_workplaces(is_plain=False))
def test_the_running_cost_is_the_scorers_and_no_index_is_out_of_bounds(workplace):
    problem = problem_for(workplace)
    if problem.allows_anyone:
        best = anneal(problem, 2_000, is_compiled=True)
        anneal(problem, 30, False, best and best.draft)


@each_seed
@pytest.mark.parametrize("rule", RULES)
def test_the_search_alone_finds_the_optimum_that_a_rule_decides(rule, seed):
    workplace, optimum = deciding_case(rule, seed)
    problem = problem_for(workplace)
    for steps in (40_000, 2_000_000):
        search = StaffingSearch(problem_arrays(problem), seed=0)
        list(search.explore(0, Effort(steps)))
        if search.incumbent and search.incumbent.cost == problem.in_units(optimum):
            break
    plan = search.arrays.staffing(search.incumbent.crews)
    assert score_staffing(problem, plan, search.incumbent.job_moves).objective == optimum


def test_all_rules_together_as_plain_python():
    problem = problem_of(EVERY_RULE)
    best = anneal(problem, 20_000, is_compiled=True)
    assert anneal(problem, 300, False, best.draft).cost <= best.cost


def test_a_linear_plan_is_rounded_to_whole_tours():
    problem = problem_of(EVERY_RULE)
    arrays = problem_arrays(problem)
    plan = relax(lambda bound: None, arrays).plan
    crews = rounded_crews(arrays, plan, np.random.default_rng(0))
    assert abs(crews[:, 2].sum() - plan.people.sum()) <= 5  # the days of one tour
    broken = score_staffing(problem, arrays.staffing(crews)).plan.broken
    assert not [rule for rule in broken if "no tours add up" in rule]
    assert anneal(problem, 20_000, True, Draft(crews))


def test_breaks_fit_a_demand_that_was_made_from_some_exactly():
    """Twelve people with five breaks each, on slots of 10 minutes."""
    random, cover = np.random.default_rng(0), np.full(48, 12)
    for _ in range(12):
        cover[np.cumsum(random.integers(6, 10, 5))] -= 1
    problem = problem_of(
        f"slot 10m; demand a {{ 08:00 {' '.join(map(str, cover))} }}; weights {{ under 5 }}\n"
        "template t { start 08:00; length 8h; breaks staggered; break_gap 50m\n"
        f"longest_stretch 3h; {'break 10m;' * 5} }}"
    )
    arrays = problem_arrays(problem)
    search = StaffingSearch(arrays, seed=0)
    search.suggest_relaxed(relax(lambda bound: None, arrays).plan)
    list(search.finish(Effort(math.inf)))
    assert search.incumbent.cost == 0


def test_the_median_scenario_asks_for_the_busiest_total_and_not_for_each_skills_busiest():
    arrays = problem_arrays(
        problem_of(
            "slot 1h; skills a, b; role b covers a; template t { start 09:00; length 1h }\n"
            "demand a { 09:00 9 }; demand b { 09:00 2 }; limits { understaffing none }"
        )
    )
    (first,) = arrays.scenarios
    second = first._replace(demand=first.demand[::-1] // 2)  # 1 of a, and 4 of b
    (needs,) = on_median_demand(replace(arrays, scenarios=(first, second))).scenarios
    assert (needs.demand - needs.most_short)[:, 9].tolist() == [7, 4]


def test_the_compiler_knows_that_a_wrapping_sum_can_overflow():
    def grows(word):
        return add_wrapping(word, 1, 1) > word

    assert not grows(2**63 - 1)
    assert not numba.njit(grows)(2**63 - 1)

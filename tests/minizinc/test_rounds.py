"""Rounds and cuts, on the real solvers, against the scorer and the oracle."""

import math
import time
from dataclasses import replace
from itertools import count, islice

import pytest

from shiftdsl._plan.scorer import score_staffing
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.interface import Attempt, Began, Bound, Found, Infeasible
from shiftdsl._solvers.minizinc.data.compiler import cut_data
from shiftdsl._solvers.minizinc.rounds import strategy
from shiftdsl._solvers.minizinc.rounds.round_problem import RoundProblem, ShiftPlace
from shiftdsl._solvers.minizinc.rounds.round_search import search_round
from shiftdsl._solvers.minizinc.whole import WholeSearch
from tests.minizinc.support import FEW_DUTIES, HARD, checked, proven, solver_for
from tests.oracle.brute_force import brute_force
from tests.oracle.drawing import tiny_workplace
from tests.oracle.loading import problem_for
from tests.oracle.rules import deciding_case
from tests.support import PATIENCE, each_seed, problem_of


def tiny_cases(is_wanted, seed):
    """Problems that brute force can solve, with their optima."""
    for number in count():
        workplace = tiny_workplace(f"{seed} {number}", is_plain=False)
        if is_wanted(problem := problem_for(workplace)) and (optimum := brute_force(workplace)):
            yield problem, optimum


@each_seed
@pytest.mark.parametrize(
    ("rule", "solver", "model"),
    [
        ("backlog", "cbc", "paper"),
        ("typical each", "highs", "paper"),
        ("at_work", "gecode", "paper"),
        ("works", "highs", "paper"),
        ("role", "chuffed", "paper"),
        ("breaks staggered", "cbc", "paper"),
        ("peak", "highs", "places"),
        ("limits shifts", "chuffed", "places"),
    ],
)
def test_rounds_end_in_the_oracles_optimum(host_of, monkeypatch, rule, solver, model, seed):
    monkeypatch.setattr(strategy, "_seconds_before_rounds", lambda whole: 0)
    monkeypatch.setattr(strategy, "ROUNDS", replace(strategy.ROUNDS, most_idle_rounds=1))
    workplace, optimum = deciding_case(rule, seed, model == "places", FEW_DUTIES)
    problem = problem_for(workplace)
    solver = solver_for(problem, [solver], 0) if model == "paper" else solver
    session = WholeSearch(host_of(solver), model, problem, Attempt(time.monotonic() + PATIENCE))
    events = list(strategy.solve_in_rounds(session))
    plan = checked(problem, events).plan(solver, "proof", 0)
    assert (plan.status, plan.objective, plan.strategy) == ("optimal", float(optimum), "rounds")
    before_whole = events[: events.index(Began("whole"))]
    assert not any(isinstance(event, Bound | Infeasible) for event in before_whole)


@each_seed
def test_cuts_keep_the_oracles_optimum(host_of, seed):
    def has_jumps(problem):
        return "jumps = [];" not in cut_data(problem_arrays(problem))

    for problem, optimum in islice(tiny_cases(has_jumps, seed), 3):
        assert proven(host_of("cbc"), "paper", problem) == optimum


def test_cbc_grows_a_plan_of_its_own_from_nothing(host_of):
    problem = problem_of(HARD)
    events = strategy.solve_in_rounds(
        WholeSearch(host_of("cbc"), "paper", problem, Attempt(math.inf))
    )
    plans = list(islice((event for event in events if isinstance(event, Found)), 2))
    events.close()
    assert checked(problem, plans).best == plans[1]
    assert (plans[1].by, plans[1].objective < plans[0].objective) == ("cbc", True)


@pytest.mark.parametrize(("solver", "model"), [("cbc", "paper"), ("chuffed", "places")])
@pytest.mark.parametrize(
    ("limit", "people"), [("", 4), ("staff 5", 3), ("shifts 1", 0), ("short_share 0%", 0)]
)
def test_people_who_are_kept_count_in_a_round(host_of, solver, model, limit, people):
    problem = problem_of(
        f"""slot 4h
        template long {{ start 04:00; length 8h; cost 2 }}
        template short {{ start 08:00; length 4h; cost 1 }}
        demand x {{ 04:00 2 6 }}
        limits {{ {limit} }}; weights {{ under 5; shift 3 }}"""
    )
    kept, post = {(0, 0, 0): 2}, (0, 0, 0)
    part = RoundProblem(
        problem, kept, [ShiftPlace([0], {post: 2}), ShiftPlace([1], {}, {post: range(9)})], model, 0
    )
    search = search_round(host_of(solver), part, Attempt(math.inf), None, 100)
    with pytest.raises(StopIteration) as ended:
        while True:
            next(search)
    found = ended.value.value.found
    assert found.staffing == kept | ({(1, 0, 0): people} if people else {})
    assert found.objective == score_staffing(problem, found.staffing).objective

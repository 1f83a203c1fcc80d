"""Rounds and cuts, on the real solvers, against the scorer and the oracle."""

import math
from itertools import count, islice

import pytest

from shiftdsl._plan.scorer import score_staffing
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.interface import Began, Bound, Found, Infeasible, Job
from shiftdsl._solvers.minizinc import rounds
from shiftdsl._solvers.minizinc.cut_data import cut_data
from shiftdsl._solvers.minizinc.round_problem import RoundProblem, ShiftPlace
from shiftdsl._solvers.minizinc.round_search import search_round
from shiftdsl._solvers.minizinc.session import Session
from tests.minizinc.support import HARD, checked, proven
from tests.oracle.brute_force import brute_force
from tests.oracle.drawing import tiny_workplace
from tests.oracle.loading import problem_for
from tests.support import problem_of


def tiny_cases(is_wanted, is_plain):
    """Problems that brute force can solve, with their optima."""
    for seed in count():
        workplace = tiny_workplace(seed, is_plain)
        if not (workplace.backlogs or workplace.scenarios):
            problem = problem_for(workplace)
            if is_wanted(problem) and (optimum := brute_force(workplace)):
                yield problem, optimum


@pytest.mark.parametrize(
    ("number", "solver", "model"),
    [(0, "cbc", "paper"), (1, "gecode", "paper"), (0, "highs", "places"), (1, "chuffed", "places")],
)
def test_rounds_end_in_the_oracles_optimum(host_of, monkeypatch, number, solver, model):
    monkeypatch.setattr(rounds, "_seconds_before_rounds", lambda whole: 0)
    monkeypatch.setattr(rounds, "_MOST_IDLE_ROUNDS", 1)
    cases = tiny_cases(lambda problem: problem.most_shifts > 1, is_plain=model == "places")
    problem, optimum = next(islice(cases, number, None))
    session = Session(host_of(solver), model, problem, Job(math.inf))
    events = list(rounds.solve_in_rounds(session))
    plan = checked(problem, events).plan(solver, "proof", 0)
    assert (plan.status, plan.objective, plan.strategy) == ("optimal", float(optimum), "rounds")
    before_whole = events[: events.index(Began("whole"))]
    assert not any(isinstance(event, Bound | Infeasible) for event in before_whole)


def test_cuts_keep_the_oracles_optimum(host_of):
    def has_steps(problem):
        return "steps = [];" not in cut_data(problem_arrays(problem))

    for problem, optimum in islice(tiny_cases(has_steps, is_plain=False), 3):
        assert proven(host_of("cbc"), "paper", problem) == optimum


def test_cbc_grows_a_plan_of_its_own_from_nothing(host_of):
    problem = problem_of(HARD)
    events = rounds.solve_in_rounds(Session(host_of("cbc"), "paper", problem, Job(math.inf)))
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
    search = search_round(host_of(solver), part, Job(math.inf), None, 100)
    with pytest.raises(StopIteration) as ended:
        while True:
            next(search)
    found = ended.value.value.found
    assert found.staffing == kept | ({(1, 0, 0): people} if people else {})
    assert found.objective == score_staffing(problem, found.staffing).objective

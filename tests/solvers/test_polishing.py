"""HiGHS improves a plan within a neighbourhood, and a fault of its own proves nothing."""

import math

import numpy as np
import pytest

from shiftdsl import EngineError
from shiftdsl._plan.scorer import score_staffing
from shiftdsl._solvers.anneal.search import PopulationSearch
from shiftdsl._solvers.auto.mip_worker import Polishing
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.common.search import Candidate, Draft
from shiftdsl._solvers.highs.bounds.relaxation import relax, useful_columns
from shiftdsl._solvers.highs.form.people import Columns
from shiftdsl._solvers.highs.search.exact import solve_exactly
from tests.support import problem_of

# 08:00..14:00 with 3 people and 12:00..18:00 with 2 fit it exactly.
DAY = """slot 1h; template t { start 06:00..13:00; length 4h..8h }
demand a { 08:00 3 3 3 3 5 5 2 2 2 2 }; limits { shifts 2 }"""


def test_polishing_leads_from_a_poor_plan_to_the_best():
    problem = problem_of(DAY)
    arrays = problem_arrays(problem)
    search, relaxed = (
        PopulationSearch(problem, arrays, Attempt(math.inf)),
        relax(lambda bound: None, arrays),
    )
    search.offer(Draft(np.array([[0, 0, 1], [9, 0, 1]])), "a poor start")
    polishing, costs = Polishing(search, relaxed.support, search.best, 0), [search.best.cost]
    while costs[-1] and len(costs) < 20:
        plan, newcomers = polishing.next_neighbourhood()
        assert len(newcomers) and not np.isin(newcomers, plan.crews[:, 0]).any()
        columns = useful_columns(relaxed, plan.cost, np.union1d(plan.crews[:, 0], newcomers))
        messages = []
        assert solve_exactly(messages.append, arrays, columns, plan, 60.0, is_lean=True)
        for draft in (each for each in messages if not isinstance(each, float)):
            search.offer(draft, "highs")
        polishing.record(search.best, is_finished=True)
        costs.append(polishing.best.cost)
    assert costs == sorted(costs, reverse=True) and costs[0] > costs[-1] == 0
    scored = score_staffing(problem, arrays.staffing(search.best.crews))
    assert (scored.objective, scored.plan.broken) == (0, ())


def test_infeasible_is_an_error_and_no_bound_where_a_plan_is_known():
    arrays = problem_arrays(problem_of(f"{DAY}; limits {{ understaffing none }}"))
    too_few = Columns(np.array([0]), np.array([0]), np.array([1]))
    known, messages = Candidate(0.0, np.array([[0, 0, 1]])), []
    with pytest.raises(EngineError, match="no plan exists, but one does"):
        solve_exactly(messages.append, arrays, too_few, known, 60.0)
    assert not solve_exactly(messages.append, arrays, too_few, known, 60.0, is_lean=True)
    assert math.inf not in messages
    assert solve_exactly(messages.append, arrays, too_few, None, 60.0)
    assert messages[-1] == math.inf

from dataclasses import fields

import pytest

from shiftdsl import EngineError
from shiftdsl._problem.problem import Contract, Problem
from shiftdsl._solvers.common import rules
from tests.support import problem_of


@pytest.mark.parametrize("solver", rules.TAKEN_BY)
def test_a_new_rule_reaches_no_solver_that_does_not_list_it(solver, monkeypatch):
    problem = problem_of("template t { start 08:00; length 1h }; demand a { 08:00 1 }")
    rules.check_taken(solver, problem)
    monkeypatch.setitem(rules.RULES, "novelty", lambda problem: True)
    with pytest.raises(EngineError, match=r"cannot plan with `novelty`$"):
        rules.check_taken(solver, problem)


def test_a_problem_has_no_field_that_the_list_of_rules_has_not_considered():
    """A new field needs an entry in `rules.RULES`, unless no solver can get it wrong."""
    assert (len(fields(Problem)), len(Contract._fields)) == (27, 10)

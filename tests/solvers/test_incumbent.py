"""The scorer has the last word over whatever a solver claims."""

from fractions import Fraction

import pytest

from shiftdsl import EngineError
from shiftdsl._solvers.common.interface import Bound, Found, Infeasible
from shiftdsl._solving.incumbent import Incumbent
from tests.support import problem_of

PROBLEM = problem_of(
    "slot 1h; template t { start 08:00; length 2h }; demand a { 08:00 2 5 }; limits { staff 4 }"
)
HONEST = Found({(0, 0, 0): 1}, Fraction(5), "first")


@pytest.mark.parametrize(
    ("lie", "words"),
    [
        (Found({(0, 0, 0): 2}, Fraction(1), "liar"), "put a plan at 1, but it scores 3"),
        (Found({(0, 0, 0): 5}, Fraction(3), "liar"), "breaks a rule"),
        (Found({(0, 0, 0): -1}, Fraction(9), "liar"), "breaks a rule"),
        (Bound(Fraction(6)), "a bound of 6, but a plan scores 5"),
        (Infeasible(), "no plan exists, but one does"),
    ],
)
def test_a_disagreement_is_loud_keeps_the_plan_and_drops_the_bound(lie, words):
    incumbent = Incumbent(PROBLEM)
    incumbent.record(HONEST, 0.1)
    incumbent.record(Bound(Fraction(2)), 0.1)
    with pytest.raises(EngineError, match=words):
        incumbent.record(lie, 0.2)
    plan = incumbent.plan("liar", "error", 0.3)
    assert (plan.status, plan.objective, plan.bound, plan.found_by) == (
        "feasible",
        5,
        None,
        "first",
    )


def test_an_equal_plan_does_not_take_the_credit():
    incumbent = Incumbent(PROBLEM)
    incumbent.record(Found({(0, 0, 0): 2}, Fraction(7), "first"), 0.1)
    incumbent.record(Found({(0, 0, 0): 3}, Fraction(3), "second"), 0.2)
    incumbent.record(Bound(Fraction(3)), 0.3)
    plan = incumbent.plan("second", "proof", 0.3)
    assert (plan.status, plan.objective, plan.found_by) == ("optimal", 3, "first")

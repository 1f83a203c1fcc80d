"""`models/rota.mzn` against the oracle."""

from random import Random

import pytest

import shiftdsl
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.rota.by_minizinc import weeks_by_minizinc
from tests.minizinc.support import SOLVERS
from tests.oracle.drawing_rotas import planted_cycle
from tests.oracle.test_rotas import assert_finds_the_fewest
from tests.rotas.support import desk, solved
from tests.support import PATIENCE, each_seed


@each_seed
@pytest.mark.parametrize("number", range(12))
def test_the_model_finds_the_fewest_people_or_no_rota(host_of, seed, number):
    host = host_of(SOLVERS[number % len(SOLVERS)])

    def find(rules, counts):
        return weeks_by_minizinc(host, rules, counts, Attempt(float("inf")))

    assert_finds_the_fewest(find, *planted_cycle(Random(f"{seed} {number}").choice))


def test_the_function_takes_a_solver(installed):
    spec = desk("days_on 2..5; days_off 2..5; weekends_off at least 50%")
    plan = shiftdsl.rota(spec, solved(desk("")), "gecode", PATIENCE)
    assert (plan.solver, plan.rotas[0].people, plan.broken) == ("gecode", 4, ())


def test_a_cold_solver_gives_a_plan_with_a_rota(installed):
    plan = solved(desk("people 2; days_on 2..5; days_off 2..5"), solver="cbc", warm=False)
    assert (plan.objective, plan.rotas[0].people, plan.broken) == (32, 2, ())

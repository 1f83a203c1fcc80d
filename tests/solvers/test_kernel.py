"""The kernel against the scorer: compiled, and as plain Python, which checks every index."""

import math

import numba
import numpy as np
import pytest
from hypothesis import given

import shiftdsl
from shiftdsl._plan.scorer import score_staffing
from shiftdsl._solvers.anneal.catalogue import make_catalogue
from shiftdsl._solvers.anneal.chain import NO_CREWS, Chain, Walker
from shiftdsl._solvers.anneal.kernel import COST
from shiftdsl._solvers.anneal.tuning import tune
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.jit import pointers
from tests.oracle.drawing import small_workplaces
from tests.oracle.text import spec_text
from tests.support import EXAMPLES, PLAIN_WARD, draws, problem_of

# The shifts span two words of bits, and the peaks form a chain.
FINE_DAYS = """
slot 15m; days fri, sat, sun; skills a, b
template day { start 06:00..16:00 every 1h; length 6h..9h every 1h; break 30m not in first 5h }
template night { start 21:00..24:00 every 1h; length 8h..10h every 1h; staff 1..5; cost 2 }
template brief { start 07:00..18:00 every 1h; length 3h; for a; on fri, sun }
demand a { 00:00..08:00 1; 08:00..09:00 6; 09:00..10:00 4; 10:00..11:00 5; 11:00..24:00 2 }
demand b { 07:00..20:00 3 }
peak a 08:00..09:00 { reach 2h; share 50% }
peak a 09:00..10:00 { reach 2h; share 50% }
peak a 10:00..11:00 { reach 1h; share 40% }
"""
LARGER_SPECS = {
    "ward": PLAIN_WARD.read_text("utf-8"),
    "priced": FINE_DAYS + "weights { shift 3; move 0.7; under 2 }; limits { short_share 25% }",
    "strict": FINE_DAYS + "limits { understaffing none; shifts 9; staff 30; staff 12 for b }",
}


def make_chain(arrays, is_compiled):
    tuning = tune(arrays)._replace(shift_pressure=0.25)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numba.config, "DISABLE_JIT", not is_compiled)
        return Chain(arrays, make_catalogue(arrays), tuning, lambda work, share: None), tuning


def check_walks(text, steps):
    problem = problem_of(text)
    arrays = problem_arrays(problem)
    (checked, tuning), (compiled, _) = make_chain(arrays, False), make_chain(arrays, True)
    walker = Walker(NO_CREWS, tuning.first_penalty, tuning.first_penalty)

    def rescored(crews):
        scored = score_staffing(problem, arrays.staffing(crews))
        assert (compiled.evaluate(crews) is None) == bool(scored.plan.broken)
        forbidden = scored.plan.costs["under"] if arrays.is_strict else 0
        return (scored.objective - forbidden) / problem.cost_unit, scored.plan.broken

    for seed, temperature in enumerate(np.geomspace(4 * tuning.hottest, tuning.coldest, 4)):
        # Compiled code reaches the states of a long search, and checked code goes on from there.
        for chain, count in ((compiled, 30 * steps), (checked, steps)):
            walker, best = chain.walk(walker, count, temperature, seed, lambda: False)
            running = chain._score.values[COST]
            assert running == pytest.approx(rescored(walker.crews)[0])
            if best:
                assert rescored(best.crews) == (pytest.approx(best.cost), ())


@draws(30)
@given(small_workplaces().map(spec_text))
def test_the_running_cost_is_the_scorers_on_small_specs(text):
    if problem_of(text).allows_anyone:
        check_walks(text, 150)


@pytest.mark.parametrize("name", LARGER_SPECS)
def test_the_running_cost_is_the_scorers_on_several_days(name):
    check_walks(LARGER_SPECS[name], 400)


@pytest.mark.parametrize("index", [-1, 2])
def test_an_index_outside_an_array_is_refused(index):
    crews = pointers(Walker(np.zeros(2, np.int64), math.inf, math.inf)).crews
    with pytest.raises(IndexError):
        crews[index]
    with pytest.raises(IndexError):
        crews[index] = 1


@pytest.mark.filterwarnings("error")
def test_a_solve_needs_no_compiler(monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)
    plan = shiftdsl.solve(EXAMPLES / "airport.shift", "anneal", steps=2000)
    assert plan.stopped_by == "steps"
    assert plan.objective < 600

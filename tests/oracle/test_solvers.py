"""Our own solvers against the oracle, through the public API alone."""

from hypothesis import given, settings

import shiftdsl
from tests.oracle.brute_force import brute_force
from tests.oracle.drawing import medium_workplaces, tiny_workplaces
from tests.oracle.programme import programme_optimum
from tests.oracle.text import spec_text


def assert_solvers_agree(workplace, optimum, threads=None):
    spec = shiftdsl.parse(spec_text(workplace))
    proven = shiftdsl.solve(spec, "auto", time_limit=120, threads=threads)
    searched = shiftdsl.solve(spec, "anneal", steps=20_000, threads=1)
    assert (proven.stopped_by, proven.broken, searched.broken) == ("proof", (), ())
    assert searched.stopped_by != "error"
    if optimum is None:
        assert (proven.status, proven.objective, searched.objective) == ("infeasible", None, None)
        return
    best = float(optimum)
    assert (proven.status, proven.objective, proven.bound) == ("optimal", best, best)
    assert searched.status != "infeasible"
    for point in (*proven.history, *searched.history, searched):
        assert point.bound is None or point.bound <= best
        assert point.objective is None or point.objective >= best


@settings(max_examples=25)
@given(tiny_workplaces())
def test_auto_proves_what_brute_force_finds(workplace):
    assert_solvers_agree(workplace, brute_force(workplace))


@settings(max_examples=8)
@given(medium_workplaces())
def test_auto_proves_what_the_programme_finds(workplace):
    assert_solvers_agree(workplace, programme_optimum(workplace), threads=1)

"""Our own solvers against the oracle, through the public API alone."""

import pytest
from hypothesis import given

import shiftdsl
from tests.oracle.drawing import medium_workplaces, small_workplaces
from tests.oracle.loading import spec_for
from tests.oracle.programme import programme_optimum
from tests.oracle.rules import RULES, deciding_case
from tests.support import PATIENCE, draws, each_seed


def assert_solvers_agree(workplace, optimum, threads=None):
    spec = spec_for(workplace)
    proven = shiftdsl.solve(spec, "auto", time_limit=PATIENCE, threads=threads)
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


@draws(6)
@given(small_workplaces())
def test_auto_proves_small_workplaces(workplace):
    assert_solvers_agree(workplace, programme_optimum(workplace))


@draws(5)
@given(medium_workplaces())
def test_auto_proves_what_the_programme_finds(workplace):
    assert_solvers_agree(workplace, programme_optimum(workplace), threads=1)


def assert_auto_proves(workplace, optimum):
    plan = shiftdsl.solve(spec_for(workplace), time_limit=PATIENCE, threads=1)
    expected = ("infeasible", None) if optimum is None else ("optimal", float(optimum))
    assert (plan.status, plan.objective, plan.broken) == (*expected, ())


@each_seed
@pytest.mark.parametrize("rule", RULES)
def test_auto_proves_the_optimum_that_a_rule_decides(rule, seed):
    assert_auto_proves(*deciding_case(rule, seed))


@draws(2)
@given(medium_workplaces(is_plain=False))
def test_auto_proves_what_the_programme_finds_with_breaks_and_cover(workplace):
    assert_auto_proves(workplace, programme_optimum(workplace))


@pytest.mark.parametrize(
    ("template", "limits", "rule"),
    [
        ("break 4h; breaks staggered", "", "breaks staggered"),
        ("", "at_work 1", "at_work"),
        ("", "understaffing at most 1", "understaffing at most"),
    ],
)
def test_anneal_refuses_a_rule_that_it_lacks(template, limits, rule):
    spec = shiftdsl.parse(
        f"slot 4h; template a {{ start 08:00; length 8h; {template} }}\n"
        f"demand x {{ 08:00 2 2 }}; limits {{ {limits} }}"
    )
    with pytest.raises(shiftdsl.EngineError, match=f"`{rule}`\nuse the solver auto"):
        shiftdsl.solve(spec, "anneal", steps=100)

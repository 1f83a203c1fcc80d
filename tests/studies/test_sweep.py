from dataclasses import replace
from fractions import Fraction

import pytest

import shiftdsl
from shiftdsl._plan.scorer import score_shifts, score_staffing
from shiftdsl._studies.progress import StudyWatcher
from shiftdsl._studies.sharing import share_plans
from tests.oracle.brute_force import brute_force
from tests.oracle.drawing import tiny_workplace
from tests.oracle.text import spec_text
from tests.studies.specs import DESK, objectives, quick_sweep, saved_cells, written
from tests.support import EXAMPLES, PATIENCE, problem_of

GRID = {"smoothing.reach": "0..2", "smoothing.share": "10%,50%"}


def test_a_grid_gives_the_papers_measures(tmp_path, capfd):
    seen = []
    result = shiftdsl.sweep(
        written(tmp_path), GRID, time_limit=PATIENCE, store=tmp_path, on_progress=seen.append
    )
    assert [tuple(run.settings.values()) for run in result.runs[:3]] == [
        ("0", "10%"),
        ("0", "50%"),
        ("1", "10%"),
    ]
    assert objectives(result.runs) == [12, 12, 10, 8, 10, 4]
    assert [run.reduction for run in result.runs] == [0, 0, 2 / 12, 4 / 12, 2 / 12, 8 / 12]
    assert [run.budget_use for run in result.runs[:4]] == [0, 0, 1, 2 / 9]
    assert [(run.people, run.gap) for run in result.runs[:4]] == [(10, 0)] * 4
    assert [(run.settings, run.objective) for run in result.baselines] == [({}, 12)]
    # A reach of 0 is the problem without smoothing.
    assert result.solved == len(saved_cells(tmp_path)) == 5
    assert (seen[-1].done, seen[-1].total, seen[-1].seconds_left) == (5, 5, 0)
    assert capfd.readouterr() == ("", "")


def test_each_value_of_another_key_has_its_own_baseline(tmp_path):
    vary = {"weights.under": [1, 2], "smoothing.reach": [1, 2]}
    result = quick_sweep(shiftdsl.parse(DESK), vary, store=tmp_path)
    assert [run.settings for run in result.baselines] == [{"weights.under": v} for v in "12"]
    assert [run.baseline_objective for run in result.runs] == [12, 12, 20, 20]


def test_short_use_is_against_the_short_shifts_allowed(tmp_path):
    spec = shiftdsl.parse(
        "slot 4h\ntemplate t { start 00:00..20:00; length 4h..8h }\ndemand a { 00:00 1 1 0 2 0 0 }"
    )
    result = quick_sweep(spec, {"limits.short_share": "0%,50%"}, store=tmp_path)
    assert [(run.short_use, run.reduction) for run in result.runs] == [(None, None), (1, None)]
    assert result.solved == 2


def test_several_specs_give_means(tmp_path):
    other = written(tmp_path, DESK.replace("18", "14"), "other.shift")
    vary = {"smoothing.reach": [1], "limits.understaffing": "allowed,none"}
    result = quick_sweep([written(tmp_path), other], vary, store=tmp_path)
    allowed, strict = result.summary
    assert (allowed.objective, allowed.people, allowed.proven) == (6, 10, 0)
    assert allowed.reduction == pytest.approx((4 / 12 + 4 / 8) / 2)
    assert allowed.reduction_of_total == pytest.approx(8 / 20)
    assert (strict.plans, strict.objective) == (2, (12 + 8) / 2)
    assert strict.reduction_of_total == pytest.approx(1 - 20 / (60 + 32))


def test_a_mean_needs_a_plan_for_every_spec(tmp_path):
    specs = [shiftdsl.parse(text) for text in (DESK, DESK.replace("18", "14"))]
    strict = {"limits.understaffing": "none"}
    result = shiftdsl.sweep(
        specs, {"limits.staff": [11]}, time_limit=PATIENCE, settings=strict, store=tmp_path
    )
    assert result.specs == ("Desk", "Desk (2)")
    assert [run.plan.status for run in result.runs] == ["infeasible", "optimal"]
    mean = result.summary[0]
    assert (mean.plans, mean.objective, mean.proven, mean.open_gap) == (1, None, 1, None)
    proven_at = result.runs[1].plan.history[-1].seconds
    assert (mean.proof_seconds, result.runs[1].reduction) == (proven_at, None)


def test_more_flexibility_never_looks_worse(tmp_path):
    vary = {"limits.shifts": [5, 6, 7], "smoothing.reach": [2, 3, 4, 5]}
    spec = EXAMPLES / "table2.shift"
    result = quick_sweep(spec, vary, steps=3000, store=tmp_path)
    rows = [objectives(result.runs[first : first + 4]) for first in (0, 4, 8)]
    for line in (*rows, *map(list, zip(*rows, strict=True))):
        assert line == sorted(line, reverse=True)
    assert any(run.borrowed_from for run in result.runs)
    for run in result.runs:
        problem = problem_of(spec.read_text(), settings=run.settings)
        scored = score_shifts(problem, run.plan.shifts)
        assert (scored.objective, scored.broken) == (run.objective, ())
        assert run.reduction >= 0


def solved(problem, people, **record):
    plan = score_staffing(problem, {(0, 0, 0): people}).plan
    return replace(plan, solver="cbc", stopped_by="time", **record)


def test_a_borrowed_plan_keeps_its_finder_and_takes_the_cells_own_bound():
    settings = {
        "lender": {"smoothing.reach": 0},
        "open": {},
        "closed": {"smoothing.reach": 2},
        "capped": {"limits.staff": 9},
    }
    problems = {key: problem_of(DESK, settings=each) for key, each in settings.items()}
    plans = {key: solved(problems[key], 3, found_by="cbc", bound=4) for key in problems}
    plans["lender"] = solved(problems["lender"], 10, found_by="anneal", bound=12, status="optimal")
    shared = share_plans(problems, plans, StudyWatcher())
    facts = {
        key: (plan.objective, plan.bound, plan.status, plan.found_by, lender)
        for key, (plan, lender) in shared.items()
    }
    assert facts == {
        "lender": (12, 12, "optimal", "anneal", None),
        "open": (8, 4, "feasible", "anneal", "lender"),
        "closed": (4, 4, "optimal", "anneal", "lender"),
        "capped": (60, 4, "feasible", "cbc", None),
    }


def test_a_bound_that_another_plan_disproves_is_an_error():
    problems = dict.fromkeys("ab", problem_of(DESK))
    plans = {"a": solved(problems["a"], 10), "b": solved(problems["b"], 3, bound=20)}
    plan = share_plans(problems, plans, StudyWatcher())["b"].plan
    assert (plan.objective, plan.bound, plan.stopped_by) == (8, None, "error")


@pytest.mark.parametrize("seed", range(6))
def test_cells_agree_with_brute_force(seed, tmp_path):
    workplace = tiny_workplace(seed)
    text = spec_text(workplace)
    vary = {"limits.shifts": [1, 3], "limits.short_share": ["0%", "100%"]}
    allowed = {"limits.understaffing": "allowed"}
    for run in quick_sweep(shiftdsl.parse(text), vary, settings=allowed, store=tmp_path).runs:
        shifts = int(run.settings["limits.shifts"])
        share = Fraction(run.settings["limits.short_share"].removesuffix("%")) / 100
        limits = replace(
            workplace.limits, shifts=shifts, short_share=share, allows_understaffing=True
        )
        best = brute_force(replace(workplace, limits=limits))
        assert run.objective == (None if best is None else float(best))


def test_every_cell_is_checked_before_any_is_solved(tmp_path):
    vary = {"template.day.length": "8h,7h30m", "limits.shifts": "1,many"}
    with pytest.raises(shiftdsl.SpecError) as raised:
        quick_sweep(written(tmp_path), vary, store=tmp_path)
    assert "limits.shifts=many" in str(raised.value)
    assert "template.day.length=7h30m" in str(raised.value)
    assert {diagnostic.file for diagnostic in raised.value.diagnostics} == {"--vary"}
    assert not saved_cells(tmp_path)


def test_an_error_in_the_spec_names_the_cell_that_causes_it(tmp_path):
    with pytest.raises(shiftdsl.SpecError, match="in the cell slot=3h"):
        quick_sweep(written(tmp_path), {"slot": "1h,3h"}, store=tmp_path)


def test_the_varied_keys_may_complete_the_spec(tmp_path):
    path = written(tmp_path, DESK.replace("reach 1; ", ""))
    result = quick_sweep(path, {"smoothing.reach": [1]}, store=tmp_path)
    assert objectives(result.runs) == [8]


def test_a_key_without_effect_is_warned_of_and_solved_once(tmp_path):
    spec = shiftdsl.parse(DESK.replace("12:00", "12:00 { reach 1 }"))
    result = quick_sweep(spec, {"smoothing.reach": "1..4"}, store=tmp_path)
    assert [w.message for w in result.warnings] == ["setting smoothing.reach has no effect"]
    assert result.solved == 2


def test_too_many_cells_are_refused():
    with pytest.raises(shiftdsl.UsageError, match="this one has 10,000"):
        quick_sweep(shiftdsl.parse(DESK), {"limits.shifts": "1..100", "limits.staff": "1..100"})

"""The service level as a limit. The oracle's tests check its optima."""

import pytest

import shiftdsl
from shiftdsl._plan.service import weighted_level
from tests.jobs.support import solved
from tests.support import cli_here
from tests.today.conftest import CENTRE

TWO_DAYS = "date,time,calls\n" + "".join(
    f"2026-05-0{day},{time},{calls}\n"
    for day, own in ((4, (20, 400, 110)), (5, (30, 250, 200)))
    for time, calls in zip(("08:00", "12:00", "16:00"), own, strict=True)
)


def level(plan, skill="phone"):
    line = plan.skills[skill]
    return weighted_level(zip(line.calls, line.service_level, strict=True))


def test_the_limit_is_on_the_level_that_the_plan_reports(loaded):
    plan = solved(loaded(CENTRE))
    (use,) = plan.totals
    assert (plan.status, use.rule, use.least) == ("optimal", "limits.service", 0.8)
    assert use.used == level(plan) >= 0.8
    assert plan.objective < solved(loaded(CENTRE, {"limits.understaffing": "none"})).objective


def test_a_plan_that_gives_up_on_a_slot_says_so(saved):
    said = " ".join(cli_here("run", saved(CENTRE)).stdout.split())
    assert "which keeps the limit of 80%" in said
    assert "In 1 slot with 3.8% of the calls, next to none are answered in time" in said


def test_with_scenarios_the_limit_is_over_them_all(loaded):
    plan = solved(loaded(CENTRE.replace("{ calls", "{ typical each; calls"), calls=TWO_DAYS))
    assert min(map(level, plan.scenarios)) < 0.8 <= level(plan)


def test_people_of_a_role_count_where_the_plan_puts_them(loaded):
    text = CENTRE + "demand mail { 08:00 1 1 1 }; role both covers phone, mail"
    plan = shiftdsl.solve(loaded(text, {"weights.under": 1}), steps=20_000, threads=1)
    assert (plan.broken, level(plan) >= 0.8) == ((), True)


def test_score_names_a_missed_limit(loaded, tmp_path):
    (path := tmp_path / "plan.csv").write_text("start,end,people\n16:00,20:00,9\n", "utf-8")
    (broken,) = shiftdsl.score(loaded(CENTRE), path).broken
    assert "20.75%" in broken and "limits.service" in broken


def test_a_target_out_of_reach_gets_the_best_that_is_not(loaded, tmp_path):
    spec = loaded(CENTRE, {"limits.at_work": 8})
    (path := tmp_path / "all.csv").write_text("start,end,people\n08:00,20:00,8\n", "utf-8")
    best = f"{int(1000 * level(shiftdsl.score(spec, path))) / 10:g}%"
    assert f"the best is {best} (lower it to {best})" in " ".join(solved(spec).messages)


def test_with_patience_the_share_who_hang_up_is_shown(saved):
    done = cli_here("run", saved(CENTRE.replace("in 20s", "in 20s; patience 2m")))
    assert "% of callers hang up." in " ".join(done.stdout.split())


@pytest.mark.parametrize("solver", ["anneal", "cbc"])
def test_other_solvers_name_auto(loaded, solver):
    with pytest.raises(shiftdsl.EngineError, match="`service`\nuse the solver auto"):
        shiftdsl.solve(loaded(CENTRE), solver, steps=100)


def test_jobs_that_move_cannot_share_a_skill_with_the_limit(loaded):
    with pytest.raises(shiftdsl.SpecError, match="both a limit on service and jobs that may move"):
        loaded(CENTRE + 'job "J" phone 08:00 { people 1; later 4h }')


def test_two_lines_on_the_same_calls_have_the_same_best(loaded):
    settings = {"limits.at_work": 8, "limits.service": "95%", "limits.service.phone": "70%"}
    assert "the best is 64%" in " ".join(solved(loaded(CENTRE, settings)).messages)


def test_spare_people_of_a_role_go_to_the_calls(loaded):
    text = CENTRE + "skills mail, phone; demand mail { 08:00 1 }; role both covers mail, phone"
    settings = {"weights.under": 1, "limits.service": "99%", "template.day.for": "both"}
    assert level(shiftdsl.solve(loaded(text, settings), steps=20_000, threads=1)) >= 0.99

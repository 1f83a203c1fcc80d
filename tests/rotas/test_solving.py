"""`run` and the studies, with a rota among the rules."""

import pytest

import shiftdsl
from tests.rotas.support import WORKS, desk, solved
from tests.support import PATIENCE, cli


def test_a_rota_raises_the_objective_where_its_people_are_too_few():
    free, tight = solved(desk("rest 11h")), solved(desk("people 2; days_on 2..5; days_off 2..5"))
    assert (free.status, free.objective, free.rotas[0].people) == ("optimal", 0, 3)
    # Two people can work ten of the fourteen shifts.
    assert (tight.status, tight.objective, tight.rotas[0].people) == ("optimal", 4 * 8, 2)


def test_people_outside_the_rota_are_staffed_as_before():
    plan = solved(desk("templates night; people 1; days_on 5; days_off 2"))
    assert {day.template for day in plan.rotas[0].weeks[0] if day} == {"night"}
    assert plan.objective == 2 * 8


def test_under_five_days_the_weekend_is_off():
    plan = solved(desk(), settings={"days": "mon..fri"})
    assert {week[5:] for week in plan.rotas[0].weeks} == {(None, None)}


def test_cover_without_a_rota_names_the_lines():
    settings = "--set", "rota.people=9", "--set", "limits.understaffing=none"
    result = cli("run", WORKS, *settings, "--time-limit", PATIENCE)
    assert result.returncode == 3
    assert "`rota.people 9` is too tight: 9..11 would work" in result.stderr
    assert "limits.understaffing none" in result.stderr


def test_the_same_steps_give_the_same_rota():
    first, second = (shiftdsl.solve(desk("rest 11h"), steps=2_000, threads=1) for _ in range(2))
    assert first.rotas == second.rotas != ()


def test_a_sweep_varies_a_line_of_the_rota_and_resumes(tmp_path):
    def swept():
        vary = {"rota.people": [2, 4]}
        return shiftdsl.sweep(desk(), vary, time_limit=PATIENCE, jobs=1, store=tmp_path)

    assert [cell.objective for cell in swept().runs] == [32, 0]
    stored = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.json")}
    assert [cell.objective for cell in swept().runs] == [32, 0]
    assert sum(path.stat().st_mtime_ns == when for path, when in stored.items()) >= 2


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"rota.*.rest": "12h"}, {("clerk", "rest", 720), ("aide", "rest", 720)}),
        ({"rota.1.rest": "12h"}, {("clerk", "rest", 720)}),
        ({"rota.aide.days_on": "2..4"}, {("aide", "days_on", 2)}),
        ({"rota.aide.in_a_row.night": "3"}, {("aide", "in_a_row", 3)}),
        ({"rota.2.never": "night then early"}, {("aide", "never", 0)}),
    ],
)
def test_a_setting_reaches_the_blocks_that_it_names(settings, expected):
    more = "demand aide { 06:00..09:00 1 }; rota for clerk {}; rota for aide {}"
    rotas = desk("", more, settings).rotas
    assert {(r.role, line.keyword, line.least) for r in rotas for line in r.lines} == expected


def test_head_counts_whose_weeks_fall_apart_are_changed_until_they_join():
    settings = {"template.early.works": "5 days", "rota.never": "default"}
    plan = shiftdsl.solve(WORKS, steps=2_000, threads=1, settings=settings)
    assert (bool(plan.rotas), bool(plan.tours), plan.broken) == (True, True, ())

"""A manager's figures in a sweep, and `explain`."""

import json

import pytest

import shiftdsl
from shiftdsl._studies import pool
from shiftdsl._studies.explain import rule_keys
from tests.support import PATIENCE, cli_here
from tests.today.conftest import CENTRE, DESK
from tests.today.test_changes import ROSTER, WEEK

TIGHT = DESK + "limits { changes 1; staff 4; shifts 3 }"


def words(done):
    return " ".join(done.stdout.split())


def test_each_cell_has_the_figures_that_apply(saved, tmp_path):
    grid = {"template.full.people": "1..2"}
    result = shiftdsl.sweep(saved(WEEK, today=ROSTER), grid, time_limit=PATIENCE, store=tmp_path)
    names = "wages", "paid_hours", "shortfall", "to_hire", "changes", "service_level"
    assert [[cell[name] for name in names] for cell in result.to_dict()["runs"]] == [
        [20, 16, 16, 1, 2, None],
        [40, 32, 0, 2, 0, None],
    ]


def test_a_sweep_says_what_each_change_does(saved):
    said = words(cli_here("sweep", saved(DESK), "--vary", "limits.changes=0..2", "--show", "wages"))
    assert "Wages against limits.changes" in said
    assert "each further change on average: wages −40" in said


def test_objectives_with_different_weights_are_not_ranked(saved):
    path = saved(CENTRE.replace("service 80%", ""))
    said = words(cli_here("sweep", path, "--vary", "weights.under=1,500"))
    assert "lowest objective" not in said and "Service" in said


def test_a_figure_that_does_not_apply_cannot_be_shown(saved):
    with pytest.raises(shiftdsl.UsageError, match="calls"):
        shiftdsl.sweep(saved(DESK), {"limits.changes": "0..1"}, show="service_level")


def test_explain_ranks_the_rules_and_resumes(saved, tmp_path):
    path, out = saved(TIGHT), [f"rules.{kind}" for kind in ("csv", "xlsx", "html")]
    first = shiftdsl.explain(path, time_limit=PATIENCE, store=tmp_path / "store")
    assert [(rule.rule, rule.gain, rule.wages) for rule in first.rules] == [
        ("limits.changes", 180, 160),
        ("limits.staff", 100, 240),
        ("limits.shifts", 0, 160),
    ]
    options = ["--time-limit", PATIENCE, "--store", "store", "--json"]
    options += [word for name in out for word in ("--out", name)]
    again = json.loads(cli_here("explain", path, *options, cwd=tmp_path).stdout)
    assert (again["solved"], again["reused"]) == (0, 4)
    assert [rule["gain"] for rule in again["rules"]] == [180, 100, 0]
    assert "limits.changes 1,limits.changes,180" in (tmp_path / out[0]).read_text("utf-8-sig")
    assert all((tmp_path / name).stat().st_size for name in out)


def test_without_a_plan_explain_names_the_ways_out(saved):
    done = cli_here("explain", saved(TIGHT), "--set", "limits.understaffing=none")
    assert "No plan exists with every rule. There is one without `limits.changes 1`" in words(done)


def test_explain_reports_a_solve_that_fails_without_a_rule(saved, tmp_path, monkeypatch):
    def attempt(task, *others, real=pool.attempt):
        return real(task, *others) if task.problem.limits else task.unsolved("error", "no memory")

    monkeypatch.setattr(pool, "attempt", attempt)
    done = cli_here("explain", saved(DESK + "limits { staff 3 }"), "--store", "a", cwd=tmp_path)
    assert done.returncode == 4
    assert "`limits.staff 3` has no figure: its solve failed: no memory" in words(done)


def test_a_gain_within_the_noise_is_marked(saved, tmp_path):
    text = DESK.replace("cost 10 per hour", "cost 100000").replace("under 30", "under 25001")
    result = shiftdsl.explain(saved(text + "limits { staff 3 }"), "anneal", steps=5000, fresh=True)
    (rule,) = result.rules
    assert (rule.gain, rule.may_be_noise) == (4, True)


def test_each_line_that_explain_drops_has_its_key(loaded):
    text = """slot 8h; days mon..sun
    template a { start 08:00; length 8h; works 5 days; people 2; hours at most 90%; staff 1..3 }
    template b { start 16:00; length 8h }
    demand x { 08:00 1 1 }; rota { rest 11h; days_on 2..5 }
    limits { shifts 2; staff 9 for x; short_length 5h }"""
    keys = list(rule_keys(spec := loaded(text)))
    assert keys == [
        *("limits.shifts", "limits.staff.x", "rota.rest", "rota.days_on"),
        *(f"template.a.{line}" for line in ("staff", "hours.share", "people", "works")),
    ]
    assert all(loaded(text, {key: "default"}) != spec for key in keys)


def test_a_solver_that_refuses_gives_no_gain_of_0(saved):
    result = shiftdsl.explain(saved(DESK + "limits { changes 1; at_work 9 }"), "anneal", steps=99)
    assert (result.objective, [rule.gain for rule in result.rules]) == (None, [None, None])

"""`rota`: given head counts get their rota, or the reason why they have none."""

import json
from dataclasses import replace

import pytest

import shiftdsl
from shiftdsl._solvers.rota import automaton
from shiftdsl._solvers.rota.weeks import Answer
from shiftdsl._solving import rota_finding
from tests.rotas.support import COUNTS, WORKS, desk, table
from tests.support import PATIENCE, cli_here


def test_the_command_keeps_the_counts_and_shows_the_wall(tmp_path):
    result = cli_here("rota", WORKS, COUNTS, "--out", tmp_path / "plan.json")
    words = " ".join(result.stdout.split())
    assert result.returncode == 0, result.stderr
    assert "11 on the rota, 14 to employ, with a mean week of 37.8 h, at least" in words
    assert "Week mon tue wed thu fri sat sun Hours" in words
    assert "E early 06:00–14:00, L late 14:00–22:00, N night 22:00–06:00." in words
    (rota,) = json.loads((tmp_path / "plan.json").read_text("utf-8"))["rotas"]
    assert (rota["skill"], rota["people"], rota["to_employ"]) == ("operators", 11, 14)
    mondays = [week[0] for week in rota["weeks"]]
    assert mondays.count({"template": "night", "start": "22:00", "minutes": 480}) == 2
    assert mondays.count(None) == 3


def test_counts_without_a_rota_get_the_lines_and_a_value_that_works():
    result = cli_here("rota", WORKS, COUNTS, "--set", "rota.people=10")
    assert result.returncode == 3
    assert "`rota.people 10` and `rota.mean_week 34h..38h` conflict" in result.stderr
    assert "`rota.people 10` is too tight: 10..11 would work" in result.stderr
    assert shiftdsl.rota(WORKS, COUNTS, settings={"rota.people": "10..11"}).rotas[0].people == 11


def test_running_out_of_time_is_not_a_proof():
    plan = shiftdsl.rota(WORKS, COUNTS, time_limit=1e-6)
    assert (plan.status, plan.rotas, plan.broken) == ("unknown", (), ())
    assert plan.messages[-1] == "No rota was found in the time, though one may exist."


def test_weeks_that_make_no_single_cycle_are_no_rota(tmp_path):
    """One person could work only days and another only nights, but they cannot swap."""
    days = "template,start,end,mon,tue,wed,thu,fri,sat,sun"
    rows = "early,06:00,14:00,1,1,1,1,1,1,1", "night,22:00,06:00,1,1,1,1,1,1,1"
    counts = table(tmp_path, days, *rows)
    assert shiftdsl.rota(desk("people 2; rest 11h"), counts, time_limit=PATIENCE).rotas == ()
    assert shiftdsl.rota(desk("rest 11h"), counts, time_limit=PATIENCE).rotas[0].people == 3


def test_the_size_of_the_search_does_not_depend_on_the_people(tmp_path):
    lines = COUNTS.read_text("utf-8").replace(",3", ",150").replace(",2,", ",100,").splitlines()
    rows = [",".join("100" if c == "2" else c for c in line.split(",")) for line in lines]
    plan = shiftdsl.rota(WORKS, table(tmp_path, *rows), time_limit=PATIENCE)
    assert (plan.rotas[0].people, plan.broken) == (548, ())  # 20,800 h, at 38 h each


def test_a_rota_that_breaks_a_rule_is_never_shown(monkeypatch):
    weeks = shiftdsl.rota(WORKS, COUNTS).rotas[0].weeks
    wrong = Answer((weeks[0], *weeks), True)
    monkeypatch.setattr(rota_finding, "find_weeks", lambda *_: wrong)
    with pytest.raises(shiftdsl.EngineError, match="gave a rota that breaks a rule"):
        shiftdsl.rota(WORKS, COUNTS)


@pytest.mark.parametrize(
    ("limit", "words"),
    [("MAX_ROTA_SHIFTS", "3 different shifts"), ("MAX_ROTA_STATES", "more than 2 states")],
)
def test_a_rota_past_a_limit_is_refused(monkeypatch, limit, words):
    spec = shiftdsl.load(WORKS)
    monkeypatch.setattr(automaton, limit, 2)
    with pytest.raises(shiftdsl.EngineError, match=words):
        shiftdsl.rota(spec, COUNTS)


def test_a_spec_without_a_rota_is_told_so():
    with pytest.raises(shiftdsl.SpecError, match="has no rota block"):
        shiftdsl.rota(replace(shiftdsl.load(WORKS), rotas=()), COUNTS)

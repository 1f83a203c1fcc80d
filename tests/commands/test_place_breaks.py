import json
from dataclasses import replace

import pytest

import shiftdsl
from shiftdsl._output.content.verdict import closing_line
from shiftdsl._plan.scorer import no_plan
from shiftdsl._solving.runner import Outcome
from tests.planfiles.support import summary
from tests.support import PATIENCE, cli_here

SPEC = """
slot 1h
template desk {{ start 08:00; length 6h; break 1h after 2h..4h; breaks {how} }}
demand agent {{ 08:00 3 3 2 2 2 3 }}
weights {{ over 1; under 1; shift 5 }}
{more}
"""


def place(tmp_path, rows, how="staggered", more=""):
    (tmp_path / "plan.csv").write_text(f"start,end,breaks,people\n{rows}\n")
    spec = shiftdsl.parse(SPEC.format(how=how, more=more))
    return shiftdsl.score(spec, tmp_path / "plan.csv", place_breaks=True, time_limit=PATIENCE)


def test_poor_breaks_are_staggered_and_proven_best(tmp_path):
    plan = place(tmp_path, "08:00,14:00,10:00 1h,3")
    assert (plan.objective, plan.bound, plan.gain, plan.broken) == (5, 5, 4, ())
    assert [row.breaks[0].start for row in plan.shifts] == ["10:00", "11:00", "12:00"]


def test_crews_that_break_together_stay_whole(tmp_path):
    plan = place(tmp_path, "08:00,14:00,09:00 1h,2\n08:00,14:00,13:00 1h,1", "together")
    assert sorted(row.staff["agent"] for row in plan.shifts) == [(1,), (2,)]
    assert (plan.over + plan.under, plan.broken) == (2, ())


def test_a_limit_that_cannot_be_met_is_listed(tmp_path):
    plan = place(tmp_path, "08:00,14:00,1h,2", more="limits { understaffing none }")
    assert (plan.people, plan.under, len(plan.broken)) == ((2,), 5, 1)
    assert any("keep limits.understaffing" in message for message in plan.messages)


def test_shifts_outside_the_templates_keep_their_times(tmp_path):
    plan = place(tmp_path, "07:30,14:00,,1\n09:00,10:00,,1")
    assert [line.split()[0] for line in summary(plan.shifts)] == ["07:30-14:00", "09:00-10:00"]
    assert [len(row.breaks) for row in plan.shifts] == [1, 0]
    assert '07:30..14:00 fits no template, and has the breaks of "desk".' in plan.messages


def test_a_time_limit_needs_the_flag():
    with pytest.raises(shiftdsl.UsageError, match="place_breaks"):
        shiftdsl.score("any.shift", "any.csv", time_limit=1)


def test_the_command_points_to_the_flag_and_takes_it(tmp_path):
    (tmp_path / "a.shift").write_text(SPEC.format(how="staggered", more=""))
    (tmp_path / "a.csv").write_text("start,end,people\n08:00,14:00,3\n")
    plain = cli_here("score", "a.shift", "a.csv", "--json", cwd=tmp_path)
    assert "--place-breaks" in json.loads(plain.stdout)["messages"][-1]
    placed = cli_here(
        "score", "a.shift", "a.csv", "--place-breaks", "--time-limit", "2m", cwd=tmp_path
    )
    text = " ".join(placed.stdout.split())
    assert (plain.returncode, placed.returncode) == (1, 0)
    assert "These breaks are proven best" in text
    assert text.count("desk 08:00–14:00") == 1
    assert "08:00–14:00 1h 10:00 (1), 11:00 (1), 12:00 (1)" in text


def test_the_given_plan_stays_where_no_placement_is_found_in_time(tmp_path, monkeypatch):
    def out_of_time(problem, *_):
        return Outcome(replace(no_plan(problem, "unknown"), stopped_by="time"), None)

    monkeypatch.setattr("shiftdsl._solving.break_placing.run", out_of_time)
    plan = place(tmp_path, "08:00,14:00,10:00 1h,3", more="limits { at_work 3 }")
    assert (plan.objective, plan.broken, plan.stopped_by) == (9, (), "time")
    assert "No placement of the breaks was found in time, so they are as given." in plan.messages
    assert closing_line(plan) == "Scored as given: objective 9. The plan keeps every rule."


def test_notes_on_the_old_breaks_go_with_them(tmp_path):
    (tmp_path / "plan.csv").write_text("start,end,breaks,people\n08:00,14:00,08:00 1h,3\n")
    spec = shiftdsl.parse(SPEC.format(how="staggered; cost 1", more=""))
    given = shiftdsl.score(spec, tmp_path / "plan.csv")
    placed = shiftdsl.score(spec, tmp_path / "plan.csv", place_breaks=True, time_limit=PATIENCE)
    assert ["is paid as" in str(plan.messages) for plan in (given, placed)] == [True, False]

"""A baseline, the limits on changing it, the people on the books, and `scale`."""

import json

import pytest

import shiftdsl
from shiftdsl._problem.tours import TourRule
from tests.jobs.support import solved
from tests.support import cli_here
from tests.today.conftest import CENTRE, DESK

WEEK = """
slot 8h; days mon..thu
template full { start 08:00; length 8h; works 2 days; cost 10 }
demand desk { 08:00 1 }
baseline "today.csv"
weights { over 0; under 50 }
"""
ROSTER = "name,mon,tue,wed,thu\nA,full,off,full,off\nB,off,full,off,full\n"


@pytest.mark.parametrize(
    ("limits", "wages", "changes", "new_shifts"),
    [("", 160, 3, 1), ("changes 1", 240, 1, 1), ("changes 0", 280, 0, 1)],
)
def test_a_change_is_a_day_of_work_that_is_gone(loaded, limits, wages, changes, new_shifts):
    plan = solved(loaded(f"{DESK}limits {{ {limits} }}"))
    assert (plan.objective, plan.changes, plan.new_shifts) == (wages, changes, new_shifts)
    assert plan.baseline.costs["wages"] == 160


def test_without_new_shifts_only_todays_times_are_used(loaded):
    plan = solved(loaded(DESK, {"limits.new_shifts": 0}))
    assert {shift.start for shift in plan.shifts} == {"08:00", "10:00"}


def test_of_equal_plans_the_one_with_the_fewest_changes_is_chosen(loaded):
    spec = loaded(DESK.replace("; cost 10 per hour", ""))
    assert (solved(spec).objective, solved(spec).changes) == (0, 0)


def test_the_option_overrides_the_line_and_the_json_has_the_counts(saved, tmp_path):
    (tmp_path / "other.csv").write_text("start,end,people\n12:00,16:00,4\n", "utf-8")
    done = cli_here("run", saved(DESK), "--baseline", "other.csv", "--json", cwd=tmp_path)
    plan = json.loads(done.stdout)
    assert (plan["changes"], plan["new_shifts"]) == (1, 1)


def test_without_a_baseline_the_counts_are_null(loaded):
    plan = solved(loaded(DESK, {"baseline": "default"})).to_dict()
    assert (plan["changes"], plan["new_shifts"]) == (None, None)


def test_score_says_that_a_plan_changes_too_much(loaded, tmp_path):
    (path := tmp_path / "plan.csv").write_text("start,end,people\n12:00,16:00,3\n", "utf-8")
    plan = shiftdsl.score(loaded(DESK, {"limits.changes": 2, "limits.new_shifts": 0}), path)
    assert (plan.changes, plan.new_shifts) == (4, 1)
    assert [("changes" in rule, "new_shifts" in rule) for rule in plan.broken] == [
        (True, False),
        (False, True),
    ]


def test_where_no_plan_exists_the_fewest_changes_are_given(loaded):
    plan = solved(loaded(DESK + "limits { changes 0; staff 5; understaffing none }"))
    assert "`limits.changes 0` is too low: a plan needs 2 (raise it to 2)." in plan.messages


def test_what_is_kept_dropped_and_new(loaded):
    plan = solved(loaded(DESK, {"limits.changes": 1}))
    rows = [list(row.values()) for row in plan.table("changes by shift")]
    assert [row[1:] for row in rows[:3]] == [
        ["kept", 3, 3, 0, 0, 3],
        ["dropped", 1, 0, 1, 0, 0],
        ["new", 0, 0, 0, 3, 3],
    ]


def test_people_keep_their_tours_where_the_head_counts_allow(saved):
    path = saved(WEEK, today=ROSTER)
    assert {tour.days for tour in solved(path).tours} == {("mon", "wed"), ("tue", "thu")}
    said = " ".join(cli_here("run", path, "--set", "template.full.people=3").stdout.split())
    assert "2 of 2 people on tours keep their times and days (full 2 → 3)." in said


def test_a_kept_tour_leaves_days_that_the_others_can_work():
    tours = TourRule(2, in_a_row=False).split_keeping([1, 1, 2], {(0, 1): 1})
    assert dict(tours) == {(0, 2): 1, (1, 2): 1}


@pytest.mark.parametrize(("people", "hired"), [("1", 1), ("at least 3", 3), ("at most 5", 2)])
def test_people_bounds_those_who_are_hired(loaded, people, hired):
    plan = solved(loaded(WEEK, {"template.full.people": people}, today=ROSTER))
    assert sum(tour.people for tour in plan.tours) == hired


def test_scale_rounds_up_and_leaves_jobs(loaded):
    text = """slot 8h; template t { start 08:00; length 8h }
    demand a { 08:00 10 }; demand b { 08:00 10 }; job "J" b 08:00 { people 10 }
    scale 110%; scale 51% for b"""
    assert {skill: own[1] for skill, own in loaded(text).demand.items()} == {"a": 11, "b": 16}


def test_scale_multiplies_calls_before_they_become_people(loaded):
    doubled = loaded(CENTRE, calls="time,calls\n08:00,40\n12:00,800\n16:00,220\n").demand
    assert loaded(CENTRE, {"scale": "200%"}).demand == doubled
    assert doubled["phone"][3] < 2 * loaded(CENTRE).demand["phone"][3]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"baseline": "default", "limits.changes": 1}, '"changes" needs a baseline'),
        ({"baseline": "default", "limits.new_shifts": 1}, '"new_shifts" needs a baseline'),
        ({"baseline": '"gone.csv"'}, "gone.csv"),
        ({"template.day.people": 3}, 'template "day" has no "works"'),
        ({"limits.service": "80%"}, "no skill has any"),
        ({"limits.service.desk": "80%"}, '"desk" has none'),
    ],
)
def test_bad_input(loaded, settings, message):
    with pytest.raises(shiftdsl.SpecError, match=message):
        loaded(DESK, settings)


def test_a_baseline_with_an_unknown_skill(loaded):
    with pytest.raises(shiftdsl.SpecError, match='row 2: there is no skill called "dsk"'):
        loaded(DESK, today="start,end,skill,people\n08:00,12:00,dsk,3\n")


def test_the_new_words_are_still_free_as_names(loaded):
    text = "template baseline { start 08:00; length 1h }; demand service { 08:00 1 }"
    assert loaded(f"skills service, scale, changes\n{text}").skills[:2] == ("service", "scale")


def test_a_day_of_leave_does_not_hide_the_people_or_their_names(loaded):
    plan = solved(loaded(WEEK, today=ROSTER.replace("A,full", "A,leave")))
    assert [list(row.values()) for row in plan.table("changes by template")] == [
        ["full", "people", 2, 1, 1, 1, 2]
    ]
    assert [row["Name"] for row in plan.table("people whose week changes")] == ["A"]


def test_a_baseline_without_its_breaks_and_a_scale_are_pointed_out(loaded):
    plan = solved(loaded(DESK, {"template.day.break": "1h at 13:00", "scale": "200%"}))
    assert ["scaled to 200%" in plan.messages[0], "no breaks" in plan.messages[1]] == [True, True]


def test_a_scale_that_was_meant_as_a_rise(loaded):
    (warning,) = loaded(DESK, {"scale": "8%"}).warnings
    assert warning.hint == "for 8% more, write 108%"

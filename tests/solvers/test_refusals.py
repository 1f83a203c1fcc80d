import pytest

import shiftdsl
from tests.support import PATIENCE

DAY = "slot 1h\ntemplate day { start 06:00..12:00; length 4h..8h %s }\n"
STRICT = "limits { understaffing none; %s }\n"


def reasons(text, solver="auto", **options):
    plan = shiftdsl.solve(shiftdsl.parse(text), solver, 120, **options)
    assert (plan.status, plan.stopped_by, plan.objective) == ("infeasible", "proof", None)
    return "\n".join(plan.messages)


def test_the_skill_and_the_times_that_no_template_covers():
    text = DAY % "" + STRICT % "" + "demand a { 03:00 1 1 2 1 }; demand b { 08:00 1 }\n"
    said = reasons(text + "peak a 05:00 { reach 1; share 100% }")
    assert '"a" must be covered at 03:00..05:00, and no template' in said
    assert '"b"' not in said


@pytest.mark.parametrize(
    ("solver", "options"), [("auto", {}), ("anneal", {}), ("anneal", {"steps": 99})]
)
def test_only_the_lines_that_conflict_and_the_value_that_would_work(solver, options):
    text = DAY % "; staff at least 1" + STRICT % "staff 5; shifts 3" + "demand a { 07:00 2 9 3 }"
    said = reasons(text, solver, **options)
    assert "`limits.staff 5` and `limits.understaffing none` conflict" in said
    assert "`limits.staff 5` is too low: 08:00 needs 9" in said


def test_too_few_shifts():
    said = reasons(DAY % "" + STRICT % "shifts 1" + "demand a { 06:00..20:00 1 }")
    assert "`limits.shifts 1` is too low: a plan needs 2" in said


def test_head_counts_that_cannot_both_hold():
    said = reasons(DAY % "; staff at least 7" + "limits { staff 4 }; demand a { 08:00 1 }")
    assert "`limits.staff 4` is too low: a day needs 7" in said
    assert "`template.day.staff at least 7` asks for too many: there is room for 4" in said


def test_a_short_share_that_the_only_fitting_shifts_exceed():
    text = (
        DAY % ""
        + "template night { start 00:00; length 2h }\n"
        + STRICT % "short_share 10%; shifts 3"
    )
    assert "`limits.short_share 10%` is too low: a plan needs 34%" in reasons(
        text + "demand a { 01:00 1 }"
    )


def test_a_head_count_on_a_template_without_shifts():
    said = reasons(DAY % "; end by 07:00; staff at least 1" + "demand a { 08:00 1 }")
    assert "`template.day.staff at least 1` cannot be met" in said


def test_limits_in_each_slot_that_conflict():
    said = reasons(
        "template t { start 08:00; length 8h; break 30m after 3h..4h; breaks staggered }\n"
        "demand a { 08:00..16:00 10 }; limits { understaffing at most 10%; at_work 8 }"
    )
    assert "`limits.at_work 8` is too low: 08:00 needs 9, and a plan needs 14" in said
    assert "`limits.understaffing at most 10%` is too low: a plan needs 50%" in said


def test_tours_and_hours_that_conflict():
    said = reasons(
        "slot 8h; days mon..sun; template t { start 08:00; length 8h; works 5 days in a row }\n"
        "demand a { 08:00 1 }; limits { understaffing none; hours at most 60 }"
    )
    assert "`limits.hours at most 60` is too low: a plan needs 80" in said
    assert "`template.t.works 5 days in a row` is part of the conflict (7 days would work)" in said


def test_a_plan_that_staffs_nobody_says_which_shares_leave_no_other():
    spec = shiftdsl.parse(
        "slot 1h; template long { start 08:00; length 8h }; demand a { 08:00..16:00 5 }\n"
        "template brief { start 08:00; length 2h; staff at most 20%; hours at least 50% }"
    )
    plan = shiftdsl.solve(spec, time_limit=PATIENCE)
    assert (plan.status, plan.objective, plan.shifts) == ("optimal", 40, ())
    assert plan.messages[0].startswith("This plan staffs nobody, since no other keeps")
    assert "`template.brief.staff at most 20%` is too low: a plan needs 80%" in plan.messages[1]


def test_only_the_work_that_cannot_wait_for_a_shift():
    said = reasons(DAY % "" + STRICT % "" + "demand a { 03:00 1 1 1 }; backlog a { within 2h }")
    assert 'no shift can do the work for "a" of 03:00..04:00 in time' in said

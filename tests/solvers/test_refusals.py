import pytest

import shiftdsl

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

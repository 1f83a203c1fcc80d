from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shiftdsl._plan.cover import BestCover
from shiftdsl._plan.plan import planned
from shiftdsl._plan.scorer import score_shifts, score_staffing
from shiftdsl._problem.duties import Shift
from tests.oracle.brute_force import coverage_cost, smoothed_demands
from tests.oracle.drawing import tiny_workplaces
from tests.oracle.text import spec_text
from tests.support import draws, problem_of

DAY = "slot 1h; template t { start 08:00; length 8h }\n"


def row(hour, hours, *people, template=None):
    return planned(Shift(hour * 60, hours * 60), template, {"a": people})


def test_a_budget_rounds_down_in_exact_arithmetic():
    text = DAY + "demand a { 09:00 100 }; peak a 09:00 { reach 1; share %s }"
    assert [problem_of(text % share).peaks[0].budget for share in ("29%", "0.299")] == [29, 29]


def test_a_shift_of_just_the_short_length_is_short():
    problem = problem_of("template t { start 08:00; length 4h..4h30m }; demand a { 08:00 1 }")
    assert [problem.is_short(shift) for shift in problem.shifts] == [True, False]


def test_a_slot_that_a_break_touches_is_not_covered_and_the_break_keeps_its_length():
    problem = problem_of(
        "template t { start 08:00; length 3h; break 45m between 09:00..10:00; cost 4 per hour }\n"
        "demand a { 08:00 1 }; weights { under 1 }"
    )
    plan = score_staffing(problem, {(0, 0, 0): 1}).plan
    assert plan.skills["a"].staffed[16:22] == (1, 1, 0, 0, 1, 1)
    assert (plan.shifts[0].breaks[0].minutes, plan.costs["wages"]) == (45, 9)


@pytest.mark.parametrize(("days", "window"), [("day", (22, 0)), ("mon..sun", (166, 0))])
def test_a_window_wraps_at_the_end_of_the_cycle(days, window):
    text = DAY + f"days {days}; demand a {{ 23:00 4 }}; peak a 23:00 {{ reach 1; share 50% }}"
    assert problem_of(text).peaks[-1].window == window


@pytest.mark.parametrize(("days", "day", "morning"), [("mon..sun", 6, 0), ("mon..fri", 4, 120)])
def test_a_night_covers_the_next_morning_of_the_week(days, day, morning):
    text = f"slot 1h; days {days}; template t {{ start 23:00; length 2h }}; demand a {{ 00:00 1 }}"
    staffed = score_staffing(problem_of(text), {(0, day, 0): 1}).plan.skills["a"].staffed
    assert {slot for slot, people in enumerate(staffed) if people} == {day * 24 + 23, morning}


def test_no_move_is_idle_and_moves_stay_near():
    text = DAY + "demand a { 12:00 3 }; peak a 12:00 { reach 3; share 100% }"
    plan = score_staffing(problem_of(text), {(0, 0, 0): 1}).plan
    assert [(m.time, m.change) for m in plan.peaks[0].moves] == [
        ("12:00", -2),
        ("11:00", 1),
        ("13:00", 1),
    ]


@pytest.mark.parametrize(("weight", "moved"), [("0", 2), ("0.9", 2), ("1", 0)])
def test_demand_passes_through_another_peak_only_where_that_pays(weight, moved):
    problem = problem_of(
        "slot 1h; template t { start 08:00; length 3h }; demand a { 08:00 2 1 0 }\n"
        "peak a 08:00 { into 09:00 }; peak a 09:00 { into 10:00 }\n"
        f"smoothing {{ share 100% }}; weights {{ move {weight} }}"
    )
    assert score_staffing(problem, {(0, 0, 0): 1}).plan.moved == moved


@draws(150)
@given(tiny_workplaces(), st.randoms(use_true_random=True))
def test_the_moves_are_the_best_and_the_fewest(workplace, random):
    problem = problem_of(spec_text(workplace))
    staffed = [[random.randint(0, 3) for _ in row] for row in problem.demand]
    changes = BestCover(problem, staffed).moves
    for skill, demand in enumerate(problem.demand):
        own = [m for m, peak in zip(changes, problem.peaks, strict=True) if peak.skill == skill]
        curve = tuple(
            people + sum(m.get(slot, 0) for m in own) for slot, people in enumerate(demand)
        )
        moved = sum(change for moves in own for change in moves.values() if change > 0)
        name = workplace.skills[skill]
        curves = smoothed_demands(workplace, name)
        assert curve in curves
        ours = coverage_cost(workplace, name, staffed[skill], {curve: moved})
        assert ours == coverage_cost(workplace, name, staffed[skill], curves)


def test_decimal_weights_are_exact():
    problem = problem_of(DAY + "demand a { 08:00..11:00 1 }; weights { under 0.1; over 0.25 }")
    assert score_staffing(problem, {}).objective == Fraction(3, 10)
    assert score_staffing(problem, {}).plan.objective == 0.3
    assert problem.cost_unit == Fraction(1, 20)


def test_every_broken_rule_is_listed():
    problem = problem_of(
        "slot 1h; template long { start 08:00; length 8h; staff at least 3 }\n"
        "template brief { start 08:00..09:00; length 2h; staff at most 1 }\n"
        "demand a { 08:00..16:00 2 }\n"
        "limits { shifts 2; short_share 50%; staff 3; understaffing none }"
    )
    rows = [row(8, 8, 1), row(8, 2, 1), row(9, 2, 1), row(7, 2, 1)]
    assert score_shifts(problem, rows).broken == (
        "no template allows 07:00..09:00: none starts at 07:00",
        "4 shifts used, but limits.shifts is 2",
        "3 of 4 shifts are short, but limits.short_share is 50%",
        "1 person, but template.long.staff needs at least 3",
        "2 people, but template.brief.staff allows at most 1",
        "4 people, but limits.staff allows at most 3",
        '"a" is understaffed at 11:00..16:00, but limits.understaffing is none',
    )


def test_people_without_a_template_are_shared_out_within_the_caps_at_the_least_cost():
    problem = problem_of(
        "slot 1h; demand a { 08:00..16:00 6 }; weights { under 99 }\n"
        "template cheap { start 08:00; length 8h; cost 1; staff at most 2 }\n"
        "template usual { start 08:00; length 8h; cost 5 }\n"
        "template senior { start 08:00; length 8h; cost 9; staff at least 1 }"
    )
    plan = score_shifts(problem, [row(8, 8, 6)])
    assert {s.template: s.staff["a"][0] for s in plan.shifts} == {
        "cheap": 2,
        "usual": 3,
        "senior": 1,
    }
    assert (plan.objective, plan.broken) == (26, ())


def test_a_shift_outside_the_templates_is_still_paid():
    problem = problem_of(
        "slot 1h; template t { start 08:00; length 8h; cost 10 per hour }\n"
        "demand a { 08:00 1 }; weights { under 1 }"
    )
    plan = score_shifts(problem, [row(7, 9, 2)])
    assert plan.costs["wages"] == 180
    assert plan.messages == ('07:00..16:00 is paid as template "t".',)

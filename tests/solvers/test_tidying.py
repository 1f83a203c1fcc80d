import math
from fractions import Fraction

import pytest

import shiftdsl
from shiftdsl._plan.scorer import score_staffing
from shiftdsl._solvers.common.interface import Attempt, Found
from shiftdsl._solving.request import Request
from shiftdsl._solving.tidying import Tidier
from tests.support import PLAIN_WARD, problem_of

COLD = Request("cbc", warm=False)
# Options 0 and 1 start at 08:00 and 09:00, and each leaves one hour uncovered.
DAYS = """slot 1h; days mon..wed; template t { start 08:00..09:00; length 2h }
demand a { 08:00..11:00 1 }; limits { shifts 2 }\n"""


def tidied(text, staffing, request=COLD, steps=10):
    problem = problem_of(text)
    found = Found(staffing, score_staffing(problem, staffing).objective, "cbc")
    return Tidier(problem, request).tidy(found, Attempt(math.inf, steps=steps), True, 0.0)


def test_equal_days_get_one_staffing_and_the_solver_keeps_its_credit():
    found = tidied(DAYS, {(0, 0, 0): 1, (1, 1, 0): 1, (0, 2, 0): 1})
    assert found == Found({(0, day, 0): 1 for day in range(3)}, Fraction(3), "cbc")


def test_only_our_own_solvers_take_a_better_objective():
    staffing = {(0, 0, 0): 1, (0, 1, 0): 3, (0, 2, 0): 1}
    assert tidied(DAYS, staffing) == Found(staffing, Fraction(7), "cbc")
    found = tidied(DAYS, staffing, Request("auto"))
    assert (found.objective, found.by) == (3, "anneal")


def test_a_tidier_plan_that_breaks_a_rule_is_refused():
    text = DAYS + "template u { start 09:00; length 2h; on tue; staff at least 1 }"
    found = tidied(text, {(0, 0, 0): 1, (2, 1, 0): 1, (0, 2, 0): 1})
    assert (found.objective, found.staffing[2, 1, 0]) == (3, 1)


def test_a_shift_that_adds_nothing_is_dropped():
    text = "slot 1h; template t { start 08:00..09:00; length 2h }; demand a { 09:00 1 }\n"
    assert len(tidied(text + "weights { over 0 }", {(0, 0, 0): 1, (1, 0, 0): 1}).staffing) == 1


@pytest.mark.parametrize(("limit", "expected"), [(2, False), (3, True)])
def test_one_day_at_its_limit_on_shifts_takes_no_time_from_the_search(limit, expected):
    text = "slot 1h; template t { start 08:00..12:00; length 2h }; demand a { 08:00 1 1 1 1 }\n"
    tidier = Tidier(problem_of(text + f"limits {{ shifts {limit} }}"), Request())
    plan = Found({(0, 0, 0): 1, (2, 0, 0): 1}, Fraction(), "anneal")
    assert tidier.is_worth_time(plan) is expected


def test_a_flat_day_gets_the_two_shifts_that_it_needs():
    spec = shiftdsl.parse(
        "slot 1h; template t { start 06:00..18:00; length 4h..8h }; demand a { 06:00..22:00 12 }"
    )
    plan = shiftdsl.solve(spec, "anneal", steps=3_000_000)
    assert (plan.status, plan.objective, len(plan.shifts)) == ("optimal", 0, 2)


def test_the_wards_weekdays_are_alike():
    plan = shiftdsl.solve(PLAIN_WARD, "anneal", steps=500_000, seed=7)
    rows = [people for shift in plan.shifts for people in shift.staff.values()]
    assert {len(set(people[:5])) for people in rows} == {1}


def test_fourteen_people_on_an_even_week_all_have_their_days_off_together():
    plan = shiftdsl.solve(
        shiftdsl.parse(
            "slot 8h; days mon..sun; template t { start 08:00; length 8h; works 5 days; cost 1 }\n"
            "demand a { 08:00 10 }; limits { understaffing none }"
        ),
        steps=1_000,
    )
    assert (len(plan.tours), {tour.people for tour in plan.tours}) == (7, {2})
    assert ("mon", "tue", "wed", "thu", "fri") in [tour.days for tour in plan.tours]


def test_a_spare_day_of_work_goes_where_it_keeps_days_off_together():
    text = "slot 8h; days mon..sun; template t { start 08:00; length 8h; works 5 days; cost 1 }\n"
    text += "demand a on mon..thu { 08:00 1 }; weights { over 0; under 9 }"
    found = tidied(text, {(0, day, 0): 1 for day in (0, 1, 2, 3, 5)}, Request("cbc"), steps=5_000)
    assert sorted(day for _, day, _ in found.staffing) in ([0, 1, 2, 3, 4], [0, 1, 2, 3, 6])
    assert (found.objective, found.by) == (5, "cbc")

from dataclasses import replace

import pytest
from openpyxl import load_workbook

import shiftdsl
from shiftdsl._output.content.break_tables import hand_out_days
from shiftdsl._output.content.limit_table import limits_table
from shiftdsl._plan.scorer import score_shifts
from tests.output.plans import row, shown
from tests.support import problem_of

SHOP = """
slot 1h
days mon..sun
skills till, floor
role both covers till, floor
template full {
  start 08:00; length 5h; break 1h after 2h; breaks staggered
  works 5 days in a row; cost 10 per hour
}
template part { start 08:00; length 2h; staff at most 2; cost 10 per hour }
demand till { 08:00..10:00 2 }
demand floor { 11:00..13:00 2 }
premium 50% on sun
limits { hours at most 100 }
weights { under 50 }
economics { currency "EUR" }
"""


@pytest.fixture(scope="module")
def plan():
    full = row("08:00", 300, ("10:00", 60), both=(1, 1, 2, 2, 2, 1, 1))
    part = row("08:00", 120, till=(1, 2, 0, 0, 0, 0, 0))
    return score_shifts(problem_of(SHOP), [replace(full, template="full"), part])


def test_the_summary_says_whom_the_hires_cover_and_what_is_premiums(plan):
    words = " ".join(shown(plan).split())
    assert "2 people on tours: all on full. Besides them there are, on a day, 1 to 2 on" in words
    assert "to hire" not in words
    assert "Wages come to 480 EUR for 46 h of paid time, of which 20 EUR is premiums." in words
    assert "both 20 h on till, 20 h on floor" in words


def test_tours_are_a_grid_of_days(plan):
    lines = [line.split()[-7:] for line in shown(plan, encoding="ascii").splitlines()]
    assert ["###"] * 5 + ["."] * 2 in lines
    assert ["."] * 2 + ["###"] * 5 in lines


def test_a_daily_limit_is_one_row(plan):
    assert limits_table(plan).rows == [
        ["template.part.staff", "at most 2 a day", "0 to 2", "reached on tue"],
        ["limits.hours", "at most 100 h", "46 h", "46% used"],
    ]


def test_hired_people_keep_their_numbers_all_week(plan):
    persons = [[line.person for line in lines] for lines in hand_out_days(plan)]
    assert persons == [[1, 3], [1, 3, 4], [1, 2], [1, 2], [1, 2], [2], [2]]


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_sheets_with_roles_and_tours_read_back(plan, tmp_path, name):
    plan.save(tmp_path / name)
    again = shiftdsl.score(shiftdsl.parse(SHOP), tmp_path / name)
    assert (again.shifts, again.tours, again.messages) == (plan.shifts, plan.tours, ())
    if name.endswith("xlsx"):
        assert {"Tours", "Roles", "Limits"} <= {*load_workbook(tmp_path / name).sheetnames}

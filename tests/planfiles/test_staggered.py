"""Plans with staggered breaks, written and read back, edited or not."""

import csv
from datetime import time

import pytest
from openpyxl import load_workbook

import shiftdsl
from tests.planfiles.support import summary

SPEC = shiftdsl.parse("""
slot 30m
days mon..tue
template desk {
  start 08:00; length 8h; break 30m paid after 1h..3h; break 1h after 4h..6h; breaks staggered
}
template night { start 22:00; length 6h; break 30m paid after 1h..4h; break 30m after 2h..5h }
template short { start 10:00; length 2h }
demand agent { 08:00..16:00 2 }
demand lead { 22:00..24:00 1 }
""")
TYPED = """template,start,end,breaks,skill,mon,tue
desk,08:00,16:00,09:00 30m 13:00 1h,agent,2,0
desk,08:00,16:00,10:00 30m 12:00 1h,agent,1,2
night,22:00,04:00,23:00 30m 03:00 30m,lead,1,1
night,22:00,04:00,00:00 30m 01:00 30m,lead,1,0
short,10:00,12:00,,agent,1,0
"""
SHEETS = ("Shifts", "Breaks", "Hand-out")


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "typed.csv").write_text(TYPED)
    return shiftdsl.score(SPEC, tmp_path / "typed.csv")


@pytest.fixture
def book(plan, tmp_path):
    plan.save(tmp_path / "plan.xlsx")
    return load_workbook(tmp_path / "plan.xlsx")


@pytest.fixture
def score(book, tmp_path):
    def saved_and_scored():
        book.save(tmp_path / "edited.xlsx")
        return shiftdsl.score(SPEC, tmp_path / "edited.xlsx")

    return saved_and_scored


def test_json_and_workbook_keep_each_persons_day(plan, score, tmp_path):
    plan.save(tmp_path / "plan.json")
    assert plan.broken == ()
    assert shiftdsl.load_plan(tmp_path / "plan.json") == plan == score()


def test_csv_has_one_row_for_a_staggered_shift_and_is_matched_in_order(plan, tmp_path):
    plan.save(path := tmp_path / "plan.csv")
    lines = path.read_text().splitlines()
    assert lines[1] == (
        'desk,08:00,16:00,8h,staggered,agent,3,2,0,0,0,0,0,"30m paid: 09:00 (2), 10:00 (1); '
        '1h: 12:00 (1), 13:00 (2)",30m paid: 10:00 (2); 1h: 12:00 (2),,,,,'
    )
    assert len(lines) == 1 + plan.shift_count
    again = shiftdsl.score(SPEC, path)
    assert (again.skills, again.messages) == (plan.skills, ())
    assert summary(again.shifts)[:2] == [
        "08:00-16:00 09:00+30 12:00+60 agent=1,0,0,0,0,0,0",
        "08:00-16:00 09:00+30 13:00+60 agent=1,0,0,0,0,0,0",
    ]


@pytest.mark.parametrize("name", SHEETS)
def test_each_sheet_reads_alone_as_csv(plan, book, tmp_path, name):
    with (tmp_path / "sheet.csv").open("w", newline="") as file:
        csv.writer(file).writerows(book[name].values)
    again = shiftdsl.score(SPEC, tmp_path / "sheet.csv")
    assert (again.skills, again.broken) == (plan.skills, ())
    assert (again.shift_count, again.paid_hours) == (4, 5 * 7 + 3 * 5.5 + 2)


EDITS = {  # each moves two people's first break on Monday from 09:00 to 09:30
    "Shifts": {"N2": "30m: 09:30 (2), 10:00; 1h: 12:00, 13:00 (2)"},
    "Breaks": {"H2": time(9, 30), "I2": time(10)},
    "Hand-out": {"G2": "09:30-10:00 paid 13:00-14:00", "G3": "09:30 30m, 13:00"},
}


@pytest.mark.parametrize("name", SHEETS)
def test_the_edited_sheet_is_used_and_named(book, score, name):
    for cell, value in EDITS[name].items():
        book[name][cell] = value
    edited = score()
    assert edited.skills["agent"].staffed[18:20] == (3, 1)
    assert edited.messages[0].startswith(f'The plan was read from sheet "{name}", which was edited')


def test_sheets_that_disagree_are_refused_unless_one_alone_was_edited(book, score):
    book["Hand-out"].delete_rows(2)
    book["Breaks"]["H2"], book["Breaks"]["I2"] = time(9, 30), time(10)
    with pytest.raises(shiftdsl.SpecError, match=r"disagree on 08:00..16:00 on mon .* both were"):
        score()
    del book["Breaks"], book["Fingerprints"]
    with pytest.raises(shiftdsl.SpecError, match="nothing shows which was edited"):
        score()


def test_a_new_head_count_takes_its_breaks_from_the_break_sheet(book, score):
    book["Shifts"]["G2"] = 4
    assert "has 4 people, but breaks for 3: the rest have none" in score().messages[1]
    book["Breaks"]["K2"] = 3
    with pytest.raises(shiftdsl.SpecError, match=r"on mon, the breaks .* are for 4 and 3 people"):
        score()
    book["Breaks"]["K4"] = 2
    assert (score().people[:2], score().broken) == ((7, 3), ())


def test_shifts_without_times_of_breaks_take_them_from_the_break_sheet(plan, book, score):
    book["Shifts"].delete_cols(14, 7)
    del book["Hand-out"]
    assert score().skills == plan.skills

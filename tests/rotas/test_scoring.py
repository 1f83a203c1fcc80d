"""`score` checks a rota as a cycle, and a roster of names person by person."""

import json

import pytest
from openpyxl import load_workbook

import shiftdsl
from tests.rotas.support import COUNTS, RULES, WORKS, desk, table

DAYS = "mon,tue,wed,thu,fri,sat,sun"
EARLY, NIGHT = "06:00-14:00", "22:00-06:00"
TIRED = f"Ana,{NIGHT},{EARLY},,,,,"


@pytest.fixture(scope="module")
def plan():
    return shiftdsl.rota(WORKS, COUNTS)


def edited(plan, tmp_path, sheet, edit):
    plan.save(path := tmp_path / "plan.xlsx")
    edit((book := load_workbook(path))[sheet])
    book.save(path)
    return path


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.json"])
def test_our_files_come_back_with_the_same_rota(plan, tmp_path, name):
    plan.save(tmp_path / name)
    again = shiftdsl.score(WORKS, tmp_path / name)
    assert (again.rotas, again.broken, again.messages) == (plan.rotas, (), ())


def test_a_saved_plan_opens_with_its_rota(plan, tmp_path):
    plan.save(tmp_path / "plan.json")
    assert shiftdsl.load_plan(tmp_path / "plan.json") == plan


def test_an_edited_sheet_changes_the_head_counts_and_is_checked(plan, tmp_path):
    def everyone_works_monday(sheet):
        for (cell,) in sheet.iter_rows(min_row=2, min_col=3, max_col=3):
            cell.value = "early 06:00-14:00" if cell.value == "off" else cell.value

    again = shiftdsl.score(WORKS, edited(plan, tmp_path, "Rota", everyone_works_monday))
    assert again.people[0] == 11
    assert any("but rota.mean_week allows at most 38h" in line for line in again.broken)
    assert 'read from sheet "Rota", which was edited' in " ".join(again.messages)


def test_a_rota_in_json_must_add_up_to_the_plan(plan, tmp_path):
    data = json.loads(json.dumps(plan.to_dict()))
    next(week for week in data["rotas"][0]["weeks"] if week[0])[0] = None
    (path := tmp_path / "plan.json").write_text(json.dumps(data))
    assert "on mon, but the plan has" in shiftdsl.score(WORKS, path).broken[0]


def test_the_last_week_leads_into_the_first(tmp_path):
    weeks = f"1,{EARLY},{EARLY},,,,,", f"2,,,,,,{NIGHT},{NIGHT}"
    scored = shiftdsl.score(desk("rest 11h"), table(tmp_path, f"week,{DAYS}", *weeks))
    said = "has 0h of rest after the shift of week 2 sun, but rota.rest needs at least 11h"
    assert f'the rota of "clerk" {said}' in scored.broken


def test_head_counts_alone_are_given_a_rota_or_fail(plan):
    assert shiftdsl.score(WORKS, COUNTS).rotas[0].people == 11
    scored = shiftdsl.score(shiftdsl.load(WORKS, settings={"rota.people": 10}), COUNTS)
    assert (scored.status, scored.rotas) == ("infeasible", ())
    assert scored.broken[0].startswith('no rota of "operators" exists for these head counts')


def about_people(scored):
    return [line for line in scored.broken if line.startswith('"')]


def test_a_night_and_then_an_early_shift_break_the_rest(tmp_path):
    scored = shiftdsl.score(desk(), table(tmp_path, f"name,{DAYS}", TIRED))
    said = "has 0h of rest after the shift of mon, but rota.rest needs at least 11h"
    assert about_people(scored) == [f'"Ana" (row 2) {said}']


def test_a_run_at_the_edge_of_a_roster_is_never_too_short(tmp_path):
    rows = f"Ana,{NIGHT},,,,,,{NIGHT}", f"Ben,,,,{NIGHT},,,"
    scored = shiftdsl.score(desk(RULES), table(tmp_path, f"name,{DAYS}", *rows))
    said = "has 1 day on from thu, but rota.days_on needs at least 2"
    assert about_people(scored) == [f'"Ben" (row 3) {said}']


def test_without_a_rota_block_the_worst_that_was_seen_is_given(tmp_path):
    rows = TIRED, f"Ben,{','.join([NIGHT] * 7)}"
    said = " ".join(shiftdsl.score(desk(""), table(tmp_path, f"name,{DAYS}", *rows)).messages)
    assert 'The shortest rest is none, for "Ana" (row 2), and the longest week is 56h' in said
    assert "The spec sets no rule on them" in said


@pytest.mark.parametrize(("heading", "names"), [("name", ["Ana", "=Ben"]), ("staff id", [71, 82])])
def test_the_roster_sheet_keeps_the_names(tmp_path, heading, names):
    rows = (f"{name},{NIGHT},{NIGHT},,,,," for name in names)
    shiftdsl.score(desk(""), table(tmp_path, f"{heading},{DAYS}", *rows)).save(tmp_path / "a.xlsx")
    sheet = load_workbook(tmp_path / "a.xlsx")["Roster"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [
        (str(n), "s") for n in names
    ]
    again = shiftdsl.score(desk(""), tmp_path / "a.xlsx")
    assert [row.name for row in again.roster] == list(map(str, names))

"""`score` checks a rota as a cycle, and a roster of names person by person."""

import json

import pytest
from openpyxl import load_workbook

import shiftdsl
from tests.rotas.support import COUNTS, RULES, WORKS, desk, solved, table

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
    said = "has a run of 1 day on that begins on thu, but rota.days_on needs at least 2"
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


def renamed(spec, old, new):
    return shiftdsl.parse(spec.source.text.replace(old, new))


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.json"])
def test_a_rota_outlives_the_name_of_its_template(plan, tmp_path, name):
    plan.save(tmp_path / name)
    again = shiftdsl.score(renamed(shiftdsl.load(WORKS), " late ", " evening "), tmp_path / name)
    assert (again.people, again.rotas[0].people, again.broken) == (plan.people, 11, ())


TOURS = """
slot 1h; days mon..sun
template R { start 08:00; length 8h; works 5 days }
template extra { start 16:00; length 4h }
demand clerk on mon..fri { 08:00..20:00 1 }
"""


def test_someone_who_is_added_to_the_roster_sheet_replaces_nobody(tmp_path):
    spec, rows = shiftdsl.parse(TOURS), ["R,08:00,16:00,1", "extra,16:00,20:00,1"]
    counts = table(tmp_path, "template,start,end,people,day", *(f"{r},mon..fri" for r in rows))
    given = shiftdsl.score(spec, counts)
    path = edited(given, tmp_path, "Roster", lambda sheet: None)
    assert shiftdsl.score(spec, path).people == given.people
    added = ["2", "clerk", "16:00-20:00", *["off"] * 6]
    path = edited(given, tmp_path, "Roster", lambda sheet: sheet.append(added))
    assert shiftdsl.score(spec, path).people == (3, 2, 2, 2, 2, 0, 0)


NO_REST = "has 0h of rest after the shift of week"


@pytest.mark.parametrize(
    "rows",
    [
        (f"name,week,{DAYS}", "Ana,1,early,,,,,,", "Ben,2,,,,,,,night"),
        (f"week,{DAYS}", "Week 1,early,,,,,,", "Week 2,,,,,,,night"),
        (f"week,{DAYS}", "11,,,,,,,night", "10,early,,,,,,"),
        (
            f"skill,week,{DAYS}",
            "clerk,1.0,early,,,,,,",
            "clerk,2.0,,,,,,,night",
            "Total,3,1,,,,,,1",
        ),
        (f"week,{DAYS}", "1,E,,,,,,", "2,,,,,,,N"),
        ("week,sun,mon,tue,wed,thu,fri,sat", "1,night,early,,,,,", "2,,,,,,,"),
    ],
)
def test_a_table_of_weeks_is_a_cycle_however_it_is_typed(tmp_path, rows):
    scored = shiftdsl.score(desk("rest 11h"), table(tmp_path, *rows))
    assert (scored.rotas[0].people, sum(NO_REST in line for line in scored.broken)) == (2, 1)


def test_a_week_off_is_a_week(tmp_path):
    path = table(tmp_path, f"week,{DAYS},hours", "1,early,,,,,,,8", f"2,{'off,' * 7}0")
    assert shiftdsl.score(desk("rest 11h"), path).rotas[0].people == 2


def test_weeks_go_to_the_rota_that_holds_their_shifts_in_any_order(tmp_path):
    spec = desk("", "rota { templates early }; rota { templates night }")
    rows = "1,early,,,,,,", "1,night,,,,,,", "2,,night,,,,,", "2,,early,,,,,", "3,,,early,,,,"
    scored = shiftdsl.score(spec, table(tmp_path, f"week,{DAYS}", *rows))
    assert ([rota.people for rota in scored.rotas], scored.broken) == ([3, 2], ())


def test_two_weeks_of_one_person_are_not_laid_over_one_another(tmp_path):
    path = table(tmp_path, f"name,week,{DAYS}", "Ana,1,,,,,,,night", "Ana,2,early,,,,,,")
    weeks = shiftdsl.score(desk(), path).weeks
    assert [(week.title, sum(week.people)) for week in weeks] == [("week 1", 1), ("week 2", 1)]


def test_a_week_of_n_is_a_week_of_nights(tmp_path):
    path = table(tmp_path, f"name,{DAYS}", "Ana,early,,,,,,", f"Ben{',N' * 7}")
    scored = shiftdsl.score(desk(""), path)
    assert sum(scored.people) == 8
    assert '"N" was read as template "night".' in scored.messages


@pytest.mark.parametrize("name", ["again.json", "again.xlsx"])
def test_a_roster_keeps_its_breaches_in_our_files(tmp_path, name):
    path = table(tmp_path, "name,sun,mon,tue,wed,thu,fri,sat", "Ana,night,early,,,,,")
    shiftdsl.score(desk("rest 11h"), path).save(tmp_path / name)
    (breach,) = shiftdsl.score(desk("rest 11h"), tmp_path / name).broken
    assert "has 0h of rest after the shift of sun" in breach


def test_a_roster_has_only_the_days_of_its_dates(tmp_path):
    rows = "Ana,2026-03-02,06:00,14:00", "Ana,2026-03-03,06:00,14:00"
    path = table(tmp_path, "name,date,start,end", *rows)
    assert shiftdsl.score(desk("days_off at most 2"), path).broken == ()


def test_a_rota_keeps_its_template_where_another_has_those_times_without_a_break():
    spec = shiftdsl.parse(
        """slot 4h; days mon..sun
        template a { start 08:00; length 12h; break 4h at 12:00 }
        template b { start 08:00; length 12h }
        demand x on mon { 08:00 1 0 1 }
        rota { rest 11h }"""
    )
    assert shiftdsl.score(spec, solved(spec)).broken == ()

import random

import pytest

from shiftdsl import SpecError
from shiftdsl._planfiles.reading import score_given
from tests.planfiles.support import DAY, WARD, WEEK, read, summary
from tests.support import problem_of

THREE = ["07:00-15:00 agent=2", "22:00-06:00 agent=1"]
TIMES = ["07:00,15:00", "07:00,15:00", "22:00,06:00"]
NAMES = ["Worker A", "Worker B", "Worker C"]


def table(**columns):
    rows = zip(TIMES, *columns.values(), strict=True)
    return "\n".join([f"start,end,{','.join(columns)}", *(",".join(map(str, r)) for r in rows)])


@pytest.mark.parametrize(
    "heading",
    [
        "name",
        "employee_name",
        "Staff name",
        "Staff",
        "Agent",
        "Team member",
        "FullName",
        "Mitarbeiter",
        "Mitarbeitername",
        "Nom du salarié",
        "Nombre",
        "Naam",
        "氏名",
        "Kollegin",
    ],
)
def test_a_row_with_a_name_is_one_person(tmp_path, heading):
    assert read(tmp_path, table(**{heading: NAMES, "locker": [15, 15, 17]})) == THREE


@pytest.mark.parametrize(
    "heading",
    [
        "hourly_wage",
        "Staff no",
        "Staff ID",
        "Employee number",
        "Number",
        "Phone",
        "scheduled_hours",
        "Hourly rate",
        "Age",
        "FTE",
        "Crew",
        "Staff cost",
        "Stundensatz",
        "Personalnummer",
        "xyz",
    ],
)
def test_other_numbers_beside_a_name_are_no_people(tmp_path, heading):
    notes = []
    assert read(tmp_path, table(name=NAMES, **{heading: [15, 16, 17]}), notes=notes) == THREE
    assert "each row was counted as one person" in " ".join(notes)


@pytest.mark.parametrize("heading", ["employee_id", "Staff no", "Personalnummer", "Agent #"])
def test_a_number_may_stand_for_a_name(tmp_path, heading):
    assert read(tmp_path, table(**{heading: [1001, 1002, 1003]})) == THREE


@pytest.mark.parametrize("heading", ["hourly_wage", "Locker", "Hourly rate", "scheduled_hours"])
def test_numbers_that_are_something_else_are_no_people(tmp_path, heading):
    notes = []
    shifts = read(tmp_path, table(**{heading: [15, 15, 17]}), notes=notes)
    assert shifts == ["07:00-15:00 agent=2", "22:00-06:00 agent=1"]
    assert "With no column of people, each row was counted as one person." in notes


@pytest.mark.parametrize("heading", ["bods", "Staffing level", "Number needed", "Staff no"])
def test_named_shifts_keep_their_counts(tmp_path, heading):
    notes = []
    text = table(name=["Early", "Day shift", "Night"], **{heading: [2, 3, 4]})
    assert read(tmp_path, text, notes=notes) == ["07:00-15:00 agent=5", "22:00-06:00 agent=4"]
    assert notes == [f'The people were taken from column "{heading}".']


@pytest.mark.parametrize(
    "text",
    [
        "Name,Mon,Tue,Wed\nA,07:00-15:00,07:00-15:00,off\nB,,7-15,22:00-06:00",
        "Rota\n,Mo,Di,Mi\nA,7-15,7am-3pm,frei\nB,–,7.00 - 15.00,Night\nC,X,X,X\nTotal,1,2,1",
        "Staff,2026-03-02,2026-03-03,2026-03-04,Hours,Rate\nA,7-15,7-15,,16,12\nB,,7-15,night,16,9",
        ",Mon,Tue,Wed\nName,2 Mar,3 Mar,4 Mar\nA,7-15,7-15,\nB,Holiday,7-15,22-6\nOn duty,1,2,1",
        ",Mon,,Tue,,Wed,\nName,In,Out,In,Out,In,Out\nA,7:00,15:00,7,15,off,\nB,,,7,15,22:00,6:00",
        "name,mon_start,mon_end,tue_start,tue_end,wed_start,wed_end\nA,7,15,7,15,,\nB,,,7,15,22,6",
        "name,46083,46084,46085\nA,7-15,7-15,\nB,,7-15,22-6",
        "name,shift,mon,tue,wed\nA,7-15,x,x,\nB,7-15,,X,\nC,22-6,off,off,x",
        "name,start,end,mon,tue,wed\nA,7:00,15:00,✓,✓,x\nB,7:00,15:00,x,✓,22:00-06:00",
        "name,start,end,mon,tue,wed\nA,7:00,15:00,1,1,0\nB,7:00,15:00,0,1,0\nC,22:00,6:00,,,1",
        "name,start,end,mon,tue,wed\nA,7:00,15:00,8,7.5,\nB,7:00,15:00,,8,\nC,22:00,6:00,,,8",
        "name,template,mon,tue,wed\nA,early,7-15,7-15,\nB,early,,7-15,\nC,night,,,yes",
        "name,day,start,end\nA,mon-tue,7,15\nA,wed,OFF,\nB,tue,7,15\nB,wed,22,6",
    ],
)
def test_layouts_of_a_roster(tmp_path, text):
    assert read(tmp_path, text, WEEK) == [
        "07:00-15:00 agent=1,2,0,0,0,0,0",
        "22:00-06:00 agent=0,0,1,0,0,0,0",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "start,end,role,mon,tue,wed,people\n22:00,6:00,aide,x,x,,3",
        "start,end,role,mon,tue,wed,people\n22:00,6:00,aide,1,1,0,3",
        "start,end,role,mon,tue,wed,people\n22:00,6:00,aide,3,3,,3",
        "Template,Time,Role,Persons,People,mon,tue,wed\nnight,22:00–06:00,aide,1–3,3,on,on,·",
        "time,role,people,mon,tue\n22-6,aide,3,on,on",
        "role,count,mon,tue\naide,3,night,Night",
        "count,mon,tue\n3,aide 22-6,22-6 (aide)",
        "template,role,days,people\nnight,aide,mon-tue,3",
    ],
)
def test_a_row_may_be_several_people_of_a_role(tmp_path, text):
    assert read(tmp_path, text, WARD) == ["22:00-06:00 aide=3,3,0,0,0,0,0"]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("07:00-15:00 (10:00-10:30)", ["07:00-15:00 10:00+30"]),
        ("early 7-15\nbreak 10:00 30m", ["07:00-15:00 10:00+30"]),
        ("9-5, lunch 1-1:30", ["09:00-17:00 13:00+30"]),
        ("07:00-10:00 / 10:30-15:00", ["07:00-15:00 10:00+30"]),
        ("07:00-10:00 & 16:00-20:00", ["07:00-10:00", "16:00-20:00"]),
    ],
)
def test_cells(tmp_path, cell, expected):
    rows = read(tmp_path, f'name,mon,tue\nA,"{cell}",', WEEK)
    assert rows == [f"{shift} agent=1,0,0,0,0,0,0" for shift in expected]


@pytest.mark.parametrize(
    ("problem", "text", "expected"),
    [
        (WEEK, "name,mon,tue\nA,7-15,training", 'row 2: "training" under "tue" is not a shift'),
        (WEEK, "name,mon,tue\nA,7-15,8", '"8" under "tue" is not a shift'),
        (WEEK, "name,mon,tue\nA,7-15,early", "its name does not say when"),
        (WEEK, "name,mon,tue\nA,7-15,sick 7-15", "is not a shift"),
        (WEEK, "name,mon,tue,mon\nA,7-15,,7-15", "count the same people"),
        (WEEK, "name,start,end,mon,tue\nA,7:00,15:00,7-15,4", '"4" under "tue" is not a shift'),
        (DAY, "name,mon,tue\nA,7-15,7-15", "different days"),
        (DAY, "start,end,staff\n7:00,15:00,A & B", "may be several people"),
        (DAY, "start,end,employees\n7:00,15:00,A & B", "may be several people"),
        (DAY, "start,end,employees\n7:00,15:00,3\n8:00,16:00,tbc", "not a number of people"),
        (DAY, "start,end,staff 1,staff 2\n7:00,15:00,A,B", "several people in a row"),
        (WARD, "name,mon,tue\nA,7-15,7-15", "does not say which skill"),
    ],
)
def test_refusals(tmp_path, problem, text, expected):
    with pytest.raises(SpecError, match=expected):
        read(tmp_path, text, problem)


def test_random_rosters_are_read_exactly_and_damaged_ones_do_not_crash(tmp_path):
    problem = problem_of(
        "slot 1h\ndays mon..sun\ndemand agent { 08:00 1 }\n"
        "template full { start 08:00; length 8h; works 5 days in a row }"
    )
    chance, path = random.Random(12), tmp_path / "plan.csv"
    days = problem.calendar.days
    runs = [{(first + n) % 7 for n in range(5)} for first in range(7)]
    pieces = [*',;:.-–"\n 0189x/(', "off", "total", "mon", "full", "start", "name", "pm", ""]
    for _ in range(120):
        weeks = [chance.choice([*runs, set(chance.sample(range(7), 4))]) for _ in range(4)]
        on, off = chance.choice(["08:00-16:00", "8am-4pm", "full"]), chance.choice(["", "off", "X"])
        lines = [[chance.choice(["Name", "Employee", ""]), *days, chance.choice(["Wage", "Desk"])]]
        for name, week in zip("ABCD", weeks, strict=True):
            lines.append([name, *(on if day in week else off for day in range(7)), "17"])
        text = "\n".join(map(",".join, lines))
        path.write_text(text, encoding="utf-8")
        plan = score_given(path, problem)
        people = ",".join(str(sum(day in week for week in weeks)) for day in range(7))
        assert summary(plan.shifts) == [f"08:00-16:00 agent={people}"]
        named = [name for name in "ABCD" if any(f'"{name}" (row' in rule for rule in plan.broken)]
        assert named == [name for name, week in zip("ABCD", weeks, strict=True) if week not in runs]
        for _ in range(3):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(pieces) + text[at + chance.choice((0, 1, 6)) :]
            path.write_text(text, encoding="utf-8")
            try:
                assert score_given(path, problem).objective is not None
            except SpecError as refusal:
                assert "plan.csv" in str(refusal)


@pytest.mark.parametrize(("monday", "overlaps"), [("05:00-13:00", True), ("06:00-14:00", False)])
def test_a_sunday_night_that_runs_into_the_same_persons_monday(tmp_path, monday, overlaps):
    (path := tmp_path / "a.csv").write_text(f"name,skill,mon,sun\nAda,nurse,{monday},22:00-06:00\n")
    notes = [note for note in score_given(path, WARD).messages if "two shifts at once" in note]
    assert [note.endswith("sun 22:00..06:00 runs into mon 05:00..13:00.") for note in notes] == (
        [True] * overlaps
    )

import random
from datetime import datetime, time, timedelta

import pytest
from openpyxl import Workbook

from shiftdsl import SpecError
from shiftdsl._planfiles.reading import score_given
from tests.planfiles.support import DAY, SKILLS, WARD, WEEK, read, rows_in, summary

HEAD = "start,end,breaks,people\n"
PLAIN = ["06:00-14:00 09:00+30 agent=3", "22:00-06:00 agent=1"]


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "06:00,14:00,09:00-09:30,3\n22:00,06:00,,1",
        "Start Time;End Time;Break;No. of staff\n6:00;14:00;9:00 30m;3,0\n22:00;6:00;-;1",
        "StartTime\tEndTime\tLunch\tHeadcount\n6am\t2pm\t9am-9:30am\t3\n10pm\t6am\tnone\t1",
        "people,breaks,to,from\n3,9-9.30,14,6\n1,,6,22",
        "start,length,break,agents\n0600,8h,30m at 09:00,3\n2200,480,,1",
        "start,duration (h),break start,break end,count\n6,8,9:00,9:30,3\n22,8.0,,,1",
        "start,length in minutes,break at,break minutes,staff\n6:00,480,9:00,30,3\n22:00,480,,0,1",
        "start,end,break,break length,people\n6:00,14:00,9:00,0:30,3\n22:00,6:00,,,1",
        "start,end,break start,break,people\n6:00,14:00,9:00,30,3\n22:00,30:00,,,1",
        "shift,breaks,people\n06:00-14:00,09:00..09:30,3\n22:00 to 06:00,,1\nTotal,,4",
        "shift,hours,breaks,people\nA,6-14,09:00–09:30,3\nB,10pm-6am,,1",
        "Beginn;Ende;Pause;Anzahl\n6.00;14.00;9.00-9.30;3\n22.00;6.00;;1",
        "Rota 2026\n\n" + HEAD + "06:00,14:00,09:00+30,3\n22:00,06:00 (+1),,1\nTotal,,,4",
        HEAD + "06:00,14:00,09:00 (30),3\n22:00,06:00,,1\n,,,4",
        HEAD + "06:00,14:00,9h-9h30,2\n" + HEAD + "22:00,06:00,,1\n6:00,14:00,9:00-9:30,1",
        "#,start,end,hours,breaks,people,cost,notes\n1,6:00,14:00,24,9:00 30m,3,510,keys\n"
        "2,22:00,6:00,8,,1,195,",
        "start,end,length,breaks,people\n6:00,14:00,7h30,9:00 30m,3\n22:00,6:00,8:00,,1",
        "| start | end | breaks | people |\n|---|---|---|---|\n| 6:00 | 14:00 | 9:00-9:30 | 3 |\n"
        "| 22:00 | 6:00 | | 1 |",
        "start  end    breaks       people\n06:00  14:00  09:00-09:30  3\n22:00  06:00  -  1",
        HEAD + "06:00,14:00,09:00-09:30,3\n07:00,15:00,,0\n22:00,06:00,,1",
    ],
)
def test_layouts_that_need_no_assumption(tmp_path, text):
    notes = []
    assert read(tmp_path, text, notes=notes) == PLAIN
    assert notes == []


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("06:00,14:00,09:00-09:30,3\n22:00,06:00,,1", "With no headings"),
        ("start,end,breaks,bods\n6:00,14:00,9:00 30m,3\n22:00,6:00,,1", 'from column "bods"'),
        (
            "start,end,breaks,people,Desk\n6:00,14:00,9:00 30m,3,B\n22:00,6:00,,1,",
            'column "Desk"',
        ),
        ("start,end,paid break,total break,staff\n6,14,9:00 30m,30,3\n22,6,,,1", '"total break"'),
        (HEAD + "06:00,14:00,09:00,3\n22:00,06:00,,1", "taken to last 30m"),
        (HEAD + "06:00,14:00,9-9.50,3\n22:00,06:00,,1", '"9.50" was read as 09:30'),
        (HEAD + "06:00,14:00,9:00 30m,3\n22:00,06:00,,1\nAsk the office", "Row 4 is no shift"),
        ("start,hours,breaks,people\n6:00,8,9:00 30m,3\n22:00,8,,1", "include their breaks"),
        ("name,start,end,breaks\n" + "A,6:00,14:00,9:00 30m\n" * 3 + "B,22:00,6:00,", "one person"),
    ],
)
def test_an_assumption_is_told(tmp_path, text, note):
    assert read(tmp_path, text) == PLAIN
    assert note in " ".join(score_given(tmp_path / "plan.csv", DAY).messages)


@pytest.mark.parametrize(
    "breaks",
    [
        "10:00-10:15, 13:00-14:00",
        "13:00-14:00; 10:00-10:15",
        "10:00-10:15 13:00-14:00",
        "10:00 - 10:15 / 13:00 - 14:00",
        "10:00-10:15 + 13:00-14:00",
        "10:00-10:15\n13:00-14:00",
        "10:00 15m, 13:00 1h",
        "10:00, 15 min, 13:00, 1 hour",
        "10:00 15m 13:00 60m",
        "15m at 10:00 and 1h at 13:00",
        "15m at 10:00, 1h at 13:00",
        "15m 10:00; 1h 13:00",
        "15@10:00 60@13:00",
        "10:00+15m;13:00+1h",
        "10:00/15 13:00/60",
        "10:00 (15 min) & 13:00 (60)",
        "10:00 for 15 minutes, 13:00 for 1:00",
        "coffee 10-10:15am, lunch 1-2pm",
        "10:00-10:15, 1:00-2:00",
        "1000-1015 1300-1400",
        "10h-10h15, 13h-14h",
        "10.00-10.15; 13.00-14.00",
    ],
)
def test_spellings_of_breaks(tmp_path, breaks):
    assert read(tmp_path, f'{HEAD}9:00,17:00,"{breaks}",2') == [
        "09:00-17:00 10:00+15 13:00+60 agent=2"
    ]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("22:00,06:00,02:00-02:30", "22:00-06:00 02:00+30"),
        ("22:00,06:00,23:45-00:15", "22:00-06:00 23:45+30"),
        ("22:00,06:00,2h-2h30", "22:00-06:00 02:00+30"),
        ("16:00,24:00,", "16:00-24:00"),
        ("16:00,00:00,", "16:00-24:00"),
        ("midnight,noon,", "00:00-12:00"),
        ("24:00,08:00,", "00:00-08:00"),
        ("8.5,16.75,", "08:30-16:45"),
        ("8.30,16.45,", "08:30-16:45"),
        ("8am,8am,", "08:00-08:00"),
        ("06:10,14:05,", "06:10-14:05"),
    ],
)
def test_times(tmp_path, row, expected):
    assert read(tmp_path, f"{HEAD}{row},1") == [f"{expected} agent=1"]


def test_breaks_in_several_columns(tmp_path):
    text = "start,end,break 1 start,break 1 end,break 2 start,break 2 end,lunch,people\n"
    assert read(tmp_path, text + "8:00,17:00,10:00,10:15,15:00,15:15,12:00-13:00,1") == [
        "08:00-17:00 10:00+15 12:00+60 15:00+15 agent=1"
    ]


@pytest.mark.parametrize(
    "text",
    [
        "start,end,nurse,ward_aide\n6:00,14:00,2,1",
        "start,end,Ward aides,Nurses,Total\n6:00,14:00,1,2,3",
        "start,end,people,nurse count,ward aide\n6:00,14:00,3,2,1",
        "start,end,skill,people\n6:00,14:00,Nurse,2\n6:00,14:00,ward aide,1",
        "start,end,job,people\n6:00,14:00,nurse,2\n6:00,14:00,ward_aide,1",
        "Nurse\nstart,end,people\n6:00,14:00,2\nWard aide\n6:00,14:00,1",
    ],
)
def test_skills(tmp_path, text):
    assert read(tmp_path, text, SKILLS) == ["06:00-14:00 nurse=2 ward_aide=1"]


@pytest.mark.parametrize(
    "text",
    [
        "start,end,mon,tue,wed,thu,fri,sat\n6:00,14:00,2,2,2,2,2,1",
        "start,end,Mo,Di,Mi,Do,Fr,Sa\n6:00,14:00,2,2,2,2,2,1",
        "start,end,ma,ti,on,to,fr,lø\n6:00,14:00,2,2,2,2,2,1",
        "start,end,Mon-Fri,Saturday\n6:00,14:00,2,1",
        "start,end,people weekdays,people (sat)\n6:00,14:00,2,1",
        "days,start,end,people\nmon..fri,6:00,14:00,2\nSat,6:00,14:00,1",
        'days,start,end,people\nall,6:00,14:00,1\n"mon, tue, wed-fri",6:00,14:00,1',
        "date,start,end,people\nweekdays,6:00,14:00,2\n2026-03-07,6:00,14:00,1",
        "date,day,start,end,people\n,mon-fri,6:00,14:00,2\n07/03/2026,Sat,6:00,14:00,1",
        "date,start,end,people\nmon-fri,6:00,14:00,2\n46088,6:00,14:00,1",
        "Monday to Friday\nstart,end,people\n6:00,14:00,2\nSaturday\n6:00,14:00,1",
    ],
)
def test_days(tmp_path, text):
    assert read(tmp_path, text, WEEK) == ["06:00-14:00 agent=2,2,2,2,2,1,0"]


def test_a_table_without_days_serves_the_working_days(tmp_path):
    notes = []
    assert read(tmp_path, "start,end,people\n6:00,14:00,2", WEEK, notes) == [
        "06:00-14:00 agent=2,2,2,2,2,2,0"
    ]
    assert "every day" in notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "start,end,nurse mon,nurse_sun,Sunday aide\n22:00,6:00,2,3,1",
        "start,end,skill,mon,sun\n22:00,6:00,nurse,2,3\n22:00,6:00,aide,,1",
        "start,end,day,nurse,aide\n22:00,6:00,mon,2,0\n22:00,6:00,sun,3,1",
        "day,skill,start,end,people\nmon,nurse,22:00,6:00,2\nsun,,22:00,6:00,3\n,aide,22:00,6:00,1",
        ",,mon,,sun,\nstart,end,nurse,aide,nurse,aide\n22:00,6:00,2,,3,1",
        "start,end,nurse,,aide,\n,,mon,sun,mon,sun\n22:00,6:00,2,3,,1",
        "start,end,nurse,aide\n2026-03-02 22:00,2026-03-03 06:00,2,\nSun 22:00,Mon 06:00,3,1",
    ],
)
def test_skills_and_days(tmp_path, text):
    assert read(tmp_path, text, WARD) == ["22:00-06:00 nurse=2,0,0,0,0,0,3 aide=0,0,0,0,0,0,1"]


def test_a_template_is_matched_loosely_and_any_other_name_is_a_label(tmp_path):
    read(tmp_path, "shift,start,end,people\nEARLY,6:00,14:00,1\nMiddle,11:00,19:00,1")
    assert [row.template for row in rows_in(tmp_path / "plan.csv", DAY)] == ["early", "Middle"]


@pytest.mark.parametrize(
    ("problem", "text", "expected"),
    [
        (DAY, "", "holds no table of shifts"),
        (DAY, "time,agent\n06:00,3\n06:30,4", "holds no table of shifts"),
        (DAY, "start,people\n06:00,3", "row 1: no column gives the shifts' end or length"),
        (DAY, "start,end,people", "row 1: it has only headings"),
        (DAY, "start,end,a,b\n06:00,14:00,1,2", 'does not know "a" and "b"'),
        (DAY, "start,end,mon,tue\n06:00,14:00,1,2", "no column gives the people"),
        (DAY, "start,end,staff,count\n06:00,14:00,1,2", "could both be the people"),
        (DAY, HEAD + "\n6:00,14:00,,many", 'row 3: "many" is not a number of people'),
        (DAY, HEAD + "6:00,14:00,,n/a", '"n/a" is not a number of people'),
        (WEEK, "day,date,start,end,staff\nMon,2 Mar,6,14,1\nMon,9 Mar,6,14,1", "a second mon"),
        (DAY, HEAD + "6:00,14:00,,2.5", '"2.5" is not a number of people'),
        (DAY, HEAD + "6:00,14:00,,-1", '"-1" is not a number of people'),
        (DAY, HEAD + "6:00,14:00,,1.000", '"1.000" is not a number of people'),
        (DAY, HEAD + "6:00,14:00,,2,5", "a column of numbers has no heading"),
        (DAY, HEAD + "6:00,14:00,,1000000", "past the limit"),
        (DAY, HEAD + "6:00,14:00,,1\n7:00,15:00,,", "row 3: it gives no number of people"),
        (DAY, HEAD + "6:00,14:00,,1\n,15:00,,2", "row 3: it has no start"),
        (DAY, HEAD + "6:00,14:00,,1\n,,,2", "row 3: it has no start"),
        (DAY, HEAD + "6:00,14:00,,1\n7:00 15:00 2", "row 3:"),
        (DAY, HEAD + "six,14:00,,1", '"six" is not a time'),
        (DAY, HEAD + "6:00,,,1", "it has no end"),
        (DAY, HEAD + "25:00,9:00,,1", "not a time of the day"),
        (DAY, HEAD + "6:00,40:00,,1", "cannot last 34h"),
        (DAY, HEAD + "9:00,5:00,,1", "would last 20h"),
        (DAY, HEAD + "6.25,14:00,,1", "could be 06:15 or 06:25"),
        (DAY, HEAD + "6:00,14:00,30m,1", "does not say when the break is"),
        (DAY, HEAD + "6:00,14:00,1h,1", "does not say when the break is"),
        (DAY, HEAD + "6:00,14:00,10,1", "does not say when the break is"),
        (DAY, HEAD + "6:00,14:00,yes,1", "cannot be read as breaks"),
        (DAY, HEAD + "6:00,15:00,10:00,1", "the break at 10:00 has no length"),
        (DAY, HEAD + "6:00,14:00,15:00-15:30,1", "is not inside its shift"),
        (DAY, HEAD + "6:00,14:00,13:45-14:15,1", "is not inside its shift"),
        (DAY, HEAD + "6:00,14:00,9:00-10:00 9:30-10:30,1", "overlaps"),
        (DAY, "start,end,length,people\n6:00,14:00,7h,1", "is 8h, but its length is 7h"),
        (DAY, "5:00,13:00,,1,x\n" + HEAD + "6:00,14:00,,1", "stands above the headings"),
        (DAY, "day,start,end,people\nmon,6:00,14:00,1\ntue,6:00,14:00,1", "different days"),
        (DAY, "x,start,end,people\nmon,6:00,14:00,1\ntue,6:00,14:00,1", "different days"),
        (DAY, "Monday\n" + HEAD + "6:00,14:00,,1\nTuesday\n6:00,14:00,,1", "different days"),
        (SKILLS, HEAD + "6:00,14:00,,1", "does not say which skill"),
        (SKILLS, "start,end,nurce,ward_aide\n6:00,14:00,1,1", 'did you mean "nurse"'),
        (SKILLS, "start,end,skill,people\n6:00,14:00,cook,1", 'no skill called "cook"'),
        (SKILLS, "start,end,nurse,Nurses\n6:00,14:00,1,1", "count the same people"),
        (SKILLS, "start,end,nurse,people\n6:00,14:00,1,3", 'add up to 1, but "people" is 3'),
        (WEEK, "day,start,end,people\nmoonday,6:00,14:00,1", 'no day called "moonday"'),
        (WEEK, "day,start,end,people\n03/04/2026,6:00,14:00,1", "is unclear"),
        (WEEK, "start,end,mon-fri,fri\n6:00,14:00,1,1", "count the same people"),
        (WARD, "start,end,nurse,mon\n6:00,14:00,1,1", "some columns of people name a day"),
    ],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, problem, text, expected):
    with pytest.raises(SpecError) as refusal:
        read(tmp_path, text, problem)
    assert "plan.csv" in str(refusal.value)
    assert expected in str(refusal.value)


def test_every_wrong_row_is_reported_at_once(tmp_path):
    with pytest.raises(SpecError) as refusal:
        read(tmp_path, HEAD + "6:00,14:00,,x\n7:00,15:00,,1\n8:00,99:00,,1")
    assert [d.message.split(", ")[1][:5] for d in refusal.value.diagnostics] == ["row 2", "row 4"]


def workbook(tmp_path, **sheets):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "plan.xlsx")
    return tmp_path / "plan.xlsx"


def test_a_workbook_with_real_times(tmp_path):
    rows = [
        ["Rota"],
        ["Start", "End", "Break start", "Break length", "People"],
        [time(6), 14 / 24, time(8, 59, 59, 999_900), timedelta(minutes=30), 3],
        [0.91666666, datetime(1900, 1, 1, 6), None, None, 1.0],
    ]
    path = workbook(tmp_path, Notes=[["see next sheet"]], March=rows)
    assert summary(rows_in(path, DAY)) == PLAIN


def test_several_sheets_must_be_days_or_skills(tmp_path):
    rows = [["start", "end", "people"], ["6:00", "14:00", 2]]
    assert summary(rows_in(workbook(tmp_path, Monday=rows, Friday=rows), WEEK)) == [
        "06:00-14:00 agent=2,0,0,0,2,0,0"
    ]
    with pytest.raises(SpecError, match='"Old" and "New" all hold shifts'):
        rows_in(workbook(tmp_path, Old=rows, New=rows), WEEK)


def test_damaged_tables_give_a_score_or_a_message(tmp_path):
    chance = random.Random(1)
    sample = 'Rota\nday,start,end,length,breaks,nurse,aide\nmon-fri,6:00,14:00,8h,"9:00 30m",2,1\n'
    sample += "2026-03-08,22.00,6,8,2:00-2:30; 15m at 4am,1,\nTotal,,,,,3,1\n"
    pieces = [*',,;:.-–"\n 0129hm@+/²٣', "total", "break", "mon", "nurse", "pm", "9" * 30, ""]
    outcomes = set()
    for _ in range(400):
        text = list(sample)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(text))
            text[at : at + chance.choice((0, 1, 1, 5))] = chance.choice(pieces)
        (tmp_path / "plan.csv").write_text("".join(text), encoding="utf-8")
        try:
            outcomes.add(type(score_given(tmp_path / "plan.csv", WARD)).__name__)
        except SpecError:
            outcomes.add("refused")
    assert outcomes == {"Plan", "refused"}

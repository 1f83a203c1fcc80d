"""Rosters as workplaces keep them, and the lines that say how to read one."""

import json
import random
import re
from contextlib import suppress
from datetime import date, timedelta

import openpyxl
import pytest

import shiftdsl
from tests.support import cli_here

SPEC = """
days mon..sun; slot 30m
template day { start 06:00..14:00; length 3h..10h }
template late { start 14:00; length 8h }
template third { start 22:00; length 8h }
demand staff { 08:00..18:00 1 }
"""
# Ann works Monday and Tuesday, and Bob Tuesday.
USUAL = ["08:00-16:00 1,1,0", "14:00-22:00 0,1,0"]


@pytest.fixture
def scored(tmp_path):
    def score(text, read=None, spec=SPEC):
        (path := tmp_path / "plan.csv").write_text(text.replace(" / ", "\n"), "utf-8")
        return shiftdsl.score(shiftdsl.parse(spec), path, read=read)

    return score


def shifts(plan):
    def line(row):
        breaks = "".join(f" {each.start}+{each.minutes}" for each in row.breaks)
        return f"{row.start}-{row.end}{breaks} {','.join(map(str, row.staff['staff'][:3]))}"

    return sorted(map(line, plan.shifts))


@pytest.mark.parametrize(
    "text",
    [
        "Name;Mo;;Di; / Ann;8:00;16:00;8:00;16:00 / Bob;frei;;14:00;22:00",
        "Name,Mon,Mon,Tue,Tue / Ann,8am,4pm,8am,4pm / Bob,A/L,A/L,2pm,10pm",
        "Name,Mon,,,Tue,, / Ann,08:00,-,16:00,08:00,-,16:00 / Bob,,,,14:00,-,22:00",
        "Name,Mon,,,Tue,,,Sum / Ann,8,16,8,8,16,8,16 / Bob,,,0,14,22,8,8",
        ",Mon,,,Tue,, / Name,Hours,In,Out,Hours,In,Out / Ann,8,8,16,8,8,16 / Bob,0,,,8,14,22",
        ",Mon,,Tue, / ,2 Mar,,3 Mar, / ,From,To,From,To / Ann,8,16,8,16 / Bob,00:00,00:00,14,22",
        "Date,Ann,Bob / 2026-03-02,08:00-16:00,RDO / 2026-03-03,08:00-16:00,late",
        "Name,Mon,Tue / Ann,08:00-16:00,08:00-16:00 / Bob,00:00-00:00,late",
        "Name,Mon,Tue,Wed / Ann,8-16,8-16,Bank holiday / Bob,Off sick,L,T.O.I.L.",
        "Name,Lunes,,Martes, / ,Entrada,Horas,Entrada,Horas / Ann,8,8,8,8 / Bob,,,14:00,8",
        "Name,Mon,,Tue, / ,Shift,Hours,Shift,Hours / Ann,8-16,8,8-16,8 / Bob,,0,late,8",
        "Name,Mon,,Tue, / Ann,8-16,,8-16, / Bob,,,,late",
        "Name,,Mon,Tue / Ann,In,8,8 / ,Out,16,16 / ,Hours,8,8 / Bob,In,off,14 / ,Out,,22",
        "Name,Mon,Tue / Ann,8:00,8:00 / ,16:00,16:00 / Bob,A/L,14:00 / ,,22:00",
        "Day,Ann,,Bob, / Mon,08:00,16:00,, / Tue,08:00,16:00,14:00,22:00",
        ",Ann,,Bob, / Day,In,Out,In,Out / Mon,8,16,off, / Tue,8,16,14,22",
        "Day,Ann start,Ann end,Bob start,Bob end / Mon,8:00,16:00,, / Tue,8:00,16:00,14:00,22:00",
        "Day,Ann,Bob / Mon,08:00, / ,16:00, / Tue,08:00,14:00 / ,16:00,22:00",
        "Name,Mon 2nd (BH),Tue 3rd / Ann,8-16,8-16 / Bob,AL (7.5),late",
        "Name,Time,Mon,Tue / Ann,In,8:00,8:00 / ,Out,16:00,16:00 / Bob,In,,14:00 / ,Out,,22:00",
        "No,Name,M,T,W,T,F,S,S,Hrs / 1,Ann,8-16,8-16,,,,,,16 / 2,Bob,,late,,,,,,8",
        "Nombre,L,M,X,J,V,S,D / Ann,8-16,8-16,,,,, / Bob,,late,,,,,",
        "Name,Mon,Tue / Opening hours,8-22,8-22 / Ann,8-16,8-16 / Bob,,late / Wage cost,£96,£192",
        "Name,Mon,Tue / Ann,8-16,8-16 / Bob,,L /  / Key / L,14:00-22:00 / T,Third",
        "Day,Ann,Bob,Notes / Mon,8-16,,Delivery / Tue,8-16,late,",
        "Tag;Kommen;Gehen / Mo;08:00;16:00 / Di;08:00;16:00 / Di;14:00;22:00",
        "Who,When,Sign on,Sign off / Ann,Mon,8:00,16:00 / Ann,Tue,8:00,16:00 / Bob,Tue,14:00,22:00",
        "Day,Start,End,Route / Mon,8,16,3 / Tue,8,16,3 / Tue,14,22,7",
        "Day,Plan end,Plan start / Mon,16:00,8:00 / Tue,16:00,8:00 / Tue,22:00,14:00",
        "Day,Actual start,Start,End / Mon,,8,16 / Tue,8:05,8,16 / Tue,,14,22",
        "Date,Day type,In,Out / 20260302,Work,8,16 / 20260303,Work,8,16 / 20260303,Work,14,22",
        "Team,Name,,Mon,Tue / R,Ann,In,8,8 / R,Ann,Out,16,16 / R,Bob,In,,14 / R,Bob,Out,,22",
        "Dept,Name,Mon,Tue / Goods In,Ann,8-16,8-16 / Goods Out,Bob,,14-22",
        "Post,Mon,Tue / Goods in,8-16,8-16 / Goods out,,14-22",
        "Plan start,Plan end / 2026-03-04 00:00,2026-03-04 00:00 / "
        "2026-03-02 08:00,2026-03-02 16:00 / 2026-03-03 08:00,2026-03-03 16:00 / "
        "2026-03-03 14:00,2026-03-03 22:00",
        "Paid,Name,Mon,Tue / Paid,Ann,8-16,8-16 / No,Min,,14-22",
        "Name,Mon,Tue,On call / Ann,8-16,8-16,third /  / Late,,14-22,",
        "Name,Mon,,Tue, / Ann,8:00,16:00,8:00,16:00 / Bob,,,14:00,22:00 / Daily hours,8,,16,",
        ",Mon,,Tue, / ,2026-03-02 00:00,,2026-03-03 00:00, / Name,In,Out,In,Out / "
        "Ann,8,16,8,16 / Bob,,,14,22",
        "Name,Mon,Tue / Ann,8-16,8-16 / Name,Mon,Tue / Bob,,late",
        "Name,Day,Shift / Ann,Mon,8-16 / Ann,Tue,8-16 / Bob,Mon,AL / Bob,Tue,L",
        "Name,Start date,Mon,Tue / Ann,2021-05-03,8-16,8-16 / 3 day week / Bob,2019-02-04,,late",
        "Start,End,Store / Mon 8:00,16:00,12 / Tue 8:00,16:00,12 / Tue 14:00,22:00,12",
        "Day,Start,End / Mon,8:00,16:00 / Tue,8:00,16:00 / Tue,14:00,22:00 / Wed,0:00,0:00",
        "Name,Day,In,Out,Note / Ann,Mon,8,16, / Ann,Tue,8,16, / Bob,Mon,,,Sick / Bob,Tue,14,22,",
    ],
)
def test_layouts(scored, text):
    assert shifts(scored(text)) == USUAL


@pytest.mark.parametrize(
    "text",
    [
        "Name,Day,In,Out,Break start,Break end / Ann,Mon,8,16,10:00,10:30 / ,,,,13:00,13:30",
        "Name,Day,In,Out,Break in,Break out / Ann,Mon,8,16,2026-03-02 10:00,2026-03-02 10:30 / "
        ",,,,2026-03-02 13:00,2026-03-02 13:30",
        "Name,Day,Sign on,Sign off,Break / Ann,Mon,8:00,16:00,10:00-10:30 / ,,,,13:00-13:30",
        "Name,Day,In,Out,Break / Ann,Mon,8,16,10:00-10:30 / Ann,Mon,8,16,13:00-13:30",
        "Name,Day,Type,In,Out / Ann,Mon,Break,13:00,13:30 / Ann,Mon,Work,8:00,16:00 / "
        "Ann,Mon,Paid break,10:00,10:30",
        "Day,Type,In,Out / Mon,Work,8:00,10:00 / Mon,Pause,10:00,10:30 / Mon,Work,10:30,13:00 / "
        "Mon,Mittagspause,13:00,13:30 / Mon,Work,13:30,16:00",
        "Name,Mon,,,,Tue,,, / ,In,Out,Break 1,Break 2,In,Out,Break 1,Break 2 / "
        "Ann,8:00,16:00,10:00-10:30,13:00-13:30,,,,",
    ],
)
def test_breaks_on_rows_of_their_own(scored, text):
    assert shifts(scored(text)) == ["08:00-16:00 10:00+30 13:00+30 1,0,0"]


@pytest.mark.parametrize(
    "headings", ["In,Out,In,Out", "In 1,Out 1,In 2,Out 2", "In,Lunch Out,Lunch In,Out"]
)
def test_four_punches_are_a_shift_with_a_break(scored, headings):
    text = f"Name,Day,{headings} / Ann,Mon,8:00,12:00,12:30,16:00"
    assert shifts(scored(text)) == ["08:00-16:00 12:00+30 1,0,0"]


def test_a_row_may_have_only_two_of_four_punches(scored):
    assert shifts(scored("Day,In,Out,In,Out / Mon,8:00,12:00,, / Tue,,,8:00,12:00")) == [
        "08:00-12:00 1,1,0"
    ]


@pytest.mark.parametrize("rows", ["Bob,{0},{0} / Ann,8-16,8-16", "Ann,8-16,8-16 / Bob,{0},{0}"])
@pytest.mark.parametrize("code", ["ND", "MO", "Fr"])
def test_a_code_that_is_also_a_weekday_heads_nothing(scored, rows, code):
    plan = scored(f"Name,Mon,Tue / {rows.format(code)}", f'code "{code}" is third')
    assert shifts(plan) == ["08:00-16:00 1,1,0", "22:00-06:00 1,1,0"]


@pytest.mark.parametrize(
    "text",
    [
        "Ward A / Name,Mon,Tue / Nurse,8-16,8-16 / Ward B / Name,Mon,Tue / Nurse,8-16,8-16",
        "Name,Mon,Tue / Ann,10-14,10-14 /  / Ann,17-22,",
        "Name,Mon,Tue / Ann,8-16,8-16 / Agency,8-16,8-16 /  / Agency,8-16,",
    ],
)
def test_blocks_that_are_one_week(scored, text):
    assert not scored(text).weeks


def test_a_place_is_nobodys_name(scored):
    assert not scored("Day,Start,End,Location / Mon,8,16,Main St / Mon,8,16,Main St").roster


def test_codes_below_the_weekdays_are_no_initials_of_days(scored):
    codes = "; ".join(f'code "{code}" is late' for code in "FSMT")
    plan = scored("Name,Mon,Tue,Wed,Thu,Fri / Ann,F,S,S,M,T", codes)
    assert shifts(plan) == ["14:00-22:00 1,1,1"]


def test_a_shift_called_lunch_is_no_break(scored):
    text = "Name,Day,Shift,In,Out / Ann,Mon,Lunch,11:00,14:00 / Ann,Mon,Dinner,17:00,22:00"
    assert shifts(scored(text)) == ["11:00-14:00 1,0,0", "17:00-22:00 1,0,0"]
    assert len(scored("Shift,Start,End / Day,8:00,18:00 / Lunch,12:00,14:00").shifts) == 2


def test_a_week_without_work_counts_in_the_mean(scored):
    text = "Name,2026-03-02,2026-03-03,2026-03-09,2026-03-10 / Ann,8-16,8-16,,"
    assert [week.objective for week in scored(text).weeks] == [108, 140]


def test_midnight_to_midnight_is_a_shift_where_something_says_so(scored):
    whole = ["00:00-24:00 1,0,0"]
    assert shifts(scored("Name,Day,In,Out,Hours / Ann,Mon,00:00,00:00,24")) == whole
    spec = SPEC + "template all { start 00:00; length 24h }"
    assert shifts(scored("Name,Day,In,Out / Ann,Mon,00:00,00:00", spec=spec)) == whole


@pytest.mark.parametrize(
    "text",
    [
        "Name,Mon,Tue,Mon,Tue / Ann,8-16,8-16,8-16,",
        "Name,Mon 2 Mar,Tue 3 Mar,Mon 9 Mar,Tue 10 Mar / Ann,8-16,8-16,8-16,",
        "Name,Mon 2 Mar,Tue 3 Mar / Ann,8-16,8-16 / Name,Mon 9 Mar,Tue 10 Mar / Ann,8-16,",
        "Name,02.03.2026,03.03.2026 / Ann,8-16,8-16 /  / Name,09.03.2026,10.03.2026 / Ann,8-16,",
        "Week 1 / Name,Mon,Tue / Ann,8-16,8-16 / Week 2 / Name,Mon,Tue / Ann,8-16,",
        "Name,Mon,Tue / Ann,8-16,8-16 / Name,Mon,Tue / Ann,8-16,",
        "Name,Mon,Tue / Ann,8-16,8-16 /  / Ann,8-16,",
        "Name,Wk1 Mon,Wk1 Tue,Wk2 Mon,Wk2 Tue / Ann,8-16,8-16,8-16,",
        "Name,Mon 02,Tue 03,Mon 09,Tue 10 / Ann,8-16,8-16,8-16,",
        "Name,Mon 2nd,Tue 3rd / Ann,8-16,8-16 / Name,Mon 9th,Tue 10th / Ann,8-16,",
        "This week / Name,Mon,Tue / Ann,8-16,8-16 / Next week / Name,Mon,Tue / Ann,8-16,",
        "Week 1,Mon,Tue / Ann,8-16,8-16 / Week 2,Mon,Tue / Ann,8-16,",
        "Week,Name,Mon,Tue / A,Ann,8-16,8-16 / B,Ann,8-16,",
        "Week,Name,Mon,Tue / 1,Ann,8-16,8-16 / 2,Ann,8-16,",
        "Week,Day,Start,End / 1,Mon,8,16 / 2,Mon,8,16 / 1,Tue,8,16",
        "Date,Name,Shift / 9.3.2026,Ann,8-16 / 2.3.2026,Ann,8-16 / 3.3.2026,Ann,8-16 / "
        "10.3.2026,Ann,off",
        "Start,End,2026-03-02,2026-03-03,2026-03-09,2026-03-10 / 8,16,1,1,1,0",
    ],
)
def test_several_weeks_are_scored_one_by_one(scored, text):
    plan = scored(text)
    assert list(map(shifts, plan.weeks)) == [["08:00-16:00 1,1,0"], ["08:00-16:00 1,0,0"]]
    assert (plan.objective, plan.shifts) == (116, ())


def test_a_sheet_for_each_week(tmp_path):
    book = openpyxl.Workbook()
    for name, tuesday in (("Week 10", "8-16"), ("Week 11", "")):
        for row in (["Name", "Mon", "Tue"], ["Ann", "8-16", tuesday]):
            (book[name] if name in book else book.create_sheet(name)).append(row)
    book.save(path := tmp_path / "plan.xlsx")
    spec = shiftdsl.parse(SPEC)
    assert shiftdsl.score(spec, path).objective == 116
    assert shiftdsl.score(spec, path, read='sheet "week 11"').objective == 124


def test_a_sheet_of_opening_hours_is_no_plan(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Day", "Opens", "Closes"], ["Mon", "08:00", "18:00"]):
        book.active.append(row)
    rota = book.create_sheet("March")
    for row in (["Name", "Mon", "Tue"], ["Ann", "8-16", "8-16"], ["Bob", "", "late"]):
        rota.append(row)
    book.save(path := tmp_path / "plan.xlsx")
    assert shifts(shiftdsl.score(shiftdsl.parse(SPEC), path)) == USUAL


def month(first, count):
    days = [first + timedelta(n) for n in range(count)]
    return f"Name,{','.join(map(str, days))} / Ann{',8-16' * count}"


def test_the_weeks_that_a_month_cuts_short_are_left_out(scored):
    plan = scored(month(date(2026, 4, 1), 30))
    assert [week.title[-5:] for week in plan.weeks] == ["04-06", "04-13", "04-20"]
    assert "no whole week" in plan.messages[0]
    assert len(scored(month(date(2026, 3, 1), 14)).weeks) == 2
    plan = scored("Name,Mon,Tue,Wed,Mon,Tue,Wed,Mon / Ann" + ",8-16" * 7)
    assert (len(plan.weeks), plan.messages[0]) == (2, "A last week of only 1 day was left out.")


@pytest.mark.parametrize(
    ("title", "read"), [("Rota April 2026", ""), ("", "dates 2026-04-01..2026-04-30")]
)
def test_a_month_of_numbered_days(scored, title, read):
    days = range(1, 31)
    cells = ",".join("8-16" if day in (6, 14) else "" for day in days)
    plan = scored(f"{title} / Name,{','.join(map(str, days))} / Ann,{cells}", read)
    assert list(map(shifts, plan.weeks)) == [["08:00-16:00 1,0,0"], ["08:00-16:00 0,1,0"], []]
    assert "those of April 2026" in plan.messages[0]


def test_two_mondays_of_a_month_are_not_added_up(scored):
    with pytest.raises(shiftdsl.SpecError, match='"Mon 9th" is a second mon'):
        scored("Day,Start,End / Mon 2nd,8:00,16:00 / Mon 9th,8:00,16:00")


def test_dates_choose_a_week_and_a_baseline_takes_the_last(tmp_path):
    (tmp_path / "plan.csv").write_text(month(date(2026, 3, 2), 14).replace(" / ", "\n")[:-4])
    (tmp_path / "spec.shift").write_text(SPEC, "utf-8")
    command = "score", "spec.shift", "plan.csv"
    done = cli_here(*command, "--dates", "2026-03-02..2026-03-08", "--json", cwd=tmp_path)
    assert json.loads(done.stdout)["objective"] == 28
    done = cli_here(*command, "--out", "weeks.csv", "--out", "weeks.json", cwd=tmp_path)
    assert "The roster has 2 weeks." in done.stdout
    assert "Mean,36" in (tmp_path / "weeks.csv").read_text("utf-8")
    assert [w.objective for w in shiftdsl.load_plan(tmp_path / "weeks.json").weeks] == [28, 44]
    spec = shiftdsl.load(tmp_path / "spec.shift", settings={"baseline": "plan.csv"})
    assert sum(crew.people for crew in spec.baseline.crews) == 6


@pytest.mark.parametrize(
    ("text", "read"),
    [
        (
            "Name,Mon,Tue / E,E,E / Bob,ZZ,2",
            'code "E" is 08:00..16:00; code "zz" is off; code "2" is late',
        ),
        ("Who,On,Duty / Ann,Mon,F / Ann,Tue,F / Bob,Tue,late", 'code "F" is 08:00..16:00; shift 3'),
        ("a,b,c,d / 7,Mon,8,16 / 7,Tue,8,16 / 9,Tue,14,22", 'name "a"; day "b"; start "c"; end 4'),
        (
            "7,Mon,8:00,16:00 / 7,Tue,8:00,16:00 / 9,Tue,14:00,22:00",
            "name 1; day 2; start 3; end 4",
        ),
        ("Day,Start,End,From,To / Mon,1,2,8,16 / Tue,1,2,8,16 / Tue,1,2,14,22", "start 4; end 5"),
        ("Day,Start,End,a,b / Mon..Tue,8,16,5,1 / Tue,14,22,5,1", 'people "b"'),
        ("Name,Ward,Mon,Tue / Ann,B,8-16,8-16 / Cy,A,late,? / Bob,b,,late", 'where "Ward" is "B"'),
        ("Name,Mon,Tue / Ann,8-16,8-16 / Bob,,late / Key,E=early,", 'cells "A1:C3"'),
        (
            "Name,02/03/2026,03/03/2026,09/03/2026 / Ann,8-16,8-16,late / Bob,,late,",
            "date_order dmy; dates 2026-03-02..2026-03-08",
        ),
    ],
)
def test_lines_say_how_to_read_a_file(scored, text, read):
    assert shifts(scored(text, read)) == USUAL


@pytest.mark.parametrize(
    "text",
    [
        "Name,Mon,Tue / Ann,8-16,N / Bob,N,N",
        "Name,Day,Shift / Ann,Mon,late / Bob,Mon,N",
        "Name,Day,Start,End,Status / Ann,Mon,8,16,Sick / Bob,Mon,8,16,",
        "Name,Mon,Tue / Ann,8-16,H / Bob,8-16,8-16",
        "Name,Mon,Tue / Ann,Q,Q / Bob,Z,Q",
        "Name,Mon,Tue / Ann,day,day",
        "Day,Start,End,From / Mon,8:00,16:00,8:05",
        "Day,Start,End,Length / Mon,8:00,16:00,7",
        "Day,Start,Knocked off / Mon,8:00,16:00",
        "Day,Start,End,a,b / Mon,8:00,16:00,1,2",
        "Name,Day,Start,End,Absence / Ann,Mon,8,16,Sick / Bob,Mon,8,16,",
        "Name,Mon,Tue,Wed 4 x / Ann,8-16,8-16,8-16",
        "Day,Sign on,Sign off,Kasse / Mon,08:00,16:00,3",
        "Crew,Mon,Tue / Red,8-16,8-16",
        "Day,Start,End,Role / Mon,8:00,16:00,RN",
        "Day,Start,End / 03/04/2026,8:00,16:00",
        "Day,Start,End / Mon,8:00,16:00 / Approved,by,Cy",
    ],
)
def test_each_refusal_offers_a_line_that_leads_to_a_score(scored, text):
    lines = []
    for _ in range(3):
        try:
            assert scored(text, "; ".join(lines)).shifts and lines
            return
        except shiftdsl.SpecError as refusal:
            lines.append(re.findall("read='(.*?)'", refusal.diagnostics[0].hint)[-1])
            lines[-1] = lines[-1].replace("is off", "is third")
    pytest.fail(f"{lines} did not help")


def test_a_mark_that_could_be_a_template_is_never_off_in_silence(scored):
    text = "Name,Mon,Tue / Ann,8-16,8-16 / Bob,N,N"
    with pytest.raises(shiftdsl.SpecError, match='"N" may be template "third", or a day off'):
        scored(text)
    assert "22:00-06:00 1,1,0" in shifts(scored(text, 'code "N" is third'))
    assert (
        '"N" was read as a day off.' in scored(text, spec=SPEC.replace("22:00", "12:00")).messages
    )


def test_the_baselines_block_serves_score_and_set(tmp_path):
    (path := tmp_path / "plan.csv").write_text("Name,Mon,Tue\nAnn,E,Q\n", "utf-8")
    text = SPEC + 'baseline "plan.csv" { code "E" is 08:00..16:00 }'
    with pytest.raises(shiftdsl.SpecError, match='`code "Q" is off`'):
        shiftdsl.parse(text, folder=tmp_path)
    spec = shiftdsl.parse(text, folder=tmp_path, settings={"baseline.code.Q": "late"})
    assert shifts(shiftdsl.score(spec, path)) == ["08:00-16:00 1,0,0", "14:00-22:00 0,1,0"]


def test_drawn_rosters_read_the_same_in_every_layout(scored):
    chance, first = random.Random(26), date(2026, 3, 2)
    times = [("08:00", "16:00"), ("14:00", "22:00"), ("22:00", "06:00")]
    for _ in range(12):
        days = [str(first + timedelta(n)) for n in range(7 * chance.choice([1, 2, 3]))]
        off = chance.choice([("", ""), ("00:00", "00:00"), ("A/L", ""), ("-", "-")])
        people = {name: [chance.choice([*times, off]) for _ in days] for name in ("Ann", "Bob")}
        people["Cy"] = [times[0]] * len(days)

        def cell(pair):
            return "-".join(pair) if ":" in pair[0] else pair[0]

        wide = [["Name", *days], *([name, *map(cell, own)] for name, own in people.items())]
        pairs = [["Name", *(text for day in days for text in (day, ""))]]
        pairs += ([name, *(text for pair in own for text in pair)] for name, own in people.items())
        stacked = [["Name", "", *days]]
        for name, own in people.items():
            stacked += [name, "In", *(p[0] for p in own)], ["", "Out", *(p[1] for p in own)]
        long = [
            [n, day, *pair]
            for n, own in people.items()
            for day, pair in zip(days, own, strict=True)
        ]
        long = [["Name", "Date", "Start", "End"], *chance.sample(long, len(long))]
        mark = chance.choice(",;\t")
        tables = [wide, pairs, stacked]
        tables += [list(zip(*table, strict=True)) for table in tables]
        texts = [" / ".join(map(mark.join, table)) for table in (*tables, long)]
        assert len({scored(text).objective for text in texts}) == 1
        for text in texts:
            at = chance.randrange(len(text))
            with suppress(shiftdsl.SpecError):
                scored(
                    text[:at] + chance.choice(["", ",", " / ", "N", "Week 2", "9"]) + text[at + 3 :]
                )

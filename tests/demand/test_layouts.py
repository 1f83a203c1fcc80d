"""The same demand, saved in many ways."""

from datetime import date, datetime, time, timedelta

import pytest

from tests.demand.support import WEEK, lines, workbook

DAY = {"08:00": 3, "08:30": 5, "09:00": 4}
PLAIN = "Zeit,Kräfte\n08:00,3\n08:30,5\n09:00,4\n"
TWO_DAYS = {"mon 08:00": 3, "mon 08:30": 5, "tue 08:00": 4, "tue 08:30": 6}

DAYS = {
    "no heading": "08:00,3 / 08:30,5 / 09:00,4",
    "tabs": "t\tn / 08:00\t3 / 08:30\t5 / 09:00\t4",
    "declared separator": "sep=~ / t~n / 08:00~3 / 08:30~5 / 09:00~4",
    "markdown": "| t | n |\n|---|---|\n| 08:00 | 3 |\n| 08:30 | 5 |\n| 09:00 | 4 |",
    "spaces": "time people / 8:00 AM 3 / 8:30 AM 5 / 9:00 AM 4",
    "aligned": "Time   People needed / 08:00  3 / 08:30  5 / 09:00  4",
    "spaces and decimal commas": "08:00 2,5 / 08:30 4,5 / 09:00 3,5",
    "decimal commas": "08:00;2,5 / 08:30;5 / 09:00;3,125",
    "quoted decimal commas": 't,n / 08:00,"2,5" / 08:30,5 / 09:00,"3,125"',
    "guarded cells": 't,n / ="08:00",3 / ="08:30",5 / ="09:00",4',
    "values first": "n,t / 3,08:00 / 5,08:30 / 4,09:00",
    "unsorted": "t,n / 09:00,4 / 08:00,3 / 08:30,5",
    "descending": "t,n / 09:00,4 / 08:30,5 / 08:00,3",
    "data frame index": ",t,n / 0,08:00,3 / 1,08:30,5 / 2,09:00,4",
    "stretches": "t,n / 08:00-08:30,3 / 08:30-09:00,5 / 09:00-09:30,4",
    "inclusive ends": "t,n / 08:00-08:29,3 / 08:30-08:59,5 / 09:00-09:29,4",
    "start and end": "a,b,n / 08:00,08:30,3 / 08:30,09:00,5 / 09:00,09:30,4",
    "end and start": "To,From,n / 08:30,08:00,3 / 09:00,08:30,5 / 09:30,09:00,4",
    "ends only": "IntervalEnd,n / 08:30,3 / 09:00,5 / 09:30,4",
    "dotted": "Zeit;n / 8.00;3 / 8.30;5 / 9.00;4",
    "military": "time,n / 0800,3 / 0830,5 / 0900,4",
    "decimal hours": "hour,n / 8,3 / 8.5,5 / 9,4",
    "shares of a day": "time,n / 0.333333,3 / 0.354167,5 / 0.375,4",
    "serials": "time,n / 46083.33333,3 / 46083.35417,5 / 46083.375,4",
    "hour and minute": "hour,minute,n / 8,0,3 / 8,30,5 / 9,0,4",
    "local beside UTC": "UTC,Local,n / 07:00,08:00,3 / 07:30,08:30,5 / 08:00,09:00,4",
    "handle times beside": "t,AHT,n / 08:00,3:20,3 / 08:30,2:45,5 / 09:00,3:05,4",
    "midnight dates": "d,t,n / 2026-03-02 00:00,8:00,3 / 2026-03-02 00:00,8:30,5 / "
    "2026-03-02 00:00,9:00,4",
    "titles and footers": "Report,2026-03-09 14:33 / Site,12 /  / t,n / 08:00,3 / 08:30,5 / "
    "09:00,4 / Average,4 /  / Printed at, / 14:35,",
    "total in any language": "t,n / 08:00,3 / 08:30,5 / 09:00,4 / Yhteensä,12",
    "total on top": "t,n / All,12 / 08:00,3 / 08:30,5 / 09:00,4",
    "subtotal": "t,n / 08:00,3 / 08:30,5 / Subtotal,8 / 09:00,4 / ,12",
    "heading on each page": "t,n / 08:00,3 / Page 2 / t,n / 08:30,5 / 09:00,4",
    "units": "t,Agents,Calls / hh:mm,FTE,count / 08:00,3,9 / 08:30,5,9 / 09:00,4,9",
    "note over two lines": 't,n,note / 08:00,3,"one\n09:30,7" / 08:30,5, / 09:00,4,',
    "loose quotes": 't,n,note / 08:00,3,"big" day / 08:30,5, / 09:00,4,',
    "finer rows": "t,n / 8:00,3 / 8:15,2 / 8:30,1 / 8:45,5 / 9:00,4 / 9:15,4",
    "times across": "08:00,08:30,09:00 / 3,5,4",
    "skills down": "Plan / Team,08:00,08:30,09:00,Total / Sales,9,9,9,27 / Agents,3,5,4,12",
    "title that says end": "Week ending 8 March /  / 08:00,3 / 08:30,5 / 09:00,4",
    "corner that says end": "Front end,8:00,8:30,9:00 / Agents,3,5,4",
    "opening hours above": "Opens,08:00 / Closes,18:00 /  / t,n / 08:00,3 / 08:30,5 / 09:00,4",
    "page head": "2026-03-09 14:33,Page,1 / t,agents,x / 8:00,3,1 / 8:30,5,1 / 9:00,4,1",
    "time before date": "t,n / 8:00 02.03.2026,3 / 8:30 02.03.2026,5 / 9:00 02.03.2026,4",
    "local zone in the title": "Time (UTC+1),n / 08:00,3 / 08:30,5 / 09:00,4",
    "float noise": "t,n / 08:00,3.0000000000000004 / 08:30,4.9999999999 / 09:00,4.0",
}

WEEKS = {
    "weekday column": "day,t,n / Mon,8:00,3 / Mon,8:30,5 / Tue,8:00,4 / Tue,8:30,6",
    "day written once": "day,t,n / Mon,8:00,3 / ,8:30,5 / Tue,8:00,4 / ,8:30,6",
    "by time then day": "day,t,n / Di,8:00,4 / Mo,8:00,3 / Mo,8:30,5 / Di,8:30,6",
    "weekday in the time": "t,n / Mon 8:00,3 / Mon 8:30,5 / Tue 8:00,4 / Tue 8:30,6",
    "date in the first time": "t,n / 2026-03-02 8:00,3 / 8:30,5 / 2026-03-03 8:00,4 / 8:30,6",
    "sections": "t,n / Monday / 8:00,3 / 8:30,5 / Tuesday / 8:00,4 / 8:30,6",
    "sections with headings": "Monday / t,n / 8:00,3 / 8:30,5 /  / Tuesday / t,n / 8:00,4 / 8:30,6",
    "pivot": "Row Labels,Sum of n / 2026-03-02,8 / 8:00,3 / 8:30,5 / 2026-03-03,10 / 8:00,4 / "
    "8:30,6 / Grand Total,18",
    "totals by time": "day,t,n / Mon,8:00,3 / Mon,8:30,5 / Tue,8:00,4 / Tue,8:30,6 / "
    "Total,8:00,7 / Total,8:30,11",
    "days across": "t,Tue,Mon,Total / 8:00,4,3,7 / 8:30,6,5,11 / Total,10,8,18",
    "french across": ";lun.;mar. / 8h00;3;4 / 8h30;5;6",
    "dates across": "t,3/2/2026,3/3/2026 / 8:00,3,4 / 8:30,5,6",
    "serials across": "Time,46083,46084 / 8:00,3,4 / 8:30,5,6",
    "weekdays over dates": ",Mon,Tue / t,02/03/2026,03/03/2026 / 8:00,3,4 / 8:30,5,6",
    "dates without a year": "t,Mon 2 Mar,Tue 3 Mar / 8:00,3,4 / 8:30,5,6",
    "days over measures": ",Mon,,Tue, / t,Calls,Agents,Calls,Agents / 8:00,9,3,9,4 / 8:30,9,5,9,6",
    "measures over days": ",Calls,,Agents, / t,Mon,Tue,Mon,Tue / 8:00,9,9,3,4 / 8:30,9,9,5,6",
    "days down": "Day,8:00,8:30,Sum / Mon,3,5,8 / Tue,4,6,10 / Sum,7,11,18",
    "days with short dates": "t,Mon 2/3,Tue 3/3 / 8:00,3,4 / 8:30,5,6",
    "bare times across": "Day,800,830 / Mon,3,5 / Tue,4,6",
    "date of the week beside": "Week of,d,t,n / 2026-03-02,Mon,8:00,3 / 2026-03-02,Mon,8:30,5 / "
    "2026-03-02,Tue,8:00,4 / 2026-03-02,Tue,8:30,6",
    "days on the right": "8:00,8:30,Day / 3,5,Mon / 4,6,Tue",
    "days and teams down": "Day,Team,8:00,8:30 / Mon,Agents,3,5 / ,Sales,9,9 / Tue,Agents,4,6 / "
    ",Sales,9,9",
    "stamps across": "Team,Mon 8:00,Mon 8:30,Tue 8:00,Tue 8:30 / Agents,3,5,4,6",
    "days over times": ",Mon,,Tue, / ,8:00,8:30,8:00,8:30 / Agents,3,5,4,6",
    "year, month and day": "year,month,day,t,n / 2026,3,2,8:00,3 / 2026,3,2,8:30,5 / "
    "2026,3,3,8:00,4 / 2026,3,3,8:30,6",
    "date of the export beside": "Exported,Date,t,n / 2026-03-11,20260302,8:00,3 / "
    "2026-03-11,20260302,8:30,5 / 2026-03-11,20260303,8:00,4 / 2026-03-11,20260303,8:30,6",
}


@pytest.mark.parametrize("text", DAYS.values(), ids=DAYS)
def test_one_day(desk, text):
    assert desk.demand(lines(text)) == DAY


@pytest.mark.parametrize("text", WEEKS.values(), ids=WEEKS)
def test_two_days(desk, text):
    assert desk.demand(lines(text), head="days mon..tue") == TWO_DAYS


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman"]
)
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings(desk, encoding, line_end):
    data = PLAIN.replace("\n", line_end).encode(encoding)
    assert desk.demand(data, 'column "Kräfte"') == DAY


def test_a_stray_byte_leaves_the_rest_unicode(desk):
    data = (PLAIN + "Größe ").encode() + b"\xe9"
    assert desk.demand(data, 'column "Kräfte"') == DAY


@pytest.mark.parametrize(("name", "page"), [("Операторы", "cp1251"), ("人数", "cp932")])
def test_names_in_other_code_pages(desk, name, page):
    data = lines(f"t,x,{name} / 08:00,9,3 / 08:30,9,5 / 09:00,9,4").encode(page)
    assert desk.demand(data, skill=name.lower()) == DAY


def test_weekdays_in_another_code_page(desk):
    data = lines("Время;Пн;Вт / 8:00;3;4 / 8:30;5;6").encode("cp1251")
    assert desk.demand(data, head="days mon..tue") == TWO_DAYS


@pytest.mark.parametrize(
    "text",
    [
        "hour,n / 8,3 / 9,5 / 10,4 / 11,1",
        "8,3 / 9,5 / 10,4 / 11,1",
        "x,n / 8-9,3 / 9-10,5 / 10-11,4 / 11-12,1",
        "Hour ending,n / 9,3 / 10,5 / 11,4 / 12,1",
        "Team,8,9,10,11 / Agents,3,5,4,1",
    ],
)
def test_bare_hours(desk, text):
    expected = {"08:00": 3, "09:00": 5, "10:00": 4, "11:00": 1}
    assert desk.demand(lines(text), head="slot 1h") == expected


@pytest.mark.parametrize(
    ("text", "block"),
    [
        ("q,t,n / A,8:00,9 / B,8:00,3 / A,8:30,9 / b ,8:30,5 / B,9:00,4", 'where "Q" is "B"'),
        ("q,t,n / A,8:00,9 / ,8:30,9 / B,8:00,3 / ,8:30,5 / ,9:00,4", 'where 1 is "B"'),
        (
            "s,q,t,n / 1,A,8:00,x / 2,A,8:00,3 / 2,A,8:30,5 / 2,A,9:00,4 / 2,B,9:00,9",
            'where "s" is "2"; where "q" is "A"',
        ),
        ("Queue,8:00,8:30,9:00 / A,9,9,9 / B,3,5,4", 'where "Queue" is "B"'),
        ("t,,a,b / 8:00,,9,3 / 8:30,,9,5 / 9:00,,9,4", "column 4"),
        ("t,Sat,Sun / 8:00,9,3 / 8:30,9,5 / 9:00,9,4", 'column "Sun"'),
        ('t,x,"Calls\nOffered" / 8:00,9,3 / 8:30,9,5 / 9:00,9,4', 'column "calls offered"'),
        ("d,t,n / Mon,8:00,9 / Tue,8:00,3 / Tue,8:30,5 / Tue,9:00,4", 'where "d" is "Tue"'),
    ],
)
def test_chosen_rows_and_columns(desk, text, block):
    assert desk.demand(lines(text), block) == DAY


@pytest.mark.parametrize(
    "times",
    [
        [time(8), time(8, 29, 59, 999000), time(9, 0, 0, 1000)],
        [timedelta(hours=8), timedelta(hours=8.5), timedelta(hours=9)],
        [datetime(2026, 3, 2, 7, 59, 59, 997000), datetime(2026, 3, 2, 8, 30), "2026-03-02 9:00"],
        [1 / 3, 8.5 / 24, 0.375],
        [time(8), "8:30", 0.375],
        [8, 8.3, 9],
    ],
)
def test_times_in_a_workbook(desk, times):
    assert desk.demand(workbook(["Time", "Need"], *zip(times, [3, "5", 4], strict=True))) == DAY


def test_merged_cells(desk):
    book = workbook(
        ["Needed in March"],
        ["Date", "Time", "Need", "Share"],
        [date(2026, 3, 2), time(8), 3, 0.5],
        [None, time(8, 30), None, 0.5],
        [date(2026, 3, 3), time(8), 4, 0.5],
        [None, time(8, 30), 6, 0.5],
    )
    for cells in ("A1:D1", "A3:A4", "A5:A6", "C3:C4"):
        book.active.merge_cells(cells)
    for cell in book.active["D"][2:]:
        cell.number_format = "0%"
    assert desk.demand(book, head="days mon..tue") == {**TWO_DAYS, "mon 08:30": 3}


def test_dates_of_a_mac_workbook(desk):
    book = workbook(["t", date(2026, 3, 2), date(2026, 3, 3)], [time(8), 3, 4], [time(8, 30), 5, 6])
    book.epoch = datetime(1904, 1, 1)
    assert desk.demand(book, head="days mon..tue") == TWO_DAYS


def test_choosing_a_sheet(desk):
    rows, old = [[*pair] for pair in DAY.items()], [["08:00", 9], ["08:30", 9]]
    book = workbook(Cover=[["Saved", datetime(2026, 3, 9, 14, 30), 2]], Old=old, March=rows)
    assert 'add `sheet "Old"` or `sheet "March"`' in desk.refusal(book)
    assert desk.demand(book, 'sheet "march"') == DAY
    assert 'did you mean "March"' in desk.refusal(book, 'sheet "Marhc"')
    book["Old"].sheet_state = "hidden"
    assert desk.demand(book) == DAY
    assert desk.demand(book, 'sheet "Old"') == {"08:00": 9, "08:30": 9}


def test_times_that_count_from_a_workbooks_first_day(desk):
    rows = [[datetime(1900, 1, 1, 8, 30 * half), 3 + half, 4] for half in (0, 1)]
    demand = desk.demand(workbook(["t", "Mon", "Tue"], *rows), head="days mon, tue")
    assert demand == {"mon 08:00": 3, "mon 08:30": 4, "tue 08:00": 4, "tue 08:30": 4}


@pytest.mark.parametrize("heading", ["t,PT,FR", "t,SA,FR", "t,Frei,FR"])
def test_codes_that_look_like_weekdays(desk, heading):
    assert desk.demand(lines(f"{heading} / 8:00,9,3 / 8:30,9,5 / 9:00,9,4"), skill="fr") == DAY


def test_am_and_pm_in_a_column_of_their_own(desk):
    text = lines("t,,n / 12:00,PM,1 / 12:30,PM,2 / 1:00,PM,3")
    assert desk.demand(text) == {"12:00": 1, "12:30": 2, "13:00": 3}


def test_a_far_away_cell(desk):
    book = workbook(*DAY.items())
    book.active["XFD1048576"] = "x"
    assert desk.demand(book) == DAY


def test_a_file_without_days_serves_each_day(desk):
    assert sum(desk.demand(PLAIN, head=WEEK).values()) == 7 * 12

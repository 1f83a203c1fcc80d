"""Logs of events, and the lines that say what a file's rows and values are."""

import pytest

import shiftdsl
from tests.demand.support import WEEK, lines, workbook

COUNT = "rows count; serves 2 per hour"  # one person for each event of a half hour
UNTIL = 'rows count; until "end"'


@pytest.mark.parametrize(
    ("text", "block"),
    [
        ("at / 08:00:00 / 09:10:00 / 08:29:59", ""),
        (
            "2026-03-02T08:00:01.250+01:00 / 2026-03-02T08:29:59.9+01:00 / 2026-03-02T09:10+01:00",
            "",
        ),
        ("Nr;Datum;Zeit / 1;02.03.2026;8:00 / 2;02.03.2026;8:29 / 3;02.03.2026;9:10", ""),
        ("id,at / a,3/16/2026 8:01 AM / b,3/16/2026 8:29:45 AM / c,3/16/2026 9:10 AM", ""),
        ("id,dep / a,801 / b,829 / c,910", 'time "dep"'),
        ("id,at / a,46083.3340 / b,46083.3541 / c,46083.39", "time 2"),
        ("dep,hour,minute / 801,7,55 / 829,8,15 / 910,8,59", 'time "dep"'),
        ("id,at / ,2026-03-02 / a,8:01 / b,8:02 / c,9:10", ""),
        ("Born,Day seen,at / 1990-01-05,2026-03-02,8:01 / 1991-02-06,,8:02 / 1992-03-07,,9:10", ""),
        ("q,at / A,8:01 / B,8:02 / A,8:20 / A,9:10", 'where "q" is "A"'),
        ("Made,2026-03-05 11:00 /  / id,at / a,8:01 / b,8:02 / c,9:10 / Total,3", ""),
        ("at,done / 8:01,8:40 / 8:02,8:50 / 9:10,9:50", 'time "at"'),
    ],
)
def test_events_are_counted_in_the_slot_of_their_second(desk, text, block):
    assert desk.demand(lines(text), f"{COUNT}; {block}") == {"08:00": 2, "09:00": 1}


def test_a_slot_needs_the_most_that_are_under_way_at_once(desk):
    text = lines("start,end / 8:00,8:10 / 8:10,8:20 / 8:20,8:30:01 / 8:30,9:00")
    assert desk.demand(text, UNTIL) == {"08:00": 1, "08:30": 2}


def test_events_past_midnight_meet_the_next_days(desk):
    text = lines(
        "start,end / 2026-03-02 23:30,2026-03-03 00:30 / 2026-03-03 00:10,2026-03-03 00:20"
    )
    assert desk.demand(text, UNTIL, "days mon, tue") == {"mon 23:30": 1, "tue 00:00": 2}
    assert desk.demand(lines("start,end / 23:30,0:30 / 0:10,0:20"), UNTIL) == {
        "23:30": 1,
        "00:00": 2,
    }


def test_an_end_may_have_its_date_beside_it(desk):
    text = lines("Start date,start,End date,end / 2026-03-02,8:00,2026-03-03,9:00")
    demand = desk.demand(text, f'{UNTIL}; time "start"', "slot 1h; days mon, tue", "agents on mon")
    assert (len(demand), min(demand), max(demand)) == (25, "mon 08:00", "tue 08:00")


def test_rows_that_are_left_out_are_named(desk):
    text = lines("id,start,end / a,8:00,8:30 / b,NA,NA / c,8:00, / d,9:00,8:50 / e,8:05,8:10")
    demand, remarks = desk.read(text, UNTIL)
    assert demand == {"08:00": 2}
    for remark in ("without a time: row 3", "without an end: row 4", "later: row 5"):
        assert remark in remarks


def test_handle_times_come_from_the_log(desk):
    text = lines("at,talk / 8:01,1500 / 8:02,NULL / 8:03,25:00")
    calls = "rows count; calls { handle %s; answer 80%% in 20s }"
    assert desk.demand(text, calls % 'column "talk"') == desk.demand(text, calls % "25m")


@pytest.mark.parametrize(
    ("text", "block", "demand"),
    [
        ("q,t,n / A,8:00,1 / A,8:30,2 / B,8:00,3 / B,8:30,4 / Total,8:00,4", "rows add", [4, 6]),
        ("t,n / 8:00-9:00,1 / 8:30-9:00,2", "rows add", [1, 3]),
        ("t,n / 8:00,1 / 8:15,5 / 8:00,4 / 8:15,1 / 8:30,1", "rows add", [6, 1]),
        ("Queue,8:00,8:30 / A,1,2 / B,3,4 / Total,4,6", "rows add", [4, 6]),
        ("t,n / 8:00,20 / 8:15,11 / 8:30,30", "serves 60 per hour", [2, 1]),
        ("a,n,b / 8:00,1,14:00 / 8:30,2,15:00", 'time "a"', [1, 2]),
        ("t,n,t,n / 6:00,7,8:00,1 / 6:30,7,8:30,2", 'cells "C:D"', [1, 2]),
        ("t,n / 8:00,7 / 8:30,7 /  / t,n / 8:00,1 / 8:30,2", 'cells "a5:b7"', [1, 2]),
        ("t,n / 8:00,1 / 8:30,2 /  / Date,Sum / 2026-03-02,40 / 2026-03-03,50", "", [1, 2]),
        ("t,n,,Item,Cost / 8:00,1,,Rent,5 / 8:30,2,,Heat,6 / ,,,Light,7", "", [1, 2]),
    ],
)
def test_rows_values_and_tables(desk, text, block, demand):
    assert desk.demand(lines(text), block) == dict(zip(("08:00", "08:30"), demand, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "t,,,n / 12:30,-,1:00PM,1 / 1:00,-,1:30PM,2",
        "from,to,,n / 12:30,1:00,PM,1 / 1:00,1:30,PM,2",
    ],
)
def test_am_or_pm_only_at_the_end(desk, text):
    assert desk.demand(lines(text)) == {"12:30": 1, "13:00": 2}


@pytest.mark.parametrize(
    "form", ["Mon {}-{}", "Mo. {:02}–{:02}", "{}-{} lundi", "Mon {:02}00-{:02}00"]
)
def test_a_day_and_its_hours_in_one_cell(desk, form):
    rows = [[form.format(8, 9), 1], [form.format(9, 10), 2]]
    for content in (workbook(*rows), workbook(*zip(*rows, strict=True))):
        assert desk.demand(content, head="slot 1h; days mon") == {"mon 08:00": 1, "mon 09:00": 2}


def test_another_table_of_times_is_not_left_out_in_silence(desk):
    demand, remarks = desk.read(lines("t,n / 8:00,7 / 8:30,7 /  / t,agents / 8:00,1 / 8:30,2"))
    assert demand == {"08:00": 1, "08:30": 2}
    assert remarks == "warning: demand.csv: its table is A5:B7; left out A1:B3"


def test_pooled_queues_each_pass_midnight(desk):
    text = lines("q,t,Fri / A,23:00,1 / A,0:00,2 / B,23:00,3 / B,0:00,4")
    demand = desk.demand(text, "rows add", "slot 1h; days fri, sat", "agents on fri")
    assert demand == {"fri 23:00": 4, "sat 00:00": 6}


def test_an_empty_cell_among_pooled_rows_gets_a_warning(desk):
    demand, remarks = desk.read(lines("q,t,n / A,8:00, / B,8:00,3 / A,8:30,1"), "rows add")
    assert demand == {"08:00": 3, "08:30": 1}
    assert "warning: demand.csv: it has no value for 08:00 (row 2)" in remarks


def test_a_holiday_is_pointed_out_until_it_is_excepted(desk):
    text = lines("d,t,n / 2026-03-27,9:00,9 / 2026-04-03,9:00,0 / 2026-04-10,9:00,0")
    demand, remarks = desk.read(text, "typical mean")
    assert demand == {"09:00": 3}
    assert "2026-04-03 and 2026-04-10, with far less demand" in remarks
    assert desk.demand(text, "typical mean; except 2026-04-01..2026-04-30") == {"09:00": 9}
    settings = {"demand.agents.except": "2026-04-03, 2026-04-10"}
    assert (
        max(shiftdsl.load(desk.spec(text, "typical mean"), settings=settings).demand["agents"]) == 9
    )


@pytest.mark.parametrize(
    ("text", "block", "expected"),
    [
        ("t,n / 8:00,1 / 8:00,2 / 8:30,1", "", "`rows add`"),
        ("t,n / 8:00,1 / 8:30,1 /  / t,n / 8:00,1 / 8:30,2", "", '`cells "A5:B7"`'),
        ("t,n / Mon 0-12,1 / Mon 12-24,1 / Tue early,2 / Tue late,2", "", '"Tue early", which'),
        ("t,n / Mon 0-12,1 / Mon 12-24,1 / Tue,7", "", '"Tue", which is not a time'),
        ("a,b / 8:01,8:40 / 8:02,8:50", COUNT, '`time "a"`'),
        ("id,at / a,8:01 / b,8:61 / c,9:00", COUNT, 'row 3 has "8:61"'),
        ("d,q / 2026-03-02,a / 2026-03-03,b", f'{COUNT}; time "d"', "no times of day"),
        ("t,n / 8:00,1", "except 2026-03-02", "no dates to leave out"),
        ("t,n / 8:00,1", 'cells "F1:G9"', "are empty"),
    ],
)
def test_refusals(desk, text, block, expected):
    assert expected in desk.refusal(lines(text), block, WEEK)


@pytest.mark.parametrize(
    ("block", "expected"),
    [
        ("until 2", "is for a log"),
        ("rows count; column 2", "reads no column"),
        ("rows count; until 2; serves 1 per hour", "each say how many"),
        ("serves 0 per hour", "never done"),
        ('cells "A1"', "not a range"),
    ],
)
def test_lines_that_cannot_be(desk, block, expected):
    with pytest.raises(shiftdsl.SpecError, match=expected):
        shiftdsl.load(desk.spec(lines("t,n / 8:00,1"), block))


def test_a_typed_night_may_run_into_a_files_day(desk):
    head = "slot 1h; days mon, tue; demand agents on mon { 23:00..01:00 2 }"
    demand = desk.demand(lines("t,n / 1:00,3"), head=head, skill="agents on tue")
    assert demand == {"mon 23:00": 2, "tue 00:00": 2, "tue 01:00": 3}
    with pytest.raises(shiftdsl.SpecError, match="given twice"):
        desk.demand(lines("t,n / 0:00,3"), head=head, skill="agents on tue")

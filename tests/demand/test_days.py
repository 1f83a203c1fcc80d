"""Dates, nights, clock changes, and rows that are longer or shorter than a slot."""

import pytest

from tests.demand.support import WEEK, lines


def dated(*dates):
    return "date,t,n\n" + "".join(f"{date},08:00,{n}\n" for n, date in enumerate(dates, 1))


def day_of(date, hours):
    return "t,n\n" + "".join(f"{date} {hour:02}:00,{n}\n" for n, hour in enumerate(hours, 1))


@pytest.mark.parametrize(
    ("dates", "block", "days"),
    [
        (["03/04/2026"], "date_order dmy", ["fri"]),
        (["03/04/2026"], "date_order mdy", ["wed"]),
        (["03.04.2026"], "", ["fri"]),
        (["03.04.2026"], "date_order mdy", ["wed"]),
        (["Wed 03/04/2026"], "", ["wed"]),
        (["03/04/2026", "13/04/2026"], "", ["fri", "mon"]),
        (["03/04/2026", "03/13/2026"], "", ["wed", "fri"]),
        (["03/04/26", "04/04/26"], "", ["fri", "sat"]),
        (["03/04/26", "03/05/26"], "", ["wed", "thu"]),
        (["2 Mar", "3 Mar"], "dates 2026-03-01..2026-03-31", ["mon", "tue"]),
    ],
)
def test_order_of_dates(desk, dates, block, days):
    demand, _ = desk.read(dated(*dates), block, WEEK)
    assert demand == {f"{day} 08:00": n for n, day in enumerate(days, 1)}


def test_the_order_does_not_matter_for_one_day(desk):
    assert desk.demand(dated("03/04/2026")) == {"08:00": 1}


@pytest.mark.parametrize(
    ("typical", "people"),
    [("mean", 6), ("max", 10), ("90%", 9), ("91%", 10), ("50%", 5), ("0%", 1)],
)
def test_typical(desk, typical, people):
    text = dated(*(f"2026-03-{day:02}" for day in range(1, 11)))
    assert desk.read(text, f"typical {typical}")[0] == {"08:00": people}


def test_fractions_round_up_once_at_the_end(desk):
    text = lines("d,t,n / 2026-03-02,08:00,1.2 / 2026-03-09,08:00,2.7")
    demand, remarks = desk.read(text, "typical mean")
    assert demand == {"08:00": 2}
    assert remarks == "note: demand.csv: fractions of a person are rounded up"


def test_an_empty_date_does_not_lower_the_mean(desk):
    text = lines("t,2026-03-02,2026-03-09,2026-03-16 / 08:00,4,6, / 08:30,4,6,")
    demand, remarks = desk.read(text, "typical mean")
    assert demand == {"08:00": 5, "08:30": 5}
    assert "left out 2026-03-16" in remarks


def test_dates_leave_out_other_rows_and_their_mistakes(desk):
    text = dated("2026-03-02", "2026-03-03") + "2026-03-04,08:00,ten\n"
    assert desk.demand(text, "dates 2026-03-03") == {"08:00": 2}


def test_days_with_other_names(desk):
    expected = {"a 08:00": 2, "b 08:00": 1}
    for text in (dated("2026-03-05", "2026-03-04"), dated("B", "A"), dated("10", "9")):
        assert desk.demand(text, head="days a, b") == expected
    assert desk.demand(lines("t,b,a / 08:00,1,2"), head="days a, b") == expected


def test_a_missing_date_does_not_move_the_later_ones(desk):
    demand, remarks = desk.read(dated("2026-03-02", "2026-03-04"), head="days a, b, c")
    assert demand == {"a 08:00": 1, "c 08:00": 2}
    assert "nothing for b" in remarks


def test_on_keeps_a_file_to_its_days(desk):
    text = dated("Mon", "Tue")
    assert desk.demand(text, head=WEEK, skill="agents on tue") == {"tue 08:00": 2}


def test_a_day_that_the_spec_lacks_is_not_dropped_in_silence(desk):
    demand, remarks = desk.read(dated("Mon", "Sat"), head="days mon")
    assert demand == {"mon 08:00": 1}
    assert "sat" in remarks


@pytest.mark.parametrize(
    "text",
    [
        "t,Sun / 22:00,1 / 23:00,2 / 00:00,3 / 01:00,4",
        "t,Sun / 22:00,1 / 23:00,2 / 24:00,3 / 25:00,4",
        "t,Sun / 10pm,1 / 11pm,2 / 12am,3 / 1am,4",
        "t,Sun / 22:00-23:00,1 / 23:00-00:00,2 / 00:00-01:00,3 / 01:00-02:00,4",
        "d,End,n / 2026-03-08,23:00,1 / 2026-03-09,0:00,2 / 2026-03-09,1:00,3 / 2026-03-09,2:00,4",
        "d,t,n / Sun,2026-03-08 22:00,1 / Sun,2026-03-08 23:00,2 / Sun,2026-03-09 00:00,3 / "
        "Sun,2026-03-09 01:00,4",
    ],
)
def test_a_night_runs_on_into_the_next_day(desk, text):
    demand, remarks = desk.read(lines(text), head=f"slot 1h; {WEEK}")
    assert demand == {"sun 22:00": 1, "sun 23:00": 2, "mon 00:00": 3, "mon 01:00": 4}
    assert "no row" not in remarks


def test_hours_from_1_to_24_are_ends(desk):
    text = "hour,n\n" + "".join(f"{hour},{hour}\n" for hour in range(1, 25))
    demand, remarks = desk.read(text, head="slot 1h")
    assert demand == {f"{hour:02}:00": hour + 1 for hour in range(24)}
    assert "read as ends" in remarks


def test_a_day_that_stops_at_0_00_may_be_starts_or_ends(desk):
    rows = "".join(f"{hour % 24}:00,{hour}\n" for hour in range(1, 25))
    assert "starts or ends" in desk.refusal("time,n\n" + rows)
    assert desk.demand("start,n\n" + rows)["00:00"] == 24
    assert desk.demand("end,n\n" + rows)["00:00"] == 1


def test_clocks_go_forward(desk):
    demand, remarks = desk.read(day_of("2026-03-29", [0, 1, 3, 4, 5]), head="slot 1h")
    assert demand == {"00:00": 1, "01:00": 2, "03:00": 3, "04:00": 4, "05:00": 5}
    assert "2026-03-29 02:00 lacks an hour" in remarks


def test_clocks_go_back(desk):
    demand, remarks = desk.read(day_of("2026-10-25", [1, 2, 2, 3]), head="slot 1h")
    assert demand == {"01:00": 1, "02:00": 3, "03:00": 4}
    assert "2026-10-25 02:00 has an hour twice" in remarks
    assert "rows 3 and 4 both give" in desk.refusal(day_of("2026-06-10", [1, 2, 2, 3]))


@pytest.mark.parametrize(
    ("date", "stretches", "people"),
    [
        ("2026-03-29", "01:00,01:30 01:30,03:00 03:00,03:30", [1, 2, 2, 2, 3]),
        (
            "2026-10-25",
            "01:30,02:00 02:00,02:30 02:30,02:00 02:00,02:30 02:30,03:00 03:00,03:30",
            [1, 4, 5, 6],
        ),
        ("2026-10-25", "01:00,02:00 02:00,02:00 02:00,03:00 03:00,04:00", [1, 1, 3, 3, 4, 4]),
    ],
)
def test_clocks_change_between_a_start_and_its_end(desk, date, stretches, people):
    rows = "".join(f"{date},{times},{n}\n" for n, times in enumerate(stretches.split(), 1))
    assert list(desk.read("date,start,end,n\n" + rows)[0].values()) == people


def test_holes_and_empty_cells_are_named(desk):
    demand, remarks = desk.read(lines("t,n / 8:00,1 / 8:30, / 9:00,2 / 10:30,3 / 11:00,4"))
    assert demand == {"08:00": 1, "09:00": 2, "10:30": 3, "11:00": 4}
    assert "warning: demand.csv: it has no row for 09:30..10:30" in remarks
    assert "warning: demand.csv: it has no value for 08:30 (row 3)" in remarks


@pytest.mark.parametrize(
    ("usual", "last_day", "lacking"),
    [
        (range(24), range(12), "12:00..24:00"),
        (range(24), range(3, 24), "00:00..03:00"),
        (range(8, 20), range(10, 16), None),
    ],
)
def test_a_day_that_is_cut_off_among_whole_days_is_named(desk, usual, last_day, lacking):
    hours = {"mon": usual, "tue": usual, "wed": last_day}
    rows = "".join(f"{day},{hour:02}:00,2\n" for day, own in hours.items() for hour in own)
    _, remarks = desk.read("day,t,n\n" + rows, head="days mon..wed")
    assert (f"it has no row for wed {lacking}" in remarks) if lacking else "no row" not in remarks


def test_rows_of_any_length(desk):
    text = lines("from,to,n / 08:00,09:15,2 / 09:15,09:40,5 / 09:40,10:30,1")
    assert desk.demand(text) == {"08:00": 2, "08:30": 2, "09:00": 5, "09:30": 5, "10:00": 1}
    assert len(desk.demand(lines("from,to,n / 00:00,24:00,2"))) == 48


def test_midnight_written_as_the_date_alone(desk):
    text = lines("t,n / 2026-03-02 23:30,1 / 2026-03-03,2 / 2026-03-03 00:30,3")
    assert desk.demand(text, head="days mon, tue") == {
        "mon 23:30": 1,
        "tue 00:00": 2,
        "tue 00:30": 3,
    }


def test_a_part_of_a_day_in_the_mean_is_warned_of(desk):
    text = day_of("2026-03-02", range(24)) + "2026-03-03 00:00,1\n"
    assert "only part of 2026-03-03" in desk.read(text, "typical mean")[1]


def test_a_night_may_not_run_into_another_file(desk):
    desk.save(lines("t,n / 00:00,1 / 00:30,1"), "sat.csv")
    head = f'{WEEK}; demand agents on sat from "sat.csv"'
    message = desk.refusal(lines("t,n / 23:30,1 / 00:00,1"), head=head, skill="agents on fri")
    assert "sat.csv also gives sat 00:00..00:30" in message


def test_a_column_of_weeks_tells_days_apart(desk):
    text = lines("Week,Day,t,agents / 1,Mon,8:00,4 / 2,Mon,8:00,8")
    assert desk.demand(text, "typical mean") == {"08:00": 6}
    assert "mon of week 1 and mon of week 2" in desk.refusal(text)


def test_a_row_for_each_day_with_the_same_start(desk):
    rows = "Mon,08:00,09:00,3 / Tue,08:00,08:30,2"
    demand = desk.demand(lines(f"Day,From,To,n / {rows}"), head="days mon, tue")
    assert demand == {"mon 08:00": 3, "mon 08:30": 3, "tue 08:00": 2}
    assert '"Start" and "End"' in desk.refusal(lines(rows), head="days mon, tue")


def test_utc_is_pointed_out(desk):
    demand, remarks = desk.read(lines("t,n / 2026-03-02T08:00:00Z,1 / 2026-03-02T08:30:00Z,2"))
    assert demand == {"08:00": 1, "08:30": 2}
    assert "UTC" in remarks

"""Reports of calls, logs with amounts, late hours, and the workbooks of other programs."""

import io
import zipfile
from datetime import timedelta

import openpyxl
import pytest

import shiftdsl
from shiftdsl._advice.starter import spec_for_file
from shiftdsl._tables.files.sheets import open_sheets
from tests.demand.support import Desk, lines

CALLS = "column 2; calls {{ handle column {}; answer 80% in 20s }}"
FOR_200_SECONDS = {"08:00": 15, "08:30": 15}


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def report(heading, cell):
    return lines(f"Time,Calls,{heading} / 8:00,100,{cell} / 8:30,100,{cell}")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("AHT", "200"),
        ("Min AHT", "200"),
        ("AHT (sec) per half hour", "200"),
        ("AHT (Minuten)", "3.3333"),
        ("aht_ms", "200000"),
        ("AHT (hours)", "0.055555"),
        ("AHT (min)", "3:20"),
        ("DMT (mn)", "3.3333"),
        ("AHT", "3m 20s"),
        ("AHT", "12:03:20 AM"),
    ],
)
def test_a_handle_time_is_in_the_unit_of_its_heading(desk, heading, cell):
    assert desk.demand(report(heading, cell), CALLS.format(3)) == FOR_200_SECONDS


@pytest.mark.parametrize(
    ("heading", "cells", "columns"),
    [
        ("AHT", "3:20:00", "3"),
        ("AHT", "3:20:00 AM", "3"),
        ("Talk,Hold", "02:50:00,00:30:00", "3, 4"),
    ],
)
def test_hours_that_were_typed_as_minutes(desk, heading, cells, columns):
    demand, remarks = desk.read(report(heading, cells), CALLS.format(columns))
    assert (demand, "minutes and seconds" in remarks) == (FOR_200_SECONDS, True)


def test_short_calls_that_were_typed_as_hours(desk):
    typed, meant = (
        f"Time,Calls,AHT / 8:00,99,{a} / 8:30,99,{a} / 9:00,99,{b}"
        for a, b in [("0:50:00", "1:05:00"), (50, 65)]
    )
    assert desk.read(lines(typed), CALLS.format(3))[0] == desk.demand(lines(meant), CALLS.format(3))


def test_a_heading_may_say_that_calls_do_take_hours(desk):
    assert (
        "minutes and seconds" not in desk.read(report("AHT (hours)", "1:05:00"), CALLS.format(3))[1]
    )


@pytest.mark.parametrize(
    ("cell", "warning"),
    [("4.5", "only 4.5 s"), ("20000", "up to 5.6 h"), ("0:50:00", "up to 0.8 h")],
)
def test_a_handle_time_that_no_call_has(desk, cell, warning):
    assert warning in desk.read(report("AHT", cell), CALLS.format(3))[1]


def first_spec(desk, text):
    starter = spec_for_file(desk.save(lines(text)), desk.folder)
    spec = shiftdsl.parse(starter.text, folder=desk.folder)
    return {skill: sum(own) * spec.slot_minutes / 60 for skill, own in spec.demand.items()}


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Calls,Avg Talk,Avg Hold,After Call Work", "100,2:00,:20,1:00"),
        ("Anrufe,Gesprächszeit,Nachbearbeitung", "100,150,50"),
        ("Calls,Talk time,Wrap,AHT", "100,150,50,200"),
        ("Calls,Talk (min),ACW (s)", "100,2.5,50"),
        ("Offered,Answered,Agents Staffed,AHT", "100,90,12,200"),
        ("Offer,Answer,Longest Wait,Avg Handle", "100,90,2:10,200"),
        ("Received,Answered,AHT,AHT Target", "100,90,200,180"),
        ("Calls,Talk,Wrap,Hold Count", "100,150,50,30"),
        ("Eingehende Anrufe,Angenommene Anrufe,Verlorene Anrufe,AHT", "100,90,10,200"),
        ("Appels,Attente moyenne,Durée moyenne de traitement", "100,0:00:12,0:03:20"),
        ("Calls,Total Talk Time,Total Wrap Time", "100,4:10:00,1:23:20"),
        ("Calls,Total Handle Time", "100,200"),
        ("Agents required,Calls,AHT", "15,70,200"),
        ("Agents,Trainees", "15,0"),
    ],
)
def test_init_reads_a_report(desk, headings, cells):
    hours = first_spec(desk, f"Time,{headings} / 8:00,{cells} / 8:30,{cells}")
    assert list(hours.values()) == [15]


@pytest.mark.parametrize(
    "text",
    [
        "Ref,From,To,Zimmer / A1,9:00,10:00,12 / A2,10:00,11:00,14 / A3,11:00,12:00,12",
        "Ref,From,To,Place / A1,9:00,10:30,12 / A2,9:30,10:00,14 / A3,10:00,11:00,12",
        "Ref,Time,Room / A1,9:00-10:30,12 / A2,9:30-10:00,14 / A3,10:00-11:00,12",
        "From,To,Room / 9:00,10:30,12 / 9:30,10:00,14 / 10:00,11:00,12",
    ],
)
def test_init_takes_no_room_for_people(desk, text):
    assert first_spec(desk, text) == {"staff": 3}


def test_a_skill_called_desk_is_still_demand(desk):
    text = "From,To,Desk / 9:00,10:00,2 / 10:00,11:00,3 / 11:00,12:00,1"
    assert first_spec(desk, text) == {"desk": 6}


def test_a_column_of_lengths_under_any_heading_is_no_time(desk):
    text = "Time,Staff,Ociosidad / 8:00,1,1:05 / 8:30,2,2:10 / 9:00,3,1:45 / 9:30,4,0:50"
    assert list(desk.demand(lines(text), "column 2").values()) == [1, 2, 3, 4]


@pytest.mark.parametrize("times", ["8:05 8:20 8:50", "8:01 8:29 8:31", "8:04:19 8:29:59 8:44:01"])
def test_a_log_with_amounts(desk, times):
    rows = " / ".join(map(",".join, zip(times.split(), ("30", "60", "30"), strict=True)))
    if times.startswith("8:05"):
        rows += " / 9:00,0"
    demand = desk.demand(lines(f"Time,Pax / {rows}"), "rows add; serves 60 per hour")
    assert demand == {"08:00": 3, "08:30": 1}


def test_named_events_at_round_times_are_no_intervals(desk):
    text = lines("Flight,Time,Pax / AB,6:00,60 / CD,12:00,60 / EF,18:00,120")
    assert desk.demand(text, "rows add; serves 60 per hour") == {"06:00": 2, "12:00": 2, "18:00": 4}


def test_init_adds_up_a_logs_amounts(desk):
    text = "Order,Time,Items / A1,8:04:19,20 / A2,8:11:41,25 / A3,8:44:07,15 / A4,8:50:33,0"
    assert first_spec(desk, f"{text} / A5,9:10:55,0") == {"staff": 2}


@pytest.mark.parametrize(
    "text",
    [
        "Day,Hour,n / Fri,23,1 / Fri,24,2 / Fri,25,3",
        "Day,Time,n / Fri,23:00,1 / Fri,24:00,2 / Fri,25:00,3",
        "Hour,23,24,25 / Fri,1,2,3",
    ],
)
def test_hours_from_24_are_the_night_after(desk, text):
    demand, _ = desk.read(lines(text), head="days mon..sun; slot 1h")
    assert demand == {"fri 23:00": 1, "sat 00:00": 2, "sat 01:00": 3}


def workbook(*rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(stream)
    return stream


@pytest.mark.parametrize("hours", [49.5, 1500])
def test_elapsed_hours_keep_their_days(desk, hours):
    (sheet,) = open_sheets(desk.save(workbook([timedelta(hours=hours)]).getvalue()))
    assert sheet.rows == [(f"{int(hours)}:{int(hours % 1 * 60):02}:00",)]


@pytest.mark.parametrize(
    ("rename", "old", "new"),
    [
        (str.upper, "", ""),
        (lambda name: "/" + name.replace("/", "\\"), "", ""),
        (lambda name: name.replace("xl/", "book/"), "xl/", "book/"),
        (lambda name: name.replace("xl/", ""), "xl/", ""),
        (str, ' t="n"', ' s="" t="n"'),
    ],
)
def test_workbooks_of_other_programs(desk, rename, old, new):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(workbook(["Time", "n"], ["8:00", 2], ["8:30", 3])) as source,
        zipfile.ZipFile(stream, "w") as target,
    ):
        for name in source.namelist():
            target.writestr(rename(name), source.read(name).decode().replace(old, new))
    assert desk.demand(stream.getvalue()) == {"08:00": 2, "08:30": 3}


@pytest.mark.parametrize(
    "text",
    [
        "Time,Calls,AHT / ,#,min / 8:00,100,3.3333 / 8:30,100,3.3333",
        "Time,Answered Calls,Total Calls,AHT / 8:00,80,100,200 / 8:30,80,100,200",
    ],
)
def test_init_finds_all_calls_and_their_unit(desk, text):
    assert first_spec(desk, text) == {"agents": 15}


def test_bookings_with_a_length_need_one_person_each(desk):
    text = (
        "Booking,Room,Start,Duration (min) / B1,112,09:00,60 / B2,114,09:00,120 / B3,112,10:00,30"
    )
    assert first_spec(desk, text) == {"staff": 3.5}


def test_a_counters_log_is_no_list_of_bookings(desk):
    rows = "T1,8:05:12,1,240 / T2,8:07:33,2,135 / T3,8:19:05,1,99"
    assert first_spec(desk, f"Ticket,Time,Counter,Duration (s) / {rows}") == {"staff": 0.5}


def test_jobs_with_their_start_and_end_in_one_cell(desk):
    text = "Delivery,Time window,People / Bread,06:00-07:30,2 / Chilled,07:00-08:00,3"
    assert first_spec(desk, text) == {"staff": 6}


def test_bare_times_beside_lengths(desk):
    text = lines("Time,Calls,Avg Talk,Avg Hold / 0800,100,2:55,0:25 / 0830,100,3:00,0:20")
    assert desk.demand(text, CALLS.format("3, 4")) == FOR_200_SECONDS
